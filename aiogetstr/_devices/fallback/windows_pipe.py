"""A Windows pipe as a standard stream: reading it without holding it, and knowing mintty's."""

import ctypes
import msvcrt
import os
import re
import sys
import time
from ctypes import wintypes
from typing import Final

if sys.platform != "win32":
    raise ImportError("this module needs Windows")

# The seconds between two looks at an empty pipe. They grow while it stays empty.
_SHORTEST_PAUSE: Final = 0.0005
_LONGEST_PAUSE: Final = 0.02
_CYGWIN_PTY: Final = r"\\(cygwin|msys)-[0-9a-f]+-pty\d+-(from|to)-master"
"""How the name of each pipe of a Cygwin or MSYS pty starts."""
_FILE_NAME_INFO: Final = 2

_kernel32: Final = ctypes.WinDLL("kernel32")


def _call(function: str, fd: int, *arguments: object) -> bool:
    """Call a function of kernel32 on the handle of `fd`, and say whether it succeeded."""
    try:
        handle = wintypes.HANDLE(msvcrt.get_osfhandle(fd))
    except OSError:
        return False
    return bool(getattr(_kernel32, function)(handle, *arguments))


def _is_an_empty_pipe(fd: int) -> bool:
    """Say whether `fd` is a pipe that has no bytes waiting, and has not ended."""
    waiting = wintypes.DWORD()
    is_open = _call("PeekNamedPipe", fd, None, 0, None, ctypes.byref(waiting), None)
    return is_open and not waiting.value


def read_when_ready(fd: int, most: int) -> bytes:
    """Do as `os.read`, but wait for an empty pipe outside of the read.

    Windows runs one call at a time on a pipe. A blocked read would hold up all that asks about
    stdin, as a child Python does when it starts, and numpy when it is imported.
    """
    pause = _SHORTEST_PAUSE
    while _is_an_empty_pipe(fd):
        time.sleep(pause)
        pause = min(2 * pause, _LONGEST_PAUSE)
    return os.read(fd, most)


def is_cygwin_pty(fd: int) -> bool:
    """Say whether `fd` is a terminal such as mintty that has given this process no console.

    Such a terminal echoes what is typed, and only a Cygwin program can turn that off.
    """
    # Asking for a pipe's name waits for any read that is blocked on it, so ask only if in doubt.
    stderr_is_a_console = _call("GetConsoleMode", 2, ctypes.byref(wintypes.DWORD()))
    if stderr_is_a_console:
        return False
    info = ctypes.create_string_buffer(1024)  # the name's size in four bytes, and then the name
    _call("GetFileInformationByHandleEx", fd, _FILE_NAME_INFO, info, len(info))
    name = info.raw[4:].decode("utf-16-le", "replace")
    return re.search(_CYGWIN_PTY, name) is not None
