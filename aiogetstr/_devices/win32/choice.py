"""Deciding whether a line, or a password, is read in the console with our own editing."""

import builtins
import sys

from ..fallback.need import has_a_stand_in, is_getpass_replaced, is_input_replaced, stdin_descriptor
from .api import ScreenBuffer, is_console
from .modes import OutputMode

if sys.platform != "win32":
    raise ImportError("this module needs Windows")


def screen_to_edit_on(for_password: bool) -> ScreenBuffer | None:
    """Return the console's screen buffer, or None if the fallback must do the reading."""
    if has_a_stand_in(for_password) or _is_replaced(for_password):
        return None
    if not _reads_the_console(for_password):
        return None
    try:
        buffer = ScreenBuffer()
        return buffer if OutputMode(buffer).is_accepted() else None
    except OSError:  # the process has no console
        return None


def _is_replaced(for_password: bool) -> bool:
    """Say whether the program has replaced `input`, or `getpass`, with a function of its own.

    The replacement that Python's own REPL makes does not count, since it only edits the line.
    """
    if for_password:
        return is_getpass_replaced()
    module = getattr(builtins.input, "__module__", None) or ""
    return is_input_replaced() and not module.startswith("_pyrepl")


def _reads_the_console(for_password: bool) -> bool:
    """Say whether `input`, or `getpass`, would read the console if there is one."""
    if for_password and sys.stdin is sys.__stdin__:  # even a pipe, but not IDLE's replacement
        return True
    fd = stdin_descriptor()
    return fd is not None and is_console(fd)
