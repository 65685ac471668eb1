"""The fast path for a piped stdin: taking lines that have been read, without opening a Terminal.

One read of a pipe usually brings many lines. `lines` and `ainput` take the rest of them through
a `PipedStdin`, and go back to an ordinary read when it has none to give.
"""

import builtins
import os
import sys
from typing import TYPE_CHECKING

from .targets import curses_is_active

if TYPE_CHECKING:
    from .._reading.queue import KeyQueue


class PipedStdin:
    """The queue of a piped stdin, for as long as a read without `win` would still use it.

    Make one when a read has found that stdin is a pipe or a file. It gives no line while
    `sys.stdin` or `input` is replaced, stdin is closed, or curses is active.
    """

    def __init__(self, queue: "KeyQueue") -> None:
        self._queue = queue
        self._stdin = sys.stdin
        self._input = builtins.input

    def is_still_piped(self) -> bool:
        """Return whether stdin has a descriptor that is still not a tty.

        A program may read its piped input, and then put the tty in the pipe's place with `dup2`.
        """
        try:
            return not os.isatty(self._stdin.fileno())
        except (AttributeError, OSError, TypeError, ValueError):  # closed, or not a file
            return False

    def take_line(self, longest: int) -> str | None:
        """Take a line that is already in the queue, if it has at most `longest` characters.

        Returns None if there is no such line. The caller must then make an ordinary read.
        """
        if sys.stdin is not self._stdin or builtins.input is not self._input:
            return None
        if getattr(self._stdin, "closed", False) or curses_is_active():
            return None
        return self._queue.take_line(longest)
