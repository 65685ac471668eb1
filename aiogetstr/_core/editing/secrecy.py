"""Whether a draft is hidden. Nothing else decides that, and text leaves a draft only through here.

A draft is hidden from the moment that a read conceals it, with a mask or with echo off, until its
text is gone. Lifting the mask shows the text, as a "show password" switch should, and no more.

| who wants the text                       | asks for        | gets, if it is hidden  |
|------------------------------------------|-----------------|------------------------|
| history, undo, kills, a hook, a `repr`   | `disclosed`     | None                   |
| the screen                               | `shown`         | the mask, or nothing   |
| the caller of the read                   | `result`        | the text, marked so    |
| the read after a cancelled one           | `for_next_read` | the text, marked so    |
| the application, through `Editor.text`   | `for_the_owner` | the text               |
"""

import sys

from ..result import Reason, Result
from ..text import Text
from .buffer import LineBuffer


class _Masked:
    def __init__(self, length: int, mask: str) -> None:
        self._length, self._mask = length, mask

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice, /) -> str:
        return self._mask * len(range(self._length)[span])


class Secrecy:
    def __init__(self, buffer: LineBuffer) -> None:
        self._buffer = buffer
        self._mask: str | None = None
        self._echo = True
        self._reading = False
        self._was_concealed = False
        # The application has put this text in place of hidden text, for a read that is yet to come.
        self._awaits_a_read = False

    @property
    def mask(self) -> str | None:
        return self._mask

    @property
    def cover(self) -> str | None:
        """What the screen gets in place of each character, or None if it gets the text."""
        return self._mask if self._echo else ""

    @property
    def is_hidden(self) -> bool:
        return self._was_concealed or self._awaits_a_read or self._mask is not None

    def conceals(self, echo: bool) -> bool:
        """Whether a read with this echo mode would keep its text off the screen."""
        return self._mask is not None or not echo

    def lets_resume(self, echo: bool) -> bool:
        """Whether a read with this echo mode may start from the draft unasked."""
        return not self._was_concealed or self.conceals(echo)

    # What changes it

    def set_mask(self, mask: str | None) -> None:
        self._mask = mask
        self._was_concealed |= self._reading and mask is not None

    def read_began(self, echo: bool) -> None:
        self._reading, self._echo, self._awaits_a_read = True, echo, False
        self._was_concealed |= self.conceals(echo)

    def read_ended(self) -> None:
        self._reading, self._echo = False, True

    def text_dropped(self) -> None:
        self._was_concealed = self._reading and self.cover is not None
        self._awaits_a_read = False

    def text_is_being_set(self, text: str) -> None:
        """Between reads, the application may start another draft, or go on with a hidden one."""
        if self._reading:
            return
        old, was_hidden = self._buffer.text, self.is_hidden
        if not (self._was_concealed and old and text and _one_starts_the_other(old, text)):
            self._was_concealed, self._awaits_a_read = False, was_hidden and text != ""

    # The ways out

    def disclosed(self, start: int = 0, end: int = sys.maxsize) -> str | None:
        """Text that may be remembered or handed out."""
        if self.is_hidden:
            return None
        return self._buffer[start:end] if start < end else ""

    def shown(self, cursor: int) -> tuple[Text, int]:
        """The text and cursor for the screen. Draw them at once: the text is not a copy."""
        cover = self.cover
        if cover is None:
            return self._buffer, cursor
        return (_Masked(len(self._buffer), cover), cursor) if cover else ("", 0)

    def for_next_read(self) -> tuple[str, bool]:
        """The text of a cancelled read, and whether only a hidden read may have it."""
        return self._buffer.text, self.is_hidden

    def for_the_owner(self) -> str:
        """`Editor.text`: the application may always look at its own draft."""
        return self._buffer.text

    def result(self, reason: Reason) -> Result:
        return Result(reason, self._buffer.text, self._buffer.dropped, self.is_hidden)


def _one_starts_the_other(first: str, second: str) -> bool:
    return first.startswith(second) or second.startswith(first)
