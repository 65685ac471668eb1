"""What Tab leaves in the draft and in the menu, and how rows that are too long are cut."""

import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcswidth

from aiogetstr import Candidate, Editor
from aiogetstr._core.display.frame import MenuPage
from aiogetstr._core.display.menu import menu_rows
from aiogetstr._core.text import terminal_metrics
from tests.support.harness import DOWN, turns
from tests.support.menus import BACK_TAB, ESC

COMMANDS = ["/help", "/history", "/quit"]
MODELS = ["src/app/models.py", "src/app/test_models.py"]
FOLDER = "projects/customer/backend/services/api/"


def commands(word):
    return [each for each in COMMANDS if each.startswith(word)]


async def commands_later(word):
    await asyncio.sleep(0)
    return commands(word)


async def press(remote, *keys):
    for key in keys:
        remote.type(key)
        await turns(30)


@pytest.mark.parametrize("completer", [commands, commands_later])
@pytest.mark.parametrize("bindings", [{}, {"Tab": "menu-complete"}])
@pytest.mark.parametrize(
    "keys",
    [
        ["/q\t\r"],
        [*"/q\t\r"],
        [*"/quit\t\r"],
        [*"/q\t\t\r"],
        [*"/q", BACK_TAB, "\r"],
        [*"/q", ESC, *"\t\r"],
        [*"/q", DOWN, *"\t\r"],
    ],
)
async def test_enter_sends_the_line_once_tab_has_completed_the_only_candidate(
    remote, completer, bindings, keys
):
    read = await remote.start(editor=Editor(completer=completer, menu="typing", keys=bindings))
    await press(remote, *keys)
    assert read.done()
    assert read.result().text == "/quit"


@pytest.mark.parametrize("completer", [commands, commands_later])
@pytest.mark.parametrize("first_keys", [["/"], ["/", ESC], []])
async def test_menu_complete_moves_through_all_the_rows(remote, completer, first_keys):
    editor = Editor(completer=completer, menu="typing", keys={"Tab": "menu-complete"})
    await remote.start(editor=editor)
    await press(remote, *first_keys)
    for key, selected in ("\t", 0), ("\t", 1), ("\t", 2), ("\t", 0), (BACK_TAB, 2):
        await press(remote, key)
        assert (editor.text, editor.selected) == (COMMANDS[selected], selected)
        await remote.shows(COMMANDS[selected], *COMMANDS)
    await press(remote, ESC)
    await remote.shows("/")


@pytest.mark.parametrize("menu", [None, "tab"])
@pytest.mark.parametrize("word", ["mod", "MOD", "amp"])
async def test_a_word_that_matches_anywhere_stays_and_the_choices_show(remote, menu, word):
    editor = Editor(completer=lambda word: MODELS, menu=menu)
    await remote.start(editor=editor)
    await press(remote, word + "\t")
    assert editor.text == word
    await remote.mentions("test_models.py")


async def test_a_cycle_comes_back_to_a_word_that_matches_anywhere(remote):
    editor = Editor(completer=lambda word: MODELS, keys={"Tab": "menu-complete"})
    assert (await remote.read("mod\t\t\t\r", editor=editor)).text == "mod"


@pytest.mark.parametrize(
    ("word", "found", "text"),
    [
        ("~/Do", ["/home/al/Documents", "/home/al/Downloads"], "/home/al/Do"),
        ("app", MODELS, "src/app/"),
        ("mod", MODELS[:1], MODELS[0]),
    ],
)
async def test_a_start_that_loses_nothing_takes_the_words_place(remote, word, found, text):
    editor = Editor(completer=lambda word: found)
    assert (await remote.read(word + "\t\r", editor=editor)).text == text


async def test_rows_in_a_long_folder_show_their_own_names(remote):
    remote.resize(24, 40)
    found = [FOLDER + name for name in ("models.py", "views.py")]
    await remote.start(editor=Editor(completer=lambda word: found, menu="typing"))
    await press(remote, "p")
    await remote.shows(
        "p", ".../backend/services/api/models.py", ".../backend/services/api/views.py"
    )


PARTS = st.sampled_from(
    [FOLDER, "a/", "b/", "x" * 50, "日本語" * 9, "e\u0301" * 30, "1", "2", ".py"]
)
TEXTS = st.lists(PARTS, min_size=1, max_size=4).map("".join)


@given(st.lists(TEXTS, min_size=2, max_size=8, unique=True), st.integers(1, 100))
def test_rows_fit_and_differ_where_there_is_room(texts, cols):
    page = MenuPage(tuple(map(Candidate, texts)), None)
    rows = [row.text for row in menu_rows(page, cols, 8, terminal_metrics("utf-8"))]
    assert max(map(wcswidth, rows)) < cols
    if cols >= 40:
        assert len(set(rows)) == len(texts)
    if max(map(wcswidth, texts)) < cols:
        assert rows == texts


@pytest.mark.parametrize("filler", ["x", "語"])
def test_a_huge_shared_start_is_passed_over_only_a_few_times(filler):
    class Counted(str):
        def __getitem__(self, span):
            part = super().__getitem__(span)
            if len(part) == len(self):
                return self
            copied.append(len(part))
            return part

    copied = []
    texts = [Counted(filler * 1_000_000 + digit) for digit in "31402756"]
    page = MenuPage(tuple(map(Candidate, texts)), None)
    rows = menu_rows(page, 80, 8, terminal_metrics("utf-8"))
    assert "".join(row.text[-1] for row in rows) == "31402756"
    assert sum(copied) < 2 * sum(map(len, texts))
