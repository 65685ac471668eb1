"""How a read ends: its `Result`, with a status and a `Reason`, and the `Interrupted` exception."""

import enum
import sys
from typing import Final, Self

OK: Final = 0
"""The status of a read that ended with Enter. It is 0, as `curses.OK` is."""
ERR: Final = -1
"""The status of a read that ended with no finished line. It is -1, as `curses.ERR` is."""
KEY_RESIZE: Final = 546 if sys.platform == "win32" else 410
"""The status of a narrow read that a resize ended. It equals `curses.KEY_RESIZE`.

It is 410, or 546 on Windows.
"""
WEOF: Final = 0xFFFFFFFF
"""C's wide end-of-file character, 0xFFFFFFFF. `Result.wchars` holds it for `ERR` with no text."""


class Reason(enum.Enum):
    """Why a read ended, as `Result.reason` gives it.

    The status is `OK` for `NEWLINE`, `KEY_RESIZE` for `RESIZE`, and `ERR` for all the others.
    `NO_WINDOW`, `OUTSIDE_WINDOW` and `BAD_LIMIT` come at once, consume no input, and have the
    read's `initial` as their text.
    """

    NEWLINE = enum.auto()
    """Enter was pressed, or `Editor.accept()` was called."""
    TIMEOUT = enum.auto()
    """No key came in time."""
    EOF = enum.auto()
    """The input ended, or the tty's EOF character was typed on an empty line."""
    RESIZE = enum.auto()
    """The terminal changed size during a narrow read."""
    INTERRUPT = enum.auto()
    """Ctrl-C was pressed on a remote Terminal, or `Editor.abort()` was called."""
    NO_WINDOW = enum.auto()
    """The call's `win` was None."""
    OUTSIDE_WINDOW = enum.auto()
    """The call's `(y, x)` is outside the window."""
    BAD_LIMIT = enum.auto()
    """The dialect refuses the call's `n`."""
    PAUSED = enum.auto()
    """`Editor.pause()` was called. The Editor keeps the draft for its next read."""


ENDS_THE_LINE: Final = (Reason.NEWLINE, Reason.INTERRUPT, Reason.EOF)
"""The reasons after which the next read starts a new line, and does not resume the typed text."""


class Result(tuple[int, str]):
    """What a line read returns: the pair `status, text`, with the details as attributes.

    `reason` is the `Reason` why the read ended, and `dropped` is how many characters the limits
    refused. The `repr` of a Result leaves out text that was read with echo off or under a mask.

    ```python
    import asyncio

    import aiogetstr


    async def main():
        async with aiogetstr.testing.terminal() as (term, user):
            user.press("a", "b", "c", "C-c")
            result = await aiogetstr.wgetnstr(term, 2)
        status, text = result
        assert (status, text) == (aiogetstr.ERR, "ab")
        assert result.reason is aiogetstr.Reason.INTERRUPT
        assert result.dropped == 1


    asyncio.run(main())
    ```
    """

    reason: Reason
    """Why the read ended. It tells apart the cases that share the status `ERR`."""
    dropped: int
    """How many characters the limits, `n` and `max_bytes`, refused."""
    _hidden: bool

    def __new__(cls, reason: Reason, text: str, dropped: int = 0, hidden: bool = False) -> Self:
        """Make a Result with the status for `reason`. If `hidden`, its `repr` omits the text."""
        status: int
        if reason is Reason.NEWLINE:
            status = OK
        elif reason is Reason.RESIZE:
            status = KEY_RESIZE
        else:
            status = ERR
        self = tuple.__new__(cls, (status, text))
        self.reason = reason
        self.dropped = dropped
        self._hidden = hidden
        return self

    def __reduce__(self) -> tuple[object, ...]:
        """Tell `copy` and `pickle` the arguments of `__new__`, which are not a tuple's."""
        return type(self), (self.reason, self.text, self.dropped, self._hidden)

    @property
    def status(self) -> int:
        """`OK`, `ERR` or `KEY_RESIZE`, which equal the curses constants."""
        return self[0]

    @property
    def text(self) -> str:
        """What was typed, on every status, without the line end."""
        return self[1]

    @property
    def wchars(self) -> tuple[int, ...]:
        """The text's code points, as in C's wide array but with no terminator.

        It is `(WEOF,)` for `ERR` with no text.
        """
        if self.status == ERR and not self.text:
            return (WEOF,)
        return tuple(map(ord, self.text))

    def __repr__(self) -> str:
        status = {OK: "OK", ERR: "ERR", KEY_RESIZE: "KEY_RESIZE"}[self.status]
        text = "<hidden>" if self._hidden else repr(self.text)
        return f"Result({status}, {text}, reason={self.reason.name}, dropped={self.dropped})"


class Interrupted(Exception):
    """Raised by the block of `Terminal.interruptible` when Ctrl-C has cancelled it.

    Unlike `KeyboardInterrupt`, it is an ordinary `Exception`.
    """
