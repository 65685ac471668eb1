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
from typing import Any, NamedTuple

from ._api.extras import missing_extra

try:
    import pyte
except ImportError as _error:
    raise missing_extra("testing", "pyte") from _error

from ._api.terminal import Terminal
from ._core.display.styles import settings
from ._core.keys.names import canonical, parts_of
from ._core.keys.sequences import sequence_for

__all__ = ["Style", "User", "terminal"]

# The codes that ask a terminal to tell modified keys apart, or to stop: xterm's end in "m" and
# kitty's in "u". Pyte would take them for colours and text.
_KEYBOARD_REQUESTS = re.compile(rb"\x1b\[[<>][0-9;]*[mu]")
_DIM = 2  # the parameter for dim text in a colour code, as in "\x1b[2m"


class Style(NamedTuple):
    """The colours and attributes of one cell, from `User.style`. `Style()` is plain text.

    `fg` and `bg` are the colours of the text and of its background. Each is one of:

    - None, for the terminal's default.
    - A name: `"black"`, `"red"`, `"green"`, `"yellow"`, `"blue"`, `"magenta"`, `"cyan"` or
      `"white"`, or one of these after `"bright "`.
    - A string such as `"#ff8700"`, for a colour that was given by its number or as red, green and
      blue.

    The other fields are true or false: `bold`, `dim`, `italic`, `underline`, `blink`, `reverse` and
    `strikethrough`.
    """

    fg: str | None = None
    bg: str | None = None
    bold: bool = False
    dim: bool = False
    italic: bool = False
    underline: bool = False
    blink: bool = False
    reverse: bool = False
    strikethrough: bool = False


def _colour(pyte_name: str) -> str | None:
    """Return a colour as `Style` spells it."""
    if pyte_name == "default":
        return None
    if re.fullmatch("[0-9a-f]+", pyte_name):
        return "#" + pyte_name
    # Pyte calls yellow "brown", and misspells one of its bright colours.
    return re.sub("b[rf]ight", "bright ", pyte_name).replace("brown", "yellow")


class _EmulatedCell(NamedTuple):
    """Pyte's `Char`, with one more field: `dim`."""

    data: str = " "
    fg: str = "default"
    bg: str = "default"
    bold: bool = False
    italics: bool = False
    underscore: bool = False
    strikethrough: bool = False
    reverse: bool = False
    blink: bool = False
    dim: bool = False


class _Emulator(pyte.Screen):
    """Pyte's screen, extended to remember which cells are dim."""

    @property
    def default_char(self) -> Any:
        return _EmulatedCell(*super().default_char)

    def reset(self) -> None:
        super().reset()
        self.cursor.attrs = self.default_char

    def select_graphic_rendition(self, *attrs: int) -> None:
        """Obey a colour code, and work out whether text is dim after it, which pyte ignores."""
        before: Any = self.cursor.attrs
        super().select_graphic_rendition(*attrs)
        after: Any = self.cursor.attrs
        parameters = (_DIM, *attrs) if before.dim and attrs else attrs
        in_force = settings(f"[{';'.join(map(str, parameters))}m")
        self.cursor.attrs = after._replace(dim=_DIM in in_force)


