"""`aiogetstr.testing`, as an application's tests would use it."""

import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr import ERR, KEY_RESIZE, OK, Editor, Interrupted, Reason, testing, wgetnstr
from aiogetstr.testing import Style
from tests.support.harness import turns

BASES = "Enter Tab Esc Space Backspace Delete Insert Up Left Home End PageDown F1 F4 F20 a O [ é"


async def test_a_session():
    async with testing.terminal(rows=4, cols=10) as (term, user):
        editor = Editor()
        read = asyncio.create_task(wgetnstr(term, 80, prompt="> ", editor=editor))
        await user.sees("> ")
        user.type("world")
        user.press("Home")
        user.paste("日本\n")
        await user.sees("> 日本\nworld")
        assert user.screen == ["> 日本", "world", "", ""]
        user.resize(3, 20)
        assert (await read, term.getmaxyx()) == ((KEY_RESIZE, "日本\nworld"), (3, 20))
        user.type("\n")
        assert await wgetnstr(term, 80, editor=editor) == (OK, "日本\nworld")
        assert user.screen == ["日本", "world", ""]
        user.type("half")
        user.hang_up()
        result = await wgetnstr(term, 80)
        assert (*result, result.reason) == (ERR, "half", Reason.EOF)
        await term.wait_closed()


async def test_what_is_not_seen_fails_with_the_screen():
    async with testing.terminal() as (term, user):
        term.print("only this")
        with pytest.raises(AssertionError, match=r"'that' is not on the screen:\nonly this"):
            await user.sees("that", timeout=0)
        with pytest.raises(ValueError, match="unknown key"):
            user.press("Hyper-x")
    assert (await wgetnstr(term, 9)).reason is Reason.EOF


@given(st.sets(st.sampled_from(["C-", "M-", "S-"])), st.sampled_from(BASES.split()))
def test_every_key_that_can_be_bound_can_be_pressed(modifiers, base):
    name = "".join(sorted(modifiers)) + base
    if "C-" in modifiers and base == "é":
        name = base

    async def press():
        async with testing.terminal() as (term, user):
            user.press(f"F2 {name}")
            editor = Editor(keys={f"F2 {name}": Editor.accept})
            return await wgetnstr(term, 9, editor=editor, timeout=1)

    assert asyncio.run(press()) == (OK, "")


@pytest.mark.parametrize("pause", range(4))
async def test_ctrl_c_after_another_key_interrupts_a_block(pause):
    async def command(term):
        async with term.interruptible():
            term.print("working")
            await asyncio.Event().wait()

    async with testing.terminal() as (term, user):
        running = asyncio.create_task(command(term))
        await user.sees("working")
        await turns(pause)
        user.type("x")
        user.type("y")
        await turns()
        user.press("C-c")
        with pytest.raises(Interrupted):
            await asyncio.wait_for(running, 5)


async def test_the_cursor_counts_cells_and_stays_on_the_screen():
    async with testing.terminal(rows=3, cols=6) as (term, user):
        assert user.cursor == (0, 0)
        term.write("a\n日本")
        assert user.cursor == (1, 4)
        term.write("bc")
        assert user.cursor == (1, 5)


@pytest.mark.parametrize(
    ("codes", "style"),
    [
        ("", Style()),
        ("1;33;44", Style("yellow", "blue", bold=True)),
        ("93;105", Style("bright yellow", "bright magenta")),
        ("38;5;208;48;2;2;2;2", Style("#ff8700", "#020202")),
        ("2 31", Style("red", dim=True)),
        ("1;2 22", Style()),
        ("2 0", Style()),
        ("2 ", Style()),
        ("3;4;5", Style(italic=True, underline=True, blink=True)),
        ("7;9", Style(reverse=True, strikethrough=True)),
    ],
)
async def test_the_style_of_a_cell(codes, style):
    async with testing.terminal(rows=2, cols=6) as (term, user):
        term.write("a" + "".join(f"\x1b[{code}m" for code in codes.split(" ")) + "日")
        assert [user.style(0, x) for x in range(4)] == [Style(), style, style, Style()]
        for cell in (2, 0), (0, 6), (-1, 0):
            with pytest.raises(IndexError, match="2 rows and 6 columns"):
                user.style(*cell)
