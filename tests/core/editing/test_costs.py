"""Work and memory that the input could choose. Work is counted here; the benchmark times it."""

import os
import tracemalloc

import pytest
import wcwidth
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr import Editor, History
from aiogetstr._core.clusters import boundary_after, boundary_before
from aiogetstr._core.display.prompt import first_rows, prompt_rows
from aiogetstr._core.text import Metrics, terminal_metrics
from tests.support.editing import Session
from tests.support.harness import paste, turns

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
@pytest.mark.slow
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


async def test_tab_does_not_compare_every_candidate_letter_by_letter(remote):
    class Path(str):
        def __iter__(self):
            spelled_out.append(self)
            return super().__iter__()

    spelled_out, paths = [], [Path(f"/usr/share/{number}") for number in range(50_000)]
    result = await remote.read("/\t\r", editor=Editor(completer=lambda word: paths))
    assert (result.text, len(spelled_out) < 9) == ("/usr/share/", True)


@given(st.lists(st.text("aAbİß", min_size=1, max_size=4), min_size=1, max_size=4))
def test_tab_inserts_the_common_prefix(candidates):
    session = Session()
    session.editor.session.settings.completer = lambda word: candidates
    session.type(b"\t")
    prefix = os.path.commonprefix(candidates)  # noqa: RUF071 (by characters is what we want)
    assert session.buffer.text == (prefix or candidates[0])


@pytest.mark.parametrize("filler", ["word ", "\x1b[1m日\x1b[0m", "row\n"])
@pytest.mark.parametrize(("name", "width"), [("footer", None), ("prompt", 40)])
async def test_only_the_rows_that_show_are_laid_out(remote, monkeypatch, filler, name, width):
    shaped, shape = [], Metrics.shape
    monkeypatch.setattr(Metrics, "shape", lambda *given: shaped.append(1) or shape(*given))
    editor = Editor(on_change=lambda editor: setattr(editor, name, editor.text + filler * 20_000))
    await remote.start(editor=editor, width=width)
    shaped.clear()
    prompt_rows.cache_clear()
    remote.type("a")
    await turns()
    assert 0 < len(shaped) < 10_000


@given(
    st.lists(st.sampled_from(["ab", "日", "\n", "\u0301" * 9, "\x1b[31m", "\x1b]0;title\x1b\\"])),
    st.integers(1, 4),
    st.integers(1, 4),
)
def test_the_first_rows_are_those_of_the_whole(pieces, cols, count):
    text, metrics = "".join(pieces), terminal_metrics("utf-8")
    assert (
        first_rows(text, cols, count, metrics) == prompt_rows(text, 0, cols, None, metrics)[:count]
    )


@pytest.mark.parametrize("filler", ["x", "語", "\u0301", "\x1b", "\n", "👨\u200d"])
@pytest.mark.parametrize("menu", ["typing", None])
async def test_a_huge_placeholder_or_candidate_costs_only_what_shows(
    remote, segmented, filler, menu
):
    huge = filler * MILLION
    candidates = [(f"a{number}{huge}", huge) for number in range(9)]
    editor = Editor(placeholder=huge, completer=lambda word: candidates, menu=menu)
    await remote.start(editor=editor)
    remote.type("a" if menu else "a\t")
    await remote.sent(b"a7")
    assert sum(segmented) < MILLION / 20
    assert len(remote.output) < MILLION / 20
