"""A field in the caller's curses window."""

import asyncio
import contextlib
import curses
import functools
from collections.abc import Sequence
from typing import Final

from ..._core.display.frame import Frame, GetPicture, Grid, Picture, Row
from ..._core.display.layout import lay_out
from ..._core.display.trimmings import add_trimmings
from ..._core.result import Reason
from ..._core.text import Metrics
from ..._reading.queue import KeyQueue
from .colours import attribute
from .modes import WindowModes, window_modes
from .scratch import scratch_pad


def _cells(char: str) -> int:
    """Curses takes its widths from the C library, which need not agree with wcwidth."""
    pad = scratch_pad()
    pad.addstr(0, 0, "a" + char)
    return pad.getyx()[1] - 1


@functools.cache
def _metrics(encoding: str) -> Metrics:
    return Metrics(encoding, split=iter, measure=_cells)


_Span = tuple[int, int, int]
"""A row of a window, and the columns from and to."""
_MOST_PAUSED: Final = 64
_paused: dict[tuple[int, tuple[int, int]], list[_Span]] = {}
"""What paused reads have left, by window and start. The read that resumes there wipes it."""


class _Update:
    """While typed-ahead lines are read one after another, one update of the terminal serves all."""

    due: asyncio.AbstractEventLoop | None = None

    @classmethod
    def soon(cls) -> None:
        if cls.due is None or not cls.due.is_running():
            cls.due = asyncio.get_running_loop()
            cls.due.call_soon(cls._run)

    @classmethod
    def _run(cls) -> None:
        cls.due = None
        if not curses.isendwin():
            curses.doupdate()


