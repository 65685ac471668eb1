"""Reading back the modes that the caller set on a window, which Python offers no way to ask.

There are several sources, and each knows some modes on some builds of curses. A mode comes from the
first source in `_sources` that knows it. A source that this build cannot support is removed from
that list for good. A mode that no source knows is ignored, with one warning.
"""

import _curses
import curses
import functools
import io
import sys
import warnings
from collections.abc import Callable
from typing import Any, Final, NamedTuple


class WindowModes(NamedTuple):
    """The modes of a window that a read obeys. None is a mode that is not known."""

    keypad: bool | None = None
    delay: int | None = None
    """Milliseconds to wait for a key, as given to `timeout`. A negative one means for ever."""
    scrolls: bool | None = None
    region: tuple[int, int] | None = None
    """The first and the last row of the scrolling region."""


ModesReader = Callable[[curses.window], WindowModes]

_UNKNOWN: Final = WindowModes()
_SETTERS: Final = ("keypad", "timeout", "scrollok", "setscrreg")
"""The window's method that sets each of the modes, in their order."""
_TRIES: Final = 2
"""How many times a source is asked, if it fails with an error that may be temporary."""


@functools.cache
def c_library() -> Any:
    """Return curses's C functions, through ctypes.

    If `_curses` is built in, it has no file, and this has the process's own symbols.
    """
    import ctypes

    return ctypes.PyDLL(getattr(_curses, "__file__", None))


@functools.cache
def scratch_pad() -> curses.window:
    """Return the one pad that we draw on to learn how curses behaves."""
    return curses.newpad(1, 8)


def _pointer_address(win: curses.window) -> int:
    """Return where `win` keeps its WINDOW pointer: the first thing after the object's header."""
    return id(win) + object.__basicsize__


def from_methods(win: Any) -> WindowModes:
    """Read the modes with the window's own methods, which Python's development branch has."""
    region = win.getscrreg() if hasattr(win, "getscrreg") else None
    return WindowModes(win.is_keypad(), win.getdelay(), win.is_scrollok(), region)


@functools.cache
def _library_reader() -> ModesReader:
    """Look up curses's C accessors, and return a reader that calls those that this build has."""
    import ctypes

    library = c_library()
    is_keypad = getattr(library, "is_keypad", None)
    get_delay = getattr(library, "wgetdelay", None)
    is_nodelay = getattr(library, "is_nodelay", None)
    is_scrollok = getattr(library, "is_scrollok", None)
    get_region = getattr(library, "wgetscrreg", None)
    for predicate in filter(None, (is_keypad, is_nodelay, is_scrollok)):
        predicate.restype = ctypes.c_bool
    top = ctypes.c_int()
    bottom = ctypes.c_int()
    region_outputs = (ctypes.byref(top), ctypes.byref(bottom))

    def read(win: curses.window) -> WindowModes:
        pointer = ctypes.c_void_p.from_address(_pointer_address(win))
        keypad = is_keypad(pointer) if is_keypad else None
        scrolls = is_scrollok(pointer) if is_scrollok else None
        delay = None
        if get_delay:
            delay = get_delay(pointer)
        elif is_nodelay and is_nodelay(pointer):
            delay = 0
        region = None
        if get_region:
            status = get_region(pointer, *region_outputs)
            if status == curses.OK:
                region = (top.value, bottom.value)
        return WindowModes(keypad, delay, scrolls, region)

    return read


def from_library(win: curses.window) -> WindowModes:
    """Read the modes with curses's C accessors, such as `is_keypad`."""
    return _library_reader()(win)


def _window_struct(chtype: Any) -> Any:
    """Return the start of a WINDOW, as ncurses's curses.h has it, for this type of `chtype`."""
    from ctypes import Structure, c_bool, c_int, c_short, c_void_p

    fields = [
        ("geometry", c_short * 7),
        ("attributes", chtype * 2),
        ("options", c_bool * 3),
        ("scrolls", c_bool),
        ("more_options", c_bool * 4),
        ("keypad", c_bool),
        ("delay", c_int),
        ("lines", c_void_p),
        ("top", c_short),
        ("bottom", c_short),
    ]
    return type("Window", (Structure,), {"_fields_": fields})


