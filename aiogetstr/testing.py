r"""Test a prompt without a terminal: a `Terminal` in memory, and a `User` at its keyboard.

This module needs the `testing` extra, which brings the terminal emulator pyte. It works under any
test runner.

```python
import asyncio

import aiogetstr
from aiogetstr import testing


async def handler(term):
    async for line in aiogetstr.lines(term, prompt="> "):
        term.print(line.upper())


async def main():
    async with testing.terminal() as (term, user):
        task = asyncio.create_task(handler(term))
        user.type("world")
        user.press("Home")
        user.type("hello \n")
        await user.sees("HELLO WORLD")
        assert user.screen[:2] == ["> hello world", "HELLO WORLD"]
        user.hang_up()
        await task


asyncio.run(main())
```
"""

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

# The codes that ask a terminal to tell modified keys apart, or to stop: xterm's end in "m" and
# kitty's in "u". Pyte would take them for colours and text.
_KEYBOARD_REQUESTS = re.compile(rb"\x1b\[[<>][0-9;]*[mu]")


class _Display:
    """An emulated screen that can be waited on."""

    def __init__(self, rows: int, cols: int) -> None:
        self.emulator = pyte.Screen(cols, rows)
        self.changed = asyncio.Event()
        self._stream = pyte.ByteStream(self.emulator)

    def show(self, data: bytes) -> None:
        """Feed the Terminal's output to the emulator, and wake whoever waits for a change."""
        self._stream.feed(_KEYBOARD_REQUESTS.sub(b"", data))
        self.changed.set()

    def padded_rows(self) -> list[str]:
        """Return each row's text at the screen's full width.

        Pyte's own `display` fails on half a wide character.
        """
        cells = self.emulator.buffer
        cols = self.emulator.columns
        rows = []
        for y in range(self.emulator.lines):
            if cells[y]:
                rows.append("".join([cells[y][x].data for x in range(cols)]))
            else:
                rows.append(" " * cols)
        return rows

    def resize(self, rows: int, cols: int) -> None:
        """Change the size as a terminal does, which drops the rows under the cursor first.

        Pyte by itself would drop the top rows.
        """
        emulator = self.emulator
        cells = emulator.buffer
        scrolled_off = max(emulator.cursor.y + 1 - rows, 0)
        kept = [cells[y + scrolled_off] for y in range(min(rows, emulator.lines))]
        cells.clear()
        cells.update(enumerate(kept))
        emulator.lines = rows
        emulator.cursor.y -= scrolled_off
        emulator.resize(rows, cols)
        emulator.cursor.x = min(emulator.cursor.x, cols - 1)
        self.changed.set()

    async def wait_until(self, condition: Callable[[], bool], timeout: float) -> bool:
        """Wait at most `timeout` seconds for a condition, and return whether it holds."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                while not condition():
                    self.changed.clear()
                    await self.changed.wait()
        return condition()


class _MemoryLink:
    """The `Link` between a Terminal and its user: keys come from a buffer, output goes to pyte.

    As on a socket, what is typed waits in `_typed` until a read pulls it. A read that has run dry
    calls `watch`, and is woken once, from the event loop, when there are keys or a hang-up.
    """

    def __init__(self, display: _Display) -> None:
        self.queue = KeyQueue("utf-8")
        self._display = display
        self._typed = bytearray()
        self._is_watched = False

    def type(self, data: bytes) -> None:
        """Add bytes to the input, unless the user has hung up."""
        if not self.queue.has_hung_up:
            self._typed += data
            self._deliver_soon()

    def watch(self) -> None:
        self._is_watched = True
        self._deliver_soon()

    def unwatch(self) -> None:
        self._is_watched = False

    def _has_news(self) -> bool:
        """Return whether there are keys, or an end of input, that the queue has yet to get."""
        return bool(self._typed) or (self.queue.has_hung_up and not self.queue.has_ended)

    def _deliver_soon(self) -> None:
        if self._has_news():
            asyncio.get_running_loop().call_soon(self._deliver)

    def _deliver(self) -> None:
        """Feed and wake the read that is watching. A watch lasts until it brings something."""
        if self._is_watched and self._has_news():
            self._is_watched = False
            self.pull()
            self.queue.wake()

    def pull(self) -> int:
        """Feed the queue one chunk, and return its size in bytes. An empty one ends the input."""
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
    """The person at a test's Terminal, who types and looks at the screen. `terminal` gives one.

    Keys take effect when the event loop next runs, so await something after them, such as `sees`.
    """

    def __init__(self, display: _Display) -> None:
        self._display = display
        self._link = _MemoryLink(display)
        self._term = Terminal(TerminalPort(self._link, "xterm-256color"))
        self._term.resize(display.emulator.lines, display.emulator.columns)

    @property
    def screen(self) -> list[str]:
        """Every row as a string, without the blanks at its end. There is no scrollback."""
        return [row.rstrip() for row in self._display.padded_rows()]

    def type(self, text: str) -> None:
        """Type this text. A newline in it is Enter."""
        self._link.type(re.sub("\r?\n", "\r", text).encode())

    def press(self, *key_names: str) -> None:
        """Press keys by their names in `Editor.keys`, such as `"Enter"`, `"C-c"` or `"C-x C-e"`.

        Raises `ValueError` for an unknown name, or for a key that this keyboard cannot send.
        """
        for name in " ".join(map(canonical, key_names)).split():
            sequence = sequence_for(*parts_of(name))
            if sequence is None:
                raise ValueError(f"this keyboard has no {name}")
            self._link.type(sequence.encode())

    def paste(self, text: str) -> None:
        """Paste this text, between the markers of a bracketed paste."""
        self.type(f"\x1b[200~{text}\x1b[201~")

    def resize(self, rows: int, cols: int) -> None:
        """Change the screen's size. Raises `ValueError` unless both numbers are at least 1."""
        self._display.resize(*_checked_size(rows, cols))
        self._term.resize(rows, cols)

    def hang_up(self) -> None:
        """Disconnect. What was typed before can still be read.

        An `interruptible` block raises `ConnectionError`, which a server would catch for your
        handler.
        """
        self._link.close()

    async def sees(self, text: str, *, timeout: float = 5) -> None:
        """Wait until this text is on the screen, on one row or wrapped over several.

        Raises `AssertionError`, with the screen in its message, if the text has not shown within
        `timeout` seconds, 5 by default.
        """

        def is_shown() -> bool:
            wrapped = "".join(self._display.padded_rows())
            return text in wrapped or text in "\n".join(self.screen)

        if not await self._display.wait_until(is_shown, timeout):
            screen = "\n".join(self.screen).rstrip()
            raise AssertionError(f"{text!r} is not on the screen:\n{screen}")


def _checked_size(rows: int, cols: int) -> tuple[int, int]:
    """Return a screen's size, or raise ValueError if it has no cells."""
    if rows < 1 or cols < 1:
        raise ValueError(f"a screen needs a row and a column: {rows} rows, {cols} columns")
    return rows, cols


@contextlib.asynccontextmanager
async def terminal(rows: int = 24, cols: int = 80) -> AsyncIterator[tuple[Terminal, User]]:
    """Open a Terminal in memory, as in `async with terminal() as (term, user):`.

    The block gets the `Terminal` and its `User`, and the Terminal closes when the block ends.

    - `rows`, `cols`: the screen's size, 24 by 80 by default. Less than 1 raises `ValueError`.

    The Terminal behaves as a telnet or SSH client's does: Ctrl-C is a key, and `redirect()` takes
    one task's output. `term.peer` and `term.username` start as None; set them if your handler
    needs them.

    Calls without `win`, such as `ainput`, still read the process's own input. For those, replace
    `sys.stdin` or patch `input`. For `agetpass`, patch `getpass.getpass`.
    """
    user = User(_Display(*_checked_size(rows, cols)))
    with contextlib.closing(user._term) as term:
        yield term, user
