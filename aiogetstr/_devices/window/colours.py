"""Colour codes in a prompt, as curses attributes."""

import contextlib
import curses
import re
from typing import Any, Final

from ..._core.display.styles import BACKGROUND, FOREGROUND, settings

_ATTRIBUTES: Final = {
    1: "A_BOLD", 2: "A_DIM", 3: "A_ITALIC", 4: "A_UNDERLINE", 5: "A_BLINK", 7: "A_REVERSE",
}  # fmt: skip
_pairs: dict[tuple[int, int], int] = {}


def attribute(style: str, win: curses.window) -> int:
    in_force = settings(style)
    result = sum(getattr(curses, _ATTRIBUTES[code], 0) for code in in_force.keys() & _ATTRIBUTES)
    colours = [_colour(in_force.get(layer)) for layer in (FOREGROUND, BACKGROUND)]
    if colours != [None, None]:
        with contextlib.suppress(curses.error, ValueError, AttributeError):  # no start_color
            result |= _pair(colours[0], colours[1], win)
    return result


def _colour(setting: str | None) -> int | None:
    """The nearest of xterm's 256 colours."""
    if setting is None:
        return None
    code, *arguments = (int(part or 0) for part in re.split("[;:]", setting))
    if not arguments:
        return code % 10 + (8 if code >= 90 else 0)
    if arguments[0] != 2 or len(arguments) < 4:
        return arguments[-1]
    red, green, blue = (min(level, 255) * 6 // 256 for level in arguments[-3:])
    return 16 + 36 * red + 6 * green + blue


def _pair(foreground: int | None, background: int | None, win: curses.window) -> int:
    """Takes pairs that the application has not set, from the highest down."""
    background_cell: Any = win.getbkgd()  # an int, though the stubs say otherwise
    usual = curses.pair_content(curses.pair_number(background_cell))
    fg, bg = (
        default if colour is None else colour if colour < curses.COLORS else colour % 8
        for colour, default in zip((foreground, background), usual, strict=True)
    )
    if (fg, bg) not in _pairs:
        numbers = range(min(curses.COLOR_PAIRS, 256) - 1, 0, -1)
        free = next((n for n in numbers if curses.pair_content(n) == (0, 0)), None)
        if free is None:
            return 0
        curses.init_pair(free, fg, bg)
        _pairs[fg, bg] = free
    return curses.color_pair(_pairs[fg, bg])
