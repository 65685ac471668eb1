"""Colour codes (SGR), folded into the one state that they lead to.

A style is a single code that sets that state, or an empty string for the default.
"""

import functools
import re
from typing import Final

# The SGR parameters that are followed by a colour.
FOREGROUND: Final = 38
BACKGROUND: Final = 48
UNDERLINE_COLOUR: Final = 58
_UNDERLINE: Final = 4
_LAST_CODE: Final = 107
"""The highest SGR parameter that has a meaning: a bright white background."""
_LONGEST_SETTING: Final = 32
"""In characters. No real setting is longer, and this bounds the length of a style."""
# Each SGR parameter that turns something off, with the keys of `settings` that it removes.
_ENDS: Final = {
    10: range(11, 20), 22: (1, 2), 23: (3, 20), 24: (4, 21), 25: (5, 6), 27: (7,), 28: (8,),
    29: (9,), 39: (FOREGROUND,), 49: (BACKGROUND,), 50: (26,), 54: (51, 52), 55: (53,),
    59: (UNDERLINE_COLOUR,), 65: range(60, 65), 75: (73, 74),
}  # fmt: skip
# How many parameters follow each kind of colour: 5 takes a palette number, and 2 takes R, G and B.
_ARGUMENT_COUNTS: Final = {"5": 1, "2": 3}


def settings(codes: str) -> dict[int, str]:
    """Return what is in force after `codes`: the parameters that set each attribute and colour.

    The key is an attribute's SGR number, or FOREGROUND, BACKGROUND or UNDERLINE_COLOUR.
    """
    found: dict[int, str] = {}
    for sequence in re.findall(r"\[([0-9;:]*)m", codes):
        parameters = iter(sequence.split(";"))
        for setting in parameters:
            number = int(setting.partition(":")[0][:8] or 0)
            if number in (FOREGROUND, BACKGROUND, UNDERLINE_COLOUR) and ":" not in setting:
                kind = next(parameters, "5").lstrip("0")
                arguments = [next(parameters, "0") for _ in range(_ARGUMENT_COUNTS.get(kind, 0))]
                setting = ";".join([setting, kind, *arguments])
            _apply(found, number, setting)
    return found


def _apply(found: dict[int, str], number: int, setting: str) -> None:
    """Change `found` by one setting, whose first parameter is `number`."""
    if number == 0:
        found.clear()
    elif number in _ENDS:
        for ended in _ENDS[number]:
            found.pop(ended, None)
    elif setting == "4:0":  # the underline style "none"
        found.pop(_UNDERLINE, None)
    elif number > _LAST_CODE or len(setting) > _LONGEST_SETTING:
        pass
    elif 30 <= number <= 37 or 90 <= number <= 97:  # the eight colours, and their bright forms
        found[FOREGROUND] = setting
    elif 40 <= number <= 47 or number >= 100:
        found[BACKGROUND] = setting
    else:
        found[number] = setting


@functools.lru_cache(maxsize=1024)
def style_after(style: str, codes: str) -> str:
    """Return one code with the effect of `style` and then `codes`.

    The result does not grow, however many codes have gone into it.
    """
    in_force = settings(style + codes)
    return f"\x1b[{';'.join(in_force.values())}m" if in_force else ""
