"""The keys of a draft of several lines, and prompt_toolkit as their judge."""

import asyncio
import random
import re

import pytest
from prompt_toolkit import PromptSession
from prompt_toolkit.history import InMemoryHistory
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput

from aiogetstr import OK, Editor, History
from tests.support.harness import (
    DELETE,
    DOWN,
    END,
    HOME,
    LEFT,
    RIGHT,
    UP,
    eventually,
    ok,
    paste,
    turns,
)

NEWLINE = "\x1b\r"


def remembering(*entries, **options):
    editor = Editor(**options)
    for entry in entries:
        editor.history.append(entry)
    return editor


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        (f"a{NEWLINE}b\x1b[13;2uc\x1b[27;2;13~d", "a\nb\nc\nd"),
        (f"abcd{NEWLINE}x{NEWLINE}abc{UP}{UP}!", "abc!d\nx\nabc"),
        (f"日本語{NEWLINE}abcd{UP}!", "日本!語\nabcd"),
        (f"a{NEWLINE}bc{NEWLINE}d{UP}{HOME}<{END}>", "a\n<bc>\nd"),
        (f"ab{NEWLINE}cd{NEWLINE}ef{UP}{LEFT}\x0b\x15", "ab\n\nef"),
        (f"ab{NEWLINE}cd{UP}\x0b", "abcd"),
        (f"ab{NEWLINE}cd{HOME}\x15", "abcd"),
        (f"ab{NEWLINE}cd\x17", "ab\n"),
        (f"ab{NEWLINE}cd{HOME}{LEFT}!", "ab!\ncd"),
        (f"a{NEWLINE}b{UP}{UP}!", "old\nentry!"),
        (f"a{NEWLINE}b{UP}{UP}{DOWN}!", "a!\nb"),
        ("x" * 100 + f"{UP}!", "x" * 20 + "!" + "x" * 80),
    ],
)
async def test_keys(remote, keys, text):
    editor = remembering("old\nentry", multiline=True)
    assert await remote.read(keys + "\r", prompt="> ", editor=editor) == (OK, text)


async def test_without_multiline_the_keys_take_the_draft_as_one_line(remote):
    keys = paste("a\rb") + f"{HOME}<{END}>{UP}{DOWN}{NEWLINE}"
    assert await remote.read(keys, editor=remembering("old")) == (OK, "<a\nb>")


async def test_enter_asks_whether_the_text_is_complete(remote):
    editor = Editor(is_complete=lambda text: text.endswith(";"), continuation=". ")
    read = await remote.start(prompt="> ", editor=editor)
    remote.type("a\r  b\r")
    await eventually(lambda: editor.text == "a\n  b\n  ")
    remote.type("c;\r")
    assert ((await read).text, remote.rows) == ("a\n  b\n  c;", ["> a", ".   b", ".   c;"])


async def test_a_paste_between_reads_keeps_its_own_indentation(run, device):
    child = await run(
        "read_order(); report(await wgetstr(win, editor=Editor(is_complete=lambda t: ';' in t)))",
        device,
    )
    child.type("a\r  b\r  c\rd;\r")
    child.proceed()
    assert await child.report() == ok("a\n  b\n  c\nd;")


async def test_a_binding_comes_before_the_keys_for_lines(remote):
    keys = {"Enter": "insert-newline", "M-Enter": "accept-line", "Up": "beginning-of-line"}
    editor = Editor(multiline=True, keys=keys)
    assert await remote.read(f"a\rb{UP}!{NEWLINE}", editor=editor) == (OK, "a\n!b")


async def test_an_entry_comes_back_whole_from_the_file(remote, tmp_path):
    text = "def f():\n\n\treturn '\\n'\n"
    await remote.read(paste(text) + "\r", editor=Editor(history=History(tmp_path / "h")))
    editor = Editor(history=History(tmp_path / "h"), multiline=True)
    assert await remote.read(UP + "\r", editor=editor) == (OK, text)


ENTRIES = ["one line", "first\n  second\nthird"]
# A step aside stays in its line, and Enter comes after the indentation: see docs/drafts.md.
KEYS = [
    *("a", "bc ", "word", "x\r", "\r".join(["y", "  z", "w"]), f"p{LEFT}", f"q{LEFT}{RIGHT}"),
    *(
        UP,
        UP,
        DOWN,
        DOWN,
        "\x10",
        "\x0e",
        HOME,
        END,
        "\x01",
        "\x05",
        "\x7f",
        DELETE,
        "\x0b",
        "\x15",
    ),
    paste("pasted\n  lines"),
]


async def theirs(keys):
    with create_pipe_input() as pipe:
        history = InMemoryHistory(ENTRIES)
        session = PromptSession(input=pipe, output=DummyOutput(), history=history, multiline=True)
        prompting = asyncio.create_task(session.prompt_async("> "))
        await turns(30)  # it loads history in a task, and would take typed-ahead keys first
        pipe.send_text(keys)
        return await prompting


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
async def test_the_same_text_as_prompt_toolkit(remote, seed):
    rng = random.Random(seed)
    remote.resize(24, 400)
    for _ in range(60):
        keys = "".join(rng.choices(KEYS, k=rng.randint(1, 25)))
        editor = remembering(*ENTRIES, is_complete=lambda _: False, keys={"F1": Editor.accept})
        ours = await remote.start(prompt="> ", editor=editor)
        for piece in re.split(r"(?<=\r)", keys + "\x1bOP"):  # what follows Enter at once is a paste
            remote.type(piece)
            await turns()
        assert (await ours).text == await theirs(keys + "\x1b\r"), keys
