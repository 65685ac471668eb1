"""Turning the rows that a terminal shows into new ones, by relative moves and with little output.

A terminal with the trait `keeps_blanks` (tmux) takes a row to be as long as it has ever been since
it was last cleared whole, and wraps it by that length at a resize. That would spoil our count of
the rows above the cursor, and each row that wraps pushes one into the scrollback. So a row that
gets shorter there is cleared and written again.
"""

import re
from typing import Final

from ...._core.display import ansi
from ...._core.display.frame import Frame, Row
from ...._core.display.prompt import styled, unstyled
from ...._core.text import graphemes, width

_DISPUTED: Final = re.compile("[\u200d\ufe0f\U0001f1e6-\U0001f1ff\U0001f3fb-\U0001f3ff]")
"""Joiners, variation selectors, flags and skin tones: terminals disagree about their widths."""


class FieldCursor:
    """Where the terminal's cursor is. Whoever writes text in the field must update `x`."""

    __slots__ = ("saved_x", "x", "y")

    def __init__(self) -> None:
        self.y = 0
        """The row, counted from the field's first."""
        self.x: int | None = 0
        """The column, or None if terminals would disagree about it.

        They disagree after a row that fills the width, and after text such as a flag or a joined
        emoji, whose width varies (`_DISPUTED` matches such text).
        """
        self.saved_x: int | None = None
        """The column that the Restore Cursor code would go to on this row, or None.

        RowPainter has the terminal save the cursor before it writes text whose width varies. That
        gives the next `move` a known column to start from.
        """

    def restart(self, x: int) -> None:
        """Note that the cursor is at column `x` of a new field's first row."""
        self.y = 0
        self.x = x
        self.saved_x = None

    def move(self, y: int, x: int) -> str:
        """Return the codes that move the cursor to a cell of the field, and note the move."""
        if y > self.y:
            # Unlike Cursor Down, a newline scrolls at the bottom of the screen.
            out = "\n" * (y - self.y)
            column = 0
        elif self.x is None and self.saved_x is not None:
            out = ansi.RESTORE_CURSOR
            column = self.saved_x
        elif self.x is None or (y < self.y and x == 0):
            out = "\r"
            column = 0
        else:
            out = ""
            column = self.x
        out += ansi.up(max(self.y - y, 0)) + ansi.right(x - column)
        self.y = y
        self.x = x
        self.saved_x = None
        return out


class RowPainter:
    """Makes the text that paints and clears a field's rows. The caller must write all of it."""

    def __init__(self, cursor: FieldCursor) -> None:
        self.right_edge: int | None = None
        """The column after a field of fixed width, where clearing stops. None for other fields."""
        self._cursor = cursor

    def paint(self, frame: Frame, old_rows: list[Row], cols: int, keeps_blanks: bool) -> str:
        """Return the text that turns `old_rows` into `frame`, on a screen `cols` wide."""
        out = []
        for y, row in enumerate(frame.rows):
            old = old_rows[y] if y < len(old_rows) else None
            if old and keeps_blanks and row.end < old.end:
                old = None
            if row != old:
                out.append(self._paint_row(y, row, old, cols))
        for y in range(len(frame.rows), len(old_rows)):
            out.append(self.clear_from(y, 0))
        cursor = self._cursor
        # After text whose width varies, the cursor's column is unknown. If the cursor belongs at
        # the end of that text, it is there already, and a move could only misplace it.
        if cursor.x is not None or (frame.y, frame.x) != (cursor.y, frame.rows[frame.y].end):
            out.append(cursor.move(frame.y, frame.x))
        return "".join(out)

    def clear(self, rows: list[Row]) -> str:
        """Return the codes that clear all these rows, and leave the cursor at the field's start."""
        return "".join(self.clear_from(y, rows[y].left) for y in reversed(range(len(rows))))

    def clear_from(self, y: int, x: int) -> str:
        """Return the codes that move to a cell, and clear from there to the field's right edge.

        `y` counts from the field's first row, and `x` from the screen's first column.
        """
        move = self._cursor.move(y, x)
        if self.right_edge is None:
            return move + ansi.CLEAR_TO_END_OF_ROW
        return move + ansi.blank_cells(self.right_edge - x)

    def _paint_row(self, y: int, row: Row, old: Row | None, cols: int) -> str:
        """Return the text that turns `old` into `row`. With None, the whole row is written."""
        x = row.left
        body = styled(row.runs) if row.runs else row.text
        text = styled(row.label) + body
        clears = True
        if old and (old.label, old.x) == (row.label, row.x):
            if _differ_only_in_length(row, old):
                x = min(old.end, row.end)
                text = row.text[len(old.text) :]
                clears = row.end < old.end
            elif row.end >= old.end and old.text.isascii():
                x = row.x
                text = body
                clears = False

        cursor = self._cursor
        # Clearing comes before the text, since that is what resets the row's length in tmux.
        out = self.clear_from(y, x) if clears else cursor.move(y, x)
        if not row.text.isascii() and _DISPUTED.search(row.text):
            # The column will be unknown after this text, so save the cursor to come back to. A
            # carriage return would not do: a label that we never saw may start the row.
            cursor.saved_x = x
            cursor.x = None
            return out + ansi.SAVE_CURSOR + ansi.WRAP_OFF + text + ansi.WRAP_ON
        cursor.x = None if row.end == cols else row.end
        return out + text


def _differ_only_in_length(row: Row, old: Row) -> bool:
    """Return whether both texts are ASCII with no colour, and one is the start of the other."""
    if row.runs or old.runs:
        return False
    shorter, longer = sorted((row.text, old.text), key=len)
    return longer.isascii() and longer.startswith(shorter)


def rows_above_cursor(frame: Frame, cols: int, keeps_blanks: bool) -> int:
    """Return the fewest rows of the field that can be above the cursor, once wrapped at `cols`.

    After a terminal has shrunk, the field is erased by going up so many rows. Too high a count
    would erase output, while too low a count only leaves a stale row. So a terminal is taken to cut
    its rows, and to drop the blanks at their ends, unless its `Traits` say otherwise.
    """
    above = sum(_breaks(row, row.end, cols, keeps_blanks) + 1 for row in frame.rows[: frame.y])
    return above + _breaks(frame.rows[frame.y], frame.x + 1, cols, keeps_blanks)


def _breaks(row: Row, cells: int, cols: int, keeps_blanks: bool) -> int:
    """Return how many times the first `cells` cells of a row break when wrapped at `cols`."""
    text = unstyled(row.label) + row.text
    # A disputed row is written with wrapping off, and then tmux does not store its last blanks.
    if not keeps_blanks or _DISPUTED.search(text):
        text = text.rstrip(" ")
    breaks = 0
    x = 0
    for cluster in graphemes(" " * row.left + text if text else ""):
        if cells <= 0:
            break
        size = width(cluster)
        if x + size > cols:
            breaks += 1
            x = 0
        x += size
        cells -= size
    return breaks
