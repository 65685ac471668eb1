"""Which rows of a draft of several lines to show. The prompt scrolls away with its line."""

from typing import Final

from ..clusters import boundary_near
from ..text import Metrics, Text, is_plain
from .flow import ENDLESS, MOST_CELLS, MOST_SLOW_CELLS, Head, flow_text
from .frame import Frame, Picture, Row, RowSource
from .prompt import prompt_rows

_MOST_ROWS: Final = 256


def later_head(continuation: str, cols: int, metrics: Metrics) -> Head:
    return Head(0, *prompt_rows(continuation, 0, cols, 1, metrics)[-1])


class _Lines:
    """The lines near the cursor. One that starts too far back is taken up in its middle."""

    def __init__(self, picture: Picture, first: Head, cols: int, metrics: Metrics, near: range):
        self._picture, self._cols, self._metrics = picture, cols, metrics
        self._first, self._later = first, later_head(picture.continuation or "", cols, metrics)
        self._start, self._text = near.start, picture.text[near.start : near.stop]

    def around(self, position: int) -> range:
        start = self._text.rfind("\n", 0, position - self._start) + 1
        end = self._text.find("\n", start)
        return range(self._start + start, self._start + (len(self._text) if end < 0 else end))

    def before(self, line: range) -> range | None:
        return self.around(line.start - 1) if line.start > self._start else None

    def after(self, line: range) -> range | None:
        return self.around(line.stop + 1) if line.stop < self._start + len(self._text) else None

    def rows(self, line: range) -> tuple[list[tuple[Row, RowSource]], int]:
        """With the cursor's cell, if it is in this line."""
        picture, cols = self._picture, self._cols
        head = self._later if line.start > self._start else Head() if line.start else self._first
        flow = flow_text(picture.text, line, picture.cursor, head.x, cols, ENDLESS, self._metrics)
        return flow.rows(head, cols, picture.colours), flow.cursor


def _near(text: Text, cursor: int, cols: int) -> range:
    """As much around the cursor as one key can afford to lay out."""
    reach = min(MOST_CELLS // 2, cols * _MOST_ROWS)
    if not is_plain(text[max(cursor - reach, 0) : cursor + reach].replace("\n", "")):
        reach = min(reach, MOST_SLOW_CELLS // 2)
    # The start moves in long strides of whole rows, so that a cut line holds still.
    stride = max(reach // 2 // cols * cols, 1)
    start = max(cursor - reach, 0)
    start += -start % stride
    if start:
        start = boundary_near(text, start, cursor)
    return range(start, min(cursor + reach, len(text)))


def lay_out_lines(picture: Picture, first: Head, cols: int, height: int, metrics: Metrics) -> Frame:
    """Show the cursor's row, a few of those under it, and as many as fit of those above."""
    text, cursor = picture.text, picture.cursor
    if height >= ENDLESS // 2:
        near = range(len(text))
    else:
        near, height = _near(text, cursor, cols), min(height, _MOST_ROWS)
    lines = _Lines(picture, first, cols, metrics, near)
    top = bottom = lines.around(cursor)
    rows, cell = lines.rows(top)
    y = cell // cols
    while len(rows) <= y + height // 4 and (line := lines.after(bottom)) is not None:
        rows, bottom = rows + lines.rows(line)[0], line
    last = min(y + height // 4, len(rows) - 1)
    while last + 1 < height and (line := lines.before(top)) is not None:
        above, top = lines.rows(line)[0], line
        rows, y, last = above + rows, y + len(above), last + len(above)
    while len(rows) < height and (line := lines.after(bottom)) is not None:
        rows, bottom = rows + lines.rows(line)[0], line
    hidden = max(last + 1 - height, 0)
    rows, y = rows[hidden : hidden + height], y - hidden
    if (hidden or top.start) and (first.left or picture.pins_prompt):
        # Another line cannot take the first row, so the prompt has it alone.
        covered = 1 if y else 0
        rows = [(Row(*first, "", first.x), RowSource()), *rows[covered:]][:height]
        y += 1 - covered
    return Frame([row for row, _ in rows], [source for _, source in rows], y, cell % cols, cols)
