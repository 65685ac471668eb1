"""What shows only while a read lasts: a suggestion after the draft, and a footer under it."""

from typing import Final

from ..text import Metrics
from .flow import MOST_EXTRA_CHARS, Head, flow_text
from .frame import Frame, Picture, Row
from .lines import later_head
from .prompt import first_rows, unstyled

_DIM: Final = "\x1b[2m"


def footer_rows(footer: str, cols: int, most: int, metrics: Metrics) -> list[Row]:
    """The footer's first rows, up to `most` of them."""
    rows = first_rows(footer, cols, most + 1, metrics)
    if len(rows) > most or rows[-1][1] == 0:  # the latter after a final newline or a full row
        rows = rows[:-1]
    return [Row(0, (), 0, unstyled(label), end, label) for label, end in rows]


def add_trimmings(frame: Frame, picture: Picture, height: int, metrics: Metrics) -> None:
    """They get what the draft leaves of `height` rows. The footer chooses first."""
    spare = max(height - len(frame.rows), 0)
    footer = footer_rows(picture.footer, frame.cols, spare, metrics) if picture.footer else []
    shows_the_end = len(picture.text) in frame.sources[-1].positions[-1:]
    if picture.suggestion and shows_the_end:
        frame.rows[-1:] = _suggested(frame, picture, spare - len(footer) + 1, metrics)
    frame.rows += footer


def _suggested(frame: Frame, picture: Picture, height: int, metrics: Metrics) -> list[Row]:
    """The draft's last row with the suggestion on it, and the rows that this runs on to."""
    cols, last = frame.cols, frame.rows[-1]
    head, suggestion = Head(x=last.end), picture.suggestion[:MOST_EXTRA_CHARS]
    rows: list[Row] = []
    for line in suggestion.split("\n", height - 1):
        if (room := (height - len(rows)) * cols - head.x - 1) < 0:
            break
        flow = flow_text(line, range(len(line)), 0, head.x, cols, room, metrics)
        rows += [row._replace(runs=((_DIM, row.text),)) for row, _ in flow.rows(head, cols, None)]
        head = later_head(picture.continuation or "", cols, metrics)
    frame.suggested_cells = rows[0].end - last.end
    runs = (last.runs or (("", last.text),)) + rows[0].runs
    return [last._replace(text=last.text + rows[0].text, end=rows[0].end, runs=runs), *rows[1:]]
