"""Text that the application has coloured: a highlighter's answer, and output."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import Final, Self

from ..text import RESET, SGR, visible
from .prompt import Label
from .styles import style_after

_UNFINISHED_CODE: Final = r"\x1b(?:\[[0-9;:]{0,64})?\Z"


def _newlines_before(text: str) -> int:
    return len(text) - len(text.lstrip("\n"))


class Colours:
    """The style at each position of a draft. It holds none of the text."""

    def __init__(self, ends: list[int], styles: list[str]) -> None:
        self._ends, self._styles = ends, styles

    @classmethod
    def of(cls, text: str, coloured: str) -> Self | None:
        """None unless `coloured` is `text` with colour codes. Newlines around do not count."""
        parts = re.split(SGR, coloured)
        pieces, codes = parts[::2], parts[1::2]
        plain = "".join(pieces)
        if not codes or plain.strip("\n") != text.strip("\n"):
            return None
        shift = _newlines_before(text) - _newlines_before(plain)  # Pygments drops them
        ends = list(accumulate(map(len, pieces[:-1]), initial=shift))[1:]
        return cls(ends, list(accumulate(codes, style_after, initial="")))

    def runs(self, shown: str, positions: Sequence[int]) -> Label:
        """Divide `shown`, whose characters come from these positions. Empty if it is plain."""
        runs, done, ends, is_plain = [], 0, self._ends, True
        while done < len(shown):
            index = bisect_right(ends, positions[done])
            cut = bisect_left(positions, ends[index], done) if index < len(ends) else len(shown)
            runs.append((style := self._styles[index], shown[done:cut]))
            done, is_plain = cut, is_plain and not style
        return () if is_plain else tuple(runs)


class Pen:
    """Colour lasts from one write to the next, but is off in between, when a prompt is drawn."""

    def __init__(self) -> None:
        self._style = ""
        self._unfinished = ""

    def write(self, text: str, in_colour: bool) -> str:
        """What to send for `text`. Controls other than colour codes are spelled out."""
        text, self._unfinished = self._unfinished + text, ""
        if unfinished := re.search(_UNFINISHED_CODE, text[-70:]):
            text, self._unfinished = text[: -len(unfinished[0])], unfinished[0]
        pieces = []
        for index, part in enumerate(re.split(SGR, text)):
            if index % 2:
                self._style = style_after(self._style, part)
            elif self._style and in_colour:
                lines = visible(part).split("\n")
                pieces.append("\n".join(line and self._style + line + RESET for line in lines))
            else:
                pieces.append(visible(part))
        return "".join(pieces)
