"""Whether a draft is hidden. Nothing else decides that, and text leaves a draft only through here.

A draft becomes a secret when a read conceals it, with a mask or with echo off, and stays one for
as long as it exists: `LineEditor` throws it away whole. Lifting the mask shows the text, as a "show
password" switch should, and no more.

| who wants the text                       | asks for        | gets, if it is hidden  |
|------------------------------------------|-----------------|------------------------|
| history, undo, kills, a hook, a `repr`   | `disclosed`     | None                   |
| the screen                               | `shown`         | the mask, or nothing   |
| the caller of the read                   | `result`        | the text, marked so    |
| the read after a cancelled one           | `for_next_read` | the text, marked so    |
| the application, through `Editor.text`   | `for_the_owner` | the text               |
"""

import sys

from ...result import Reason, Result
from ...text import Text
from .buffer import LineBuffer


class _Masked:
    """A text made of copies of a mask, which are made only when they are asked for."""

    def __init__(self, length: int, mask: str) -> None:
        self._length = length
        self._mask = mask

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice, /) -> str:
        return self._mask * len(range(self._length)[span])


class Secrecy:
    """Guards the text of one draft."""

    def __init__(self, buffer: LineBuffer) -> None:
        self._buffer = buffer
        self.mask: str | None = None
        """The mask that the application has set, if any. The screen follows at `apply_mask`."""
        self.is_secret = False
        """A read has concealed this draft. Nothing sets it back."""
        self.is_undecided = False
        """The text has replaced hidden text between reads. The next read hides it or shows it."""
        self._applied_mask: str | None = None
        self._echo = True

    @property
    def cover(self) -> str | None:
        """What the screen gets in place of each character, or None if it gets the text."""
        return self._applied_mask if self._echo else ""

    @property
    def is_hidden(self) -> bool:
        """Whether the text must be kept from history, undo, the kill ring and hooks."""
        return self.is_secret or self.is_undecided or self.mask is not None

    def conceals(self, echo: bool) -> bool:
        """Whether a read with this echo mode would keep its text off the screen."""
        return self.mask is not None or not echo

    def is_continued_by(self, text: str) -> bool:
        """Whether `text` only adds to the end of a secret, or cuts it short."""
        if not (self.is_secret and len(self._buffer) and text):
            return False
        secret = self._buffer.text
        return secret.startswith(text) or text.startswith(secret)

    # What changes it

    def apply_mask(self) -> None:
        """Have the screen show the text as `mask` now says."""
        self._applied_mask = self.mask

    def read_began(self, echo: bool) -> None:
        """Take a new read's echo mode, and apply the mask."""
        self._echo = echo
        self.is_undecided = False
        self.apply_mask()

    # The ways out

    def disclosed(self, start: int = 0, end: int = sys.maxsize) -> str | None:
        """Return `start:end` of the text, to be remembered or handed out. None if it is hidden."""
        if self.is_hidden:
            return None
        return self._buffer[start:end]

    def shown(self, cursor: int) -> tuple[Text, int]:
        """Return the text and cursor for the screen. Draw them at once: the text is not a copy."""
        cover = self.cover
        if cover is None:
            return self._buffer, cursor
        if cover == "":
            return "", 0
        return _Masked(len(self._buffer), cover), cursor

    def for_next_read(self) -> tuple[str, bool]:
        """Return the text of a cancelled read, and whether only a hidden read may have it."""
        return self._buffer.text, self.is_hidden

    def for_the_owner(self) -> str:
        """Return the text for `Editor.text`: the application may always look at its own draft."""
        return self._buffer.text

    def result(self, reason: Reason) -> Result:
        """Return the read's result, marked if the text is hidden."""
        return Result(reason, self._buffer.text, self._buffer.dropped, self.is_hidden)
