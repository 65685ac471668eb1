"""The public face of a terminal without curses."""

import asyncio
import contextlib
import functools
import operator
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any, Self, TextIO, cast

from .._core.text import visible

# A program that reads only in curses windows never imports what is behind a Terminal.
if TYPE_CHECKING:
    from .._devices.terminal.output.suspension import Suspension
    from .._devices.terminal.port import TerminalPort


ClientHandler = Callable[["Terminal"], Awaitable[object]]
"""What a server calls for each client."""


def _checked_size(rows: int, cols: int) -> tuple[int, int]:
    if min(size := (operator.index(rows), operator.index(cols))) < 0:
        raise ValueError(f"a size cannot be negative: {rows} rows, {cols} columns")
    return size


class Terminal:
    """Stands where a curses window would. Get one from `open_terminal` or `from_streams`."""

    def __init__(self, port: "TerminalPort", peer: Any = None, username: str | None = None) -> None:
        self._port = port
        self.peer = peer
        """The remote address, as a socket gives it."""
        self.username = username
        """The name that SSH authenticated."""

    @classmethod
    def from_streams(
        cls,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
        *,
        rows: int = 24,
        cols: int = 80,
        encoding: str = "utf-8",
        term_type: str | None = None,
        local_echo: bool = False,
    ) -> Self:
        """Use `local_echo` for a peer that echoes and edits for itself, such as netcat."""
        from .._devices.network.streams import StreamLink
        from .._devices.terminal.port import TerminalPort

        link = StreamLink(reader, writer, encoding)
        port = TerminalPort(link, term_type, local_echo)
        port.set_size(*_checked_size(rows, cols))
        return cls(port, link.peer)

    @property
    def term_type(self) -> str | None:
        """TERM, as far as it is known."""
        return self._port.term_type

    def getmaxyx(self) -> tuple[int, int]:
        return self._port.size()

    def timeout(self, ms: int) -> None:
        """Later reads wait this long for each key; for ever, if negative."""
        self._port.timeout = ms / 1000 if operator.index(ms) >= 0 else None

    def nodelay(self, flag: bool) -> None:
        self.timeout(0 if flag else -1)

    def keypad(self, flag: bool) -> None:
        self._port.keypad = bool(flag)

    def mouse(self, flag: bool) -> None:
        """Have the terminal report clicks and the wheel, until this Terminal is closed."""
        self._port.use_mouse(bool(flag))

    def resize(self, rows: int, cols: int) -> None:
        """Report a new size, from any thread. 0 means unknown."""
        self._port.resize(*_checked_size(rows, cols))

    def print(self, *values: object, sep: str = " ", end: str = "\n", styled: bool = False) -> None:
        """Write above the prompt, from any thread. Control characters are shown, not obeyed."""
        text = sep.join(map(str, values)) + end
        if styled:
            self._port.output_in_colour(text)
        else:
            self._port.output(visible(text))

    def write(self, text: str) -> None:
        """Write above the prompt, escape codes and all."""
        if not isinstance(text, str):
            raise TypeError(f"text must be a str, not {type(text).__name__}")
        self._port.output(text)

    @functools.cached_property
    def file(self) -> TextIO:
        """A text stream above the prompt. Colour passes; other control characters are shown."""
        from .._devices.terminal.output.file import TerminalFile

        return cast(TextIO, TerminalFile(self._port))

    async def drain(self) -> None:
        """Wait until the terminal has caught up. Raises ConnectionError once a peer is gone."""
        self._port.flush()
        # A peer that keeps up never makes us wait, and a loop of prints must not hold the loop.
        await asyncio.sleep(0)
        await self._port.link.drain()

    def redirect(self) -> contextlib.AbstractContextManager[None]:
        """Within the block, `sys.stdout` and `sys.stderr` go above the prompt.

        A remote Terminal takes only what this task writes, and the tasks and threads it starts.
        """
        from .._devices.terminal.output.redirect import redirected

        return redirected(self._port)

    def suspend(self) -> "Suspension":
        """Within the block, the terminal is a child's: reads wait, and output is kept back.

        As a plain `with`, for pdb or `input`, what the block itself prints is not kept back.
        """
        from .._devices.terminal.output.suspension import Suspension

        return Suspension(self._port)

    def interruptible(self) -> contextlib.AbstractAsyncContextManager[None]:
        """Ctrl-C cancels the block and raises `Interrupted`; a hang-up raises ConnectionError."""
        from .._devices.terminal.interrupts import Interruptible

        return Interruptible(self._port.interrupt_watcher)

    async def wait_closed(self) -> None:
        """Return once the peer is gone, or the Terminal or its server is closed."""
        await self._port.interrupt_watcher.wait_closed()

    def close(self) -> None:
        """Hang up, or give the process's tty back. Reads then end with `Reason.EOF`."""
        self._port.shut()
