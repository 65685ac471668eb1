"""Colour codes in a prompt."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.display.prompt import spans
from tests.support.harness import Watched, turns


@pytest.mark.slow
async def test_colour_codes_with_no_reset_cost_what_they_show(connect):
    remote = await connect(rows=200)
    prompt = "".join(f"\x1b[{31 + number % 6}m\x1b[1mx" for number in range(10_000))
    await remote.start(prompt=prompt)
    await turns()
    await remote.until(lambda: remote.output.count(b"x") == 10_000)
    assert len(remote.output) < 2 * len(prompt)


CODES = ["0", "", "1", "3", "4", "7", "22", "23", "24", "27", "31", "39", "44", "49", "92", "103"]


@given(st.lists(st.lists(st.sampled_from([*CODES, "38;5;1", "48;2;0;1;22"]), min_size=1)))
def test_a_folded_style_looks_like_its_codes(sequences):
    text = "".join(f"\x1b[{';'.join(codes)}m" for codes in sequences) + "x"
    ((style, _),) = spans(text)
    screens = Watched(1, 2), Watched(1, 2)
    screens[0].show(text.encode())
    screens[1].show(f"{style}x".encode())
    assert screens[0].screen.buffer[0][0] == screens[1].screen.buffer[0][0]
