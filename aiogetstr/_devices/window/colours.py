"""Colour codes, as curses attributes."""

import contextlib
import curses
import functools
from typing import Any, Final

from ..._core.display.styles import BACKGROUND, FOREGROUND, settings
from .palette import BLACK, WHITE, Colour, colour_in, nearest

_ATTRIBUTES: Final = {
    1: "A_BOLD", 2: "A_DIM", 3: "A_ITALIC", 4: "A_UNDERLINE", 5: "A_BLINK", 7: "A_REVERSE",
}  # fmt: skip
_pairs: dict[tuple[int, int], int] = {}


def attribute(style: str, win: curses.window) -> int:
    """What draws this style in this window, as nearly as the terminal can."""
    in_force = settings(style)
    result = sum(getattr(curses, _ATTRIBUTES[code], 0) for code in in_force.keys() & _ATTRIBUTES)
    if FOREGROUND in in_force or BACKGROUND in in_force:
        with contextlib.suppress(curses.error, ValueError, AttributeError):  # no start_color
            background_cell: Any = win.getbkgd()  # an int, though the stubs say otherwise
            usual_text, usual_paper = curses.pair_content(curses.pair_number(background_cell))
            text = colour_in(in_force[FOREGROUND]) if FOREGROUND in in_force else usual_text
            paper = colour_in(in_force[BACKGROUND]) if BACKGROUND in in_force else usual_paper
            foreground, background, dimming = _legible(text, paper, curses.COLORS)
            result |= _pair(foreground, background) | dimming
    return result


@functools.lru_cache(maxsize=1024)
def _legible(text: Colour, paper: Colour, palette_size: int) -> tuple[int, int, int]:
    """The nearest foreground and background that can be told apart, and an attribute to add.

    The terminal's own colours are -1, and are taken to be white on black.
    """
    foreground = nearest(text, palette_size)
    background = nearest(paper, palette_size)
    seen_text = WHITE if foreground < 0 else foreground
    seen_paper = BLACK if background < 0 else background
    is_as_asked = (foreground, background) == (text, paper)
    if seen_text != seen_paper or is_as_asked or text == paper:
        return foreground, background, 0
    if seen_paper == BLACK:  # a dark grey, which this palette lacks
        return WHITE, background, curses.A_DIM
    return BLACK, background, 0


def _pair(foreground: int, background: int) -> int:
    """Takes pairs that the application has not set, from the highest down."""
    if (foreground, background) not in _pairs:
        numbers = range(min(curses.COLOR_PAIRS, 256) - 1, 0, -1)
        unset = (number for number in numbers if curses.pair_content(number) == (0, 0))
        # One of ours that is black on black looks unset too.
        free = next((number for number in unset if number not in _pairs.values()), None)
        if free is None:
            return 0
        curses.init_pair(free, foreground, background)
        _pairs[foreground, background] = free
    return curses.color_pair(_pairs[foreground, background])
