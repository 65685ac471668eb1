"""A real console, with an emulator that is shown what a Terminal writes to it.

Wine's console takes escape codes for text, so the tests look at the emulator's screen.
"""

import asyncio
import contextlib
import ctypes
import os
import subprocess
import sys
import threading
from ctypes import wintypes

from aiogetstr._devices.win32.api import ScreenBuffer
from tests.devices.win32.keyboard import Keyboard, call, kernel32, resized
from tests.support.harness import PATIENCE, ROOT, Watched, environment

ROWS, COLS = 12, 40
READ_AND_WRITE, SHARED, TEXT_MODE = 0xC0000000, 3, 1

# Runs Python's command line, with a copy in a pipe of all that a Terminal writes.
WITH_A_COPY = """
import runpy, sys, traceback
from aiogetstr._devices.win32.api import ScreenBuffer
write, copy = ScreenBuffer.write, sys.stderr
sys.stderr = open("CONOUT$", "w", encoding="utf-8")
sys.excepthook = lambda kind, error, _: traceback.print_exception(error, file=copy)
def write_twice(buffer, text):
    write(buffer, text)
    copy.buffer.write(text.encode())
    copy.buffer.flush()
ScreenBuffer.write = write_twice
del sys.argv[0]
if sys.argv[0] == "-m":
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__")
else:
    runpy.run_path(sys.argv[0], run_name="__main__")
"""


class Console(Watched):
    """A new screen buffer on the process's console, until `close`."""

    def __init__(self, keyboard, monkeypatch):
        super().__init__(ROWS, COLS)
        self._earlier = keyboard
        self._monkeypatch = monkeypatch
        self._stack = contextlib.ExitStack()
        kernel32.CreateConsoleScreenBuffer.restype = wintypes.HANDLE
        access = wintypes.DWORD(READ_AND_WRITE)
        buffer = kernel32.CreateConsoleScreenBuffer(access, SHARED, None, TEXT_MODE, None)
        self._buffer = wintypes.HANDLE(buffer)
        call("SetConsoleActiveScreenBuffer", self._buffer)
        self.keyboard = self._stack.enter_context(contextlib.closing(Keyboard()))
        self.send = self.keyboard.send
        self.modes = self.keyboard.modes
        self.set_size(ROWS, COLS)
        self.keyboard.set_modes(0x1F7, 3)  # as a new console has them
        self.keyboard.flush()
        self.first_modes = self.modes()
        self.stdin = self._stack.enter_context(open("CONIN$", encoding="utf-8"))  # noqa: SIM115
        self.stdout = self._stack.enter_context(open("CONOUT$", "w", encoding="utf-8"))  # noqa: SIM115
        monkeypatch.setattr(sys, "stdin", self.stdin)
        for name in ("TERM", "WT_SESSION"):  # the emulator is no other terminal
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("INPUTRC", os.devnull)
        self._copy_writes()

    def _copy_writes(self):
        write = ScreenBuffer.write

        def write_twice(buffer, text):
            assert buffer.get_mode() & 4, "escape codes would show as text"
            write(buffer, text)
            self.show(text.encode())

        self._monkeypatch.setattr(ScreenBuffer, "write", write_twice)

    def take_stdout(self):
        """Make the console standard output too. Pytest would undo that after a fixture."""
        self._monkeypatch.setattr(sys, "stdout", self.stdout)

    def set_size(self, rows, cols):
        def set_window(rows, cols):
            window = wintypes.SMALL_RECT(0, 0, cols - 1, rows - 1)
            call("SetConsoleWindowInfo", self._buffer, True, ctypes.byref(window))

        set_window(1, 1)  # it must always fit in the buffer
        call("SetConsoleScreenBufferSize", self._buffer, wintypes.DWORD(rows << 16 | cols))
        set_window(rows, cols)
        super().resize(rows, cols)

    def resize(self, rows, cols):
        """Resize the console, as its user does by dragging."""
        self.set_size(rows, cols)
        self.send(resized(rows, cols))  # Wine sends none

    def cells(self):
        """The text in the real buffer that is showing, with one blank for each run of them."""
        rows, cols = self.screen.lines, self.screen.columns
        text = ctypes.create_unicode_buffer(rows * cols + 1)
        count = ctypes.byref(wintypes.DWORD())
        with contextlib.closing(Keyboard()) as showing:
            call("ReadConsoleOutputCharacterW", showing.output, text, rows * cols, 0, count)
        return " ".join(text.value.split())

    def start(self, *arguments):
        """Start Python in this console. The emulator shows its Terminal and its errors."""
        env = environment()
        del env["TERM"]
        stdin, stdout = self.keyboard.descriptors
        self.child = subprocess.Popen(
            [sys.executable, "-c", WITH_A_COPY, *arguments],
            stdin=stdin,
            stdout=stdout,
            stderr=subprocess.PIPE,
            cwd=ROOT,
            env=env,
        )
        loop = asyncio.get_running_loop()

        def relay():
            with self.child.stderr as copy, contextlib.suppress(RuntimeError):  # a closed loop
                while data := copy.read1():
                    loop.call_soon_threadsafe(self.show, data)

        # It is not joined: a service that Wine starts for the child may keep the pipe open.
        threading.Thread(target=relay, daemon=True).start()
        self._stack.callback(self.child.wait)
        self._stack.callback(self.child.kill)

    async def exit_status(self):
        return await asyncio.to_thread(self.child.wait, PATIENCE)

    def close(self):
        self._monkeypatch.undo()
        self._stack.close()
        call("SetConsoleActiveScreenBuffer", self._earlier.output)
        call("CloseHandle", self._buffer)
