r"""Test a prompt as its `User` would: on a `Terminal` in memory, or in a program on a pty.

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
    async with testing.terminal(handler=handler) as (term, user):
        user.type("world")
        user.press("Home")
        user.type("hello \n")
        await user.sees("HELLO WORLD")
        assert user.screen[:2] == ["> hello world", "HELLO WORLD"]


asyncio.run(main())
```
"""

import asyncio
import contextlib
import os
import re
import sys
from collections.abc import AsyncIterator, Mapping, Sequence
from typing import Any, Final, NamedTuple, Protocol, SupportsIndex

from .._api.extras import missing_extra

try:
    from ._emulator import Display
except ImportError as _error:
    raise missing_extra("testing", "pyte") from _error

from .._api.attributes import a_hook
from .._api.terminal import ClientHandler, Terminal
from .._core.keys.names import canonical, parts_of
from ._memory import InMemory

__all__ = ["Style", "User", "program", "terminal"]

_QUIET: Final = 0.1
"""The seconds with no output after which `idle` returns. It is longer than an Esc waits."""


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


class _Subject(Protocol):
    """What a User sits in front of: an `InMemory` Terminal, or a program `OnPty`."""

    display: Display

    def type(self, data: bytes) -> None: ...
    def sequence_for(self, base: str, modifiers: int) -> str | None: ...
    def marks_pastes(self) -> bool: ...
    def has_taken_keys(self) -> bool: ...
    def resize(self, rows: int, cols: int) -> None: ...
    def hang_up(self) -> None: ...
    def ending(self) -> str: ...
    async def wait(self) -> int: ...
    async def close(self, is_patient: bool) -> None: ...


class User:
    """The person in a test, who types and looks at the screen. `terminal` and `program` give one.

    Keys take effect when the event loop next runs, so await something after them, such as `sees`.
    """

    def __init__(self, subject: Any) -> None:
        # The signature says Any, which keeps the private classes out of the public types.
        self._subject: _Subject = subject
        self._display: Display = subject.display

    @property
    def screen(self) -> list[str]:
        """Every row as a string, without the blanks at its end."""
        return [row.rstrip() for row in self._display.padded_rows()]

    @property
    def scrollback(self) -> list[str]:
        """The rows that have left the top of the screen, oldest first.

        As on a real terminal, a curses program has a screen of its own, and adds none.
        """
        return list(self._display.emulator.scrollback)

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
        self._subject.type(re.sub("\r?\n", "\r", text).encode())

    def press(self, *key_names: str) -> None:
        """Press keys by their names in `Editor.keys`, such as `"Enter"`, `"C-c"` or `"C-x C-e"`.

        A `program` gets what an xterm sends, so there Esc and a key straight after it make a Meta
        key. Await `idle` between them.

        Raises `ValueError` for an unknown name, or for a key that this keyboard cannot send.
        """
        for name in " ".join(map(canonical, key_names)).split():
            sequence = self._subject.sequence_for(*parts_of(name))
            if sequence is None:
                raise ValueError(f"this keyboard has no {name}")
            self._subject.type(sequence.encode())

    def paste(self, text: str) -> None:
        """Paste this text. A `program` gets it as a bracketed paste only if it has asked to."""
        self.type(f"\x1b[200~{text}\x1b[201~" if self._subject.marks_pastes() else text)

    def resize(self, rows: int, cols: int) -> None:
        """Change the screen's size. Raises `ValueError` unless both numbers are at least 1."""
        self._subject.resize(*_checked_size(rows, cols))

    def hang_up(self) -> None:
        """Disconnect. A Terminal can still read what was typed before, and a program gets SIGHUP.

        An open `interruptible` block raises `ConnectionError`. That is no error in a `handler`, as
        on a real server. In a task of your own, the test must catch it.
        """
        self._subject.hang_up()

    async def sees(self, text: str, *, timeout: float = 5) -> None:
        """Wait until this text is on the screen, on one row or wrapped over several.

        Raises `AssertionError`, with the screen in its message, if the text has not shown within
        `timeout` seconds, 5 by default. If a `program` ends first, that error comes at once, with
        its exit status. If a `handler` fails first, its own exception is raised.
        """

        def is_shown() -> bool:
            wrapped = "".join(self._display.padded_rows())
            return text in wrapped or text in "\n".join(self.screen)

        await self._display.wait_until(lambda: is_shown() or self._subject.ending() != "", timeout)
        if not is_shown():
            raise self._failure(f"{text!r} is not on the screen")

    async def idle(self, *, timeout: float = 5) -> None:
        """Wait until the keys have been taken, and then no output has come for 0.1 seconds.

        Use it before you check that something has not happened. It cannot tell that a `program` is
        still starting, so wait for its first prompt with `sees`.

        Raises as `sees` does, if that has not happened within `timeout` seconds, 5 by default.
        """
        display = self._display
        loop = asyncio.get_running_loop()
        deadline = loop.time() + timeout
        while True:
            had_taken_keys = self._subject.has_taken_keys()
            writes = display.writes
            await asyncio.sleep(_QUIET)
            has_ended = self._subject.ending() != ""
            if has_ended or (had_taken_keys and display.writes == writes):
                return
            if loop.time() > deadline:
                raise self._failure("output goes on" if had_taken_keys else "keys are not taken")

    async def wait(self) -> int:
        """Wait for the `program` to end, and return its exit status, which is -N after signal N.

        For a `handler`, return 0 or raise its exception. Raises `RuntimeError` if there is neither.
        """
        return await self._subject.wait()

    def _failure(self, problem: str) -> AssertionError:
        screen = "\n".join(self.screen).rstrip()
        return AssertionError(f"{problem}:\n{screen}\n{self._subject.ending()}".rstrip())


