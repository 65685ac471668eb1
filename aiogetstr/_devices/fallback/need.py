"""Deciding whether the fallback is needed, and whether it reads from a person or from data.

A "stand-in" is a replacement for `input` or `getpass` that gets its answers from somewhere other
than stdin: a test's mock, or a notebook's input box.
"""

import builtins
import os
import sys
from types import BuiltinFunctionType
from typing import Final

from ..platform import has_posix_terminals, loop_watches_descriptors

CANNOT_HIDE: Final = (
    "this terminal gives Python no console, so a password would show as it is typed;"
    " start the program through winpty, or in Windows Terminal"
)


def is_a_notebooks(function: object) -> bool:
    """Say whether `function` comes from a Jupyter kernel."""
    return (getattr(function, "__module__", None) or "").startswith("ipykernel.")


def is_stand_in(function: object, home: str) -> bool:
    """Say whether `function` is a stand-in for `input` or `getpass`.

    `home` names the module of the real function: "builtins" or "getpass". Mocks and a notebook's
    functions are stand-ins, and so is any replacement during a pytest test.

    Other replacements, such as that of Python's own REPL, read the terminal anyway. They may
    also be built on aiogetstr, in which case calling them would recurse.
    """
    module = getattr(function, "__module__", None)
    if module == "unittest.mock" or hasattr(function, "mock") or is_a_notebooks(function):
        return True
    return function is not None and module != home and _pytest_is_running_a_test()


def has_a_stand_in(for_password: bool) -> bool:
    """Say whether a stand-in has replaced `input`. With `for_password`, ask of `getpass`."""
    if for_password:
        return is_stand_in(getattr(sys.modules.get("getpass"), "getpass", None), "getpass")
    return is_stand_in(builtins.input, "builtins")


def _pytest_is_running_a_test() -> bool:
    # A child process inherits pytest's variable, so pytest must also have been imported.
    return "PYTEST_CURRENT_TEST" in os.environ and "_pytest" in sys.modules


def is_input_replaced() -> bool:
    return not isinstance(builtins.input, BuiltinFunctionType) or builtins.input.__name__ != "input"


def is_getpass_replaced() -> bool:
    """Say whether `getpass.getpass` is anything other than Python's own, without importing it."""
    getpass = getattr(sys.modules.get("getpass"), "getpass", None)
    return getpass is not None and getattr(getpass, "__module__", None) != "getpass"


def has_no_stdin() -> bool:
    return sys.stdin is None or getattr(sys.stdin, "closed", False) is True


def stdin_descriptor() -> int | None:
    """Return the file descriptor of `sys.stdin`, or None if it has no real one."""
    try:
        fd: object = sys.stdin.fileno()
    except (AttributeError, OSError, ValueError):
        return None
    return fd if isinstance(fd, int) and fd >= 0 else None


def is_an_echoing_pipe(fd: int) -> bool:
    """Say whether `fd` is a Windows pipe to a terminal, such as mintty, whose echo stays on."""
    if sys.platform == "win32":
        from .windows_pipe import is_cygwin_pty

        return is_cygwin_pty(fd)
    return False


def would_show_a_password() -> bool:
    """Say whether the person who is asked for a password sits at a terminal whose echo stays on.

    The process may have a console all the same, but that one is hidden, and gets no keys.
    """
    if is_getpass_replaced() or has_a_stand_in(for_password=True) or sys.stdin is not sys.__stdin__:
        return False
    return any(map(is_an_echoing_pipe, (0, 1, 2)))


def is_needed(for_password: bool) -> bool:
    """Say whether a line, or a password, must be read by the fallback."""
    if not (has_posix_terminals() and loop_watches_descriptors()):
        return True
    if has_a_stand_in(for_password):
        return True
    if for_password:  # a password is read from the controlling terminal, whatever stdin is
        return False
    return not has_no_stdin() and stdin_descriptor() is None  # a StringIO, say


def input_reaches_a_person() -> bool:
    """Say whether `input` asks a person, or a test that plays one. If not, stdin holds data."""
    if is_input_replaced() and (
        is_stand_in(builtins.input, "builtins") or stdin_descriptor() is None
    ):
        return True
    try:
        return sys.stdin.isatty() is True
    except (AttributeError, OSError, ValueError):
        return False


def getpass_reaches_a_person() -> bool:
    """Say whether `getpass` asks a person, or a test that plays one.

    If not, the caller must read the password from stdin as it reads any other line. `getpass`
    would read `sys.stdin` too, but would skip the lines that we have already read ahead.
    """
    from getpass import getpass

    if is_getpass_replaced() or is_stand_in(getpass, "getpass") or input_reaches_a_person():
        return True
    if getpass.__name__ == "fallback_getpass" or sys.stdin is not sys.__stdin__:
        return False
    try:
        os.close(os.open("CONIN$" if os.name == "nt" else "/dev/tty", os.O_RDWR))
    except OSError:
        return False
    return True
