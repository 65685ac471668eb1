"""A draft of several lines that is taller than a large screen."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aiogetstr._core.display.frame import Grid, Picture
from aiogetstr._core.display.layout import lay_out
from aiogetstr._core.display.prompt import unstyled
from aiogetstr._core.text import terminal_metrics

GRID = Grid(left=0, cols=200, height=60, metrics=terminal_metrics("utf-8"))


def shown(text, cursor):
    frame = lay_out(Picture("> ", text, cursor, continuation=". "), GRID)
    return [unstyled(row.label) + row.text for row in frame.rows]


@pytest.mark.parametrize("letter", ["é", "x"])
@settings(max_examples=settings().max_examples // 3)
@given(st.integers(0, 190), st.integers(0, 100))
def test_the_rows_are_whole_lines_with_their_prompts(letter, length, percent):
    lines = [f"{number:03}" + letter * length for number in range(300)]
    text = "\n".join(lines)
    rows = shown(text, len(text) * percent // 100)
    assert "\n".join(rows) + "\n" in "> " + "\n. ".join(lines) + "\n"
    assert all(row.startswith(("> ", ". ")) for row in rows)
    if length < 90 or letter.isascii():  # more is over the limit for one draw
        assert len(rows) == GRID.height


def test_typing_at_the_end_changes_no_other_row():
    text = ("é" * 150 + "\n") * 100
    above = {tuple(shown(text + "x" * count, len(text) + count)[:-1]) for count in range(0, 190, 9)}
    assert len(above) == 1
