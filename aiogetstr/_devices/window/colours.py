"""Turning colour codes (SGR, as in `ESC [ 1 ; 31 m`) into curses attributes.

Curses draws a colour through a numbered pair of foreground and background, and the pairs are the
application's. We take pairs that it has not set, from the highest number down, and keep them in
`_pairs` until it sets them. When none is left, we use one of its own that has the right colours.
Failing that, text is drawn without its colour.

Each colour is drawn as the nearest in the terminal's palette, which is taken to be xterm's: 16
basic colours, a cube of 6 by 6 by 6, and 24 greys.
"""

import contextlib
import curses
import functools
import re
import sys
from collections.abc import Sequence
from typing import Any, Final, NamedTuple

from ..._core.display.codes import BACKGROUND, FOREGROUND, settings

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

_BLACK: Final = 0
_WHITE: Final = 7
_BRIGHT: Final = 8
"""What to add to one of the first eight colours for its bright form."""
_CUBE: Final = 16
"""The number of the cube's first colour. A step of red adds 36, of green 6, and of blue 1."""
_GREYS: Final = 232
"""The number of the first grey."""

# Levels of red, green and blue, from 0 to 255.
_CUBE_LEVELS: Final = (0, 95, 135, 175, 215, 255)
_GREY_LEVELS: Final = range(8, 239, 10)
_BASIC_GREYS: Final = {_BLACK: 0, _BLACK + _BRIGHT: 127, _WHITE: 229, _WHITE + _BRIGHT: 255}
_GREY_SPREAD: Final = 24
"""A colour counts as grey if its levels are this close, or within a fifth of the highest."""

_pairs: dict[tuple[int, int], int] = {}
"""The number of the pair that we have taken for each foreground and background."""


class Rgb(NamedTuple):
    """A colour by its three levels, each from 0 to 255."""

    red: int
    green: int
    blue: int


Colour = int | Rgb
"""A colour: either its number among xterm's 256, or its three levels."""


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
        usual_foreground if foreground is None else _colour_in(foreground),
        usual_background if background is None else _colour_in(background),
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
    foreground = _nearest(wanted_text, palette_size)
    background = _nearest(wanted_background, palette_size)
    seen_foreground = _WHITE if foreground < 0 else foreground
    seen_background = _BLACK if background < 0 else background
    is_exact = (foreground, background) == (wanted_text, wanted_background)
    if seen_foreground != seen_background or is_exact or wanted_text == wanted_background:
        return _ShownColours(foreground, background)
    if seen_background == _BLACK:  # the text is a dark grey, which this palette lacks
        return _ShownColours(_WHITE, background, curses.A_DIM)
    return _ShownColours(_BLACK, background)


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
        return [(_WHITE, _BLACK), curses.pair_content(0)]
    return [(_BLACK, _BLACK)]


# The palette


def _colour_in(setting: str) -> Colour:
    """Return the colour of an SGR setting, such as "31", "38;5;208" or "38:2::255:135:0".

    The settings 39 and 49, for the default colours, never come here: `styles.settings` takes them
    as the end of a colour.
    """
    code, *arguments = (min(int(part or 0), 255) for part in re.split("[;:]", setting))
    if not arguments:  # 30 to 37 and 40 to 47 are basic colours, and those from 90 on are bright
        basic = code % 10
        return basic + _BRIGHT if code >= 90 else basic
    if arguments[0] == 2 and len(arguments) >= 4:  # 2 announces three levels, and 5 a number
        return Rgb(*arguments[-3:])
    return arguments[-1]


def _usable_size(palette_size: int) -> int:
    """Return how many of a palette's colours are numbered as xterm's are: 8, 16 or 256.

    Palettes of 88 colours, or of millions, number the later ones in their own ways.
    """
    if palette_size == 256:
        return 256
    if 16 <= palette_size < 256:
        return 16
    return 8


def _nearest(colour: Colour, palette_size: int) -> int:
    size = _usable_size(palette_size)
    if isinstance(colour, int):
        if colour < size:
            return colour
        if colour < _CUBE:
            return colour - _BRIGHT
        colour = _rgb_of(colour)
    if size == 256:
        return _nearest_of_256(colour)
    return _nearest_basic(colour, size)


def _rgb_of(number: int) -> Rgb:
    if number >= _GREYS:
        level = _GREY_LEVELS[number - _GREYS]
        return Rgb(level, level, level)
    red, rest = divmod(number - _CUBE, 36)
    green, blue = divmod(rest, 6)
    return Rgb(_CUBE_LEVELS[red], _CUBE_LEVELS[green], _CUBE_LEVELS[blue])


def _nearest_of_256(colour: Rgb) -> int:
    """Return the nearest colour of the cube or the nearest grey, whichever is closer."""

    def step(levels: Sequence[int], level: float) -> int:
        return min(range(len(levels)), key=lambda index: abs(levels[index] - level))

    def distance(number: int) -> int:
        return sum((one - other) ** 2 for one, other in zip(colour, _rgb_of(number), strict=True))

    red, green, blue = (step(_CUBE_LEVELS, level) for level in colour)
    in_the_cube = _CUBE + 36 * red + 6 * green + blue
    grey = _GREYS + step(_GREY_LEVELS, sum(colour) / 3)
    return min(in_the_cube, grey, key=distance)


def _nearest_basic(colour: Rgb, size: int) -> int:
    """Return the nearest of the first `size` colours, which is 8 or 16.

    The choice goes by hue: by distance, most dark colours would be black and most pale ones white.
    """
    darkest = min(colour)
    lightest = max(colour)
    if lightest - darkest <= max(lightest // 5, _GREY_SPREAD):
        greys = [number for number in _BASIC_GREYS if number < size]
        return min(greys, key=lambda number: abs(_BASIC_GREYS[number] - sum(colour) / 3))
    middle = (darkest + lightest) / 2
    # A basic colour's number has one bit each for red, green and blue.
    number = sum(1 << bit for bit, level in enumerate(colour) if level > middle)
    if size > _BRIGHT and lightest > _BASIC_GREYS[_WHITE]:
        return number + _BRIGHT
    return number
