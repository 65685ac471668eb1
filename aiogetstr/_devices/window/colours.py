"""Turning colour codes (SGR, as in `ESC [ 1 ; 31 m`) into curses attributes.

Curses draws a colour through a numbered pair of foreground and background, and the pairs are the
application's. We take pairs that it has not set, from the highest number down, and keep them in
`_pairs` until it sets them. When none is left, we use one of its own that has the right colours.
Failing that, text is drawn without its colour.
"""

import contextlib
import curses
import functools
import sys
from typing import Any, Final, NamedTuple

from ..._core.display.codes import BACKGROUND, FOREGROUND, settings
from .palette import BLACK, WHITE, Colour, colour_in, nearest

_ATTRIBUTES: Final = {
    1: "A_BOLD", 2: "A_DIM", 3: "A_ITALIC", 4: "A_UNDERLINE", 5: "A_BLINK", 7: "A_REVERSE",
}  # fmt: skip
"""Curses's attribute for each SGR code. They go by name, since a build may lack one."""
_MOST_PAIRS: Final = 256
"""An attribute has eight bits for the number of its pair."""
_DIM: Final = 2
"""The SGR code for dim text."""
_GREY: Final = "90"
"""The SGR setting for grey text, which stands in for dim where curses has no A_DIM."""
_BASIC_COLOURS: Final = range(16)
_RED_AND_BLUE: Final = 0b101
"""The bits for red and blue in a basic colour's number. PDCurses has the two swapped."""

_pairs: dict[tuple[int, int], int] = {}
"""The number of the pair that we have taken for each foreground and background."""


class _ShownColours(NamedTuple):
    """Two colours of the terminal's palette, and an attribute to draw them with."""

    foreground: int
    background: int
    attribute: int = 0


def attribute(style: str, win: curses.window) -> int:
    """Return the attribute that draws `style` in `win`, as nearly as the terminal can."""
    in_force = settings(style)
    result = sum(getattr(curses, _ATTRIBUTES[code], 0) for code in in_force.keys() & _ATTRIBUTES)
    foreground = in_force.get(FOREGROUND)
    background = in_force.get(BACKGROUND)
    if _DIM in in_force and not curses.A_DIM:
        foreground = foreground or _GREY
    if foreground or background:
        with contextlib.suppress(curses.error, ValueError, AttributeError):  # no start_color
            result |= _colour_attribute(foreground, background, win)
    return result


def _colour_attribute(foreground: str | None, background: str | None, win: curses.window) -> int:
    """Return the attribute for two SGR colour settings. None stands for the window's own colour."""
    background_cell: Any = win.getbkgd()  # an int, though the stubs say otherwise
    usual_colours = curses.pair_content(curses.pair_number(background_cell))
    usual_foreground, usual_background = map(_renumbered, usual_colours)
    shown = _legible(
        usual_foreground if foreground is None else colour_in(foreground),
        usual_background if background is None else colour_in(background),
        _palette_size(),
    )
    return _pair(_renumbered(shown.foreground), _renumbered(shown.background)) | shown.attribute


def _palette_size() -> int:
    """Return the number of colours. Those that PDCurses has after xterm's 256 are undefined."""
    if sys.platform == "win32":
        return min(curses.COLORS, 256)
    return curses.COLORS


def _renumbered(colour: int) -> int:
    """Convert a colour's number from xterm's to curses's, or back."""
    has_blue_first = curses.COLOR_BLUE == 1
    is_red_or_blue = (colour & _RED_AND_BLUE) not in (0, _RED_AND_BLUE)
    if has_blue_first and is_red_or_blue and colour in _BASIC_COLOURS:
        return colour ^ _RED_AND_BLUE
    return colour


@functools.lru_cache(maxsize=1024)
def _legible(wanted_text: Colour, wanted_background: Colour, palette_size: int) -> _ShownColours:
    """Return the nearest foreground and background that can be told apart.

    The two come out alike only if that was asked for. A colour of -1 is the terminal's default,
    which is taken to be white for text and black for the background.
    """
    foreground = nearest(wanted_text, palette_size)
    background = nearest(wanted_background, palette_size)
    seen_foreground = WHITE if foreground < 0 else foreground
    seen_background = BLACK if background < 0 else background
    is_exact = (foreground, background) == (wanted_text, wanted_background)
    if seen_foreground != seen_background or is_exact or wanted_text == wanted_background:
        return _ShownColours(foreground, background)
    if seen_background == BLACK:  # the text is a dark grey, which this palette lacks
        return _ShownColours(WHITE, background, curses.A_DIM)
    return _ShownColours(BLACK, background)


def _pair(foreground: int, background: int) -> int:
    """Return the attribute of a pair with these colours, or 0 if there can be none."""
    colours = foreground, background
    if colours in _pairs and curses.pair_content(_pairs[colours]) != colours:
        del _pairs[colours]  # the application has set it since
    if colours not in _pairs:
        number = _free_pair()
        if number is None:
            return _applications_pair(colours)
        curses.init_pair(number, foreground, background)
        _pairs[colours] = number
    return curses.color_pair(_pairs[colours])


def _pair_numbers() -> range:
    return range(min(curses.COLOR_PAIRS, _MOST_PAIRS) - 1, 0, -1)


def _applications_pair(colours: tuple[int, int]) -> int:
    """Do as `_pair` among the pairs that are set. The application may change them at any time."""
    for number in _pair_numbers():
        if curses.pair_content(number) == colours:
            return curses.color_pair(number)
    return 0


def _free_pair() -> int | None:
    """Return the highest number of a pair that nobody has set, or None if there is none."""
    unset = _unset_contents()
    for number in _pair_numbers():
        # A pair that we have taken may look unset, if those are the colours that we gave it.
        if curses.pair_content(number) in unset and number not in _pairs.values():
            return number
    return None


def _unset_contents() -> list[tuple[int, int]]:
    """Return what `pair_content` may give for a pair that nobody has set."""
    if sys.platform == "win32":  # white on black, or the console's own colours
        return [(WHITE, BLACK), curses.pair_content(0)]
    return [(BLACK, BLACK)]
