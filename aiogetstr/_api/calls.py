"""What all the calls that read a line share: their keywords, and `read_line`.

`read_line` checks the arguments, finds the device, and hands a `Request` to the reading layer.
It runs once for each line, even one that was typed ahead, so it does as little as it can.
"""

import functools
import math
import operator
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, TypedDict

from .._core.result import Reason, Result
from .._core.rules import DEFAULT_RULES, LINE_LIMIT, Rules, limit_for
from .._reading.request import Request
from .editor import Editor
from .targets import DEFAULT, Default, Window, default_window, port_of

if TYPE_CHECKING:
    from .._core.editing.line_editor import LineEditor
    from .._reading.port import Port


# The docstring of each key is copied into those of the sixteen calls: see `getstr.py`.
class Options(TypedDict, total=False):
    """The keywords of the sixteen calls that read a line. Every one is optional.

    Use this type to pass them through a function of your own. `help(wgetnstr)` explains each.

    ```python
    import asyncio
    from typing import Unpack

    import aiogetstr


    async def ask(win: aiogetstr.Window, **options: Unpack[aiogetstr.Options]) -> str:
        result = await aiogetstr.wget_wstr(win, **options)
        return result.text.strip()


    async def main():
        async with aiogetstr.testing.terminal() as (term, user):
            user.press("Space", "y", "Enter")
            assert await ask(term, prompt="Sure? ") == "y"


    asyncio.run(main())
    ```
    """

    prompt: str
    """Text to draw before the input, even with echo off. Empty by default. Colour codes take no
    width, and other escape codes are left out."""
    initial: str
    """Editable text to start from. Empty by default. Pass the last result's text to resume."""
    timeout: float | None
    """How many seconds to wait for each key. None, the default, leaves that to the window's
    `timeout()` or `nodelay()`. `math.inf` waits for ever."""
    echo: bool | None
    """Whether to show what is typed. None, the default, follows the echo mode, which
    `curses.wrapper` turns off."""
    max_bytes: int | None
    """A second limit, in bytes of the terminal's encoding. It never cuts a character. None, the
    default, sets no such limit."""
    editor: Editor | None
    """An `Editor`, for readline's keys, history and completion. With None, the default, the keys
    are those of curses."""
    dialect: Rules
    """The curses implementation to follow where they disagree, from `aiogetstr.dialects`. The
    default is `NCURSES`."""
    keep: bool
    """Whether a line that has ended stays on the screen. True by default. If false it is erased,
    and in a curses window the cursor goes back to where the field began."""
    width: int | None
    """Makes the field one row of this many cells, prompt included, which scrolls sideways. If it
    is negative, the row ends that many cells before the window's right edge, at any size. With
    None, the default, the text wraps."""


_OPTION_TYPES: dict[str, tuple[type, ...]] = {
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
"""What each keyword may be at run time. A flag may be an int, as in curses."""


def check_timeout(timeout: float | None) -> None:
    """Raise TypeError for a timeout that is neither a number nor None, and ValueError for NaN."""
    if timeout is not None and math.isnan(timeout):  # `isnan` raises the TypeError
        raise ValueError("timeout cannot be NaN")


def _check_options(options: Options) -> None:
    """Raise TypeError for an unknown keyword or a wrong type, and ValueError for a bad value."""
    for name, value in options.items():
        if name not in _OPTION_TYPES:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if not isinstance(value, _OPTION_TYPES[name]):
            raise TypeError(f"{name} cannot be of type {type(value).__name__}")
    if "timeout" in options:
        check_timeout(options["timeout"])
    max_bytes = options.get("max_bytes")
    if max_bytes is not None and max_bytes < 0:
        raise ValueError("max_bytes cannot be negative")
    if options.get("width") == 0:
        raise ValueError("width cannot be 0")


def _refused(reason: Reason, initial: str) -> Result:
    """Return the result of a read that cannot start. It gives `initial` back as its text."""
    # The echo mode has not been looked at, so treat `initial` as if it were a password.
    return Result(reason, initial, hidden=bool(initial))


def _is_inside(port: "Port", position: tuple[int, int]) -> bool:
    """Return whether `(y, x)` is a cell of the port's window."""
    rows, cols = port.size()
    y, x = position
    return 0 <= y < rows and 0 <= x < cols


@functools.cache
def _line_reader() -> "Callable[[Port, Request, LineEditor | None], Awaitable[Result]]":
    """Import and return the function that carries out a `Request`.

    Editing and drawing load at the first read, so a run that never reads does not pay for them.
    """
    from .._reading.waiting_line import read_either_way

    return read_either_way


async def read_line(
    win: Window | Default | None,
    options: Options,
    *,
    wide: bool,
    n: int | Default = DEFAULT,
    position: tuple[int, int] | None = None,
    whole_lines: bool = False,
) -> Result:
    """Read one line, for any of the sixteen calls or for `lines`, `ainput` or `agetpass`.

    `wide` is true for `get_wstr` and its relatives, and false for the narrow calls, such as
    `getstr`. A wide read goes on through a resize and a narrow one reports it, and a dialect may
    give them different limits. `position` is the `(y, x)` of an `mv` call. `n` is the call's
    limit in characters. The dialect says what a missing or a negative one means.

    `whole_lines` is for a caller that returns text and no `Result`. Such a caller cannot report
    that a piped line was cut, so the read raises instead. It also draws nothing itself, so in a
    window the read first clears the rest of its row.
    """
    if options:
        _check_options(options)
    if position is not None:
        position = (operator.index(position[0]), operator.index(position[1]))
    dialect = options.get("dialect", DEFAULT_RULES)
    initial = options.get("initial", "")
    limit = limit_for(dialect, None if n is DEFAULT else operator.index(n), wide)

    if win is None:
        return _refused(Reason.NO_WINDOW, initial)
    if win is DEFAULT:
        with default_window() as found:
            return await read_line(
                found, options, wide=wide, n=n, position=position, whole_lines=whole_lines
            )
    width = options.get("width")
    port = port_of(win, clears_row=whole_lines and width is None)
    if position is not None and not _is_inside(port, position):
        return _refused(Reason.OUTSIDE_WINDOW, initial)
    if limit is None:
        return _refused(Reason.BAD_LIMIT, initial)

    max_bytes = options.get("max_bytes")
    if dialect.counts_bytes and not wide:
        # LINE_LIMIT stands for "no limit", unless the caller asked for that very number.
        is_limited = limit != LINE_LIMIT or n == LINE_LIMIT
        if is_limited:
            max_bytes = limit if max_bytes is None else min(limit, max_bytes)
    editor = options.get("editor")
    if editor is not None and editor._inputrc is not None:
        editor._inputrc.adapt_to(port.term_type)  # it can have settings for one TERM
    echo = options.get("echo")
    request = Request()
    request.max_chars = limit
    request.max_bytes = max_bytes
    request.position = position
    request.prompt = options.get("prompt", "")
    request.initial = initial
    request.timeout = options.get("timeout")
    request.echo = None if echo is None else bool(echo)
    request.dialect = dialect
    request.keep = options.get("keep", True)
    request.width = width
    request.reports_resize = not wide
    request.whole_lines = whole_lines
    return await _line_reader()(port, request, editor._core if editor else None)
