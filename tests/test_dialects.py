"""The limits and the keys of each dialect."""

import dataclasses

import pytest

import aiogetstr
from aiogetstr import Reason, dialects
from tests.support.harness import F6, HOME, LEFT, ok

TYPED = 3000
ALL = TYPED
REFUSED = None
# name: lengths for n = 5, no n, -1, -2 and 0 in the narrow family, then in the wide one
USUAL = (5, 2047, 2047, 2047, 0)
LENGTHS = {
    "NCURSES": (USUAL, USUAL),
    "NCURSES_6_3": (USUAL, USUAL),
    "NCURSES_6_2": (USUAL, USUAL),
    "NCURSES_6_1": ((5, ALL, ALL, ALL, 0), (5, ALL, ALL, ALL, 0)),
    "XOPEN": ((4, 2047, 2047, 2047, 0), USUAL),
    "SVR4": ((4, 255, 255, 255, 0), (4, 255, 255, 255, 0)),
    "SVR3": ((4, 255, 255, 255, 0), (4, 255, 255, 255, 0)),
    "XCURSES": ((5, 2048, 2048, 2048, 0), (4, 2048, 2048, 2048, 0)),
    "PDCURSES": ((5, 255, 255, 255, 0), (5, 255, REFUSED, REFUSED, 0)),
    "NETBSD": ((4, ALL, REFUSED, REFUSED, REFUSED), (4, ALL, ALL, 2047, REFUSED)),
}


# name: lengths for n = 1 and 2,500 in each family, where they are not n, less any terminator
EDGES = {
    "NCURSES_6_3": ((1, 2047), (1, 2047)),
    "NCURSES_6_2": ((1, 2047), (1, 2047)),
    "PDCURSES": ((1, 255), (1, 2500)),
    "NETBSD": ((REFUSED, 2499), (REFUSED, 2499)),
}


def test_every_dialect_is_listed_and_frozen():
    assert {name for name in dialects.__all__ if name.isupper()} == set(LENGTHS)
    with pytest.raises(dataclasses.FrozenInstanceError):
        dialects.SVR4.counts_bytes = False


@pytest.mark.parametrize("name", LENGTHS)
async def test_limits(remote, name):
    dialect = getattr(dialects, name)
    for suffix, lengths in zip(("str", "_wstr"), LENGTHS[name], strict=True):
        usual = [n - (5 - lengths[0]) for n in (1, 2500)]
        edges = EDGES[name][suffix == "_wstr"] if name in EDGES else usual
        for n, length in zip((5, None, -1, -2, 0, 1, 2500), (*lengths, *edges), strict=True):
            call = getattr(aiogetstr, "wget" + "n" * (n is not None) + suffix)
            if length is not REFUSED:
                remote.type("x" * TYPED + "\r")
            result = await call(remote.term, *[n] * (n is not None), dialect=dialect)
            expected = (Reason.BAD_LIMIT, 0) if length is REFUSED else (Reason.NEWLINE, length)
            assert (result.reason, len(result.text)) == expected, (suffix, n)


@pytest.mark.parametrize("name", LENGTHS)
async def test_what_n_counts_and_function_keys(remote, name):
    dialect = getattr(dialects, name)
    narrow, wide = (lengths[0] for lengths in LENGTHS[name])
    result = await remote.read("日" * 9 + "\r", 5, dialect=dialect)
    assert result.text == "日" * (5 if name == "NCURSES" else narrow // 3)
    result = await remote.read("日" * 9 + "\r", 5, aiogetstr.wgetn_wstr, dialect=dialect)
    assert result.text == "日" * wide
    result = await remote.read(f"a{HOME}{F6}\r", 9, dialect=dialect)
    assert result.text == ("a\x06\x0e" if name == "SVR3" else "a")


async def test_the_editing_keys_of_pdcurses(remote):
    keys = f"a\tb c \x17d{LEFT}\r"
    assert (await remote.read(keys, dialect=dialects.PDCURSES)).text == "a       b d"
    assert (await remote.read(keys)).text == "a\tb c \x17"
    edited = await remote.read(keys, dialect=dialects.PDCURSES, editor=aiogetstr.Editor())
    assert edited.text == "a\tb d"


@pytest.mark.parametrize("raw", [False, True])
async def test_ctrl_c(run, raw):
    child = await run(
        f"""
        signal.signal(signal.SIGINT, lambda *_: report("signal"))
        curses.raw({raw})
        before = modes()
        for name in {list(LENGTHS)}:
            read = await started(wgetnstr(win, 9, dialect=getattr(dialects, name)))
            report(name)
            report(await read)
            report(modes() == before)
        """,
        "window",
    )
    for name in LENGTHS:
        assert await child.report() == name
        is_character = name == "NCURSES_6_3" or (raw and name not in ("NCURSES_6_2", "NCURSES_6_1"))
        child.type("\x03")
        if not is_character:
            assert await child.report() == "signal", name
        child.type("a\r")
        assert await child.reports(2) == [ok("\x03" * is_character + "a"), True], name


async def test_raw_dialect_on_terminals(run, remote):
    child = await run("report(await wgetnstr(win, 9, prompt='>', dialect=dialects.NCURSES_6_3))")
    await child.shows(">")
    child.type("\x03\r")
    assert await child.report() == ok("\x03")
    assert (await remote.read("\x03\r", dialect=dialects.NCURSES_6_3)).text == "\x03"
