"""The classic console's window, which Wine lacks, as a model of conhost's source.

Its windowio.cpp and Clipboard.cpp decide by the input mode which keys become records.
"""

import asyncio
import re
import subprocess
import sys

import pytest

from aiogetstr import Editor, ainput, open_terminal, read_key
from tests.devices.win32.keyboard import ALT, SHIFT, ctrl, press
from tests.support.harness import PATIENCE, ROOT, turns

PROCESSED_INPUT = 1
HAS_CLASSIC_WINDOW = "aiogetstr._devices.win32.win32_port.has_classic_window"


class Window:
    def __init__(self, console):
        self._console = console

    def _is_processed(self):
        return self._console.modes()[0] & PROCESSED_INPUT

    def press_ctrl(self, letter):
        if not (self._is_processed() and letter in "afmv"):
            self._console.send(ctrl(letter))

    def press_enter(self, state):
        if state != ALT:  # in any mode, that toggles full screen
            self._console.send(press("Enter", "\r", state))

    def paste(self, text):
        filtered = text.translate(str.maketrans("“”—", '""-', "\t"))
        self._console.send(filtered if self._is_processed() else text)


@pytest.fixture
def window(console, monkeypatch):
    monkeypatch.setattr(HAS_CLASSIC_WINDOW, lambda: True, raising=False)
    return Window(console)


async def started(read):
    task = asyncio.ensure_future(read)
    await turns()
    return task


@pytest.mark.parametrize(
    ("letter", "name"), [("a", "C-a"), ("f", "C-f"), ("m", "Enter"), ("v", "C-v")]
)
async def test_a_read_gets_the_keys_that_the_window_would_keep(console, window, letter, name):
    async with open_terminal() as term:
        read = await started(read_key(term))
        window.press_ctrl(letter)
        console.send("x")
        assert (await read).name == name
        assert console.modes()[0] & PROCESSED_INPUT  # between reads, for `input` and children
    assert console.modes() == console.first_modes


async def test_a_paste_arrives_as_it_was_copied(console, window):
    read = await started(ainput(editor=Editor(multiline=True)))
    window.paste("if a:\r\t“b”—c")
    console.send(press("End"), "\r")
    assert await read == "if a:\n\t“b”—c"


async def test_a_bound_ctrl_c_is_still_a_key(console, window):
    read = await started(ainput(editor=Editor(keys={"C-c": lambda editor: editor.insert("!")})))
    console.send("a", ctrl("c"), "\r")
    assert await read == "a!"


async def test_the_manual_names_a_key_for_a_new_line_that_arrives(console, window):
    manual = (ROOT / "docs/windows.md").read_text(encoding="utf-8")
    keys = re.search(r"^\| (.*?) \| \w+ starts a new line", manual, re.MULTILINE)[1].split(", ")
    read = await started(ainput(editor=Editor(multiline=True)))
    for key in keys:
        window.press_enter({"Shift-Enter": SHIFT, "Alt-Enter": ALT}[key])
    console.send(press("End"), "\r")
    assert await read == "\n" * len(keys)


PROGRAM = """
import asyncio, sys, time
from unittest import mock
import aiogetstr
from tests.devices.win32.keyboard import Keyboard, call, ctrl
from tests.support.harness import PATIENCE, turns

async def read(case):
    async with aiogetstr.open_terminal() as term:
        line = asyncio.ensure_future(aiogetstr.ainput())
        await turns()
        print("processed" if keyboard.modes()[0] & 1 else "raw")
        if case == "interruptible":
            async with term.interruptible():
                keyboard.send(ctrl("c"))
                await asyncio.Event().wait()
        keyboard.send("a\\r" if case == "after Enter" else "a", ctrl("c"))
        if case == "blocked loop":
            time.sleep(PATIENCE)
        await line
        await asyncio.Event().wait()

call("SetConsoleCtrlHandler", None, False)
keyboard = Keyboard()
sys.stdin = open("CONIN$")
mock.patch(sys.argv[1], return_value=True, create=True).start()
loop = getattr(asyncio, sys.argv[2])()
try:
    loop.run_until_complete(task := loop.create_task(read(sys.argv[3])))
except BaseException as error:
    print(type(error).__name__)
"""


@pytest.mark.parametrize(
    ("loop", "case", "raised"),
    [
        ("ProactorEventLoop", "waiting", "KeyboardInterrupt"),
        ("SelectorEventLoop", "after Enter", "KeyboardInterrupt"),
        ("ProactorEventLoop", "blocked loop", "KeyboardInterrupt"),
        ("SelectorEventLoop", "interruptible", "Interrupted"),
    ],
)
def test_ctrl_c_is_still_a_signal(loop, case, raised):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, HAS_CLASSIC_WINDOW, loop, case],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        cwd=ROOT,
        timeout=PATIENCE,
        creationflags=subprocess.CREATE_NO_WINDOW,  # a console of its own, for the signal
    )
    assert done.stdout.split() == ["raw", raised], done.stderr
