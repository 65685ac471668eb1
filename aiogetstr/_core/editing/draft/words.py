"""Where words and lines start and end. A word is letters and digits, with their marks.

The text may be very long, so it is scanned in slices ("strides") and never copied whole. A
direction is FORWARD or BACKWARD.
"""

from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST, boundary_after, boundary_before, boundary_near
from ...text import Text

FORWARD = 1
BACKWARD = -1
STRIDE: Final = 2048
"""How many characters a scan takes at a time."""
_LONG_STRIDE: Final = 8192
"""The same for a search for a newline, which is quicker."""
_FIRST_STRIDE: Final = 32
"""The same for the first slice of a scan, since most words are short."""
_ASCII: Final = bytes(range(128))


class _Kind:
    """A class of characters that a motion passes over: a test, and the ASCII bytes that pass it."""

    def __init__(self, includes: Callable[[str], bool]) -> None:
        self.includes = includes
        self.ascii = bytes(byte for byte in _ASCII if includes(chr(byte)))


def _is_in_word(char: str) -> bool:
    """Whether `char` is a letter, a digit or a combining mark."""
    if char.isascii() or char.isalnum():
        return char.isalnum()
    import unicodedata

    return unicodedata.category(char) in ("Mn", "Mc")


_WORD: Final = _Kind(_is_in_word)
# A mark goes with the character before it, so only a letter or a digit starts a word.
_BETWEEN_WORDS: Final = _Kind(lambda char: not char.isalnum())


def _skip(text: Text, at: int, direction: int, kind: _Kind) -> int:
    """Move from `at` over characters of this `kind`, and return the position reached.

    Text that is not ASCII is slow to classify, so the move ends after `FARTHEST` characters of it.
    """
    slow_chars = 0
    size = _FIRST_STRIDE
    while slow_chars < FARTHEST:
        stride = text[at : at + size] if direction == FORWARD else text[max(at - size, 0) : at]
        if stride.isascii():
            outsiders = set(stride.encode().translate(None, kind.ascii).decode())
        else:
            slow_chars += len(stride)
            outsiders = {char for char in set(stride) if not kind.includes(char)}
        if outsiders:
            ahead = stride[::direction]
            return at + direction * next(i for i, char in enumerate(ahead) if char in outsiders)
        if not stride:
            break
        at += direction * len(stride)
        size = min(STRIDE, FARTHEST - slow_chars)
    return at


def word_start(text: Text, at: int) -> int:
    """Return the position of the first letter or digit from `at` on."""
    return _skip(text, at, FORWARD, _BETWEEN_WORDS)


def past_word(text: Text, at: int, direction: int) -> int:
    """Return the far end of the nearest word in this direction."""
    end = _skip(text, _skip(text, at, direction, _BETWEEN_WORDS), direction, _WORD)
    return _between_clusters(text, end, at)


def line_start(text: Text, at: int) -> int:
    """Return the start of the line that `at` is in."""
    while stride := text[max(at - _LONG_STRIDE, 0) : at]:
        at -= len(stride)
        newline = stride.rfind("\n")
        if newline >= 0:
            return at + newline + 1
    return at


def line_end(text: Text, at: int) -> int:
    """Return the end of the line that `at` is in, before its newline."""
    while stride := text[at : at + _LONG_STRIDE]:
        newline = stride.find("\n")
        if newline >= 0:
            return at + newline
        at += len(stride)
    return at


def blank_before(text: Text, at: int, blanks: str) -> int:
    """Return the start of the word before `at`, where only characters in `blanks` divide words."""
    end = at
    in_word = False
    while stride := text[max(end - STRIDE, 0) : end]:
        if not in_word and (word := stride.rstrip(blanks)):
            end -= len(stride) - len(word)
            stride = word
            in_word = True
        kept = max(map(stride.rfind, blanks)) + 1 if in_word else 0
        end -= len(stride) - kept
        if kept:
            break
    return _between_clusters(text, end, at)


def _between_clusters(text: Text, end: int, origin: int) -> int:
    """Return where a motion from `origin` to `end` must stop, so as not to divide a cluster.

    If `end` is inside a cluster, the result is that cluster's end. But a motion backwards always
    stops at least one cluster before `origin`.
    """
    if not 0 < end < len(text):
        return end
    start = boundary_near(text, end, max(origin, end))
    if start == end:
        return end
    end = boundary_after(text, start)
    if start >= origin:
        return end
    return min(end, boundary_before(text, origin))