class _Display:
    """An emulated screen that can be waited on."""

    def __init__(self, rows: int, cols: int) -> None:
        self.emulator: _Emulator = _Emulator(cols, rows)
        self.changed: asyncio.Event = asyncio.Event()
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
        """Change the size. A screen that shrinks loses the rows under the cursor first.

        A real terminal does the same, while pyte by itself would drop the top rows.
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


class _MemoryStreams:
    """A connection in memory. The Terminal reads from `reader`, and has this as its writer.

    The Terminal is the one that a socket gets, so a program behaves here as it does there.
    """

    def __init__(self, display: _Display) -> None:
        self.reader = asyncio.StreamReader()
        self._display = display
        self._is_closed = False

    def type(self, data: bytes) -> None:
        """Add bytes to the input, unless either side has hung up."""
        if not self._is_closed:
            self.reader.feed_data(data)

    def write(self, data: bytes) -> None:
        self._display.show(data)

    async def drain(self) -> None:
        """Return at once, since the display takes all that is written."""

    def is_closing(self) -> bool:
        return self._is_closed

    def close(self) -> None:
        self._is_closed = True
        self.reader.feed_eof()


class User:
    """The person at a test's Terminal, who types and looks at the screen. `terminal` gives one.

    Keys take effect when the event loop next runs, so await something after them, such as `sees`.
    """

    def __init__(self, display: _Display) -> None:
        self._display = display
        self._streams = _MemoryStreams(display)
        writer: Any = self._streams
        self._term = Terminal.from_streams(writer.reader, writer, term_type="xterm-256color")
        self._term.resize(display.emulator.lines, display.emulator.columns)

    @property
    def screen(self) -> list[str]:
        """Every row as a string, without the blanks at its end. There is no scrollback."""
        return [row.rstrip() for row in self._display.padded_rows()]

    @property
    def cursor(self) -> tuple[int, int]:
        """The cursor's place as `(y, x)`, counted from 0. A wide character takes two columns."""
        emulator = self._display.emulator
        # After a full row pyte's cursor is past the margin, where a terminal's cannot be.
        return emulator.cursor.y, min(emulator.cursor.x, emulator.columns - 1)

    def style(self, y: int, x: int) -> Style:
        r"""Return the colours and attributes of the cell in row `y` and column `x`, as a `Style`.

        Both count from 0. Raises `IndexError` for a cell that is not on the screen.

        ```python
        import asyncio

        import aiogetstr
        from aiogetstr import testing


        async def main():
            async with testing.terminal() as (term, user):
                read = asyncio.create_task(aiogetstr.wget_wstr(term, prompt="\x1b[1;32m>\x1b[0m "))
                user.type("hi")
                await user.sees("> hi")
                assert user.style(0, 0) == testing.Style(fg="green", bold=True)
                assert user.style(0, 2) == testing.Style()
                assert user.cursor == (0, 4)
                read.cancel()


        asyncio.run(main())
        ```
        """
        emulator = self._display.emulator
        if not (0 <= y < emulator.lines and 0 <= x < emulator.columns):
            size = f"{emulator.lines} rows and {emulator.columns} columns"
            raise IndexError(f"({y}, {x}) is not on a screen of {size}")
        cells = emulator.buffer
        cell: Any = cells[y][x]
        return Style(
            fg=_colour(cell.fg),
            bg=_colour(cell.bg),
            bold=cell.bold,
            dim=cell.dim,
            italic=cell.italics,
            underline=cell.underscore,
            blink=cell.blink,
            reverse=cell.reverse,
            strikethrough=cell.strikethrough,
        )

    def type(self, text: str) -> None:
        """Type this text. A newline in it is Enter."""
        self._streams.type(re.sub("\r?\n", "\r", text).encode())

    def press(self, *key_names: str) -> None:
        """Press keys by their names in `Editor.keys`, such as `"Enter"`, `"C-c"` or `"C-x C-e"`.

        Raises `ValueError` for an unknown name, or for a key that this keyboard cannot send.
        """
        for name in " ".join(map(canonical, key_names)).split():
            sequence = sequence_for(*parts_of(name))
            if sequence is None:
                raise ValueError(f"this keyboard has no {name}")
            self._streams.type(sequence.encode())

    def paste(self, text: str) -> None:
        """Paste this text, between the markers of a bracketed paste."""
        self.type(f"\x1b[200~{text}\x1b[201~")

    def resize(self, rows: int, cols: int) -> None:
        """Change the screen's size. Raises `ValueError` unless both numbers are at least 1."""
        self._display.resize(*_checked_size(rows, cols))
        self._term.resize(rows, cols)

    def hang_up(self) -> None:
        """Disconnect. What was typed before can still be read.

        An open `interruptible` block raises `ConnectionError`. A real server catches that error
        when your handler raises it, but here the test must.
        """
        self._streams.close()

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
