"""Taking keys from ncurses's own queue and giving them to it. Its text is in bytes."""

import curses
import functools
import os
import sys
from typing import Final

from ...._core.keys.events import KeyPress, as_text
from ..pushback import Pushback

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

_LAST_BYTE: Final = 0xFF
"""A code up to this is a byte of text. A higher one is a function key, such as KEY_LEFT."""
_END_MARK: Final = b"\n"
"""What `getch` finds on standard input once curses's queue is empty."""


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


def pushed_codes(keypad: bool) -> list[int]:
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
    older = pushed_codes(keypad)[1:]
    for code in reversed(older):
        curses.ungetch(code)


class NcursesPushback(Pushback):
    """The exchange of keys between one `KeyQueue` and ncurses."""

    def take_codes(self, keypad: bool) -> list[int]:
        return pushed_codes(keypad)

    def text_of(self, codes: list[int]) -> str:
        """Return the text that our parser reads as these codes, which are bytes or function
        keys.
        """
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
        """Return the code that `getch` gives for a key, or 0 if it gives the key's bytes."""
        return key.code

    def codes_for_char(self, char: str) -> list[int]:
        return list(char.encode(self._queue.encoding, "replace"))
