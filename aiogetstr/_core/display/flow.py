"""Breaking text into rows of cells."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from ..text import TAB_WIDTH, Metrics, Text, is_plain
from .colours import Colours
from .frame import Row, RowSource
from .prompt import StyledText

ENDLESS: Final = 1 << 30
MOST_EXTRA_CHARS: Final = 2048
MOST_CELLS: Final = 32_768
MOST_SLOW_CELLS: Final = 6144
"""A peer chooses its size, and text that is not plain is laid out a character at a time."""
_MOST_CHARS_IN_A_CELL: Final = 8


class Head(NamedTuple):
    """What stands before a line's text: a label, from column `left` to column `x`."""

    left: int = 0
    label: StyledText = ()
    x: int = 0


class Flow(NamedTuple):
    """Text from some start on, broken at the margin. Its last piece is never full."""

    pieces: list[str]
    positions: Sequence[int]
    """Where in the text each character of the pieces came from, and then `reached`."""
    end: int
    """The cell after the text, counted from column 0 of the first row. So is `cursor`."""
    cursor: int

    @property
    def reached(self) -> int:
        """The position of the first character that did not fit."""
        return self.positions[-1]

    def rows(self, head: Head, cols: int, colours: Colours | None) -> list[tuple[Row, RowSource]]:
        (left, label, x), rows, done = head, [], 0
        for count, piece in enumerate(self.pieces, 1):
            is_last = count == len(self.pieces)
            positions = self.positions[done : None if is_last else done + len(piece)]
            runs = colours.runs(piece, positions) if colours else ()
            row = Row(left, label, x, piece, self.end % cols if is_last else cols, runs)
            rows.append((row, RowSource(positions, head.x)))
            left, label, x, done = 0, (), 0, done + len(piece)
        return rows


def most_chars(room: int) -> int:
    """Marks take no cells, so without this bound the text could choose the cost of a draw."""
    return min((room + 1) * _MOST_CHARS_IN_A_CELL, room + MOST_EXTRA_CHARS)


def flow_text(
    text: Text, span: range, cursor: int, x: int, cols: int, room: int, metrics: Metrics
) -> Flow:
    """As much of a span of the text as fits in `room` cells, from column `x` on."""
    start = span.start
    chunk = text[start : min(start + room + 1, span.stop)]
    if is_plain(chunk):
        chunk, first = chunk[:room], cols - x
        pieces = [chunk[:first]]
        pieces += [chunk[at : at + cols] for at in range(first, len(chunk) + 1, cols)]
        return Flow(
            pieces, range(start, start + len(chunk) + 1), x + len(chunk), x + cursor - start
        )

    shapes = metrics.shapes
    pieces, piece = [], ""
    positions: list[int] = []
    at, cell, last_cell, cursor_cell = start, x, x + room, x
    for unit in metrics.split(text[start : min(start + most_chars(room), span.stop)]):
        shown, width = shapes.get(unit) or metrics.shape(unit)
        free = cols - cell % cols
        padding = 0
        if unit == "\t":
            width = min(TAB_WIDTH - cell % cols % TAB_WIDTH, free)
            shown = " " * width
        elif width == 0 and shown and cell == x:  # a mark with nothing to sit on
            shown, width = " " + shown, 1
        elif width > free and not shown.isascii():  # "^A" may break across rows; a glyph may not
            shown, width, padding = ("?", 1, 0) if width > cols else (shown, width, free)
        if cell + padding + width > last_cell:
            break
        if at <= cursor:
            cursor_cell = cell + padding
        if padding:  # it counts as the end of its row
            positions += (positions[-1:] or [at]) * padding
            pieces.append(piece + " " * padding)
            piece, free = "", cols
        positions += [at] * len(shown)
        at += len(unit)
        cell += padding + width
        if width == 0 and not piece and pieces:
            pieces[-1] += shown
            continue
        while width >= free:
            cut = len(shown) - (width - free)
            pieces.append(piece + shown[:cut])
            piece, shown, width, free = "", shown[cut:], width - free, cols
        piece += shown
    positions.append(at)
    return Flow([*pieces, piece], positions, cell, cell if at <= cursor else cursor_cell)
