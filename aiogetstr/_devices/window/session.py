"""What lasts from one read in a curses window to the next: the screen's size, the tty, pushback."""

import asyncio
import contextlib
import curses
import functools
import os
import sys
from collections.abc import Callable
from typing import Protocol

from ..._core.keys.sequences import terminfo_keys
from ..process.signals import take_default_action
from ..process.stdin import Stdin, stdin_at
from ..process.tty import Tty
from .mouse import Mouse
from .pushback import Pushback

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")


class OpenPort(Protocol):
    keypad: bool

    def repaint(self, from_scratch: bool = False) -> None: ...


class CursesSession:
    def __init__(self, stdin: Stdin) -> None:
        self.stdin = stdin
        self.tty = Tty(stdin, self)
        self.port: OpenPort | None = None
        self._pushback = None if stdin.queue.is_piped else Pushback(stdin.queue)
        self.mouse = Mouse()
        self._has_left_curses = False
        stdin.queue.parser.use_terminal_keys(terminfo_keys(curses.tigetstr))
        if not ("LINES" in os.environ or "COLUMNS" in os.environ):
            self.tty.size = 0, 0  # so that a resize since initscr is noticed too

    def catch_up(self, keypad: bool) -> None:
        """Take the keys pushed to curses, and bring its size up to date."""
        queue, size = self.stdin.queue, self.tty.measure()
        if size != self.tty.size:
            self.tty.size = size
            if all(size) and curses.is_term_resized(*size):
                queue.resizes.note()
            self._resize_curses()
        if self._pushback and self._pushback.take(keypad):
            queue.resizes.note()

    def lend_rest(self, keypad: bool) -> None:
        if self._pushback and self._pushback.lend(keypad):
            self.stdin.note_keys_given_to_curses(self._pushback.take)

    def _resize_curses(self) -> None:
        if curses.isendwin():
            return
        # If ncurses has heard a signal, it acts on it here, by LINES and COLUMNS if they are set.
        # Both that and resizeterm queue a KEY_RESIZE, which the caller's `take` merges with ours.
        curses.doupdate()
        if all(self.tty.size) and curses.is_term_resized(*self.tty.size):
            curses.resizeterm(*self.tty.size)
        curses.update_lines_cols()

    # What the Tty tells its owner

    def resized(self) -> None:
        if self.port:
            self.stdin.queue.resizes.note()
            self._resize_curses()
            self.catch_up(self.port.keypad)
            asyncio.get_running_loop().call_soon(self.stdin.queue.wake)

    def stop(self, signum: int, on_screen: bool, pass_on: Callable[[], None]) -> None:
        """Ncurses's handlers would hide SIGTERM from the shell, and touch the tty after `bg`."""
        if on_screen and not curses.isendwin():
            self._has_left_curses = True
            with contextlib.suppress(curses.error):
                curses.endwin()
        take_default_action(signum)

    def returning(self) -> None:
        if self._has_left_curses:
            self._has_left_curses = False
            with contextlib.suppress(curses.error):
                curses.def_shell_mode()
                curses.doupdate()

    def redraw(self) -> None:
        if self.port and not curses.isendwin():
            self.port.repaint(from_scratch=True)

    def loop_closed(self) -> None:
        self.tty.forget_if_reset()
        self.stdin.queue.reader.evict_if_loop_stopped()


_session_on = functools.cache(CursesSession)


def current_session() -> CursesSession:
    return _session_on(stdin_at(0))
