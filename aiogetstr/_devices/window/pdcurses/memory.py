"""PDCurses's WINDOW struct, which its curses.h makes public.

`windows-curses` links the library in and exports none of its functions, so the struct is the only
way to a window's modes. Its layout is trusted once it reads back a pad of our own.
"""

import curses
import functools
from ctypes import POINTER, Structure, c_bool, c_int, c_uint32, c_void_p, sizeof
from typing import Final

CELL_SIZE: Final = sizeof(c_uint32)
_PAD: Final = 0x10
_SUBPAD: Final = 0x20


class WindowStruct(Structure):
    """The start of a WINDOW. It is the window's own memory, and lasts only as long."""

    _fields_ = (
        ("cursor_y", c_int),
        ("cursor_x", c_int),
        ("rows", c_int),
        ("cols", c_int),
        ("top", c_int),
        ("left", c_int),
        ("flags", c_int),
        ("attributes", c_uint32 * 2),
        ("options", c_bool * 2),
        ("scrolls", c_bool),
        ("no_delay", c_bool),
        ("more_options", c_bool * 2),
        ("keypad", c_bool),
        ("lines", POINTER(c_void_p)),  # the address of each row's first cell
        ("first_changed", POINTER(c_int)),  # for each row, a column
        ("last_changed", POINTER(c_int)),
        ("region_top", c_int),
        ("region_bottom", c_int),
        ("delay", c_int),
        ("left_in_parent", c_int),
        ("top_in_parent", c_int),
        ("parent", c_void_p),  # never followed: Python may have freed that window
    )

    @property
    def is_pad(self) -> bool:
        """Whether the window is a pad, or a part of one."""
        return bool(self.flags & (_PAD | _SUBPAD))


def _unchecked(win: curses.window) -> WindowStruct:
    """Return the struct of `win`, whose pointer is the first thing after the object's header."""
    pointer = c_void_p.from_address(id(win) + object.__basicsize__)
    return WindowStruct.from_address(pointer.value or 0)


@functools.cache
def layout_is_known() -> bool:
    """Say whether this build's windows are laid out as `WindowStruct` has it."""
    pad = curses.newpad(7, 3)
    pad.timeout(12_345)
    pad.keypad(True)
    pad.move(2, 0)  # a region must have the cursor in it
    pad.setscrreg(2, 5)
    found = _unchecked(pad)
    numbers = (found.rows, found.cols, found.region_top, found.region_bottom, found.delay)
    return numbers == (7, 3, 2, 5, 12_345) and found.keypad and found.is_pad


def struct_of(win: curses.window) -> WindowStruct:
    """Return the struct of `win`, or raise ValueError if this build has another layout."""
    if not layout_is_known():
        raise ValueError("an unknown layout")
    return _unchecked(win)
