"""What a read returns."""

import enum
from typing import Final, Self

OK: Final = 0
ERR: Final = -1
KEY_RESIZE: Final = 410
WEOF: Final = 0xFFFFFFFF


class Reason(enum.Enum):
    """Why a read ended."""

    NEWLINE = enum.auto()
    TIMEOUT = enum.auto()
    EOF = enum.auto()
    RESIZE = enum.auto()
    INTERRUPT = enum.auto()
    NO_WINDOW = enum.auto()
    OUTSIDE_WINDOW = enum.auto()
    BAD_LIMIT = enum.auto()
    PAUSED = enum.auto()


ENDS_THE_LINE: Final = (Reason.NEWLINE, Reason.INTERRUPT, Reason.EOF)
"""After these there is no draft to resume."""


class Result(tuple[int, str]):
    """The pair `status, text`, with the details as attributes."""

    reason: Reason
    dropped: int
    """How many characters the limits refused."""
    _hidden: bool

    def __new__(cls, reason: Reason, text: str, dropped: int = 0, hidden: bool = False) -> Self:
        status = OK if reason is Reason.NEWLINE else KEY_RESIZE if reason is Reason.RESIZE else ERR
        self = tuple.__new__(cls, (status, text))
        self.reason, self.dropped, self._hidden = reason, dropped, hidden
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.reason, self.text, self.dropped, self._hidden)

    @property
    def status(self) -> int:
        """`OK`, `ERR` or `KEY_RESIZE`."""
        return self[0]

    @property
    def text(self) -> str:
        """What was typed, on every status."""
        return self[1]

    @property
    def wchars(self) -> tuple[int, ...]:
        """The code points of C's array, less its terminator: WEOF if ERR came with no data."""
        if self.status == ERR and not self.text:
            return (WEOF,)
        return tuple(map(ord, self.text))

    def __repr__(self) -> str:
        status = {OK: "OK", ERR: "ERR", KEY_RESIZE: "KEY_RESIZE"}[self.status]
        text = "<hidden>" if self._hidden else repr(self.text)
        return f"Result({status}, {text}, reason={self.reason.name}, dropped={self.dropped})"


class Interrupted(Exception):
    """Ctrl-C has cancelled the block of `Terminal.interruptible`."""
