"""The way in to curses windows: it pairs a window with the input for this platform."""

import curses
import functools
import sys
from collections.abc import Callable

from .input import WindowInput
from .view import stage
from .window_port import WindowPort


@functools.cache
def _input_getter() -> Callable[[], WindowInput]:
    """Import this platform's input, and return the function that gives its current instance.

    The instance is not cached here, since it changes if standard input is replaced.
    """
    if sys.platform == "win32":
        from .pdcurses.pdcurses_input import current_input
    else:
        from .posix.posix_input import current_input

    return current_input


def open_port(win: curses.window, clears_row: bool = False) -> WindowPort:
    """Return a port for one read in `win`. The read itself calls the port's `open`.

    With `clears_row`, the rest of the row is erased before the field is first drawn.
    """
    get_input = _input_getter()
    return WindowPort(win, get_input(), clears_row=clears_row)


def refresh(win: curses.window) -> None:
    """Refresh `win`, leaving the field and the cursor of any pending read on top."""
    stage(win)
    update()


def update() -> None:
    """Do as `curses.doupdate`, with the field and the cursor of any pending read on top."""
    get_input = _input_getter()
    port = get_input().port
    if port is None:
        curses.doupdate()
    else:
        port.repaint()
