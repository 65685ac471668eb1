"""How the parts of a field are stacked, and how they share its height."""

import pytest

from aiogetstr._core.display.compose import compose, draft_grid
from aiogetstr._core.display.frame import Grid, Picture, Row
from aiogetstr._core.display.prompt import unstyled
from aiogetstr._core.text import terminal_metrics

METRICS = terminal_metrics("utf-8")
FOUR_LINES = Picture("> ", "a\nb\nc\nd", 7, continuation=". ", footer="1\n2\n3")


def shown(frame):
    return [unstyled(row.label) + row.text for row in frame.rows]


def test_on_a_terminal_the_footer_takes_up_to_half_from_the_draft():
    grid = Grid(0, 10, 4, METRICS)
    assert draft_grid(FOUR_LINES, grid).height == 2
    assert shown(compose(FOUR_LINES, grid)) == [". c", ". d", "1", "2"]


@pytest.mark.parametrize(("free_rows", "footer"), [(1, []), (4, []), (6, ["1", "2"])])
def test_in_a_window_the_footer_takes_only_free_rows(free_rows, footer):
    frame = compose(FOUR_LINES, Grid(0, 10, 7, METRICS, free_rows))
    assert shown(frame) == ["> a", ". b", ". c", ". d", *footer]


def test_the_suggestion_gets_what_the_footer_leaves():
    picture = Picture("> ", "a", 1, suggestion="b\n" + "c" * 30, footer="1")
    frame = compose(picture, Grid(0, 10, 3, METRICS))
    assert shown(frame) == ["> ab", "c" * 9, "1"]
    assert (frame.draft_top, frame.draft_bottom, frame.draft_end) == (0, 0, 3)
    assert frame.has_more_after_draft


def test_the_draft_is_found_under_other_rows():
    frame = compose(Picture("> ", "ab", 2), Grid(0, 10, 3, METRICS))
    frame.surround(above=[Row(0, (), 0, "status", 6)], below=[])
    frame.extend("c")
    assert shown(frame) == ["status", "> abc"]
    assert (frame.y, frame.draft_top, frame.draft_bottom, frame.draft_end) == (1, 1, 1, 5)
    assert [frame.position_at(y, 3, METRICS) for y in range(3)] == [None, 1, None]
    assert not frame.has_more_after_draft
