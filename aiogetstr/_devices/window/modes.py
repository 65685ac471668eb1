"""Reading back what the caller set through curses, which Python offers no way to ask."""

import _curses
import curses
import functools
import io
from collections.abc import Callable
from typing import Any, NamedTuple


class WindowModes(NamedTuple):
    keypad: bool = False
    delay: int = -1
    scrolls: bool = False
    region: tuple[int, int] | None = None


def from_methods(win: Any) -> WindowModes:
    """Python's development branch has these."""
    region = win.getscrreg() if hasattr(win, "getscrreg") else None
    return WindowModes(win.is_keypad(), win.getdelay(), win.is_scrollok(), region)


@functools.cache
def _library_reader() -> Callable[[curses.window], WindowModes]:
    import ctypes

    library = ctypes.PyDLL(_curses.__file__)
    is_keypad, is_scrollok = library.is_keypad, library.is_scrollok
    is_keypad.restype = is_scrollok.restype = ctypes.c_bool
    get_delay, get_region = library.wgetdelay, library.wgetscrreg
    top, bottom = ctypes.c_int(), ctypes.c_int()
    outputs = ctypes.byref(top), ctypes.byref(bottom)

    def read(win: curses.window) -> WindowModes:
        # The WINDOW pointer is the first thing after the object's header.
        pointer = ctypes.c_void_p.from_address(id(win) + object.__basicsize__)
        get_region(pointer, *outputs)
        region = top.value, bottom.value
        return WindowModes(is_keypad(pointer), get_delay(pointer), is_scrollok(pointer), region)

    return read


def from_library(win: curses.window) -> WindowModes:
    return _library_reader()(win)


def from_dump(win: curses.window) -> WindowModes:
    """Slow, but works in a static build: the dump begins with the modes that are not zero."""
    dump = io.BytesIO()
    win.putwin(dump)
    lines = dump.getvalue()[: dump.getvalue().index(b"\nrows:\n")].split(b"\n")
    fields = dict(line.split(b"=", 1) for line in lines if b"=" in line)
    top, bottom, delay = (
        int(fields.get(name, 0)) for name in (b"_regtop", b"_regbottom", b"_delay")
    )
    keypad, scrolls = b"flag=_use_keypad" in lines, b"flag=_scroll" in lines
    return WindowModes(keypad, delay, scrolls, (top, bottom))


_readers = [from_methods, from_library, from_dump]


def window_modes(win: curses.window) -> WindowModes:
    while _readers:
        try:
            return _readers[0](win)
        except (AttributeError, ImportError, OSError, ValueError, curses.error):
            del _readers[0]
    return WindowModes()


@functools.cache
def scratch_pad() -> curses.window:
    return curses.newpad(1, 8)


def record_tty_modes() -> None:
    """getstr, and getch under nocbreak, put the tty's modes back but spoil curses's record."""
    try:  # noqa: SIM105 (this runs for each line)
        curses.def_prog_mode()
    except curses.error:  # hung up
        pass


def echo_is_on() -> bool:
    if hasattr(curses, "is_echo"):
        return bool(curses.is_echo())
    # Have getstr read one pushed letter, and look whether it drew it.
    pad = scratch_pad()
    pad.erase()
    curses.ungetch("\n")
    curses.ungetch("Q")
    pad.getstr(0, 0, 1)
    record_tty_modes()
    return pad.inch(0, 0) & 0xFF == ord("Q")
