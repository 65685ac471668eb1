"""The console's input by itself: records to keys, waiting, and modes."""

import asyncio

import pytest

from aiogetstr._core.display.ansi import EVERY_MODIFIED_KEY, MODIFIED_ENTER, MOUSE
from aiogetstr._devices.win32.console_input import InputWaiter, console_input
from aiogetstr._devices.win32.console_modes import InputMode
from tests.devices.win32.keyboard import (
    ALT,
    ALT_GR,
    CAPS_LOCK,
    CTRL,
    NUM_LOCK,
    RIGHT_ALT,
    RIGHT_CTRL,
    SHIFT,
    ctrl,
    focus,
    mouse,
    press,
    record,
    resized,
    typed,
)


def alt_code(char):
    digits = b"".join(press(f"Keypad{digit}", state=ALT | NUM_LOCK) for digit in "0233")
    return record("Alt", state=ALT) + digits + record("Alt", char, down=False)


def pulled(reports=0):
    source = console_input()
    source.reports = reports
    source.queue.catch_up(source.pull)
    return source.queue.give_up_rest()


KEYS = {
    "text": (typed("aZ é日"), "aZ é日"),
    "Enter": (press("Enter", "\r"), "\r"),
    "Ctrl-J": (ctrl("j"), "\n"),
    "Ctrl-J from a terminal": (record("Ctrl", state=CTRL) + press("Enter", "\n", CTRL), "\n"),
    "Shift-Enter": (press("Enter", "\r", SHIFT), "\r"),
    "Alt-Enter": (press("Enter", "\r", ALT), "\x1b\r"),
    "Backspace": (press("Backspace", "\b"), "\x7f"),
    "Alt-Backspace": (press("Backspace", "\b", ALT), "\x1b\x7f"),
    "Ctrl-H": (ctrl("h"), "\b"),
    "Shift-Tab": (press("Tab", "\t", SHIFT), "\x1b[Z"),
    "Esc": (press("Esc", "\x1b"), "\x1b"),
    "right Ctrl": (press("A", "\x01", RIGHT_CTRL), "\x01"),
    "Ctrl-Space": (press("Space", " ", CTRL), "\0"),
    "Ctrl-]": (press("]", "\x1d", CTRL), "\x1d"),
    "Ctrl-_": (press("-", "\x1f", CTRL | SHIFT), "\x1f"),
    "Ctrl-/": (press("/", state=CTRL), "\x1f"),
    "Alt-f": (press("F", "f", ALT), "\x1bf"),
    "right Alt": (press("F", "f", RIGHT_ALT), "\x1bf"),
    "Alt-Shift with Caps Lock": (press("F", "f", ALT | SHIFT | CAPS_LOCK), "\x1bf"),
    "Ctrl-Alt-y": (press("Y", state=CTRL | ALT), "\x1b\x19"),
    "AltGr": (press("Q", "@", ALT_GR), "@"),
    "Ctrl-Alt for AltGr": (press("E", "€", CTRL | ALT), "€"),
    "AltGr with a dead key": (press("2", state=ALT_GR) + press("N", "ñ"), "ñ"),
    "dead key": (record("Accent") + record("Accent", "´", down=False) + press("E", "é"), "é"),
    "Alt code": (alt_code("é"), "é"),
    "surrogate pair": (typed("😀"), "😀"),
    "surrogate pair in Alt codes": (alt_code("\ud83d") + alt_code("\ude00"), "😀"),
    "half a pair": (typed("\ud83da\ude00b"), "ab"),
    "repeats": (record("A", "a", repeats=3) + record("Left", repeats=2), "aaa\x1b[D\x1b[D"),
    "Ctrl-Left": (press("Left", state=CTRL), "\x1b[1;5D"),
    "F12": (press("F12"), "\x1b[24~"),
    "no key": (press("Shift", state=SHIFT) + press("Ctrl", state=CTRL) + focus(), ""),
    "a mouse that nobody asked for": (mouse(1, 1, buttons=1), ""),
}


@pytest.mark.parametrize("name", KEYS)
def test_records_become_what_a_terminal_sends(keyboard, name):
    records, text = KEYS[name]
    keyboard.send(records)
    assert pulled() == text
    assert keyboard.unread() == 0


@pytest.mark.parametrize(
    ("records", "reports", "text"),
    [
        (press("Enter", "\r", SHIFT), MODIFIED_ENTER, "\x1b[13;2u"),
        (record("Enter", "\n", CTRL), MODIFIED_ENTER, "\x1b[13;5u"),
        (typed("\n") + ctrl("j") + typed("\r"), EVERY_MODIFIED_KEY, "\n\n\r"),
        (press("A", "\x01", CTRL | SHIFT), MODIFIED_ENTER, "\x01"),
        (press("A", "\x01", CTRL | SHIFT), EVERY_MODIFIED_KEY, "\x1b[97;6u"),
    ],
    ids=["S-Enter", "C-Enter", "line ends", "not asked for", "C-S-a"],
)
def test_modifiers_are_spelled_out_when_a_read_asks(keyboard, records, reports, text):
    keyboard.send(records)
    assert pulled(reports) == text


def test_a_surrogate_pair_may_come_in_two_pulls(keyboard):
    keyboard.send("\ud83d")
    assert pulled() == ""
    keyboard.send("\ude00")
    assert pulled() == "😀"


def test_the_mouse_gives_presses_releases_and_the_wheel(keyboard):
    moved, wheeled = 1, 4
    keyboard.send(mouse(2, 5, buttons=1), mouse(2, 6, buttons=1, flags=moved), mouse(2, 6))
    keyboard.send(mouse(0, 0, buttons=2, state=CTRL), mouse(0, 0, 0xFF880002, flags=wheeled))
    assert pulled(MOUSE) == "\x1b[<0;6;3M\x1b[<0;7;3m\x1b[<18;1;1M\x1b[<65;1;1M"


def test_a_resize_is_announced(keyboard):
    heard = []
    console_input().on_resize = lambda: heard.append("resize")
    keyboard.send("a", resized(10, 40), "b")
    assert (pulled(), heard) == ("ab", ["resize"])


def test_a_pull_leaves_later_lines_in_the_console(keyboard):
    keyboard.send("one\rtwo")
    source = console_input()
    assert source.pull() == 4
    assert source.queue.give_up_rest() == "one\r"
    assert keyboard.unread() == len(typed("two")) // 20


async def test_the_wait_wakes_the_loop_and_takes_nothing(keyboard):
    woken = asyncio.Event()
    waiter = InputWaiter(console_input().buffer.wait, woken.set)
    for _ in range(2):
        woken.clear()
        waiter.start()
        keyboard.send("a")
        await woken.wait()
        assert pulled() == "a"


@pytest.mark.parametrize("found", [0x1F7, 0x3E7, 0x007], ids=["usual", "VT input", "not extended"])
async def test_the_input_mode_is_held_and_given_back(keyboard, found):
    keyboard.set_modes(found, 3)
    before = keyboard.modes()
    mode = InputMode(console_input().buffer)
    mode.hold()
    assert keyboard.modes()[0] & 0x209 == 0x009  # resizes and Ctrl-C as a signal, and no VT input
    mode.choose("key")
    mode.use_mouse(True)
    assert keyboard.modes()[0] & 0x0D7 == 0x090  # the mouse, and no Quick Edit, signal or lines
    mode.release()
    assert keyboard.modes() == before
