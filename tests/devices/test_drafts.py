"""Drafts of several lines on each device, and the keys that have to be asked for."""

import json
import random
import signal

import pytest

from aiogetstr import Editor, Interrupted, wgetn_wstr
from tests.support.drafts import STEPS, dressed_editor
from tests.support.emulators import GnuScreen, Tmux, Xterm
from tests.support.harness import UP, Remote, eventually, ok, paste, program, turns
from tests.support.keys import FORMS
from tests.support.servers import Served


class Tall(Remote):
    """The emulator is taller than the field may grow, so that nothing scrolls out of sight."""

    def show(self, data):
        super().show(data.replace(b"\x1b[2m", b"\x1b[3m"))  # pyte has italics, but no dim

    def cells(self):
        blank = self.screen.default_char
        rows = self.screen.buffer.items()
        return {(y, x): cell for y, row in rows for x, cell in row.items() if cell != blank}

    def set_size(self, height, cols):
        self.screen.resize(self.screen.lines, cols)
        self.term.resize(height, cols)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
async def test_after_anything_the_screen_equals_one_drawn_afresh(seed):
    rng = random.Random(seed)

    async def start(editor, size, output):
        remote = await Tall(60, size[1]).open()
        remote.set_size(*size)
        remote.term.print(output, end="")
        await remote.start(call=wgetn_wstr, prompt="\x1b[32m> ", editor=editor)
        return remote

    for _ in range(12):
        options, size, output = rng.getrandbits(5), (rng.randint(2, 9), rng.randint(8, 30)), ""
        remote = await start(editor := dressed_editor(options), size, output)
        for step in rng.choices([*STEPS, "resize", "resize", "print", "print"], k=30):
            if step == "resize":
                remote.set_size(*(size := (rng.randint(2, 9), rng.randint(8, 30))))
            elif step == "print":
                remote.term.print("out")
                output += "out\n"
            else:
                remote.type(step)
            await turns(12)
            twin = dressed_editor(options)
            twin.text, twin.cursor, twin.footer = editor.text, editor.cursor, editor.footer
            fresh = await start(twin, size, output)
            assert (remote.rows, remote.cursor) == (fresh.rows, fresh.cursor)
            assert remote.cells() == fresh.cells()
            assert len(remote.rows) <= output.count("\n") + size[0]
            await fresh.close()
        await remote.close()


async def test_after_anything_a_window_equals_one_drawn_afresh(run):
    child = await run("from tests.support.drafts import compare_windows\n"
                      "report(await compare_windows(60))", "window")  # fmt: skip
    assert await child.report() == {"compared": 60 * 25, "differences": []}


@pytest.mark.parametrize("filler", ["", "日", "x" * 25])
async def test_a_tall_draft_scrolls_with_the_cursor_over_its_footer(filler):
    remote = await Remote(6, 20).open()
    editor = Editor(multiline=True, continuation=". ", footer="foot")
    editor.text = "\n".join(f"{number}:{filler}" for number in range(2000))
    await remote.start(1 << 20, prompt="> ", editor=editor)
    for number in (1999, 1000, 999, 3, 0):
        editor.cursor = editor.text.index(f"{number}:")
        await turns()
        y, x = remote.cursor
        assert remote.rows[y].startswith(f"{'.' if number else '>'} {number}:")
        assert (x, len(remote.rows), remote.rows[-1]) == (2, 6, "foot")
    await remote.close()


async def test_a_search_keeps_its_prompt_over_a_tall_entry(connect):
    remote, editor = await connect(rows=4), Editor()
    editor.history.append("\n".join("abcdefgh"))
    await remote.start(editor=editor)
    remote.type("\x12f")
    await remote.shows("(reverse-i-search)`f':", "e", "f", "g", cursor=(2, 0))


async def test_a_reply_streams_over_a_draft_that_fills_the_screen(connect):
    remote = await connect(rows=4)
    await remote.start(editor=Editor(), initial="\n".join("abcdefgh"))
    for piece in ("one", " two", " three"):
        remote.term.print(piece, end="")
    await remote.shows("one two three", "f", "g", "h")


