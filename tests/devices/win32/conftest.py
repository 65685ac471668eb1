"""A real console for the tests, which put input records into it."""

import contextlib
import os
import subprocess
import sys

import pytest

from aiogetstr._devices.win32.console_input import console_input
from tests.devices.win32.console import Console
from tests.devices.win32.keyboard import Keyboard, call, kernel32


@pytest.fixture(scope="session")
def own_console():
    """Make sure that this process has a console, and shares it with no other worker.

    `AllocConsole` would need a display. A child can be given a console with no window, and that
    console lasts for as long as any process is attached to it.
    """
    if "PYTEST_XDIST_WORKER" not in os.environ and kernel32.GetConsoleCP():
        return
    with subprocess.Popen(
        [sys.executable, "-S", "-c", "print(flush=True); input()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        creationflags=subprocess.CREATE_NO_WINDOW,
    ) as child:
        child.stdout.readline()
        kernel32.FreeConsole()
        call("AttachConsole", child.pid)
        child.stdin.write(b"\n")


@pytest.fixture
def keyboard(own_console):
    """The console, with no input in it and none left over from an earlier test."""
    keyboard = Keyboard()
    modes = keyboard.modes()
    keyboard.flush()
    console_input.cache_clear()
    yield keyboard
    keyboard.flush()
    keyboard.set_modes(*modes)
    keyboard.close()


@pytest.fixture
async def console(keyboard, monkeypatch):
    """A small, empty screen on the console, which is standard input."""
    with contextlib.closing(Console(keyboard, monkeypatch)) as console:
        yield console
