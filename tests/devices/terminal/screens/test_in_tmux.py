"""A pending read does not change what output looks like, and a resize leaves no stale row."""

import json
import os
import random
import signal

import pytest

from tests.support.emulators import Tmux
from tests.support.harness import eventually, paste, program

PIECES = [
    *("a", "word ", "https://example.org/", "一", "二三四", "한국어", "\u1112\u1161\u11ab", "\n"),
    *("e\u0301", "a\u0308\u0304", "कि", "😀", "👍🏽", "🇩🇪", "❤️", "👨\u200d👩\u200d👧", "\t"),
    *("\x1b[31m", "\x1b[0m"),
]
# Each case is written twice: whole with no read pending, and then in pieces above a prompt.
STREAM = """
import aiogetstr._devices.terminal.terminal_port as port
port._BURST_GAP = 0  # so that the field is drawn again after each piece

def write(text):
    "Wait for tmux to take it. What it makes of a joiner depends on where its own reads end."
    win.print(text, end="", styled=True) if way == "print" else win.write(text)
    os.write(1, b"\\x1b[6n")
    while os.read(0, 1) != b"R":
        pass

for text, cuts, way in CASES:
    editor = Editor(footer="\\x1b[1mfoot")
    win.write("\\x1b[0m\\x1b[H\\x1b[2J\\r\\n")
    for line in text.splitlines(keepends=True):
        write(line)
    win.write("\\x1b[0m\\nwhole")
    await read_key(win)
    win.write("\\x1b[H\\x1b[2J\\r\\n")
    read = await started(get_wstr(prompt="\\x1b[32m> ", editor=editor, initial="x"))
    for piece in cuts:
        write(piece)
    win.write("\\x1b[0m\\npieces")
    await read
"""


def cut(rng, parts):
    """At any code point, but not inside a colour code, nor across a line's end."""
    units = [unit for part in parts for unit in ([part] if "\x1b" in part else part)]
    pieces = [""]
    for unit in units:
        pieces[-1] += unit
        if unit == "\n" or rng.random() < 0.4:
            pieces.append("")
    return pieces


async def compare(tmux, cols, cases, folder):
    async def above(ending):
        await tmux.until(lambda: ending in tmux.text("-J"))
        screens = [tmux.text(*options) for options in ([], ["-J"], ["-e"])]
        tmux.press("Enter")
        rows = [screen[: screen.index(ending[:4])].split("\n")[:-1] for screen in screens]
        return [[row.rstrip() for row in each] for each in rows]

    (folder / "cases").write_text(json.dumps(cases))
    setup = f"import json; CASES = json.load(open({str(folder / 'cases')!r}))"
    await tmux.start(program(STREAM, setup=setup), rows=70, cols=cols)
    for case in cases:
        whole = await above("whole")
        for one, other in zip(await above("pieces"), whole, strict=True):
            assert one == other, "\n".join(map(ascii, [cols, one, other, case[1:]]))


@pytest.mark.parametrize("seed", range(6))
async def test_text_in_pieces_looks_as_it_does_with_no_read_pending(tmux, tmp_path, seed):
    rng, cases = random.Random(seed), []
    for _ in range(20):
        parts = rng.choices(PIECES, k=rng.randint(1, 30))
        cases.append(["".join(parts), cut(rng, parts), rng.choice(["print", "write"])])
    await compare(tmux, rng.randint(7, 30), cases, tmp_path)


async def test_a_chinese_reply_and_a_long_url(tmux, tmp_path):
    texts = {"a一二三四五六七八九十甲乙丙丁": 3, "https://example.org/" + "long/" * 12: 4}
    cases = [
        [text, [text[at : at + size] for at in range(0, len(text), size)], "print"]
        for text, size in texts.items()
    ]
    await compare(tmux, 20, cases, tmp_path)


BLANKS = " " * 50


