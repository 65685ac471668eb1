"""What Ctrl-C is while a read in a window holds the console.

PDCurses has already put the console in the modes for reading records, and changes them again at
`raw`, `mousemask` and `endwin`, perhaps during a read. So we never write back a whole mode that we
saved. We change the one flag that makes Ctrl-C a signal, and later change it back. In the
classic console's window that flag is off for every read: `win32/sigint.py` says why.

PDCurses also has a handler for that signal, which shows the shell's screen and tells nobody. A
program that survives the signal would go on drawing out of sight. So during a read, a handler of
ours comes first, and passes the signal straight to Python.
"""

import atexit
import contextlib
import curses
import signal
import sys
from typing import Final

from ...._core.rules import CtrlC
from ...win32.api import CtrlHandler, has_classic_window
from ...win32.console_input import ConsoleInput
from ...win32.console_modes import PROCESSED_INPUT
from ...win32.sigint import SignalWakeup

if sys.platform != "win32":
    raise ImportError("this module needs Windows")


def _pass_to_python(event: int) -> bool:
    """Handle a console's event, on a thread that Windows starts. Return False to pass it on."""
    if event != signal.CTRL_C_EVENT or not callable(signal.getsignal(signal.SIGINT)):
        return False
    signal.raise_signal(signal.SIGINT)
    return True


_HANDLER: Final = CtrlHandler(_pass_to_python)
atexit.register(_HANDLER.remove)  # a stopped loop may have left its read pending


class CtrlCMode:
    """One console's Ctrl-C, from `hold` to `release`. If the console is gone, it does nothing."""

    def __init__(self, console: ConsoleInput) -> None:
        self._buffer = console.buffer
        self._key = console.ctrl_c_key
        self._wakeup = SignalWakeup()
        self._was_signal: bool | None = None  # None unless we have changed the flag

    def hold(self, ctrl_c: CtrlC) -> None:
        """Start handling the signal, and make Ctrl-C what the read wants."""
        _HANDLER.add()
        self._wakeup.start()
        self.choose(ctrl_c)

    def release(self) -> None:
        if self._was_signal is not None and not curses.isendwin():
            self._set_flag(self._was_signal)
        self._was_signal = None
        self._key.make_signal(False)
        self._wakeup.stop()
        _HANDLER.remove()

    def choose(self, ctrl_c: CtrlC) -> None:
        """Make Ctrl-C a signal or a key, or else what the application had made it."""
        if curses.isendwin():  # the console has the shell's modes again
            self._was_signal = None
            return
        callers_choice = self._has_flag() if self._was_signal is None else self._was_signal
        is_signal = callers_choice if ctrl_c == "caller" else ctrl_c == "signal"
        is_left_to_key = is_signal and has_classic_window()
        needs_flag = is_signal and not is_left_to_key
        self._key.make_signal(is_left_to_key)
        self._set_flag(needs_flag)
        self._was_signal = None if needs_flag == callers_choice else callers_choice

    def is_signal(self) -> bool:
        return self._key.is_signal or self._has_flag()

    def _has_flag(self) -> bool:
        try:
            return bool(self._buffer.get_mode() & PROCESSED_INPUT)
        except OSError:
            return False

    def _set_flag(self, wanted: bool) -> None:
        if self._has_flag() != wanted:
            with contextlib.suppress(OSError):
                self._buffer.set_mode(self._buffer.get_mode() ^ PROCESSED_INPUT)
