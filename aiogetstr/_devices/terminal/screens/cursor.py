"""Moving a terminal's cursor within the field, by relative moves alone."""

from ...._core.display import ansi


class FieldCursor:
    """Where the terminal's cursor is. Whoever writes text in the field must update `x`."""

    __slots__ = ("saved_x", "x", "y")

    def __init__(self) -> None:
        self.y = 0
        """The row, counted from the field's first."""
        self.x: int | None = 0
        """The column, or None if terminals would disagree about it.

        They disagree after a row that fills the width, and after text such as a flag or a joined
        emoji, whose width varies (`reflow.DISPUTED` matches such text).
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
