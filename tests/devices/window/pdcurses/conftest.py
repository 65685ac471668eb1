import contextlib
import curses
import os
from ctypes import wintypes

import pytest

from tests.devices.win32.conftest import keyboard, own_console  # noqa: F401 (fixtures)
from tests.devices.win32.keyboard import Keyboard, call, kernel32
from tests.devices.window.pdcurses.console import reset_size

STANDARD_INPUT, STANDARD_OUTPUT = -10, -11


@pytest.fixture(scope="session")
def stdscr(own_console):  # noqa: F811
    """Start PDCurses on the console. It takes the standard handles, which pytest has redirected."""
    console = Keyboard()
    modes = console.modes()
    kernel32.GetStdHandle.restype = wintypes.HANDLE
    handles = {STANDARD_INPUT: console.input, STANDARD_OUTPUT: console.output}
    before = {number: wintypes.HANDLE(kernel32.GetStdHandle(number)) for number in handles}
    for number, handle in handles.items():
        call("SetStdHandle", number, handle)
    with pytest.MonkeyPatch.context() as patch:
        # In these terminals PDCurses draws with escape codes, which are not what the tests read.
        for name in {"WT_SESSION", "CONEMUANSI"} & set(os.environ):
            patch.delenv(name)
        screen = curses.initscr()
    for number, handle in before.items():
        call("SetStdHandle", number, handle)
    curses.start_color()
    curses.endwin()
    console.set_modes(*modes)
    with contextlib.closing(console):
        yield screen


@pytest.fixture
def win(stdscr, keyboard):  # noqa: F811
    """An empty `stdscr` with echo and keypad on, which has the console for one test."""
    curses.doupdate()
    reset_size(keyboard)
    curses.echo()
    curses.noraw()
    curses.nocbreak()  # which ends halfdelay
    curses.cbreak()
    curses.mousemask(0)
    curses.flushinp()
    stdscr.keypad(True)
    stdscr.timeout(-1)
    stdscr.erase()
    stdscr.refresh()
    yield stdscr
    if not curses.isendwin():
        curses.endwin()
