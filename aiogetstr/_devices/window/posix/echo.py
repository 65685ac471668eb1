"""Reading back whether the caller has curses's echo on.

ncurses 6.5 can be asked. An older one is probed: its `getstr` reads a pushed letter on a hidden
pad, and the letter shows there only if echo is on.
"""

import curses
import functools
from collections.abc import Callable
from typing import Final

from ..modes import c_library
from ..scratch import scratch_pad
from .pushback import pushed_codes

_PROBE_LIMIT: Final = 4
"""The `n` for the probe's `getstr`. It has room to spare for one letter, since some builds count
the terminator in `n`, and some return as soon as they have `n` characters."""


def record_tty_modes() -> None:
    """Have curses record the tty's present modes as the program's.

    `getstr`, and `getch` under nocbreak, put the tty's modes back but spoil curses's record.
    """
    try:  # noqa: SIM105 (this runs for each line)
        curses.def_prog_mode()
    except curses.error:  # hung up
        pass


@functools.cache
def _accessor() -> Callable[[], int] | None:
    """Return `is_echo` from Python's curses or from the C library, or None if neither has it."""
    try:
        found: Callable[[], int] | None = getattr(curses, "is_echo", None) or c_library().is_echo
    except (AttributeError, ImportError, OSError):
        return None
    return found


def echo_is_on(keypad: bool) -> bool:
    """Return whether echo is on. Curses's own queue of keys must be empty, and is left so.

    `keypad` is the mode of the window that is being read, which the probe must not switch.
    """
    is_echo = _accessor()
    if is_echo is not None:
        return is_echo() > 0
    pad = scratch_pad()
    pad.erase()
    curses.ungetch("\n")
    curses.ungetch("Q")
    try:
        read_the_letter = pad.getstr(0, 0, _PROBE_LIMIT) == b"Q"
    except curses.error:
        read_the_letter = False
    if not (read_the_letter and _getstr_takes_its_newline(keypad)):
        pushed_codes(keypad)  # drop what the probe has left
    record_tty_modes()
    first_cell = pad.inch(0, 0) & 0xFF  # the higher bits are its attributes
    return first_cell == ord("Q")


@functools.cache
def _getstr_takes_its_newline(keypad: bool) -> bool:
    """Empty curses's queue, and return whether the probe that has just run had left it empty.

    The answer holds for this build of curses, so it is cached, and later probes skip this step.
    """
    return not pushed_codes(keypad)
