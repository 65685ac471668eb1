r"""Read lines from a terminal while the event loop runs: curses's getstr family, as coroutines.

- `ainput`, `agetpass` and `lines` return finished lines, as `input` does. Start with these.
- `wgetnstr` and fifteen more calls take C's arguments and return a `Result`. They come in two
  families, which decide whether a resize ends the read. It ends a narrow one, such as `getstr`,
  with `KEY_RESIZE`. A wide one, such as `get_wstr`, redraws and goes on. Both read any Unicode.
- `read_key` and `wget_wch` read one key.
- `Editor` gives any line read GNU readline's keys, a `History` and completion.
- A call's `win` is a curses window or a `Terminal`. `open_terminal` gives the process's own
  Terminal, `aiogetstr.telnet` and `aiogetstr.ssh` remote ones, and `aiogetstr.testing` one in
  memory.

```python
import asyncio

import aiogetstr


async def shout(term):
    async for line in aiogetstr.lines(term, prompt="> "):
        term.print(line.upper())


async def main():
    # For the real terminal, write `async with aiogetstr.open_terminal() as term:`.
    async with aiogetstr.testing.terminal() as (term, user):
        user.type("hello\n")
        user.press("C-d")
        await shout(term)
        assert user.screen[:2] == ["> hello", "HELLO"]


asyncio.run(main())
```
"""

import importlib
import sys
from typing import TYPE_CHECKING

from ._api.borrowing import borrow
from ._api.calls import Options
from ._api.editor import Editor
from ._api.getstr import (
    get_wstr,
    getn_wstr,
    getnstr,
    getstr,
    mvget_wstr,
    mvgetn_wstr,
    mvgetnstr,
    mvgetstr,
    mvwget_wstr,
    mvwgetn_wstr,
    mvwgetnstr,
    mvwgetstr,
    wget_wstr,
    wgetn_wstr,
    wgetnstr,
    wgetstr,
)
from ._api.key import Key
from ._api.key_calls import flushinp, read_key, wget_wch
from ._api.targets import Window, doupdate, open_terminal, refresh
from ._api.terminal import Terminal
from ._api.whole_lines import agetpass, ainput, lines
from ._core.candidates import Candidate
from ._core.editing.settings import Completer
from ._core.result import ERR, KEY_RESIZE, OK, WEOF, Interrupted, Reason, Result
from ._history.history import History

__all__ = [
    "ERR",
    "KEY_RESIZE",
    "OK",
    "WEOF",
    "Candidate",
    "Completer",
    "Editor",
    "History",
    "Interrupted",
    "Key",
    "Options",
    "Reason",
    "Result",
    "Terminal",
    "Window",
    "agetpass",
    "ainput",
    "borrow",
    "dialects",
    "doupdate",
    "flushinp",
    "get_wstr",
    "getn_wstr",
    "getnstr",
    "getstr",
    "lines",
    "mvget_wstr",
    "mvgetn_wstr",
    "mvgetnstr",
    "mvgetstr",
    "mvwget_wstr",
    "mvwgetn_wstr",
    "mvwgetnstr",
    "mvwgetstr",
    "open_terminal",
    "read_key",
    "refresh",
    "wget_wch",
    "wget_wstr",
    "wgetn_wstr",
    "wgetnstr",
    "wgetstr",
]

_OLD_MODULES = (
    "_api.key",
    "_core.candidates",
    "_core.result",
    "_devices.history_file",
    "_history.history",
    "_key",
)
"""The private modules that earlier releases' pickles name. A name stays when its file moves."""


def _keep_pickles_loading() -> None:
    """Make this module the public classes' own, and have it stand in for their old modules.

    A pickle finds a class by the name of its module, so that name must outlast any private file.
    """
    for name in __all__:
        value = globals().get(name)
        if isinstance(value, type):
            value.__module__ = __name__
    for name in _OLD_MODULES:
        sys.modules.setdefault(f"{__name__}.{name}", sys.modules[__name__])


_keep_pickles_loading()

if TYPE_CHECKING:
    from . import dialects
    from . import ssh as ssh
    from . import telnet as telnet
    from . import testing as testing
else:

    def __getattr__(name: str) -> object:
        """Import a submodule at its first use: three need extras, and few name a dialect."""
        if name in ("dialects", "ssh", "telnet", "testing"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
