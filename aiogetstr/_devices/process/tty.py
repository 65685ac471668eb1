"""Holding the process's tty in our modes, and giving it back however the process stops.

"Our modes" are the termios settings for reading keys one by one. "The user's modes" are those that
the tty had before. `display/ansi.py` says what reports are.

A Tty is in one of three states:

- Not held: `_wanted` is False, and the tty has the user's modes. This is so at first, and after
  `step_away` or `release`.
- Held, with our modes in place: `_ours` is what we have set, and `_theirs` is what to restore. Only
  in this state are reports, such as those of the mouse, turned on.
- Held, but not in place: `_wanted` is True and `_ours` is None. The process is in the background,
  or is about to be stopped. The tty is then the shell's, so its modes are neither read nor set.

`_take_modes` puts our modes in place, and `_give_back` restores the user's. Both are called by
ordinary code and by signal handlers. A handler can run between any two lines of this module, so the
order of the steps matters.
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
# The seconds to wait for the tty to take unsent output, before its modes are restored. A terminal
# that Ctrl-S has stopped must hold up neither the loop nor a signal.
_FLUSH_TIMEOUT_IN_LOOP: Final = 0.02
_FLUSH_TIMEOUT_IN_HANDLER: Final = 1
# Seconds that a background job gets to act on SIGTERM or the like, before it stops again.
_TIME_TO_SHUT_DOWN: Final = 1


class Owner(Protocol):
    """Whoever draws on the tty: a Terminal or a curses session."""

    def resized(self) -> None:
        """React to a resize. The Tty's `size` is already the new one."""

    def stop(self, signum: int, on_screen: bool, pass_on: Callable[[], None]) -> None:
        """Tidy up if `on_screen`, then call `pass_on`, which stops or ends the process.

        `on_screen` says that our modes were in place when the signal came. If they were not, the
        shell has the terminal, and nothing may be written. This runs in a signal handler.
        """

    def returning(self) -> None:
        """Prepare for the tty being ours again, just before its modes are read.

        This may run in a signal handler.
        """

    def redraw(self) -> None:
        """Draw everything again, since a shell has been writing. This runs in the loop."""

    def loop_closed(self) -> None:
        """Clean up after a loop that was closed while signals were still being watched."""


# Every Tty between `hold` and `release`, for the clean-up at exit and after a fork. One that has
# stepped away is still here, since it still watches signals.
_unreleased: set["Tty"] = set()


@atexit.register
def _release_all() -> None:
    """Release every Tty at exit, in case an exception stopped a loop with tasks pending."""
    for tty in list(_unreleased):
        tty.forget_if_reset()
        tty.release()


def _disown_all() -> None:
    """Leave every tty to the parent, in a forked child."""
    while _unreleased:
        _unreleased.pop().disown()


os.register_at_fork(after_in_child=_disown_all)


