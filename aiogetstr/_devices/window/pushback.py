"""Moving keys between curses's own queue, which `ungetch` fills, and our `KeyQueue`.

A read takes what the application has pushed with `ungetch`, as `getstr` would. When it ends, it
gives the keys that are left over to curses, if they fit, so that the application's own `getch`
finds them.

Curses holds key codes, which say less than the text that a key came as: a code forgets modifiers,
for one. So `Pushback` remembers what it gave until the next `take`, and each key that `getch` has
left untouched comes back as its original text.
"""

import abc
import curses
from typing import Final, NamedTuple

from ..._core.keys.events import KeyPress
from ..._core.keys.parser import KeyParser
from ..._reading.queue import KeyQueue

_MOST_CODES: Final = 100
"""The most codes that we push. The queue of ncurses has 137 places, and is corrupt once full."""
_MOUSE_REPORT: Final = KeyPress("Mouse")
"""Stands for any mouse report while type-ahead is split into keys."""


class _GivenKey(NamedTuple):
    """One key of type-ahead: the codes that `getch` returns for it, and the text it came as."""

    codes: list[int]
    text: str


class Pushback(abc.ABC):
    """The exchange of keys between one `KeyQueue` and curses. Each curses has a subclass."""

    def __init__(self, queue: KeyQueue) -> None:
        self._queue = queue
        self._given: list[_GivenKey] = []

    @abc.abstractmethod
    def take_codes(self, keypad: bool) -> list[int]:
        """Empty curses's queue, and return its codes in the order that `getch` gives them."""

    @abc.abstractmethod
    def text_of(self, codes: list[int]) -> str:
        """Return the text that our parser reads as these curses codes."""

    @abc.abstractmethod
    def code_for_key(self, key: KeyPress) -> int:
        """Return what `getch` gives for a key, or 0 if it gives the key's text."""

    @abc.abstractmethod
    def codes_for_char(self, char: str) -> list[int]:
        """Return what `getch` gives for a character of text."""

    def take(self, keypad: bool = False) -> bool:
        """Move curses's keys to the front of ours. Return True if one of them was KEY_RESIZE."""
        codes = self.take_codes(keypad)
        given = self._given
        self._given = []
        if not codes:
            return False
        resized = curses.KEY_RESIZE in codes
        codes = [code for code in codes if code != curses.KEY_RESIZE]
        untouched = _remove_given_keys(codes, given)
        self._queue.push_back(self.text_of(codes) + untouched)
        return resized

    def give(self, keypad: bool) -> bool:
        """Push the type-ahead to curses, and return True if any was pushed.

        If it makes more than `_MOST_CODES` codes, all of it stays in our queue.
        """
        queue = self._queue
        if not 0 < queue.unparsed() <= _MOST_CODES:
            return False
        rest = queue.give_up_rest()
        if not rest:
            return False
        keys = self._split_into_keys(rest, keypad)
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

    def _split_into_keys(self, rest: str, keypad: bool) -> list[_GivenKey]:
        """Split type-ahead into keys, as the queue would parse it.

        Curses has no code for a mouse report, so a report goes with the text of the next key.
        Reports that no key follows are left out.
        """
        parser = KeyParser(self._queue.encoding)
        parser.terminal_keys = self._queue.parser.terminal_keys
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
            first, *others = self._keys_for(event, text)
            keys.append(_GivenKey(first.codes, reports + first.text))
            keys += others
            reports = ""
        return keys

    def _keys_for(self, event: object, text: str) -> list[_GivenKey]:
        """Return what `getch` would make of `text`, which our parser read as `event`."""
        if isinstance(event, KeyPress) and (code := self.code_for_key(event)):
            return [_GivenKey([code], text)]
        if text[0] == "\r":
            return [_GivenKey([ord("\n")], text)]
        return [_GivenKey(self.codes_for_char(char), char) for char in text]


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
