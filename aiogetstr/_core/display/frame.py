"""The data of drawing: a Picture is laid out on a Grid, which gives a Frame of Rows.

A field is all that a read shows: the prompt, the draft (the text being edited), and what goes with
them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..candidates import Candidate
from ..text import Metrics, Text, is_plain
from .colours import Colours
from .prompt import StyledText


class MenuPage(NamedTuple):
    """The part of a completion menu that is scrolled into sight."""

    candidates: tuple[Candidate, ...]
    selected: int | None
    """The index of the selected candidate, or None if there is no selection."""


class Picture(NamedTuple):
    """What a read wants shown, with no regard to the size of the screen."""

    prompt: str
    text: Text
    cursor: int
    is_covered: bool = False
    """Whether the draft is masked or not echoed. `text` is then copies of the mask, or empty."""
    width: int | None = None
    """If given, the field is one row of this many cells or, if negative, so many from the edge."""
    continuation: str | None = None
    """The prompt of each later line. With None, a newline is a control like any other."""
    colours: Colours | None = None
    suggestion: str = ""
    """Dim text after the draft: a suggestion or, in an empty draft, the placeholder."""
    menu: MenuPage | None = None
    footer: str = ""
    pins_prompt: bool = False
    """The prompt must show even when the first line has scrolled away."""


GetPicture = Callable[[], Picture]
"""Returns the picture as it is now.

A view keeps this function and never a Picture, whose text may have become hidden by the next draw.
"""


class Grid(NamedTuple):
    """The cells that a field may use: `height` rows of `cols`, less `left` on the first row."""

    left: int
    cols: int
    height: int | None
    """With None, the field grows to hold all the text."""
    metrics: Metrics
    free_rows: int | None = None
    """In a window, how many rows the field can have before the window must scroll.

    The prompt and the draft may take more rows than this. The other parts get only the free rows
    that are left over. With None, as on a Terminal, all the parts share `height`.
    """

    def narrowed(self, width: int | None) -> "Grid":
        """Return the grid of a field that has this `Picture.width`. It may have no cells."""
        if width is None:
            return self
        end = min(self.left + width, self.cols) if width > 0 else max(self.cols + width, self.left)
        return Grid(self.left, end, height=1, metrics=self.metrics)


class Row(NamedTuple):
    """One row of a field: a label from column `left` to `x`, and then text up to column `end`.

    The label is the part of a prompt that is on this row.
    """

    left: int
    label: StyledText
    x: int
    text: str
    end: int
    runs: StyledText = ()
    """The same text in its colours, if it has any."""

    def without_padding(self) -> "Row":
        """Return the row without the plain blanks at the end of its text.

        Rich pads its lines with blanks, which a terminal that shrinks might wrap to a new row.
        """
        *earlier, (style, last) = self.runs or (("", self.text),)
        blanks = 0 if style else len(last) - len(last.rstrip(" "))
        if not blanks:
            return self
        runs = (*earlier, ("", last[:-blanks])) if self.runs else ()
        return self._replace(text=self.text[:-blanks], end=self.end - blanks, runs=runs)


class RowSource(NamedTuple):
    """The positions in the draft that a row's text came from.

    An edit shifts the positions of all later rows. They are kept out of Row, so that a row that
    looks the same still compares equal, and is not drawn again.
    """

    positions: Sequence[int] = ()
    """One for each character shown and, on the last row of a line, one for the line's end."""
    indent: int = 0
    """The column where the text of this row's line starts, which is after that line's prompt."""


class Frame:
    """A picture laid out: its `rows`, and the cursor at row `y` and column `x`.

    The prompt and the draft fill the rows from `draft_top` to `draft_bottom`, inclusive. A new
    Frame has only those rows, and `compose` adds the others. `sources[y]` belongs to `rows[y]`, and
    rows under the draft have no source.
    """

    __slots__ = (
        "_cells_after_draft",
        "cols",
        "draft_bottom",
        "draft_top",
        "rows",
        "sources",
        "x",
        "y",
    )

    def __init__(
        self, rows: list[Row], sources: list[RowSource], y: int, x: int, cols: int
    ) -> None:
        self.rows = rows
        self.sources = sources
        self.y = y
        self.x = x
        self.cols = cols
        self.draft_top = 0
        self.draft_bottom = len(rows) - 1
        self._cells_after_draft = 0  # on the draft's last row

    @property
    def draft_end(self) -> int:
        """The column where the draft ends, on row `draft_bottom`."""
        return self.rows[self.draft_bottom].end - self._cells_after_draft

    @property
    def has_more_after_draft(self) -> bool:
        """Whether anything shows after the end of the draft, on its last row or under it."""
        return self._cells_after_draft > 0 or self.draft_bottom + 1 < len(self.rows)

    def continue_draft(self, rows: list[Row]) -> None:
        """Add other text, such as a suggestion, straight after the draft. Call before `surround`.

        The first of `rows` starts at `draft_end`, and is joined to the draft's last row.
        """
        last = self.rows[self.draft_bottom]
        first, *later = rows
        runs = (last.runs or (("", last.text),)) + first.runs
        self.rows[self.draft_bottom] = last._replace(
            text=last.text + first.text, end=first.end, runs=runs
        )
        self.rows += later
        self._cells_after_draft = first.end - last.end

    def surround(self, above: list[Row], below: list[Row]) -> None:
        """Add rows that are no part of the draft, at the top and the bottom of the frame."""
        self.rows += below
        if above:
            self.rows[:0] = above
            self.sources[:0] = [RowSource()] * len(above)
            self.y += len(above)
            self.draft_top += len(above)
            self.draft_bottom += len(above)

    def remove_rows_above(self) -> None:
        """Take out the rows that `surround` has added above the draft."""
        count = self.draft_top
        del self.rows[:count]
        del self.sources[:count]
        self.y -= count
        self.draft_top = 0
        self.draft_bottom -= count

    def has_room_for(self, text: str) -> bool:
        """Return whether `extend` can add `text` with no new layout."""
        return self.x + len(text) < self.cols and is_plain(text)

    def extend(self, text: str) -> None:
        """Add `text` at the cursor, which must be at the end of a draft with no colours.

        `sources` is not brought up to date.
        """
        left, label, x, shown, end, _ = self.rows[self.y]
        self.x = end + len(text)
        self.rows[self.y] = Row(left, label, x, shown + text, self.x)

    def position_at(self, y: int, x: int, metrics: Metrics) -> int | None:
        """Return the draft's position at a cell, or the nearest one on that row.

        Return None for a row that shows none of the draft.
        """
        if not self.draft_top <= y <= self.draft_bottom:
            return None
        positions = self.sources[y].positions
        if not positions:
            return None
        offset = 0
        column = self.rows[y].x
        for unit in metrics.split(self.rows[y].text):
            _, width = metrics.shapes.get(unit) or metrics.shape(unit)
            column += width
            if column > x:
                break
            offset += len(unit)
        return positions[min(offset, len(positions) - 1)]
