"""ncurses's own queue of keys, whose text is in bytes: taking keys, giving them, and probing echo.

ncurses 6.5 can be asked whether the caller has echo on. An older one is probed: its `getstr` reads
a pushed letter on a hidden pad, and the letter shows there only if echo is on.
"""

import curses
import functools
import os
import sys
from collections.abc import Callable
from typing import Final

from ...._core.keys.events import KeyPress, as_text
from ..modes import c_library, scratch_pad
from ..pushback import Pushback

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")


_LAST_BYTE: Final = 0xFF
"""A code up to this is a byte of text. A higher one is a function key, such as KEY_LEFT."""
_END_MARK: Final = b"\n"
"""What `getch` finds on standard input once curses's queue is empty."""
_PROBE_LIMIT: Final = 4
"""The `n` for the probe's `getstr`. It has room to spare for one letter, since some builds count
the terminator in `n`, and some return as soon as they have `n` characters."""


@functools.cache
def _pad(keypad: bool) -> curses.window:
    """Return a hidden pad on which to call `getch`.

    `getch` switches the terminal's keypad to its window's mode, so there is a pad for each mode.
    """
    pad = curses.newpad(1, 1)
    if keypad:
        pad.keypad(True)
    return pad


@functools.cache
def _mark_pipe() -> tuple[int, int]:
    """Return the reading and the writing end of the pipe that carries the end mark."""
    readable, writable = os.pipe()
    os.set_blocking(readable, False)
    return readable, writable


def _pushed_codes(keypad: bool) -> list[int]:
    """Empty curses's queue, and return its codes in the order that `getch` gives them.

    `getch` goes on to read the terminal when the queue runs out, and nothing says when that was. It
    would take bytes that belong after our own type-ahead, and under halfdelay or nocbreak it would
    block. So for these few microseconds, standard input is a pipe that holds one mark.
    """
    readable, writable = _mark_pipe()
    pad = _pad(keypad)
    codes: list[int] = []
    terminal = os.dup(0)
    try:
        os.dup2(readable, 0)
        while True:
            os.write(writable, _END_MARK)
            code = pad.getch()
            try:
                os.read(readable, 1)
            except BlockingIOError:  # `getch` took the mark, so its queue was empty
                return codes
            if code < 0:
                return codes
            codes.append(code)
    finally:
        os.dup2(terminal, 0)
        os.close(terminal)


def drop_newest_key(keypad: bool) -> None:
    """Remove the code that was last pushed to curses, which `getch` would return first."""
    older = _pushed_codes(keypad)[1:]
    for code in reversed(older):
        curses.ungetch(code)


class NcursesPushback(Pushback):
    """The exchange of keys between one `KeyQueue` and ncurses."""

    def take_codes(self, keypad: bool) -> list[int]:
        return _pushed_codes(keypad)

    def text_of(self, codes: list[int]) -> str:
        encoding = self._queue.encoding
        text = ""
        undecoded = bytearray()
        for code in codes:
            if code <= _LAST_BYTE:
                undecoded.append(code)
            else:
                text += undecoded.decode(encoding, "replace") + as_text(code)
                undecoded.clear()
        return text + undecoded.decode(encoding, "replace")

    def code_for_key(self, key: KeyPress) -> int:
        return key.code

    def codes_for_char(self, char: str) -> list[int]:
        return list(char.encode(self._queue.encoding, "replace"))


def record_tty_modes() -> None:
    """Have curses record the tty's present modes as the program's.

    `getstr`, and `getch` under nocbreak, put the tty's modes back but spoil curses's record.
    """
    try:  # noqa: SIM105 (this runs for each line)
        curses.def_prog_mode()
    except curses.error:  # hung up
        pass


@functools.cache
def _echo_accessor() -> Callable[[], int] | None:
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
    is_echo = _echo_accessor()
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
        _pushed_codes(keypad)  # drop what the probe has left
    record_tty_modes()
    first_cell = pad.inch(0, 0) & 0xFF  # the higher bits are its attributes
    return first_cell == ord("Q")


@functools.cache
def _getstr_takes_its_newline(keypad: bool) -> bool:
    """Empty curses's queue, and return whether the probe that has just run had left it empty.

    The answer holds for this build of curses, so it is cached, and later probes skip this step.
    """
    return not _pushed_codes(keypad)
