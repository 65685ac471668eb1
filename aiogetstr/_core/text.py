"""Grapheme clusters, cell widths, and making text safe to show."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import Final, Protocol

SGR: Final = r"(\x1b\[[0-9;:]*m)"
RESET: Final = "\x1b[0m"
ESCAPES: Final = r"\x1b(?:\[[0-?]*[ -/]*[@-~]|[\]P_^X][^\x07\x1b]*(?:\x07|\x1b\\)|[ -/]*[0-~])"
_CONTROL: Final = r"[\x00-\x08\x0b-\x1f\x7f-\x9f]"
LONGEST_CLUSTER_SHOWN: Final = 32

# wcwidth takes 30 ms to import, so each function here imports it on meeting non-ASCII text.


class Text(Protocol):
    """Text that may be too long to copy whole for each key."""

    def __len__(self) -> int: ...
    def __getitem__(self, span: slice, /) -> str: ...


def is_plain(text: str) -> bool:
    """Whether each character is one cell and one cluster."""
    return text.isascii() and text.isprintable()


def graphemes(text: str) -> Iterator[str]:
    if text.isascii():
        return iter(text)
    import wcwidth

    return iter(wcwidth.iter_graphemes(text))


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    import wcwidth

    return wcwidth.width(text)


def boundary_before(text: Text, position: int, reach: int = 1 << 30) -> int:
    """Where the cluster that ends at `position` starts, looking back about `reach` at most."""
    if text[max(position - 2, 0) : position].isascii():
        return max(position - 1, 0)
    span = 16
    while True:
        start = max(position - span, 0) & ~1
        window = text[start:position]
        # Forwards, since some versions of wcwidth look back only so far.
        found = len(window) - len(list(graphemes(window))[-1])
        # Regional indicators pair up from the start of their run.
        in_flags = all("\U0001f1e6" <= char <= "\U0001f1ff" for char in (window[0], window[-1]))
        if start == 0 or span >= reach or (found > span // 2 and not in_flags):
            return start + found
        span *= 8


def boundary_after(text: Text, position: int) -> int:
    span = 16
    while len(cluster := next(graphemes(text[position : position + span]), "")) == span:
        span *= 8
    return position + len(cluster)


def caret(control: str) -> str:
    """A control character as curses's unctrl spells it."""
    return ("^" if control <= "\x7f" else "~") + chr(ord(control) & 0x7F ^ 0x40)


def visible(text: str, styled: bool = False) -> str:
    """Spell out controls but newline and tab. `styled` keeps colour codes, and closes them."""
    if styled and len(parts := re.split(SGR, text)) > 1:
        parts[::2] = map(visible, parts[::2])
        body = "".join(parts)
        lines = body.rstrip("\n")
        return lines + RESET + body[len(lines) :]
    return re.sub(_CONTROL, lambda control: caret(control[0]), text)


class Metrics:
    """How a device divides text into units, and how it shows each."""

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
        """What to draw for `unit`, and its cells."""
        unit = shown = unit[:LONGEST_CLUSTER_SHOWN]
        if unit[0] < " " or "\x7f" <= unit[0] <= "\x9f":
            shown = "".join(map(caret, unit))
        elif _moves_other_text(unit[0]):
            shown = ""
        else:
            shown = unit.encode(self._encoding, "replace").decode(self._encoding, "replace")
        if len(self.shapes) > 20_000:
            self.shapes.clear()
        cells = len(shown) if shown.isascii() else self._measure(shown)
        shape = self.shapes[unit] = shown, cells
        return shape


def _moves_other_text(char: str) -> bool:
    """Line and paragraph separators, and overrides of direction."""
    return "\u2028" <= char <= "\u202e" or "\u2066" <= char <= "\u2069"


@functools.cache
def terminal_metrics(encoding: str) -> Metrics:
    return Metrics(encoding)
