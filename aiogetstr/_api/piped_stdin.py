"""Taking the lines of a piped stdin that have already been read, without opening a Terminal."""

import builtins
import os
import sys
from typing import TYPE_CHECKING

from .targets import curses_is_active

if TYPE_CHECKING:
    from .._reading.queue import KeyQueue


class PipedStdin:
    """Make one when a read has found data on stdin. It gives nothing once that has changed."""

    def __init__(self, queue: "KeyQueue") -> None:
        self._queue, self._stdin, self._input = queue, sys.stdin, builtins.input

    def is_no_tty(self) -> bool:
        """A program may read its data, and then put the tty in its place with `dup2`."""
        try:
            return not os.isatty(self._stdin.fileno())
        except (AttributeError, OSError, TypeError, ValueError):  # closed, or not a file
            return False

    def take_line(self, longest: int) -> str | None:
        if sys.stdin is not self._stdin or builtins.input is not self._input:
            return None
        if getattr(self._stdin, "closed", False) or curses_is_active():
            return None
        return self._queue.take_line(longest)
