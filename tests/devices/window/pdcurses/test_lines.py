"""Reading lines in a window of PDCurses: its modes, and what reaches the console."""

import asyncio
import curses

import pytest

import aiogetstr
from aiogetstr import ERR, OK, Editor, Reason, wgetnstr
from tests.devices.win32.keyboard import ALT, SHIFT, ctrl, press
from tests.devices.window.pdcurses import console
from tests.devices.window.pdcurses.console import COLS, contents, shown, shows, started

LEFT = press("Left", state=console.ENHANCED)
BLUE, GREEN, RED, BRIGHT = 1, 2, 4, 8


async def test_each_of_the_sixteen_calls(win, keyboard):
    names = [name for name in aiogetstr.__all__ if name.endswith("str")]
    assert len(names) == 16
    for name in names:
        moves = name.startswith("mv")
        has_n = "getn" in name
        arguments = [win] * name.removeprefix("mv").startswith("w") + [1, 2] * moves + [3] * has_n
        win.erase()
        keyboard.send("añbx\bcd\r")
        text = "añc" if has_n else "añbcd"  # with n = 3 the x is refused, and Backspace takes the b
        assert await getattr(aiogetstr, name)(*arguments) == (curses.OK, text)
        await shows(*(["", "  " + text] if moves else [text]))
        assert win.getyx() == (1 + moves, 0)


async def test_keys_show_as_they_come_while_another_task_draws(win, keyboard):
    field = curses.newwin(1, 20, 2, 0)
    read = await started(wgetnstr(field, 9, prompt="> "))
    keyboard.send("hi")
    await shows("", "", "> hi")
    win.addstr(0, 0, "tick")
    aiogetstr.refresh(win)
    assert (shown(), console.cursor()) == (["tick", "", "> hi"], (2, 4))
    keyboard.send("\r")
    assert await read == (OK, "hi")


async def test_text_outside_the_code_page_is_read_and_drawn(win, keyboard):
    keyboard.send("łж😀x😀\b\r")
    assert await wgetnstr(win, 9) == (OK, "łж😀x")
    await shows("łж😀x")


async def test_echo_is_obeyed_and_left_as_it_was(win, keyboard):
    keyboard.send(LEFT)
    assert win.getch() == curses.KEY_LEFT  # after which PDCurses's getstr takes no pushed letter
    for echo in (False, True, False):
        curses.echo(echo)
        for _ in range(2):
            win.erase()
            keyboard.send("pw\r")
            assert await wgetnstr(win, 9, prompt=">") == (OK, "pw")
            await shows(">pw" if echo else ">")


@pytest.mark.parametrize("keypad", [True, False])
async def test_a_function_key_is_nothing_while_keypad_is_off(win, keyboard, keypad):
    win.keypad(keypad)
    keyboard.send("ab", LEFT, press("F1"), "c\r")
    assert await wgetnstr(win, 9) == (OK, "ac" if keypad else "abc")
    keyboard.send("ab", LEFT, "c\r")
    assert await wgetnstr(win, 9, editor=Editor()) == (OK, "acb")


@pytest.mark.parametrize("mode", [("timeout", 20), ("timeout", 0), ("nodelay", True)])
async def test_a_timeout_gives_the_text_so_far(win, keyboard, mode):
    getattr(win, mode[0])(mode[1])
    keyboard.send("ab")
    result = await wgetnstr(win, 9)
    assert (*result, result.reason) == (curses.ERR, "ab", Reason.TIMEOUT)


async def test_a_scrolling_region_scrolls_alone(win, keyboard):
    box = curses.newwin(4, 5)
    box.addstr(0, 0, "top")
    box.addstr(3, 0, "end")
    box.scrollok(True)
    box.move(1, 0)
    box.setscrreg(1, 2)
    keyboard.send("abcdefg\r")
    assert await aiogetstr.mvwgetnstr(box, 2, 0, 20) == (OK, "abcdefg")
    assert contents(box) == ["top", "abcde", "fg", "end"]


