"""A console that changes size. PDCurses resizes only `stdscr`, and frees its cells to do so."""

import asyncio
import curses

from hypothesis import given, settings
from hypothesis import strategies as st

import aiogetstr
from aiogetstr import OK, Reason, wgetn_wstr, wgetnstr
from tests.devices.win32.keyboard import resized
from tests.devices.window.pdcurses.console import (
    COLS,
    ROWS,
    contents,
    reset_size,
    resize,
    shown,
    shows,
    started,
)


async def test_a_narrow_read_reports_it_and_no_key_is_lost(win, keyboard):
    read = await started(wgetnstr(win, 9))
    keyboard.send("ab")
    await shows("ab")
    resize(keyboard, 10, 30)
    result = await read
    assert (*result, result.reason) == (curses.KEY_RESIZE, "ab", Reason.RESIZE)
    assert win.getmaxyx() == (curses.LINES, curses.COLS) == (10, 30)

    keyboard.send("one\rtwo\r")
    resize(keyboard, 11, 35)  # between reads
    results = [await wgetnstr(win, 9) for _ in range(3)]
    assert results == [(curses.KEY_RESIZE, ""), (OK, "one"), (OK, "two")]


async def test_a_wide_read_wraps_anew(win, keyboard):
    read = await started(wgetn_wstr(win, 99, initial="x" * 25))
    resize(keyboard, 8, 20)
    keyboard.send("y")
    await shows("x" * 20, "xxxxxy")
    keyboard.send("\r")
    assert await read == (OK, "x" * 25 + "y")


async def test_single_keys_report_it_once_and_only_if_the_size_is_new(win, keyboard):
    keyboard.send(resized(ROWS, COLS), "a")
    assert await aiogetstr.wget_wch(win) == "a"
    resize(keyboard, 10, 30)
    assert await aiogetstr.wget_wch(win) == curses.KEY_RESIZE
    read = await started(aiogetstr.read_key(win))
    resize(keyboard, 9, 30)
    assert (await read).name == "Resize"
    resize(keyboard, 8, 30)
    assert win.getch() == curses.KEY_RESIZE
    assert await aiogetstr.wget_wch(win, timeout=0) == curses.ERR


async def test_a_size_is_new_again_after_getch_has_seen_another(win, keyboard):
    for _ in range(2):
        resize(keyboard, 10, 30)
        assert await aiogetstr.wget_wch(win, timeout=0) == curses.KEY_RESIZE
        resize(keyboard, 8, 30)
        assert win.getch() == curses.KEY_RESIZE


async def test_a_size_that_curses_refuses_is_reported_once(win, keyboard):
    resize(keyboard, 1, COLS)
    keys = [await aiogetstr.wget_wch(win, timeout=0) for _ in range(2)]
    assert (keys, win.getmaxyx()) == ([curses.KEY_RESIZE, curses.ERR], (ROWS, COLS))


async def test_flushinp_does_not_drop_it(win, keyboard):
    read = await started(wgetnstr(win, 9))
    resize(keyboard, 10, 30)
    aiogetstr.flushinp(win)
    assert (await read).reason is Reason.RESIZE


async def test_a_pushed_key_resize_drops_no_typed_key(win, keyboard):
    part = win.derwin(1, 9, 1, 0)
    keyboard.send("one\rtwo\r")
    curses.ungetch(curses.KEY_RESIZE)
    results = [await aiogetstr.mvwgetnstr(part, 0, 0, 9) for _ in range(3)]
    assert results == [(curses.KEY_RESIZE, ""), (OK, "one"), (OK, "two")]
    assert contents(win)[1] == "two"


async def test_a_window_is_clipped_to_a_smaller_screen_and_shows_whole_again(win, keyboard):
    box = curses.newwin(ROWS - 1, COLS, 1, 0)
    box.addstr(ROWS - 2, 0, "bottom")
    hidden = curses.newwin(1, 5, ROWS - 1, COLS - 5)
    read = await started(wgetn_wstr(curses.newwin(1, 5), 9, prompt=">"))
    box.addstr(0, 0, "x" * COLS)
    resize(keyboard, 6, 20)
    keyboard.send("a")
    await shows(">a")
    aiogetstr.refresh(box)
    aiogetstr.refresh(hidden)
    assert shown() == [">a", "x" * 20]
    resize(keyboard, ROWS, COLS)
    keyboard.send("\r")
    await read
    aiogetstr.refresh(box)
    assert shown() == [">a", "x" * COLS, *[""] * (ROWS - 3), "bottom"]


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(3, 20), st.integers(16, 60)), min_size=1, max_size=4))
def test_subwindows_keep_sharing_the_cells_of_stdscr(win, keyboard, sizes):
    async def play():
        log = win.subwin(4, 30, 6, 10)
        unseen = win.derwin(2, 10, 9, 30)
        field = win.derwin(3, 20, 1, 1).derwin(1, 10, 1, 1)  # whose parent is freed at once
        aiogetstr.refresh(log)
        for size in sizes:
            read = await started(wgetn_wstr(field, 9, keep=False))
            resize(keyboard, *size)
            keyboard.send("\r")
            await read
            assert win.getmaxyx() == size
            aiogetstr.refresh(unseen)
            for letter, part in zip("abc", (log, unseen, field), strict=True):
                rows, cols = part.getmaxyx()
                top, left = part.getbegyx()
                part.insch(rows - 1, cols - 1, letter)
                assert win.inch(top + rows - 1, left + cols - 1) == ord(letter)

    reset_size(keyboard)
    asyncio.run(play())
