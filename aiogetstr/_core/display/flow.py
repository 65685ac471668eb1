"""Breaking text into rows of cells.

Plain text (printable ASCII) takes one cell a character, and is simply sliced. Other text is placed
a unit at a time, where a unit is what the device's Metrics treat as one glyph.
"""

from collections.abc import Sequence
from typing import Final, NamedTuple

from ..text import TAB_WIDTH, Metrics, Text, is_plain
from .colours import Colours
from .frame import Row, RowSource
from .prompt import StyledText

ENDLESS: Final = 1 << 30
"""A number of rows or cells that stands for no limit."""
MOST_EXTRA_CHARS: Final = 2048
"""How many characters one draw may lay out beyond one for each cell, as for combining marks."""
MOST_CELLS: Final = 32_768
"""The most cells of plain text that one draw lays out, however large a peer says its screen is."""
MOST_SLOW_CELLS: Final = 6144
"""The same for text that is not plain, which is laid out a character at a time."""
_MOST_CHARS_IN_A_CELL: Final = 8
"""A generous average, which allows for emoji that are made of many code points."""


class Head(NamedTuple):
    """What stands before a line's text: the last row of its prompt.

    `label` is that row's text. It reaches from column `left` to column `x`, where the line starts.
    """

    left: int = 0
    label: StyledText = ()
    x: int = 0


class Flow(NamedTuple):
    """A stretch of text, broken at the margin into one piece for each row.

    The last piece is never full, so that there is a cell for the cursor after it.
    """

    pieces: list[str]
    positions: Sequence[int]
    """The position in the text of each character of the pieces. One more entry is `reached`."""
    end: int
    """The cell after the text, counted from column 0 of the first row."""
    cursor: int
    """The cursor's cell, counted in the same way."""

    @property
    def reached(self) -> int:
        """The position of the first character that did not fit."""
        return self.positions[-1]

    def rows(self, head: Head, cols: int, colours: Colours | None) -> list[tuple[Row, RowSource]]:
        """Return a Row and its source for each piece. The first row starts with `head`."""
        left, label, x = head
        rows = []
        done = 0
        for count, piece in enumerate(self.pieces, 1):
            is_last = count == len(self.pieces)
            positions = self.positions[done : None if is_last else done + len(piece)]
            runs = colours.runs(piece, positions) if colours else ()
            row = Row(left, label, x, piece, self.end % cols if is_last else cols, runs)
            rows.append((row, RowSource(positions, head.x)))
            left = 0
            label = ()
            x = 0
            done += len(piece)
        return rows


def most_chars(room: int) -> int:
    """Return the most characters that are laid out for `room` cells.

    Combining marks take no cells, so without this bound a flood of them could make a draw slow.
    """
    return min((room + 1) * _MOST_CHARS_IN_A_CELL, room + MOST_EXTRA_CHARS)


def flow_text(
    text: Text, span: range, cursor: int, x: int, cols: int, room: int, metrics: Metrics
) -> Flow:
    """Lay out as much of a span of the text as fits in `room` cells, from column `x` on.

    `cursor` is the cursor's position in the text, and `cols` is the width of a row.
    """
    start = span.start
    chunk = text[start : min(start + room + 1, span.stop)]
    if is_plain(chunk):
        chunk = chunk[:room]
        first = cols - x
        pieces = [chunk[:first]]
        pieces += [chunk[at : at + cols] for at in range(first, len(chunk) + 1, cols)]
        positions = range(start, start + len(chunk) + 1)
        return Flow(pieces, positions, end=x + len(chunk), cursor=x + cursor - start)
    chunk = text[start : min(start + most_chars(room), span.stop)]
    return _flow_units(chunk, start, cursor, x, cols, room, metrics)


def _flow_units(
    chunk: str, start: int, cursor: int, x: int, cols: int, room: int, metrics: Metrics
) -> Flow:
    """Do the work of `flow_text` for text that is not plain.

    This loop runs for each character, so its steps are not functions of their own.
    """
    shapes = metrics.shapes
    pieces = []
    piece = ""  # the row that is being filled
    positions: list[int] = []
    at = start  # the unit's position in the text
    cell = x  # the unit's cell, counted from column 0 of the first row
    last_cell = x + room
    cursor_cell = x
    for unit in metrics.split(chunk):
        shown, width = shapes.get(unit) or metrics.shape(unit)
        free = cols - cell % cols
        padding = 0
        if unit == "\t":
            width = min(TAB_WIDTH - cell % cols % TAB_WIDTH, free)
            shown = " " * width
        elif width == 0 and shown and cell == x:  # a mark with nothing to sit on
            shown = " " + shown
            width = 1
        elif width > free and not shown.isascii():  # "^A" may break across rows; a glyph may not
            if width > cols:
                shown = "?"
                width = 1
            else:
                padding = free
        if cell + padding + width > last_cell:
            break
        if at <= cursor:
            cursor_cell = cell + padding
        if padding:  # these blanks take the position of the last character on their row
            positions += (positions[-1:] or [at]) * padding
            pieces.append(piece + " " * padding)
            piece = ""
            free = cols
        positions += [at] * len(shown)
        at += len(unit)
        cell += padding + width
        if width == 0 and not piece and pieces:  # a mark on the last glyph of a full row
            pieces[-1] += shown
            continue
        while width >= free:
            cut = len(shown) - (width - free)
            pieces.append(piece + shown[:cut])
            piece = ""
            shown = shown[cut:]
            width -= free
            free = cols
        piece += shown
    positions.append(at)
    pieces.append(piece)
    if at <= cursor:
        cursor_cell = cell
    return Flow(pieces, positions, end=cell, cursor=cursor_cell)
