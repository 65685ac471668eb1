"""Converting between our key codes, which are those of ncurses, and those of PDCurses.

Python's `curses` is PDCurses on Windows. The two libraries number their keys alike up to KEY_ENTER,
and differ after it. A key that only PDCurses has, such as its CTL_LEFT, can still be pushed with
`ungetch`. Our code for such a key is PDCurses's plus `_FOREIGN`. No key of ours has that code, and
`to_pdcurses` can restore the original.
"""

import sys
from typing import Final

from .events import CODES, KEY_MOUSE

PDCURSES_KEYS: Final = range(257, 549)
"""The codes of PDCurses's function keys, from KEY_MIN to KEY_MAX."""
_FOREIGN: Final = 1024
_KEYPAD_ENTER: Final = 459
"""PDCurses's PADENTER, which is the key that ncurses calls KEY_ENTER."""

_IN_PDCURSES: Final = {
    "S-Tab": 351, "Begin": 352, "End": 358, "S-Delete": 381, "S-End": 384, "S-Home": 388,
    "S-Insert": 389, "S-Left": 391, "S-PageDown": 394, "S-PageUp": 396, "S-Right": 400,
    "S-Up": 547, "S-Down": 548,
}  # fmt: skip
_TO_PDCURSES: Final = {CODES[name]: code for name, code in _IN_PDCURSES.items()} | {KEY_MOUSE: 539}
_FROM_PDCURSES: Final = {theirs: ours for ours, theirs in _TO_PDCURSES.items()}


def to_pdcurses(code: int) -> int:
    """Return PDCurses's code for one of ours."""
    if code > _FOREIGN:
        return code - _FOREIGN
    return _TO_PDCURSES.get(code, code)


def from_pdcurses(code: int) -> int:
    """Return our code for one of `PDCURSES_KEYS`."""
    if code == _KEYPAD_ENTER:
        return CODES["Enter"]
    if code in _FROM_PDCURSES:
        return _FROM_PDCURSES[code]
    is_numbered_alike = code <= CODES["Enter"] and code not in _TO_PDCURSES
    return code if is_numbered_alike else code + _FOREIGN


def platform_code(code: int) -> int:
    """Return the constant that this platform's `curses` has for one of our codes."""
    if sys.platform == "win32":
        return to_pdcurses(code)
    return code
