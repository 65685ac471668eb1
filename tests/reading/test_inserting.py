"""The placeholder, `on_insert`, and the key LF."""

import pytest

from aiogetstr import Editor
from tests.support.harness import END, RIGHT, paste, turns


@pytest.mark.parametrize("mask", [None, "*", ""])
async def test_a_placeholder_shows_in_an_empty_draft_and_no_key_takes_it(remote, mask):
    editor = Editor(placeholder="Ask \x1b[1m", mask=mask)
    read = await remote.start(editor=editor, prompt="> ")
    await remote.shows("> Ask ^[[1m", cursor=(0, 2))
    assert remote.user.style(0, 2).dim
    remote.type("a")
    await remote.shows(f"> {'a' if mask is None else mask}".rstrip())
    remote.type("\x7f" + RIGHT + END + "\x1bf")
    await remote.shows("> Ask ^[[1m", cursor=(0, 2))
    remote.type("\r")
    assert (await read).text == ""
    await remote.shows(">")


async def test_a_paused_field_of_a_form_keeps_its_placeholder(run):
    child = await run(
        """
        editor = Editor(placeholder="your name", keys={"Tab": Editor.pause})
        for _ in range(2):
            await mvwgetnstr(win, 0, 2, 20, width=12, editor=editor)
            report(contents(win)[0].rstrip())
        """,
        "window",
    )
    await child.shows("  your name", cursor=(0, 2))
    child.type("\t")
    assert await child.report() == "  your name"
    child.type("Al\r")
    assert await child.report() == "  Al"


def digits(calls):
    def on_insert(text):
        calls.append(text)
        return "".join(filter(str.isdecimal, text))

    return on_insert


@pytest.mark.parametrize("mask", [None, "*"])
@pytest.mark.parametrize("size", [1, 2, 5, 100])
async def test_on_insert_gets_the_same_calls_however_keys_are_batched(remote, mask, size):
    calls, keys = [], "1a2" + paste("3 x 4") + paste("-") + "56\r"
    read = await remote.start(5, editor=Editor(on_insert=digits(calls), mask=mask))
    for at in range(0, len(keys), size):
        remote.type(keys[at : at + size])
        await turns()
    assert (await read).text == "12345"
    assert calls == ["1", "a", "2", "3 x 4", "-", "5", "6"]
    assert b"\a" in remote.output


async def test_a_long_paste_is_one_call(remote):
    calls, text = [], "12 " * 50_000
    result = await remote.read(paste(text) + "\r", 10**6, editor=Editor(on_insert=digits(calls)))
    assert (calls, result.text) == ([text], "12" * 50_000)


@pytest.mark.parametrize(
    ("mode", "keys"),
    [
        *[("emacs", keys) for keys in ("\x19", "\x19\x1by", "\x1b.", "\x16x", "\x1b3x", "\t")],
        *[("emacs", keys) for keys in ("\x1b[2~\x01x", "\x1b\r", "\x1b\t", "\x18(x\x18)\x18e")],
        *[("vi", "\x1b[27u" + keys) for keys in ("p", "P", "rx", "Rx", "_", "ax\x1b[27u.")],
    ],
)
async def test_no_way_of_typing_or_yanking_gets_round_on_insert(remote, mode, keys):
    editor = Editor(mode=mode, multiline=True)
    await remote.read("old\x17kill\x17word\r", editor=editor)
    editor.on_insert = digits([])
    assert (await remote.read("7" + keys + "\r", editor=editor)).text == "7"


async def test_on_insert_must_return_a_str(remote):
    with pytest.raises(TypeError, match="on_insert must return a str, not bool"):
        await remote.read("a", editor=Editor(on_insert=str.isdigit))


@pytest.mark.parametrize(
    ("keys", "typed", "text"),
    [
        ({}, "a\n", "a"),
        ({"LF": "insert-newline"}, "a\nb\r\n", "a\nb"),
        ({"LF": "insert-newline"}, "a\x1b[106;5ub\r", "a\nb"),
        ({"LF": None}, "a\nb\r", "ab"),
        ({"LF": lambda editor: NotImplemented}, "a\n", "a"),
        ({"LF": lambda editor: NotImplemented, "Enter": "kill-whole-line"}, "a\nb\x1b\r", "b"),
        ({"C-j": "kill-whole-line"}, "a\nb\rc\x1b\r", "c"),
        ({"C-x LF": "kill-whole-line"}, "a\x18\nb\n", "b"),
    ],
)
async def test_a_line_feed_can_be_bound_apart_from_enter(remote, keys, typed, text):
    assert (await remote.read(typed, editor=Editor(keys=keys))).text == text


async def test_the_local_tty_tells_a_line_feed_from_enter(run, device):
    child = await run(
        """
        editor = Editor(multiline=True, keys={"LF": "insert-newline"})
        report((await wgetstr(win, prompt=">", editor=editor)).text)
        """,
        device,
    )
    await child.shows(">")
    child.type("a\nb\r")
    assert await child.report() == "a\nb"


@pytest.mark.parametrize("device", ["none", "terminal"])
async def test_enter_that_was_typed_ahead_is_no_line_feed(run, device):
    """The tty's usual modes turn Enter into a line feed, before a read and in `suspend`."""
    child = await run(
        """
        import contextlib, select
        editor = Editor(multiline=True, keys={"LF": "insert-newline"})
        for _ in range(2):
            with win.suspend() if win else contextlib.nullcontext():
                report("type")
                await order()
            for _ in range(3):
                report((await getstr(prompt=">", editor=editor)).text)
        """,
        device,
    )
    for _ in range(2):
        assert await child.report() == "type"
        child.output.clear()
        child.type("one\rtwo\rth")
        await child.sent(b"th")
        child.proceed()
        assert await child.reports(2) == ["one", "two"]
        await child.until(lambda: child.rows[-1] == ">th")
        child.type("\nree\r")
        assert await child.report() == "th\nree"


@pytest.mark.parametrize(
    ("keys", "gap", "text"),
    [({"LF": "insert-newline"}, 0, "\nb"), ({"LF": "insert-newline"}, 1e6, "b"), ({}, 0, "b")],
)
async def test_a_bound_line_feed_some_time_after_enter_is_a_key(
    remote, monkeypatch, keys, gap, text
):
    monkeypatch.setattr("aiogetstr._reading.queue._LINE_END_GAP", gap)
    editor = Editor(keys=keys)
    await remote.read("a\r", editor=editor)
    read = await remote.start(editor=editor)
    remote.type("\nb\r")
    assert (await read).text == text
