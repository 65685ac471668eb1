"""What the console really shows, and ways to start a read and to resize the console under it."""

import asyncio
import contextlib
import ctypes
import curses
import struct
from ctypes import wintypes

from tests.devices.win32.keyboard import Keyboard, call, resized
from tests.support.harness import eventually, turns

ROWS, COLS = 12, 40
ENHANCED = 0x100
"""The flag of the arrows and of the six keys above them, as against those on the keypad."""


@contextlib.contextmanager
def _showing_buffer():
    """A handle on the screen buffer that is showing now."""
    with contextlib.closing(Keyboard()) as console:
        yield console.output


def size():
    info = ctypes.create_string_buffer(22)
    with _showing_buffer() as buffer:
        call("GetConsoleScreenBufferInfo", buffer, info)
    left, top, right, bottom = struct.unpack("<10x4h4x", info.raw)
    return bottom - top + 1, right - left + 1


def cursor():
    info = ctypes.create_string_buffer(22)
    with _showing_buffer() as buffer:
        call("GetConsoleScreenBufferInfo", buffer, info)
    x, y = struct.unpack("<4x2h14x", info.raw)
    return y, x


def _coord(y, x):
    return wintypes.DWORD(y << 16 | x)


def _cells():
    """Each row, as pairs of a UTF-16 unit and its attributes."""
    rows, cols = size()
    data = ctypes.create_string_buffer(rows * cols * 4)
    region = wintypes.SMALL_RECT(0, 0, cols - 1, rows - 1)
    with _showing_buffer() as buffer:
        arguments = data, _coord(rows, cols), _coord(0, 0), ctypes.byref(region)
        call("ReadConsoleOutputW", buffer, *arguments)
    cells = list(struct.iter_unpack("<2sH", data.raw))
    return [cells[y * cols : (y + 1) * cols] for y in range(rows)]


def shown():
    """The rows of the console, without blanks at their ends or empty rows at the bottom."""
    rows = [b"".join(unit for unit, _ in row).decode("utf-16-le", "replace") for row in _cells()]
    return "\n".join(row.rstrip() for row in rows).rstrip().split("\n")


def colours(y, x):
    """A cell's foreground and background, in which 1 is blue, 2 green, 4 red and 8 bright."""
    _, attributes = _cells()[y][x]
    return attributes & 15, attributes >> 4 & 15


def scribble(y, x, text):
    """Write on the console behind curses's back."""
    with _showing_buffer() as buffer:
        count = ctypes.byref(wintypes.DWORD())
        call("WriteConsoleOutputCharacterW", buffer, text, len(text), _coord(y, x), count)


def resize(keyboard, rows, cols):
    """Resize the console, as its user does by dragging."""

    def set_window(rows, cols):
        window = wintypes.SMALL_RECT(0, 0, cols - 1, rows - 1)
        call("SetConsoleWindowInfo", buffer, True, ctypes.byref(window))

    old_rows, old_cols = size()
    with _showing_buffer() as buffer:
        set_window(min(rows, old_rows), min(cols, old_cols))  # it must always fit in the buffer
        call("SetConsoleScreenBufferSize", buffer, _coord(rows, cols))
        set_window(rows, cols)
    keyboard.send(resized(rows, cols))  # Wine sends none


def reset_size(keyboard):
    """Give the console and curses the size that each test starts with."""
    resize(keyboard, ROWS, COLS)
    curses.resize_term(0, 0)


async def shows(*rows):
    await eventually(lambda: shown() == list(rows), shown)


async def started(read):
    """Start a read as a task, and let it come to wait."""
    task = asyncio.ensure_future(read)
    await turns()
    return task


def contents(win):
    """The rows of a window, as curses has them."""
    y, x = win.getyx()
    rows, cols = win.getmaxyx()
    text = ["".join(chr(win.inch(y, x) & 0xFFFF) for x in range(cols)) for y in range(rows)]
    win.move(y, x)
    return [row.rstrip() for row in text]
