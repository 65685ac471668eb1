"""The suggestion: dim text after the draft, which shows only while a read lasts."""

from typing import Final

from ..text import Metrics
from .flow import MOST_EXTRA_CHARS, Head, flow_text
from .frame import Frame, Picture, Row
from .lines import later_head

_DIM: Final = "\x1b[2m"


def add_suggestion(frame: Frame, picture: Picture, spare: int, metrics: Metrics) -> None:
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
