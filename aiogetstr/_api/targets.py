"""Finding the device behind a call's `win`. Curses and termios are imported only when needed."""

import contextlib
import enum
import functools
import sys
from collections.abc import AsyncIterator, Callable
from typing import TYPE_CHECKING, Final, TypeAlias

from .terminal import Terminal

if TYPE_CHECKING:
    import curses

    from .._reading.port import Port

Window: TypeAlias = "curses.window | Terminal"


class Default(enum.Enum):
    """No `win` was given, which is not the same as None."""

    WINDOW = enum.auto()


DEFAULT: Final = Default.WINDOW


def is_window(win: object) -> bool:
    module = sys.modules.get("_curses")
    return module is not None and isinstance(win, module.window)


def curses_is_active() -> bool:
    module = sys.modules.get("_curses")
    if module is None:
        return False
    try:
        return not module.isendwin()
    except module.error:  # initscr has not been called
        return False


def default_window(prefer_tty: bool = False) -> "contextlib.AbstractContextManager[Window]":
    if curses_is_active():
        return contextlib.nullcontext(_stdscr())
    from .process_terminal import process_terminal

    return process_terminal(prefer_tty=prefer_tty)


@functools.cache
def _stdscr() -> "curses.window":
    import _curses

    return _curses.initscr()  # called again, it returns the screen that exists


_NO_WINDOWS: Final = (
    "a read in a curses window needs {}, which this platform lacks; outside curses, ainput,"
    " agetpass, lines and open_terminal work, and so do remote Terminals"
)


@functools.cache
def _window_port() -> "Callable[[curses.window, bool], Port]":
    from .._devices import platform

    if sys.platform == "win32" or not platform.has_posix_terminals():
        raise NotImplementedError(_NO_WINDOWS.format("termios and POSIX signals"))
    if not platform.loop_watches_descriptors():
        raise NotImplementedError(_NO_WINDOWS.format("an event loop with add_reader"))
    from .._devices.window.entry import open_port

    return open_port


def _checked_window(win: "curses.window") -> "curses.window":
    if not is_window(win):
        raise TypeError(f"win must be a curses window or a Terminal, not {type(win).__name__}")
    return win


def port_of(win: Window, clears_row: bool = False) -> "Port":
    if isinstance(win, Terminal):
        return win._port
    window = _checked_window(win)
    return _window_port()(window, clears_row)


@contextlib.asynccontextmanager
async def open_terminal(
    *, encoding: str | None = None, errors: str | None = None
) -> AsyncIterator[Terminal]:
    """This process's terminal, with its modes held until the block ends.

    `encoding` defaults to that of `sys.stdin`. `errors` is for piped input. It defaults to the
    handler that the user has set for `sys.stdin`, or else to "strict".
    """
    from .process_terminal import process_terminal

    with process_terminal(encoding, errors) as term:
        yield term
        await term.drain()


def refresh(win: Window) -> None:
    """Refresh a window, and put the cursor back in the pending read."""
    if not isinstance(win, Terminal):
        window = _checked_window(win)
        from .._devices.platform import has_posix_terminals

        if sys.platform != "win32" and has_posix_terminals():
            from .._devices.window.entry import refresh

            refresh(window)
        else:
            window.refresh()
