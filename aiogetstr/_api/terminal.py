"""`Terminal`, the public face of a terminal that is used without curses.

A Terminal checks its arguments and passes them to a `TerminalPort`, which holds all the state.
What is behind a Terminal is imported only when it is used, so a program that reads only in curses
windows never loads it.
"""

import asyncio
import contextlib
import functools
import operator
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any, Protocol, Self, TextIO, TypeAlias, cast

from .._core.text import visible
from .attributes import a_str

if TYPE_CHECKING:
    from .._devices.terminal.terminal_port import TerminalPort


ClientHandler: TypeAlias = Callable[["Terminal"], Awaitable[object]]
"""The coroutine function that a server calls with the Terminal of each client."""


class SuspendBlock(Protocol):
    """What `Terminal.suspend` returns: a context manager for either `with` or `async with`."""

    def __enter__(self) -> None: ...
    def __exit__(self, *exception: object) -> None: ...
    async def __aenter__(self) -> None: ...
    async def __aexit__(self, *exception: object) -> None: ...


def _checked_size(rows: int, cols: int) -> tuple[int, int]:
    """Return a screen's size as two ints, or raise TypeError or ValueError."""
    size = (operator.index(rows), operator.index(cols))
    if min(size) < 0:
        raise ValueError(f"a size cannot be negative: {rows} rows, {cols} columns")
    return size


