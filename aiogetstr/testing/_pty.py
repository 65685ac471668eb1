"""A program on a real pty, for `program`."""

import asyncio
import contextlib
import fcntl
import os
import signal
import subprocess
import sys
import termios
import threading
from collections.abc import Mapping, Sequence
from typing import Any, Final

from .._core.keys.events import ESC, META, SHIFT, character_key
from .._core.keys.sequences import sequence_for
from .._devices.terminal.screens.traits import TERMINAL_VARIABLES
from ._emulator import GRACE, TERM, Display

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

_BRACKETED_PASTE: Final = 2004
_APPLICATION_KEYS: Final = 1
"""The mode that curses's `keypad` turns on, in which arrows, Home and End start with `ESC O`."""
# Curses knows only the sequences in terminfo, so these must be just what an xterm sends.
_XTERM_LETTERS: Final = {
    "Up": "A", "Down": "B", "Right": "C", "Left": "D", "Home": "H", "End": "F",
    "F1": "P", "F2": "Q", "F3": "R", "F4": "S",
}  # fmt: skip
_ABOUT_OUR_TERMINAL: Final = {"COLUMNS", "LINES", "KITTY_WINDOW_ID", "TMUX", *TERMINAL_VARIABLES}
"""The variables that describe the terminal in which the tests run, and not the emulated one."""


class OnPty:
    """A program that has a new pty as its controlling terminal."""

    def __init__(self, display: Display, argv: Sequence[Any], env: Mapping[str, str]) -> None:
        self.display = display
        self._loop = asyncio.get_running_loop()
        self._untyped = bytearray()
        self._status: int | None = None
        self._has_hung_up = False
        self._master, self._slave = os.openpty()
        try:
            termios.tcsetwinsize(self._slave, (display.emulator.lines, display.emulator.columns))
            self._process = self._spawn(argv, env)
        except BaseException:
            os.close(self._master)
            os.close(self._slave)
            raise
        os.set_blocking(self._master, False)
        self._loop.add_reader(self._master, self._read)
        display.emulator.reply = self.type
        # Asyncio's own child watchers differ by version, and some need the main thread.
        self._waiter = threading.Thread(target=self._wait_for_exit, daemon=True)
        self._waiter.start()

    def _spawn(self, argv: Sequence[Any], env: Mapping[str, str]) -> "subprocess.Popen[bytes]":
        def as_from_a_shell() -> None:
            os.login_tty(0)
            # Whatever started the tests may ignore these, and that would be inherited.
            for name in ("SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM", "SIGTSTP"):
                signal.signal(getattr(signal, name), signal.SIG_DFL)

        inherited = {name: os.environ[name] for name in os.environ.keys() - _ABOUT_OUR_TERMINAL}
        return subprocess.Popen(
            argv,
            stdin=self._slave,
            env={**inherited, "TERM": TERM, **env},
            preexec_fn=as_from_a_shell,
        )

    def _wait_for_exit(self) -> None:
        status = self._process.wait()
        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._note_exit, status)

    def _note_exit(self, status: int) -> None:
        self._catch_up()
        self._status = status
        self.display.changed.set()

    def _read(self) -> bool:
        """Show some output, and return whether there was any."""
        try:
            data = os.read(self._master, 4096)
        except OSError:
            return False
        self.display.show(data)
        return bool(data)

    def _catch_up(self) -> None:
        # A pty holds less than this. With no bound, a program that never stops would hold us.
        for _ in range(20):
            if self._has_hung_up or not self._read():
                return

    def type(self, data: bytes) -> None:
        if not self._has_hung_up:
            self._untyped += data
            self._type_more()

    def _type_more(self) -> None:
        with contextlib.suppress(BlockingIOError):
            del self._untyped[: os.write(self._master, self._untyped)]
        if self._untyped:
            self._loop.add_writer(self._master, self._type_more)
        else:
            self._loop.remove_writer(self._master)

    def _has_mode(self, number: int) -> bool:
        self._catch_up()
        return self.display.emulator.has_mode(number)

    def sequence_for(self, base: str, modifiers: int) -> str | None:
        """Return what an xterm sends for a key. One that it cannot tell apart is spelled out."""
        if letter := _XTERM_LETTERS.get(base):
            if modifiers:
                return f"\x1b[1;{modifiers + 1}{letter}"
            is_application_key = base.startswith("F") or self._has_mode(_APPLICATION_KEYS)
            return ("\x1bO" if is_application_key else "\x1b[") + letter
        if (base, modifiers) == ("\t", SHIFT):
            return "\x1b[Z"
        if len(base) == 1:
            key = character_key(base, modifiers & ~META)
            if key.char and not key.full_name:
                return ESC + key.char if modifiers & META else key.char
        return sequence_for(base, modifiers)

    def marks_pastes(self) -> bool:
        return self._has_mode(_BRACKETED_PASTE)

    def has_taken_keys(self) -> bool:
        if self._has_hung_up or self.has_ended():
            return True
        unread = fcntl.ioctl(self._slave, termios.FIONREAD, bytes(4))
        return not self._untyped and not any(unread)

    def resize(self, rows: int, cols: int) -> None:
        self._catch_up()
        self.display.resize(rows, cols)
        if not self._has_hung_up:
            termios.tcsetwinsize(self._master, (rows, cols))

    def hang_up(self) -> None:
        if not self._has_hung_up:
            self._catch_up()
            self._has_hung_up = True
            self._loop.remove_reader(self._master)
            self._loop.remove_writer(self._master)
            os.close(self._master)
            os.close(self._slave)

    def ending(self) -> str:
        """Return a sentence on how the program has ended, or "" if it still runs."""
        if self._status is None:
            return ""
        cause = f" ({signal.strsignal(-self._status)})" if self._status < 0 else ""
        return f"The program has ended with status {self._status}{cause}."

    def has_ended(self) -> bool:
        return self._status is not None

    async def wait(self) -> int:
        await self.display.wait_until(self.has_ended, timeout=None)
        assert self._status is not None
        return self._status

    async def close(self, is_patient: bool) -> None:
        """Hang up, and kill what is left. With `is_patient`, the program may first clean up."""
        try:
            self.hang_up()
            await self.display.wait_until(self.has_ended, GRACE if is_patient else 0)
        finally:
            _kill_session(self._process.pid)
            self._waiter.join()
            self._status = self._process.returncode


def _kill_session(leader: int) -> None:
    """Kill a session's first process group and, where /proc lists them, its other processes."""
    with contextlib.suppress(OSError):
        os.killpg(leader, signal.SIGKILL)
    listed = os.listdir("/proc") if os.path.isdir("/proc") else []
    for pid in map(int, filter(str.isdecimal, listed)):
        with contextlib.suppress(OSError):
            if os.getsid(pid) == leader:
                os.kill(pid, signal.SIGKILL)