@pytest.mark.parametrize(
    ("pieces", "red"),
    [
        (["\x1b[31ma", "b", "c\nd", "e"], "abc"),
        (["\x1b[3", "1ma", "\x1b[0mb"], "a"),
        (["\x1b[31ma\nb", "c\n", "d"], "abc"),
        (["\x1b[31ma", None, "b"], "a"),
    ],
)
async def test_colour_goes_on_to_the_end_of_its_line(remote, pieces, red):
    await remote.start(prompt="> ", initial="draft")
    for piece in pieces:
        remote.term.print(piece or "plain\n", end="", styled=piece is not None)
    cells = [cell for y in range(5) for _, cell in sorted(remote.screen.buffer[y].items())]
    assert "".join(cell.data for cell in cells if cell.fg == "red") == red
    assert remote.rows[-1] == "> draft"


READ = """
editor = Editor(multiline=True, continuation=". ", footer="FOOT")
print("got", repr((await getn_wstr(9999, prompt="> ", editor=editor)).text))
await asyncio.Event().wait()
"""


async def test_a_finished_entry_stays_whole_and_its_footer_nowhere(tmux):
    await tmux.start(program(READ), rows=8, cols=40)
    await tmux.mentions("FOOT")
    tmux.type(paste("\r".join(f"line {number}" for number in range(30))) + "\x0c" + UP * 9)
    await tmux.until(lambda: "line 29" not in tmux.text() and "line 20" in tmux.text())
    tmux.press("C-z")
    await tmux.mentions("Stopped")
    tmux.type("fg\r")
    await tmux.mentions("FOOT")
    tmux.press("Enter")
    await tmux.mentions("line 29'")
    assert "> " + "\n. ".join(f"line {n}" for n in range(30)) + "\ngot" in tmux.everything()
    assert "FOOT" not in tmux.everything()


async def test_a_shrink_leaves_no_stale_rows_in_tmux(tmux):
    await tmux.start(program('print("above")' + READ.replace("FOOT", "F" * 35)), rows=14, cols=40)
    for number in range(3):
        await tmux.mentions("FFF")
        tmux.type(f"{number}\x1b\r")
        await tmux.until(lambda number=number: tmux.cursor == (number + 2, 2))
    tmux.resize(14, 20)
    rows = ["above", "> 0", ". 1", ". 2", ".", "F" * 20, "F" * 15]
    await tmux.until(lambda: tmux.everything().split("\n") == rows and tmux.pty_columns() == 20)
    tmux.type("x")
    await tmux.mentions(". x")
    assert tmux.everything().count("> 0") == 1


@pytest.mark.parametrize("kind", [Tmux, Xterm])
@pytest.mark.outside
async def test_shift_enter_in_real_terminals(kind):
    with kind() as emulator:
        if kind is Tmux:
            await emulator.start_shell()
            emulator.command("set", "-s", "extended-keys", "on")
            emulator.launch(program(READ))
            keys = ["A", "S-Enter", "b", "C-v", "C-a", "Enter"]
        else:
            await emulator.start(["env", "REPORT_FD=2", *program(READ)])
            keys = ["shift+a", "shift+Return", "b", "ctrl+v", "ctrl+a", "Return"]
        await emulator.mentions("FOOT")
        emulator.press(*keys)
        await emulator.mentions(r"got 'A\nb\x01'")


@pytest.mark.outside
async def test_asking_leaves_no_mark_in_gnu_screen():
    with GnuScreen() as emulator:
        await emulator.start(["env", "REPORT_FD=2", *program('print("\\nabove")' + READ)])
        await emulator.until(lambda: emulator.text().endswith("\nabove\n>\nFOOT"))