@pytest.mark.parametrize(
    ("prompt", "keys", "rows"),
    [
        ("> ", [paste(f"a{BLANKS}\rb")], ["> a", "", "b"]),
        ("> ", ["a", *BLANKS, "\x1b\r", "b"], ["> a", "", "b"]),
        ("> ", [f"a{BLANKS}"], ["> a"]),
        (f"top{BLANKS}\n> ", ["b"], ["top", "", "> b"]),
        ("> ", ["a" * 60, "\x7f" * 59, "\x1b\r", "b"], ["> a", "b"]),
        ("> ", [paste("a" * 60 + "\rb"), "\x1b[A", "\x0b", "\x1b[B"], ["> a", "b"]),
    ],
    ids=["pasted", "typed", "under the cursor", "prompt", "erased", "killed"],
)
@pytest.mark.outside
async def test_a_row_that_ends_in_blanks_leaves_no_stale_copy(prompt, keys, rows):
    body = f"""
        print("\\n" * 20 + "above")
        editor = Editor(multiline=True)
        while True:
            editor.footer = f"[{{win.getmaxyx()[1]}}]"
            await getstr(prompt={prompt!r}, editor=editor)
    """
    with Tmux() as tmux:
        await tmux.start(program(body), rows=12, cols=70)
        await tmux.mentions("[70]")
        for key in keys:
            before = tmux.text(), tmux.cursor
            tmux.type(key)
            await eventually(lambda before=before: (tmux.text(), tmux.cursor) != before)
        tmux.resize(12, 45)
        await tmux.mentions("[45]")
        shown = tmux.everything().partition("above\n")[2].split("\n")
        assert [row for row in shown if row] == [*filter(None, rows), "[45]"]


async def test_a_tall_prompt_that_changes_is_in_the_scrollback_once(tmux):
    body = """
        def prompt(number):
            return "".join(f"row {row} of version {number}\\n" for row in range(12)) + "> "
        def change(editor):
            editor.prompt = prompt(len(editor.text))
        await getstr(prompt=prompt(0), editor=Editor(on_change=change))
    """
    await tmux.start(program(body), rows=8, cols=40)
    for number in range(6):
        await tmux.mentions(f"row 11 of version {number}\n> {'x' * number}".rstrip())
        tmux.type("x")
    await tmux.shows(*(f"row {row} of version 6" for row in range(5, 12)), "> xxxxxx")
    assert [row.split()[1] for row in tmux.everything().split("\n")[:-1]] == [*map(str, range(12))]


@pytest.mark.parametrize(
    ("footer", "draft"), [("hint".ljust(39), "xx"), ("hint", "x" * 35)], ids=["padded", "erased"]
)
async def test_narrowing_near_the_top_pushes_out_no_row_if_the_text_fits(tmux, footer, draft):
    body = f"""
        editor = Editor(footer={footer!r})
        await getstr(prompt="> ", editor=editor, initial={draft!r})
        await getstr(prompt="resized", editor=editor)
    """
    await tmux.start(program(body), rows=14, cols=40)
    await tmux.shows(f"> {draft}", "hint")
    tmux.type("\x7f" * (len(draft) - 1))
    await tmux.shows("> x", "hint")
    tmux.resize(14, 20)
    await tmux.mentions("resized")
    assert tmux.everything() == tmux.text()


async def test_narrowing_leaves_only_the_rows_that_tmux_pushed_out_before_it_told_us(tmux):
    body = """
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGWINCH, signal.SIGUSR1])
        editor = Editor(footer="f" * 38)
        win.print("output")
        win.status = "s" * 38
        read = await started(getstr(prompt=f"{os.getpid()}> ", editor=editor))
        signal.sigwait([signal.SIGUSR1])
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGWINCH])
        await read
        await getstr(prompt="resized", editor=editor)
    """
    await tmux.start(program(body), rows=14, cols=40)
    await tmux.mentions("f" * 38)
    pid = int(tmux.text().split("\n")[2].removesuffix(">"))
    tmux.resize(14, 20)
    await eventually(lambda: tmux.pty_columns() == 20)
    pushed_out = ["output", "s" * 20]
    assert tmux.text("-S", "-", "-E", "-1").split("\n") == pushed_out
    os.kill(pid, signal.SIGUSR1)
    await tmux.shows("s" * 20, "s" * 18, "resized", "f" * 20, "f" * 18)
    assert tmux.text("-S", "-", "-E", "-1").split("\n") == pushed_out
