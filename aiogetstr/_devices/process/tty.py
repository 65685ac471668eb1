"""Holding the process's tty in our modes, and giving it back however the process stops.

Between `hold` and `release` the modes are wanted, but they are in place only while the process is
in the foreground. In the background the tty is the shell's, so its modes are neither read nor set.
"""

import asyncio
import atexit
import contextlib
import os
import signal
import sys
import termios
from collections.abc import Callable
from typing import Final, Protocol

from ..._core.display.ansi import switch_reports
from ..._core.keys.events import Specials
from ..._core.rules import CtrlC
from . import tty_modes
from .line_ends import LineEnds
from .signals import STOPPING, Handler, SignalWatch
from .stdin import Stdin
from .tty_modes import Modes

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

_SIGNAL_KEYS: Final = {
    termios.VINTR: signal.SIGINT,
    termios.VQUIT: signal.SIGQUIT,
    termios.VSUSP: signal.SIGTSTP,
}
# Seconds. A terminal that Ctrl-S has stopped must hold up neither the loop nor a signal.
_PATIENCE_OF_THE_LOOP: Final = 0.02
_PATIENCE_OF_A_SIGNAL: Final = 1
_TIME_TO_SHUT_DOWN: Final = 1


class Owner(Protocol):
    """Whoever draws on the tty."""

    def resized(self) -> None: ...

    def stop(self, signum: int, on_screen: bool, pass_on: Callable[[], None]) -> None:
        """In a signal handler: tidy up if `on_screen`, then let the signal stop or end us."""

    def returning(self) -> None:
        """Perhaps in a signal handler: the tty is ours, and its modes are about to be read."""

    def redraw(self) -> None:
        """In the loop: a shell has been writing."""

    def loop_closed(self) -> None: ...


_held: set["Tty"] = set()


@atexit.register
def _release_all() -> None:
    """For a loop that an exception stopped with its tasks still pending."""
    for tty in list(_held):
        tty.forget_if_reset()
        tty.release()


def _disown_all() -> None:
    while _held:
        _held.pop().disown()


os.register_at_fork(after_in_child=_disown_all)