class Tty:
    """The modes, size and job control of one tty, managed for its `owner`.

    `specials`, `adds_cr_to_lf` and `echoes` describe the user's modes, as last read.
    """

    def __init__(self, stdin: Stdin, owner: Owner) -> None:
        self.stdin = stdin
        self.specials = Specials()
        self.adds_cr_to_lf = True
        self.echoes = True
        self.size = 0, 0  # what `measure` returns if it fails
        self.size = self.measure()
        self._owner = owner
        self._theirs: Modes | None = None  # the user's modes, to be restored
        self._ours: Modes | None = None  # None unless they are in place
        self._wanted = False  # whether the tty is held
        self._reports = 0  # the reports that are wanted
        self._reports_on = 0  # the reports that the terminal has been asked for
        self._ctrl_c: CtrlC = "caller"
        self._interrupts = False  # an `interruptible` block needs Ctrl-C as a signal
        self.line_ends = LineEnds(stdin, self._update_modes)
        self._got_sigwinch = False  # since the last `check_size`
        self._was_stopped = False  # the process was stopped, and the owner has not drawn since
        handlers: dict[int, Handler] = {
            signal.SIGWINCH: self._on_resize,
            signal.SIGCONT: self._on_continue,
            **dict.fromkeys(STOPPING, self._on_stop),
        }
        self.signals = SignalWatch(handlers, self.check_size, owner.loop_closed)

    # Its size

    def measure(self) -> tuple[int, int]:
        """Return the rows and columns now, or the last known size if the tty has hung up."""
        try:
            cols, rows = os.get_terminal_size(self.stdin.fd)
        except OSError:  # a hang-up is no resize
            return self.size
        return rows, cols

    def check_size(self) -> None:
        """Measure the tty, and tell the owner if it has been resized.

        As in curses, SIGWINCH is a resize even if the size is the same.
        """
        size = self.measure()
        signalled = False
        while self._got_sigwinch:  # one that lands while we measure is the same resize
            signalled = True
            self._got_sigwinch = False
            size = self.measure()
        if size != self.size or signalled:
            self.size = size
            self._owner.resized()

    def _on_resize(self, signum: int, pass_on: Callable[[], None]) -> None:
        """Handle SIGWINCH: note it, and leave the measuring to the loop."""
        self._got_sigwinch = True
        self.signals.soon(self.check_size)
        pass_on()

    # Its modes

    def hold(self, ctrl_c: CtrlC = "caller", between_reads: bool = False) -> None:
        """Put our modes in place, now or once the process is in the foreground.

        `ctrl_c` says what Ctrl-C does: see `CtrlC`. The default, "caller", leaves it as the
        user's modes have it. With `between_reads`, the tty swaps CR and LF, so that `input` and
        child processes get Enter as LF. `LineEnds` ends the swap when a read waits for keys.
        """
        self.line_ends.are_for_others = between_reads
        self._ctrl_c = ctrl_c
        self._wanted = True
        _unreleased.add(self)
        self._take_modes()

    def step_away(self) -> None:
        """Restore the user's modes until the next `hold`, but go on watching signals."""
        self._wanted = False
        self._give_back(_FLUSH_TIMEOUT_IN_LOOP)

    def release(self) -> None:
        """Restore the user's modes, and stop watching signals."""
        self.step_away()
        self.signals.stop()
        self._reports = 0
        self._got_sigwinch = False
        _unreleased.discard(self)

    def disown(self) -> None:
        """Forget the modes without restoring them, since the tty is someone else's to restore."""
        self._wanted = False
        self._theirs = None
        self._ours = None

    def forget_if_reset(self) -> None:
        """Give up restoring the user's modes, if someone has replaced ours.

        After the loop stopped, `endwin` or the like may have set modes that should stay. A
        change to some other flag is no reset: it leaves the tty raw, and may be the driver's own.
        """
        ours = self._ours
        found = self._get_modes()
        if ours and found and not tty_modes.read_keys_alike(ours, found):
            self._theirs = None

    def choose(self, ctrl_c: CtrlC) -> None:
        """Set how the current read takes Ctrl-C, and change the modes to suit."""
        if ctrl_c != self._ctrl_c:
            self._ctrl_c = ctrl_c
            self._update_modes()

    def make_ctrl_c_interrupt(self, interrupts: bool) -> None:
        """Set whether Ctrl-C stays a signal even if a read binds it, for `interruptible`."""
        if interrupts != self._interrupts:
            self._interrupts = interrupts
            self._update_modes()

    def pull(self) -> int:
        """Feed the queue the waiting input, and return the count of bytes, or 0 for none.

        A count of `queue.BULK` or more is not exact, and means that more may be waiting. If the
        job has come to the foreground unnoticed, this first takes the modes and redraws.
        """
        if self._ours is None:
            self.notice_foreground()
            if self._was_stopped and not self._is_in_foreground():
                return 0  # in the background, `os.read` would stop us before `_continued` has run
        return self.line_ends.pull()

    def flush_input(self) -> None:
        """Drop all type-ahead: in curses, in the kernel and in the queue.

        What the kernel holds is read, not thrown away, in case it starts a long paste.
        """
        self.stdin.reclaim_keys()
        if self._is_in_foreground():
            self.stdin.queue.catch_up(self.stdin.reader.pull)
            with contextlib.suppress(termios.error):  # half a line, if the tty is editing lines
                termios.tcflush(self.stdin.fd, termios.TCIFLUSH)
        self.stdin.queue.flush()
        self.line_ends.note_flush()

    def ask_for(self, reports: int) -> None:
        """Set the bit mask of the reports to have on whenever our modes are in place."""
        self._reports = reports
        if self._ours is not None:
            self._switch_reports(reports)

    def _switch_reports(self, new: int) -> None:
        """Send the escape codes that leave just the `new` reports on."""
        old = self._reports_on
        self._reports_on = new
        if old != new:
            # JetBrains' terminal, before 2026, prints the "<" of the code that ends kitty's mode.
            asks_kitty = not os.environ.get("TERMINAL_EMULATOR", "").startswith("JetBrains")
            self.stdin.writer.send(switch_reports(old, new, asks_kitty).encode())

    def _get_modes(self) -> Modes | None:
        try:
            return termios.tcgetattr(self.stdin.fd)
        except termios.error:  # hung up
            return None

    def _set_modes(self, modes: Modes) -> None:
        with contextlib.suppress(termios.error):
            termios.tcsetattr(self.stdin.fd, termios.TCSANOW, modes)  # flushes no input

    def _take_modes(self) -> None:
        """Put our modes and reports in place, if they are wanted and we are in the foreground."""
        if not self._wanted or self._ours is not None or not self._is_in_foreground():
            return
        self._owner.returning()
        if (found := self._get_modes()) is None or self._ours is not None:
            return
        if self._theirs is None:
            self._theirs = found
            self._learn_from(found)
        self._ours = found
        self.line_ends.note_swapping(False)
        self._update_modes()
        # After SIGSTOP, a shell may have turned some reports off, so all are asked for again. They
        # are turned off first, because kitty's keyboard mode is pushed on a stack in the terminal,
        # and would otherwise be there twice.
        self._switch_reports(0)
        self._switch_reports(self._reports)
        enter_was_lf = tty_modes.turns_enter_into_lf(found)
        self.line_ends.note_modes_taken(enter_was_lf)
        if enter_was_lf and self.stdin.reader.is_ready():
            self.stdin.queue.parser.forget_cr()  # a waiting LF was Enter

    def _learn_from(self, theirs: Modes) -> None:
        self.specials = tty_modes.specials(theirs)
        self.adds_cr_to_lf = tty_modes.adds_cr_to_lf(theirs)
        self.echoes = tty_modes.echoes(theirs)

    def _update_modes(self) -> None:
        """Work out our modes again and set them, if they are in place and have changed."""
        theirs = self._theirs
        if theirs is None or self._ours is None:
            return
        swaps_cr_and_lf = self.line_ends.are_for_others and tty_modes.turns_enter_into_lf(theirs)
        self.line_ends.note_swapping(swaps_cr_and_lf)
        modes = tty_modes.for_keys(theirs, self._ctrl_c, swaps_cr_and_lf, self._interrupts)
        if modes != self._ours:
            self._ours = modes
            self._set_modes(modes)

    def _give_back(self, flush_timeout: float) -> bool:
        """Turn reports off and restore the user's modes. Return whether ours were in place.

        Unsent output is written first, unless the tty takes none for `flush_timeout` seconds.
        """
        theirs = self._theirs
        ours = self._ours
        in_place = ours is not None and self._is_in_foreground()
        if in_place:
            self._switch_reports(0)
            self.stdin.writer.flush(flush_timeout)
            if theirs is not None and theirs != ours:
                self._set_modes(theirs)
        self._theirs = None
        self._ours = None
        self.line_ends.note_swapping(False)
        return in_place

    # Job control

    def _is_in_foreground(self) -> bool:
        """Say whether job control lets this process use the tty now."""
        try:
            return os.tcgetpgrp(self.stdin.fd) in (os.getpgrp(), 0)
        except OSError:  # not our controlling terminal, so there is no job control
            return True

    def wait_for_foreground(self) -> None:
        """Stop the process if it is in the background, as `input` does, then take the modes."""
        if self._wanted and self._ours is None and not self._is_in_foreground():
            if self.signals.is_on():  # any SIGCONT ends this, and `_continued` then looks again
                os.killpg(os.getpgrp(), signal.SIGTTOU)
            else:  # `tcdrain` makes the kernel stop a background job until it is in the foreground
                with contextlib.suppress(termios.error):
                    termios.tcdrain(self.stdin.fd)
        self._take_modes()

    def start_read(self) -> None:
        """Prepare for a read, waiting for the foreground if our modes are not in place."""
        if self._ours is None:
            self.wait_for_foreground()
        self.forget_stop()  # nothing of this read has been drawn yet

    def forget_stop(self) -> None:
        """Cancel the redraw that is due after a stop, since the owner is about to draw anyway."""
        if self._ours is not None:
            self._was_stopped = False

    @property
    def has_the_screen(self) -> bool:
        """Whether our modes are in place, and no redraw is due after a stop."""
        return self._ours is not None and not self._was_stopped

    def notice_foreground(self) -> None:
        """Take the modes and redraw, if the job has come to the foreground with no signal.

        A shell's `fg` may send no SIGCONT to a job that is already running in the background.
        """
        if self._ours is None:
            self._take_modes()
            if self._ours is not None:
                self._was_stopped = False
                self._owner.redraw()

    def raise_signal_for(self, char: str) -> bool:
        """Send the signal that the tty driver would for `char`, and say whether there is one.

        This is for a key such as Ctrl-C or Ctrl-Z that the terminal has sent as an escape
        sequence, which the driver does not recognise. True means that the key is not to be
        read, even if no signal could be sent because this is not our controlling terminal.
        """
        if char and self._ours is not None and tty_modes.makes_signals(self._ours):
            for index, signum in _SIGNAL_KEYS.items():
                if char == tty_modes.special_char(self._ours, index):
                    with contextlib.suppress(OSError):  # not our controlling terminal
                        if os.tcgetpgrp(self.stdin.fd) == os.getpgrp():
                            os.killpg(os.getpgrp(), signum)
                    return True
        return False

    def _on_stop(self, signum: int, pass_on: Callable[[], None]) -> None:
        """Handle a signal that stops or ends us: restore the tty, and retake it if we go on."""
        self._owner.stop(signum, self._give_back(_FLUSH_TIMEOUT_IN_HANDLER), pass_on)
        self._take_modes()

    def _on_continue(self, signum: int, pass_on: Callable[[], None]) -> None:
        """Handle SIGCONT: retake the modes if we can, and leave the redraw to the loop."""
        self._ours = None  # after SIGSTOP, which no handler sees, the shell has set its own
        self._take_modes()
        self._was_stopped = True
        self.signals.soon(self._continued)
        pass_on()

    def _continued(self) -> None:
        """Finish handling SIGCONT, in the loop: redraw, or stop again if in the background.

        Only a pending read makes the process stop again.
        """
        if self._ours is None and self.stdin.queue.keyboard.is_pending:
            if self.signals.was_asked_to_end():  # the application's handler needs the loop
                loop = asyncio.get_running_loop()
                loop.call_later(_TIME_TO_SHUT_DOWN, self.signals.soon, self._continued)
                return
            self.wait_for_foreground()
        if self._ours is not None and self._was_stopped:
            self._was_stopped = False
            self._owner.redraw()
