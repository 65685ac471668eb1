"""What only a Terminal on the process's own tty needs: modes, signals and job control."""

import os
import signal
import sys
from collections.abc import Awaitable, Callable
from typing import TextIO

from ...._core.rules import CtrlC
from ...process.stdin import Stdin
from ...process.terminfo import terminal_keys
from ...process.tty import Tty
from ..port import DUMB_TYPES
from .port import LocalPort

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")


class TtyPort(LocalPort):
    _environment = os.environ

    def __init__(self, stdin: Stdin, encoding: str) -> None:
        super().__init__(stdin.reader, stdin.writer, os.environ.get("TERM"))
        self._stdin, self._encoding = stdin, encoding
        self.queue.parser.use_terminal_keys(terminal_keys())
        self._tty = Tty(stdin, self)
        self.set_size(*self._tty.size)
        stdin.reclaim_keys()
        self._tty.signals.start()
        self._come_back()

    def encode_as(self, encoding: str) -> None:
        self._encoding = encoding

    def _follow_modes(self) -> None:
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
        if self._own_specials is not self._tty.specials:  # it has read the modes again
            self._follow_modes()
        if not self.queue.turns.is_shared:  # once will do for a run of typed-ahead lines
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
        super().close()
        self._tty.choose("caller")
        self._tty.line_ends.leave_to_others()

    def pull(self) -> int:
        self._tty.check_size()  # off the main thread, no signal tells us
        return super().pull() if self.is_shut else self._tty.pull()

    def backlog(self) -> Awaitable[None] | None:
        """After the last read, a `print` would block the loop until Ctrl-Q."""
        return self.link.drain() if self._users == 1 and self._stdin.writer.is_behind else None

    def flush_input(self) -> None:
        if not self.is_shut:
            self._tty.flush_input()

    def raise_signal_for(self, char: str) -> bool:
        return self._tty.raise_signal_for(char)

    def _switch_reports(self, old: int, new: int) -> None:
        self._tty.ask_for(new)  # which also turns them off for a signal

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        if self._tty.signals.is_unheard(signal.SIGINT):
            self.drop_type_ahead()  # after blocking code, the next read would come before the loop
        self._tty.make_ctrl_c_interrupt(for_ctrl_c)
        # While a read awaits a binding, nobody would see a Ctrl-C that came spelled out.
        self._needs_ctrl_c_as_signal = for_ctrl_c and not self.queue.reader.is_taking_keys
        self._update_reports()
        self._tty.signals.divert(
            signal.SIGINT, self.interrupt_watcher.hear_sigint if for_ctrl_c else None
        )
        self._stdin.reader.watch_for_hang_up(for_hang_up and not self.queue.has_hung_up)

    def drop_type_ahead(self) -> None:
        """Drop what we have read ahead. The tty has dropped what it held."""
        super().drop_type_ahead()
        self._tty.line_ends.note_flush()

    # Sharing the tty

    def _flush_after_the_end(self) -> None:
        self.flush()
        self._stdin.writer.flush()  # the loop may not run again

    def is_disturbed_by(self, stream: TextIO) -> bool:
        try:
            return stream.isatty()
        except (AttributeError, ValueError):
            return False

    def _step_away(self) -> None:
        self._tty.step_away()

    def _come_back(self) -> None:
        self._tty.hold(between_reads=True)  # a child may have run stty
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
        if on_screen:
            self.view.go_to_end()
        pass_on()

    def returning(self) -> None:
        pass

    def redraw(self) -> None:
        self.set_size(*self._tty.measure())
        self._screen.redraw(*self._size)
        self._tty.check_size()

    def loop_closed(self) -> None:
        self._tty.forget_if_reset()
        self.shut_if_loop_stopped()
