"""Work and memory that the input could choose. Work is counted here; the benchmark times it."""

import tracemalloc

import pytest
import wcwidth
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr import Editor, History
from aiogetstr._core.clusters import boundary_after, boundary_before
from tests.support.editing import Session
from tests.support.harness import paste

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


@given(st.text("qz", max_size=12), st.integers(0, 9000), st.text("qz", min_size=1, max_size=4))
def test_a_search_finds_the_last_match(start, gap, query):
    line = start + "-" * gap
    session = Session()
    session.editor.draft.set_text(line)
    session.type(b"\x12" + query.encode())
    found = -1 if "failed" in session.editor.shown_prompt else session.buffer.cursor
    assert found == line.rfind(query)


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
