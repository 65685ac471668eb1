"""The `WindowInput` for Windows, which reads the console's records in PDCurses's stead.

The console's input and its queue are shared with Terminals.

Since PDCurses sees no records, it has to be told of a resize. `_refused_size` is a size of the
console that curses could not take, such as one row, which must not be reported again and again.
"""

import curses
import functools
import signal
import sys
from typing import Final

from ...._core.display.ansi import MOUSE
from ...._core.keys.events import Specials
from ...._core.rules import CtrlC
from ...win32.api import ScreenBuffer
from ...win32.console_input import ConsoleInput, console_input
from ..input import OpenPort
from ..mouse import Mouse
from . import key_stack, screen
from .ctrl_c import CtrlCMode

if sys.platform != "win32":
    raise ImportError("this module needs Windows")

_CTRL_C: Final = "\x03"


@functools.cache
def _curses_buffer() -> ScreenBuffer:
    """Return the screen buffer that PDCurses draws on. It must be showing at the first call."""
    return ScreenBuffer()


class PdcursesInput:
    """Keys, modes, signals and size from a console."""

    specials = Specials()
    term_type = None
    wakes_once = True

    def __init__(self, console: ConsoleInput) -> None:
        self.queue = console.queue
        self.mouse = Mouse()
        self._port: OpenPort | None = None
        self._console = console
        self._ctrl_c = CtrlCMode(console)
        self._pushback = key_stack.PdcursesPushback(self.queue, self._empty_console)
        self._refused_size: tuple[int, int] | None = None

    @property
    def port(self) -> OpenPort | None:
        return self._port

    @port.setter
    def port(self, port: OpenPort | None) -> None:
        self._port = port
        # In PDCurses, a function key is nothing at all while keypad is off.
        self.queue.parser.drops_sequences = port is not None

    def set_encoding(self, window_encoding: str) -> None:
        """Do nothing: a console's keys are Unicode already."""

    # The console's modes and signals

    def hold(self, ctrl_c: CtrlC) -> None:
        self._ctrl_c.hold(ctrl_c)

    def release(self) -> None:
        self._ctrl_c.release()

    def choose_ctrl_c(self, ctrl_c: CtrlC) -> None:
        self._ctrl_c.choose(ctrl_c)

    def ask_for_reports(self, reports: int) -> None:
        """Do nothing: records have all the details, and `pull` keeps those that are wanted."""

    def raise_signal_for(self, char: str) -> bool:
        if char != _CTRL_C or not self._ctrl_c.is_signal():
            return False
        signal.raise_signal(signal.SIGINT)
        return True

    # Getting keys

    def pull(self) -> int:
        count = self._take_records()
        self._follow_size()  # the record of a resize only wakes us, and may bring no new size
        return count

    def _take_records(self) -> int:
        wanted = 0 if self.port is None else self.port.reports
        # Whether the mouse sends records at all is up to the application's `mousemask`.
        self._console.reports = wanted | MOUSE
        return self._console.pull()

    def watch(self) -> None:
        self._console.watch()

    def unwatch(self) -> None:
        self._console.unwatch()

    def flush(self) -> None:
        self._console.flush()
        curses.flushinp()
        self._follow_size()  # the record of a resize may have gone with the keys
        if self.queue.resizes.is_pending and self.port is not None:
            self.port.repaint()

    # Keeping in step with curses

    def catch_up(self, keypad: bool) -> None:
        self._follow_size()
        had_resize_key = self._pushback.take(keypad)
        if had_resize_key:  # `getch` has resized the screen on meeting it
            screen.attach_children()
            self._note_resize()

    def give_rest_to_curses(self, keypad: bool) -> None:
        self._pushback.give(keypad=True)  # or `getch` would get a function key's sequence

    def take_back_from_curses(self) -> None:
        """Undo `give_rest_to_curses`, for a Terminal that reads next."""
        self._pushback.take_back()

    def drop_newest_key(self, keypad: bool) -> None:
        key_stack.pop_code()

    def echo_is_on(self, keypad: bool) -> bool:
        return key_stack.echo_is_on()

    def _follow_size(self) -> None:
        """If the console's size has changed, give it to curses and note it for the read."""
        if curses.isendwin():
            return
        try:
            viewport = _curses_buffer().viewport()
        except OSError:  # the console is gone, which the next pull reports
            return
        size = (viewport.rows, viewport.cols)
        if size == screen.size():
            self._refused_size = None
        elif size != self._refused_size:
            self._empty_console()
            screen.resize()
            self._refused_size = None if size == screen.size() else size
            self._note_resize()

    def _empty_console(self) -> None:
        """Move the console's keys to the queue, since resizing curses's screen drops them."""
        self.queue.catch_up(self._take_records)

    def _note_resize(self) -> None:
        self.queue.resizes.note()
        if self.port is not None:
            self.port.window.touchwin()  # PDCurses has put `stdscr` over it


_input_on = functools.cache(PdcursesInput)


def current_input() -> PdcursesInput:
    return _input_on(console_input())
