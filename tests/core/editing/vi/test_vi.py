"""Vi mode, with GNU readline as the judge wherever it has a say."""

import random

import pytest

from aiogetstr import OK, Editor
from tests.support.harness import LEFT, UP, ok, paste, turns
from tests.support.readline_keys import ESC, assert_the_same, case_of, vi_keys


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.outside
@pytest.mark.posix
async def test_against_readline(tmp_path, seed):
    rng, inputrc = random.Random(seed), tmp_path / "inputrc"
    inputrc.write_text("set editing-mode vi\n")
    await assert_the_same([case_of(vi_keys(rng), inputrc, is_vi=True) for _ in range(250)])


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        # By grapheme cluster
        (f"a🇩🇪👨‍👩‍👧e\u0301{ESC}hxx", "a🇩🇪"),
        (f"a🇩🇪🇫🇷b{ESC}0l2r👍🏽", "a👍🏽👍🏽b"),
        (f"ab👍🏽cd{ESC}0df👍🏽", "cd"),
        (f"cafe\u0301s, 日本語 x{ESC}0dw", ", 日本語 x"),
        (f"e\u0301x{ESC}0~ylp", "E\u0301xx"),
        (f"e\u0301🇩🇪{ESC}0Rab\x7f{ESC}", "a🇩🇪"),
        # Keys that follow an Esc at once, and could begin a sequence
        (f"  ab{ESC}^x", "  b"),
        (f"abc{ESC}Xa!{ESC}Pa?", "acb?!"),
        (f"a{ESC}_!", "a two!"),
        (f"abc{ESC}{LEFT}x", "ac"),
        (f"abc{ESC}{ESC}x", "ab"),
        (f"abc{LEFT}{LEFT}!{UP}?", "one two?"),
        # Where readline repeats only a part
        (f"{ESC}ihelo\x7flo{ESC}$.", "hellhelloo"),
        (f"{ESC}a{'x' * 30}{ESC}.", "x" * 60),
        (f"a b{ESC}Cx{ESC}0.", "x"),
        (f"ab{ESC}0{paste('dd')}x", "ddb"),
    ],
    ids=ascii,
)
async def test_keys(remote, keys, text):
    editor = Editor(mode="vi")
    editor.history.append("one two")
    assert await remote.read(keys + ESC + "\r", editor=editor) == (OK, text)


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("kx", "abcdef\n\ngh\njkl"),
        ("kkkx", "abdef\n\nghi\njkl"),
        ("3kjjx", "abcdef\n\ngh\njkl"),
        ("3kkx", "ld"),
        ("kdd", "abcdef\n\njkl"),
        ("dd", "abcdef\n\nghi"),
        ("k0D", "abcdef\n\n\njkl"),
        ("k0dw", "abcdef\n\n\njkl"),
        ("kI<\x1b[27uA>\x1b[27u9lx9hx", "abcdef\n\nghi\njkl"),
        ("kccnew\x1b\rline", "abcdef\n\nnew\nline\njkl"),
        ("0bx", "abcdef\n\nhi\njkl"),
    ],
)
async def test_several_lines(remote, keys, text):
    editor = Editor(mode="vi", multiline=True)
    editor.history.append("old")
    result = await remote.read(f"{ESC}{keys}\r", initial="abcdef\n\nghi\njkl", editor=editor)
    assert result.text == text


async def test_esc_answers_with_no_other_key_and_the_footer_can_follow(run, device):
    child = await run(
        """
        editor = Editor(mode="vi", on_change=lambda _: setattr(editor, "footer", editor.keymap))
        for _ in range(2):
            report(await wgetnstr(win, 99, prompt="> ", editor=editor))
        """,
        device,
    )
    child.type("abc")
    await child.shows("> abc", "vi-insert", cursor=(0, 5))
    child.type(ESC)
    await child.shows("> abc", "vi-command", cursor=(0, 4))
    child.type("2")
    await child.mentions("(arg: 2) abc")
    child.type("hx\r")
    assert await child.report() == ok("bc")
    await child.shows("> bc", ">", "vi-insert")


async def test_the_mode_is_an_attribute_and_outlasts_a_timeout(remote):
    editor = Editor()
    assert (editor.mode, editor.keymap) == ("emacs", "emacs")
    read = await remote.start(editor=editor, timeout=0.2)
    editor.mode = "vi"
    remote.type(f"abc{ESC}h")
    await read
    assert (editor.mode, editor.keymap) == ("vi", "vi-command")
    assert await remote.read("x\r", editor=editor) == (OK, "ac")
    assert editor.keymap == "vi-insert"
    with pytest.raises(ValueError, match="vim"):
        editor.mode = "vim"


async def test_the_applications_keys_hold_in_both_keymaps(remote):
    editor = Editor(mode="vi", keys={"M-x": Editor.accept, "F1": "vi-movement-mode"})
    assert await remote.read(f"abc\x1bOPx{ESC}x", editor=editor) == (OK, "ab")


async def test_hidden_text_reaches_no_register_or_repeat(remote):
    editor = Editor(mode="vi")
    read = await remote.start(editor=editor, echo=False)
    remote.type(f"QZQ{ESC}0fZylaQ{ESC}rZ2")
    await turns(20)
    remote.type("\r")
    assert await read == (OK, "QZZQ")
    assert await remote.read(f"aZ{ESC}0;x0p.\r", editor=editor) == (OK, "Zaa")
    assert b"Q" not in remote.output and b"arg" not in remote.output