class Tty:
    """A signal handler can run between any two lines here."""

    def __init__(self, stdin: Stdin, owner: Owner) -> None:
        self.stdin = stdin
        self.specials = Specials()
        self.adds_cr_to_lf = self.echoes = True
        self.size = 0, 0
        self.size = self.measure()
        self._owner = owner
        self._theirs: Modes | None = None  # what we owe the tty
        self._ours: Modes | None = None  # None unless they are in place
        self._wanted = False
        self._reports = 0  # those that are wanted
        self._reports_on = 0  # those that the terminal has been asked for
        self._ctrl_c: CtrlC = "caller"
        self._interrupts = False
        self.line_ends = LineEnds(stdin, self._update)
        self._signalled = self._was_stopped = False
        handlers: dict[int, Handler] = {
            signal.SIGWINCH: self._on_resize,
            signal.SIGCONT: self._on_continue,
            **dict.fromkeys(STOPPING, self._on_stop),
        }
        self.signals = SignalWatch(handlers, self.check_size, owner.loop_closed)

    # Its size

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
            self._owner.resized()

    def _on_resize(self, signum: int, pass_on: Callable[[], None]) -> None:
        self._signalled = True
        self.signals.soon(self.check_size)
        pass_on()

    # Its modes

    def hold(self, ctrl_c: CtrlC = "caller", between_reads: bool = False) -> None:
        self.line_ends.are_for_others = between_reads
        self._ctrl_c, self._wanted = ctrl_c, True
        _held.add(self)
        self._take_modes()

    def step_away(self) -> None:
        """Give the terminal its own modes, until the next `hold`."""
        self._wanted = False
        self._give_back(_PATIENCE_OF_THE_LOOP)

    def release(self) -> None:
        self.step_away()
        self.signals.stop()
        self._reports, self._signalled = 0, False
        _held.discard(self)

    def disown(self) -> None:
        """The tty is someone else's to restore."""
        self._wanted, self._theirs, self._ours = False, None, None

    def forget_if_reset(self) -> None:
        """Since the loop stopped, `endwin` or the like may have set modes that should stay."""
        if self._ours is not None and self._ours != self._get():
            self._theirs = None

    def choose(self, ctrl_c: CtrlC) -> None:
        if ctrl_c != self._ctrl_c:
            self._ctrl_c = ctrl_c
            self._update()

    def make_ctrl_c_interrupt(self, interrupts: bool) -> None:
        if interrupts != self._interrupts:
            self._interrupts = interrupts
            self._update()

    def pull(self) -> int:
        if self._ours is None:  # `fg` sends no signal to a job that is running
            self._take_modes()
            if self._was_stopped and not self._is_in_foreground():
                return 0  # a read would stop us before `_continued` has had its say
        return self.line_ends.pull()

    def flush_input(self) -> None:
        """What the kernel holds is read, not thrown away, in case it starts a long paste."""
        self.stdin.reclaim_keys()
        if self._is_in_foreground():
            self.stdin.queue.catch_up(self.stdin.reader.pull)
            with contextlib.suppress(termios.error):  # half a line, if the tty is editing lines
                termios.tcflush(self.stdin.fd, termios.TCIFLUSH)
        self.stdin.queue.flush()
        self.line_ends.note_flush()

    def ask_for(self, reports: int) -> None:
        """They are on for as long as our modes are in place."""
        self._reports = reports
        if self._ours is not None:
            self._switch_reports(reports)

    def _switch_reports(self, new: int) -> None:
        old, self._reports_on = self._reports_on, new
        if old != new:
            self.stdin.writer.send(switch_reports(old, new).encode())

    def _get(self) -> Modes | None:
        try:
            return termios.tcgetattr(self.stdin.fd)
        except termios.error:  # hung up
            return None

    def _set(self, modes: Modes) -> None:
        with contextlib.suppress(termios.error):
            termios.tcsetattr(self.stdin.fd, termios.TCSANOW, modes)  # flushes no input

    def _take_modes(self) -> None:
        if not self._wanted or self._ours is not None or not self._is_in_foreground():
            return
        self._owner.returning()
        if (found := self._get()) is None or self._ours is not None:
            return
        if self._theirs is None:
            self._theirs = found
            self._learn_from(found)
        self._ours = found
        self.line_ends.note_swapping(False)
        self._update()
        # After SIGSTOP, a shell may have turned some off, while kitty's are still on its stack.
        self._switch_reports(0)
        self._switch_reports(self._reports)
        if tty_modes.turns_enter_into_lf(found) and self.stdin.reader.is_ready():
            self.stdin.queue.parser.forget_cr()  # a waiting LF was Enter

    def _learn_from(self, theirs: Modes) -> None:
        self.specials = tty_modes.specials(theirs)
        self.adds_cr_to_lf = tty_modes.adds_cr_to_lf(theirs)
        self.echoes = tty_modes.echoes(theirs)

    def _update(self) -> None:
        theirs = self._theirs
        if theirs is None or self._ours is None:
            return
        swap = self.line_ends.are_for_others and tty_modes.turns_enter_into_lf(theirs)
        self.line_ends.note_swapping(swap)
        modes = tty_modes.for_keys(theirs, self._ctrl_c, swap, self._interrupts)
        if modes != self._ours:
            self._ours = modes
            self._set(modes)

    def _give_back(self, patience: float) -> bool:
        """Returns whether our modes were in place."""
        theirs, ours = self._theirs, self._ours
        in_place = ours is not None and self._is_in_foreground()
        if in_place:
            self._switch_reports(0)
            self.stdin.writer.flush(patience)
            if theirs is not None and theirs != ours:
                self._set(theirs)
        self._theirs = self._ours = None
        self.line_ends.note_swapping(False)
        return in_place

    # Job control

    def _is_in_foreground(self) -> bool:
        try:
            return os.tcgetpgrp(self.stdin.fd) in (os.getpgrp(), 0)
        except OSError:  # not our controlling terminal, so there is no job control
            return True

    def wait_for_foreground(self) -> None:
        """Stop, as `input` does in the background."""
        if self._wanted and self._ours is None and not self._is_in_foreground():
            if self.signals.is_on():  # any SIGCONT ends this, and `_continued` then looks again
                os.killpg(os.getpgrp(), signal.SIGTTOU)
            else:  # the kernel stops us for this until we are in the foreground
                with contextlib.suppress(termios.error):
                    termios.tcdrain(self.stdin.fd)
        self._take_modes()

    def start_read(self) -> None:
        if self._ours is None:
            self.wait_for_foreground()
        if self._ours is not None:
            self._was_stopped = False  # nothing of this read has been drawn yet

    def raise_signal_for(self, char: str) -> bool:
        if char and self._ours is not None and tty_modes.makes_signals(self._ours):
            for index, signum in _SIGNAL_KEYS.items():
                if char == tty_modes.special_char(self._ours, index):
                    with contextlib.suppress(OSError):  # not our controlling terminal
                        if os.tcgetpgrp(self.stdin.fd) == os.getpgrp():
                            os.killpg(os.getpgrp(), signum)
                    return True
        return False

    def _on_stop(self, signum: int, pass_on: Callable[[], None]) -> None:
        self._owner.stop(signum, self._give_back(_PATIENCE_OF_A_SIGNAL), pass_on)
        self._take_modes()

    def _on_continue(self, signum: int, pass_on: Callable[[], None]) -> None:
        self._ours = None  # after SIGSTOP, which no handler sees, the shell has set its own
        self._take_modes()
        self._was_stopped = True
        self.signals.soon(self._continued)
        pass_on()

    def _continued(self) -> None:
        if self._ours is None and self.stdin.queue.reader.is_pending:
            if self.signals.was_asked_to_end():  # the application's handler needs the loop
                loop = asyncio.get_running_loop()
                loop.call_later(_TIME_TO_SHUT_DOWN, self.signals.soon, self._continued)
                return
            self.wait_for_foreground()
        if self._ours is not None and self._was_stopped:
            self._was_stopped = False
            self._owner.redraw()
