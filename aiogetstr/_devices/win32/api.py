"""The calls into kernel32 for a console's input buffer and screen buffer.

A call that fails raises OSError, as they all do once the console is gone.
"""

import ctypes
import functools
import struct
import sys
import weakref
from collections.abc import Callable
from ctypes import wintypes
from typing import Any, Final, NamedTuple

from .records import RECORD_SIZE

if sys.platform != "win32":
    raise ImportError("this module needs Windows")

_GENERIC_READ_AND_WRITE: Final = 0xC0000000
_SHARE_READ_AND_WRITE: Final = 3
_OPEN_EXISTING: Final = 3
_INVALID_HANDLE: Final = wintypes.HANDLE(-1).value
_INFINITE: Final = 0xFFFFFFFF
_CTRL_C_EVENT: Final = 0

MOST_RECORDS: Final = 2048
"""The most records in one call: 40 KB, which fits the smallest heap that a console has."""
_LONGEST_WRITE: Final = 8192
"""In characters. A write can fail if it is larger than the console's heap, which may be 64 KB."""
_WINDOW_IN_BUFFER_INFO: Final = struct.Struct("<10x4h4x")
"""The left, top, right and bottom of the window, in a CONSOLE_SCREEN_BUFFER_INFO."""

# Not `ctypes.windll`, whose functions and their argument types are shared with other libraries.
_kernel32: Final = ctypes.WinDLL("kernel32", use_last_error=True)


def _function(name: str, result: Any, *arguments: Any) -> Any:
    function = getattr(_kernel32, name)
    function.restype = result
    function.argtypes = arguments
    return function


_BOOL: Final = wintypes.BOOL
_DWORD: Final = wintypes.DWORD
_HANDLE: Final = wintypes.HANDLE
_POINTER: Final = wintypes.LPVOID

_create_file = _function(
    "CreateFileW", _HANDLE, wintypes.LPCWSTR, _DWORD, _DWORD, _POINTER, _DWORD, _DWORD, _HANDLE
)
_close_handle = _function("CloseHandle", _BOOL, _HANDLE)
_wait = _function("WaitForSingleObject", _DWORD, _HANDLE, _DWORD)
_get_mode = _function("GetConsoleMode", _BOOL, _HANDLE, _POINTER)
_set_mode = _function("SetConsoleMode", _BOOL, _HANDLE, _DWORD)
_peek_input = _function("PeekConsoleInputW", _BOOL, _HANDLE, _POINTER, _DWORD, _POINTER)
_read_input = _function("ReadConsoleInputW", _BOOL, _HANDLE, _POINTER, _DWORD, _POINTER)
_flush_input = _function("FlushConsoleInputBuffer", _BOOL, _HANDLE)
_get_buffer_info = _function("GetConsoleScreenBufferInfo", _BOOL, _HANDLE, _POINTER)
_write = _function("WriteConsoleW", _BOOL, _HANDLE, _POINTER, _DWORD, _POINTER, _POINTER)
_set_ctrl_handler = _function("SetConsoleCtrlHandler", _BOOL, _POINTER, _BOOL)
_send_ctrl_event = _function("GenerateConsoleCtrlEvent", _BOOL, _DWORD, _DWORD)
_get_window = _function("GetConsoleWindow", _HANDLE)


def _check(succeeded: int) -> None:
    if not succeeded:
        raise ctypes.WinError(ctypes.get_last_error())


def is_console(fd: int) -> bool:
    """Say whether a descriptor is a console's. `isatty` is also true of NUL and serial ports."""
    import msvcrt

    try:
        handle = msvcrt.get_osfhandle(fd)
    except OSError:
        return False
    return bool(_get_mode(handle, ctypes.byref(_DWORD())))


def has_classic_window() -> bool:
    """Say whether the console is in conhost's own window, and not in Windows Terminal or such."""
    window = _get_window()
    return bool(window) and _class_of(window) == "ConsoleWindowClass"


