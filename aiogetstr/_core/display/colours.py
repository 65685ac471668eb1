"""Text that the application has coloured: a highlighter's answer, and output."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import Self

from ..text import RESET, plain_line_ends, visible
from .codes import SHIFT_IN, split_codes, style_with, styled_runs, unfinished_code
from .prompt import StyledText


def _leading_newlines(text: str) -> int:
    return len(text) - len(text.lstrip("\n"))


def _positions_in(text: str, copy: str, offsets: list[int]) -> list[int] | None:
    """Return where these offsets into `copy` fall in `text`.

    `copy` is a highlighter's answer for `text`, without its colour codes. Return None if the two
    differ in more than white space.
    """
    if copy.strip("\n") == text.strip("\n"):
        shift = _leading_newlines(text) - _leading_newlines(copy)  # Pygments drops these newlines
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
    """Return the position of each character that is not white space."""
    return [found.start() for found in re.finditer(r"\S", text)]


class Colours:
    """The style at each position of a draft. It holds none of the text.

    `styles[i]` is in force before position `ends[i]`, and the last style from there to the end.
    """

    def __init__(self, ends: list[int], styles: list[str]) -> None:
        self._ends = ends
        self._styles = styles

    @classmethod
    def of(cls, text: str, coloured: str) -> Self | None:
        """Return the colours that a highlighter gave to `text` in its answer, `coloured`.

        Return None if the answer has no colour codes, or has changed more than white space.
        """
        parts = split_codes(coloured)
        pieces = parts[::2]
        codes = parts[1::2]
        offsets = list(accumulate(map(len, pieces[:-1])))
        if not codes:
            return None
        ends = _positions_in(text, "".join(pieces), offsets)
        if ends is None:
            return None
        return cls(ends, list(accumulate(codes, style_with, initial="")))

    def runs(self, shown: str, positions: Sequence[int]) -> StyledText:
        """Divide `shown`, the text of one row, into runs of one style.

        `positions[i]` is the position in the draft that `shown[i]` came from. Return no runs at
        all if none has a colour.
        """
        runs = []
        done = 0
        ends = self._ends
        is_plain = True
        while done < len(shown):
            index = bisect_right(ends, positions[done])
            cut = bisect_left(positions, ends[index], done) if index < len(ends) else len(shown)
            style = self._styles[index]
            runs.append((style, shown[done:cut]))
            done = cut
            if style:
                is_plain = False
        return () if is_plain else tuple(runs)


class Pen:
    """Carries the colour of output from one write to the next.

    The terminal's own colour is off between writes, when a prompt may be drawn. A code that is cut
    in two by the end of a write is held back until the rest comes. So is a CR, until the next text
    shows whether it is part of a line end.
    """

    def __init__(self) -> None:
        self._style = ""
        self._unfinished = ""
        self._ended_in_a_code = False
        self._is_after_newline = False
        self._held_returns = 0

    def end_colour(self) -> None:
        """Go on with no colour, whatever the codes so far have left on."""
        self._style = ""

    def write(self, text: str, in_colour: bool) -> str:
        """Return what to send for `text`. Controls other than colour codes are spelled out.

        Unless `in_colour` is true, the colour codes are dropped.
        """
        if not text:
            return ""
        if self._ended_in_a_code:
            text = text.removeprefix(SHIFT_IN)
        text = self._unfinished + text
        self._unfinished = unfinished_code(text)
        text = text.removesuffix(self._unfinished)
        pieces = []
        for style, run in styled_runs(text, self._style):
            shown = visible(self._without_line_end_returns(run))
            if style and in_colour:
                shown = "\n".join(line and style + line + RESET for line in shown.split("\n"))
            pieces.append(shown)
        self._style = style
        self._ended_in_a_code = text.endswith("m") and not run and not self._unfinished
        return "".join(pieces)

    def _without_line_end_returns(self, run: str) -> str:
        """Do as `plain_line_ends`, for a run whose line ends may reach into its neighbours."""
        if self._is_after_newline:
            run = run.lstrip("\r")
        if not run.strip("\r"):
            self._held_returns += len(run)
            return ""
        run = plain_line_ends("\r" * self._held_returns + run)
        settled = run.rstrip("\r")
        self._held_returns = len(run) - len(settled)
        self._is_after_newline = run.endswith("\n")
        return settled
