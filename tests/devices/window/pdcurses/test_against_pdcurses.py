"""The same random keys go to PDCurses's own `getstr` and to ours, in the PDCURSES dialect.

The real one gets them through `ungetch`, since under Wine it does not end at a typed Enter. It
takes a pushed function key for a letter, so those go through the console, in a test of their own.
"""

import asyncio
import curses
from typing import NamedTuple

from hypothesis import example, given, settings
from hypothesis import strategies as st

import aiogetstr
from aiogetstr import dialects
from tests.devices.win32.keyboard import press
from tests.devices.window.pdcurses.console import ENHANCED, contents

EDITING = "ab  \b\x15\x17"
# A control character takes two cells, which moves PDCurses's tab stops and not ours.
KEYS = st.text(EDITING + "\t", max_size=24) | st.text(EDITING + "\x01\x1d", max_size=24)


class Outcome(NamedTuple):
    text: str
    rows: list
    cursor: tuple


def push(keys):
    for char in reversed(keys):
        curses.unget_wch(char)


def forget_last_function_key(win, keyboard):
    """After one, PDCurses takes every pushed character for a function key too."""
    keyboard.send("x")
    win.getch()


def new_pad():
    pad = curses.newpad(3, 264)
    pad.keypad(True)
    pad.move(1, 3)
    return pad


def theirs(keys, *n):
    pad = new_pad()
    push(keys)
    return Outcome(pad.getstr(*n).decode(), contents(pad), pad.getyx())


def ours(keys, *n):
    pad = new_pad()
    push(keys)
    call = aiogetstr.wgetnstr if n else aiogetstr.wgetstr
    status, text = asyncio.run(call(pad, *n, dialect=dialects.PDCURSES))
    assert status == curses.OK
    return Outcome(text, contents(pad), pad.getyx())


@settings(max_examples=200)
@given(KEYS, st.sampled_from("\r\n"), st.integers(0, 30), st.booleans())
@example("a\tb\t", "\n", 12, True)
@example("a\tb", "\n", 30, False)
def test_text_window_and_cursor_agree(win, keyboard, keys, enter, n, echo):
    forget_last_function_key(win, keyboard)
    curses.echo(echo)
    expected = theirs(keys + enter, n)
    if not echo:  # PDCurses leaves the cursor where it was, and we always go to the next row
        expected = expected._replace(cursor=(2, 0))
    assert ours(keys + enter, n) == expected


@settings(max_examples=60)
@given(st.text("aéж日", max_size=8), st.integers(0, 16))
def test_n_counts_bytes_but_we_never_pass_it(win, keyboard, keys, n):
    """PDCurses keeps a last character that only begins within `n`, and so overruns its buffer."""
    forget_last_function_key(win, keyboard)
    real = theirs(keys + "\n", n).text
    text = ours(keys + "\n", n).text
    if len(real.encode()) <= n:
        assert text == real
    else:
        assert text.startswith(real[:-1])
        assert len(text.encode()) <= n


def test_no_n_and_a_large_one_are_255(win, keyboard):
    forget_last_function_key(win, keyboard)
    keys = "\t" * 40 + "\n"
    for n in [(), (254,), (255,), (256,), (1000,)]:
        assert ours(keys, *n) == theirs(keys, *n)


def test_function_keys_do_nothing(win, keyboard):
    arrows = press("Left", state=ENHANCED) + press("Up", state=ENHANCED)
    keys = "ab", arrows, press("F1"), "c", press("Enter", "\n")
    keyboard.send(*keys)
    assert new_pad().getstr(9) == b"abc"
    keyboard.send(*keys)
    read = aiogetstr.wgetnstr(new_pad(), 9, dialect=dialects.PDCURSES)
    assert asyncio.run(read) == (curses.OK, "abc")
