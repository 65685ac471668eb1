"""`aiogetstr.testing`, as an application's tests would use it."""

import asyncio
import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import aiogetstr
from aiogetstr import ERR, KEY_RESIZE, OK, Editor, Interrupted, Reason, testing, wgetnstr
from aiogetstr.testing import Style
from aiogetstr.testing._emulator import Display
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


async def echo(term):
    async for line in aiogetstr.lines(term, prompt="> "):
        await turns()
        term.print(1 / len(line))


async def test_a_handler_that_fails_is_what_sees_and_the_blocks_end_raise():
    with pytest.raises(ZeroDivisionError):
        async with testing.terminal(handler=echo) as (_, user):
            user.type("ab\n\n")
            await user.sees("0.5")
            for wait in user.sees("never", timeout=1000), user.idle(), user.wait():
                with pytest.raises(ZeroDivisionError):
                    await wait


async def test_a_handler_gets_the_last_keys_before_the_block_ends():
    with pytest.raises(ZeroDivisionError):
        async with testing.terminal(handler=echo) as (_, user):
            user.type("\n")


@pytest.mark.parametrize("ending", ["returns", "raises EOFError", "hangs", "the test fails"])
async def test_no_handler_outlasts_its_block(monkeypatch, ending):
    async def handler(term):
        term.print(term.username)
        if ending == "raises EOFError":
            await aiogetstr.read_key(term)
        elif ending != "returns":
            await asyncio.Event().wait()

    monkeypatch.setattr("aiogetstr.testing._memory.GRACE", 0.05)
    before = asyncio.all_tasks()
    with contextlib.suppress(ZeroDivisionError):
        async with testing.terminal(handler=handler) as (term, user):
            term.username = "ada"
            await user.sees("ada")
            if ending == "returns":
                assert await user.wait() == 0
            elif ending == "the test fails":
                raise ZeroDivisionError
    assert asyncio.all_tasks() == before


async def test_idle_waits_for_the_keys_to_be_taken_and_answered():
    async with testing.terminal(rows=3, handler=echo) as (_, user):
        user.type("a\nbb\ncccc\n" * 20)
        user.press("Esc")
        await user.idle()
        assert user.scrollback + user.screen == [
            *["> a", "1.0", "> bb", "0.5", "> cccc", "0.25"] * 20,
            ">",
        ]


async def test_idle_says_what_it_waited_for_in_vain():
    async with testing.terminal() as (_, user):
        user.type("a")
        with pytest.raises(AssertionError, match="keys are not taken"):
            await user.idle(timeout=0)
        with pytest.raises(RuntimeError, match="no handler"):
            await user.wait()


async def test_rows_reach_the_scrollback_by_a_resize_too_and_can_be_cleared():
    async with testing.terminal(rows=4) as (term, user):
        term.write("a\nb\n❤️ c")
        user.resize(2, 80)
        assert (user.scrollback, user.screen) == (["a"], ["b", "❤ c"])
        term.write("\x1b[3J")
        assert (user.scrollback, user.screen) == ([], ["b", "❤ c"])


@given(st.integers(1, 9))
def test_codes_that_change_no_text_show_nothing_however_they_are_cut(step):
    output = "a\x1b[>4;2m\x1b[?4m\x1b[?u\x1b[4:3m\x1b[2 q\x1bP+q544e\x1b\\é\x1b[<u".encode()
    display = Display(1, 9)
    for at in range(0, len(output), step):
        display.show(output[at : at + step])
    assert display.padded_rows() == ["aé".ljust(9)]


@pytest.mark.parametrize("name", ["rows", "cols", "handler"])
async def test_a_wrong_argument_is_named(name):
    with pytest.raises(TypeError, match=name):
        async with testing.terminal(**{name: "x"}):
            pass
