"""The footer: the application's text under the draft, which shows only while a read lasts."""

from ..text import Metrics
from .frame import Row
from .prompt import first_rows, unstyled


def footer_rows(footer: str, cols: int, most: int, metrics: Metrics) -> list[Row]:
    """Return the footer's first rows, up to `most` of them."""
    rows = first_rows(footer, cols, most + 1, metrics)
    # A final newline, or a full last row, is followed by an empty row that need not show.
    if len(rows) > most or rows[-1].end == 0:
        rows = rows[:-1]
    return [
        Row(left=0, label=(), x=0, text=unstyled(runs), end=end, runs=runs) for runs, end in rows
    ]
