"""Counts and macros keep to the limits, and hold neither the loop nor memory."""

import asyncio
import os
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr import OK, Editor, History
from aiogetstr._core.editing.commands.table import COMMANDS
from aiogetstr._core.editing.draft.buffer import Limits
from aiogetstr._core.editing.vi.table import VI_COMMANDS
from tests.support import readline_keys
from tests.support.editing import EDITS, Session
from tests.support.harness import paste

NAMES = sorted({*COMMANDS, *VI_COMMANDS} - {"re-read-init-file"})
ITEMS = [
    *readline_keys.COUNTS, *readline_keys.COUNTED, *readline_keys.UNCOUNTED,
    *readline_keys.VI_COMMANDS, *readline_keys.VI_INSERTIONS, *readline_keys.LINE_SEARCHES,
    *(item for theme in readline_keys.VI_THEMES.values() for item in theme),
    "\x1b[27u", "\x1b[27u", "\x1b999", "99", "👍🏽", paste("a\rb"), "\r",
]  # fmt: skip


@given(
    st.lists(
        EDITS | st.sampled_from(ITEMS).map("".join) | st.sampled_from(NAMES).map(lambda n: [n])
    ),
    st.integers(0, 30),
    st.none() | st.integers(0, 30),
    st.sampled_from(["emacs", "vi"]),
    st.booleans(),
)
def test_any_command_keeps_to_the_limits(steps, n, max_bytes, mode, multiline):
    session = Session(Limits(n, max_bytes))
    editor = session.editor
    editor.use_mode(mode)
    editor.session.settings.change("multiline", multiline)
    editor.session.settings.change("completer", lambda word: [word + "日本語", word + "日" * 20])
    for step in steps:
        if isinstance(step, list):
            editor.bindings.set_own({"F1": step[0]})
        session.type(b"\x1bOP" if isinstance(step, list) else step.encode())
        text = session.buffer.text
        assert 0 <= session.buffer.cursor <= len(text) <= n
        assert max_bytes is None or len(text.encode()) <= max_bytes
        assert session.buffer.newlines == text.count("\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mode", "keys", "length"),
    [
        ("emacs", "\x1b9999999x", 1),
        ("emacs", "\x1b999999x", 999_999),
        ("vi", "x" * 1000 + "\x1b0y$999999p999999.", 1 << 20),
        ("emacs", "\x18(x\x18)\x1b999999\x18e", 10_001),
        ("emacs", "\x18(" + "x" * 5000 + "\x18)\x18e", 5000),
    ],
    ids=lambda value: ascii(value)[:20],
)
async def test_a_huge_count(connect, mode, keys, length):
    remote = await connect(local_echo=True)
    tracemalloc.start()
    try:
        result = await remote.read(keys + "\r", 1 << 20, editor=Editor(mode=mode))
        assert (len(result.text), tracemalloc.get_traced_memory()[1] < 20e6) == (length, True)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("macro", ["ax", "xxxx", "a" * 5000 + "x"], ids=len)
async def test_a_macro_that_calls_itself_ends_and_lets_other_tasks_run(remote, tmp_path, macro):
    (tmp_path / "rc").write_text(f'x: "{macro}"')
    read, turns = await remote.start(1 << 20, editor=Editor(inputrc=tmp_path / "rc")), 0
    remote.type("x!\r")
    while not read.done():
        turns += 1
        await asyncio.sleep(0)
    assert read.result().text == "a" * min(macro.count("a") * 16, 9999) + "!"
    assert turns > 5 or len(macro) < 10


async def test_a_recording_ends_at_hidden_text(remote):
    editor = Editor()
    await remote.read("\x18(ok\x18)\x18(user\r", editor=editor)
    assert await remote.read("QZ\x18)\x18(Q\x18)\r", editor=editor, echo=False) == (OK, "QZQ")
    assert await remote.read("\x18)\x18e\r", editor=editor) == (OK, "ok")


async def test_a_tilde_is_expanded_only_on_this_machines_terminal(run, remote):
    assert await remote.read("~root\x1b&\r", editor=Editor()) == (OK, "~root")
    child = await run("report((await getstr(editor=Editor())).text)")
    child.type("ls ~/x\x1b~\r")
    assert await child.report() == "ls " + os.path.expanduser("~/x")


async def test_operate_and_get_next_follows_a_history_that_drops_entries(remote):
    editor = Editor(history=History(max_entries=3))
    for entry in "abc":
        editor.history.append(entry)
    found = [(await remote.read(keys, editor=editor)).text for keys in ("\x1b<\x0f", "\x0f", "\r")]
    assert found == ["a", "b", "c"]


async def test_commands_that_show_something(remote):
    keys = {"F1": "print-last-kbd-macro", "F2": "dump-variables"}
    await remote.start(editor=Editor(keys=keys, completer=lambda word: ["one", "other"]))
    remote.type("\x18(o\x1bb\x18)\x1bOP\x05\x1b?\x1bOQ")
    await remote.mentions("set bell-style audible")
    assert remote.rows[:2] + remote.rows[-1:] == ["o M-b", "one    other", "o"]
    remote.type("\x1b\x0c\x1b\x1b")
    await remote.shows("one    other", "o")
    assert b"\x1b[3J" in remote.output
