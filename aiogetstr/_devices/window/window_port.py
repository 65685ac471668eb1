"""A curses window as a read sees it: a view to draw in, and an input to take keys from.

A port serves one read. The read opens and closes it, and does so again around each pop-up. An
open port may also be in the two states below. It enters each as late as it can, since a line that
was typed ahead needs neither:

- Holding: the terminal is in our modes. It lasts until `close`.
- Watching: the loop wakes the read when input arrives. It implies holding, and lasts until the
  read calls `unwatch`.

`open` and `close` run for each typed-ahead line, so they must stay cheap.
"""

import asyncio
import curses
import sys
from typing import Final

from ..._core.keys.events import Specials
from ..._core.keys.mouse import Report
from ..._core.rules import CtrlC
from ..._reading.port import Port, usual_escape_delay
from .input import WindowInput
from .modes import WindowModes, window_modes
from .view import WindowView, stage

if sys.platform == "win32":
    from .pdcurses.screen import track

_DEFAULT_ESCDELAY: Final = 1000
"""Milliseconds that curses waits after Esc, unless the application or the user has chosen."""


class WindowPort:
    """The `Port` for one read in a curses window.

    With `clears_row`, the rest of the row is erased before the field is first drawn.
    """

    view: WindowView
    is_remote = False

    def __init__(self, win: curses.window, source: WindowInput, clears_row: bool = False) -> None:
        self._win = win
        self._input = source
        self._clears_row = clears_row
        self.queue = source.queue
        self.keypad = False
        self.echo = True
        self.timeout: float | None = None
        self.reports = 0
        self._ctrl_c: CtrlC = "caller"
        self._has_been_open = False
        self._covers_a_field = False  # this is a pop-up, drawn in place of another read's field
        self._holding = False
        self._watching = False

    @property
    def window(self) -> curses.window:
        return self._win

    @property
    def specials(self) -> Specials:
        return self._input.specials

    @property
    def term_type(self) -> str | None:
        return self._input.term_type

    def size(self) -> tuple[int, int]:
        return self._win.getmaxyx()

    def escape_delay(self) -> float:
        """Return the seconds to wait for the rest of a key after Esc.

        Curses's own default of a second is far too long, so it counts as not set.
        """
        if hasattr(curses, "get_escdelay"):
            milliseconds = curses.get_escdelay()
            if milliseconds != _DEFAULT_ESCDELAY:
                return milliseconds / 1000
        return usual_escape_delay()

    # Opening and closing

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        """Start or resume the read, under the modes that the window has now.

        A `position` of None means the window's cursor. An `echo` of None means curses's echo mode.
        """
        win = self._win
        if sys.platform == "win32":
            track(win)
        if position is not None:
            win.move(*position)
        if self._clears_row and not self._has_been_open:
            win.clrtoeol()
        self._input.set_encoding(win.encoding)
        self.queue.reopen()
        modes = window_modes(win)
        self.keypad = bool(modes.keypad)
        self.timeout = _timeout_in(modes)
        self.reports = reports
        self._ctrl_c = ctrl_c

        if curses.isendwin():  # as getstr does, take the screen back
            stage(win)
            curses.doupdate()
        if not self._has_been_open:
            self._has_been_open = True
            self.view = WindowView(win, modes, self.queue, self._covers_a_field)

        self._input.port = self
        self._input.catch_up(self.keypad)
        if echo is None:
            echo = self._input.echo_is_on(self.keypad)
        self.echo = echo
        self.view.echoes = echo
        # In a run of typed-ahead lines, the modes matter only once a read goes to the tty again.
        follows_a_read_at_once = self.queue.turns.is_shared
        if not (follows_a_read_at_once and self.queue.unparsed()):
            self._hold()

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        self._ctrl_c = ctrl_c
        self.reports = reports
        if self._holding:
            self._input.choose_ctrl_c(ctrl_c)
            self._input.ask_for_reports(reports)

    def _hold(self) -> None:
        if not self._holding:
            self._holding = True
            self._input.hold(self._ctrl_c)

    def close(self) -> None:
        """Restore the terminal's modes, and hand leftover keys to curses if it has room."""
        self._input.port = None
        if self._holding:
            self._holding = False
            self._input.release()
        self._input.give_rest_to_curses(self.keypad)

    # Keys

    def pull(self) -> int:
        self._hold()
        return self._input.pull()

    def pull_arrived(self) -> int:
        """Do as `pull`. The two differ only on a remote Terminal, whose `pull` reads nothing."""
        return self.pull()

    def watch(self) -> None:
        """Wake the queue when input arrives.

        Signals are handled only from now on: a line that is already queued needs none.
        """
        if not self._watching:
            self._watching = True
            self._hold()
            self._input.watch()
            self._input.ask_for_reports(self.reports)
            asyncio.get_running_loop().call_soon(self._catch_up_and_wake)
        elif self._input.wakes_once:
            self._input.watch()

    def unwatch(self) -> None:
        """Stop waking the queue for input. The terminal stays in our modes."""
        self._watching = False
        self._input.unwatch()

    def _catch_up_and_wake(self) -> None:
        """Give the read any key pushed to curses, or any resize, since it last looked."""
        if self._input.port is self:
            self._input.catch_up(self.keypad)
            self.queue.wake()

    def flush_input(self) -> None:
        self._input.flush()

    def raise_signal_for(self, char: str) -> bool:
        self._hold()
        return self._input.raise_signal_for(char)

    # The mouse

    def wants_mouse(self, report: Report) -> bool:
        """Return whether the application's `mousemask` has this report's button."""
        return self._input.mouse.is_in_mask(report)

    def give_to_curses(self, report: Report) -> bool:
        """Offer a mouse report to curses. Return True if `curses.getmouse` now has an event."""
        if not self._input.mouse.give_to_curses(report):
            return False
        self._input.drop_newest_key(self.keypad)  # the KEY_MOUSE that came with the event
        return True

    # The screen

    def make_room(self, popup: Port, position: tuple[int, int] | None) -> bool:
        if not (isinstance(popup, WindowPort) and popup._win is self._win):
            return False
        if position not in (None, self.view.start):
            return False
        self.view.erase()
        popup._covers_a_field = True
        return True

    def repaint(self, from_scratch: bool = False) -> None:
        """Draw the field again. With `from_scratch`, have curses redraw the whole screen."""
        if from_scratch:
            self.view.clear_screen()
        self.view.refresh()
        asyncio.get_running_loop().call_soon(self._catch_up_and_wake)

    def backlog(self) -> None:
        """Return None, for no unsent output to await: curses writes before it returns."""
        return


def _timeout_in(modes: WindowModes) -> float | None:
    """Return a window's timeout in seconds, or None if it has none that we know of."""
    if modes.delay is None or modes.delay < 0:
        return None
    return modes.delay / 1000
