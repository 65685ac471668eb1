"""Test a prompt without a terminal: a Terminal in memory, and someone at its keyboard."""

import asyncio
import contextlib
import re
from collections.abc import AsyncIterator, Callable

from ._api.extras import missing_extra

try:
    import pyte
except ImportError as error:
    raise missing_extra("testing", "pyte") from error

from ._api.terminal import Terminal
from ._core.keys.names import canonical, parts_of
from ._core.keys.sequences import sequence_for
from ._devices.terminal.port import TerminalPort
from ._reading.queue import CHUNK, KeyQueue

__all__ = ["User", "terminal"]

_KEYBOARD_REQUESTS = re.compile(rb"\x1b\[[<>][0-9;]*[mu]")  # pyte takes them for colours and text


class _Display:
    """An emulated screen that can be waited on."""

    def __init__(self, rows: int, cols: int) -> None:
        self.emulator = pyte.Screen(cols, rows)
        self.changed = asyncio.Event()
        self._stream = pyte.ByteStream(self.emulator)

    def show(self, data: bytes) -> None:
        self._stream.feed(_KEYBOARD_REQUESTS.sub(b"", data))
        self.changed.set()

    def padded_rows(self) -> list[str]:
        """Pyte's own `display` fails on half a wide character."""
        cells, cols = self.emulator.buffer, self.emulator.columns
        return [
            "".join([cells[y][x].data for x in range(cols)]) if cells[y] else " " * cols
            for y in range(self.emulator.lines)
        ]

    def resize(self, rows: int, cols: int) -> None:
        """Pyte would drop the top rows. A terminal drops those under the cursor first."""
        emulator, cells = self.emulator, self.emulator.buffer
        lifted = max(emulator.cursor.y + 1 - rows, 0)
        kept = [cells[y + lifted] for y in range(min(rows, emulator.lines))]
        cells.clear()
        cells.update(enumerate(kept))
        emulator.lines = rows
        emulator.cursor.y -= lifted
        emulator.resize(rows, cols)
        emulator.cursor.x = min(emulator.cursor.x, cols - 1)
        self.changed.set()

    async def wait_until(self, condition: Callable[[], bool], timeout: float) -> bool:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                while not condition():
                    self.changed.clear()
                    await self.changed.wait()
        return condition()


class _MemoryLink:
    def __init__(self, display: _Display) -> None:
        self.queue = KeyQueue("utf-8")
        self._display = display
        self._typed = bytearray()
        self._is_watched = False

    def type(self, data: bytes) -> None:
        if not self.queue.has_hung_up:
            self._typed += data
            self._deliver_soon()

    def watch(self) -> None:
        self._is_watched = True
        self._deliver_soon()

    def unwatch(self) -> None:
        self._is_watched = False

    def _has_news(self) -> bool:
        return bool(self._typed) or (self.queue.has_hung_up and not self.queue.has_ended)

    def _deliver_soon(self) -> None:
        if self._has_news():
            asyncio.get_running_loop().call_soon(self._deliver)

    def _deliver(self) -> None:
        if self._is_watched and self._has_news():  # a watch lasts until it brings something
            self._is_watched = False
            self.pull()
            self.queue.wake()

    def pull(self) -> int:
        chunk = bytes(self._typed[:CHUNK])
        del self._typed[:CHUNK]
        if chunk or self.queue.has_hung_up:
            self.queue.feed(chunk)
        return len(chunk)

    def send(self, data: bytes) -> None:
        if not self.queue.has_hung_up:
            self._display.show(data)

    async def drain(self) -> None:
        if self.queue.has_hung_up:
            raise ConnectionResetError("the terminal has hung up")

    def close(self) -> None:
        self.queue.hang_up()
        self._deliver_soon()


class User:
    """Keys take effect when the loop next runs, so await something after them, such as `sees`."""

    def __init__(self, display: _Display) -> None:
        self._display = display
        self._link = _MemoryLink(display)
        self._term = Terminal(TerminalPort(self._link, "xterm-256color"))
        self._term.resize(display.emulator.lines, display.emulator.columns)

    @property
    def screen(self) -> list[str]:
        """Every row, without the blanks at its end."""
        return [row.rstrip() for row in self._display.padded_rows()]

    def type(self, text: str) -> None:
        """A newline is Enter."""
        self._link.type(re.sub("\r?\n", "\r", text).encode())

    def press(self, *key_names: str) -> None:
        """Names are as in an Editor's `keys`, such as "Enter", "C-c" or "C-x C-e"."""
        for name in " ".join(map(canonical, key_names)).split():
            if (sequence := sequence_for(*parts_of(name))) is None:
                raise ValueError(f"this keyboard has no {name}")
            self._link.type(sequence.encode())

    def paste(self, text: str) -> None:
        self.type(f"\x1b[200~{text}\x1b[201~")

    def resize(self, rows: int, cols: int) -> None:
        self._display.resize(*_checked_size(rows, cols))
        self._term.resize(rows, cols)

    def hang_up(self) -> None:
        self._link.close()

    async def sees(self, text: str, *, timeout: float = 5) -> None:
        """Wait until the text is on the screen. Raises AssertionError, with the screen, if not."""

        def is_shown() -> bool:
            wrapped = "".join(self._display.padded_rows())
            return text in wrapped or text in "\n".join(self.screen)

        if not await self._display.wait_until(is_shown, timeout):
            screen = "\n".join(self.screen).rstrip()
            raise AssertionError(f"{text!r} is not on the screen:\n{screen}")


def _checked_size(rows: int, cols: int) -> tuple[int, int]:
    if rows < 1 or cols < 1:
        raise ValueError(f"a screen needs a row and a column: {rows} rows, {cols} columns")
    return rows, cols


@contextlib.asynccontextmanager
async def terminal(rows: int = 24, cols: int = 80) -> AsyncIterator[tuple[Terminal, User]]:
    """A Terminal like that of a telnet or SSH client, and its user. It closes with the block."""
    user = User(_Display(*_checked_size(rows, cols)))
    with contextlib.closing(user._term) as term:
        yield term, user
