"""What only a Terminal on the process's own tty needs: modes, signals and job control."""

import os
import signal
import sys
from collections.abc import Awaitable, Callable
from typing import TextIO

from ..._core.rules import CtrlC
from ..process.stdin import Stdin
from ..process.terminfo import terminal_keys
from ..process.tty import Tty
from .local_port import LocalPort
from .terminal_port import DUMB_TYPES

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")


class TtyPort(LocalPort):
    """A LocalPort on a tty. It holds the tty's modes until it is shut, except while paused.

    It is the `Owner` of its Tty, which calls it back for resizes and job control.
    """

    _environment = os.environ
    _is_drawing_status = False
    _deferred_signal: int | None = None

    def __init__(self, stdin: Stdin) -> None:
        super().__init__(stdin.reader, stdin.writer, os.environ.get("TERM"))
        self._stdin = stdin
        self._encoding = self.queue.encoding
        self.queue.parser.use_terminal_keys(terminal_keys())
        self._tty = Tty(stdin, self)
        self.set_size(*self._tty.size)
        stdin.reclaim_keys()
        self._tty.signals.start()
        self._come_back()

    def encode_as(self, encoding: str) -> None:
        self._encoding = encoding

    def _follow_modes(self) -> None:
        """Adopt the editing characters, line ends and echo of the user's own tty modes."""
        self._own_specials = self._tty.specials
        self._newline = "\n" if self._tty.adds_cr_to_lf else "\r\n"
        # An Emacs shell shows the line itself, and says so by turning the tty's echo off.
        echoes_for_itself = self.term_type in DUMB_TYPES and not self._tty.echoes
        self.renegotiate(self.term_type, echoes_for_itself)

    def size(self) -> tuple[int, int]:
        self._tty.check_size()
        return super().size()

    # A read

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        self._tty.start_read()
        if self._own_specials is not self._tty.specials:  # the Tty has read the modes again
            self._follow_modes()
        if not self.queue.turns.is_shared:  # only the first read in a turn of the loop measures
            self._tty.check_size()
        for stream in (sys.stdout, sys.stderr):  # what was printed before belongs above the prompt
            try:  # noqa: SIM105 (this runs for each line)
                stream.flush()
            except (AttributeError, OSError, ValueError):
                pass
        super().open(position, ctrl_c, reports, echo)

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        self._tty.choose(ctrl_c)
        super().listen(ctrl_c, reports)

    def close(self) -> None:
        """End a read, and set the modes that let `input` and child processes read the tty."""
        super().close()
        self._tty.choose("caller")
        self._tty.line_ends.leave_to_others()

    def pull(self) -> int:
        self._tty.check_size()  # off the main thread, no signal tells us
        if self.is_shut:
            return super().pull()
        return self._tty.pull()

    def backlog(self) -> Awaitable[None] | None:
        """Return an awaitable for the unsent output, if there is any and the port has one user.

        That user may be about to shut the port. If Ctrl-S has stopped the terminal, a later
        `print` would block the loop until Ctrl-Q, so the read waits here instead.
        """
        if self._users == 1 and self._stdin.writer.is_behind:
            return self.link.drain()
        return None

    def flush_input(self) -> None:
        """Drop all type-ahead, unless the port is shut and the tty is no longer ours."""
        if not self.is_shut:
            self._tty.flush_input()

    def raise_signal_for(self, char: str) -> bool:
        return self._tty.raise_signal_for(char)

    def _switch_reports(self, old: int, new: int) -> None:
        """Leave the switching to the Tty, which also turns reports off when a signal stops us."""
        self._tty.ask_for(new)

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        """Have Ctrl-C reach the InterruptWatcher as SIGINT, and watch the tty for a hang-up.

        No input is taken, since it may be meant for a child process.
        """
        # A SIGINT during blocking code is not handled until the loop runs. The next read might
        # start before that, and take the keys that the Ctrl-C should drop.
        if self._tty.signals.is_unheard(signal.SIGINT):
            self.drop_type_ahead()
        self._tty.make_ctrl_c_interrupt(for_ctrl_c)
        # While a read awaits a binding, nobody would see a Ctrl-C sent as an escape sequence.
        self._needs_ctrl_c_as_signal = for_ctrl_c and not self.queue.keyboard.is_taking_keys
        self._update_reports()
        on_sigint = self.interrupt_watcher.hear_sigint if for_ctrl_c else None
        self._tty.signals.divert(signal.SIGINT, on_sigint)
        self._stdin.reader.watch_for_hang_up(for_hang_up and not self.queue.has_hung_up)

    def drop_type_ahead(self) -> None:
        """Drop what we have read ahead. The tty has dropped what it held."""
        super().drop_type_ahead()
        self._tty.line_ends.note_flush()

    # The status

    def _status_to_show(self) -> str:
        """Return the status, or "" in the background and from Ctrl-Z to the redraw after `fg`."""
        return super()._status_to_show() if self._tty.has_the_screen else ""

    def _draw_status(self) -> None:
        """Draw the status, after checking for an `fg` or a resize that sent no signal.

        A spinner is drawn so often that Ctrl-Z may well land in mid-paint, when the screen is not
        as we think and the status cannot be erased. So `stop` only records such a signal, and this
        method raises it again after the paint.
        """
        if not self.is_shut:
            self._tty.notice_foreground()
            self._tty.check_size()
        self._is_drawing_status = True
        try:
            super()._draw_status()
        finally:
            self._is_drawing_status = False
            signum = self._deferred_signal
            self._deferred_signal = None
            if signum is not None:
                signal.raise_signal(signum)

    # Sharing the tty

    def _flush_after_shut(self) -> None:
        """Write the waiting output, and block until the tty has taken it."""
        self.flush()
        self._stdin.writer.flush()

    def is_disturbed_by(self, stream: TextIO) -> bool:
        """Say whether `stream` is a tty, which is taken to be this one."""
        try:
            return stream.isatty()
        except (AttributeError, ValueError):
            return False

    def _step_away(self) -> None:
        self._tty.step_away()

    def _come_back(self) -> None:
        """Put our modes in place and catch up with the tty: at first, and after each pause."""
        self._tty.hold(between_reads=True)  # a child may have run stty
        self._tty.forget_stop()
        self._follow_modes()
        self._tty.check_size()

    async def ready_for_a_child(self) -> None:
        await self.link.drain()

    def shut(self) -> None:
        if not self.is_shut:
            super().shut()
            self._tty.release()

    # What the Tty tells its owner

    def resized(self) -> None:
        self.resize(*self._tty.size)

    def stop(self, signum: int, on_screen: bool, pass_on: Callable[[], None]) -> None:
        """Move the cursor past the text being edited, then let the signal stop or end us.

        While the status is being drawn, the signal is put off: see `_draw_status`.
        """
        if self._is_drawing_status:
            self._deferred_signal = signum
            return
        if on_screen:
            self.view.go_to_end()
        pass_on()

    def returning(self) -> None:
        """Do nothing: only curses has to prepare for the tty being ours again."""

    def redraw(self) -> None:
        self.set_size(*self._tty.measure())
        self._screen.redraw(*self._size)
        self._tty.check_size()

    def loop_closed(self) -> None:
        self._tty.forget_if_reset()
        self.shut_if_loop_stopped()
