"""A field in the caller's curses window.

The field starts where the window's cursor was when the view was made (`_origin`). `_top` and
`_left` are where it starts now: they change when a long draft scrolls the window, or when the
window shrinks. `_frame` is what was last painted, or None once that is wiped, and `_cursor` is
where painting left the cursor. Other tasks may draw in the window at any time, so `append` first
checks that the window is as painting left it.
"""

import asyncio
import contextlib
import curses
import functools
import sys
from collections.abc import Sequence
from itertools import groupby
from typing import Any, Final, NamedTuple

from ..._core.display.compose import compose
from ..._core.display.frame import Frame, GetPicture, Grid, Picture, Row
from ..._core.display.prompt import unstyled
from ..._core.result import Reason
from ..._core.text import Metrics
from ..._reading.queue import KeyQueue
from .colours import attribute
from .modes import WindowModes, scratch_pad, window_modes

if sys.platform == "win32":
    from .pdcurses import screen


def _cells(char: str) -> int:
    """Return the width of `char` in curses, which takes it from the C library, not wcwidth."""
    pad = scratch_pad()
    pad.addstr(0, 0, "a" + char)
    return pad.getyx()[1] - 1


@functools.cache
def _metrics(encoding: str) -> Metrics:
    """Return how curses divides and measures text, in a window that has this encoding."""
    if sys.platform == "win32":  # PDCurses draws Unicode, whatever the window's code page is
        encoding = "utf-8"
    return Metrics(encoding, split=iter, measure=_cells)


class _Bounds(NamedTuple):
    """The first and the last row of the window that the field may use.

    `highest` is nearest the top of the screen, so it is the smaller number. It is above the field's
    start only if the window scrolls, since a growing field then moves up.
    """

    highest: int
    lowest: int


_PANELS: Final = "curses.panel"
"""A program that has not imported this module has no panels."""
_LONGEST_COINCIDENCE: Final = 3
"""How many cells in a row the application's text is taken to share with ours by chance."""
_MOST_PAUSED: Final = 64
"""How many paused reads are remembered. Some never resume, so the oldest is dropped."""
_paused: dict[tuple[curses.window, tuple[int, int]], list[Row]] = {}
"""The rows that each paused read has left, by its window and its field's start.

The next read that starts at the same cell of that window blanks them, since its own text may be
shorter. The key keeps the window alive: a window allows no weak reference, and the `id` of a freed
one may pass to a new one.
"""


class _Update:
    """Puts off `doupdate` to the loop's next turn, so that many typed-ahead lines share one."""

    due: asyncio.AbstractEventLoop | None = None
    """The loop on which an update is scheduled, if one is."""

    @classmethod
    def soon(cls) -> None:
        """Schedule an update, unless one is already due on a running loop."""
        if cls.due is None or not cls.due.is_running():
            cls.due = asyncio.get_running_loop()
            cls.due.call_soon(cls._run)

    @classmethod
    def _run(cls) -> None:
        cls.due = None
        if not curses.isendwin():
            curses.doupdate()


