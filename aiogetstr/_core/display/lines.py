"""Choosing which rows of a draft of several lines to show.

The prompt usually scrolls away with the first line. In two cases it stays, alone on the top row: if
the picture has `pins_prompt`, as during a search, or if the prompt starts after other text on its
row (`Head.left` is not 0).
"""

from typing import Final, NamedTuple

from ..clusters import boundary_near
from ..text import Metrics, Text, is_plain
from .flow import ENDLESS, MOST_CELLS, MOST_SLOW_CELLS, Head, flow_text
from .frame import Frame, Picture, Row, RowSource
from .prompt import prompt_rows

_MOST_ROWS: Final = 256
"""The most rows that one draw lays out, however tall a peer says its screen is."""


class _LineRows(NamedTuple):
    """One line, laid out."""

    rows: list[tuple[Row, RowSource]]
    cursor: int
    """The cursor's cell, as `row * cols + column` within these rows.

    It has no meaning unless the cursor is in this line.
    """


def later_head(continuation: str, cols: int, metrics: Metrics) -> Head:
    """Return what stands before each line but the first: the continuation prompt."""
    label, end = prompt_rows(continuation, left=0, cols=cols, height=1, metrics=metrics)[-1]
    return Head(left=0, label=label, x=end)


class _Lines:
    """The lines in `near`, a part of the draft around the cursor.

    A line is a range of positions, without its newline. If a line starts before `near`, only its
    part within `near` is laid out, with no prompt. `first` stands before the draft's first line.
    """

    def __init__(self, picture: Picture, first: Head, cols: int, metrics: Metrics, near: range):
        self._picture = picture
        self._cols = cols
        self._metrics = metrics
        self._first = first
        self._later = later_head(picture.continuation or "", cols, metrics)
        self._start = near.start
        self._text = picture.text[near.start : near.stop]

    def around(self, position: int) -> range:
        """Return the line that holds `position`."""
        start = self._text.rfind("\n", 0, position - self._start) + 1
        end = self._text.find("\n", start)
        if end < 0:
            end = len(self._text)
        return range(self._start + start, self._start + end)

    def before(self, line: range) -> range | None:
        """Return the line before this one, or None if there is none in reach."""
        return self.around(line.start - 1) if line.start > self._start else None

    def after(self, line: range) -> range | None:
        """Return the line after this one, or None if there is none in reach."""
        return self.around(line.stop + 1) if line.stop < self._start + len(self._text) else None

    def flow(self, line: range) -> _LineRows:
        """Lay out one line."""
        picture = self._picture
        cols = self._cols
        if line.start == 0:
            head = self._first
        elif picture.text[line.start - 1 : line.start] == "\n":
            head = self._later
        else:
            head = Head()
        flow = flow_text(picture.text, line, picture.cursor, head.x, cols, ENDLESS, self._metrics)
        return _LineRows(flow.rows(head, cols, picture.colours), flow.cursor)


def _near(text: Text, cursor: int, cols: int) -> range:
    """Return as much of the text around the cursor as can be laid out quickly after each key.

    It is made of whole lines, unless a line at either end is very long.
    """
    reach = min(MOST_CELLS // 2, cols * _MOST_ROWS)
    is_slow = not is_plain(text[max(cursor - reach, 0) : cursor + reach].replace("\n", ""))
    if is_slow:
        reach = min(reach, MOST_SLOW_CELLS // 2)
    slack = reach // 2
    before = after = reach
    newline = _last_newline(text, cursor - slack, cursor)
    if is_slow and (newline is not None or cursor < slack):
        # So short a reach may not fill the screen, so each side gets what the other cannot use.
        before += max(reach - (len(text) - cursor), 0)
        after += max(reach - cursor, 0)
    # Count from the start of the cursor's line, so that typing there moves no other line.
    start = max((cursor if newline is None else newline) - before, 0)
    stop = min(cursor + after, len(text))
    if stop < len(text):
        stop = _last_newline(text, stop - slack, stop) or stop
    if start == 0:
        return range(stop)
    rest_of_line = text[start - 1 : start + slack].find("\n")
    if rest_of_line >= 0:
        return range(start + rest_of_line, stop)
    # The start cuts a long line. It moves in long strides of whole rows, so that the rest of that
    # line keeps wrapping at the same places as the cursor moves.
    stride = max(slack // cols * cols, 1)
    return range(boundary_near(text, start + -start % stride, cursor), stop)


def _last_newline(text: Text, start: int, stop: int) -> int | None:
    start = max(start, 0)
    found = text[start:stop].rfind("\n")
    return start + found if found >= 0 else None


def lay_out_lines(picture: Picture, first: Head, cols: int, height: int, metrics: Metrics) -> Frame:
    """Lay out the cursor's row, a few of those under it, and as many as fit of those above.

    `first` is what stands before the draft's first line. `height` must be at least 2, so that a
    prompt that stays on the top row leaves a row for the cursor. `lay_out` scrolls a field of one
    row by other means.
    """
    text = picture.text
    cursor = picture.cursor
    # An unlimited height is a little under ENDLESS: the caller has subtracted the prompt's rows.
    is_unlimited = height >= ENDLESS // 2
    if is_unlimited:
        near = range(len(text))
    else:
        near = _near(text, cursor, cols)
        height = min(height, _MOST_ROWS)
    lines = _Lines(picture, first, cols, metrics, near)
    top = lines.around(cursor)
    bottom = top
    rows, cell = lines.flow(top)
    y = cell // cols
    # Add lines below until a quarter of the height follows the cursor's row, `y`. The last of those
    # rows, `last`, must show.
    while len(rows) <= y + height // 4 and (line := lines.after(bottom)) is not None:
        rows += lines.flow(line).rows
        bottom = line
    last = min(y + height // 4, len(rows) - 1)
    # Fill the height with lines above and, if those run out, with more lines below.
    while last + 1 < height and (line := lines.before(top)) is not None:
        above = lines.flow(line).rows
        top = line
        rows = above + rows
        y += len(above)
        last += len(above)
    while len(rows) < height and (line := lines.after(bottom)) is not None:
        rows += lines.flow(line).rows
        bottom = line
    # Whole lines were added, so there may be too many rows.
    rows_scrolled_off = max(last + 1 - height, 0)
    rows = rows[rows_scrolled_off : rows_scrolled_off + height]
    y -= rows_scrolled_off
    prompt_is_hidden = rows_scrolled_off > 0 or top.start > 0
    if prompt_is_hidden and (first.left or picture.pins_prompt):
        # The prompt replaces the top row, or goes above it if that row has the cursor.
        covered = 1 if y else 0
        prompt_row = Row(first.left, first.label, first.x, text="", end=first.x)
        rows = [(prompt_row, RowSource()), *rows[covered:]][:height]
        y += 1 - covered
    return Frame([row for row, _ in rows], [source for _, source in rows], y, cell % cols, cols)
