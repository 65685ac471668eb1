"""Where a prompt and its text go on a grid of cells.

When the text does not fit, it scrolls with the cursor. The work is in proportion to the field,
never to the text, and nothing is kept between calls.
"""

from typing import Final

from ..text import is_plain
from .flow import ENDLESS, MOST_SLOW_CELLS, Head
from .frame import Frame, Grid, Picture, Row, RowSource
from .lines import lay_out_lines
from .paragraph import most_cells, scrolled
from .prompt import prompt_rows

_ROWS_AROUND_A_STEP: Final = 4
_UNWRAPPED: Final = 16_384


def lay_out(picture: Picture, grid: Grid) -> Frame:
    """The prompt and the draft, without `trimmings`."""
    left, cols, height, metrics = grid
    text, cursor = picture.text, picture.cursor
    if height is None:
        height = ENDLESS
    elif picture.continuation is None and height * cols > MOST_SLOW_CELLS:
        height = min(height, max(most_cells(text, cursor) // cols, 1))
    *above, (label, x) = prompt_rows(picture.prompt, left, cols, height, metrics)
    fits = not above and x + len(text) < cols and picture.colours is None
    if fits and is_plain(line := text[0:cols]):
        row = Row(left, label, x, line, x + len(line))
        return Frame([row], [RowSource(range(len(line) + 1), x)], 0, x + cursor, cols)
    head, height = Head(0 if above else left, label, x), height - len(above)
    if picture.continuation is not None and height > 1:
        frame = lay_out_lines(picture, head, cols, height, metrics)
    else:
        flow = scrolled(text, cursor, x, cols, height, metrics)
        rows, sources = zip(*flow.rows(head, cols, picture.colours), strict=True)
        frame = Frame(list(rows), list(sources), *divmod(flow.cursor, cols), cols)
    frame.rows[:0] = (
        Row(0 if y else left, row_label, end, "", end) for y, (row_label, end) in enumerate(above)
    )
    frame.sources[:0] = [RowSource()] * len(above)
    frame.y += len(above)
    return frame


def step_row(
    picture: Picture, grid: Grid, direction: int, column: int | None
) -> tuple[int, int] | None:
    """The position one row up or down, and the column to keep. None from the first or last row.

    The column is counted from where a line's text starts. A field of one row steps by lines.
    """
    left, cols, height, metrics = grid
    if height == 1:
        left, cols = 0, _UNWRAPPED
    label, x = prompt_rows(picture.prompt, left, cols, height or ENDLESS, metrics)[-1]
    picture = picture._replace(colours=None, pins_prompt=False)
    frame = lay_out_lines(picture, Head(0, label, x), cols, _ROWS_AROUND_A_STEP, metrics)
    if column is None:
        column = frame.x - frame.sources[frame.y].indent
    y = frame.y + direction
    if not 0 <= y < len(frame.rows):
        return None
    position = frame.position_at(y, frame.sources[y].indent + column, metrics)
    return None if position is None else (position, column)
