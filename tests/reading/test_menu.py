"""The completion menu, on a Terminal in memory."""

import asyncio

import pytest

import aiogetstr
from aiogetstr import Candidate, Editor
from tests.support.harness import DOWN, LEFT, UP, eventually, turns

ESC, BACK_TAB, PAGE_UP, PAGE_DOWN = "\x1b[27u", "\x1b[Z", "\x1b[5~", "\x1b[6~"
COMMANDS = [("/help", "list the commands"), Candidate("/history", "show it"), "/quit"]
ROWS = ["/help     list the commands", "/history  show it", "/quit"]


def commands(word):
    return [each for each in COMMANDS if (each if each == "/quit" else each[0]).startswith(word)]


def numbered(word):
    return [f"{word[:1]}{number:02}" for number in range(20)]


async def typing(remote, completer=commands, menu="typing", **options):
    editor = Editor(completer=completer, menu=menu, **options)
    return editor, await remote.start(editor=editor, prompt="> ")


async def test_it_opens_while_typing_between_the_draft_and_the_footer(remote):
    editor, read = await typing(remote, footer="foot")
    await remote.shows(">", "foot")
    remote.type("/")
    await remote.shows("> /", *ROWS, "foot", cursor=(0, 3))
    assert editor.candidates == (*COMMANDS[:2], Candidate("/quit", ""))
    assert editor.selected is None
    assert (remote.user.style(1, 0).dim, remote.user.style(1, 10).dim) == (False, True)
    remote.type(DOWN + DOWN)
    await remote.shows("> /history", *ROWS, "foot")
    assert [remote.user.style(y, 0).reverse for y in (1, 2, 3)] == [False, True, False]
    remote.type("\r")
    await remote.shows("> /history", "foot")
    assert (editor.candidates, editor.selected, read.done()) == ((), None, False)
    remote.type("\r")
    assert (await read).text == "/history"
    await remote.shows("> /history")


@pytest.mark.parametrize("is_one_batch", [True, False])
@pytest.mark.parametrize(
    ("menu", "keys", "text", "count", "selected"),
    [
        ("tab", ["/"], "/", 0, None),
        ("tab", ["/", "\t"], "/", 3, None),
        ("tab", ["/", "q", "\t"], "/quit", 0, None),
        ("tab", ["/", "\t", "\t"], "/help", 3, 0),
        ("tab", ["/", "\t", BACK_TAB], "/quit", 3, 2),
        ("tab", ["/", "\t", "h"], "/h", 0, None),
        ("typing", ["/", "\t", "\x0e", "\x10"], "/help", 3, 0),
        ("typing", ["/", UP, DOWN], "/help", 3, 0),
        ("typing", ["/", DOWN, ESC], "/", 0, None),
        ("typing", ["/", DOWN, "\x07"], "/", 0, None),
        ("typing", ["/", ESC, "h"], "/h", 2, None),
        ("typing", ["/", ESC, "\t"], "/", 3, None),
        ("typing", ["/", "h", LEFT], "/h", 0, None),
        ("typing", ["/", "h", LEFT, "\x05"], "/h", 0, None),
        ("typing", ["/", "h", "\x7f"], "/", 3, None),
        ("typing", ["/", DOWN, " "], "/help ", 0, None),
        ("typing", [UP, UP], "/h", 0, None),
        ("typing", [UP, "\x7f"], "/", 3, None),
    ],
)
async def test_keys(remote, is_one_batch, menu, keys, text, count, selected):
    editor, _ = await typing(remote, menu=menu)
    editor.history.append("/h")
    editor.history.append("/q")
    for key in ["".join(keys)] if is_one_batch else keys:
        remote.type(key)
        await turns(20)
    assert (editor.text, len(editor.candidates), editor.selected) == (text, count, selected)


async def test_tab_goes_on_from_a_lone_selection_as_into_a_folder(remote):
    await typing(remote, lambda word: ["docs/a", "docs/b"] if word == "docs/" else ["docs/"])
    remote.type("d\t")
    await remote.shows("> docs/")
    remote.type("\t")
    await remote.shows("> docs/", "docs/a", "docs/b")


async def test_a_lone_escape_closes_it(remote):
    await typing(remote)
    remote.type("/" + DOWN)
    await remote.shows("> /help", *ROWS)
    remote.type("\x1b")
    await remote.shows("> /")


async def test_enter_with_no_selection_ends_the_line_and_on_change_hears_it_close(remote):
    seen = []
    _, read = await typing(remote, on_change=lambda e: seen.append((len(e.candidates), e.selected)))
    for key in "/", DOWN, ESC, "h", "\r":
        remote.type(key)
        await turns(20)
    assert (await read).text == "/h"
    assert seen == [(3, None), (3, 0), (0, None), (2, None), (0, None)]
    await remote.shows("> /h")


async def test_it_scrolls_and_turns_pages(remote):
    editor, _ = await typing(remote, numbered)
    names = numbered("n")
    for keys, selected, top in [
        ("n" + DOWN * 9, 8, 1),
        (UP, 7, 1),
        (PAGE_DOWN, 15, 9),
        (PAGE_DOWN, 19, 12),
        (PAGE_UP, 11, 4),
        (PAGE_UP * 2, 0, 0),
        (UP, 19, 12),
    ]:
        remote.type(keys)
        await remote.shows(f"> {names[selected]}", *names[top : top + 8])
        assert editor.selected == selected


