"""Holding a console in our modes, and giving it back however the process ends.

A console's modes are shared with the shell and with every child. Between `hold` and `release`, a
holder remembers the mode that it found, and works out its own from that. Holders may nest.

All holders are listed in `_held`. If the process ends first, they give back their modes at exit,
or in a handler of the console's if a key such as Ctrl-Break kills it.
"""

import atexit
import contextlib
import signal
import sys
from typing import Final

from ..._core.rules import CtrlC
from .api import ConsoleHandle, CtrlHandler
from .sigint import CtrlCKey, SignalWakeup

if sys.platform != "win32":
    raise ImportError("this module needs Windows")

# The flags of an input buffer.
PROCESSED_INPUT: Final = 0x1
"""Ctrl-C is a signal, and not a key."""
LINE_INPUT: Final = 0x2
"""`input` gets whole lines. Also, Ctrl-S stops all output until the next key, which is dropped."""
ECHO_INPUT: Final = 0x4
"""A console refuses this flag without LINE_INPUT."""
WINDOW_INPUT: Final = 0x8
MOUSE_INPUT: Final = 0x10
INSERT_MODE: Final = 0x20
QUICK_EDIT_MODE: Final = 0x40
"""The mouse selects text, and so sends no records."""
EXTENDED_FLAGS: Final = 0x80
"""Without this flag, INSERT_MODE and QUICK_EDIT_MODE are neither reported nor changed."""
VIRTUAL_TERMINAL_INPUT: Final = 0x200

# The flags of a screen buffer.
PROCESSED_OUTPUT: Final = 0x1
WRAP_AT_EOL_OUTPUT: Final = 0x2
VIRTUAL_TERMINAL_PROCESSING: Final = 0x4

_SIGNALS: Final = {0: signal.SIGINT, 1: signal.SIGBREAK}
"""The signal for each of the console's event numbers: 0 is Ctrl-C, and 1 is Ctrl-Break."""

_held: list["HeldMode"] = []


@atexit.register
def _release_all() -> None:
    """Give back the modes of a loop that an exception stopped with its tasks still pending."""
    for holder in _held[::-1]:
        holder.release()


def _restore_if_fatal(event: int) -> bool:
    """Give back the modes if this event will kill the process, which then runs no more Python.

    Return False, so that the event goes on to the other handlers.
    """
    if event in _SIGNALS and signal.getsignal(_SIGNALS[event]) == signal.SIG_DFL:
        for holder in _held[::-1]:
            holder.restore()
    return False


_FATAL_KEYS: Final = CtrlHandler(_restore_if_fatal)


class HeldMode:
    """One user's hold on the mode of a console buffer. If the console is gone, it does nothing.

    As a context manager, it holds the mode for a block.
    """

    def __init__(self, buffer: ConsoleHandle) -> None:
        self._buffer = buffer
        self._theirs: int | None = None  # None unless the mode is held

    def _wanted(self, theirs: int) -> int:
        """Return our mode, given the one that `hold` found."""
        raise NotImplementedError

    @property
    def is_held(self) -> bool:
        return self._theirs is not None

    def hold(self) -> None:
        """Put our mode in place, until `release`."""
        if not self.is_held:
            with contextlib.suppress(OSError):
                self._theirs = self._buffer.get_mode()
                if not _held:
                    _FATAL_KEYS.add()
                _held.append(self)
        self.renew()

    def renew(self) -> None:
        """Put our mode in place again, if it is held."""
        if self._theirs is not None:
            self._set(self._wanted(self._theirs))

    def restore(self) -> None:
        """Put back the mode that `hold` found, until the next `renew`."""
        if self._theirs is not None:
            self._set(self._theirs)

    def release(self) -> None:
        """Put back the mode that `hold` found, and end the hold."""
        if self.is_held:
            self.restore()
            self._theirs = None
            _held.remove(self)
            if not _held:
                _FATAL_KEYS.remove()

    def __enter__(self) -> None:
        self.hold()

    def __exit__(self, *exception: object) -> None:
        self.release()

    def _set(self, mode: int) -> None:
        with contextlib.suppress(OSError):
            self._buffer.set_mode(mode)