@functools.cache
def _struct_reader() -> ModesReader:
    """Return a reader of ncurses's WINDOW struct, or raise ValueError if its layout is unknown.

    A layout is trusted only if it reads back the unusual modes of a pad of our own.
    """
    from ctypes import c_uint, c_ulong, c_void_p

    def read(layout: Any, win: curses.window) -> WindowModes:
        pointer = c_void_p.from_address(_pointer_address(win))
        found = layout.from_address(pointer.value)
        return WindowModes(found.keypad, found.delay, found.scrolls, (found.top, found.bottom))

    if not hasattr(curses, "ncurses_version"):
        raise ValueError("not ncurses")
    pad = curses.newpad(7, 1)
    pad.timeout(12_345)
    pad.scrollok(True)
    pad.setscrreg(2, 5)
    expected = WindowModes(keypad=False, delay=12_345, scrolls=True, region=(2, 5))
    for chtype in (c_uint, c_ulong):
        layout = _window_struct(chtype)
        if read(layout, pad) == expected:
            return functools.partial(read, layout)
    raise ValueError("an unknown layout")


def from_struct(win: curses.window) -> WindowModes:
    """Read the modes from memory: for a static build, and for ncurses 5, with no `wgetdelay`."""
    return _struct_reader()(win)


def from_dump(win: curses.window) -> WindowModes:
    """Read the modes from what `putwin` writes. This is slow, but needs no ctypes.

    A dump in text begins with a line for each mode that is not zero. A binary dump has no such
    header, and raises ValueError.
    """
    file = io.BytesIO()
    win.putwin(file)
    dump = file.getvalue()
    header = dump[: dump.index(b"\nrows:\n")].split(b"\n")
    fields = dict(line.split(b"=", 1) for line in header if b"=" in line)
    return WindowModes(
        keypad=b"flag=_use_keypad" in header,
        delay=int(fields.get(b"_delay", 0)),
        scrolls=b"flag=_scroll" in header,
        region=(int(fields.get(b"_regtop", 0)), int(fields.get(b"_regbottom", 0))),
    )


def from_pdcurses(win: curses.window) -> WindowModes:
    """Read the modes from memory, for `windows-curses`, which exports none of its C functions."""
    from .pdcurses.memory import struct_of

    found = struct_of(win)
    # PDCurses keeps `timeout` and `nodelay` apart, and its `getch` obeys the first if it is set.
    delay = found.delay or (0 if found.no_delay else -1)
    return WindowModes(found.keypad, delay, found.scrolls, (found.region_top, found.region_bottom))


_sources: list[ModesReader] = [from_methods, from_library, from_struct, from_dump]
if sys.platform == "win32":
    _sources = [from_pdcurses]


def _ask(source: ModesReader, win: curses.window) -> WindowModes:
    """Return the modes that `source` knows, and remove it if it cannot work on this build."""
    for _ in range(_TRIES):
        try:
            return source(win)
        except (OSError, curses.error):  # a passing fault, such as a full disk for `putwin`
            pass
        except (AttributeError, ImportError, ValueError):
            _sources.remove(source)
            break
    return _UNKNOWN


def _fill_in(modes: WindowModes, found: WindowModes) -> WindowModes:
    """Return `modes`, with those that are not known taken from `found`."""
    pairs = zip(modes, found, strict=True)
    return WindowModes._make(new if old is None else old for old, new in pairs)


def window_modes(win: curses.window) -> WindowModes:
    """Return the modes of `win`, and warn once of any that cannot be read."""
    modes = _UNKNOWN
    for source in tuple(_sources):  # a copy, since `_ask` may remove one
        found = _ask(source, win)
        modes = found if modes is _UNKNOWN else _fill_in(modes, found)
        if None not in modes:
            return modes
    unknown = [name for name, mode in zip(_SETTERS, modes, strict=True) if mode is None]
    _warn_once(", ".join(unknown))
    return modes


@functools.cache  # which makes it happen once
def _warn_once(names: str) -> None:
    warnings.warn(
        f"this curses does not tell a window's modes, so aiogetstr ignores {names};"
        " timeout= on the call works, and so do an Editor's keys",
        RuntimeWarning,
        stacklevel=2,
    )
