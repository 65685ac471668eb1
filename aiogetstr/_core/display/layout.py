"""Where a prompt and its text go on a grid of cells.

When the text does not fit, it scrolls with the cursor. The work is in proportion to the field,
never to the text, and nothing is kept between calls.
"""

from bisect import bisect_left
from typing import Final, NamedTuple

from ..clusters import boundary_near
from ..text import Metrics, Text, is_plain
from .flow import (
    ENDLESS,
    MOST_CELLS,
    MOST_EXTRA_CHARS,
    MOST_SLOW_CELLS,
    Flow,
    Head,
    flow_text,
    most_chars,
)
from .frame import Frame, Grid, Picture, Row, RowSource
from .lines import lay_out_lines
from .prompt import PromptRow, prompt_rows

_ROWS_AROUND_A_STEP: Final = 4
"""The least height at which the rows just above and below the cursor are both laid out."""
_UNWRAPPED: Final = 16_384
"""A width in cells that is great enough for each line to be one row."""


class RowStep(NamedTuple):
    """Where Up or Down takes the cursor, and the column that the next step should aim for."""

    position: int
    column: int


def lay_out(picture: Picture, grid: Grid) -> Frame:
    """Return the rows of the prompt and the draft. `compose` adds the field's other parts."""
    left, cols, height, metrics, _ = grid
    text = picture.text
    cursor = picture.cursor
    if left == cols:
        return Frame([Row(left, label=(), x=left, text="", end=left)], [RowSource()], 0, left, cols)
    if height is None:
        height = ENDLESS
    elif picture.continuation is None and height * cols > MOST_SLOW_CELLS:
        height = min(height, max(_most_cells(text, cursor) // cols, 1))
    *above, (label, x) = prompt_rows(picture.prompt, left, cols, height, metrics)
    fits = not above and x + len(text) < cols and picture.colours is None
    if fits:
        line = text[0:cols]
        if is_plain(line):  # the usual case, which needs no wrapping and no scrolling
            row = Row(left, label, x, line, x + len(line))
            source = RowSource(range(len(line) + 1), x)
            y = 0
            return Frame([row], [source], y, x + cursor, cols)
    head = Head(0 if above else left, label, x)
    height -= len(above)
    if picture.continuation is not None and height > 1:
        frame = lay_out_lines(picture, head, cols, height, metrics)
    else:
        flow = _scrolled(text, cursor, x, cols, height, metrics)
        rows, sources = zip(*flow.rows(head, cols, picture.colours), strict=True)
        frame = Frame(list(rows), list(sources), *divmod(flow.cursor, cols), cols)
    return _under_prompt(frame, above, left) if above else frame


def _under_prompt(frame: Frame, prompt: list[PromptRow], left: int) -> Frame:
    """Return `frame` with the prompt's earlier rows above it. The first starts at column `left`."""
    rows = [Row(0 if y else left, label, end, "", end) for y, (label, end) in enumerate(prompt)]
    sources = [RowSource()] * len(rows)
    return Frame(
        rows + frame.rows, sources + frame.sources, frame.y + len(rows), frame.x, frame.cols
    )


def step_row(picture: Picture, grid: Grid, direction: int, column: int | None) -> RowStep | None:
    """Return the position one row up (`direction` -1) or down (1), and the column to keep.

    Return None from the first or last row. `column` is what the last step returned, or None for the
    cursor's own column. Columns are counted from where a line's text starts. In a field of one row,
    a step goes to the next line of the draft.
    """
    left, cols, height, metrics, _ = grid
    if height == 1:
        left = 0
        cols = _UNWRAPPED
    label, x = prompt_rows(picture.prompt, left, cols, height or ENDLESS, metrics)[-1]
    picture = picture._replace(colours=None, pins_prompt=False)
    frame = lay_out_lines(
        picture, Head(left=0, label=label, x=x), cols, _ROWS_AROUND_A_STEP, metrics
    )
    if column is None:
        column = frame.x - frame.sources[frame.y].indent
    y = frame.y + direction
    if not 0 <= y < len(frame.rows):
        return None
    position = frame.position_at(y, frame.sources[y].indent + column, metrics)
    return None if position is None else RowStep(position, column)


# One long line: the prompt stays, and the text scrolls.


def _most_cells(text: Text, cursor: int) -> int:
    """Return how many cells of the text around the cursor one draw can afford to lay out."""
    near = text[max(cursor - MOST_CELLS, 0) : cursor + MOST_CELLS]
    return MOST_CELLS if len(near) <= MOST_EXTRA_CHARS or is_plain(near) else MOST_SLOW_CELLS


def _scrolled(text: Text, cursor: int, x: int, cols: int, height: int, metrics: Metrics) -> Flow:
    """Lay out the text, scrolled no further than it takes to show the cursor and a little more.

    The text begins at column `x`, in `height` rows of `cols` cells. The last cell is kept for the
    cursor.
    """
    room = height * cols - x - 1
    goal = min(len(text), cursor + room // 4)  # the text must show up to here

    def flow_from(start: int) -> Flow:
        if 0 < start < len(text) and start != cursor:
            start = boundary_near(text, start, cursor)
        return flow_text(text, range(start, len(text)), cursor, x, cols, room, metrics)

    if goal <= room:
        flow = flow_from(start=0)
        if flow.reached >= goal:
            return flow
    step = _scroll_step(cols, height)
    earliest = _earliest_start(text, goal, room, metrics)
    starts = range(earliest + -earliest % step, cursor + 1, step)
    for start in starts[:2]:  # one of these nearly always reaches the goal, with no search
        flow = flow_from(start)
        if flow.reached >= goal:
            return flow
    first = bisect_left(starts, True, lo=2, key=lambda start: flow_from(start).reached >= goal)
    return flow_from(starts[first] if first < len(starts) else cursor)


def _scroll_step(cols: int, height: int) -> int:
    """Return by how many characters the text scrolls at a time.

    A field of one row scrolls by characters, and a field of two or three rows by half rows. A
    taller field scrolls by whole rows, so that its columns hold still.
    """
    if height == 1:
        return 1
    if height <= 3:
        return max(cols // 2, 1)
    return cols


def _earliest_start(text: Text, goal: int, room: int, metrics: Metrics) -> int:
    """Return the first start worth trying: from any earlier one, `goal` is over `room` cells on."""
    start = max(goal - room, 0)
    if is_plain(text[start:goal]):
        return start
    shapes = metrics.shapes
    # Look back a short way first, which is enough unless there are many marks.
    for reach in (room + 32, most_chars(room)):
        start = goal
        cells = 0
        # The first unit may be cut, so it is left out of the count.
        for unit in list(metrics.split(text[max(goal - reach, 0) : goal]))[:0:-1]:
            cells += 1 if unit == "\t" else (shapes.get(unit) or metrics.shape(unit))[1]
            if cells > room:
                return start
            start -= len(unit)
    return max(goal - reach, 0)
