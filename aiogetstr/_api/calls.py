"""The sixteen calls, and the calls for single keys."""

import functools
import math
import operator
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, TypedDict, Unpack

from .._core.result import ERR, Reason, Result
from .._core.rules import DEFAULT_RULES, LINE_LIMIT, Rules, limit_for
from .._reading.request import Request
from .editor import Editor
from .key import Key, public_key
from .targets import DEFAULT, Default, Window, default_window, port_of

if TYPE_CHECKING:
    from .._core.editing.line_editor import LineEditor
    from .._reading.port import Port


class Options(TypedDict, total=False):
    """The keywords of all sixteen calls."""

    prompt: str
    initial: str
    timeout: float | None
    echo: bool | None
    max_bytes: int | None
    editor: Editor | None
    dialect: Rules
    keep: bool
    width: int | None


_NARROW, _WIDE = False, True
_TYPES: dict[str, tuple[type, ...]] = {
    "prompt": (str,),
    "initial": (str,),
    "timeout": (int, float, type(None)),
    "echo": (int, type(None)),
    "max_bytes": (int, type(None)),
    "editor": (Editor, type(None)),
    "dialect": (Rules,),
    "keep": (int,),
    "width": (int, type(None)),
}


def _check_timeout(timeout: float | None) -> None:
    if timeout is not None and math.isnan(timeout):  # which raises TypeError for a non-number
        raise ValueError("timeout cannot be NaN")


def _check(options: Options) -> None:
    for name, value in options.items():
        if name not in _TYPES:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if not isinstance(value, _TYPES[name]):
            raise TypeError(f"{name} cannot be of type {type(value).__name__}")
    if "timeout" in options:
        _check_timeout(options["timeout"])
    if "max_bytes" in options and (options["max_bytes"] or 0) < 0:
        raise ValueError("max_bytes cannot be negative")
    if (width := options.get("width")) is not None and width < 1:
        raise ValueError(f"width must be at least 1: {width}")


def _refused(reason: Reason, initial: str) -> Result:
    # The echo mode has not been looked at, so `initial` may be a password.
    return Result(reason, initial, hidden=bool(initial))


@functools.cache
def _line_reader() -> "Callable[[Port, Request, LineEditor | None], Awaitable[Result]]":
    """Editing and drawing load at the first read, so a run that never reads does not pay."""
    from .._reading.waiting_line import read_either_way

    return read_either_way


async def read_line(
    win: "Window | Default | None",
    position: tuple[int, int] | None,
    n: int | Default,
    wide: bool,
    options: Options,
    whole_lines: bool = False,
) -> Result:
    """The one implementation. `whole_lines` is for `lines` and `ainput`."""
    if options:
        _check(options)
    if position is not None:
        position = operator.index(position[0]), operator.index(position[1])
    dialect, initial = options.get("dialect", DEFAULT_RULES), options.get("initial", "")
    limit = limit_for(dialect, None if n is DEFAULT else operator.index(n), wide)
    editor, echo = options.get("editor"), options.get("echo")
    if win is None:
        return _refused(Reason.NO_WINDOW, initial)
    if win is DEFAULT:
        with default_window() as found:
            return await read_line(found, position, n, wide, options, whole_lines)
    width = options.get("width")
    port = port_of(win, clears_row=whole_lines and width is None)
    if position is not None:
        rows, cols = port.size()
        if not (0 <= position[0] < rows and 0 <= position[1] < cols):
            return _refused(Reason.OUTSIDE_WINDOW, initial)
    if limit is None:
        return _refused(Reason.BAD_LIMIT, initial)
    max_bytes = options.get("max_bytes")
    if dialect.counts_bytes and not wide and (limit != LINE_LIMIT or n == LINE_LIMIT):
        max_bytes = limit if max_bytes is None else min(limit, max_bytes)
    if editor is not None and editor._users is not None:
        editor._users.suit(port.term_type)
    request = Request(
        limit,
        max_bytes,
        position,
        options.get("prompt", ""),
        initial,
        options.get("timeout"),
        echo if echo is None else bool(echo),
        dialect,
        options.get("keep", True),
        width,
        not wide,
        whole_lines,
    )
    return await _line_reader()(port, request, editor._core if editor else None)


