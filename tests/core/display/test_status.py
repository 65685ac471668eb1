"""Laying out a status: its last rows, at a cost that does not grow with the rest."""

from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.display import status
from aiogetstr._core.display.status import status_rows
from aiogetstr._core.text import terminal_metrics, width

METRICS = terminal_metrics("utf-8")
RED, BOLD, RESET = "\x1b[31m", "\x1b[1m", "\x1b[0m"


def texts(text, cols=10, most=3, metrics=METRICS):
    return [row.text for row in status_rows(text, cols, most, metrics)]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("", []),
        (RED + RESET, []),
        ("\n", [""]),
        (f"a\r\n\nb\n{RESET}", ["a", "", "b"]),
        ("0123456789\nb", ["0123456789", "b"]),
        ("012345678日", ["012345678", "日"]),
        ("a\tb\t\tc", ["a       b", "c"]),
        ("padded    \nb", ["padded", "b"]),
        ("\x1b[2J\r\a\x9b\u202e", ["^[[2J^M^G~", "["]),
        ("\x1b]8;;file:///x\x1b\\link\x1b]8;;\x1b\\", ["link"]),
        ("1\n2\n3\n4\n", ["2", "3", "4"]),
    ],
)
def test_rows(text, rows):
    assert texts(text) == rows


def test_what_cannot_be_shown_is_replaced():
    assert texts("日\ud800", cols=1) == ["?", "?"]
    assert texts("é", metrics=terminal_metrics("ascii")) == ["?"]


PIECES = st.sampled_from(["a", "word ", "x" * 30, "\n", "\t", "日本", "e\u0301", "\a", RED, RESET])


@given(st.lists(PIECES, max_size=60).map("".join), st.integers(1, 12), st.integers(0, 5))
def test_rows_fit_and_are_the_last_of_the_whole_text(text, cols, most):
    rows = status_rows(text, cols, most, METRICS)
    whole = status_rows(text, cols, 10_000, METRICS)
    assert len(rows) == min(most, len(whole))
    assert all(width(row.text) == row.end <= cols for row in rows)
    is_cut_within_a_line = max(map(len, text.split("\n"))) >= (most + 1) * cols
    if not is_cut_within_a_line or (text.isascii() and text.replace("\n", "").isprintable()):
        assert rows == whole[len(whole) - len(rows) :]


@pytest.mark.parametrize("piece", ["x", "line\n", "日", "\n", "\u0301", BOLD, f"{BOLD}x", "\x1b"])
def test_only_the_end_of_a_huge_status_is_laid_out(piece):
    with mock.patch.object(status, "styled_runs", wraps=status.styled_runs) as parse:
        rows = status_rows(piece * 1_000_000 + "end", 20, 4, METRICS)
    assert "".join(row.text for row in rows).endswith("end")
    assert sum(len(call.args[0]) for call in parse.call_args_list) < 30_000


@pytest.mark.parametrize("body", ["line\n" * 1000, "x" * 5000, f"x{BOLD}" * 12 + "x" * 37])
def test_a_colour_from_the_part_that_is_cut_off_lasts(body):
    rows = status_rows(f"{BOLD}{RESET}{RED}{BOLD}{body}", 10, 3, METRICS)
    assert {style for row in rows for style, _ in row.runs} == {"\x1b[31;1m"}
