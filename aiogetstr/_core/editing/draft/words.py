"""Where words and lines start and end. A word is letters and digits, with their marks."""

from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST, boundary_after, boundary_before, boundary_near
from ...text import Text

FORWARD, BACKWARD = 1, -1
STRIDE: Final = 2048
_LONG_STRIDE: Final = 8192
_FIRST_STRIDE: Final = 32
_ASCII: Final = bytes(range(128))


class _Kind:
    """The characters that a motion passes over."""

    def __init__(self, includes: Callable[[str], bool]) -> None:
        self.includes = includes
        self.ascii = bytes(byte for byte in _ASCII if includes(chr(byte)))


def _is_in_word(char: str) -> bool:
    if char.isascii() or char.isalnum():
        return char.isalnum()
    import unicodedata

    return unicodedata.category(char) in ("Mn", "Mc")


_WORD: Final = _Kind(_is_in_word)
# A mark goes with the character before it, so only a letter or a digit starts a word.
_BETWEEN_WORDS: Final = _Kind(lambda char: not char.isalnum())


def _skip(text: Text, at: int, direction: int, kind: _Kind) -> int:
    slow_chars, size = 0, _FIRST_STRIDE
    while slow_chars < FARTHEST:
        stride = text[at : at + size] if direction == FORWARD else text[max(at - size, 0) : at]
        if stride.isascii():
            stops = set(stride.encode().translate(None, kind.ascii).decode())
        else:
            slow_chars += len(stride)
            stops = {char for char in set(stride) if not kind.includes(char)}
        if stops:
            ahead = stride[::direction]
            return at + direction * next(i for i, char in enumerate(ahead) if char in stops)
        if not stride:
            break
        at, size = at + direction * len(stride), min(STRIDE, FARTHEST - slow_chars)
    return at


def word_start(text: Text, at: int) -> int:
    """The first letter or digit from `at` on."""
    return _skip(text, at, FORWARD, _BETWEEN_WORDS)


def past_word(text: Text, at: int, direction: int) -> int:
    """The far end of the nearest word."""
    end = _skip(text, _skip(text, at, direction, _BETWEEN_WORDS), direction, _WORD)
    return _between_clusters(text, end, at)


def line_start(text: Text, at: int) -> int:
    while stride := text[max(at - _LONG_STRIDE, 0) : at]:
        at -= len(stride)
        if (newline := stride.rfind("\n")) >= 0:
            return at + newline + 1
    return at


def line_end(text: Text, at: int) -> int:
    while stride := text[at : at + _LONG_STRIDE]:
        if (newline := stride.find("\n")) >= 0:
            return at + newline
        at += len(stride)
    return at


def blank_before(text: Text, at: int, blanks: str) -> int:
    """The start of the nearest run of anything but `blanks`."""
    end, in_word = at, False
    while stride := text[max(end - STRIDE, 0) : end]:
        if not in_word and (word := stride.rstrip(blanks)):
            end, stride, in_word = end - len(stride) + len(word), word, True
        kept = max(map(stride.rfind, blanks)) + 1 if in_word else 0
        end -= len(stride) - kept
        if kept:
            break
    return _between_clusters(text, end, at)


def _between_clusters(text: Text, end: int, origin: int) -> int:
    """Move `end` past the cluster that it is in, unless that undoes a motion backwards."""
    if 0 < end < len(text) and (start := boundary_near(text, end, max(origin, end))) != end:
        end = boundary_after(text, start)
        return end if start >= origin else min(end, boundary_before(text, origin))
    return end
