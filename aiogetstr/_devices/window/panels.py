"""Keeping a field under the `curses.panel` panels that lie above its window.

This is imported only in a program that has imported `curses.panel`. It never keeps a panel, since
a program removes one by dropping it. Nor does it call `update_panels`, which would show all the
program's unfinished drawing, and which crashes in `windows-curses`.

A panel's own window has its place in the deck. Curses gives no other window a place, so we judge
one. A window lies *on* a panel that surrounds it and was there first, as a field in a dialog does.
Any other window, such as `stdscr`, lies under all the panels.
"""

import curses
import curses.panel
from collections.abc import Callable

_last_read: tuple[curses.window | None, list[curses.window]] = None, []
"""The window of the latest read, and the windows of the panels that were above it."""


def _deck() -> list[curses.window]:
    """Return the windows of the visible panels, from the bottom up."""
    windows = []
    panel: curses.panel.panel | None = curses.panel.bottom_panel()
    while panel is not None:
        windows.append(panel.window())
        panel = panel.above()
    return windows


def _extent(win: curses.window) -> tuple[range, range]:
    """Return the rows and the columns of the screen that a window takes."""
    top, left = win.getbegyx()
    rows, cols = win.getmaxyx()
    return range(top, top + rows), range(left, left + cols)


def _overlap(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


def _surrounds(outer: curses.window, inner: curses.window) -> bool:
    pairs = zip(_extent(outer), _extent(inner), strict=True)
    return all(part[0] in whole and part[-1] in whole for whole, part in pairs)


def panel_under(win: curses.window) -> curses.window | None:
    """Return the window of the panel on which `win` lies, if any, as a read begins in it."""
    if win.getmaxyx() == (curses.LINES, curses.COLS):
        return None
    last_window, were_above = _last_read
    around = [other for other in _deck() if _surrounds(other, win)]
    if win is last_window:  # a pop-up that came during the last line is still above this one
        around = [other for other in around if other not in were_above]
    y, x = win.getparyx()
    if y >= 0:  # a subwindow, whose parent we can tell by its corner
        top, left = win.getbegyx()
        parents = [other for other in around if other.getbegyx() == (top - y, left - x)]
        if parents or (top, left) == (y, x):
            return parents[0] if parents else None
    return around[-1] if around else None


def stage_under_panels(
    win: curses.window, under: curses.window | None, stage: Callable[[curses.window], None]
) -> None:
    """Have `stage` copy `win` to the virtual screen, and then what it has covered of any panel.

    `under` is what `panel_under` returned.
    """
    global _last_read
    deck = _deck()
    base = win if win in deck else under
    above = deck[deck.index(base) + 1 :] if base in deck else deck
    _last_read = win, above
    if not above:
        stage(win)
        return
    staged: set[tuple[int, range]] = set()  # rows of the screen, each with its columns
    for window in (win, *above):
        rows, cols = _extent(window)
        covered = [y for y, others in staged if y in rows and _overlap(cols, others)]
        for y in covered:
            window.touchline(y - rows.start, 1)
        if covered or window is win:
            staged |= {(y, cols) for y in rows if window.is_linetouched(y - rows.start)}
            stage(window)
    stage(win)  # nothing is left to copy, so this only puts the cursor back
