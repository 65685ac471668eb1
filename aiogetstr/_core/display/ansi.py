"""Every escape code that a Terminal is sent, but for colours that the application supplies."""

from typing import Final

CLEAR_TO_END_OF_ROW: Final = "\x1b[K"
CLEAR_BELOW: Final = "\x1b[J"
CLEAR_SCREEN: Final = "\x1b[H\x1b[2J"
SAVE_CURSOR: Final = "\x1b7"
RESTORE_CURSOR: Final = "\x1b8"
WRAP_OFF: Final = "\x1b[?7l"
WRAP_ON: Final = "\x1b[?7h"
PASTE_ON: Final = "\x1b[?2004h"
PASTE_OFF: Final = "\x1b[?2004l"


def up(rows: int) -> str:
    return f"\x1b[{rows}A" if rows else ""


def right(cols: int) -> str:
    """Left, if negative."""
    if cols == 0:
        return ""
    if cols == -1:
        return "\b"
    return f"\x1b[{cols}C" if cols > 0 else f"\x1b[{-cols}D"


def delete_rows(count: int) -> str:
    return f"\x1b[{count}M"


def move_to(y: int, x: int) -> str:
    return f"\x1b[{y + 1};{x + 1}H"