async def test_a_full_row_below_a_scrolling_region_does_not_scroll_it(win, keyboard):
    box = curses.newwin(5, 5)
    box.addstr("a\nb")
    box.scrollok(True)
    box.setscrreg(0, 1)
    keyboard.send("1234567\r")
    assert await aiogetstr.mvwgetnstr(box, 2, 0, 20) == (OK, "1234567")
    assert contents(box) == ["a", "b", "12345", "67", ""]


async def test_a_field_scrolls_sideways_in_the_last_cells_of_the_screen(win, keyboard):
    last = console.ROWS - 1
    read = await started(aiogetstr.mvwgetnstr(win, last, COLS - 4, 20, width=4))
    keyboard.send("abcdefgh")
    await console.eventually(lambda: shown()[-1].endswith("gh"), shown)
    assert len(shown()) == console.ROWS
    keyboard.send("\r")
    assert await read == (OK, "abcdefgh")


async def test_a_pad_is_read_and_not_shown(win, keyboard):
    pad = curses.newpad(100, 100)
    keyboard.send("hi\r")
    assert await wgetnstr(pad, 9) == (OK, "hi")
    assert (pad.instr(0, 0, 2), shown()) == (b"hi", [""])


async def test_an_editor_gets_modified_keys_and_a_pop_up(win, keyboard):
    async def ask(editor):
        editor.insert((await aiogetstr.read_key(curses.newwin(1, 5, 5, 5))).name)

    editor = Editor(multiline=True, keys={"F1": ask})
    keyboard.send("one two", press("B", "b", ALT), press("Enter", "\r", SHIFT))
    read = await started(wgetnstr(win, 99, editor=editor))
    await shows("one", "two")
    keyboard.send(press("F1"), LEFT)
    await shows("one", "Lefttwo")
    editor.accept()
    assert await read == (OK, "one \nLefttwo")


async def test_a_burst_of_lines_is_one_paste_in_a_draft_of_several(win, keyboard):
    read = await started(wgetnstr(win, 99, editor=(editor := Editor(multiline=True))))
    keyboard.send("one\rtwo\rthree")
    await shows("one", "two", "three")
    editor.accept()
    assert await read == (OK, "one\ntwo\nthree")


async def test_ctrl_l_repaints_what_another_program_wrote_over(win, keyboard):
    win.addstr("title")
    win.refresh()
    read = await started(wgetnstr(curses.newwin(1, 9, 1, 0), 9, prompt=">", editor=Editor()))
    console.scribble(0, 0, "garbage")
    keyboard.send(ctrl("l"))
    await shows("title", ">")
    keyboard.send("a")
    await console.eventually(lambda: console.cursor() == (1, 2), console.cursor)
    assert curses.curs_set(1) == 1
    keyboard.send("\r")
    await read


async def test_colours_are_the_named_ones_and_take_no_pair_of_the_applications(win, keyboard):
    curses.init_pair(255, curses.COLOR_YELLOW, curses.COLOR_BLUE)
    win.bkgd(" ", curses.color_pair(255))
    keyboard.send("\r")
    try:
        await wgetnstr(win, 9, prompt="\x1b[31ma\x1b[96;41mb\x1b[0;2mc\x1b[0md")
        await shows("abcd")
        assert [console.colours(0, x) for x in range(4)] == [
            (RED, BLUE),
            (BRIGHT | GREEN | BLUE, RED),
            (BRIGHT, BLUE),  # grey, since PDCurses has no dim
            (RED | GREEN, BLUE),
        ]
    finally:
        win.bkgd(" ", 0)


async def test_a_cancelled_read_leaves_the_next_key_to_getch(win, keyboard):
    read = await started(wgetnstr(win, 9))
    read.cancel()
    await asyncio.wait([read])
    keyboard.send("k")
    await console.turns()
    assert win.getch() == ord("k")


async def test_a_read_after_endwin_takes_the_screen_back(win, keyboard):
    win.addstr("before ")
    curses.endwin()
    read = await started(wgetnstr(win, 9, timeout=0, prompt=">"))
    assert await read == (ERR, "")
    assert (curses.isendwin(), shown()) == (False, ["before >"])
