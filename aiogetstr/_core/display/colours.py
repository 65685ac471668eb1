"""Text that the application has coloured: a highlighter's answer, and output."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import Self

from ..text import RESET, visible
from .codes import SHIFT_IN, split_codes, style_with, styled_runs, unfinished_code
from .prompt import StyledText


def _newlines_before(text: str) -> int:
    return len(text) - len(text.lstrip("\n"))


def _positions_in(text: str, copy: str, offsets: list[int]) -> list[int] | None:
    """Where these offsets into `copy` fall in `text`. None if more than white space differs."""
    if copy.strip("\n") == text.strip("\n"):
        shift = _newlines_before(text) - _newlines_before(copy)  # Pygments drops them
        return [offset + shift for offset in offsets]
    # Rich turns tabs into blanks, and may pad or wrap lines.
    if "".join(copy.split()) != "".join(text.split()):
        return None
    in_copy = [-1, *_printing_positions(copy), len(copy)]
    in_text = [-1, *_printing_positions(text), len(text)]
    positions = []
    for offset in offsets:
        index = bisect_left(in_copy, offset)  # of the next character that prints
        if offset == in_copy[index]:
            positions.append(in_text[index])
        else:
            into_the_gap = offset - in_copy[index - 1]
            positions.append(min(in_text[index - 1] + into_the_gap, in_text[index]))
    return positions


def _printing_positions(text: str) -> list[int]:
    return [found.start() for found in re.finditer(r"\S", text)]


class Colours:
    """The style at each position of a draft. It holds none of the text."""

    def __init__(self, ends: list[int], styles: list[str]) -> None:
        self._ends, self._styles = ends, styles

    @classmethod
    def of(cls, text: str, coloured: str) -> Self | None:
        """None unless `coloured` is `text` with colour codes. White space may differ."""
        parts = split_codes(coloured)
        pieces, codes = parts[::2], parts[1::2]
        offsets = list(accumulate(map(len, pieces[:-1])))
        if not codes or (ends := _positions_in(text, "".join(pieces), offsets)) is None:
            return None
        return cls(ends, list(accumulate(codes, style_with, initial="")))

    def runs(self, shown: str, positions: Sequence[int]) -> StyledText:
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
        self._ended_in_a_code = False

    def write(self, text: str, in_colour: bool) -> str:
        """What to send for `text`. Controls other than colour codes are spelled out."""
        if not text:
            return ""
        if self._ended_in_a_code:
            text = text.removeprefix(SHIFT_IN)
        text = self._unfinished + text
        self._unfinished = unfinished_code(text)
        text = text.removesuffix(self._unfinished)
        pieces = []
        for style, run in styled_runs(text, self._style):
            shown = visible(run)
            if style and in_colour:
                shown = "\n".join(line and style + line + RESET for line in shown.split("\n"))
            pieces.append(shown)
        self._style = style
        self._ended_in_a_code = text.endswith("m") and not run and not self._unfinished
        return "".join(pieces)
