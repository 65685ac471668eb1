"""The part of a line that one read leaves for the next on the same input.

There are two kinds:

- A *carried* line is text that a read had taken when it was cancelled. The next read starts with
  it, so that a cancel loses no input.
- A *hidden rest* is the end of a password that is still in the parser when its read ends early.
  Only another hidden read (one with a mask, or echo off) may have it. A visible read skips it,
  up to the next Enter.
"""

from typing import NamedTuple

from .._core.keys.events import KeyPress
from .._core.keys.protocol import Parser
from .._core.result import Reason


class Carried(NamedTuple):
    """Text that a cancelled read had taken from the input, with which the next read starts."""

    text: str
    hidden: bool
    """Whether only a hidden read may have it."""
    reason: Reason | None
    """Why its line ended, or None if the line is unfinished."""
    dropped: int
    """How many characters the cancelled read's limits refused."""


class Leftovers:
    """The carried line and the hidden rest of one input.

    `is_piped` means that the input comes as whole lines, and not as keys. Such input is of two
    kinds. With `is_data` it is a pipe or a file. Without, a person types each line into some other
    program's input box, such as a notebook's, and the line arrives at its Enter.
    """

    __slots__ = ("_carried", "_is_data", "_is_piped", "_parser", "has_hidden_rest")

    def __init__(self, parser: Parser, is_piped: bool, is_data: bool) -> None:
        self._parser = parser
        self._is_piped = is_piped
        self._is_data = is_data
        self._carried: Carried | None = None
        self.has_hidden_rest = False

    def is_empty(self) -> bool:
        return self._carried is None and not self.has_hidden_rest

    def clear(self) -> None:
        """Forget the carried line and the hidden rest, when type-ahead is dropped."""
        self._carried = None
        self.has_hidden_rest = False

    @property
    def carried(self) -> Carried | None:
        return self._carried

    def carry(self, line: Carried | None) -> None:
        """Keep a line for the next read or, with None, drop the one that is kept."""
        self._carried = line

    def hide_rest(self, line_is_begun: bool) -> None:
        """Mark what is left of the line as hidden, when a hidden read ends before its Enter.

        `line_is_begun` says whether that read had taken any of the line.
        """
        has_text = len(self._parser) > 0
        if not self._is_piped:
            self.has_hidden_rest = has_text or self._parser.is_pasting
        elif self._is_data:  # a line that no read has begun is not known to be a password
            self.has_hidden_rest = line_is_begun
        else:  # any waiting line was typed in answer to the hidden read
            self.has_hidden_rest = line_is_begun or has_text

    def take_carried(self, hidden: bool) -> Carried | None:
        """Hand the leftovers to a read that is starting, and return the line that it begins with.

        A read that is not `hidden` gets nothing of a hidden line, not even the part still queued.
        """
        carried = self._carried
        self._carried = None
        if hidden:
            if carried is None or carried.reason is None:  # or this read will take no keys
                self.has_hidden_rest = False
            return carried
        if self.has_hidden_rest and self._is_piped:
            self.has_hidden_rest = False
            self._parser.skip_line()
        if carried is not None and carried.hidden:
            return None
        return carried

    def skip_hidden_rest(self) -> bool:
        """Drop the keys of a hidden rest. Return False if the input ran out before its Enter."""
        while self.has_hidden_rest and not self._is_piped:
            event = self._parser.next(keypad=True, editing=True)
            if event is None:
                # What is typed from now on is new, unless it is the rest of a paste.
                self.has_hidden_rest = self._parser.is_pasting
                return False
            if isinstance(event, KeyPress) and event.name == "Enter":
                self.has_hidden_rest = False
        return True
