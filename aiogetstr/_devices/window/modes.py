"""Reading back the modes that the caller set on a window, which Python offers no way to ask.

Each source knows some modes, on some builds. A mode comes from the first source that knows it.
"""

import _curses
import curses
import functools
import io
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple


class WindowModes(NamedTuple):
    """None is a mode that is not known."""

    keypad: bool | None = None
    delay: int | None = None
    scrolls: bool | None = None
    region: tuple[int, int] | None = None


ModesReader = Callable[[curses.window], WindowModes]


@functools.cache
def c_library() -> Any:
    """If `_curses` is built in, this has the process's own symbols."""
    import ctypes

    return ctypes.PyDLL(getattr(_curses, "__file__", None))


def _pointer_address(win: curses.window) -> int:
    """The WINDOW pointer is the first thing after the object's header."""
    return id(win) + object.__basicsize__


def from_methods(win: Any) -> WindowModes:
    """Python's development branch has these."""
    region = win.getscrreg() if hasattr(win, "getscrreg") else None
    return WindowModes(win.is_keypad(), win.getdelay(), win.is_scrollok(), region)


@functools.cache
def _library_reader() -> ModesReader:
    import ctypes

    is_keypad, get_delay, is_nodelay, is_scrollok, get_region = (
        getattr(c_library(), name, None)
        for name in ("is_keypad", "wgetdelay", "is_nodelay", "is_scrollok", "wgetscrreg")
    )
    for predicate in filter(None, (is_keypad, is_nodelay, is_scrollok)):
        predicate.restype = ctypes.c_bool
    top, bottom = ctypes.c_int(), ctypes.c_int()
    outputs = ctypes.byref(top), ctypes.byref(bottom)

    def read(win: curses.window) -> WindowModes:
        pointer = ctypes.c_void_p.from_address(_pointer_address(win))
        return WindowModes(
            is_keypad(pointer) if is_keypad else None,
            get_delay(pointer) if get_delay else 0 if is_nodelay and is_nodelay(pointer) else None,
            is_scrollok(pointer) if is_scrollok else None,
            (top.value, bottom.value)
            if get_region and get_region(pointer, *outputs) == 0
            else None,
        )

    return read


def from_library(win: curses.window) -> WindowModes:
    return _library_reader()(win)


@functools.cache
def _struct_reader() -> ModesReader:
    """The start of a WINDOW, as ncurses's curses.h has it. A pad of our own proves the layout."""
    import ctypes
    from ctypes import c_bool, c_int, c_short, c_void_p

    def read(layout: Any, win: curses.window) -> WindowModes:
        found = layout.from_address(c_void_p.from_address(_pointer_address(win)).value)
        return WindowModes(found.keypad, found.delay, found.scrolls, (found.top, found.bottom))

    pad = curses.newpad(7, 1)
    pad.timeout(12_345)
    pad.scrollok(True)
    pad.setscrreg(2, 5)
    for chtype in (ctypes.c_uint, ctypes.c_ulong) if hasattr(curses, "ncurses_version") else ():
        fields = [
            ("geometry", c_short * 7), ("attributes", chtype * 2), ("options", c_bool * 3),
            ("scrolls", c_bool), ("more_options", c_bool * 4), ("keypad", c_bool),
            ("delay", c_int), ("lines", c_void_p), ("top", c_short), ("bottom", c_short),
        ]  # fmt: skip
        layout = type("Window", (ctypes.Structure,), {"_fields_": fields})
        if read(layout, pad) == (False, 12_345, True, (2, 5)):
            return functools.partial(read, layout)
    raise ValueError("an unknown layout")


def from_struct(win: curses.window) -> WindowModes:
    """For a static build, and for ncurses 5, which has no `wgetdelay`."""
    return _struct_reader()(win)


def from_dump(win: curses.window) -> WindowModes:
    """Slow, but needs no ctypes: a dump in text begins with the modes that are not zero."""
    dump = io.BytesIO()
    win.putwin(dump)
    lines = dump.getvalue()[: dump.getvalue().index(b"\nrows:\n")].split(b"\n")
    fields = dict(line.split(b"=", 1) for line in lines if b"=" in line)
    top, bottom, delay = (
        int(fields.get(name, 0)) for name in (b"_regtop", b"_regbottom", b"_delay")
    )
    keypad, scrolls = b"flag=_use_keypad" in lines, b"flag=_scroll" in lines
    return WindowModes(keypad, delay, scrolls, (top, bottom))


_sources: list[ModesReader] = [from_methods, from_library, from_struct, from_dump]


def _ask(source: ModesReader, win: curses.window) -> WindowModes:
    for _ in range(2):
        try:
            return source(win)
        except (OSError, curses.error):  # such as no room for a temporary file: it may pass
            pass
        except (AttributeError, ImportError, ValueError):
            _sources.remove(source)
            break
    return WindowModes()


def window_modes(win: curses.window) -> WindowModes:
    modes = WindowModes()
    for source in tuple(_sources):
        found = _ask(source, win)
        if None not in found and modes == WindowModes():
            return found
        modes = WindowModes._make(b if a is None else a for a, b in zip(modes, found, strict=True))
        if None not in modes:
            return modes
    names = zip(("keypad", "timeout", "scrollok", "setscrreg"), modes, strict=True)
    _warn_once(", ".join(name for name, mode in names if mode is None))
    return modes


@functools.cache
def _warn_once(names: str) -> None:
    warnings.warn(
        f"this curses does not tell a window's modes, so aiogetstr ignores {names};"
        " timeout= on the call works, and so do an Editor's keys",
        RuntimeWarning,
        stacklevel=2,
    )
