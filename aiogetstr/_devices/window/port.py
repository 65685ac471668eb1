"""A curses window as a read sees it."""

import asyncio
import codecs
import curses
import functools
import os
import sys

from ..._core.keys.events import Specials
from ..._core.keys.mouse import Report
from ..._core.rules import CtrlC
from ..._reading.port import Port, usual_escape_delay
from .echo import echo_is_on, record_tty_modes
from .modes import window_modes
from .session import current_session
from .view import WindowView, stage

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")


@functools.cache
def _input_encoding(window: str, stdin: str) -> str:
    return stdin if codecs.lookup(window).name == "ascii" else window


class WindowPort:
    view: WindowView
    is_remote = False
    _has_been_open = False  # a read opens its port again after a pop-up
    _covers_a_field = False

    def __init__(self, win: curses.window, clears_row: bool = False) -> None:
        self._win = win
        self._clears_row = clears_row
        self._session = current_session()
        self._stdin, self._tty = self._session.stdin, self._session.tty
        self.queue = self._stdin.queue
        self.keypad = False
        self.timeout: float | None = None
        self._watching = self._holding = False
        self._reports = 0
        self._ctrl_c: CtrlC = "caller"
        self.echo = True

    @property
    def specials(self) -> Specials:
        return self._tty.specials

    @property
    def term_type(self) -> str | None:
        return os.environ.get("TERM")

    def size(self) -> tuple[int, int]:
        return self._win.getmaxyx()

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        win, session = self._win, self._session
        if position is not None:
            win.move(*position)
        if self._clears_row and not self._has_been_open:
            win.clrtoeol()
        self._stdin.decode_as(_input_encoding(win.encoding, self._stdin.encoding))
        self.queue.reopen()
        modes = window_modes(win)
        self.keypad, self._reports = bool(modes.keypad), reports
        self.timeout = None if modes.delay is None or modes.delay < 0 else modes.delay / 1000
        if curses.isendwin():  # as getstr does, take the screen back
            stage(win)
            curses.doupdate()
        if not self._has_been_open:
            self._has_been_open = True
            self.view = WindowView(win, modes, self.queue, self._covers_a_field)
        session.port = self
        session.catch_up(self.keypad)
        self.echo = self.view.echoes = echo_is_on(self.keypad) if echo is None else echo
        self._ctrl_c = ctrl_c
        # In a run of typed-ahead lines, the modes matter only once a read goes to the tty again.
        if not (self.queue.turns.is_shared and self.queue.unparsed()):
            self._hold()

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        self._ctrl_c, self._reports = ctrl_c, reports
        if self._holding:
            self._tty.choose(ctrl_c)
            self._ask_for_reports()

    def _ask_for_reports(self) -> None:
        self._tty.ask_for(self._reports if self._stdin.is_tty and _has_escape_codes() else 0)

    def _hold(self) -> None:
        if not self._holding:
            self._holding = True
            self._tty.hold(self._ctrl_c)
            self._tty.start_read()

    def close(self) -> None:
        self._session.port = None
        if self._holding:
            self._holding = False
            self._tty.release()
            if not curses.isendwin():
                record_tty_modes()
        self._session.lend_rest(self.keypad)

    def make_room(self, popup: Port, position: tuple[int, int] | None) -> bool:
        if not (isinstance(popup, WindowPort) and popup._win is self._win):
            return False
        if position not in (None, self.view.start):
            return False
        self.view.erase()
        popup._covers_a_field = True
        return True

    def wants_mouse(self, report: Report) -> bool:
        return self._session.mouse.is_in_mask(report)

    def give_to_curses(self, report: Report) -> bool:
        return self._session.mouse.give_to_curses(report, self.keypad)

    def flush_input(self) -> None:
        self._tty.flush_input()
        curses.flushinp()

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
            self._ask_for_reports()
            asyncio.get_running_loop().call_soon(self._look_again)

    def unwatch(self) -> None:
        self._watching = False
        self._stdin.reader.unwatch()

    def _look_again(self) -> None:
        if self._session.port is self:
            self._session.catch_up(self.keypad)
            self.queue.wake()

    def repaint(self, from_scratch: bool = False) -> None:
        if from_scratch:
            self.view.clear_screen()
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
    if port := current_session().port:
        port.repaint()
    else:
        curses.doupdate()
