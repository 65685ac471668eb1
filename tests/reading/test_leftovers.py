"""What a read that ends early leaves for the next one, and what it keeps from it."""

import asyncio

import pytest

from aiogetstr import (
    ERR,
    OK,
    Editor,
    Key,
    Reason,
    Terminal,
    flushinp,
    mvwgetnstr,
    read_key,
    wget_wch,
    wgetnstr,
)
from aiogetstr._devices.network.streams import StreamLink
from aiogetstr._devices.terminal.terminal_port import TerminalPort
from tests.support.harness import paste

PASTE_START, PASTE_END = "\x1b[200~", "\x1b[201~"


@pytest.mark.parametrize("echo", [True, False])
async def test_a_finished_line_reaches_a_key_read_only_if_it_was_visible(stream, echo):
    await stream.cancel_once_it_has_taken(wgetnstr(stream.term, 9, echo=echo), "ab\r")
    keys = [await wget_wch(stream.term, timeout=0) for _ in range(3)]
    assert keys == (["a", "b", "\n"] if echo else [ERR] * 3)


async def test_a_finished_hidden_line_reaches_a_hidden_read_whole(stream):
    await stream.cancel_once_it_has_taken(wgetnstr(stream.term, 2, echo=False), "abc\r")
    result = await stream.read("", echo=False)
    assert (result.text, result.dropped, stream.rows) == ("ab", 1, [])


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ("ab", [Key("a", "a"), Key("b", "b")]),
        ("\x1b[27u[A", [Key("Esc"), Key("[", "["), Key("A", "A")]),
        ("\x1b[1;5D", [Key("C-Left")]),
        (paste("p\rq") + "\x1b[A", [Key("Paste", "p\nq"), Key("Up")]),
    ],
    ids=ascii,
)
async def test_a_cancelled_key_read_gives_its_key_back(stream, keys, names):
    await stream.cancel_once_it_has_taken(read_key(stream.term), keys)
    assert [await read_key(stream.term, 0) for _ in (*names, None)] == [*names, None]


async def end_a_hidden_read_with_keys_waiting(stream, keys, endings=(Editor.abort,)):
    editor = Editor()
    read = await stream.start(editor=editor, echo=False)
    stream.type(keys)
    for ending in endings:
        ending(editor)
    await read


@pytest.mark.parametrize(
    ("waiting", "later"),
    [
        ("QZ\rne", "xt\r"),
        (paste("Q\rZ") + "\r", "next\r"),
        ("Q\x01Z\x1bOM", "next\r"),
        (f"{PASTE_START}Q\r", f"Z\rZ{PASTE_END}\rnext\r"),
    ],
    ids=ascii,
)
async def test_a_visible_read_drops_the_rest_of_a_hidden_line_and_no_more(stream, waiting, later):
    await end_a_hidden_read_with_keys_waiting(stream, waiting)
    read = await stream.start()
    stream.type(later)
    assert await read == (OK, "next")
    await stream.shows("", "next")


async def test_a_hidden_read_takes_the_rest_up(stream):
    await end_a_hidden_read_with_keys_waiting(stream, "QZ\r")
    assert await stream.read("", echo=False) == (OK, "QZ")


async def test_a_second_call_to_end_it_changes_nothing(stream):
    await end_a_hidden_read_with_keys_waiting(stream, "QZ\r", [Editor.abort, Editor.pause])
    assert await stream.read("next\r") == (OK, "next")


async def test_what_comes_after_a_hidden_read_with_nothing_waiting_is_kept(stream):
    await end_a_hidden_read_with_keys_waiting(stream, "")
    assert await stream.read("next\r") == (OK, "next")


@pytest.mark.parametrize(("begun", "lines"), [("", ["Z", "next"]), ("Q", ["next", "last"])])
async def test_the_rest_of_a_hidden_line_in_a_pipe(begun, lines):
    reader = asyncio.StreamReader()
    term = Terminal(TerminalPort(StreamLink(reader, None, "utf-8", is_piped=True), None))
    reader.feed_data(begun.encode())
    assert await wgetnstr(term, 9, echo=False, timeout=0) == (ERR, begun)
    reader.feed_data(b"Z\nnext\nlast\n")
    assert [(await wgetnstr(term, 9)).text for _ in lines] == lines


@pytest.mark.parametrize("options", [{}, {"echo": False}], ids=["visible", "hidden"])
async def test_only_a_hidden_read_drops_the_rest_of_a_paste_at_its_line_end(remote, options):
    await remote.read(paste("a\rb") + "\r", **options)
    assert (await remote.read("")).text == ("" if options else "b")


async def test_a_hidden_paste_does_not_get_the_line_end_of_the_one_before(remote):
    keys = paste("a\r") + paste("b") + "\r"
    assert await remote.read(keys, editor=Editor(mask="*")) == (OK, "ab")


@pytest.mark.parametrize(("ending", "text"), [(Editor.pause, "日"), (Editor.abort, "x")])
async def test_a_paste_that_was_cut_stays_cut_while_its_draft_lasts(remote, ending, text):
    editor = Editor()
    read = await remote.start(editor=editor, max_bytes=4)
    remote.type(PASTE_START + "日本")
    await remote.shows("日")
    ending(editor)
    await read
    assert await remote.read(f"x{PASTE_END}\r", editor=editor, max_bytes=4) == (OK, text)


async def test_nul_in_a_paste_is_refused(remote):
    assert await remote.read(paste("a\0b") + "\r", editor=Editor()) == (OK, "ab")
    assert b"\a" in remote.output


async def test_text_that_goes_on_from_a_visible_draft_is_no_secret(remote):
    editor = Editor()
    assert "hidden" not in repr(editor)
    for text in "a", "ab":
        editor.text = text
    assert (await remote.read("\r", editor=editor), list(editor.history)) == ((OK, "ab"), ["ab"])


async def test_on_change_hears_of_the_empty_draft_after_a_line_that_became_hidden(remote):
    seen = []
    editor = Editor(on_change=lambda editor: seen.append(editor.text))
    read = await remote.start(editor=editor, initial="pw ")
    editor.mask = "*"
    remote.type("\x15\r")
    await read
    editor.mask = None
    await remote.start(editor=editor)
    assert seen == ["pw ", ""]


async def test_each_flush_drops_the_rest_of_a_macro(remote, tmp_path):
    (tmp_path / "inputrc").write_text('x: "one\\rtwo\\r"\n')
    editor = Editor(inputrc=tmp_path / "inputrc")
    for _ in range(3):
        assert await remote.read("x", editor=editor) == (OK, "one")
        flushinp(remote.term)


@pytest.mark.parametrize("hook", ["completer", "suggester"])
async def test_a_late_hook_that_fails_ends_the_read_with_its_error(remote, hook):
    async def fail(text):
        await asyncio.sleep(0)
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        await remote.read("a\t", editor=Editor(**{hook: fail}))


async def test_a_pop_up_keeps_to_the_cells_of_the_field_that_it_covers(remote):
    async def ask(editor):
        await wgetnstr(remote.term, 99, prompt="?")

    def call(term, n, **options):
        return mvwgetnstr(term, 1, 2, n, **options)

    remote.term.write("\n##" + " " * 6 + "##")
    read = await remote.start(call=call, width=6, initial="ab", editor=Editor(keys={"Tab": ask}))
    remote.type("\t123456789")
    await remote.shows("", "##?6789 ##")
    remote.type("\rc")
    await remote.shows("", "##abc   ##")
    remote.type("\r")
    assert (await read).reason is Reason.NEWLINE
