"""Where a prompt and its text go on a grid of cells.

A field starts at column `left` of its first row and has `height` rows of `cols` cells. Its last
cell is kept for the cursor. When the text does not fit, the prompt stays and the text scrolls. The
work is in proportion to the field, never to the text, and nothing is kept between calls.
"""

from bisect import bisect_left
from collections.abc import Callable
from typing import Final, NamedTuple

from ..clusters import boundary_near
from ..text import TAB_WIDTH, Metrics, Text, is_plain
from .prompt import Label, prompt_rows

_MOST_CHARS_IN_A_CELL: Final = 8
_MOST_EXTRA_CHARS: Final = 2048
_MOST_CELLS: Final = 32_768
_MOST_SLOW_CELLS: Final = 6144


class Picture(NamedTuple):
    """What a read wants shown."""

    prompt: str
    text: Text
    cursor: int
    is_covered: bool = False
    """The text is masked or not echoed."""


Subject = Callable[[], Picture]
"""Gives the picture as it is now. A view keeps this, and no Picture: the text may become hidden."""


class Row(NamedTuple):
    left: int
    label: Label
    x: int
    """The column where the label ends and the text starts."""
    text: str
    end: int


class Frame:
    """A picture laid out. The last row is never full."""

    __slots__ = ("cols", "rows", "x", "y")

    def __init__(self, rows: list[Row], y: int, x: int, cols: int) -> None:
        self.rows, self.y, self.x, self.cols = rows, y, x, cols

    def has_room_for(self, text: str) -> bool:
        """Whether `extend` can add this with no new layout."""
        return self.x + len(text) < self.cols and is_plain(text)

    def extend(self, text: str) -> None:
        """Add to the end of the text, where the cursor is."""
        left, label, x, shown, end = self.rows[-1]
        self.x = end + len(text)
        self.rows[-1] = Row(left, label, x, shown + text, self.x)


class _Flow(NamedTuple):
    """Text from some start on, broken into lines."""

    lines: list[str]
    end: int
    """The cell after the text, counted from column 0 of the first line. So is `cursor`."""
    cursor: int
    reached: int
    """The position in the text of the first character that did not fit."""


def lay_out(picture: Picture, left: int, cols: int, height: int | None, metrics: Metrics) -> Frame:
    """With no `height`, the field grows to hold all the text."""
    if height is None:
        height = 1 << 30
    elif height * cols > _MOST_SLOW_CELLS:
        height = min(height, max(_most_cells(picture) // cols, 1))
    *above, (label, x) = prompt_rows(picture.prompt, left, cols, height, metrics)
    if not above and x + len(picture.text) < cols and is_plain(line := picture.text[0:cols]):
        return Frame([Row(left, label, x, line, x + len(line))], 0, x + picture.cursor, cols)
    rows = []
    for row_label, end in above:
        rows.append(Row(left, row_label, end, "", end))
        left = 0
    flow = _scrolled(picture.text, picture.cursor, x, cols, height - len(above), metrics)
    for line in flow.lines[:-1]:
        rows.append(Row(left, label, x, line, cols))
        left, label, x = 0, (), 0
    rows.append(Row(left, label, x, flow.lines[-1], flow.end % cols))
    return Frame(rows, len(above) + flow.cursor // cols, flow.cursor % cols, cols)


def _most_cells(picture: Picture) -> int:
    """A peer chooses its size, and text that is not plain is laid out a character at a time."""
    near = picture.text[max(picture.cursor - _MOST_CELLS, 0) : picture.cursor + _MOST_CELLS]
    is_quick = len(near) <= _MOST_EXTRA_CHARS or is_plain(near)
    return _MOST_CELLS if is_quick else _MOST_SLOW_CELLS


def _scrolled(text: Text, cursor: int, x: int, cols: int, height: int, metrics: Metrics) -> _Flow:
    """Flow from the first start that shows the cursor and a little of what follows it."""
    room = height * cols - x - 1
    goal = min(len(text), cursor + room // 4)
    if goal <= room and (flow := _flow(text, 0, cursor, x, cols, room, metrics)).reached >= goal:
        return flow

    def flow_from(start: int) -> _Flow:
        if 0 < start < len(text):
            start = boundary_near(text, start, cursor)
        return _flow(text, start, cursor, x, cols, room, metrics)

    # One row slides by characters; many scroll by rows, so that columns hold still.
    step = 1 if height == 1 else cols if height > 3 else max(cols // 2, 1)
    earliest = _earliest_start(text, goal, room, metrics)
    starts = range(earliest + -earliest % step, cursor + 1, step)
    for start in starts[:2]:
        if (flow := flow_from(start)).reached >= goal:
            return flow
    first = bisect_left(starts, True, lo=2, key=lambda start: flow_from(start).reached >= goal)
    if first < len(starts):
        return flow_from(starts[first])
    return _flow(text, cursor, cursor, x, cols, room, metrics)


def _most_chars(room: int) -> int:
    """Marks take no cells, so without this bound the text could choose the cost of a draw."""
    return min((room + 1) * _MOST_CHARS_IN_A_CELL, room + _MOST_EXTRA_CHARS)


def _earliest_start(text: Text, goal: int, room: int, metrics: Metrics) -> int:
    """No start before this one can reach `goal`."""
    start = max(goal - room, 0)
    if is_plain(text[start:goal]):
        return start
    shapes = metrics.shapes
    for reach in (room + 32, _most_chars(room)):
        start, cells = goal, 0
        # The first unit may be cut, so it is left out of the count.
        for unit in list(metrics.split(text[max(goal - reach, 0) : goal]))[:0:-1]:
            cells += 1 if unit == "\t" else (shapes.get(unit) or metrics.shape(unit))[1]
            if cells > room:
                return start
            start -= len(unit)
    return max(goal - reach, 0)


def _flow(
    text: Text, start: int, cursor: int, x: int, cols: int, room: int, metrics: Metrics
) -> _Flow:
    chunk = text[start : start + room + 1]
    if is_plain(chunk):
        chunk, first = chunk[:room], cols - x
        lines = [chunk[:first]]
        lines += [chunk[at : at + cols] for at in range(first, len(chunk) + 1, cols)]
        return _Flow(lines, x + len(chunk), x + cursor - start, start + len(chunk))

    shapes = metrics.shapes
    lines, line = [], ""
    at, cell, last_cell, cursor_cell = start, x, x + room, x
    for unit in metrics.split(text[start : start + _most_chars(room)]):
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
        at += len(unit)
        cell += padding + width
        if width == 0 and not line and lines:
            lines[-1] += shown
            continue
        if padding:
            lines.append(line + " " * padding)
            line, free = "", cols
        while width >= free:
            cut = len(shown) - (width - free)
            lines.append(line + shown[:cut])
            line, shown, width, free = "", shown[cut:], width - free, cols
        line += shown
    return _Flow([*lines, line], cell, cell if at <= cursor else cursor_cell, at)
