"""Stacks the parts of a field into one Frame, and shares out the height between them.

From the top, a field is: a Terminal's status, the prompt and the draft, the suggestion (which
starts on the draft's last row), the completion menu, and the footer. Only this module knows that
order. Views paint the rows that they get, and ask the Frame which of them are the draft's.

The height is shared out in two steps:

1. On a Terminal, `draft_grid` reserves rows for the other parts, so a long draft scrolls sooner. In
   a window nothing is reserved.
2. Once the draft is laid out, `compose` gives spare rows to the other parts, one after another.

A new part needs an attribute of Picture, a function that makes its rows, and a step in `compose`.
If it may make the draft shorter, it also needs a line in `draft_grid`.
"""

from typing import Final

from ..text import Metrics
from .flow import MOST_EXTRA_CHARS, Head, flow_text
from .frame import Frame, Grid, Picture, Row
from .layout import lay_out
from .lines import later_head
from .menu import menu_rows
from .prompt import first_rows, unstyled

_DIM: Final = "\x1b[2m"


def compose(picture: Picture, grid: Grid, status: list[Row] | None = None) -> Frame:
    """Return all the rows of the field that shows `picture` on `grid`, under those of `status`.

    The status belongs to the Terminal and not to the read, so its rows use none of `grid`'s height.
    """
    frame = lay_out(picture, draft_grid(picture, grid))
    if grid.left == grid.cols:  # a negative width has left no cell
        frame.surround(status or [], below=[])
        return frame
    spare = _spare_rows(frame, grid)
    below: list[Row] = []
    if picture.footer:
        below = _footer_rows(picture.footer, grid.cols, spare, grid.metrics)
        if grid.free_rows is None:  # in a window, blanks show the window's attributes
            below = [row.without_padding() for row in below]
        spare -= len(below)
    if picture.menu is not None:
        menu = menu_rows(picture.menu, grid.cols, spare, grid.metrics)
        spare -= len(menu)
        below = menu + below
    if picture.suggestion:
        _add_suggestion(frame, picture, spare, grid.metrics)
    frame.surround(status or [], below)
    return frame


def draft_grid(picture: Picture, grid: Grid) -> Grid:
    """Return the part of the field's `grid` that the prompt and the draft may fill."""
    if grid.height is None or grid.height == 1 or grid.free_rows is not None:
        return grid
    height = grid.height
    if picture.footer:
        height -= len(_footer_rows(picture.footer, grid.cols, height // 2, grid.metrics))
    if picture.menu is not None:
        height -= min(len(picture.menu.candidates), height // 2)
    return grid if height == grid.height else grid._replace(height=height)


def _spare_rows(frame: Frame, grid: Grid) -> int:
    """Return how many rows the draft in `frame` leaves for the other parts."""
    available = grid.height if grid.free_rows is None else grid.free_rows
    if available is None:
        return 0
    return max(available - len(frame.rows), 0)


def _footer_rows(footer: str, cols: int, most: int, metrics: Metrics) -> list[Row]:
    """Return the footer's first rows, up to `most` of them."""
    rows = first_rows(footer, cols, most + 1, metrics)
    # A final newline, or a full last row, is followed by an empty row that need not show.
    if len(rows) > most or rows[-1].end == 0:
        rows = rows[:-1]
    return [
        Row(left=0, label=(), x=0, text=unstyled(runs), end=end, runs=runs) for runs, end in rows
    ]


def _add_suggestion(frame: Frame, picture: Picture, spare: int, metrics: Metrics) -> None:
    """Add the suggestion after the draft in `frame`, with at most `spare` more rows.

    Nothing is added if the end of the draft has scrolled out of sight.
    """
    last_positions = frame.sources[frame.draft_bottom].positions
    if len(picture.text) in last_positions[-1:]:
        rows = _dim_rows(picture, frame.draft_end, frame.cols, spare + 1, metrics)
        frame.continue_draft(rows)


def _dim_rows(picture: Picture, x: int, cols: int, height: int, metrics: Metrics) -> list[Row]:
    """Return up to `height` rows of the suggestion, of which the first starts at column `x`."""
    head = Head(x=x)
    rows: list[Row] = []
    for line in picture.suggestion[:MOST_EXTRA_CHARS].split("\n", height - 1):
        room = (height - len(rows)) * cols - head.x - 1
        if room < 0:
            break
        flow = flow_text(
            line, range(len(line)), cursor=0, x=head.x, cols=cols, room=room, metrics=metrics
        )
        for row, _ in flow.rows(head, cols, colours=None):
            rows.append(row._replace(runs=((_DIM, row.text),)))
        head = later_head(picture.continuation or "", cols, metrics)
    return rows
