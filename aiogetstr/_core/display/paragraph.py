"""Choosing which part of one long line to show. The prompt stays, and the text scrolls."""

from bisect import bisect_left

from ..clusters import boundary_near
from ..text import Metrics, Text, is_plain
from .flow import MOST_CELLS, MOST_EXTRA_CHARS, MOST_SLOW_CELLS, Flow, flow_text, most_chars


def most_cells(text: Text, cursor: int) -> int:
    """Return how many cells of the text around the cursor one draw can afford to lay out."""
    near = text[max(cursor - MOST_CELLS, 0) : cursor + MOST_CELLS]
    return MOST_CELLS if len(near) <= MOST_EXTRA_CHARS or is_plain(near) else MOST_SLOW_CELLS


def scrolled(text: Text, cursor: int, x: int, cols: int, height: int, metrics: Metrics) -> Flow:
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
