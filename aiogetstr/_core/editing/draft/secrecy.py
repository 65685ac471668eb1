"""Says whether a draft is hidden. Text leaves a draft only through here.

| word      | is said of | when                                                                    |
|-----------|------------|-------------------------------------------------------------------------|
| masked    | a draft    | the application has set a `mask`, such as "*"                           |
| conceals  | a read     | its draft is masked, or its echo is off                                 |
| covered   | a draft    | the screen now gets a `cover` (the mask, or nothing) for each character |
| secret    | a draft    | a read has concealed it, now or earlier                                 |
| undecided | a draft    | its text has replaced hidden text, and no read has begun since          |
| hidden    | a draft    | it is masked, secret or undecided                                       |

`LineEditor` sets `is_secret` and `is_undecided`, and `Secrecy` works out the rest. Once a secret
has had text, it stays secret until it is thrown away whole. So lifting the mask uncovers the text,
as a "show password" switch should, but the draft is still hidden.

| who wants the text                       | asks for        | gets, if it is hidden  |
|------------------------------------------|-----------------|------------------------|
| history, undo, kills, hooks, a `repr`    | `disclosed`     | None                   |
| the screen                               | `shown`         | the mask, or nothing   |
| the caller of the read                   | `result`        | the text, marked so    |
| the read after a cancelled one           | `for_next_read` | the text, marked so    |
| the application, through `Editor.text`   | `for_the_owner` | the text               |

`on_insert` sees hidden keys, but on their way in: it never gets the draft.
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
        """Whether a read has concealed this draft."""
        self.is_undecided = False
        """Whether the application has replaced hidden text with this text, between reads.

        The new text may be another password or an ordinary default. It is hidden until the next
        read begins, and is then a secret only if that read conceals it.
        """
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
        """Whether `text` is this secret, with characters added to its end or taken from its end.

        If the application sets such a text between reads, it holds part of the password, so it must
        be a secret too.
        """
        if not (self.is_secret and len(self._buffer) and text):
            return False
        secret = self._buffer.text
        return secret.startswith(text) or text.startswith(secret)

    # What changes the cover

    def apply_mask(self) -> None:
        """Have the screen show the text as `mask` now says."""
        self._applied_mask = self.mask

    def read_began(self, echo: bool) -> None:
        """Note a new read's echo mode, apply the mask, and stop being undecided.

        If the read conceals the draft, `LineEditor.begin` has set `is_secret` by now.
        """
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
        """Return the read's result. If the text is hidden, the result's `repr` leaves it out."""
        return Result(reason, self._buffer.text, self._buffer.dropped, self.is_hidden)
