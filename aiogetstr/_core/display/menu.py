"""The completion menu's rows, under the draft: a candidate on each, and its description."""

import re
from itertools import accumulate, pairwise
from typing import Final, NamedTuple

from ..clusters import boundary_after, boundary_near
from ..rules import LINE_LIMIT
from ..text import Metrics
from .flow import ENDLESS, flow_text, most_chars
from .frame import MenuPage, Row
from .prompt import unstyled

_DIM: Final = "\x1b[2m"
_REVERSE: Final = "\x1b[7m"
_GAP: Final = 2
"""The cells between the two columns."""
_ELLIPSIS: Final = "..."
_STRIDE: Final = 16_384
"""The most characters that are copied at a time, to compare two texts."""


class _Clipped(NamedTuple):
    """The start of a text as it shows, and the cells that it takes."""

    text: str
    cells: int


def menu_rows(page: MenuPage, cols: int, most: int, metrics: Metrics) -> list[Row]:
    """Return up to `most` rows of the menu, scrolled so that the selected candidate shows."""
    first = max((page.selected or 0) - most + 1, 0)
    candidates = page.candidates[first : first + most]
    room = cols - 1  # a full row would wrap
    has_descriptions = any(candidate.description for candidate in candidates)
    room_for_names = room * 2 // 3 if has_descriptions else room
    texts = [candidate.text[:LINE_LIMIT] for candidate in page.candidates]
    names = _names(texts, room_for_names, metrics)[first : first + most]
    column = max((name.cells for name in names), default=0) + _GAP
    rows = []
    for index, (name, candidate) in enumerate(zip(names, candidates, strict=True), first):
        runs = [(_REVERSE if index == page.selected else "", name.text)]
        end = name.cells
        description = _clip(candidate.description, room - column, metrics)
        if description.text:
            runs.append(("", " " * (column - name.cells)))
            runs.append((_DIM, description.text))
            end = column + description.cells
        styled = tuple(runs)
        rows.append(Row(left=0, label=(), x=0, text=unstyled(styled), end=end, runs=styled))
    return rows


def _names(texts: list[str], room: int, metrics: Metrics) -> list[_Clipped]:
    """Fit each text into `room` cells. If one is too long, leave out what the texts share.

    A *fork* is a place where a text parts from one of the others. Less and less is kept around the
    forks, until each text has room for all that follows its last fork, or half a row for it.
    """

    def cells(text: str) -> int:
        return _clip(text, room + 2, metrics).cells  # enough to see a wide character overflow

    if all(cells(text) <= room for text in texts):
        return [_clip(text, room, metrics) for text in texts]
    forks = _forks(texts)
    tails = [text[forks[text][-1] :] for text in texts]
    most_for_heads = [room - min(cells(tail), room // 2) for tail in tails]
    for context in (most_chars(room), room * 3 // 4, room // 2, room // 4, 0):
        heads = [_up_to_last_fork(text, forks[text], context) for text in texts]
        if all(cells(head) <= most for head, most in zip(heads, most_for_heads, strict=True)):
            break
    return [_clip(head + tail, room, metrics) for head, tail in zip(heads, tails, strict=True)]


def _forks(texts: list[str]) -> dict[str, list[int]]:
    """Return the forks of each text, in order. A text that is alone has one, at its end."""
    # In sorted order, two texts share the least that any neighbours between them share.
    ordered = sorted(set(texts))
    shared = [_shared_length(text, following) for text, following in pairwise(ordered)]
    forks = {}
    for index, text in enumerate(ordered):
        with_earlier = accumulate(reversed(shared[:index]), min)
        with_later = accumulate(shared[index:], min)
        end = len(text)
        lengths = {*with_earlier, *with_later} or {end}
        places = {boundary_near(text, at, end) if at < end else at for at in lengths}
        forks[text] = sorted(places)
    return forks


def _shared_length(text: str, other: str) -> int:
    """Return the length of the start that two texts share, in one pass over it."""
    low = 0
    high = min(len(text), len(other))
    while low < high:
        middle = min((low + high + 1) // 2, low + _STRIDE)
        if text[low:middle] == other[low:middle]:
            low = middle
        else:
            high = middle - 1
    return low


def _up_to_last_fork(text: str, forks: list[int], context: int) -> str:
    """Return that much of `text`, with about `context` characters left before each fork."""
    kept = ""
    start = 0
    for fork in forks:
        gap_start = start
        gap_end = max(fork - context, start)
        if start in forks and start < fork:  # what differs there must show
            gap_end = max(fork - context // 2, start)
            middle = min(start + context // 2, fork - 1)
            gap_start = boundary_after(text, boundary_near(text, middle, fork))
        if separator := re.search(r"[\s/\\]", text[gap_end:fork]):
            gap_end += separator.start()
        elif gap_end < fork:
            gap_end = boundary_near(text, gap_end, fork)
        if fork - start > context and gap_end - gap_start > len(_ELLIPSIS):
            kept += text[start:gap_start] + _ELLIPSIS + text[gap_end:fork]
        else:
            kept += text[start:fork]
        start = fork
    return kept


def _clip(text: str, room: int, metrics: Metrics) -> _Clipped:
    """Return as much of `text` as fits in `room` cells, with its control characters spelled out."""
    if room <= 0:
        return _Clipped("", 0)
    text = text[: most_chars(room)].replace("\t", " ")
    flow = flow_text(
        text, range(len(text)), cursor=0, x=0, cols=ENDLESS, room=room, metrics=metrics
    )
    return _Clipped(flow.pieces[0], flow.end)
