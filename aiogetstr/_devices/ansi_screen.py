"""An inline field on an ANSI terminal, redrawn by comparing it with the last frame.

The terminal is never asked where its cursor is, so all movement is relative. While a line is being
edited its rows end in real newlines: terminals disagree about wrapping at the margin, and about
joining wrapped rows when they grow wider. A finished line is written again in one piece, so that it
copies and reflows as one.
"""

import re
from collections.abc import Callable
from typing import Final

from .._core.layout import Frame, Picture, Row, lay_out
from .._core.prompt import Label, spans, unstyled
from .._core.result import Reason
from .._core.text import RESET, graphemes, is_plain, width
from .._reading.queue import Echo
from . import ansi
from .screen import Screen

_LONGEST_LEFT_WHOLE: Final = 16_384
# Joiners, variation selectors, flags and skin tones: terminals disagree about their widths.
_DISPUTED: Final = re.compile("[\u200d\ufe0f\U0001f1e6-\U0001f1ff\U0001f3fb-\U0001f3ff]")


def _styled(label: Label) -> str:
    return "".join([style + text + RESET if style else text for style, text in label])


class AnsiScreen(Screen):
    takes_escapes = True

    def __init__(
        self,
        send: Callable[[str], None],
        encoding: str,
        reflows: bool,
        echo: Callable[[], Echo | None] = lambda: None,
    ) -> None:
        super().__init__(send, encoding)
        self._reflows, self._echo = reflows, echo
        self._frame: Frame | None = None
        self._left = 0
        self._y = 0  # the cursor, counted from the field's first row
        self._x: int | None = 0  # None where terminals differ
        self._parked = False  # the field stands under an unfinished line of output
        self._newline_owed = False  # output filled its row, and we have already moved down
        self._placed = False

    def _start(self, picture: Picture) -> str:
        """A prompt gets a row of its own; bare text goes on from the application's label."""
        self._parked = bool(self._column and (picture.prompt or self._column >= self.cols))
        self._parked &= not self._placed
        self._x = self._left = 0 if self._parked else min(self._column, self.cols - 1)
        self._y = 0
        return "\n" if self._parked else ""

    def _go(self, y: int, x: int) -> str:
        out = ""
        if y > self._y:
            out, self._x = "\n" * (y - self._y), 0
        elif self._x is None or (y < self._y and x == 0):
            out, self._x = "\r", 0
        out += ansi.up(max(self._y - y, 0)) + ansi.right(x - self._x)
        self._y, self._x = y, x
        return out

    def _paint(self, picture: Picture) -> str:
        out = [self._start(picture)] if self._frame is None else []
        frame = lay_out(picture, self._left, self.cols, self.rows, self._metrics)
        old_rows = self._frame.rows if self._frame else []
        for y, row in enumerate(frame.rows):
            old = old_rows[y] if y < len(old_rows) else None
            if row != old:
                out.append(self._paint_row(y, row, old))
        for y in range(len(frame.rows), len(old_rows)):
            out.append(self._go(y, 0) + ansi.CLEAR_TO_END_OF_ROW)
        # After text of disputed width, the cursor is better left where the terminal has put it.
        if self._x is not None or (frame.y, frame.x) != (self._y, frame.rows[frame.y].end):
            out.append(self._go(frame.y, frame.x))
        self._frame = frame
        return "".join(out)

    def _paint_row(self, y: int, row: Row, old: Row | None) -> str:
        disputed = not row.text.isascii() and _DISPUTED.search(row.text)
        x, text = row.left, _styled(row.label) + row.text
        if old and (old.label, old.x) == (row.label, row.x):
            x, text = row.x, row.text
            shorter, longer = sorted((text, old.text), key=len)
            if longer.isascii() and longer.startswith(shorter):
                x, text = min(old.end, row.end), text[len(old.text) :]
        if disputed:
            text = ansi.WRAP_OFF + text + ansi.WRAP_ON
        out = self._go(y, x) + ansi.CLEAR_TO_END_OF_ROW * (old is None) + text
        self._x = None if disputed or row.end == self.cols else row.end
        if old and row.end < self.cols and (old.end > row.end or not old.text.isascii()):
            out += ansi.CLEAR_TO_END_OF_ROW
        return out

    def append(self, text: str, echoed: bool = False) -> bool:
        frame, picture = self._frame, self.picture
        if frame is None or picture is None or self._x is None or not frame.extend(text):
            return False
        self._x = frame.x
        self.picture = Picture(picture.prompt, picture.text, picture.cursor + len(text))
        if not echoed:
            self._send(text)
        return True

    def early_echo(self) -> Echo | None:
        has_room = self._frame and self._x is not None and self._x + 1 < self.cols
        return self._echo() if has_room else None

    def _clear_rows(self) -> str:
        assert self._frame is not None
        rows, self._frame = self._frame.rows, None
        return "".join(
            self._go(y, rows[y].left) + ansi.CLEAR_TO_END_OF_ROW for y in reversed(range(len(rows)))
        )

    def _erase(self) -> str:
        if self._frame is None:
            return ""
        out = self._clear_rows()
        if self._parked and self._column < self.cols:
            out += ansi.up(1) + ansi.right(self._column)
        elif self._parked:
            self._column, self._newline_owed = 0, True
        return out

    def _before_output(self, text: str) -> str:
        owed, self._newline_owed = self._newline_owed, False
        if self.picture and self._left:  # leave the application's label alone
            self._placed = False
            return "\n" + text
        return text.removeprefix("\n") if owed else text

    def _leave(self, picture: Picture, reason: Reason) -> str:
        too_long = len(picture.text) > _LONGEST_LEFT_WHOLE
        out = self._paint(picture) if too_long or self._frame else self._start(picture)
        if self._frame is None:
            out += self._whole(picture)
        elif len(self._frame.rows) > 1 and not too_long:
            out += self._clear_rows() + self._whole(picture)
        self._frame, self._placed, self._newline_owed = None, False, False
        return out + "\n"

    def _whole(self, picture: Picture) -> str:
        text = picture.text[0 : len(picture.text)]
        if is_plain(text):
            return _styled(spans(picture.prompt)) + text
        rows = lay_out(picture, self._left, self.cols, None, self._metrics).rows
        if len(rows) > 1 and rows[-1].end == 0 and rows[-2].end == self.cols:
            rows.pop()
        lines = [_styled(row.label) + row.text + "\n" * (row.end < self.cols) for row in rows]
        return "".join(lines).removesuffix("\n")

    def _forget(self) -> str:
        self._frame = None
        return "\r"

    def erase(self) -> None:
        super().erase()
        self._placed = False

    def beep(self) -> None:
        self._write("\a")

    def clear_screen(self) -> None:
        self._frame, self._column, self._placed = None, 0, False
        self._write(ansi.CLEAR_SCREEN)

    def go_to_end(self) -> None:
        if self._frame:
            self._write(self._go(len(self._frame.rows) - 1, self._frame.rows[-1].end))

    def move(self, y: int, x: int) -> None:
        self._column, self._placed = x, True
        self._write(ansi.move_to(y, x))

    def resize(self, rows: int, cols: int) -> None:
        frame = self._frame
        if (rows, cols) == (self.rows, self.cols):
            return
        super().resize(rows, cols)
        if frame is None or self.picture is None:
            return
        above = frame.y
        if self._reflows and cols < frame.cols:
            above = sum(_breaks(row, row.end, cols) + 1 for row in frame.rows[: frame.y])
            row = frame.rows[frame.y]
            above += _breaks(row, min(frame.x + 1, row.end), cols)
        if self._left >= cols or self._parked:
            self._column = self._left = 0
        # Clearing from the screen's first cell would make tmux save the screen to its scrollback.
        out = "\r" + ansi.up(above) + ansi.right(self._left) + ansi.CLEAR_TO_END_OF_ROW
        out += ansi.right(1) + ansi.CLEAR_BELOW + "\r" + ansi.right(self._left)
        self._frame = None
        self._write(out + self._paint(self.picture))


def _breaks(row: Row, cells: int, cols: int) -> int:
    """How often a terminal that shrinks to `cols` breaks the first `cells` of a row."""
    breaks = x = 0
    for cluster in graphemes(" " * row.left + unstyled(row.label) + row.text):
        if cells <= 0:
            break
        size = width(cluster)
        if x + size > cols:
            breaks, x = breaks + 1, 0
        x, cells = x + size, cells - size
    return breaks
