"""Moving keys between curses's own queue, which `ungetch` fills, and our `KeyQueue`.

A read takes what the application has pushed with `ungetch`, as `getstr` would. When it ends, it
gives a short rest of type-ahead to curses, so that the application's own `getch` finds it.

Curses holds key codes, which say less than the text that a key came as: a code forgets modifiers,
for one. So `Pushback` remembers what it gave until the next `take`, and each key that `getch` has
left untouched comes back as its original text.
"""

import curses
import functools
import os
import sys
from typing import Final, NamedTuple

from ...._core.keys.events import KeyPress, as_text
from ...._core.keys.parser import KeyParser
from ...._reading.queue import KeyQueue

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

_MOST_CODES: Final = 100
"""The most that we push. Curses's queue has 137 places, and ncurses corrupts it once it is full."""
_LAST_BYTE: Final = 0xFF
"""A code up to this is a byte of text. A higher one is a function key, such as KEY_LEFT."""
_END_MARK: Final = b"\n"
"""What `getch` finds on standard input once curses's queue is empty."""
_MOUSE_REPORT: Final = KeyPress("Mouse")
"""Stands for any mouse report while type-ahead is split into keys."""


class _GivenKey(NamedTuple):
    """One key of type-ahead: the codes that `getch` returns for it, and the text it came as."""

    codes: list[int]
    text: str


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


class Pushback:
    """The exchange of keys between one `KeyQueue` and curses."""

    def __init__(self, queue: KeyQueue) -> None:
        self._queue = queue
        self._given: list[_GivenKey] = []

    def take(self, keypad: bool = False) -> bool:
        """Move curses's keys to the front of ours. Return True if one of them was KEY_RESIZE."""
        codes = pushed_codes(keypad)
        given = self._given
        self._given = []
        if not codes:
            return False
        resized = curses.KEY_RESIZE in codes
        codes = [code for code in codes if code != curses.KEY_RESIZE]
        untouched = _remove_given_keys(codes, given)
        self._queue.push_back(_text_of(codes, self._queue.encoding) + untouched)
        return resized

    def give(self, keypad: bool) -> bool:
        """Push a short rest of type-ahead to curses. Return True if any was pushed."""
        queue = self._queue
        if not 0 < queue.unparsed() <= _MOST_CODES:
            return False
        rest = queue.give_up_rest()
        if not rest:
            return False
        keys = _split_into_keys(rest, queue, keypad)
        codes = [code for key in keys for code in key.codes]
        if not 0 < len(codes) <= _MOST_CODES:
            queue.push_back(rest)
            return False
        self._given = keys
        given_length = sum(len(key.text) for key in keys)
        queue.push_back(rest[given_length:])
        for code in reversed(codes):
            curses.ungetch(code)
        return True


def _remove_given_keys(codes: list[int], given: list[_GivenKey]) -> str:
    """Remove from the end of `codes` the keys that we gave, and return their original text.

    `getch` and `ungetch` both work at the front, so what is left of ours is at the end.
    """
    text = ""
    for key in reversed(given):
        length = len(key.codes)
        if codes[-length:] != key.codes:
            break
        del codes[-length:]
        text = key.text + text
    return text


def _text_of(codes: list[int], encoding: str) -> str:
    """Return the text that our parser reads as these curses codes."""
    text = ""
    undecoded = bytearray()
    for code in codes:
        if code <= _LAST_BYTE:
            undecoded.append(code)
        else:
            text += undecoded.decode(encoding, "replace") + as_text(code)
            undecoded.clear()
    return text + undecoded.decode(encoding, "replace")


def _split_into_keys(rest: str, queue: KeyQueue, keypad: bool) -> list[_GivenKey]:
    """Split type-ahead into keys, as `queue` would parse it.

    Curses has no code for a mouse report, so a report goes with the text of the next key. Reports
    that no key follows are left out.
    """
    parser = KeyParser(queue.encoding)
    parser.terminal_keys = queue.parser.terminal_keys
    parser.mouse_key = lambda report: _MOUSE_REPORT
    parser.unread(rest)
    keys: list[_GivenKey] = []
    reports = ""
    while rest:
        event = parser.next(keypad)
        unparsed = 0 if event is None else len(parser)  # half a key goes as its characters
        length = len(rest) - unparsed
        text = rest[:length]
        rest = rest[length:]
        if event is _MOUSE_REPORT:
            reports += text
            continue
        first, *others = _keys_for(event, text, queue.encoding)
        keys.append(_GivenKey(first.codes, reports + first.text))
        keys += others
        reports = ""
    return keys


def _keys_for(event: object, text: str, encoding: str) -> list[_GivenKey]:
    """Return what `getch` would make of `text`, which our parser read as `event`."""
    if isinstance(event, KeyPress) and event.code:
        return [_GivenKey([event.code], text)]
    if text[0] == "\r":
        return [_GivenKey([ord("\n")], text)]
    return [_GivenKey(list(char.encode(encoding, "replace")), char) for char in text]
