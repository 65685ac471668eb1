"""Where a prompt and its text go on a grid of cells.

When the text does not fit, it scrolls with the cursor. The work is in proportion to the field,
never to the text, and nothing is kept between calls. The field is all that a read shows, and the
draft is the text being edited. A label is the part of a prompt that is on one row.
"""

from typing import Final, NamedTuple

from ..text import is_plain
from .flow import ENDLESS, MOST_SLOW_CELLS, Head
from .frame import Frame, Grid, Picture, Row, RowSource
from .lines import lay_out_lines
from .paragraph import most_cells, scrolled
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
    if height is None:
        height = ENDLESS
    elif picture.continuation is None and height * cols > MOST_SLOW_CELLS:
        height = min(height, max(most_cells(text, cursor) // cols, 1))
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
        flow = scrolled(text, cursor, x, cols, height, metrics)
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
