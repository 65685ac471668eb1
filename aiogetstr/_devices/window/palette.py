"""Finding the colour of a terminal's palette that comes nearest to a colour code's.

The palette is taken to be xterm's: 16 basic colours, a cube of 6 by 6 by 6, and 24 greys.
"""

import re
from collections.abc import Sequence
from typing import Final, NamedTuple

BLACK: Final = 0
WHITE: Final = 7
_BRIGHT: Final = 8
"""What to add to one of the first eight colours for its bright form."""
_CUBE: Final = 16
"""The number of the cube's first colour. A step of red adds 36, of green 6, and of blue 1."""
_GREYS: Final = 232
"""The number of the first grey."""

# Levels of red, green and blue, from 0 to 255.
_CUBE_LEVELS: Final = (0, 95, 135, 175, 215, 255)
_GREY_LEVELS: Final = range(8, 239, 10)
_BASIC_GREYS: Final = {BLACK: 0, BLACK + _BRIGHT: 127, WHITE: 229, WHITE + _BRIGHT: 255}
_GREY_SPREAD: Final = 24
"""A colour counts as grey if its levels are this close, or within a fifth of the highest."""


class Rgb(NamedTuple):
    """A colour by its three levels, each from 0 to 255."""

    red: int
    green: int
    blue: int


Colour = int | Rgb
"""A colour: either its number among xterm's 256, or its three levels."""


def colour_in(setting: str) -> Colour:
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


def nearest(colour: Colour, palette_size: int) -> int:
    """Return the number of the nearest colour in a palette of this size."""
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
    """Return the levels of a colour of the cube, or of a grey."""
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
    if size > _BRIGHT and lightest > _BASIC_GREYS[WHITE]:
        return number + _BRIGHT
    return number
