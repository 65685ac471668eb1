"""Output that comes in pieces, as a child's does, looks as it would in one piece."""

import asyncio
import os
import random
import subprocess
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aiogetstr import Editor
from tests.devices.terminal.screens.test_in_tmux import compare
from tests.support.harness import Remote, Watched, environment, turns

COMMANDS = {
    "grep": "grep --color=always -Hn 'ret.*\\|日本' new.c old.c",
    "gcc": "gcc -fdiagnostics-color=always -fdiagnostics-urls=always -Wall -fsyntax-only new.c",
    "git": "git diff --color=always --no-index old.c new.c",
    "ls": "ls --color=always --hyperlink=always -Cp",
}
ROWS = 60


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    """What each command prints about two files, one of which has CR LF line ends."""
    folder = tmp_path_factory.mktemp("sources")
    (folder / "old.c").write_text("int f(void) {\n\treturn 0; /* 日本 */\n}\n")
    (folder / "new.c").write_bytes(
        "int f(void) {\r\n\tint a; /* 日本 */\r\n\treturn b;\r\n}\r\n".encode()
    )
    (folder / "folder").mkdir()
    (folder / "link").symlink_to("nowhere")
    env = environment(GIT_CONFIG_GLOBAL=os.devnull, TERM="xterm", LS_COLORS="di=34;42:or=7")
    found = {}
    for name, command in COMMANDS.items():
        done = subprocess.run(command, shell=True, cwd=folder, env=env, capture_output=True)
        found[name] = (done.stdout + done.stderr).decode()
        assert "\x1b[" in found[name], found[name]
    return found


def cells(watched):
    """The cells of each row that can be seen, by their columns."""
    rows = [watched.screen.buffer[y] for y in range(ROWS)]
    return [
        {x: cell for x, cell in row.items() if (cell.data, cell.bg) != (" ", "default")}
        for row in rows
    ]


def write(term, way, text):
    if way == "write":
        term.write(text)
    elif way == "print":
        term.print(text, end="", styled=True)
    else:
        print(text, end="", file=term.file, flush=True)


def cut(text, rng):
    cuts = sorted(rng.sample(range(len(text)), min(len(text), rng.choice([2, 20, 200]))))
    return [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]


async def screen_after(pieces, way, prompt, cols):
    remote = await Remote(ROWS, cols).open()
    if prompt is not None:
        await remote.start(prompt=prompt, initial="draft", editor=Editor(footer="foot"))
    for piece in pieces:
        write(remote.term, way, piece)
    await turns()
    seen = remote.rows, remote.cursor, cells(remote)
    await remote.close()
    return seen


@pytest.mark.outside
@pytest.mark.parametrize("prompt", [None, "> ", ""], ids=["no read", "prompt", "no prompt"])
@pytest.mark.parametrize("way", ["write", "print", "file"])
@settings(max_examples=settings().max_examples // 10)
@given(st.sampled_from(list(COMMANDS)), st.integers(30, 80), st.randoms(use_true_random=True))
def test_any_cuts_give_the_screen_of_one_write(outputs, way, prompt, command, cols, rng):
    """The emulator lets a wide character start in the last column, so tmux tests those."""
    text = outputs[command].replace("日本", "été")
    text = text[: rng.choice([len(text), rng.randint(1, len(text))])]
    pieces = cut(text, rng)
    whole = asyncio.run(screen_after([text], way, prompt, cols))
    assert asyncio.run(screen_after(pieces, way, prompt, cols)) == whole


@pytest.mark.parametrize("cols", [30, 47])
async def test_any_cuts_in_tmux(outputs, tmux, tmp_path, cols):
    rng = random.Random(cols)
    cases = [[text, cut(text, rng), way] for text in outputs.values() for way in ("write", "print")]
    await compare(tmux, cols, cases, tmp_path)


@pytest.mark.outside
@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("way", ["print", "file", "status", "footer", "prompt"])
async def test_a_programs_colours_show_as_on_a_bare_terminal(outputs, command, way):
    text = outputs[command]
    bare = Watched(ROWS, 200)
    # With its CR, the code that grep sends next would erase the line.
    bare.show(text.replace("\r", "").replace("\n", "\r\n").encode())
    remote = await Remote(ROWS, 200).open()
    if way == "status":
        remote.term.status = text
    elif way == "footer":
        await remote.start(editor=Editor(footer=text))
    elif way == "prompt":
        await remote.start(prompt=text)
    else:
        write(remote.term, way, text)
    await turns()
    top = 1 if way == "footer" else 0
    assert remote.rows[top:] == bare.rows
    assert cells(remote)[top:] == cells(bare)[: ROWS - top]
    await remote.close()


@pytest.mark.parametrize("code", ["\x1b[31m", "\x1b[?25h", "\x1b]0;title\x1b\\", "\x1b(B"])
async def test_a_code_waits_for_its_end_even_if_a_read_begins_meanwhile(remote, code):
    remote.term.write("x" + code[0])
    await remote.start(prompt="> ")
    for char in code[1:] + "red":
        remote.term.write(char)
    assert remote.rows == ["xred", ">"]
    assert code.encode() in remote.output


@pytest.mark.parametrize("rest", ["x" * 4096, "\n"], ids=["too long", "newline"])
async def test_a_code_that_never_ends_is_not_held_for_ever(remote, rest):
    remote.term.write("\x1b]0;")
    assert remote.output == b""
    remote.term.write(rest)
    assert remote.output.startswith(b"\x1b]0;")


async def test_closing_sends_an_unfinished_code(stream):
    stream.term.write("x\x1b[3")
    stream.term.close()
    await stream.sent(b"x\x1b[3")


async def test_a_background_that_is_left_on_fills_no_other_cell():
    pieces = ["\x1b[44ma", "b\x1b[0m\nc"]
    whole = await screen_after(["".join(pieces)], "write", "> ", 20)
    assert await screen_after(pieces, "write", "> ", 20) == whole


LINE_ENDS = ["\r\n", "\n\r", "\r\r\n", "\r\x1b[m\x1b[K\n", "\n\x1b[0m\r"]


@pytest.mark.parametrize("end", LINE_ENDS)
@pytest.mark.parametrize("way", ["print", "file"])
async def test_a_cr_shows_only_if_it_is_no_part_of_a_line_end(remote, way, end):
    for char in f"a\rb{end}c\n":
        write(remote.term, way, char)
    assert remote.rows == ["a^Mb", "c"]


@pytest.mark.parametrize("end", LINE_ENDS)
async def test_line_ends_in_a_prompt_a_footer_and_a_status(remote, end):
    remote.term.status = f"a{end}b"
    await remote.start(prompt=f"hp 10{end}> ", editor=Editor(footer=f"c{end}d\re"))
    assert remote.rows == ["a", "b", "hp 10", ">", "c", "d^Me"]


async def test_a_label_that_comes_during_a_read_has_the_draft_beside_it(remote):
    read = await remote.start(initial="1+")
    for piece in "hello\n>", ">> ":
        remote.term.write(piece)
    await remote.shows("hello", ">>> 1+", cursor=(1, 6))
    remote.type("1\r")
    await read
    await remote.shows("hello", ">>> 1+1", cursor=(2, 0))


async def test_output_goes_under_a_label_that_came_before_the_read(remote):
    remote.term.write("Name: ")
    await remote.start(initial="al")
    remote.term.write("ne")
    remote.term.write("ws\n")
    await remote.shows("Name:", "news", "al")
