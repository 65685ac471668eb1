"""The text being edited, its cursor and its limits."""

import sys
from codecs import utf_32_le_decode, utf_32_le_encode
from typing import Final, NamedTuple

UNCHANGED: Final = sys.maxsize
"""The value of `changed_from` when no edit has been made."""


class Limits(NamedTuple):
    """The most that a line may hold: in characters and, optionally, in bytes of `encoding`."""

    chars: int = sys.maxsize
    bytes: int | None = None
    encoding: str = "utf-8"


NO_LIMITS: Final = Limits()


class LineBuffer:
    """The text of a line and its cursor. Positions count characters.

    The text is in a bytearray, so that an edit does not copy the whole line as it would a str.
    Characters have a fixed size: one byte until the first that is not ASCII, then four (UTF-32).
    """

    def __init__(self) -> None:
        self.limits = NO_LIMITS
        self.cursor = 0
        self.dropped = 0
        """How many characters the limits have refused in this read."""
        self.revision = 0
        """A number that goes up at each change to the text."""
        self.newlines = 0
        """How many newlines the text holds."""
        self.changed_from = UNCHANGED
        """The lowest position that has been edited since the last draw, which resets it."""
        self._data = bytearray()
        self._unit = 1  # bytes of `_data` for each character
        self._encoded_size = 0  # in `limits.encoding`; kept only if bytes are limited

    def __len__(self) -> int:
        return len(self._data) // self._unit

    def __getitem__(self, span: slice, /) -> str:
        """Return a slice of the text. Give both its start and its stop."""
        if self._unit == 1:
            return self._data[span].decode()
        return utf_32_le_decode(self._data[span.start * 4 : span.stop * 4], "surrogatepass")[0]

    def _encode(self, text: str) -> bytes:
        return text.encode() if self._unit == 1 else utf_32_le_encode(text, "surrogatepass")[0]

    @property
    def text(self) -> str:
        if self._unit == 1:
            return self._data.decode()
        return utf_32_le_decode(self._data, "surrogatepass")[0]

    def reset(self, text: str, limits: Limits) -> None:
        """Start again with new limits and as much of `text` as fits. The cursor goes to the end."""
        self.limits = limits
        self._data = bytearray()
        self._unit = 1
        self._encoded_size = 0
        self.cursor = 0
        self.changed_from = 0
        self.newlines = 0
        self.revision += 1
        if text:
            self.replace(0, 0, text)

    def replace(self, start: int, end: int, text: str, typed: bool = False) -> str:
        """Replace `start:end` with as much of `text` as the limits allow, and return that much.

        The cursor goes after the new text. `typed` means that `text` is a run of separate keys,
        each of which is accepted or refused by itself.
        """
        limits = self.limits
        room = limits.chars - len(self._data) // self._unit + end - start
        if limits.bytes is None:
            taken = text[:room]
        else:
            self._encoded_size -= self._size(self[start:end])
            taken = self._within(text, room, limits.bytes - self._encoded_size, typed)
            self._encoded_size += self._size(taken)
        self.dropped += len(text) - len(taken)
        if taken or start < end:
            if self.newlines or "\n" in taken:
                self.newlines += taken.count("\n") - self[start:end].count("\n")
            if self._unit == 1 and not taken.isascii():
                narrow = self.text
                self._unit = 4
                self._data = bytearray(self._encode(narrow))
            self._data[start * self._unit : end * self._unit] = self._encode(taken)
            self.revision += 1
            self.changed_from = min(self.changed_from, start)
        self.cursor = start + len(taken)
        return taken

    def has_room(self, old: str, new: str) -> bool:
        """Whether the text would stay within its limit on bytes if `new` replaced `old`."""
        most = self.limits.bytes
        return most is None or self._encoded_size - self._size(old) + self._size(new) <= most

    def _size(self, text: str) -> int:
        """Return the size of `text` in the limit's encoding, without any byte order mark."""
        encoding = self.limits.encoding
        return len(text.encode(encoding, "replace")) - len("".encode(encoding))

    def _within(self, text: str, chars: int, size: int, typed: bool) -> str:
        """Return what fits of `text` in `chars` characters and `size` bytes.

        `typed` is as for `replace`.
        """
        # Bisect for the longest prefix that fits, trying the whole first. `text[:low]` is known
        # to fit, and `size` is the room that is left after it.
        low = 0
        high = min(len(text), chars, size)
        middle = high
        while low < high:
            needs = self._size(text[low:middle])
            if needs <= size:
                low = middle
                size -= needs
            else:
                high = middle - 1
            middle = (low + high + 1) // 2
        taken = text[:low]
        if typed and size and low < len(text):
            # Keys are refused one by one: a short character may fit after a long one did not.
            for char in text[low:]:
                if len(taken) >= chars:
                    break
                needs = self._size(char)
                if needs <= size:
                    taken += char
                    size -= needs
        return taken
