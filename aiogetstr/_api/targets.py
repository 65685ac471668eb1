"""Finding the device behind a call's `win`: a curses window, a Terminal, or the default.

A read talks to its device through a `Port`, which `port_of` returns. Curses and termios are
imported only when they are needed, and may be missing. To learn about curses, this module looks
in `sys.modules`: a program that has not imported it has no windows.
"""

import abc
import contextlib
import enum
import functools
import importlib
import sys
from collections.abc import AsyncIterator, Callable
from typing import TYPE_CHECKING, Final, TypeAlias

from .terminal import Terminal

if TYPE_CHECKING:
    import curses
    from curses import window as CursesWindow

    from .._reading.port import Port
else:

    class CursesWindow(abc.ABC):  # noqa: B024 (it has no methods to implement)
        """Stands for `curses.window` in annotations and `isinstance`, without importing curses."""

        @classmethod
        def __subclasshook__(cls, other: type) -> bool:
            module = sys.modules.get("_curses")
            return module is not None and issubclass(other, module.window)


Window: TypeAlias = CursesWindow | Terminal
"""The type of a call's `win`: a `curses.window` or a `Terminal`.

It works in annotations at run time, as in `Window | None`, even where there is no curses.
"""


class Default(enum.Enum):
    """The type of `DEFAULT`. It is an enum so that a type checker can narrow on `is`."""

    WINDOW = enum.auto()


DEFAULT: Final = Default.WINDOW
"""Marks a `win` or an `n` that was not given. None cannot, since `win=None` is C's null window."""


def is_window(win: object) -> bool:
    """Return whether this is a curses window."""
    module = sys.modules.get("_curses")
    return module is not None and isinstance(win, module.window)


def curses_is_active() -> bool:
    """Return whether curses has the screen: after `initscr`, and not after `endwin`."""
    module = sys.modules.get("_curses")
    if module is None:
        return False
    try:
        return not module.isendwin()
    except module.error:  # initscr has not been called
        return False


def default_window(for_password: bool = False) -> contextlib.AbstractContextManager[Window]:
    """Open the window of a call with no `win`: `stdscr` under curses, or the process's Terminal.

    With `for_password`, the controlling terminal is chosen over a piped stdin, as by `getpass`.
    """
    if curses_is_active():
        return contextlib.nullcontext(_stdscr())
    from .process_terminal import process_terminal

    return process_terminal(for_password=for_password)


@functools.cache
def _stdscr() -> "curses.window":
    """Return curses's main window. Curses must be active."""
    import _curses

    return _curses.initscr()  # called again, it returns the screen that exists


_NO_WINDOWS: Final = (
    "a read in a curses window needs {}, which this platform lacks; outside curses, ainput,"
    " agetpass, lines and open_terminal work, and so do remote Terminals"
)


@functools.cache
def _window_port() -> "Callable[[curses.window, bool], Port]":
    """Import and return the function that opens a curses window's port.

    Raises NotImplementedError if this platform or event loop cannot read in a window.
    """
    from .._devices import platform

    if sys.platform != "win32":
        if not platform.has_posix_terminals():
            raise NotImplementedError(_NO_WINDOWS.format("termios and POSIX signals"))
        if not platform.loop_watches_descriptors():
            raise NotImplementedError(_NO_WINDOWS.format("an event loop with add_reader"))
    from .._devices.window.entry import open_port

    return open_port


def _checked_window(win: "curses.window") -> "curses.window":
    """Return `win`, or raise TypeError if it is no curses window. Rule out a Terminal first."""
    if not is_window(win):
        raise TypeError(f"win must be a curses window or a Terminal, not {type(win).__name__}")
    return win


def port_of(win: Window, clears_row: bool = False) -> "Port":
    """Return the port through which a read uses this window.

    With `clears_row`, a read in a curses window first clears the rest of the cursor's row.
    """
    if isinstance(win, Terminal):
        return win._port
    window = _checked_window(win)
    return _window_port()(window, clears_row)


@contextlib.asynccontextmanager
async def open_terminal(
    *, encoding: str | None = None, errors: str | None = None
) -> AsyncIterator[Terminal]:
    """Open this process's terminal, as in `async with open_terminal() as term:`.

    The block gets a `Terminal`, and the tty's modes are held until the block ends. Within it,
    calls without `win` use this Terminal.

    - `encoding`: the terminal's encoding. By default, that of `sys.stdin`.
    - `errors`: the handler for piped input that cannot be decoded, such as `"replace"`. By default,
      the handler that the user has set for `sys.stdin`, or else `"strict"`, with which the read of
      such a line raises `UnicodeDecodeError`.

    A pipe or a file on stdin is data: nothing in it is a key, and nothing is echoed. Giving either
    argument while a read is pending on the terminal raises `RuntimeError`. Nested blocks share one
    Terminal, so an inner block's `encoding` and `errors` last until the outermost block ends.
    """
    from .process_terminal import process_terminal

    with process_terminal(encoding, errors) as term:
        yield term
        await term.drain()


def refresh(win: Window) -> None:
    """Refresh a curses window, repaint the pending read's field, and put the cursor back in it.

    Use this in place of `win.refresh()` in tasks that draw during a read. The pending read then
    also takes any keys pushed with `curses.ungetch`. After `endwin`, with no read pending, this
    takes the screen back, as `win.refresh()` does.

    It does nothing for a `Terminal`, and raises `TypeError` for anything else that is no window.
    """
    if not isinstance(win, Terminal):
        window = _checked_window(win)
        from .._devices.platform import has_posix_terminals

        if sys.platform == "win32" or has_posix_terminals():
            from .._devices.window.entry import refresh

            refresh(window)
        else:
            window.refresh()


def doupdate() -> None:
    """Update the screen once, with the pending read's field whole and the cursor in it.

    Use this in place of `curses.doupdate()` in tasks that draw during a read: after `noutrefresh`
    on windows and pads, or `curses.panel.update_panels()`. The field stays under any visible panel
    that lies above its window. With no read pending in a window, this is `curses.doupdate()`.

    Raises `curses.error` if curses has not been started.
    """
    if "aiogetstr._devices.window.entry" in sys.modules:  # or there has never been a read
        from .._devices.window.entry import update

        update()
    else:
        importlib.import_module("curses").doupdate()