async def wget_wch(win: "Window | None", *, timeout: float | None = None) -> str | int:
    """Read one key: a character, a curses `KEY_*` code, or ERR on timeout. It is not echoed."""
    from .._reading.key_read import CursesKeyRead

    _check_timeout(timeout)
    return ERR if win is None else await CursesKeyRead(port_of(win), timeout).run()


async def read_key(win: Window, timeout: float | None = None) -> Key | None:
    """Read one key, by name, or None on timeout. Raises EOFError at the end of input."""
    from .._reading.key_read import NamedKeyRead

    _check_timeout(timeout)
    event = await NamedKeyRead(port_of(win), timeout).run()
    return None if event is None else public_key(event)


def flushinp(win: Window) -> None:
    """Drop all that has been typed ahead. Piped input is left alone."""
    port = port_of(win)
    if not port.queue.is_data:
        port.flush_input()


async def getstr(**options: Unpack[Options]) -> Result:
    """Read a line."""
    return await read_line(DEFAULT, None, DEFAULT, _NARROW, options)


async def getnstr(n: int, **options: Unpack[Options]) -> Result:
    """Read a line of at most `n` characters."""
    return await read_line(DEFAULT, None, n, _NARROW, options)


async def wgetstr(win: "Window | None", **options: Unpack[Options]) -> Result:
    """Read a line in `win`."""
    return await read_line(win, None, DEFAULT, _NARROW, options)


async def wgetnstr(win: "Window | None", n: int, **options: Unpack[Options]) -> Result:
    """Read a line of at most `n` characters in `win`."""
    return await read_line(win, None, n, _NARROW, options)


async def mvgetstr(y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to (y, x) and read a line."""
    return await read_line(DEFAULT, (y, x), DEFAULT, _NARROW, options)


async def mvgetnstr(y: int, x: int, n: int, **options: Unpack[Options]) -> Result:
    """Move to (y, x) and read a line of at most `n` characters."""
    return await read_line(DEFAULT, (y, x), n, _NARROW, options)


async def mvwgetstr(win: "Window | None", y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to (y, x) and read a line in `win`."""
    return await read_line(win, (y, x), DEFAULT, _NARROW, options)


async def mvwgetnstr(
    win: "Window | None", y: int, x: int, n: int, **options: Unpack[Options]
) -> Result:
    """Move to (y, x) and read a line of at most `n` characters in `win`."""
    return await read_line(win, (y, x), n, _NARROW, options)


async def get_wstr(**options: Unpack[Options]) -> Result:
    """Read a line, through any resize."""
    return await read_line(DEFAULT, None, DEFAULT, _WIDE, options)


async def getn_wstr(n: int, **options: Unpack[Options]) -> Result:
    """Read a line of at most `n` characters, through any resize."""
    return await read_line(DEFAULT, None, n, _WIDE, options)


async def wget_wstr(win: "Window | None", **options: Unpack[Options]) -> Result:
    """Read a line in `win`, through any resize."""
    return await read_line(win, None, DEFAULT, _WIDE, options)


async def wgetn_wstr(win: "Window | None", n: int, **options: Unpack[Options]) -> Result:
    """Read a line of at most `n` characters in `win`, through any resize."""
    return await read_line(win, None, n, _WIDE, options)


async def mvget_wstr(y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to (y, x) and read a line, through any resize."""
    return await read_line(DEFAULT, (y, x), DEFAULT, _WIDE, options)


async def mvgetn_wstr(y: int, x: int, n: int, **options: Unpack[Options]) -> Result:
    """Move to (y, x) and read a line of at most `n` characters, through any resize."""
    return await read_line(DEFAULT, (y, x), n, _WIDE, options)


async def mvwget_wstr(win: "Window | None", y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to (y, x) and read a line in `win`, through any resize."""
    return await read_line(win, (y, x), DEFAULT, _WIDE, options)


async def mvwgetn_wstr(
    win: "Window | None", y: int, x: int, n: int, **options: Unpack[Options]
) -> Result:
    """Move to (y, x) and read a line of at most `n` characters in `win`, through any resize."""
    return await read_line(win, (y, x), n, _WIDE, options)
