"""Turning a console's mouse records into xterm's SGR reports of presses and releases."""

from typing import Final

from .records import ALT_PRESSED, CTRL_PRESSED, MOUSE_RECORD, SHIFT_PRESSED

# A record's flags.
_MOUSE_WHEELED: Final = 4
_MOUSE_HWHEELED: Final = 8
_WHEEL_IS_REVERSED: Final = 1 << 31
"""The sign bit of the wheel's turn, in the high word of the buttons. It is set for a turn down."""

# xterm's numbers.
_BUTTONS: Final = {1: 0, 4: 1, 2: 2}
"""The left, middle and right buttons: each one's bit in a record, and its number in xterm."""
_WHEEL_UP: Final = 64
_WHEEL_DOWN: Final = 65
_MODIFIERS: Final = {SHIFT_PRESSED: 4, ALT_PRESSED: 8, CTRL_PRESSED: 16}


class MouseButtons:
    """Remembers which buttons are down, since a record does not say which one has changed."""

    def __init__(self) -> None:
        self._down = 0

    def changes_in(self, record: bytes) -> list[tuple[int, bool]]:
        """Return xterm's number for each button that has changed, and whether it was pressed."""
        _, _, buttons, state, flags = MOUSE_RECORD.unpack(record)
        modifiers = sum(number for bits, number in _MODIFIERS.items() if state & bits)
        if flags & _MOUSE_HWHEELED:
            return []
        if flags & _MOUSE_WHEELED:
            wheel = _WHEEL_DOWN if buttons & _WHEEL_IS_REVERSED else _WHEEL_UP
            return [(wheel + modifiers, True)]
        changed = buttons ^ self._down
        self._down = buttons
        return [
            (number + modifiers, bool(buttons & bit))
            for bit, number in _BUTTONS.items()
            if changed & bit
        ]


def sgr_reports(record: bytes, changes: list[tuple[int, bool]], top: int, left: int) -> str:
    """Return the reports for a record's changes.

    A record counts from the corner of the screen buffer, and a report from that of the window,
    which is at `top` and `left` in the buffer.
    """
    x, y, *_ = MOUSE_RECORD.unpack(record)
    place = f"{max(x - left, 0) + 1};{max(y - top, 0) + 1}"
    return "".join(
        f"\x1b[<{number};{place}{'M' if is_press else 'm'}" for number, is_press in changes
    )
