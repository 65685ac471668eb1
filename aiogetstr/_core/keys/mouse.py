"""Mouse reports, in xterm's SGR and X10 forms, and the names of those that count as keys."""

import re
from typing import Final, NamedTuple

from .events import CTRL, META, SHIFT, KeyPress, prefixes

NAMES: Final = {1: "Click", 2: "MiddleClick", 3: "RightClick", 4: "WheelUp", 5: "WheelDown"}
# ESC [ < code ; column ; row, and then M for a press or m for a release.
_SGR: Final = r"\x1b\[<([0-9]{1,3});([0-9]{1,5});([0-9]{1,5})([Mm])"
# Three bytes follow this: the code, the column and the row, each with 32 added.
_X10: Final = "\x1b[M"
# The bits of a report's code that stand for modifiers, and the one for motion.
_MODIFIERS: Final = {4: SHIFT, 8: META, 16: CTRL}
_MOTION: Final = 32


class Report(NamedTuple):
    """One thing that the mouse did, at row `y` and column `x`, which count from 0."""

    button: int
    """1 to 3, or 4 and more for the wheel and other buttons. 0 if the report names none."""
    is_release: bool
    is_motion: bool
    modifiers: int
    y: int
    x: int

    def as_key(self) -> KeyPress | None:
        """Return the key for a press of a named button, or None for any other report."""
        if self.is_release or self.is_motion or self.button not in NAMES:
            return None
        return KeyPress(prefixes(self.modifiers) + NAMES[self.button], position=(self.y, self.x))


def report_in(sequence: str) -> Report | None:
    """Parse a complete escape sequence as a mouse report. Return None if it is not one."""
    if sgr := re.fullmatch(_SGR, sequence):
        code, x, y = map(int, sgr.groups()[:3])
        is_release = sgr[4] == "m"
    elif sequence.startswith(_X10):
        code = ord(sequence[3]) - 32
        # Past column 223 the byte wraps round. Some terminals send 0 for all of those columns.
        x, y = ((ord(char) - 33) % 256 + 1 for char in sequence[4:])
        is_release = code & ~sum(_MODIFIERS) == 3  # X10 reports any release as "no button"
    else:
        return None
    return Report(
        button=_button(code),
        is_release=is_release,
        is_motion=bool(code & _MOTION),
        modifiers=sum(modifier for bit, modifier in _MODIFIERS.items() if code & bit),
        y=max(y - 1, 0),
        x=max(x - 1, 0),
    )


def _button(code: int) -> int:
    """Return the button in a report's code, or 0 if it names none."""
    group = code >> 6  # buttons come in groups of four, and the wheel is in the second
    number = code & 3
    if group:
        return 4 * group + number
    return (number + 1) % 4  # 0 to 2 are the main buttons, and 3 is no button
