"""Single keys and the mouse, and the keys that pass between us and PDCurses's own `getch`."""

import asyncio
import curses

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aiogetstr
from aiogetstr import OK, Editor, Key, read_key, wget_wch, wgetnstr
from aiogetstr._core.keys.pdcurses_codes import PDCURSES_KEYS
from tests.devices.win32.keyboard import ALT, CTRL, SHIFT, mouse, press, record, typed
from tests.devices.window.pdcurses.console import ENHANCED, shows, started

NAVIGATION = [*map(chr, range(0x21, 0x29)), "Delete"]
"""The virtual keys from PageUp to Down, and Delete."""
F1_TO_F12 = range(0x70, 0x7C)
WHEELED = 4


def test_statuses_are_those_of_this_curses():
    for name in ("OK", "ERR", "KEY_RESIZE"):
        assert getattr(aiogetstr, name) == getattr(curses, name)


async def test_function_keys_have_the_codes_that_getch_gives(win, keyboard):
    keys = [press(key, state=ENHANCED | shift) for key in NAVIGATION for shift in (0, SHIFT)]
    keys += [press(chr(key)) for key in F1_TO_F12]
    for key in [*keys, press("Tab", "\t", SHIFT)]:
        keyboard.send(key)
        expected = win.getch()
        keyboard.send(key)
        assert await wget_wch(win) == expected, curses.keyname(expected)


async def test_characters_and_named_keys(win, keyboard):
    keyboard.send("ł😀\b\r", press("Left", state=ENHANCED | CTRL), press("Q", "q", ALT))
    assert [await wget_wch(win) for _ in range(4)] == ["ł", "😀", curses.KEY_BACKSPACE, "\n"]
    assert [await read_key(win) for _ in range(2)] == [Key("C-Left"), Key("M-q")]
    assert await wget_wch(win, timeout=0) == curses.ERR


async def test_every_pushed_function_key_comes_back(win):
    keypad_enter = curses.PADENTER
    for code in set(PDCURSES_KEYS) - {keypad_enter}:
        curses.ungetch(code)
        assert await wget_wch(win) == code
    curses.ungetch(keypad_enter)
    assert await wget_wch(win) == curses.KEY_ENTER
    curses.ungetch(curses.KEY_END)
    assert await read_key(win) == Key("End")


@pytest.mark.parametrize("mode", ["cbreak", "nocbreak", "halfdelay"])
async def test_pushed_keys_come_first_and_nothing_blocks(win, keyboard, mode):
    getattr(curses, mode)(*[255] * (mode == "halfdelay"))
    keyboard.send("c\r")
    curses.unget_wch("ж")
    curses.ungetch("a")
    assert await wgetnstr(win, 9) == (OK, "aжc")


async def test_refresh_gives_pushed_keys_to_the_pending_read(win):
    read = await started(wgetnstr(win, 300))
    for char in "\n" + "x" * 255:  # which fills the stack
        curses.ungetch(char)
    aiogetstr.refresh(win)
    assert await read == (OK, "x" * 255)


async def test_flushinp_drops_keys_wherever_they_wait(win, keyboard):
    keyboard.send("ab\rc")
    assert await wget_wch(win) == "a"
    curses.ungetch("z")
    aiogetstr.flushinp(win)
    keyboard.send("d\r")
    assert await wgetnstr(win, 9) == (OK, "d")


KEYS = {"a": typed("a"), "ł": typed("ł"), "\n": typed("\r"), 358: press("End", state=ENHANCED)}
STEPS = st.sampled_from(["getch", "wget_wch", "cancel", "ungetch", *KEYS])


@settings(max_examples=60)
@given(st.lists(STEPS, min_size=8, max_size=25))
def test_no_key_is_lost_or_reordered_between_us_and_getch(win, keyboard, steps):
    async def play():
        owed = []
        for step in steps:
            if step in KEYS:
                keyboard.send(KEYS[step])
                owed.append(step)
            elif step == "ungetch":
                curses.ungetch("u")
                owed.insert(0, "u")
            elif step == "cancel":
                read = asyncio.create_task(wget_wch(win))
                asyncio.get_running_loop().call_soon(read.cancel)
                await asyncio.wait([read])
                if not read.cancelled():
                    assert read.result() == owed.pop(0)
            else:
                key = owed.pop(0) if owed else curses.ERR
                if step == "wget_wch":
                    assert await wget_wch(win, timeout=0) == key
                else:
                    win.nodelay(True)
                    assert win.getch() == (ord(key) if isinstance(key, str) else key)
                    win.nodelay(False)
        assert [await wget_wch(win) for _ in owed] == owed

    curses.noecho()
    aiogetstr.flushinp(win)
    asyncio.run(play())


async def test_keys_given_to_curses_go_to_a_terminal_afterwards_and_only_once(
    win, keyboard, monkeypatch
):
    keyboard.send("qab\r")
    assert await wget_wch(win) == "q"
    curses.endwin()
    with open("CONIN$") as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        assert await aiogetstr.ainput() == "ab"
    assert await wget_wch(win, timeout=0) == curses.ERR


async def test_getch_finds_backspace_as_pdcurses_has_it(win, keyboard):
    win.keypad(False)
    keyboard.send("a\b", record("B", "b"))
    assert await wget_wch(win) == "a"
    assert [win.getch(), win.getch()] == [ord(curses.erasechar()), ord("b")]


async def test_the_mouse_reaches_getmouse_under_the_mask(win, keyboard):
    curses.mousemask(curses.BUTTON1_CLICKED | curses.BUTTON5_PRESSED)
    click = mouse(2, 3, buttons=1) + mouse(2, 3)
    right_click = mouse(1, 1, buttons=2) + mouse(1, 1)
    keyboard.send(right_click, click, mouse(4, 5, buttons=0xFF88 << 16, flags=WHEELED))
    assert await wget_wch(win) == curses.KEY_MOUSE
    assert curses.getmouse() == (0, 3, 2, 0, curses.BUTTON1_CLICKED)
    assert await wget_wch(win) == curses.KEY_MOUSE  # and this event is never fetched
    keyboard.send(mouse(6, 7, buttons=0xFF88 << 16, flags=WHEELED), "k")
    assert await wget_wch(win) == curses.KEY_MOUSE
    assert curses.getmouse() == (0, 7, 6, 0, curses.BUTTON5_PRESSED)
    assert await wget_wch(win) == "k"


async def test_a_click_is_a_key_and_moves_an_editors_cursor(win, keyboard):
    curses.mousemask(curses.BUTTON1_PRESSED)
    modes = keyboard.modes()
    keyboard.send(mouse(2, 3, buttons=1), mouse(2, 3))
    assert await read_key(win) == Key("Click", "", (2, 3))
    read = await started(wgetnstr(win, 9, editor=Editor(), initial="abcd"))
    keyboard.send(mouse(0, 1, buttons=1), mouse(0, 1), "x")
    await shows("axbcd")
    keyboard.send("\r")
    await read
    assert (keyboard.modes(), curses.mousemask(0)[1]) == (modes, curses.BUTTON1_PRESSED)
