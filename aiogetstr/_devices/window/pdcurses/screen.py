"""What ncurses does for a screen by itself, and PDCurses does not.

PDCurses resizes only `stdscr`. Other windows keep their size, and if one then reaches past the
screen, a refresh of it writes past the end of the screen's memory.
"""

import contextlib
import curses

from . import subwindows
from .memory import layout_is_known, struct_of


def size() -> tuple[int, int]:
    """Return the rows and columns that curses takes the screen to have."""
    curses.update_lines_cols()  # `getch` resizes the screen, and leaves these two as they were
    return curses.LINES, curses.COLS


def resize() -> None:
    """Give curses the console's size. This drops all the input that waits in the console."""
    # It fails for a console of one row or column, and curses then keeps the size that it had.
    with subwindows.kept_attached(), contextlib.suppress(curses.error):
        curses.resize_term(0, 0)


def stage_visible_part(win: curses.window) -> None:
    """Do as `win.noutrefresh()`, for as much of the window as is on the screen. Skip a pad."""
    if layout_is_known() and struct_of(win).is_pad:
        return
    subwindows.track(win)
    screen_rows, screen_cols = size()
    top, left = win.getbegyx()
    rows, cols = win.getmaxyx()
    visible_rows = min(rows, screen_rows - top)
    visible_cols = min(cols, screen_cols - left)
    if (visible_rows, visible_cols) == (rows, cols):
        win.noutrefresh()
    elif visible_rows > 0 and visible_cols > 0:
        part = curses.newwin(visible_rows, visible_cols, top, left)
        win.overwrite(part, 0, 0, 0, 0, visible_rows - 1, visible_cols - 1)
        y, x = win.getyx()
        part.move(min(y, visible_rows - 1), min(x, visible_cols - 1))
        part.noutrefresh()


def repaint_all() -> None:
    """Write every cell to the console again.

    PDCurses heeds `clearok` only in the `refresh` of a window as large as the screen. This one has
    no changed cell, so it covers nothing.
    """
    if curses.isendwin():
        return
    whole = curses.newwin(0, 0)
    whole.untouchwin()
    whole.leaveok(True)
    whole.clearok(True)
    whole.refresh()