async def test_on_a_short_screen_the_selection_still_shows(remote):
    remote.resize(4, 80)
    await typing(remote, numbered)
    remote.type("n" + DOWN * 6)
    await remote.shows("> n05", "n03", "n04", "n05")


async def test_own_bindings_come_after_the_closing_keys_and_before_the_moving_keys(remote):
    ran = []
    keys = {name: lambda editor: ran.append(editor.key.name) for name in ("Esc", "Enter", "PageUp")}
    editor, _ = await typing(remote, keys=keys | {"Down": lambda editor: NotImplemented})
    remote.type("/" + ESC + "h" + DOWN + "\r")
    await remote.shows("> /help")
    assert ran == []
    remote.type("\x7f" + PAGE_UP + ESC + "\r")
    await eventually(lambda: ran == ["PageUp", "Esc", "Enter"])
    assert editor.candidates == ()


async def test_in_vi_escape_goes_on_to_command_mode_unless_it_takes_a_selection_back(remote):
    editor, _ = await typing(remote, mode="vi")
    remote.type("/" + DOWN + ESC)
    await remote.shows("> /")
    assert editor.keymap == "vi-insert"
    remote.type("hi" + ESC + "x")
    await remote.shows("> /h")
    assert editor.keymap == "vi-command"


async def test_a_mask_closes_it_at_once(remote):
    words = []
    editor, _ = await typing(remote, lambda word: words.append(word) or commands(word))
    remote.type("/")
    await remote.shows("> /", *ROWS)
    editor.mask = "*"
    assert editor.candidates == ()
    remote.type("h")
    await remote.shows("> **")
    assert words == ["/"]


class SlowCompleter:
    def __init__(self):
        self.may_answer = asyncio.Event()

    async def __call__(self, word):
        await self.may_answer.wait()
        return commands(word)


async def test_old_rows_stay_until_an_async_completer_has_new_ones(remote):
    completer = SlowCompleter()
    await typing(remote, completer)
    completer.may_answer.set()
    remote.type("/")
    await remote.shows("> /", *ROWS)
    completer.may_answer.clear()
    remote.type("qx\x7f")
    await remote.shows("> /q", *ROWS)
    completer.may_answer.set()
    await remote.shows("> /q", "/quit")


@pytest.mark.parametrize(("menu", "keys"), [("tab", "/q\t!\r"), ("typing", "/q\t!\r")])
async def test_keys_after_a_tab_wait_for_the_answer(remote, monkeypatch, menu, keys):
    monkeypatch.setattr("aiogetstr._reading.host._WAIT_FOR_COMPLETER", 1e6)
    completer = SlowCompleter()
    _, read = await typing(remote, completer, menu)
    remote.type(keys)
    await remote.shows("> /q")
    completer.may_answer.set()
    assert (await read).text == "/quit!"


@pytest.mark.slow
async def test_but_not_for_ever(remote):
    _, read = await typing(remote, SlowCompleter())
    remote.type("/q\t!\r")
    assert (await read).text == "/q!"


async def test_it_lasts_through_a_timeout_and_asks_again_if_it_must(remote):
    completer = SlowCompleter()
    editor = Editor(completer=completer, menu="typing")
    assert (await remote.read("/", editor=editor, timeout=0)).reason is aiogetstr.Reason.TIMEOUT
    completer.may_answer.set()
    await remote.start(editor=editor)
    await remote.shows("/", *ROWS)


async def test_controls_are_shown_and_huge_texts_are_cut(remote):
    remote.resize(24, 20)
    found = [("a\x1b[2J\n", "\x07\r\x9b"), ("日" * 10**6, "y" * 10**6)]
    await typing(remote, lambda word: found)
    remote.type("a")
    await remote.until(lambda: len(remote.rows) == 3)
    assert remote.rows[1].split()[0] == "a^[[2J^J"
    assert remote.rows[1].split()[1].startswith("^G^M")
    assert remote.rows[2].replace(" ", "") == "日" * 6 + "y" * 5
    assert len(remote.output) < 500


async def test_with_no_menu_descriptions_are_listed_and_never_inserted(remote):
    _, read = await typing(remote, menu=None)
    remote.type("/\t")
    await remote.shows(*ROWS, "> /")
    remote.type("he\t\r")
    assert (await read).text == "/help"


@pytest.mark.parametrize("menu", [None, "tab", "typing"])
@pytest.mark.parametrize(
    "answer", ["ab", b"ab", 5, [5], [None], [("a",)], [("a", None)], [("a", "b", "c")], COMMANDS[1]]
)
async def test_a_wrong_answer_says_what_is_wanted(remote, menu, answer):
    with pytest.raises(TypeError, match=r"strings, \(text, description\) pairs or Candidates"):
        await remote.read("a\t", editor=Editor(completer=lambda word: answer, menu=menu))


def test_a_wrong_menu_is_refused():
    with pytest.raises(ValueError, match="'tab', 'typing' or None"):
        Editor(menu="always")
    with pytest.raises(TypeError):
        Editor(menu=True)
