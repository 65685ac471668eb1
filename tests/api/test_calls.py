"""The sixteen calls and the two behaviour tables, in a window and on a terminal."""

import asyncio
import copy
import curses
import time

import pytest

import aiogetstr
from aiogetstr import ERR, OK, WEOF, Reason, wget_wch, wgetn_wstr, wgetnstr
from tests.support.harness import DOWN, F6, LEFT, ok, turns

pytestmark = pytest.mark.window

FAMILY = "👨‍👩‍👧"


async def test_all_sixteen(run, device):
    child = await run(
        """
        for suffix in ("str", "_wstr"):
            for mv in ((), (2, 3)):
                for w in ((), (win,)):
                    for n in ((), (3,)):
                        name = "mv" * bool(mv) + "w" * bool(w) + "get" + "n" * bool(n) + suffix
                        report(await getattr(aiogetstr, name)(*w, *mv, *n))
        """,
        device,
    )
    child.type("abcde\r" * 16)
    assert await child.reports(16) == [ok("abcde"), ok("abc")] * 8


ROWS = [
    ("abc\r", -1, "abc"),
    ("abc\x1bOM", -1, "abc"),
    ("abc\n", -1, "abc"),
    ("abcdefg\r", 3, "abc"),
    ("abc\r", 0, ""),
    ("x" * 3000 + "\r", -1, "x" * 2047),
    ("x" * 3000 + "\r", 2500, "x" * 2500),
    ("\x7f\x15ab\x7fc\x08d\r", -1, "ad"),
    ("x" * 200 + "\x15ab\r", -1, "ab"),
    (f"abc{LEFT}d\r", -1, "abd"),
    (f"a{F6}{DOWN}\x1b[99~\x1b[1;5Db\r", -1, "ab"),
    ("a\tb\x01\x04\r", -1, "a\tb\x01\x04"),
    ("日本語です\r", 3, "日本語"),
    (f"ae\u0301\x7f🇩🇪🇫🇷\x7f{FAMILY}\x7f\r", -1, "a🇩🇪"),
    ("a\r\n", -1, "a"),
    ("b\r\0", -1, "b"),
    (b"a\xffb\xe6\r", -1, "a\ufffdb\ufffd"),
    ("a\0b\r", -1, "ab"),
    ("a\x1b[12;40R\x1b[Ib\r", -1, "ab"),
]


@pytest.mark.parametrize("call", ["wgetnstr", "wgetn_wstr"])
async def test_keys_and_limits(run, device, call):
    limits = [n for _, n, _ in ROWS]
    child = await run(f"for n in {limits}: report(await {call}(win, n))", device, emulate=False)
    for keys, _, text in ROWS:
        child.type(keys)
        assert await child.report() == ok(text), keys


async def test_a_line_end_is_one_however_far_apart(run, device):
    child = await run("for i in 0, 1: report(await wgetnstr(win, 9, prompt=f'{i}>'))", device)
    child.type("a\r")
    await child.mentions("1>")
    child.type("\nb\r")
    assert await child.reports(2) == [ok("a"), ok("b")]


async def test_controls_are_shown_and_the_cursor_ends_on_the_next_row(run, device):
    child = await run("await wgetnstr(win, 80, prompt='> '); await order()", device)
    child.type("a\tb\x01")
    await child.shows("> a     b^A", cursor=(0, 11))
    child.type("\r")
    await child.shows("> a     b^A", cursor=(1, 0))


@pytest.mark.parametrize("limit", ["n=12", "n=99, max_bytes=12"])
async def test_keys_typed_one_by_one(run, device, limit):
    """These are echoed by a shorter path than text that comes in a batch."""
    body = f"""
        keys = {{"?": lambda editor: editor.insert("!")}}
        for editor in None, Editor(keys=keys):
            report(await wgetnstr(win, {limit}, prompt="> ", editor=editor))
        """
    child = await run(body, device, cols=10)
    await child.shows(">")
    text = "abcdefghijkl"
    for length in range(1, 13):
        child.type(text[length - 1])
        await child.shows(*filter(None, ["> " + text[:length][:8], text[8:length]]))
    child.type("X")
    await child.sent(b"\a")
    child.type("\r")
    await child.shows("> abcdefgh", "ijkl", ">")
    child.type("?")
    await child.shows("> abcdefgh", "ijkl", "> !", cursor=(2, 3))
    assert await child.report() == ok(text)
    assert b"X" not in child.output


async def test_the_ttys_own_erase_and_kill(run, device):
    setup = "os.system(\"stty erase '#' kill '@'\")"
    child = await run("report(await wgetnstr(win, 80))", device, setup)
    child.type("no@abc#d\x7f\x15\r")
    assert await child.report() == ok("ab\x15")


