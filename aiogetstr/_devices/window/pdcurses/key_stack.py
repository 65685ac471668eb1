"""Taking keys from PDCurses's own stack and giving them to it. Its text is in UTF-16 units.

Function keys have codes that are also those of letters, from U+0101 to U+0224, and the stack does
not say which was meant. A code that the application has pushed is taken for the function key.
"""

import contextlib
import curses
import functools
import struct
from collections.abc import Callable
from typing import Final

from ...._core.keys.events import KeyPress, as_text
from ...._core.keys.pdcurses_codes import PDCURSES_KEYS, from_pdcurses, to_pdcurses
from ...._reading.queue import KeyQueue
from ..pushback import Pushback

_STACK_SIZE: Final = 256
"""The places in the stack. After a longer paste through PDCurses's own `getch`, it has more."""
_FILLER: Final = -1
"""ERR, so that `getch` says "no key" if one is ever left behind."""
_LAST_UNIT: Final = 0xFFFF
_BACKSPACE: Final = 8
"""What PDCurses gives for that key, even with keypad on."""


@functools.cache
def _pad() -> curses.window:
    """Return a hidden pad on which to call `getch` and `getstr`."""
    pad = curses.newpad(2, 2)
    pad.nodelay(True)
    return pad


def pop_code() -> int:
    """Take the code that was pushed last. There must be one, or `getch` would read the console."""
    return _pad().getch()


def echo_is_on() -> bool:
    """Return whether echo is on: `getstr` then moves the cursor down for a pushed line end."""
    pad = _pad()
    curses.ungetch("\n")
    pad.getstr(0, 0, 0)
    row, _ = pad.getyx()
    return row > 0


def _fill_stack() -> int:
    """Push fillers until the stack is full, and return how many it took."""
    count = 0
    with contextlib.suppress(curses.error):
        while True:
            curses.ungetch(_FILLER)
            count += 1
    return count


class PdcursesPushback(Pushback):
    """The exchange of keys between the console's `KeyQueue` and PDCurses.

    `empty_console` is called before the application's own codes are taken. One of them may be
    KEY_RESIZE, at which `getch` drops all the input that waits in the console.
    """

    def __init__(self, queue: KeyQueue, empty_console: Callable[[], None]) -> None:
        super().__init__(queue)
        self._empty_console = empty_console
        self._stack_size = _STACK_SIZE

    def take_codes(self, keypad: bool) -> list[int]:
        """Empty the stack, without ever calling `getch` on an empty one.

        `getch` would go on to the console. It would take a key that belongs after our own
        type-ahead, and under halfdelay or nocbreak it would block. Nothing says how many codes the
        stack has, but a full one has a known number.
        """
        free = _fill_stack()
        self._stack_size = max(self._stack_size, free)
        if self._stack_size - free > sum(len(key.codes) for key in self._given):
            self._empty_console()
        getch = _pad().getch
        codes = [getch() for _ in range(self._stack_size)]
        return [code for code in codes if 0 <= code <= _LAST_UNIT]

    def take_back(self) -> None:
        """Take back what `getch` has left of the keys that we gave, if we gave any."""
        if self._given:
            self.take()
            # Coming back after `endwin` restores the stack's old height. It must find only fillers.
            self.take_codes(keypad=False)

    def text_of(self, codes: list[int]) -> str:
        text = ""
        units = b""
        for code in codes:
            if code in PDCURSES_KEYS:
                text += units.decode("utf-16-le", "replace") + as_text(from_pdcurses(code))
                units = b""
            else:
                units += code.to_bytes(2, "little")
        return text + units.decode("utf-16-le", "replace")

    def code_for_key(self, key: KeyPress) -> int:
        if key.name == "Backspace":
            return _BACKSPACE
        return to_pdcurses(key.code)

    def codes_for_char(self, char: str) -> list[int]:
        units = char.encode("utf-16-le", "replace")
        return [unit for (unit,) in struct.iter_unpack("<H", units)]