class InputMode(HeldMode):
    """The mode in which keys, resizes and perhaps the mouse come as records.

    Line input is off only during a read, so that `input` and child processes work between reads.
    While the mode is held, Ctrl-C wakes the loop. Given a `ctrl_c_key`, processed input is off
    during every read, and the signal is left to that object.
    """

    def __init__(self, buffer: ConsoleHandle, ctrl_c_key: CtrlCKey | None = None) -> None:
        super().__init__(buffer)
        self._ctrl_c_key = ctrl_c_key
        self._ctrl_c: CtrlC | None = None  # None between reads
        self._interrupts = False
        self._has_mouse = False
        self._was_extended = False  # whether the last mode that we set had EXTENDED_FLAGS
        self._wakeup = SignalWakeup()

    def hold(self) -> None:
        super().hold()
        self._wakeup.start()

    def renew(self) -> None:
        super().renew()
        self._tell_ctrl_c_key()

    def release(self) -> None:
        super().release()
        self._tell_ctrl_c_key()
        self._was_extended = False
        self._wakeup.stop()

    def choose(self, ctrl_c: CtrlC | None) -> None:
        """Say what Ctrl-C is for the pending read, or with None, that no read is pending."""
        if ctrl_c != self._ctrl_c:
            self._ctrl_c = ctrl_c
            self.renew()

    def make_ctrl_c_interrupt(self, interrupts: bool) -> None:
        """Keep Ctrl-C a signal for an `interruptible` block, even if a read binds it."""
        if interrupts != self._interrupts:
            self._interrupts = interrupts
            self.renew()

    def use_mouse(self, on: bool) -> None:
        """Have the mouse send records, which stops it from selecting text."""
        if on != self._has_mouse:
            self._has_mouse = on
            self.renew()

    def makes_signals(self) -> bool:
        """Say whether Ctrl-C is a signal in our mode."""
        is_key = self._ctrl_c == "character" or (self._ctrl_c == "key" and not self._interrupts)
        if self._theirs is None or is_key:
            return False
        return self._ctrl_c == "signal" or bool(self._theirs & PROCESSED_INPUT)

    def _leaves_signal_to_key(self) -> bool:
        return self._ctrl_c_key is not None and self._ctrl_c is not None

    def _tell_ctrl_c_key(self) -> None:
        if self._ctrl_c_key is not None:
            self._ctrl_c_key.make_signal(self.makes_signals() and self._leaves_signal_to_key())

    def _wanted(self, theirs: int) -> int:
        mode = (theirs | WINDOW_INPUT) & ~(VIRTUAL_TERMINAL_INPUT | PROCESSED_INPUT)
        if self._ctrl_c is not None:
            mode &= ~(LINE_INPUT | ECHO_INPUT)
        if self.makes_signals() and not self._leaves_signal_to_key():
            mode |= PROCESSED_INPUT
        if self._has_mouse:
            mode = (mode | MOUSE_INPUT | EXTENDED_FLAGS) & ~QUICK_EDIT_MODE
        return mode

    def _set(self, mode: int) -> None:
        is_extended = bool(mode & EXTENDED_FLAGS)
        if self._was_extended and not is_extended:
            # The console never said how quick edit and insert mode were, so restore its defaults.
            super()._set(mode | EXTENDED_FLAGS | QUICK_EDIT_MODE | INSERT_MODE)
        self._was_extended = is_extended
        super()._set(mode)


class OutputMode(HeldMode):
    """The mode in which a screen buffer obeys escape codes."""

    def _wanted(self, theirs: int) -> int:
        return theirs | PROCESSED_OUTPUT | WRAP_AT_EOL_OUTPUT | VIRTUAL_TERMINAL_PROCESSING

    def is_accepted(self) -> bool:
        """Try the mode, and say whether the console takes it. Those before Windows 10 do not."""
        if self._buffer.get_mode() & VIRTUAL_TERMINAL_PROCESSING:
            return True
        with self:
            return bool(self._buffer.get_mode() & VIRTUAL_TERMINAL_PROCESSING)