class WindowView:
    has_rows = True

    def __init__(
        self, win: curses.window, modes: WindowModes, queue: KeyQueue, covers_a_field: bool
    ) -> None:
        self._win, self._modes, self._queue = win, modes, queue
        self._covers_a_field = covers_a_field
        self.echoes = True
        self._top, self._left = self._cursor = self._origin = win.getyx()
        self._width: int | None = None
        self._size = win.getmaxyx()
        self._frame: Frame | None = None
        self._get_picture: GetPicture | None = None
        if _paused:
            self._wipe_spans(_paused.pop((id(win), self._origin), []))

    @property
    def start(self) -> tuple[int, int]:
        return self._top, self._left

    def _bounds(self) -> tuple[int, int]:
        """The highest row that scrolling may lift the field to, and its lowest row."""
        size = rows, cols = self._win.getmaxyx()
        if size != self._size:
            self._size, self._modes = size, window_modes(self._win)
            self._wipe()
            top, left = self.start if self._width is None else self._origin
            self._top, self._left = min(top, rows - 1), min(left, cols - 1)
        first, last = self._modes.region or (0, rows - 1)
        if not self._modes.scrolls or self._top > last:
            return self._top, rows - 1
        return first if self._top >= first else self._top, min(last, rows - 1)

    def _spans(self) -> list[_Span]:
        rows = self._frame.rows if self._frame else []
        return [(y, row.left, row.end) for y, row in enumerate(rows, self._top)]

    def _wipe(self) -> None:
        self._wipe_spans(self._spans())
        self._frame = None

    def _wipe_spans(self, spans: list[_Span]) -> None:
        rows, cols = self._size
        for y, left, end in spans:
            if y < rows and left < min(end, cols):
                self._win.hline(y, left, " ", end - left)

    def grid(self, picture: Picture) -> Grid:
        self._width = picture.width
        highest, lowest = self._bounds()
        grid = Grid(self._left, self._size[1], lowest - highest + 1, _metrics(self._win.encoding))
        return grid.narrowed(picture.width)

    def trace(self, picture: Picture) -> None:
        """Paints every row, since other tasks may have drawn over them. Curses does the diffing."""
        win, grid = self._win, self.grid(picture)
        lowest = self._bounds()[1] if picture.width is None else self._top
        self._wipe()
        if picture.width is not None:
            if self.start != self._origin:  # the window has shrunk away from under the field
                return
            self._wipe_spans([(self._top, self._left, grid.cols)])
        frame = lay_out(picture, grid)
        if (excess := self._top + len(frame.rows) - 1 - lowest) > 0:
            with contextlib.suppress(curses.error):  # another task turned scrollok off
                win.scroll(excess)
            self._top -= excess
        if picture.suggestion or picture.footer:
            add_trimmings(frame, picture, lowest - self._top + 1, grid.metrics)
        for y, row in enumerate(frame.rows, self._top):
            if y == lowest and row.end == self._size[1] and self._modes.scrolls:
                win.scrollok(False)  # or the last cell would scroll the window
                self._paint(y, row)
                win.scrollok(True)
            else:
                self._paint(y, row)
        self._cursor = self._top + frame.y, frame.x
        win.move(*self._cursor)
        self._frame = frame

    def _paint(self, y: int, row: Row) -> None:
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
        self._win.touchwin()
        self.refresh()

    def position_at(self, picture: Picture, y: int, x: int) -> int | None:
        self.trace(picture)
        top, left = self._win.getbegyx()
        frame, y, x = self._frame, y - top - self._top, x - left
        if frame is None or not (self._left if y == 0 else 0) <= x < frame.cols:
            return None
        return frame.position_at(y, x, _metrics(self._win.encoding))

    def _show(self, soon: bool = False) -> None:
        if curses.isendwin():  # a refresh would take the terminal back from whoever has it
            return
        stage(self._win)
        if soon:
            _Update.soon()
        else:
            curses.doupdate()

    def append(self, text: str) -> bool:
        win, frame = self._win, self._frame
        if frame is None or not frame.has_room_for(text) or win.getmaxyx() != self._size:
            return False
        # Whoever else draws in the window moves its cursor or leaves it touched.
        if win.getyx() != self._cursor or win.is_wintouched():
            return False
        win.addstr(text)
        self._show()
        self._extend(frame, text)
        return True

    def echo(self, key: bytes) -> bool:
        win, frame = self._win, self._frame
        if frame is None or frame.x + 1 >= frame.cols or curses.isendwin():
            return False
        if win.getyx() != self._cursor or win.is_wintouched():
            return False
        win.echochar(key)
        self._extend(frame, key.decode())
        return True

    def _extend(self, frame: Frame, text: str) -> None:
        frame.extend(text)
        self._cursor = self._top + frame.y, frame.x

    def finish(self, picture: Picture, reason: Reason) -> None:
        win = self._win
        if self._covers_a_field:
            self.erase()
            return
        self.trace(picture)
        if reason is Reason.PAUSED and picture.width is None:
            if len(_paused) == _MOST_PAUSED:
                del _paused[next(iter(_paused))]
            _paused[id(win), self.start] = self._spans()
        if reason is Reason.PAUSED or picture.width is not None:
            win.move(*self.start)
        else:
            y, last = win.getyx()[0], self._size[0] - 1
            if reason is Reason.NEWLINE and self.echoes and y == last and self._modes.scrolls:
                win.addch("\n")
            win.move(min(y + 1, last), 0)
        self._show(soon=self._queue.unparsed() > 0)

    def discard(self, picture: Picture, reason: Reason) -> None:
        self.erase()

    def erase(self) -> None:
        self._bounds()
        self._wipe()
        self._get_picture = None
        self._win.move(*self.start)
        self._show()

    def beep(self, visibly: bool) -> None:
        with contextlib.suppress(curses.error):
            (curses.flash if visibly else curses.beep)()

    def clear_screen(self, and_scrollback: bool = False) -> None:
        """The windows are the application's, so repaint the screen as they have it."""
        self._win.clearok(True)

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        return False

    def show_lines(self, lines: Sequence[str]) -> bool:
        return False


def stage(win: curses.window) -> None:
    try:  # noqa: SIM105 (this runs for each key)
        win.noutrefresh()
    except (curses.error, TypeError):  # a pad: only its owner knows where it goes
        pass
