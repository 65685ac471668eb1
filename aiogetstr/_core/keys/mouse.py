"""Mouse reports, in xterm's SGR and X10 forms, and the names of those that count as keys."""

import re
from typing import Final, NamedTuple

from .events import CTRL, META, SHIFT, KeyPress, prefixes

NAMES: Final = {1: "Click", 2: "MiddleClick", 3: "RightClick", 4: "WheelUp", 5: "WheelDown"}
_SGR: Final = r"\x1b\[<([0-9]{1,3});([0-9]{1,5});([0-9]{1,5})([Mm])"
_X10: Final = "\x1b[M"
_MODIFIERS: Final = {4: SHIFT, 8: META, 16: CTRL}
_MOTION: Final = 32


class Report(NamedTuple):
    button: int
    """1 to 3, or 4 and more for the wheel and other buttons. 0 if the report names none."""
    is_release: bool
    is_motion: bool
    modifiers: int
    y: int
    x: int

    def as_key(self) -> KeyPress | None:
        """Only a press is a key."""
        if self.is_release or self.is_motion or self.button not in NAMES:
            return None
        return KeyPress(prefixes(self.modifiers) + NAMES[self.button], position=(self.y, self.x))


def report_in(sequence: str) -> Report | None:
    if sgr := re.fullmatch(_SGR, sequence):
        code, x, y = map(int, sgr.groups()[:3])
        is_release = sgr[4] == "m"
    elif sequence.startswith(_X10):
        code = ord(sequence[3]) - 32
        # Past column 223 the byte wraps round. Some terminals send 0 for all of those columns.
        x, y = ((ord(char) - 33) % 256 + 1 for char in sequence[4:])
        is_release = code & ~sum(_MODIFIERS) == 3
    else:
        return None
    bank, number = code >> 6, code & 3
    button = 4 * bank + number if bank else (number + 1) % 4
    modifiers = sum(modifier for bit, modifier in _MODIFIERS.items() if code & bit)
    return Report(button, is_release, bool(code & _MOTION), modifiers, max(y - 1, 0), max(x - 1, 0))
