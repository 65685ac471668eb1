"""The calls for single keys, and for dropping those typed ahead.

They share each input's queue with the line reads, so no key is lost or reordered between them.
"""

from typing import overload

from .._core.result import ERR
from .calls import check_timeout
from .key import Key, public_key
from .targets import Window, port_of


@overload
async def read_key(win: Window, timeout: None = None) -> Key: ...
@overload
async def read_key(win: Window, timeout: float | None) -> Key | None: ...


async def read_key(win: Window, timeout: float | None = None) -> Key | None:
    """Read one key, and return it as a `Key` with a name such as `"q"` or `"C-Left"`.

    The key is not echoed, and function keys are parsed whatever the keypad mode is. A whole paste
    is one `"Paste"`, so a pasted `q` quits no menu. A resize is `"Resize"`. A local Ctrl-C is
    SIGINT, and a remote one is `"C-c"`.

    - `win`: a `curses.window` or a `Terminal`.
    - `timeout`: how many seconds to wait. None, the default, leaves that to the window's
      `timeout()` or `nodelay()`.

    Returns None on timeout. Type checkers take a call with no `timeout` to return a `Key`, so pass
    one if the window has a timeout of its own.

    Raises `EOFError` at the end of input, `RuntimeError` if another read is pending, and
    `NotImplementedError` where only whole lines can be read, as in a notebook.

    ```python
    import asyncio

    import aiogetstr


    async def main():
        async with aiogetstr.testing.terminal() as (term, user):
            user.press("C-Left")
            key = await aiogetstr.read_key(term)
            assert key.name == "C-Left"
            assert await aiogetstr.read_key(term, timeout=0) is None


    asyncio.run(main())
    ```
    """
    from .._reading.key_read import NamedKeyRead

    check_timeout(timeout)
    event = await NamedKeyRead(port_of(win), timeout).run()
    return None if event is None else public_key(event)


async def wget_wch(win: Window | None, timeout: float | None = None) -> str | int:
    r"""Read one key as curses does, and return a character or a curses `KEY_*` integer.

    The key is not echoed. Every line end is `"\n"`. An arrow with Ctrl or Alt gives the arrow's own
    code; `read_key` tells them apart.

    - `win`: a `curses.window` or a `Terminal`.
    - `timeout`: how many seconds to wait. None, the default, leaves that to the window's
      `timeout()` or `nodelay()`.

    Returns `KEY_RESIZE` for a resize, and `ERR` on timeout or if `win` is None.

    Raises `EOFError` at the end of input, `RuntimeError` if another read is pending, and
    `NotImplementedError` where only whole lines can be read, as in a notebook.
    """
    from .._reading.key_read import CursesKeyRead

    check_timeout(timeout)
    if win is None:
        return ERR
    return await CursesKeyRead(port_of(win), timeout).run()


def flushinp(win: Window) -> None:
    """Drop all that has been typed ahead, as before a question such as "Delete all?".

    `win` is a `curses.window` or a `Terminal`. This drops what aiogetstr, curses and the kernel
    hold, and the rest of a macro or a paste that has begun. On a remote Terminal it drops what the
    event loop has received. Piped input is left alone. This is not a coroutine.
    """
    port = port_of(win)
    if not port.queue.is_data:
        port.flush_input()
