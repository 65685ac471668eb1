"""Finds the field after a terminal has shrunk. Some then wrap their rows again, and others cut.

The field is erased by going up from the cursor, so the rows above the cursor must be counted. Too
high a count would erase output, while too low a count only leaves a stale row. So a terminal is
taken to cut its rows, and to drop the blanks at their ends, unless its `Traits` say otherwise.
"""

import re
from typing import Final

from ...._core.display.frame import Frame, Row
from ...._core.display.prompt import unstyled
from ...._core.text import graphemes, width

DISPUTED: Final = re.compile("[\u200d\ufe0f\U0001f1e6-\U0001f1ff\U0001f3fb-\U0001f3ff]")
"""Joiners, variation selectors, flags and skin tones: terminals disagree about their widths."""


def rows_above_cursor(frame: Frame, cols: int, keeps_blanks: bool) -> int:
    """Return the fewest rows of the field that can be above the cursor, once wrapped at `cols`."""
    above = sum(_breaks(row, row.end, cols, keeps_blanks) + 1 for row in frame.rows[: frame.y])
    return above + _breaks(frame.rows[frame.y], frame.x + 1, cols, keeps_blanks)


def _breaks(row: Row, cells: int, cols: int, keeps_blanks: bool) -> int:
    """Return how many times the first `cells` cells of a row break when wrapped at `cols`."""
    text = unstyled(row.label) + row.text
    # A disputed row is written with wrapping off, and then tmux does not store its last blanks.
    if not keeps_blanks or DISPUTED.search(text):
        text = text.rstrip(" ")
    breaks = 0
    x = 0
    for cluster in graphemes(" " * row.left + text if text else ""):
        if cells <= 0:
            break
        size = width(cluster)
        if x + size > cols:
            breaks += 1
            x = 0
        x += size
        cells -= size
    return breaks
