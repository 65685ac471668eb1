"""The modes of the process's tty, and putting them back however the process stops."""

import atexit
import contextlib
import os
import signal
import sys
import termios
from collections.abc import Callable
from typing import Any, Final

from .._core.keymaps import Specials
from .._core.parser import KeyParser
from .._core.rules import CtrlC
from .ansi import PASTE_OFF, PASTE_ON
from .signals import STOPPING, Handler, SignalWatch
from .stdin import Stdin

_IFLAG, _OFLAG, _LFLAG, _CC = 0, 1, 3, 6
# Outside Linux, the driver acts on Ctrl-V and Ctrl-O even with ICANON off.
_LINE_EDITING: Final = termios.ICANON | termios.ECHO | termios.IEXTEN * (sys.platform != "linux")
_SIGNAL_KEYS: Final = {
    termios.VINTR: signal.SIGINT,
    termios.VQUIT: signal.SIGQUIT,
    termios.VSUSP: signal.SIGTSTP,
}

_holding: set["Tty"] = set()


@atexit.register
def _release_all() -> None:
    """For a loop that an exception stopped with its tasks still pending."""
    for tty in list(_holding):
        tty.release()


os.register_at_fork(after_in_child=_holding.clear)


class Tty:
    """Its callbacks run in the loop, but for `leaving`, which a stop or a fatal signal calls."""

    def __init__(
        self,
        stdin: Stdin,
        resized: Callable[[], None],
        continued: Callable[[], None],
        leaving: Callable[[int], None],
    ) -> None:
        self.stdin = stdin
        self.specials = Specials()
        self.translates_newline = True
        self.size = 0, 0
        self.size = self.measure()
        self._resized, self._continued, self._leaving = resized, continued, leaving
        self._theirs: list[Any] | None = None
        self._ours: list[Any] | None = None
        self._chosen: CtrlC | None = None
        self._paste = self._away = self._signalled = False
        handlers: dict[int, Handler] = {
            signal.SIGWINCH: self._on_resize,
            signal.SIGCONT: self._on_continue,
            **dict.fromkeys(STOPPING, self._on_stop),
        }
        self.signals = SignalWatch(handlers, self.check_size)

    def measure(self) -> tuple[int, int]:
        try:
            cols, rows = os.get_terminal_size(self.stdin.fd)
        except OSError:  # a hang-up is no resize
            return self.size
        return rows, cols

    def check_size(self) -> None:
        """As in curses, SIGWINCH is a resize even if the size is the same."""
        size, signalled = self.measure(), False
        while self._signalled:  # one that lands while we measure is the same resize
            signalled, self._signalled = True, False
            size = self.measure()
        if size != self.size or signalled:
            self.size = size
            self._resized()

    def hold(self, ctrl_c: CtrlC = "caller") -> None:
        self._away = False
        try:
            modes = self._theirs = termios.tcgetattr(self.stdin.fd)
        except termios.error:  # hung up
            self._theirs = self._ours = None
            return
        _holding.add(self)
        self._ours, self._chosen = modes, None
        self.specials = Specials(*map(self._char, (termios.VERASE, termios.VKILL, termios.VEOF)))
        both = termios.OPOST | termios.ONLCR
        self.translates_newline = modes[_OFLAG] & both == both
        self.choose(ctrl_c)
        parser = self.stdin.queue.parser
        if modes[_IFLAG] & termios.ICRNL and isinstance(parser, KeyParser) and parser.after_cr:
            # The driver has been turning Enter into LF, so a waiting LF is a line of its own.
            parser.after_cr = not self.stdin.reader.is_ready()

    def choose(self, ctrl_c: CtrlC) -> None:
        if self._theirs is None or ctrl_c == self._chosen:
            return
        self._chosen = ctrl_c
        modes = [*self._theirs[:_CC], self._theirs[_CC].copy()]
        modes[_IFLAG] &= ~(termios.ICRNL | termios.INLCR | termios.IGNCR)
        modes[_LFLAG] &= ~_LINE_EDITING
        modes[_CC][termios.VMIN], modes[_CC][termios.VTIME] = 1, 0
        if ctrl_c == "character":
            modes[_IFLAG] &= ~termios.IXON
            modes[_LFLAG] &= ~termios.ISIG
        elif ctrl_c == "signal":
            modes[_LFLAG] |= termios.ISIG
        if modes != self._ours:
            self._ours = modes
            self._set(modes)

    def _char(self, index: int) -> str:
        assert self._theirs is not None
        byte: bytes = self._theirs[_CC][index]
        return chr(byte[0]) if 0 < byte[0] < 128 else ""  # 0 and 255 mean undefined

    def _set(self, modes: list[Any] | None) -> None:
        if modes is not None and not self._away:
            with contextlib.suppress(termios.error):
                termios.tcsetattr(self.stdin.fd, termios.TCSANOW, modes)  # flushes no input

    def set_paste(self, on: bool) -> None:
        if on != self._paste:
            self._paste = on
            if not self._away:
                self.stdin.writer.send((PASTE_ON if on else PASTE_OFF).encode())

    def step_away(self, patience: float | None = None) -> None:
        """Give the terminal its own modes, until `come_back`."""
        if not self._away:
            if self._paste:
                self.stdin.writer.send(PASTE_OFF.encode())
            self.stdin.writer.flush(patience)
            if self._ours != self._theirs:
                self._set(self._theirs)
            self._away = True

    def come_back(self) -> None:
        self._away = False
        if self._ours != self._theirs:
            self._set(self._ours)
        if self._paste:
            self.stdin.writer.send(PASTE_ON.encode())

    def release(self) -> None:
        self.step_away()
        self.signals.stop()
        self._paste = self._signalled = False
        _holding.discard(self)

    def raise_signal_for(self, char: str) -> bool:
        if self._ours is not None and self._ours[_LFLAG] & termios.ISIG:
            for index, signum in _SIGNAL_KEYS.items():
                if char and char == self._char(index):
                    with contextlib.suppress(OSError):  # not our controlling terminal
                        if os.tcgetpgrp(self.stdin.fd) == os.getpgrp():
                            os.killpg(os.getpgrp(), signum)
                    return True
        return False

    def _on_resize(self, signum: int, pass_on: Callable[[], None]) -> None:
        self._signalled = True
        self.signals.soon(self.check_size)
        pass_on()

    def _on_stop(self, signum: int, pass_on: Callable[[], None]) -> None:
        was_away = self._away
        self.step_away(patience=1)  # a terminal held by Ctrl-S must not hold up the signal
        if not was_away:
            self._leaving(signum)
        pass_on()
        if not was_away:
            self.come_back()

    def _on_continue(self, signum: int, pass_on: Callable[[], None]) -> None:
        if not self._away:  # after SIGSTOP, which no handler sees, the shell has set its modes
            self.come_back()
        self.signals.soon(self._continued)
        pass_on()
