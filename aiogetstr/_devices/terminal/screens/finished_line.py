"""A finished line, written in one piece so that the terminal copies and reflows it as one."""

from collections.abc import Callable
from typing import Final

from ...._core.display.frame import Grid, Picture
from ...._core.display.layout import lay_out
from ...._core.display.prompt import spans, styled
from ...._core.text import RESET, is_plain, visible

_LONGEST_LINE: Final = 16_384
"""The longest draft, in characters, that a read of one line writes out in full when it ends."""
_LONGEST_OF_SEVERAL_LINES: Final = 131_072
"""The same limit for the whole draft of a read that takes several lines."""
_LONGEST_LAID_OUT: Final = 2048
"""The longest draft that is laid out in rows, which is slow. The terminal wraps a longer one."""


def is_left_whole(picture: Picture) -> bool:
    """Return whether the finished line is short enough to be written out in full.

    A longer one stays as it was last drawn.
    """
    longest = _LONGEST_LINE if picture.continuation is None else _LONGEST_OF_SEVERAL_LINES
    return len(picture.text) <= longest


def in_one_piece(picture: Picture, grid_for: Callable[[Picture], Grid]) -> str:
    """Return the prompt and the whole draft as text, with no newline where a row wraps.

    `grid_for` gives the picture's grid, and is called only if the text needs laying out.
    """
    text = picture.text[0 : len(picture.text)]  # a Text need not be a str, but its slices are
    prompt = styled(spans(picture.prompt))
    if picture.colours is None and is_plain(text):
        return prompt + text
    if len(text) > _LONGEST_LAID_OUT:
        return prompt + _for_the_terminal_to_wrap(picture, text)
    return prompt + _laid_out(picture, grid_for(picture))


def _laid_out(picture: Picture, grid: Grid) -> str:
    """Return the draft as the field shows it, with any continuation prompts but not the first."""
    frame = lay_out(picture, grid._replace(height=None))
    draft_rows = [row for y, row in enumerate(frame.rows) if frame.sources[y].positions]
    draft_rows[0] = draft_rows[0]._replace(label=())
    pieces = []
    for row in draft_rows:
        pieces.append(styled(row.label) + (styled(row.runs) or row.text))
        # The terminal wraps a full row itself. If a line ends there, the layout adds an empty
        # row, which gives that line its newline.
        if row.end < grid.cols:
            pieces.append("\n")
    return "".join(pieces).removesuffix("\n")


def _for_the_terminal_to_wrap(picture: Picture, text: str) -> str:
    """Return the draft in its colours without laying it out. Tabs may drift."""
    runs = picture.colours.runs(text, range(len(text))) if picture.colours else ()
    newline = "^J" if picture.continuation is None else "\n" + styled(spans(picture.continuation))
    pieces = []
    for style, run in runs or [("", text)]:
        between_lines = RESET + newline + style if style else newline
        pieces.append((style, visible(run).expandtabs().replace("\n", between_lines)))
    return styled(tuple(pieces))
