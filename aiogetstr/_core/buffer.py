"""The text being edited, its cursor and its limits."""

import sys
from codecs import utf_32_le_decode, utf_32_le_encode
from typing import Final, NamedTuple

UNCHANGED: Final = sys.maxsize


class Limits(NamedTuple):
    chars: int = sys.maxsize
    bytes: int | None = None
    encoding: str = "utf-8"


class LineBuffer:
    """Holds UTF-32 in a bytearray, so that an edit does not copy the whole line as a str would."""

    def __init__(self) -> None:
        self.limits = Limits()
        self.cursor = 0
        self.dropped = 0
        self.revision = 0
        self.changed_from = UNCHANGED
        """The first position that an edit touched; whoever draws the line resets it."""
        self._data = bytearray()
        self._encoded_size = 0

    def __len__(self) -> int:
        return len(self._data) >> 2

    def __getitem__(self, span: slice, /) -> str:
        return utf_32_le_decode(self._data[span.start * 4 : span.stop * 4], "surrogatepass")[0]

    @property
    def text(self) -> str:
        return utf_32_le_decode(self._data, "surrogatepass")[0]

    def reset(self, text: str, limits: Limits) -> None:
        self.limits = limits
        self._data.clear()
        self._encoded_size = self.cursor = self.changed_from = 0
        self.revision += 1
        if text:
            self.replace(0, 0, text)

    def replace(self, start: int, end: int, text: str, typed: bool = False) -> str:
        """Put in as much of `text` as the limits allow, and return that much."""
        limits = self.limits
        room = limits.chars - len(self) + end - start
        if limits.bytes is None:
            taken = text[:room]
        else:
            self._encoded_size -= self._size(self[start:end])
            taken = self._within(text, room, limits.bytes - self._encoded_size, typed)
            self._encoded_size += self._size(taken)
        self.dropped += len(text) - len(taken)
        if taken or start < end:
            self._data[start * 4 : end * 4] = utf_32_le_encode(taken, "surrogatepass")[0]
            self.revision += 1
            self.changed_from = min(self.changed_from, start)
        self.cursor = start + len(taken)
        return taken

    def has_room(self, old: str, new: str) -> bool:
        """Whether the limit on bytes lets `new` stand for `old`."""
        most = self.limits.bytes
        return most is None or self._encoded_size - self._size(old) + self._size(new) <= most

    def _size(self, text: str) -> int:
        encoding = self.limits.encoding
        return len(text.encode(encoding, "replace")) - len("".encode(encoding))

    def _within(self, text: str, chars: int, size: int, typed: bool) -> str:
        low, high = 0, min(len(text), chars, size)
        if self._size(text[:high]) <= size:
            low = high
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self._size(text[:middle]) <= size else (low, middle - 1)
        taken = text[:low]
        if typed and low < len(text):
            # Keys are refused one by one: a short character may fit after a long one did not.
            size -= self._size(taken)
            for char in text[low:] if size else "":
                if len(taken) < chars and (needs := self._size(char)) <= size:
                    taken, size = taken + char, size - needs
        return taken