class Terminal:
    r"""A local or remote terminal, which takes the place of a curses window in every call.

    Its prompt is inline, so the scrollback stays, and output goes above the prompt. Echo and
    keypad start on.

    Do not call the class. Get a Terminal from `open_terminal`, from `Terminal.from_streams`, from
    a server in `aiogetstr.telnet` or `aiogetstr.ssh`, or from `aiogetstr.testing.terminal`. For a
    remote one, `peer` and `username` say who is there.

    ```python
    import asyncio

    import aiogetstr


    async def main():
        async with aiogetstr.testing.terminal() as (term, user):
            read = asyncio.create_task(aiogetstr.wget_wstr(term, prompt="> "))
            user.type("hel")
            await user.sees("> hel")

            term.print("news")
            await user.sees("news\n> hel")

            user.type("lo\n")
            assert (await read).text == "hello"


    asyncio.run(main())
    ```
    """

    def __init__(self, port: Any, peer: Any = None, username: str | None = None) -> None:
        # The signature says Any, which keeps the private layers out of the public types.
        self._port: TerminalPort = port
        self.peer: Any = peer
        """The remote address, as a socket gives it, or None if there is none."""
        self.username: str | None = username
        """The user name that SSH authenticated, or None on any other Terminal."""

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
        """Return a Terminal on a pair of asyncio streams: TCP, TLS, a Unix socket or a serial line.

        - `reader`, `writer`: the streams, as from `asyncio.open_connection`.
        - `rows`, `cols`: the size of the peer's screen, 24 by 80 by default. Call `resize` when it
          changes. A negative size raises `ValueError`.
        - `encoding`: the peer's encoding, UTF-8 by default.
        - `term_type`: the peer's TERM, or None, the default, if it is not known. The peer is taken
          to be an ANSI terminal in raw mode, unless this is `"dumb"`, `"unknown"` or `""`.
        - `local_echo`: True for a peer that echoes and edits for itself, such as netcat. It gets
          prompts and output, but no echo and no escape codes. A password cannot be hidden on such
          a peer's screen. False by default.
        """
        from .._devices.network.streams import StreamLink
        from .._devices.terminal.terminal_port import TerminalPort

        size = _checked_size(rows, cols)  # first, since making the link sets a socket option
        link = StreamLink(reader, writer, encoding)
        port = TerminalPort(link, term_type, local_echo)
        port.set_size(*size)
        return cls(port, link.peer)

    def get_extra_info(self, name: str, default: Any = None) -> Any:
        """Return something about the connection, as an asyncio transport does, or else `default`.

        - `"peername"`, `"sockname"`, `"socket"` and a transport's other names, such as
          `"peercert"`. The socket is for its options: do not read, write or close it.
        - `"telnet_writer"`: telnetlib3's writer. Use it to negotiate and speak options such as GMCP
          and MSSP, with `iac`, `send_gmcp`, `send_mssp` and `set_ext_callback`. Leave ECHO, SGA,
          EOR, NAWS and TTYPE to the Terminal. A command may overtake text that a slow client has
          yet to take, unless you `drain` first.
        - `"ssh_process"`: asyncssh's `SSHServerProcess`. Use its `env`, `command`, `channel` and
          `get_extra_info`. What your `SSHServer` has stored with `set_extra_info`, such as the key
          that it accepted, is also here under its own name.

        Do not read from either object, write text to it or close it: the Terminal does those. On
        the process's own Terminal, every name gives `default`.
        """
        a_str("name", name)
        if name == "peername" and self.peer is not None:
            return self.peer  # a transport may have forgotten it, once the peer has left
        ask = getattr(self._port.link, "get_extra_info", None)
        value = None if ask is None else ask(name)
        return default if value is None else value

    # Size and modes

    @property
    def term_type(self) -> str | None:
        """The terminal's TERM, such as `"xterm"`, or None if it is not known."""
        return self._port.term_type

    def getmaxyx(self) -> tuple[int, int]:
        """Return the screen's size as `(rows, columns)`, as a curses window does."""
        return self._port.size()

    def resize(self, rows: int, cols: int) -> None:
        """Report that the screen has a new size. Any thread may call this.

        0 means unknown, and counts as 24 rows or 80 columns. A negative size raises `ValueError`.
        """
        self._port.resize(*_checked_size(rows, cols))

    def timeout(self, ms: int) -> None:
        """Set the time limit for each key, in milliseconds, as on a curses window.

        The limit applies to the reads that start after this call. If `ms` is negative, reads wait
        for ever, which is the default. A read's own `timeout=`, in seconds, overrides the limit.
        """
        if operator.index(ms) < 0:
            self._port.timeout = None
        else:
            self._port.timeout = ms / 1000

    def nodelay(self, flag: bool) -> None:
        """Set whether reads return at once when no key is waiting, as on a curses window.

        True is the same as `timeout(0)`, and False as `timeout(-1)`.
        """
        self.timeout(0 if flag else -1)

    def keypad(self, flag: bool) -> None:
        """Set whether arrows and function keys are read as keys, as on a curses window.

        Keypad mode starts on. An `Editor` and `read_key` parse those keys even when it is off.
        """
        self._port.keypad = bool(flag)

    def mouse(self, flag: bool) -> None:
        """Turn the reports of clicks and the wheel on or off. They start off.

        Reads get the reports as keys, such as `Click` and `WheelUp`. Reports are turned off when
        the Terminal closes, for `suspend()` and Ctrl-Z, and by a signal that ends the process.
        """
        self._port.use_mouse(bool(flag))

    # Output

    def print(
        self,
        *values: object,
        sep: str | None = " ",
        end: str | None = "\n",
        styled: bool = False,
        flush: bool = False,
    ) -> None:
        """Write values above the prompt, from any thread, without blocking.

        This is safe for other people's text. Control characters other than newline and tab are
        shown, not obeyed. Line separators and overrides of the text's direction are left out.

        - `values`, `sep`, `end`: as for the built-in `print`. By default, or with None, a space
          separates the values and a newline follows them.
        - `styled`: whether to let colour codes through. False by default. Colour ends with the
          call's last line. If `end` leaves that line unfinished, the colour goes on in the next
          styled piece, to the end of the line. It never reaches the prompt. A CR next to a newline
          is dropped, and so is the code that erases to the end of the line.
        - `flush`: accepted as by the built-in `print`, and ignored, since output does not wait for
          a flush. To wait until the terminal has taken the output, await `drain()`.
        """
        if sep is None:
            sep = " "
        if end is None:
            end = "\n"
        text = sep.join(map(str, values)) + end
        if styled:
            self._port.output_in_colour(text)
        else:
            self._port.output(visible(text))

    def write(self, text: str) -> None:
        r"""Write text above the prompt as `print` does, but with its escape codes obeyed.

        No newline is added, and `"\n"` starts a new line. The codes reach a pipe too, so ask
        `file.isatty()` whether there is a terminal for them. On a terminal, a code that is cut
        in two waits for its end. Raises `TypeError` if `text` is not a string.
        """
        if not isinstance(text, str):
            raise TypeError(f"text must be a str, not {type(text).__name__}")
        self._port.output(text)

    @functools.cached_property
    def file(self) -> TextIO:
        """A text stream above the prompt, for `print(file=)`, `traceback` or `rich.Console`.

        Colour passes, and lasts across writes. Other control characters are shown, not obeyed.

        Give rich its `width=` yourself. Its live displays, such as `Progress`, move the cursor and
        so do not work. Render them to a string, and show that in `status`.
        """
        from .._devices.terminal.sharing import TerminalFile

        return cast(TextIO, TerminalFile(self._port))

    @property
    def status(self) -> str:
        r"""Rows of text below all output and above the prompt. The default, `""`, shows no rows.

        Use it for what keeps changing: a spinner, a progress bar, or a paragraph that is still
        streaming. It shows during reads and between them, and does not scroll away with output.

        Any task or thread may set it. It is drawn when the event loop next runs, so many changes
        in one turn are drawn once. Setting anything but a string raises `TypeError`.

        Colour codes are obeyed, a newline starts a row, and long lines wrap. Other control
        characters are shown, not obeyed. The status takes at most half the screen. If it is taller,
        only its last rows show.

        It is erased for `suspend()` and Ctrl-Z, and comes back after them. It is erased for good
        when the Terminal closes. It never shows on a pipe, a dumb terminal, or a peer that echoes
        for itself. While it shows, the built-in `print` needs `redirect()`, even between reads.

        ```python
        import asyncio

        import aiogetstr


        async def main():
            async with aiogetstr.testing.terminal() as (term, user):
                read = asyncio.create_task(aiogetstr.wget_wstr(term, prompt="> "))
                term.status = "\x1b[2m1 of 2 copied"
                term.print("copied a.txt")
                user.type("hi")
                await user.sees("copied a.txt\n1 of 2 copied\n> hi")

                term.status = ""
                await user.sees("copied a.txt\n> hi")
                read.cancel()


        asyncio.run(main())
        ```
        """
        return self._port.status

    @status.setter
    def status(self, text: str) -> None:
        if not isinstance(text, str):
            raise TypeError(f"status must be a str, not {type(text).__name__}")
        self._port.set_status(text)

    async def drain(self) -> None:
        """Wait until the output so far has been taken. This always lets other tasks run.

        Raises `ConnectionError` once a peer is gone.
        """
        self._port.flush()
        # A peer that keeps up never makes us wait, and a loop of prints must not hold the loop.
        await asyncio.sleep(0)
        await self._port.link.drain()

    def redirect(self) -> contextlib.AbstractContextManager[None]:
        """Send `sys.stdout` and `sys.stderr` above the prompt, for the length of a `with` block.

        Without this, a built-in `print` during a read garbles the prompt. The redirection covers
        all that is written to the two stream objects, even by a logging handler that was made
        earlier. Escape codes in that output are obeyed. Child processes, C code and `os.write` are
        not covered: use `suspend()` for them.

        The process's own Terminal leaves a stream alone if it goes to a file or a pipe.

        On a remote Terminal, only some writers are redirected: the current task, and the tasks and
        `asyncio.to_thread` calls that it starts in the block. What they log to the two streams
        reaches the client too, so log to a file whatever the client must not see.

        ```python
        import asyncio

        import aiogetstr


        async def main():
            async with aiogetstr.testing.terminal() as (term, user):
                with term.redirect():
                    print("hello")
                await user.sees("hello")
                assert user.screen[0] == "hello"


        asyncio.run(main())
        ```
        """
        from .._devices.terminal.sharing import redirected

        return redirected(self._port)

    # Sharing the terminal, and its end

    def suspend(self) -> SuspendBlock:
        """Hand the tty to a child process, such as `$EDITOR`, for the length of a block.

        Within `async with term.suspend():`, reads pause and output is kept until the block ends.
        The modes that the child leaves stay, as under a shell.

        Use a plain `with` for pdb or `input`. What the block itself prints then goes straight out.
        """
        from .._devices.terminal.sharing import Suspension

        return Suspension(self._port)

    def interruptible(self) -> contextlib.AbstractAsyncContextManager[None]:
        """Let Ctrl-C cancel an `async with` block, as a deadline does with `asyncio.timeout`.

        The block then raises `Interrupted`. Of nested blocks, the innermost is cancelled. A
        hang-up or `close()` cancels the block too, and it raises `ConnectionError`. The mere end
        of input does nothing.

        Keys that are typed during the block stay for the next read, except that Ctrl-C drops the
        keys before it. A read inside the block handles Ctrl-C as it would outside. Only an `await`
        can be cancelled.

        ```python
        import asyncio

        import aiogetstr


        async def main():
            async with aiogetstr.testing.terminal() as (term, user):
                user.press("C-c")
                try:
                    async with term.interruptible():
                        await asyncio.sleep(3600)
                except aiogetstr.Interrupted:
                    term.print("stopped")
                await user.sees("stopped")
                assert "stopped" in user.screen


        asyncio.run(main())
        ```
        """
        from .._devices.terminal.interrupts import Interruptible

        return Interruptible(self._port.interrupt_watcher)

    async def wait_closed(self) -> None:
        """Wait until the peer is gone, or the Terminal or its server is closed.

        This works with or without a read pending.
        """
        await self._port.interrupt_watcher.wait_closed()

    def close(self) -> None:
        """Hang up, or give the process's tty back. Reads then end with `Reason.EOF`."""
        self._port.shut()
