"""What a read wants shown, and the rows that this comes to."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..text import Metrics, Text, is_plain
from .colours import Colours
from .prompt import Label


class Picture(NamedTuple):
    prompt: str
    text: Text
    cursor: int
    is_covered: bool = False
    """The text is masked or not echoed."""
    width: int | None = None
    """If given, the field is one row of this many cells."""
    continuation: str | None = None
    """The prompt of each later line. With None, a newline is a control like any other."""
    colours: Colours | None = None
    suggestion: str = ""
    footer: str = ""
    pins_prompt: bool = False
    """The prompt must show even when the first line has scrolled away."""


GetPicture = Callable[[], Picture]
"""Gives the picture as it is now. A view keeps this, and no Picture: the text may become hidden."""


class Grid(NamedTuple):
    """A field starts at column `left` of its first row, and has `height` rows of `cols` cells."""

    left: int
    cols: int
    height: int | None
    """With None, the field grows to hold all the text."""
    metrics: Metrics

    def narrowed(self, width: int | None) -> "Grid":
        if width is None:
            return self
        return self._replace(cols=min(self.left + width, self.cols), height=1)


class Row(NamedTuple):
    left: int
    label: Label
    x: int
    """The column where the label ends and the text starts."""
    text: str
    end: int
    runs: Label = ()
    """The same text in its colours, if it has any."""


class RowSource(NamedTuple):
    """Where a row's text came from. Not part of the Row, which an edit above must not change."""

    positions: Sequence[int] = ()
    """One for each character shown and, on the last row of a line, one for the line's end."""
    indent: int = 0
    """The column where the row's line starts."""


class Frame:
    """A picture laid out. There is a source for each row but those of the trimmings."""

    __slots__ = ("cols", "rows", "sources", "suggested_cells", "x", "y")

    def __init__(
        self, rows: list[Row], sources: list[RowSource], y: int, x: int, cols: int
    ) -> None:
        self.rows, self.sources, self.y, self.x, self.cols = rows, sources, y, x, cols
        self.suggested_cells = 0
        """How much of the draft's last row is a suggestion."""

    def has_room_for(self, text: str) -> bool:
        """Whether `extend` can add this with no new layout."""
        return self.x + len(text) < self.cols and is_plain(text)

    def extend(self, text: str) -> None:
        """Add to the end of a text with no colours, where the cursor is. The sources go stale."""
        left, label, x, shown, end, _ = self.rows[self.y]
        self.x = end + len(text)
        self.rows[self.y] = Row(left, label, x, shown + text, self.x)

    def position_at(self, y: int, x: int, metrics: Metrics) -> int | None:
        """The position of the character in a cell, or of the nearest one on that row."""
        if not (0 <= y < len(self.sources) and (positions := self.sources[y].positions)):
            return None
        offset, column = 0, self.rows[y].x
        for unit in metrics.split(self.rows[y].text):
            column += (metrics.shapes.get(unit) or metrics.shape(unit))[1]
            if column > x:
                break
            offset += len(unit)
        return positions[min(offset, len(positions) - 1)]
