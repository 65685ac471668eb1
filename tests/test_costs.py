"""Work and memory that the input could choose. Work is counted here; the benchmark times it."""

import tracemalloc

import pytest
import wcwidth
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr import Editor, History
from aiogetstr._core.clusters import boundary_after, boundary_before
from aiogetstr._core.prompt import spans
from aiogetstr._core.search import Search

from .harness import Watched, paste, turns

MILLION = 1_000_000


@pytest.fixture
def segmented(monkeypatch):
    """The length of each text that wcwidth is asked to divide."""
    lengths, divide = [], wcwidth.iter_graphemes
    monkeypatch.setattr(
        wcwidth, "iter_graphemes", lambda text: lengths.append(len(text)) or divide(text)
    )
    return lengths


@pytest.mark.parametrize("before", ["", "x"])
async def test_backspace_in_a_long_run_of_flags(remote, segmented, before):
    editor = Editor()
    await remote.start(2 * MILLION, editor=editor, initial=before + "🇩🇪" * (MILLION // 2))
    segmented.clear()
    remote.type("\x7f\x02\x7f")
    await remote.until(lambda: len(editor.text) <= MILLION - 3)
    assert editor.text == before + "🇩🇪" * (MILLION // 2 - 2)
    assert sum(segmented) < MILLION / 20


@pytest.mark.parametrize("filler", ["\u0301", "👨\u200d", "\u200b", "語"])
@pytest.mark.parametrize("key", ["\x7f", "\x14", "\x1bb", "\x01\x1bu", "\x01\x06"])
async def test_no_key_divides_all_of_a_long_draft(remote, segmented, filler, key):
    read = await remote.start(4 * MILLION, editor=Editor(), initial="e" + filler * MILLION)
    segmented.clear()
    remote.type(key + "\r")
    await read
    assert 0 < sum(segmented) < MILLION * 0.8


@given(st.lists(st.sampled_from(["🇩", "🇩" * 31, "e", "\u0301" * 9, "👨", "\u200d", "ᄀ", "क्"])))
def test_boundaries_agree_with_dividing_the_whole_text(pieces):
    text, position = "".join(pieces), 0
    for cluster in wcwidth.iter_graphemes(text):
        assert boundary_after(text, position) == position + len(cluster)
        assert boundary_before(text, position + len(cluster)) == position
        position += len(cluster)


@given(st.text("ab", max_size=12), st.integers(0, 9000), st.text("ab", min_size=1, max_size=4))
def test_a_search_finds_the_last_match(start, gap, query):
    line = start + "-" * gap
    search = Search([line, ""], 1, 0)
    search.find(query)
    assert (-1 if search.failed else search.offset) == line.rfind(query)


@pytest.mark.parametrize(
    "keys", ["\x10\x19\x15\x19\x15\x19", "\x19\x15x", "\x19\x01\x0b\x10", "\x19\r"], ids=ascii
)
async def test_all_that_an_editor_remembers_has_one_budget(connect, keys):
    remote, history = await connect(local_echo=True), History()
    for number in range(40):
        history.append(str(number))
    editor = Editor(history=history, keys={"C-o": Editor.accept})
    tracemalloc.start()
    try:
        remote.type(paste("😀" * MILLION) + "\x15" + keys * 40 + "\x15end\x0f")
        while not (await remote.read("", 1 << 20, editor=editor)).text.endswith("end"):
            pass
        assert 12e6 < tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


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
    screens[0].saw(text.encode())
    screens[1].saw(f"{style}x".encode())
    assert screens[0].screen.buffer[0][0] == screens[1].screen.buffer[0][0]
