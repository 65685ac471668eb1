"""Every escape code that a Terminal is sent, but for colours that the application supplies."""

import re
from typing import Final, NamedTuple

CLEAR_TO_END_OF_ROW: Final = "\x1b[K"
CLEAR_BELOW: Final = "\x1b[J"
CLEAR_SCREEN: Final = "\x1b[H\x1b[2J"
CLEAR_SCROLLBACK: Final = "\x1b[3J"
SAVE_CURSOR: Final = "\x1b7"
RESTORE_CURSOR: Final = "\x1b8"
WRAP_OFF: Final = "\x1b[?7l"
WRAP_ON: Final = "\x1b[?7h"

# "Reports" are what a terminal sends only when asked: marks around pastes, modifiers that it would
# leave out, and mouse events. A set of reports is one number, made of these bits.
PASTES: Final = 1
MODIFIED_ENTER: Final = 2
EVERY_MODIFIED_KEY: Final = 4
MODIFIED_KEYS: Final = MODIFIED_ENTER | EVERY_MODIFIED_KEY
"""At most one of these two is on."""
MOUSE: Final = 8
_SHAPE: Final = 16
"""The same number also holds the cursor's shape: `reports // _SHAPE` is the shape, from 0 to 6.

0 is the terminal's default, and 1 to 6 are blocks, underlines and bars, as in the code DECSCUSR. A
shape is no report, but it has to be set and restored at the same moments as the reports.
"""


class _Switch(NamedTuple):
    """The codes that turn one kind of report on and off."""

    on: str
    off: str


# Modified keys are asked for in two ways, since a terminal may know either:
# - `ESC [ > 4 ; level m` is xterm's. Level 1 leaves control keys alone, so Ctrl-C is still a
#   signal. Level 2 covers every key.
# - `ESC [ > 5 u` is kitty's, which has no levels. 5 is the sum of two flags: 1 sends modified keys
#   as escape sequences, and 4 adds the shifted key and the key on a US keyboard. The terminal
#   pushes the flags on to a stack, so each `ESC [ > 5 u` needs exactly one `ESC [ < u` to pop them.
# Mode 2004 is bracketed paste, 1000 reports mouse buttons, and 1006 spells those in decimal.
_KITTY: Final = _Switch(on="\x1b[>5u", off="\x1b[<u")
_SWITCHES: Final = {
    PASTES: _Switch(on="\x1b[?2004h", off="\x1b[?2004l"),
    MODIFIED_ENTER: _Switch(on="\x1b[>4;1m" + _KITTY.on, off="\x1b[>4m" + _KITTY.off),
    EVERY_MODIFIED_KEY: _Switch(on="\x1b[>4;2m" + _KITTY.on, off="\x1b[>4m" + _KITTY.off),
    MOUSE: _Switch(on="\x1b[?1000h\x1b[?1006h", off="\x1b[?1006l\x1b[?1000l"),
}


def switch_reports(old: int, new: int, asks_kitty: bool = True) -> str:
    """Return the codes that take a terminal from the `old` set of reports to the `new`.

    Without `asks_kitty`, modified keys are asked for only in xterm's way.
    """
    codes = [switch.off for bit, switch in _SWITCHES.items() if old & ~new & bit]
    codes += [switch.on for bit, switch in _SWITCHES.items() if new & ~old & bit]
    if not asks_kitty:
        codes = [code.removesuffix(_KITTY.on).removesuffix(_KITTY.off) for code in codes]
    if old // _SHAPE != new // _SHAPE:
        codes.append(f"\x1b[{new // _SHAPE} q")
    return "".join(codes)


def cursor_shape_in(text: str) -> int:
    """Return the cursor shape that a code in `text` asks for, or 0 for the default.

    The shape comes multiplied by `_SHAPE`, ready to be added to a set of reports.
    """
    found = re.search(r"\x1b\[([0-6]) q", text)
    return int(found[1]) * _SHAPE if found else 0


def up(rows: int) -> str:
    """Return the code that moves the cursor up. It never scrolls."""
    return f"\x1b[{rows}A" if rows else ""


def right(cols: int) -> str:
    """Return the code that moves the cursor right, or left if `cols` is negative."""
    if cols == 0:
        return ""
    if cols == -1:
        return "\b"
    return f"\x1b[{cols}C" if cols > 0 else f"\x1b[{-cols}D"


def blank_cells(count: int) -> str:
    """Return the code that blanks `count` cells from the cursor on, and does not move it."""
    return f"\x1b[{count}X" if count > 0 else ""


def delete_rows(count: int) -> str:
    """Return the code that deletes `count` rows, starting with the cursor's row."""
    return f"\x1b[{count}M"


def move_to(y: int, x: int) -> str:
    """Return the code that moves the cursor to a cell of the screen, counted from 0."""
    return f"\x1b[{y + 1};{x + 1}H"
