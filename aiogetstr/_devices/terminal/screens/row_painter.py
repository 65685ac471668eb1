"""Turning the rows that a terminal shows into new ones, with as little output as possible.

A terminal with the trait `keeps_blanks` (tmux) takes a row to be as long as it has ever been since
it was last cleared whole, and wraps it by that length at a resize. That would spoil our count of
the rows above the cursor, and each row that wraps pushes one into the scrollback. So a row that
gets shorter there is cleared and written again.
"""

from ...._core.display import ansi
from ...._core.display.frame import Frame, Row
from ...._core.display.prompt import styled
from .cursor import FieldCursor
from .reflow import DISPUTED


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
        if not row.text.isascii() and DISPUTED.search(row.text):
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
