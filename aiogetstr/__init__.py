"""The curses getstr and get_wstr families, as coroutines."""

import importlib
from typing import TYPE_CHECKING

from ._api.calls import (
    flushinp,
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
    read_key,
    wget_wch,
    wget_wstr,
    wgetn_wstr,
    wgetnstr,
    wgetstr,
)
from ._api.editor import Editor
from ._api.key import Key
from ._api.targets import open_terminal, refresh
from ._api.terminal import Terminal
from ._api.whole_lines import agetpass, ainput, lines
from ._core.result import ERR, KEY_RESIZE, OK, WEOF, Interrupted, Reason, Result
from ._history.history import History

__all__ = [
    "ERR",
    "KEY_RESIZE",
    "OK",
    "WEOF",
    "Editor",
    "History",
    "Interrupted",
    "Key",
    "Reason",
    "Result",
    "Terminal",
    "agetpass",
    "ainput",
    "dialects",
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

if TYPE_CHECKING:
    from . import dialects
    from . import ssh as ssh
    from . import telnet as telnet
    from . import testing as testing
else:

    def __getattr__(name: str) -> object:
        """Imported at first use: three need extras, and few programs name a dialect."""
        if name in ("dialects", "ssh", "telnet", "testing"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