async def test_modified_keys_are_asked_for_only_while_one_is_bound(remote):
    def is_asking():
        return remote.output.count(b"\x1b[>5u") - remote.output.count(b"\x1b[<u")

    editor = Editor(keys={"C-Left": "undo", "M-Enter": "undo"})
    read = await remote.start(editor=editor)
    assert not is_asking()
    for keys in ({"C-x C-Tab": "undo"}, {}, {"S-Space": "undo"}):
        editor.keys = keys
        await turns()
        assert is_asking() == len(keys)
    async with remote.term.suspend():
        assert not is_asking()
    await turns()
    assert is_asking()
    remote.type("\r")
    await read
    assert not is_asking()


@pytest.mark.parametrize("ctrl_c", ["\x03", "\x1b[99;5u"])
async def test_a_bound_ctrl_c_takes_the_place_of_sigint_for_its_read(run, device, ctrl_c):
    child = await run(
        """
        signal.signal(signal.SIGINT, lambda *_: report("SIGINT"))
        signal.signal(signal.SIGTSTP, lambda *_: report("SIGTSTP"))
        editor = Editor(keys={"C-c": lambda editor: editor.insert("!")})
        report(await wgetnstr(win, 9, prompt="1>", editor=editor, echo=True))
        editor.keys = {"Tab": lambda editor: setattr(editor, "keys", {"C-c": Editor.abort})}
        editor.on_change = lambda editor: setattr(editor, "footer", " ".join(editor.keys))
        report(await wgetnstr(win, 9, prompt="2>", editor=editor, echo=True))
        """,
        device,
    )
    await child.mentions("1>")
    child.type(f"a{ctrl_c}b")
    await child.mentions("a!b")
    await eventually(lambda: child.state() == "S")  # curses ignores Ctrl-Z while it draws
    child.type("\x1a")
    assert await child.report() == "SIGTSTP"
    child.type("\r")
    assert await child.report() == ok("a!b")
    await child.mentions("2>")
    child.type(ctrl_c)
    assert await child.report() == "SIGINT"
    child.type("\tx")
    await child.mentions("C-c")
    await eventually(lambda: child.modes()[6][0] != b"\x03")
    child.type(ctrl_c)
    assert await child.report() == [-1, "x", "INTERRUPT"]


async def test_sigterm_restores_ctrl_c_and_stops_asking(run):
    body = (
        'await getstr(prompt=">", editor=Editor(multiline=True, keys={"C-c": id}, footer="foot"))'
    )
    child = await run(body, "none")
    await child.shows(">", "foot")
    child.process.terminate()
    assert await child.exit_status() == -signal.SIGTERM
    assert (child.modes(), child.rows) == (child.first_modes, [">"])
    assert child.output.rfind(b"\x1b[<u") > child.output.rfind(b"\x1b[>5u")


@pytest.mark.parametrize("ctrl_c", ["\x03", *FORMS["C-c"], "\x1b[99;5u", "\x1b[27;5;99~"])
async def test_an_interruptible_block_comes_before_the_binding(remote, ctrl_c):
    read = await remote.start(editor=Editor(keys={"C-c": Editor.abort}))
    with pytest.raises(Interrupted):
        async with remote.term.interruptible():
            remote.type(ctrl_c)
            await remote.shows("never")
    assert not read.done()


@pytest.mark.parametrize("protocol", ["telnet", "ssh"])
async def test_over_real_clients(spawn, tmp_path, protocol):
    async def handler(term):
        editor = dressed_editor(0b11111)
        editor.keys = {"C-c": lambda editor: editor.insert("!")}
        term.print(json.dumps((await wgetn_wstr(term, 99, prompt="> ", editor=editor)).text))
        await term.wait_closed()

    served = Served(tmp_path)
    served.handler = handler
    await served.start(protocol)
    async with served.server:
        client = spawn(served.command())
        await client.mentions("foot")
        client.type("12\x1b[13;2u\x03a")
        await client.until(lambda: client.rows[-3:] == ["> 12", ". !a hint", "5 foot"])
        assert client.screen.buffer[client.cursor[0] - 1][2].fg == "red"
        client.type("\r")
        await client.until(lambda: client.rows[-3:] == ["> 12", ". !a", r'"12\n!a"'])
