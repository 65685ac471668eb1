"""A curses window as a read sees it."""

import _curses
import asyncio
import codecs
import contextlib
import curses
import functools
import os
from collections.abc import Callable

from .._core.keymaps import Specials
from .._core.parser import KeyParser
from .._core.rules import CtrlC
from .._core.sequences import terminfo_keys
from .._reading.port import usual_escape_delay
from .curses_fifo import CursesFifo
from .curses_modes import echo_is_on, record_tty_modes, window_modes
from .curses_view import WindowView, stage
from .signals import take_default_action
from .stdin import Stdin, stdin_at
from .tty import Tty


@functools.cache
def stdscr() -> curses.window:
    return _curses.initscr()  # called again, it returns the screen that exists


class _Session:
    """What lasts from one read to the next."""

    def __init__(self, stdin: Stdin) -> None:
        self.stdin = stdin
        self.tty = Tty(stdin, self)
        self._has_left_curses = False
        self.port: WindowPort | None = None
        self.fifo: CursesFifo | None = None
        if isinstance(parser := stdin.queue.parser, KeyParser):
            parser.terminal_keys = terminfo_keys(curses.tigetstr)
            self.fifo = CursesFifo(parser)
        if not ("LINES" in os.environ or "COLUMNS" in os.environ):
            self.tty.size = 0, 0  # so that a resize since initscr is noticed too

    def catch_up(self, keypad: bool) -> None:
        """Take the keys pushed to curses, and bring its size up to date."""
        queue, size = self.stdin.queue, self.tty.measure()
        if size != self.tty.size:
            self.tty.size = size
            queue.resized |= all(size) and curses.is_term_resized(*size)
            self._resize_curses()
        if self.fifo and self.fifo.take(keypad):
            queue.resized = True

    def _resize_curses(self) -> None:
        if curses.isendwin():
            return
        # If ncurses has heard a signal, it acts on it here, by LINES and COLUMNS if they are set.
        # Both that and resizeterm queue a KEY_RESIZE, which the caller's `take` merges with ours.
        curses.doupdate()
        if all(self.tty.size) and curses.is_term_resized(*self.tty.size):
            curses.resizeterm(*self.tty.size)
        curses.update_lines_cols()

    def resized(self) -> None:
        if self.port:
            self.stdin.queue.resized = True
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
            self.port.view.clear_screen()
            self.port.repaint()

    def loop_closed(self) -> None:
        self.tty.forget_if_reset()
        self.stdin.queue.check_unclaimed()


_session = functools.cache(_Session)


@functools.cache
def _input_encoding(window: str, stdin: str) -> str:
    return stdin if codecs.lookup(window).name == "ascii" else window


class WindowPort:
    view: WindowView

    def __init__(self, win: curses.window, clears_row: bool = False) -> None:
        self._win = win
        self._clears_row = clears_row
        self._session = _session(stdin_at(0))
        self._stdin, self._tty = self._session.stdin, self._session.tty
        self.queue = self._stdin.queue
        self.keypad = False
        self.timeout: float | None = None
        self._paste = self._watching = self._holding = False
        self._ctrl_c: CtrlC = "caller"
        self.echo = True

    @property
    def specials(self) -> Specials:
        return self._tty.specials

    def size(self) -> tuple[int, int]:
        return self._win.getmaxyx()

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, paste: bool, echo: bool | None
    ) -> None:
        win, session = self._win, self._session
        if position is not None:
            win.move(*position)
        if self._clears_row:
            win.clrtoeol()
        self._stdin.decode_as(_input_encoding(win.encoding, self._stdin.encoding))
        self.queue.eof = False
        modes = window_modes(win)
        self.keypad, self._paste = modes.keypad, paste
        self.timeout = modes.delay / 1000 if modes.delay >= 0 else None
        if curses.isendwin():  # as getstr does, take the screen back
            stage(win)
            curses.doupdate()
        self.view = WindowView(win, modes, self.queue)
        session.port = self
        session.catch_up(self.keypad)
        self.echo = self.view.echo = echo_is_on() if echo is None else echo
        self._ctrl_c = ctrl_c
        # In a run of typed-ahead lines, the modes matter only once a read goes to the tty again.
        if self.queue.turn_ends is None or not len(self.queue.parser):
            self._hold()

    def _hold(self) -> None:
        if not self._holding:
            self._holding = True
            self._tty.hold(self._ctrl_c)
            self._tty.start_read()

    def close(self) -> None:
        session = self._session
        session.port = None
        if self._holding:
            self._tty.release()
            if not curses.isendwin():
                record_tty_modes()
        is_ours = self.queue.carried or self.queue.holds_hidden_rest
        if session.fifo and not is_ours and session.fifo.lend(self.keypad):
            self._stdin.reclaim = self._reclaim

    def _reclaim(self) -> None:
        self._stdin.reclaim = None
        if self._session.fifo:
            self._session.fifo.take()

    def pull(self) -> int:
        self._hold()
        self._tty.check_size()  # off the main thread, no signal tells us
        return self._tty.pull()

    def pull_arrived(self) -> int:
        return self.pull()

    def escape_delay(self) -> float:
        """Curses's own default is far too long, so it counts as not set."""
        milliseconds = curses.get_escdelay() if hasattr(curses, "get_escdelay") else 1000
        return usual_escape_delay() if milliseconds == 1000 else milliseconds / 1000

    def backlog(self) -> None:
        return None

    def watch(self) -> None:
        """Signals are taken only now: a line that is already queued needs none."""
        if not self._watching:
            self._watching = True
            self._hold()
            self._stdin.reader.watch()
            self._tty.signals.start()
            self._tty.set_paste(self._paste and self._stdin.is_tty and _has_escape_codes())
            asyncio.get_running_loop().call_soon(self._look_again)

    def unwatch(self) -> None:
        self._watching = False
        self._stdin.reader.unwatch()

    def _look_again(self) -> None:
        if self._session.port is self:
            self._session.catch_up(self.keypad)
            self.queue.wake()

    def repaint(self) -> None:
        self.view.refresh()
        asyncio.get_running_loop().call_soon(self._look_again)

    def raise_signal_for(self, char: str) -> bool:
        self._hold()
        return self._tty.raise_signal_for(char)


@functools.cache
def _has_escape_codes() -> bool:
    return (curses.tigetstr("cup") or b"").startswith(b"\x1b[")


def refresh(win: curses.window) -> None:
    stage(win)
    if port := _session(stdin_at(0)).port:
        port.repaint()
    else:
        curses.doupdate()
