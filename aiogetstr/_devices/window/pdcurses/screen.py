"""What ncurses does for a screen by itself, and PDCurses does not: keep windows usable on a resize.

PDCurses resizes only `stdscr`. Other windows keep their size, and if one then reaches past the
screen, a refresh of it writes past the end of the screen's memory.

A subwindow has no cells of its own, but pointers into its parent's. PDCurses frees the cells of
`stdscr` at each resize, and leaves those pointers dangling, so the next write corrupts the heap. It
expects the program to make its subwindows anew, but a wide read never tells the program. So we
remember the subwindows that we are given, and point them at the new cells.
"""

import _curses
import contextlib
import ctypes
import curses
from collections.abc import Iterator
from typing import Final

from .memory import CELL_SIZE, WindowStruct, layout_is_known, struct_of

_MOST_TRACKED: Final = 256
"""Tracking keeps a window alive. Beyond this many, the one used longest ago is dropped."""

_tracked: dict[int, curses.window] = {}
"""Subwindows by their `id`, in the order of their last use."""
_stdscr: curses.window | None = None
"""None until our first resize, since asking for it repaints it over the other windows."""


def size() -> tuple[int, int]:
    """Return the rows and columns that curses takes the screen to have."""
    curses.update_lines_cols()  # `getch` resizes the screen, and leaves these two as they were
    return curses.LINES, curses.COLS


def resize() -> None:
    """Give curses the console's size. This drops all the input that waits in the console."""
    # It fails for a console of one row or column, and curses then keeps the size that it had.
    with _kept_attached(), contextlib.suppress(curses.error):
        curses.resize_term(0, 0)


def stage_visible_part(win: curses.window) -> None:
    """Do as `win.noutrefresh()`, for as much of the window as is on the screen. Skip a pad."""
    if layout_is_known() and struct_of(win).is_pad:
        return
    track(win)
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
    no changed cell, so it covers nothing. It moves the cursor, since `leaveok` would hide that.
    """
    if curses.isendwin():
        return
    whole = curses.newwin(0, 0)
    whole.untouchwin()
    whole.clearok(True)
    whole.refresh()


# Subwindows


def track(win: curses.window) -> None:
    """Remember `win` if it is a subwindow, and mend it if it has missed a resize."""
    if not layout_is_known():
        return
    found = struct_of(win)
    if not found.parent or found.is_pad:
        return
    _tracked.pop(id(win), None)
    _tracked[id(win)] = win
    if len(_tracked) > _MOST_TRACKED:
        del _tracked[next(iter(_tracked))]
    if _stdscr is not None:
        screen = struct_of(_stdscr)
        if _is_child(found, screen) and not _shares_cells(found, screen):
            _attach(found, screen)


@contextlib.contextmanager
def _kept_attached() -> Iterator[None]:
    """Wrap a resize of `stdscr`, and point its subwindows at its new cells afterwards."""
    global _stdscr
    if not layout_is_known():
        yield
        return
    if _stdscr is None:
        _stdscr = _curses.initscr()  # called again, it returns the screen that exists
    screen = struct_of(_stdscr)
    subwindows = [
        found
        for found in map(struct_of, _tracked.values())
        if _is_child(found, screen) or _shares_cells(found, screen)
    ]
    try:
        yield
    finally:
        for found in subwindows:
            _attach(found, screen)


def attach_children() -> None:
    """Mend the subwindows of `stdscr` itself, after a resize that we did not see coming."""
    with _kept_attached():
        pass


def _is_child(window: WindowStruct, screen: WindowStruct) -> bool:
    """Say whether `window` was made from `stdscr` itself."""
    return bool(window.parent == ctypes.addressof(screen))


def _origin(window: WindowStruct, screen: WindowStruct) -> tuple[int, int]:
    """Return the row and column of `stdscr` at which a subwindow's cells start."""
    # After `mvwin` or `mvderwin`, a subwindow may show in one place and share cells in another.
    if _is_child(window, screen):
        return window.top_in_parent, window.left_in_parent
    return window.top, window.left


def _shares_cells(window: WindowStruct, screen: WindowStruct) -> bool:
    """Say whether all the cells of `window` are cells that `stdscr` has now."""
    top, left = _origin(window, screen)
    if top + window.rows > screen.rows or left + window.cols > screen.cols:
        return False
    offset = left * CELL_SIZE
    return all(window.lines[y] == screen.lines[top + y] + offset for y in range(window.rows))


def _attach(window: WindowStruct, screen: WindowStruct) -> None:
    """Point `window` at the cells of `stdscr`, after cutting off whatever lies outside it."""
    old_top, old_left = _origin(window, screen)
    top = min(old_top, screen.rows - 1)
    left = min(old_left, screen.cols - 1)
    window.top = max(window.top + top - old_top, 0)
    window.left = max(window.left + left - old_left, 0)
    if _is_child(window, screen):
        window.top_in_parent = top
        window.left_in_parent = left
    window.rows = min(window.rows, screen.rows - top)
    window.cols = min(window.cols, screen.cols - left)
    window.cursor_y = min(window.cursor_y, window.rows - 1)
    window.cursor_x = min(window.cursor_x, window.cols - 1)
    window.region_bottom = min(window.region_bottom, window.rows - 1)
    window.region_top = min(window.region_top, window.region_bottom)
    for y in range(window.rows):
        window.lines[y] = screen.lines[top + y] + left * CELL_SIZE
        # The range of changed cells may reach past the new width.
        window.first_changed[y] = 0
        window.last_changed[y] = window.cols - 1
