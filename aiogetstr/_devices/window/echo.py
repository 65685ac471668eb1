"""Reading back whether the caller has echo on."""

import curses
import functools
from collections.abc import Callable

from .modes import c_library
from .pushback import pushed_codes
from .scratch import scratch_pad


def record_tty_modes() -> None:
    """getstr, and getch under nocbreak, put the tty's modes back but spoil curses's record."""
    try:  # noqa: SIM105 (this runs for each line)
        curses.def_prog_mode()
    except curses.error:  # hung up
        pass


@functools.cache
def _accessor() -> Callable[[], int] | None:
    """ncurses 6.5 has one."""
    try:
        found: Callable[[], int] | None = getattr(curses, "is_echo", None) or c_library().is_echo
    except (AttributeError, ImportError, OSError):
        return None
    return found


def echo_is_on(keypad: bool) -> bool:
    """Curses's own queue of keys must be empty, and is left so."""
    if is_echo := _accessor():
        return is_echo() > 0
    # Have getstr read one pushed letter, and look whether it drew it. Some count the terminator
    # in n, and some return as soon as they have n.
    pad = scratch_pad()
    pad.erase()
    curses.ungetch("\n")
    curses.ungetch("Q")
    try:
        is_whole = pad.getstr(0, 0, 4) == b"Q"
    except curses.error:
        is_whole = False
    if not (is_whole and _takes_its_newline(keypad)):
        pushed_codes(keypad)
    record_tty_modes()
    return pad.inch(0, 0) & 0xFF == ord("Q")


@functools.cache
def _takes_its_newline(keypad: bool) -> bool:
    """Looked at once, straight after a probe."""
    return not pushed_codes(keypad)
