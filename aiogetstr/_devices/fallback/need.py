"""Where the fallback is needed, and which of its inputs."""

import builtins
import os
import sys
from typing import Final

from ..platform import has_posix_terminals, loop_watches_descriptors

_STAND_INS: Final = ("ipykernel.", "unittest.mock")
"""Where a replaced `input` or `getpass` comes from if it means that stdin is not to be read.

Others, such as that of Python's own REPL, read the terminal too, and may even call us.
"""


def is_stand_in(function: object) -> bool:
    return (getattr(function, "__module__", None) or "").startswith(_STAND_INS)


def is_input_replaced() -> bool:
    return getattr(builtins.input, "__module__", None) != "builtins"


def has_no_stdin() -> bool:
    return sys.stdin is None or getattr(sys.stdin, "closed", False) is True


def stdin_descriptor() -> int | None:
    try:
        fd: object = sys.stdin.fileno()
    except (AttributeError, OSError, ValueError):
        return None
    return fd if isinstance(fd, int) and fd >= 0 else None


def is_needed(for_password: bool) -> bool:
    if not (has_posix_terminals() and loop_watches_descriptors()):
        return True
    if for_password:  # which is read from the controlling terminal, whatever stdin is
        return is_stand_in(getattr(sys.modules.get("getpass"), "getpass", None))
    return is_stand_in(builtins.input) or not (has_no_stdin() or stdin_descriptor() is not None)


def input_reaches_a_person() -> bool:
    """Or a test that plays one. If not, stdin holds data."""
    if is_stand_in(builtins.input) or (is_input_replaced() and stdin_descriptor() is None):
        return True
    try:
        return sys.stdin.isatty() is True
    except (AttributeError, OSError, ValueError):
        return False


def getpass_reaches_a_person() -> bool:
    """If not, it would read `sys.stdin` itself, and miss what we have read ahead."""
    from getpass import getpass

    if getattr(getpass, "__module__", None) != "getpass" or input_reaches_a_person():
        return True
    if getpass.__name__ == "fallback_getpass" or sys.stdin is not sys.__stdin__:
        return False
    try:
        os.close(os.open("CONIN$" if os.name == "nt" else "/dev/tty", os.O_RDWR))
    except OSError:
        return False
    return True
