"""Colour codes in a prompt, as curses attributes."""

import contextlib
import curses
import re
from typing import Any, Final

_ATTRIBUTES: Final = {
    1: "A_BOLD", 2: "A_DIM", 3: "A_ITALIC", 4: "A_UNDERLINE", 5: "A_BLINK", 7: "A_REVERSE",
}  # fmt: skip
_ENDS: Final = {22: (1, 2), 23: (3,), 24: (4,), 25: (5,), 27: (7,)}
_pairs: dict[tuple[int, int], int] = {}


def attribute(style: str, win: curses.window) -> int:
    active: set[int] = set()
    colours: dict[int, int | None] = {}  # 3 is the foreground, 4 the background
    for parameters in re.findall(r"\[([0-9;:]*)m", style):
        codes = iter([int(code[:8] or 0) for code in re.split(";|:+", parameters)])
        for code in codes:
            if code == 0:
                active.clear()
                colours.clear()
            elif code in _ATTRIBUTES:
                active.add(code)
            elif code in _ENDS:
                active.difference_update(_ENDS[code])
            elif code in (38, 48) and next(codes, 5) == 5:
                colours[code // 10] = next(codes, 0)
            elif code in (38, 48):
                red, green, blue = (min(next(codes, 0), 255) * 6 // 256 for _ in range(3))
                colours[code // 10] = 16 + 36 * red + 6 * green + blue
            elif 30 <= code <= 49:
                colours[code // 10] = None if code % 10 == 9 else code % 10
            elif 90 <= code <= 107:
                colours[code // 10 - 6] = code % 10 + 8
    result = sum(getattr(curses, _ATTRIBUTES[code], 0) for code in active)
    if colours:
        with contextlib.suppress(curses.error, ValueError, AttributeError):  # no start_color
            result |= _pair(colours.get(3), colours.get(4), win)
    return result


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