@functools.cache
def _class_of(window: int) -> str:
    name = ctypes.create_unicode_buffer(64)
    ctypes.WinDLL("user32").GetClassNameW(_HANDLE(window), name, len(name))
    return str(name.value)


def send_ctrl_c() -> None:
    """Send the signal to every process on the console, as the key does. A failure is ignored."""
    _send_ctrl_event(_CTRL_C_EVENT, 0)


class CtrlHandler:
    """A handler for Ctrl-C and Ctrl-Break. Windows calls `function` between `add` and `remove`.

    `function` gets the event's number, on a thread that Windows starts. It runs before the handlers
    that were added earlier, and returns True to keep the event from them.
    """

    def __init__(self, function: Callable[[int], bool]) -> None:
        self._callback = ctypes.WINFUNCTYPE(_BOOL, _DWORD)(function)

    def add(self) -> None:
        """Install the handler. A failure is ignored."""
        _set_ctrl_handler(self._callback, True)

    def remove(self) -> None:
        """Take the handler out. A failure is ignored."""
        _set_ctrl_handler(self._callback, False)


class ConsoleHandle:
    """A handle of our own on the process's console, whatever the standard streams are."""

    def __init__(self, name: str) -> None:
        self._handle = _create_file(
            name, _GENERIC_READ_AND_WRITE, _SHARE_READ_AND_WRITE, None, _OPEN_EXISTING, 0, None
        )
        _check(self._handle != _INVALID_HANDLE)
        closer = weakref.finalize(self, _close_handle, self._handle)
        closer.atexit = False  # modes are given back at exit, through this handle

    def get_mode(self) -> int:
        mode = _DWORD()
        _check(_get_mode(self._handle, ctypes.byref(mode)))
        return mode.value

    def set_mode(self, mode: int) -> None:
        """Set the console's mode flags for this buffer. Waiting input stays."""
        _check(_set_mode(self._handle, mode))


class InputBuffer(ConsoleHandle):
    """The console's queue of input records."""

    def __init__(self) -> None:
        super().__init__("CONIN$")

    def peek(self, most: int) -> bytes:
        """Return up to `most` records, and leave them in the console. This never blocks."""
        return self._fetch(_peek_input, most)

    def read(self, most: int) -> bytes:
        """Take up to `most` records. This blocks if there are none."""
        return self._fetch(_read_input, most)

    def _fetch(self, function: Any, most: int) -> bytes:
        records = ctypes.create_string_buffer(most * RECORD_SIZE)
        count = _DWORD()
        _check(function(self._handle, records, most, ctypes.byref(count)))
        return ctypes.string_at(records, count.value * RECORD_SIZE)

    def flush(self) -> None:
        _check(_flush_input(self._handle))

    def wait(self) -> None:
        """Block until there is a record, or the console is gone. No record is taken."""
        _wait(self._handle, _INFINITE)


class Viewport(NamedTuple):
    """The part of a screen buffer that the console's window shows, in cells."""

    top: int
    left: int
    rows: int
    cols: int


class ScreenBuffer(ConsoleHandle):
    """The screen buffer that is showing when this is made.

    A console can have several. Curses makes a second one, and shows it in place of the first.
    """

    def __init__(self) -> None:
        super().__init__("CONOUT$")

    def viewport(self) -> Viewport:
        """Return the place and size of the window. The buffer also holds the scrollback."""
        info = ctypes.create_string_buffer(_WINDOW_IN_BUFFER_INFO.size)
        _check(_get_buffer_info(self._handle, info))
        left, top, right, bottom = _WINDOW_IN_BUFFER_INFO.unpack(info.raw)
        return Viewport(top, left, rows=bottom - top + 1, cols=right - left + 1)

    def write(self, text: str) -> None:
        """Write text at the cursor, whatever the console's code page is."""
        written = _DWORD()
        for start in range(0, len(text), _LONGEST_WRITE):
            units = text[start : start + _LONGEST_WRITE].encode("utf-16-le", "replace")
            while units:
                _check(_write(self._handle, units, len(units) // 2, ctypes.byref(written), None))
                if not written.value:
                    return
                units = units[2 * written.value :]