class WindowView:
    """The View of one read in a window.

    `covers_a_field` means that the read borrows the cells of another read's field, so it leaves
    nothing there when it ends. `echoes` is the read's echo mode, which the port sets.
    """

    has_rows = True
    _panel_under: curses.window | None = None

    def __init__(
        self, win: curses.window, modes: WindowModes, queue: KeyQueue, covers_a_field: bool
    ) -> None:
        self._win = win
        self._modes = modes
        self._queue = queue
        self._covers_a_field = covers_a_field
        self.echoes = True
        self._origin = win.getyx()
        self._cursor = self._origin
        self._top, self._left = self._origin
        self._width: int | None = None
        self._size = win.getmaxyx()
        self._frame: Frame | None = None
        self._get_picture: GetPicture | None = None
        if _PANELS in sys.modules:
            from .panels import panel_under

            self._panel_under = panel_under(win)
        if _paused:
            self._wipe_what_is_left(_paused.pop((win, self._origin), []))

    @property
    def start(self) -> tuple[int, int]:
        """The row and column of the window where the field now starts."""
        return self._top, self._left

    def _bounds(self) -> _Bounds:
        """Return the rows that the field may use, after catching up with any resize."""
        size = self._win.getmaxyx()
        rows, cols = size
        if size != self._size:
            self._size = size
            self._modes = window_modes(self._win)
            self._give_up_cells()
            top, left = self.start if self._width is None else self._origin
            self._top = min(top, rows - 1)
            self._left = min(left, cols - 1)
        first, last = self._modes.region or (0, rows - 1)
        if not self._modes.scrolls or self._top > last:
            return _Bounds(self._top, rows - 1)
        return _Bounds(min(first, self._top), min(last, rows - 1))

    def _wipe(self) -> None:
        """Blank the cells that the field covers, whatever they hold, and forget its frame."""
        if self._frame is not None:
            for y, row in enumerate(self._frame.rows, self._top):
                self._blank(y, row.left, row.end)
            self._frame = None

    def _give_up_cells(self) -> None:
        """Do as `_wipe`, but spare what the application has drawn there since the last paint."""
        if self._frame is not None:
            self._wipe_what_is_left(self._frame.rows)
            self._frame = None

    def _wipe_what_is_left(self, rows: list[Row]) -> None:
        """Blank the cells that still hold these rows, which were painted from the field's start."""
        for y, row in enumerate(rows[: max(self._size[0] - self._top, 0)], self._top):
            matches = _matching_cells(self._win, y, row)
            x = row.left
            for is_match, cells in groupby(matches):
                count = len(list(cells))
                if is_match and (count == len(matches) or count > _LONGEST_COINCIDENCE):
                    self._blank(y, x, x + count)
                x += count

    def _blank(self, y: int, left: int, end: int) -> None:
        """Blank row `y` from column `left` up to `end`, as far as that is inside the window."""
        rows, cols = self._size
        if y < rows and left < min(end, cols):
            self._win.hline(y, left, " ", end - left)

    def grid(self, picture: Picture) -> Grid:
        """Return the cells that the field may use, and remember any fixed width of `picture`."""
        self._width = picture.width
        highest, lowest = self._bounds()
        cols = self._size[1]
        height = lowest - highest + 1
        free_rows = lowest - self._top + 1
        grid = Grid(self._left, cols, height, _metrics(self._win.encoding), free_rows)
        return grid.narrowed(picture.width)

    def trace(self, picture: Picture) -> None:
        """Paint the field into the window, without updating the terminal.

        Every row is painted, since other tasks may have drawn over them. Curses does the diffing.
        """
        win = self._win
        grid = self.grid(picture)
        self._wipe()
        if picture.width is not None:
            if self.start != self._origin:  # the window has shrunk away from under the field
                return
            self._blank(self._top, self._left, grid.cols)
        frame = compose(picture, grid)
        free_rows = 1 if grid.free_rows is None else grid.free_rows  # a fixed width has one row
        excess = len(frame.rows) - free_rows
        if excess > 0:
            with contextlib.suppress(curses.error):  # another task turned scrollok off
                win.scroll(excess)
            self._top -= excess
        for y, row in enumerate(frame.rows, self._top):
            if row.end == self._size[1] and self._modes.scrolls:
                win.scrollok(False)  # or the last cell might scroll the window
                self._paint(y, row)
                win.scrollok(True)
            else:
                self._paint(y, row)
        self._cursor = self._top + frame.y, frame.x
        win.move(*self._cursor)
        self._frame = frame

    def _paint(self, y: int, row: Row) -> None:
        """Write `row` on row `y` of the window."""
        win = self._win
        win.move(y, row.left)
        try:
            for style, text in row.label + (row.runs or (("", row.text),)):
                if style:
                    win.addstr(text, attribute(style, win))
                else:
                    win.addstr(text)
        except curses.error:  # drawn, but the cursor cannot leave the window or a scrolling region
            pass

    def draw(self, get_picture: GetPicture) -> None:
        self._get_picture = get_picture
        self.trace(get_picture())
        self._show()

    def refresh(self) -> None:
        if self._get_picture is None:
            self._show()
        else:
            self.draw(self._get_picture)

    def bring_to_front(self) -> None:
        """Do as `refresh`, over any other window that has covered this one."""
        self._win.touchwin()
        self.refresh()

    def position_at(self, picture: Picture, y: int, x: int) -> int | None:
        """Return the index in the draft of the character at the screen's cell `(y, x)`.

        Return None if the cell is outside the draft's part of the field. `picture` is painted
        first, since the last frame may be out of date.
        """
        self.trace(picture)
        top, left = self._win.getbegyx()
        frame = self._frame
        y -= top + self._top
        x -= left
        if frame is None or not frame.draft_top <= y <= frame.draft_bottom:
            return None
        if not frame.rows[y].left <= x < frame.cols:
            return None
        return frame.position_at(y, x, _metrics(self._win.encoding))

    def _show(self, soon: bool = False) -> None:
        """Send the window to the terminal: now, or with `soon` at the loop's next turn."""
        if curses.isendwin():  # a refresh would take the terminal back from whoever has it
            return
        if _PANELS in sys.modules:
            from .panels import stage_under_panels

            stage_under_panels(self._win, self._panel_under, stage)
        else:
            stage(self._win)
        if soon:
            _Update.soon()
        else:
            curses.doupdate()

    def append(self, text: str) -> bool:
        """Write `text` after the draft without a repaint, or return False if `draw` is needed."""
        win = self._win
        frame = self._frame
        if frame is None or not frame.has_room_for(text) or win.getmaxyx() != self._size:
            return False
        # Whoever else draws in the window moves its cursor or leaves it touched.
        if win.getyx() != self._cursor or win.is_wintouched():
            return False
        win.addstr(text)
        self._show()
        frame.extend(text)
        self._cursor = self._top + frame.y, frame.x
        return True

    def finish(self, picture: Picture, reason: Reason) -> None:
        """Paint the final picture, and leave the cursor where the next output belongs."""
        win = self._win
        if self._covers_a_field:
            self.erase()
            return
        self.trace(picture)
        if reason is Reason.PAUSED and picture.width is None:
            if len(_paused) == _MOST_PAUSED:
                del _paused[next(iter(_paused))]
            _paused[win, self.start] = self._frame.rows if self._frame else []
        if reason is Reason.PAUSED or picture.width is not None:
            win.move(*self.start)
        else:
            y, _ = win.getyx()
            last = self._size[0] - 1
            echoes_newline = reason is Reason.NEWLINE and self.echoes
            if echoes_newline and y == last and self._modes.scrolls:
                win.addch("\n")
            win.move(min(y + 1, last), 0)
        self._show(soon=self._queue.unparsed() > 0)

    def discard(self, picture: Picture, reason: Reason) -> None:
        """End the field of a read with `keep=False`, and leave nothing in the window.

        In a window that is the same as `erase`. The arguments are for a view that cannot erase.
        """
        self.erase()

    def erase(self) -> None:
        """Blank the field until the next `draw`, and put the cursor at its start."""
        self._bounds()  # only to catch up with any resize
        self._give_up_cells()
        self._get_picture = None
        self._win.move(*self.start)
        self._show()

    def beep(self, visibly: bool) -> None:
        with contextlib.suppress(curses.error):
            (curses.flash if visibly else curses.beep)()

    def clear_screen(self, and_scrollback: bool = False) -> None:
        """Have the next update repaint the whole screen, for Ctrl-L.

        Nothing is erased, not even with `and_scrollback`: the screen is the application's.
        """
        self._win.clearok(True)
        if sys.platform == "win32":
            screen.repaint_all()

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """Return False, for "not shown": the rows around the field are the application's."""
        return False

    def show_lines(self, lines: Sequence[str]) -> bool:
        """Return False, for "not shown", as `list_candidates` does."""
        return False


def _matching_cells(win: curses.window, y: int, row: Row) -> list[bool]:
    """Say of each cell of `row` that is inside `win` whether row `y` has its character there.

    Only curses knows what it stores for a character, so the row is painted on a pad to compare.
    Attributes do not count, since `bkgd` and `chgat` change them under text that stays ours.
    """
    pad = curses.newpad(1, row.end + 1)
    pad.encoding = win.encoding
    background: Any = win.getbkgd()  # an int, though the stubs say otherwise
    pad.bkgdset(background)  # its character stands in for each blank
    with contextlib.suppress(curses.error):
        pad.addstr(0, row.left, unstyled(row.label) + row.text)
    columns = range(row.left, min(row.end, win.getmaxyx()[1]))
    return [not (win.inch(y, x) ^ pad.inch(0, x)) & curses.A_CHARTEXT for x in columns]


def stage(win: curses.window) -> None:
    """Copy a window to curses's virtual screen, for the next `doupdate`. Skip a pad."""
    try:
        if sys.platform == "win32":
            screen.stage_visible_part(win)
        else:
            win.noutrefresh()
    except (curses.error, TypeError):  # a pad: only its owner knows where it goes
        pass
