"""A prompt's text, colours and rows."""

import functools
import re
from itertools import groupby
from typing import Final

from ..text import ESCAPES, RESET, Metrics, visible
from .codes import styled_runs

Label = tuple[tuple[str, str], ...]
"""The part of a prompt on one row: pairs of the colour codes in force and their text."""

_Cell = tuple[str, str, int]
_READLINE_MARKERS: Final = {1: None, 2: None}
ROOM_FOR_TEXT: Final = 3
_CHARS_KEPT_PER_CELL: Final = 4


@functools.lru_cache(maxsize=64)
def spans(prompt: str) -> Label:
    """Colour codes are kept; other escape codes would move the cursor behind our back."""
    found = []
    for style, run in styled_runs(prompt.translate(_READLINE_MARKERS)):
        if text := visible(re.sub(ESCAPES, "", run).replace("\r\n", "\n")):
            found.append((style, text.expandtabs()))
    return tuple(found)


def styled(label: Label) -> str:
    return "".join([style + text + RESET if style else text for style, text in label])


def unstyled(label: Label) -> str:
    return "".join([text for _, text in label])


@functools.lru_cache(maxsize=64)
def prompt_rows(
    prompt: str, left: int, cols: int, height: int | None, metrics: Metrics
) -> tuple[tuple[Label, int], ...]:
    """Each row's label and the column where it ends. With too little room, the start is cut."""
    cells: list[_Cell] = []
    label = spans(prompt)
    if height is not None:
        label = _end_of(label, cols * height * _CHARS_KEPT_PER_CELL)
    for style, text in label:
        for unit in metrics.split(text):
            shown, width = (unit, 0) if unit == "\n" else metrics.shape(unit)
            cells.append((style, shown, width) if width <= cols else (style, "?", 1))
    if height is None:
        return _wrap(cells, left, cols)
    needed = min(ROOM_FOR_TEXT, cols * height - left)
    while True:
        rows = _wrap(cells, left, cols)
        if (height - len(rows) + 1) * cols - rows[-1][1] >= needed:
            return rows
        del cells[: len(cells) // 8 + 1]


def first_rows(text: str, cols: int, count: int, metrics: Metrics) -> tuple[tuple[Label, int], ...]:
    """As `prompt_rows`, for the first `count` rows. The rest of a long text is not laid out."""
    spare = 2  # a cut may spoil the row that it is in, and so the break before it
    length = (count + spare) * cols
    while True:
        rows = prompt_rows(_start_of(text, length), 0, cols, None, metrics)
        if len(rows) >= count + spare or length >= len(text):
            return rows[:count]
        length *= 2


def _start_of(text: str, length: int) -> str:
    """So many characters, and the rest of an escape code that they end in."""
    escape = text.rfind("\x1b", 0, length)
    if escape >= 0 and (code := re.compile(ESCAPES).match(text, escape)):
        length = max(length, code.end())
    return text[:length]


def _end_of(label: Label, length: int) -> Label:
    """The last `length` characters of a label."""
    kept: list[tuple[str, str]] = []
    for style, text in reversed(label):
        if length <= 0:
            break
        kept.append((style, text[-length:]))
        length -= len(text)
    return tuple(reversed(kept))


def _wrap(cells: list[_Cell], x: int, cols: int) -> tuple[tuple[Label, int], ...]:
    rows: list[tuple[Label, int]] = []
    row: list[_Cell] = []
    for cell in cells:
        _, shown, width = cell
        if shown == "\n" or x + width > cols:
            rows.append((_label(row), x))
            row, x = [], 0
        if shown != "\n":
            row.append(cell)
            x += width
    rows.append((_label(row), x))
    return (*rows, ((), 0)) if x == cols else tuple(rows)


def _label(row: list[_Cell]) -> Label:
    runs = groupby(row, key=lambda cell: cell[0])
    return tuple((style, "".join(cell[1] for cell in run)) for style, run in runs)