async def test_keypad_off(run, device):
    child = await run("win.keypad(False); report(await wgetnstr(win, 80)); await order()", device)
    child.type(f"abc{LEFT}d\r")
    assert await child.report() == ok("abc\x1b[Dd")
    await child.shows("abc^[[Dd")


async def test_hidden_input_is_edited_but_never_shown(run, device):
    body = "r = await wgetnstr(win, 80, prompt='pw: ', echo=False); report(r); report(repr(r))"
    child = await run(body, device)
    await child.shows("pw:")
    child.type("QZQZ\x7f\r")
    assert await child.report() == ok("QZQ")
    assert "QZ" not in await child.report()
    assert b"Q" not in child.output


async def test_one_beep_for_a_batch_and_none_for_an_idle_erase(run, device):
    child = await run("for _ in 0, 1: report((await wgetnstr(win, 3)).dropped)", device)
    child.type("\x7f\x15abc\r")
    assert await child.report() == 0
    assert b"\a" not in child.output
    child.type("abcdefg\r")
    assert await child.report() == 4
    assert child.output.count(b"\a") == 1


async def test_timeouts(run, device):
    child = await run(
        """
        await order()
        win.nodelay(True)
        report(await wgetnstr(win, 80))
        report((await wgetn_wstr(win, 80)).wchars)
        report(await wgetnstr(win, 80, initial="ab", timeout=60))
        win.timeout(50)
        report(await wgetnstr(win, 80, initial="kept"))
        """,
        device,
    )
    child.type("ab")
    child.proceed()
    assert await child.reports(2) == [[-1, "ab", "TIMEOUT"], [WEOF]]
    await child.until(lambda: child.cursor[1] == 2)
    child.type("c\r")
    assert await child.reports(2) == [ok("abc"), [-1, "kept", "TIMEOUT"]]


@pytest.mark.slow
async def test_the_clock_restarts_with_each_key(remote):
    loop = asyncio.get_running_loop()
    read = await remote.start(timeout=1)
    for index in range(12):
        loop.call_later(index * 0.12, remote.type, "x")
    assert await read == (ERR, "x" * 12)


@pytest.mark.parametrize("timeout", [0, 0.001, 0.02])
async def test_a_busy_loop_neither_shortens_a_timeout_nor_hides_waiting_input(remote, timeout):
    busy_until = time.monotonic() + 0.005
    while (began := time.monotonic()) < busy_until:
        pass
    assert await remote.read("ab", timeout=timeout) == (ERR, "ab")
    assert time.monotonic() - began >= timeout


async def test_eof_character(run, device):
    child = await run("for _ in 0, 1: report(await wgetnstr(win, 80))", device)
    child.type("\x04a\r")
    assert await child.reports(2) == [[-1, "", "EOF"], ok("a")]


async def test_refusals_consume_nothing(run, device):
    child = await run(
        """
        await order()
        report(await wgetnstr(None, 5))
        for y, x in (24, 0), (0, 80), (-1, 0):
            report(await mvwgetnstr(win, y, x, 5))
        report(await mvwgetnstr(win, 23, 70, 5))
        await order()
        """,
        device,
    )
    child.type("ab\r")
    child.proceed()
    outside = [[-1, "", "OUTSIDE_WINDOW"]] * 3
    assert await child.reports(5) == [[-1, "", "NO_WINDOW"], *outside, ok("ab")]
    await child.mentions(" " * 70 + "ab")


async def test_resize_ends_a_narrow_read_only(run, device):
    child = await run(
        """
        report([*await wgetnstr(win, 80, prompt="1>"), win.getmaxyx()])
        report([*await wgetn_wstr(win, 80, prompt="2>"), win.getmaxyx()])
        report(await wgetnstr(win, 80, timeout=0))
        """,
        device,
    )
    child.type("ab")
    await child.shows("1>ab")
    child.resize(20, 60)
    assert await child.report() == [410, "ab", [20, 60]]
    child.type("c")
    await child.mentions("2>c")
    child.resize(30, 100)
    child.type("d")
    await child.mentions("2>cd")
    child.type("\r")
    assert await child.reports(2) == [[0, "cd", [30, 100]], [-1, "", "TIMEOUT"]]
    assert b"\a" not in child.output


async def test_type_ahead_is_echoed_by_its_own_read(run, device):
    body = "for echo in True, False, True: report(await wgetnstr(win, 9, echo=echo))\nawait order()"
    child = await run(body, device)
    child.type("one\rQZ\rthree\r")
    assert await child.reports(3) == [ok("one"), ok("QZ"), ok("three")]
    await child.shows("one", "", "three")
    assert b"QZ" not in child.output


