"""The completion menu's rows, under the draft: a candidate on each, and its description."""

from typing import Final, NamedTuple

from ..text import Metrics
from .flow import ENDLESS, flow_text, most_chars
from .frame import MenuPage, Row
from .prompt import unstyled

_DIM: Final = "\x1b[2m"
_REVERSE: Final = "\x1b[7m"
_GAP: Final = 2
"""The cells between the two columns."""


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
    names = [_clip(candidate.text, room_for_names, metrics) for candidate in candidates]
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


def _clip(text: str, room: int, metrics: Metrics) -> _Clipped:
    """Return as much of `text` as fits in `room` cells, with its control characters spelled out."""
    if room <= 0:
        return _Clipped("", 0)
    text = text[: most_chars(room)].replace("\t", " ")
    flow = flow_text(
        text, range(len(text)), cursor=0, x=0, cols=ENDLESS, room=room, metrics=metrics
    )
    return _Clipped(flow.pieces[0], flow.end)
