"""The sixteen calls that read a line, under the names that curses gives them.

A narrow call, whose name ends in `str`, returns when the terminal is resized. A wide call, whose
name ends in `_wstr`, redraws and goes on. Both return a `str`. The rest of a name says which
arguments the call takes: `w` a window, `mv` a position, and `n` a limit.
"""

from typing import Unpack

from .._core.result import Result
from .calls import Options, read_line
from .targets import DEFAULT, Window


async def getstr(**options: Unpack[Options]) -> Result:
    """Read a line of at most 2,047 characters in `stdscr`.

    A resize ends the read. Outside curses it reads from the process's terminal. For the rest, see
    `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=False)


async def getnstr(n: int, **options: Unpack[Options]) -> Result:
    """Read a line of at most `n` characters in `stdscr`.

    A resize ends the read. Outside curses it reads from the process's terminal. For the rest, see
    `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=False, n=n)


async def wgetstr(win: Window | None, **options: Unpack[Options]) -> Result:
    """Read a line of at most 2,047 characters in `win`.

    A resize ends the read. For the rest, see `wgetnstr`.
    """
    return await read_line(win, options, wide=False)


async def wgetnstr(win: Window | None, n: int, **options: Unpack[Options]) -> Result:
    r"""Read a line of at most `n` characters in `win`.

    This is a narrow call: a resize ends the read with `KEY_RESIZE`. A wide call, such as
    `wgetn_wstr`, redraws and goes on instead.

    - `win`: A `curses.window` or a `Terminal`. None gives `ERR` and `Reason.NO_WINDOW`. A call with
      no `win` uses `stdscr` while curses is active, and otherwise the process's terminal.
    - `y`, `x`: The row and column to start at, in a call whose name starts with `mv`. A place
      outside the window gives `ERR` and `Reason.OUTSIDE_WINDOW`.
    - `n`: The most code points that the line may hold. If it is negative, or the call has no `n`,
      the limit is 2,047.
    - `prompt`: Text to draw before the input, even with echo off. Empty by default. Colour codes
      take no width, and other escape codes are left out.
    - `initial`: Editable text to start from. Empty by default. Pass the last result's text to
      resume.
    - `timeout`: How many seconds to wait for each key. None, the default, leaves that to the
      window's `timeout()` or `nodelay()`. `math.inf` waits for ever.
    - `echo`: Whether to show what is typed. None, the default, follows the echo mode, which
      `curses.wrapper` turns off.
    - `max_bytes`: A second limit, in bytes of the terminal's encoding. It never cuts a character.
      None, the default, sets no such limit.
    - `editor`: An `Editor`, for readline's keys, history and completion. With None, the default,
      the keys are those of curses.
    - `dialect`: The curses implementation to follow where they disagree, from `aiogetstr.dialects`.
      The default is `NCURSES`.
    - `keep`: Whether a line that has ended stays on the screen. True by default. If false it is
      erased, and in a curses window the cursor goes back to where the field began.
    - `width`: Makes the field one row of this many cells, prompt included, which scrolls sideways.
      If it is negative, the row ends that many cells before the window's right edge, at any size.
      With None, the default, the text wraps.

    Returns a `Result`, which unpacks as `status, text`. The status is `OK` after Enter, and `ERR`
    after a timeout, the end of input or an interrupt. The text is what was typed, on every status.

    Raises `TypeError` for an argument of the wrong type, and `ValueError` for one out of range.
    Raises `RuntimeError` if another read is pending on the same input, unless this one is made by a
    key binding of that read, or in a `borrow` block.

    ```python
    import asyncio

    import aiogetstr


    async def main():
        async with aiogetstr.testing.terminal() as (term, user):
            user.type("Ada Lovelace\n")
            status, text = await aiogetstr.wgetnstr(term, 3, prompt="Name: ")
            assert (status, text) == (aiogetstr.OK, "Ada")


    asyncio.run(main())
    ```
    """
    return await read_line(win, options, wide=False, n=n)


async def mvgetstr(y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to `(y, x)` and read a line of at most 2,047 characters in `stdscr`.

    A resize ends the read. Outside curses it reads from the process's terminal. For the rest, see
    `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=False, position=(y, x))


async def mvgetnstr(y: int, x: int, n: int, **options: Unpack[Options]) -> Result:
    """Move to `(y, x)` and read a line of at most `n` characters in `stdscr`.

    A resize ends the read. Outside curses it reads from the process's terminal. For the rest, see
    `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=False, n=n, position=(y, x))


async def mvwgetstr(win: Window | None, y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to `(y, x)` and read a line of at most 2,047 characters in `win`.

    A resize ends the read. For the rest, see `wgetnstr`.
    """
    return await read_line(win, options, wide=False, position=(y, x))


async def mvwgetnstr(
    win: Window | None, y: int, x: int, n: int, **options: Unpack[Options]
) -> Result:
    """Move to `(y, x)` and read a line of at most `n` characters in `win`.

    A resize ends the read. For the rest, see `wgetnstr`.
    """
    return await read_line(win, options, wide=False, n=n, position=(y, x))


async def get_wstr(**options: Unpack[Options]) -> Result:
    """Read a line of at most 2,047 characters in `stdscr`.

    After a resize it redraws and goes on. Outside curses it reads from the process's terminal. For
    the rest, see `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=True)


async def getn_wstr(n: int, **options: Unpack[Options]) -> Result:
    """Read a line of at most `n` characters in `stdscr`.

    After a resize it redraws and goes on. Outside curses it reads from the process's terminal. For
    the rest, see `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=True, n=n)


async def wget_wstr(win: Window | None, **options: Unpack[Options]) -> Result:
    """Read a line of at most 2,047 characters in `win`.

    After a resize it redraws and goes on. For the rest, see `wgetnstr`.
    """
    return await read_line(win, options, wide=True)


async def wgetn_wstr(win: Window | None, n: int, **options: Unpack[Options]) -> Result:
    """Read a line of at most `n` characters in `win`.

    After a resize it redraws and goes on. For the rest, see `wgetnstr`.
    """
    return await read_line(win, options, wide=True, n=n)


async def mvget_wstr(y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to `(y, x)` and read a line of at most 2,047 characters in `stdscr`.

    After a resize it redraws and goes on. Outside curses it reads from the process's terminal. For
    the rest, see `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=True, position=(y, x))


async def mvgetn_wstr(y: int, x: int, n: int, **options: Unpack[Options]) -> Result:
    """Move to `(y, x)` and read a line of at most `n` characters in `stdscr`.

    After a resize it redraws and goes on. Outside curses it reads from the process's terminal. For
    the rest, see `wgetnstr`.
    """
    return await read_line(DEFAULT, options, wide=True, n=n, position=(y, x))


async def mvwget_wstr(win: Window | None, y: int, x: int, **options: Unpack[Options]) -> Result:
    """Move to `(y, x)` and read a line of at most 2,047 characters in `win`.

    After a resize it redraws and goes on. For the rest, see `wgetnstr`.
    """
    return await read_line(win, options, wide=True, position=(y, x))


async def mvwgetn_wstr(
    win: Window | None, y: int, x: int, n: int, **options: Unpack[Options]
) -> Result:
    """Move to `(y, x)` and read a line of at most `n` characters in `win`.

    After a resize it redraws and goes on. For the rest, see `wgetnstr`.
    """
    return await read_line(win, options, wide=True, n=n, position=(y, x))
