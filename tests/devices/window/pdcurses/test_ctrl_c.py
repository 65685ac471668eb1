"""Ctrl-C, and the console's modes on every way out of a read."""

import asyncio
import curses
import subprocess
import sys

import pytest

from aiogetstr import OK, Editor, dialects, wgetnstr
from tests.devices.win32.keyboard import ctrl
from tests.devices.window.pdcurses.console import started
from tests.support.harness import ROOT

PROCESSED_INPUT = 1


def ctrl_c_is_a_signal(keyboard):
    return bool(keyboard.modes()[0] & PROCESSED_INPUT)


def fail(editor):
    raise ZeroDivisionError


@pytest.mark.parametrize("way_out", ["Enter", "timeout", "cancel", "exception"])
async def test_the_modes_come_back(win, keyboard, way_out):
    before = keyboard.modes()
    editor = Editor(keys={"C-c": lambda editor: editor.insert("!"), "C-x": fail})
    timeout = 0.1 if way_out == "timeout" else None
    read = asyncio.create_task(wgetnstr(win, 9, editor=editor, timeout=timeout))
    await asyncio.sleep(0)
    assert not ctrl_c_is_a_signal(keyboard)
    if way_out == "cancel":
        read.cancel()
    elif way_out != "timeout":
        keyboard.send(ctrl("c"), "\r" if way_out == "Enter" else ctrl("x"))
    (outcome,) = await asyncio.gather(read, return_exceptions=True)
    assert keyboard.modes() == before
    assert way_out != "Enter" or outcome == (OK, "!")


@pytest.mark.parametrize("raw", [False, True])
async def test_the_dialect_and_raw_choose_what_ctrl_c_is(win, keyboard, raw):
    curses.raw(raw)
    signals = {dialects.NCURSES: not raw, dialects.NCURSES_6_2: True, dialects.NCURSES_6_3: False}
    for dialect, is_signal in signals.items():
        read = await started(wgetnstr(win, 9, dialect=dialect))
        assert ctrl_c_is_a_signal(keyboard) == is_signal
        keyboard.send(b"" if is_signal else ctrl("c"), "\r")
        assert await read == (OK, "" if is_signal else "\x03")
        assert ctrl_c_is_a_signal(keyboard) != raw


@pytest.mark.parametrize("change", [curses.endwin, lambda: curses.mousemask(2)])
async def test_modes_that_the_application_sets_during_a_read_stay(win, keyboard, change):
    read = await started(wgetnstr(win, 9, dialect=dialects.NCURSES_6_3))
    change()
    mode, _ = keyboard.modes()
    read.cancel()
    await asyncio.wait([read])
    assert keyboard.modes()[0] == mode | PROCESSED_INPUT


HAS_CLASSIC_WINDOW = "aiogetstr._devices.window.pdcurses.ctrl_c.has_classic_window"


@pytest.mark.parametrize("raw", [False, True])
async def test_the_classic_window_is_left_no_keys_to_keep(win, keyboard, monkeypatch, raw):
    monkeypatch.setattr(HAS_CLASSIC_WINDOW, lambda: True, raising=False)
    curses.raw(raw)
    before = keyboard.modes()
    read = await started(wgetnstr(win, 9))
    assert not keyboard.modes()[0] & PROCESSED_INPUT
    keyboard.send(ctrl("c") if raw else b"", "\r")
    assert await read == (OK, "\x03" if raw else "")
    assert keyboard.modes() == before


PROGRAM = f"""
import asyncio, curses, signal, sys
from unittest import mock
import aiogetstr
from tests.devices.win32.keyboard import Keyboard, call, ctrl
from tests.devices.window.pdcurses.console import shown, started

async def main(win):
    curses.echo()
    if sys.argv[2] == "classic":
        mock.patch({HAS_CLASSIC_WINDOW!r}, return_value=True, create=True).start()
    read = await started(aiogetstr.wgetnstr(win, 9, prompt=">"))
    if sys.argv[2] == "survives":
        signal.signal(signal.SIGINT, lambda *_: keyboard.send("a\\r"))
    if sys.argv[2] == "classic":
        keyboard.send(ctrl("c"))
    else:
        call("GenerateConsoleCtrlEvent", signal.CTRL_C_EVENT, 0)
    return (await read).text, shown()

def run(win):
    with asyncio.Runner(loop_factory=getattr(asyncio, sys.argv[1])) as runner:
        return runner.run(main(win))

keyboard = Keyboard()
call("SetConsoleCtrlHandler", None, False)
call("SetStdHandle", -10, keyboard.input)
call("SetStdHandle", -11, keyboard.output)
before = keyboard.modes()
try:
    outcome = curses.wrapper(run)
except KeyboardInterrupt:
    outcome = "interrupted"
print(outcome, keyboard.modes() == before)
"""


@pytest.mark.parametrize(
    ("loop", "handling", "outcome"),
    [
        ("SelectorEventLoop", "ends", "interrupted"),
        ("SelectorEventLoop", "classic", "interrupted"),
        ("ProactorEventLoop", "survives", ("a", [">a"])),
    ],
)
def test_the_signal_reaches_python_and_the_screen_stays(own_console, loop, handling, outcome):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, loop, handling],
        capture_output=True,
        text=True,
        cwd=ROOT,
        timeout=60,
        creationflags=subprocess.CREATE_NO_WINDOW,  # a console of its own, for the signal
    )
    assert done.stdout.strip() == f"{outcome} True", done.stderr