def _checked_size(rows: int, cols: int) -> tuple[int, int]:
    """Return a screen's size, or raise TypeError or ValueError if it has no cells."""
    for name, count in ("rows", rows), ("cols", cols):
        if not isinstance(count, SupportsIndex):
            raise TypeError(f"{name} must be an int, not {type(count).__name__}")
    if rows < 1 or cols < 1:
        raise ValueError(f"a screen needs a row and a column: {rows} rows, {cols} columns")
    return rows, cols


@contextlib.asynccontextmanager
async def _user_of(subject: _Subject) -> AsyncIterator[User]:
    has_failed = True
    try:
        yield User(subject)
        has_failed = False
    finally:
        await subject.close(is_patient=not has_failed)


@contextlib.asynccontextmanager
async def terminal(
    rows: int = 24, cols: int = 80, *, handler: ClientHandler | None = None
) -> AsyncIterator[tuple[Terminal, User]]:
    """Open a Terminal in memory, as in `async with terminal() as (term, user):`.

    The block gets the `Terminal` and its `User`, and the Terminal closes when the block ends.

    - `rows`, `cols`: the screen's size, 24 by 80 by default. Less than 1 raises `ValueError`.
    - `handler`: an async function to run as the task `handler(term)`, as a server would. At the
      block's end the user hangs up, and a handler that still runs a second later is cancelled. If
      it fails, `sees` and the block's end raise its exception. By default there is none.

    The Terminal behaves as a telnet or SSH client's does: Ctrl-C is a key, and `redirect()` takes
    one task's output. `term.peer` and `term.username` start as None; set them if your handler
    needs them.

    Calls without `win`, such as `ainput`, still read the process's own input. Use `program` for
    those.
    """
    a_hook("handler", handler)
    subject = InMemory(Display(*_checked_size(rows, cols)))
    if handler is not None:
        subject.start(handler)
    async with _user_of(subject) as user:
        yield subject.term, user


@contextlib.asynccontextmanager
async def program(
    argv: Sequence[str | os.PathLike[str]],
    rows: int = 24,
    cols: int = 80,
    env: Mapping[str, str] | None = None,
) -> AsyncIterator[User]:
    r"""Run any program on a real pty, as in `async with program(argv) as user:`.

    Use this to test a curses program, or one that calls `ainput`. The block gets the `User`. At the
    block's end the user hangs up, and what still runs a second later is killed, with all else in
    its session. Only a process that has started a session of its own is left.

    - `argv`: the program and its arguments, as a list. No shell sees them.
    - `rows`, `cols`: the screen's size, 24 by 80 by default. Less than 1 raises `ValueError`.
    - `env`: variables to add to this process's own. `TERM` is `xterm-256color` unless it is here.

    Raises `OSError` if the program cannot be started, and `NotImplementedError` on Windows.

    ```python
    import asyncio
    import sys

    from aiogetstr import testing

    GREETER = "import asyncio, aiogetstr; print('Hello,', asyncio.run(aiogetstr.ainput('Name: ')))"


    async def main():
        async with testing.program([sys.executable, "-c", GREETER]) as user:
            await user.sees("Name: ")
            user.type("Ada\n")
            await user.sees("Hello, Ada")
            assert await user.wait() == 0


    asyncio.run(main())
    ```
    """
    if sys.platform == "win32":
        raise NotImplementedError("testing.program needs a POSIX pty")
    from ._pty import OnPty

    _check_command(argv, env)
    async with _user_of(OnPty(Display(*_checked_size(rows, cols)), argv, env or {})) as user:
        yield user


def _check_command(argv: object, env: object) -> None:
    if isinstance(argv, str | bytes) or not isinstance(argv, Sequence):
        raise TypeError(f"argv must be a list of arguments, not {type(argv).__name__}")
    if not argv:
        raise ValueError("argv cannot be empty")
    for argument in argv:
        if not isinstance(argument, str | bytes | os.PathLike):
            raise TypeError(f"argv must hold strings or paths, not {type(argument).__name__}")
    if not isinstance(env, Mapping | None):
        raise TypeError(f"env must be a mapping, not {type(env).__name__}")
    for name, value in (env or {}).items():
        if not isinstance(name, str) or not isinstance(value, str | os.PathLike):
            raise TypeError(f"env must map strings to strings, not {name!r} to {value!r}")
