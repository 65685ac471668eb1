"""Parsing a prompt's colours, and wrapping it into rows. A footer is treated in the same way."""

import functools
import re
from itertools import groupby
from typing import Final, NamedTuple

from ..text import ESCAPES, RESET, TAB_WIDTH, Metrics, plain_line_ends, visible, width
from .codes import styled_runs

StyledText = tuple[tuple[str, str], ...]
"""Runs of text, each a pair of the colour code in force ("" for none) and the text."""


class PromptRow(NamedTuple):
    """The part of a prompt that is on one row, and the column where it ends."""

    label: StyledText
    end: int


_Cell = tuple[str, str, int]
"""A style, a glyph and its width. One is made for each character, so it is a plain tuple."""
_READLINE_MARKERS: Final = {1: None, 2: None}
"""A table that deletes Ctrl-A and Ctrl-B, which readline's prompts put around escape codes."""
ROOM_FOR_TEXT: Final = 3
"""The cells that a prompt must leave for the draft: a wide character and the cursor."""
_CHARS_KEPT_PER_CELL: Final = 4
"""Bounds the work on a long prompt, while allowing for marks, which take no cells."""


@functools.lru_cache(maxsize=64)
def spans(prompt: str) -> StyledText:
    """Split a prompt into runs of one style, with control characters spelled out.

    Escape codes other than colours are dropped: they would move the cursor behind our back.
    """
    found = []
    for style, run in styled_runs(plain_line_ends(prompt.translate(_READLINE_MARKERS))):
        text = visible(re.sub(ESCAPES, "", run))
        if text:
            found.append((style, text))
    return _with_tabs_expanded(found) if "\t" in prompt else tuple(found)


def _with_tabs_expanded(runs: list[tuple[str, str]]) -> StyledText:
    """Replace each tab with blanks up to the next stop, counting cells from its line's start."""
    expanded = []
    column = 0
    for style, text in runs:
        pieces = []
        for piece in re.split("([\n\t])", text):
            shown = " " * (TAB_WIDTH - column % TAB_WIDTH) if piece == "\t" else piece
            column = 0 if piece == "\n" else column + width(shown)
            pieces.append(shown)
        expanded.append((style, "".join(pieces)))
    return tuple(expanded)


def styled(label: StyledText) -> str:
    """Return the text with its colour codes, and with no colour left on at its end."""
    return "".join([style + text + RESET if style else text for style, text in label])


def unstyled(label: StyledText) -> str:
    """Return the text with no colour codes."""
    return "".join([text for _, text in label])


@functools.lru_cache(maxsize=64)
def prompt_rows(
    prompt: str, left: int, cols: int, height: int | None, metrics: Metrics
) -> tuple[PromptRow, ...]:
    """Wrap a prompt that starts at column `left`. The last row is never full.

    If `height` rows would leave too little room for the draft, the start of the prompt is cut. If
    `height` is None, nothing is cut.
    """
    cells: list[_Cell] = []
    label = spans(prompt)
    if height is not None:
        label = _end_of(label, cols * height * _CHARS_KEPT_PER_CELL)
    for style, text in label:
        for unit in metrics.split(text):
            shown, size = (unit, 0) if unit == "\n" else metrics.shape(unit)
            cells.append((style, shown, size) if size <= cols else (style, "?", 1))
    if height is None:
        return _wrap(cells, left, cols)
    needed = min(ROOM_FOR_TEXT, cols * height - left)
    while True:
        rows = _wrap(cells, left, cols)
        if (height - len(rows) + 1) * cols - rows[-1].end >= needed:
            return rows
        del cells[: len(cells) // 8 + 1]  # an eighth at a time, so that few passes are needed


def first_rows(text: str, cols: int, count: int, metrics: Metrics) -> tuple[PromptRow, ...]:
    """Return the first `count` of `prompt_rows`, without laying out the rest of a long text."""
    spare = 2  # extra rows, since cutting the text may spoil its last row and the break before it
    length = (count + spare) * cols
    while True:
        rows = prompt_rows(_start_of(text, length), left=0, cols=cols, height=None, metrics=metrics)
        if len(rows) >= count + spare or length >= len(text):
            return rows[:count]
        length *= 2


def _start_of(text: str, length: int) -> str:
    """Return the first `length` characters, or more if that would cut an escape code in two."""
    escape = text.rfind("\x1b", 0, length)
    if escape >= 0 and (code := re.compile(ESCAPES).match(text, escape)):
        length = max(length, code.end())
    return text[:length]


def _end_of(label: StyledText, length: int) -> StyledText:
    """Return the last `length` characters of styled text."""
    kept: list[tuple[str, str]] = []
    for style, text in reversed(label):
        if length <= 0:
            break
        kept.append((style, text[-length:]))
        length -= len(text)
    return tuple(reversed(kept))


def _wrap(cells: list[_Cell], x: int, cols: int) -> tuple[PromptRow, ...]:
    """Break `cells` into rows from column `x` on. An empty row follows a full last row."""
    rows: list[PromptRow] = []
    row: list[_Cell] = []
    for cell in cells:
        _, shown, size = cell
        if shown == "\n" or x + size > cols:
            rows.append(PromptRow(_label(row), x))
            row = []
            x = 0
        if shown != "\n":
            row.append(cell)
            x += size
    rows.append(PromptRow(_label(row), x))
    if x == cols:
        rows.append(PromptRow(label=(), end=0))
    return tuple(rows)


def _label(row: list[_Cell]) -> StyledText:
    """Join neighbouring cells of the same style into runs."""
    runs = groupby(row, key=lambda cell: cell[0])
    return tuple((style, "".join(cell[1] for cell in run)) for style, run in runs)
