"""Every escape code that a Terminal is sent, but for colours that the application supplies."""

import re
from typing import Final

CLEAR_TO_END_OF_ROW: Final = "\x1b[K"
CLEAR_BELOW: Final = "\x1b[J"
CLEAR_SCREEN: Final = "\x1b[H\x1b[2J"
CLEAR_SCROLLBACK: Final = "\x1b[3J"
SAVE_CURSOR: Final = "\x1b7"
RESTORE_CURSOR: Final = "\x1b8"
WRAP_OFF: Final = "\x1b[?7l"
WRAP_ON: Final = "\x1b[?7h"

# What a terminal reports only when asked, as bits of one number.
PASTES, MODIFIED_KEYS, MOUSE = 1, 2, 4
_SHAPE: Final = 8
_SWITCHES: Final = {
    PASTES: ("\x1b[?2004l", "\x1b[?2004h"),
    MODIFIED_KEYS: ("\x1b[>4m\x1b[<u", "\x1b[>4;2m\x1b[>1u"),  # xterm's way, and kitty's
    MOUSE: ("\x1b[?1006l\x1b[?1000l", "\x1b[?1000h\x1b[?1006h"),
}


def switch_reports(old: int, new: int) -> str:
    out = "".join([codes[new & bit > 0] for bit, codes in _SWITCHES.items() if (old ^ new) & bit])
    return out if old // _SHAPE == new // _SHAPE else out + f"\x1b[{new // _SHAPE} q"


def cursor_shape_in(text: str) -> int:
    """The shape that an escape code in the text asks for. It is switched along with the reports."""
    found = re.search(r"\x1b\[([0-6]) q", text)
    return int(found[1]) * _SHAPE if found else 0


def up(rows: int) -> str:
    return f"\x1b[{rows}A" if rows else ""


def right(cols: int) -> str:
    """Left, if negative."""
    if cols == 0:
        return ""
    if cols == -1:
        return "\b"
    return f"\x1b[{cols}C" if cols > 0 else f"\x1b[{-cols}D"


def blank_cells(count: int) -> str:
    return f"\x1b[{count}X" if count > 0 else ""


def delete_rows(count: int) -> str:
    return f"\x1b[{count}M"


def move_to(y: int, x: int) -> str:
    return f"\x1b[{y + 1};{x + 1}H"
