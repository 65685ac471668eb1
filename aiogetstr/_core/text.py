"""Grapheme clusters, cell widths, and making text safe to show."""

import functools
import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Final, Protocol

from .unicode_tables import tables

RESET: Final = "\x1b[0m"
"""The escape sequence that turns off all colours and attributes."""
TAB_WIDTH: Final = 8
ESCAPES: Final = r"\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P_^X][^\x07\x1b]*(?:\x07|\x1b\\)|[ -/]*[0-~])"
"""A pattern for an escape sequence: CSI, a control string such as OSC, or a short one."""
# Line and paragraph separators, and overrides of direction: they would move other text.
_DISRUPTIVE: Final = "\u2028\u2029\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
# The disruptive characters, and every C0 and C1 control but tab and newline.
_UNSAFE: Final = rf"[\x00-\x08\x0b-\x1f\x7f-\x9f{_DISRUPTIVE}]+"
_BETWEEN_CR_AND_LF: Final = r"(?<=\r)(?=\n)"
LONGEST_CLUSTER_SHOWN: Final = 32
"""How many characters of one cluster are drawn."""
_MOST_SHAPES: Final = 20_000
"""How many entries `Metrics.shapes` may hold before that cache is emptied."""


class Text(Protocol):
    """A `str` or a `LineBuffer`: text that is read in slices, since it may be too long to copy."""

    def __len__(self) -> int: ...
    def __getitem__(self, span: slice, /) -> str: ...


def is_plain(text: str) -> bool:
    """Whether `text` is all printable ASCII, so that each character is one cell and one cluster."""
    return text.isascii() and text.isprintable()


def graphemes(text: str) -> Iterator[str]:
    """Split `text` into grapheme clusters, which a user sees as single characters.

    Unicode makes one cluster of CR LF, but here they are two: a CR shows as ^M, and the cursor
    must be able to reach the end of its line. So two ASCII characters never share a cluster.
    """
    if text.isascii():
        return iter(text)
    split = tables().iter_graphemes
    if "\r\n" in text:
        return chain.from_iterable(map(split, re.split(_BETWEEN_CR_AND_LF, text)))
    return iter(split(text))


def width(text: str) -> int:
    """Return how many cells `text` takes on a terminal."""
    return len(text) if text.isascii() else tables().width(text)


def caret(control: str) -> str:
    """Return a control character as curses's unctrl spells it: ^A, or ~A for a C1 control."""
    prefix = "^" if control <= "\x7f" else "~"
    # Without the eighth bit, flipping 0x40 makes "A" of 0x01, and "?" of DEL.
    return prefix + chr((ord(control) & 0x7F) ^ 0x40)


_SAFE_FORMS: Final = {
    **{point: caret(chr(point)) for point in (*range(0x20), *range(0x7F, 0xA0))},
    **dict.fromkeys(map(ord, _DISRUPTIVE), ""),
}


def visible(text: str) -> str:
    """Return `text` with its controls spelled out, except for newline and tab.

    Characters that would move other text are removed.
    """
    if text.removesuffix("\n").isprintable():
        return text
    return re.sub(_UNSAFE, lambda run: run[0].translate(_SAFE_FORMS), text)


def plain_line_ends(text: str) -> str:
    """Return `text` without any CR that is next to an LF, and so is part of a line end.

    Escape codes may stand between the two: git and grep end a line's colour after its CR.
    """
    if "\r" not in text:
        return text
    return re.sub(
        rf"(?:[\r\n]|{ESCAPES}\x0f?)+",
        lambda found: found[0].replace("\r", "") if "\n" in found[0] else found[0],
        text,
    )


class Metrics:
    """How a device divides text into units, and how it shows each.

    A unit is what the device draws as one glyph: by default, a grapheme cluster. `split` divides
    text into units, and `measure` gives a unit's width in cells. A character that `encoding`
    lacks is shown as a replacement.
    """

    def __init__(
        self,
        encoding: str,
        split: Callable[[str], Iterator[str]] = graphemes,
        measure: Callable[[str], int] = width,
    ) -> None:
        self.split = split
        self.shapes: dict[str, tuple[str, int]] = {}
        self._encoding = encoding
        self._measure = measure

    def shape(self, unit: str) -> tuple[str, int]:
        """Return what to draw for `unit` and its width in cells, and cache both in `shapes`."""
        unit = unit[:LONGEST_CLUSTER_SHOWN]
        if ord(unit[0]) in _SAFE_FORMS:
            shown = unit.translate(_SAFE_FORMS)
        else:
            shown = unit.encode(self._encoding, "replace").decode(self._encoding, "replace")
        if len(self.shapes) > _MOST_SHAPES:
            self.shapes.clear()
        cells = len(shown) if shown.isascii() else self._measure(shown)
        shape = shown, cells
        self.shapes[unit] = shape
        return shape


@functools.cache
def terminal_metrics(encoding: str) -> Metrics:
    """Return the Metrics that all terminals with this encoding share."""
    return Metrics(encoding)
