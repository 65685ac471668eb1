"""The status: the application's text above the prompt, which also shows between reads.

If a status is too tall, only its end shows, since that is where streamed text grows. Only that end
is laid out, so the work is in proportion to the rows that show and not to the text.
"""

import re
from collections.abc import Callable, Iterator
from typing import Final

from ..text import ESCAPES, RESET, TAB_WIDTH, Metrics, plain_line_ends, visible
from .codes import split_codes, style_with, styled_runs
from .frame import Row
from .prompt import prompt_rows

_MOST_CHARS_PER_CELL: Final = 64
"""Bounds the work on text that takes no cells, while allowing each cell a colour of its own."""
_MOST_EARLIER_CODES: Final = 32
"""How many escape codes before the part that shows are searched for its first colour."""
_LONGEST_CODE: Final = 4096


class StatusArea:
    """Decides how tall the status may be, and keeps its layout from one paint to the next.

    `get_text` gives the status as it is now, or "" while none may show. It is asked at each paint,
    so output that follows a change is never drawn beside the old status.
    """

    def __init__(self, get_text: Callable[[], str]) -> None:
        self.get_text = get_text
        self._laid_out_for: tuple[str, int, int] | None = None
        self._rows: list[Row] = []

    def rows_above(self, prompt: str, rows: int, cols: int, metrics: Metrics) -> list[Row]:
        """Return the status's rows, on a screen of this size that also shows `prompt`."""
        text = self.get_text()
        most = _most_rows(prompt, rows, cols, metrics) if text else 0
        if (text, cols, most) != self._laid_out_for:
            self._rows = status_rows(text, cols, most, metrics)
            self._laid_out_for = text, cols, most
        return self._rows


def _most_rows(prompt: str, rows: int, cols: int, metrics: Metrics) -> int:
    """Return how many rows the status may take: half the screen at most.

    Room is always left for the prompt and for one unfinished row of output. If there is none to
    spare, the result is zero or less.
    """
    prompt_height = len(prompt_rows(prompt, 0, cols, None, metrics))
    return min(rows // 2, rows - prompt_height - 1)


def status_rows(text: str, cols: int, most: int, metrics: Metrics) -> list[Row]:
    """Return the status's last rows, up to `most` of them."""
    if most <= 0:
        return []
    first_line = _start_of_last_lines(text, most + 1)  # the last line may be empty, and not show
    cells = (most + 1) * cols
    length = cells
    while True:
        start = max(first_line, _place_to_cut(text, length))
        rows = _rows_from(text, start, cols, metrics)
        # A cut within a line may spoil the first row, so one more is needed.
        is_enough = start == first_line or len(rows) > most
        if is_enough or length >= cells * _MOST_CHARS_PER_CELL:
            return rows[-most:]
        length *= 2


def _start_of_last_lines(text: str, count: int) -> int:
    """Return the position where the last `count` lines start."""
    newline = len(text)
    for _ in range(count):
        newline = text.rfind("\n", 0, newline)
        if newline < 0:
            break
    return newline + 1


def _place_to_cut(text: str, length: int) -> int:
    """Return a position that leaves between one and two times `length` characters, or 0.

    The position is a multiple of `length` into its line, so that the rows do not shift each time
    text is added. If each character takes one cell, the rows break as they would with no cut.
    """
    latest = max(len(text) - length, 0)
    line_start = text.rfind("\n", 0, latest) + 1
    return latest - (latest - line_start) % length


def _colour_codes_before(text: str, end: int) -> Iterator[re.Match[str]]:
    """Yield the colour codes that start before `end`, from the nearest back to a reset."""
    for _ in range(_MOST_EARLIER_CODES):
        end = text.rfind("\x1b", 0, end)
        if end < 0:
            return
        code = re.compile(ESCAPES).match(text, end, end + _LONGEST_CODE)
        if code and not split_codes(code[0])[0]:  # any other code would be left as plain text
            yield code
            if code[0] == RESET:
                return


def _rows_from(text: str, start: int, cols: int, metrics: Metrics) -> list[Row]:
    """Return the rows of the text from `start` on, in the colour that is in force there."""
    first_style = ""
    for code in reversed(list(_colour_codes_before(text, start))):
        first_style = style_with(first_style, code[0])
        start = max(start, code.end())
    newline = "\n" if text.endswith("\n", 0, start) else ""  # a CR after it is part of it
    shown = plain_line_ends(newline + text[start:]).removeprefix(newline)
    wrapper = _RowWrapper(cols, metrics)
    for style, run in styled_runs(shown, first_style):
        wrapper.add(style, visible(run))
    return wrapper.finish()


class _RowWrapper:
    """Breaks styled text into rows, at newlines and at the margin."""

    def __init__(self, cols: int, metrics: Metrics) -> None:
        self._cols = cols
        self._metrics = metrics
        self._rows: list[Row] = []
        self._runs: list[tuple[str, str]] = []  # those of the row that is being filled
        self._x = 0

    def add(self, style: str, text: str) -> None:
        """Add text in one style. Its only controls must be newlines and tabs."""
        for piece in re.split("([\n\t])", text):
            if piece == "\n":
                self._end_row()
            elif piece == "\t":
                blanks = min(TAB_WIDTH - self._x % TAB_WIDTH, self._cols - self._x)
                self._put(style, " " * blanks, blanks)
            elif piece.isascii():
                self._add_ascii(style, piece)
            else:
                self._add_glyphs(style, piece)

    def finish(self) -> list[Row]:
        """Return all the rows. A final newline does not add an empty row."""
        if self._x:
            self._end_row()
        return self._rows

    def _add_ascii(self, style: str, text: str) -> None:
        """Add text of one cell a character, a row at a time."""
        while text:
            if self._x == self._cols:
                self._end_row()
            piece = text[: self._cols - self._x]
            self._put(style, piece, len(piece))
            text = text[len(piece) :]

    def _add_glyphs(self, style: str, text: str) -> None:
        """Add any text, a glyph at a time."""
        metrics = self._metrics
        for unit in metrics.split(text):
            shown, width = metrics.shapes.get(unit) or metrics.shape(unit)
            if width > self._cols:
                shown = "?"
                width = 1
            if self._x + width > self._cols:
                self._end_row()
            self._put(style, shown, width)

    def _put(self, style: str, text: str, width: int) -> None:
        """Add text that fits on this row."""
        self._x += width
        if self._runs and self._runs[-1][0] == style:
            text = self._runs.pop()[1] + text
        self._runs.append((style, text))

    def _end_row(self) -> None:
        text = "".join([text for _, text in self._runs])
        has_colour = any(style for style, _ in self._runs)
        runs = tuple(self._runs) if has_colour else ()
        row = Row(left=0, label=(), x=0, text=text, end=self._x, runs=runs)
        self._rows.append(row.without_padding())
        self._runs = []
        self._x = 0
