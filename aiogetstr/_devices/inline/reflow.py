"""What a terminal does with its rows when it shrinks: wrap them again, or cut them.

To take a terminal that cuts for one that wraps would erase output. The other mistake only leaves a
stale row. So a terminal counts as cutting unless it is known to wrap.
"""

from collections.abc import Mapping
from typing import Final

from ..._core.display.frame import Frame, Row
from ..._core.display.prompt import unstyled
from ..._core.text import graphemes, width

_WRAPPING_TYPES: Final = (
    "tmux", "screen", "alacritty", "foot", "wezterm", "xterm-kitty", "xterm-ghostty",
)  # fmt: skip
_WRAPPING_PROGRAMS: Final = ("tmux", "iTerm.app", "Apple_Terminal")


def wraps_again(term_type: str, environment: Mapping[str, str]) -> bool:
    """Many terminals call themselves xterm, which cuts. Only a local one can say more."""
    if term_type.startswith(_WRAPPING_TYPES):
        return True
    if not term_type.startswith("xterm") or "XTERM_VERSION" in environment:
        return False
    return "VTE_VERSION" in environment or environment.get("TERM_PROGRAM") in _WRAPPING_PROGRAMS


def rows_above_cursor(frame: Frame, cols: int) -> int:
    """The fewest rows of the field that can be above the cursor, once wrapped again at `cols`."""
    above = sum(_breaks(row, row.end, cols) + 1 for row in frame.rows[: frame.y])
    return above + _breaks(frame.rows[frame.y], frame.x + 1, cols)


def _breaks(row: Row, cells: int, cols: int) -> int:
    """How often the first `cells` of a row break. Some terminals drop the blanks at its end."""
    breaks = x = 0
    for cluster in graphemes((" " * row.left + unstyled(row.label) + row.text).rstrip(" ")):
        if cells <= 0:
            break
        size = width(cluster)
        if x + size > cols:
            breaks, x = breaks + 1, 0
        x, cells = x + size, cells - size
    return breaks
