"""Curses's own queue of keys: taking what `ungetch` put there, and leaving a rest for `getch`."""

import curses
import functools
import os
import sys
from typing import Final

from ..._core.keys.events import KeyPress, as_text
from ..._core.keys.parser import KeyParser
from ..._reading.queue import KeyQueue

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

_LONGEST_LOAN: Final = 100
"""The queue has 137 places, and ncurses corrupts it once it is full."""
_END_MARK: Final = b"\n"
_REPORT: Final = KeyPress("Mouse")


@functools.cache
def _pad(keypad: bool) -> curses.window:
    """`getch` switches the terminal's keypad to its window's mode, so there is a pad for each."""
    pad = curses.newpad(1, 1)
    if keypad:
        pad.keypad(True)
    return pad


@functools.cache
def _mark_pipe() -> tuple[int, int]:
    ends = os.pipe()
    os.set_blocking(ends[0], False)
    return ends


def pushed_codes(keypad: bool) -> list[int]:
    """Empty the queue.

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
            except BlockingIOError:
                return codes
            if code < 0:
                return codes
            codes.append(code)
    finally:
        os.dup2(terminal, 0)
        os.close(terminal)


def drop_newest_key(keypad: bool) -> None:
    for code in reversed(pushed_codes(keypad)[1:]):
        curses.ungetch(code)


class Pushback:
    def __init__(self, queue: KeyQueue) -> None:
        self._queue = queue
        self._lent: list[tuple[list[int], str]] = []  # each key's codes, and the text it came as

    def take(self, keypad: bool = False) -> bool:
        """Move curses's keys to the front of ours. True if one of them was KEY_RESIZE."""
        codes = pushed_codes(keypad)
        lent, self._lent = self._lent, []
        if not codes:
            return False
        resized = curses.KEY_RESIZE in codes
        codes = [code for code in codes if code != curses.KEY_RESIZE]
        # What comes back untouched is put back as it was: a code forgets modifiers, for one.
        pieces = []
        while lent and codes[-len(lent[-1][0]) :] == lent[-1][0]:
            returned, text = lent.pop()
            del codes[-len(returned) :]
            pieces.append(text)
        while codes:
            if codes[-1] > 0xFF:
                pieces.append(as_text(codes.pop()))
                continue
            data = bytearray()
            while codes and codes[-1] <= 0xFF:
                data.insert(0, codes.pop())
            pieces.append(data.decode(self._queue.encoding, "replace"))
        self._queue.push_back("".join(reversed(pieces)))
        return resized

    def lend(self, keypad: bool) -> bool:
        """Push a short rest of type-ahead, for the application's own `getch`."""
        queue = self._queue
        if not 0 < queue.unparsed() <= _LONGEST_LOAN or not (rest := queue.give_up_rest()):
            return False
        keys = _codes_by_key(rest, queue, keypad)
        codes = [code for key_codes, _ in keys for code in key_codes]
        if not 0 < len(codes) <= _LONGEST_LOAN:
            queue.push_back(rest)
            return False
        self._lent = keys
        queue.push_back(rest[sum(len(text) for _, text in keys) :])
        for code in reversed(codes):
            curses.ungetch(code)
        return True


def _codes_by_key(rest: str, like: KeyQueue, keypad: bool) -> list[tuple[list[int], str]]:
    parser = KeyParser(like.encoding)
    parser.terminal_keys = like.parser.terminal_keys
    parser.mouse_key = lambda report: _REPORT
    parser.unread(rest)
    keys: list[tuple[list[int], str]] = []
    reports = ""  # curses has no code for them, so they go with the next key, or are not lent
    while rest:
        event = parser.next(keypad)
        length = len(rest) if event is None else len(rest) - len(parser)
        text, rest = rest[:length], rest[length:]
        if event is _REPORT:
            reports += text
            continue
        if isinstance(event, KeyPress) and event.code:
            found = [([event.code], text)]
        elif text[0] == "\r":
            found = [([ord("\n")], text)]
        else:
            found = [(list(char.encode(like.encoding, "replace")), char) for char in text]
        keys += [(found[0][0], reports + found[0][1]), *found[1:]]
        reports = ""
    return keys