async def test_wget_wch(run, device):
    child = await run(
        """
        report([await wget_wch(win) for _ in range(7)])
        report(await wget_wch(win, timeout=0))
        report(await wgetnstr(win, 9))
        key = await started(wget_wch(win))
        report("waiting")
        report(await key)
        """,
        device,
    )
    child.type(f"é{LEFT}\x1b[I{F6}\x1bx\r\x01")
    assert await child.report() == ["é", curses.KEY_LEFT, curses.KEY_F6, "\x1b", "x", "\n", "\x01"]
    assert await child.report() == ERR
    child.type("ab\r")
    assert await child.reports(2) == [ok("ab"), "waiting"]
    child.resize(10, 10)
    assert await child.report() == curses.KEY_RESIZE


async def test_wget_wch_at_the_end_of_input(stream):
    stream.reader.feed_eof()
    with pytest.raises(EOFError):
        await wget_wch(stream.term)


@pytest.mark.parametrize(("term", "key"), [("vt52", "\x1bD"), ("xterm", "\x1bOD")])
async def test_terminfo_keys(run, device, term, key):
    child = await run("report(await wgetnstr(win, 9))", device, env={"TERM": term}, emulate=False)
    child.type(f"ab{key}c\r")
    assert await child.report() == ok("ac")


@pytest.mark.parametrize(
    ("keys", "max_bytes", "text", "dropped"),
    [
        ("aé日本", 7, "aé日", 1),
        ("日本語a", 7, "日本a", 1),
        ("éé\x7f日", 5, "é日", 0),
        ("a", 0, "", 1),
    ],
)
async def test_max_bytes(remote, keys, max_bytes, text, dropped):
    result = await remote.read(keys + "\r", max_bytes=max_bytes)
    assert (result.text, result.dropped) == (text, dropped)


async def test_initial_is_editable_and_limited(remote):
    result = await remote.read("\x7f!\r", 4, initial="abcdef")
    assert (result.text, result.dropped) == ("abc!", 2)


async def test_result(remote):
    result = await remote.read("a日\r", call=wgetn_wstr)
    status, text = result
    assert (status, text) == (result.status, result.text) == (OK, "a日")
    assert (result.reason, result.wchars) == (Reason.NEWLINE, (97, 0x65E5))
    assert repr(copy.copy(result)) == "Result(OK, 'a日', reason=NEWLINE, dropped=0)"
    assert (OK, ERR, aiogetstr.KEY_RESIZE) == (curses.OK, curses.ERR, curses.KEY_RESIZE)


@pytest.mark.parametrize(
    "options",
    [
        {"prompt": b">"}, {"initial": None}, {"timeout": "1"}, {"echo": "no"}, {"max_bytes": 1.5},
        {"editor": object()}, {"dialect": "SVR4"}, {"promt": ">"}, {"n": "5"}, {"n": None},
        {"win": "stdscr"},
    ],
)  # fmt: skip
async def test_wrong_types(remote, options):
    with pytest.raises(TypeError):
        await wgetnstr(**{"win": remote.term, "n": 5, **options})


async def test_a_second_read_leaves_the_first_unharmed(run, device):
    child = await run(
        """
        first = await started(wgetnstr(win, 80, prompt="> "))
        for second in mvwgetnstr(win, 5, 5, 5), getstr(), wget_wch(win), ainput():
            try:
                await second
            except RuntimeError:
                report("refused")
        report(await first)
        await order()
        """,
        device,
    )
    assert await child.reports(4) == ["refused"] * 4
    child.type("ab\r")
    assert await child.report() == ok("ab")
    await child.shows("> ab")


async def test_an_idle_read_does_nothing(run, device):
    child = await run(
        """
        read = await started(wgetnstr(win, 80))
        calls = []
        waiter = await started(order())
        sys.setprofile(lambda frame, *_: calls.append(frame.f_code.co_filename))
        await asyncio.wait([waiter], timeout=0.3)
        sys.setprofile(None)
        report([threading.active_count(), bool(calls), [*filter(is_ours, calls)]])
        """,
        device,
    )
    assert await child.report() == [1, True, []]


async def test_queued_lines_let_other_tasks_run(remote):
    remote.type("line\r" * 3000)
    await wgetnstr(remote.term, 9)
    other = asyncio.create_task(turns(2))
    for _ in range(2999):
        await wgetnstr(remote.term, 9)
    assert other.done()


@pytest.mark.parametrize("term", ["xterm-256color", "rxvt", "vt100"])
async def test_the_application_keypad_types_digits(run, device, term):
    body = """
        for editor in None, Editor():
            report(await wgetnstr(win, 99, editor=editor))
        report(await wget_wch(win))
        """
    child = await run(body, device, env={"TERM": term}, emulate=False)
    child.type(("".join(f"\x1bO{letter}" for letter in "qrstuvwxyp") + "\r") * 2 + "\x1bOs")
    corner = curses.KEY_A3 if term == "vt100" else curses.KEY_C3
    assert await child.reports(3) == [ok("1234567890"), ok("1234567890"), corner]


async def test_without_an_editor_a_control_key_after_esc_is_itself(remote):
    assert await remote.read("abc\x1b\x15d\r") == (OK, "d")
