"""Terminals over SSH, on asyncssh. Authentication and host keys are the caller's to give."""

import codecs
import contextlib
from typing import Any, Final, cast

from ._core.keys.events import Specials
from ._devices.inline.port import REMOTE_SPECIALS, TerminalPort
from ._devices.network.serving import missing_extra, serve
from ._devices.network.streams import StreamLink
from ._terminal import Handler, Terminal

try:
    import asyncssh
except ImportError as error:
    raise missing_extra("ssh", "asyncssh") from error

__all__ = ["attach", "start_server"]

_WINDOW: Final = 32_768
"""A client may send this much ahead, and asyncssh holds as much again."""
_SPECIALS: Final = asyncssh.PTY_VERASE, asyncssh.PTY_VKILL, asyncssh.PTY_VEOF, asyncssh.PTY_VINTR
_NOT_INPUT: Final = asyncssh.TerminalSizeChanged, asyncssh.BreakReceived, asyncssh.SignalReceived


class _SshLink(StreamLink):
    def __init__(self, process: asyncssh.SSHServerProcess[bytes], encoding: str) -> None:
        super().__init__(process.stdin, process.stdout, encoding, process.term_type is None)
        self._process = process
        self._interrupt_is_queued = False
        modes = (process.term_modes.get(mode) for mode in _SPECIALS)
        specials = (
            usual if value is None else chr(value) if 0 < value < 128 else ""
            for value, usual in zip(modes, REMOTE_SPECIALS, strict=True)
        )
        self.specials = Specials(*specials)

    def type_interrupt(self) -> bool:
        """One at a time: breaks and signals are outside SSH's flow control."""
        if not (self._interrupt_is_queued or self.queue.is_piped):
            self._interrupt_is_queued = True
            self._process.data_received(self.specials.interrupt.encode(), None)
        return True

    async def receive(self, size: int) -> bytes:
        while True:
            try:
                data = await super().receive(size)
            except _NOT_INPUT:  # from before we took these over
                continue
            except asyncssh.Error:
                return b""
            self._interrupt_is_queued = False
            return data

    def unsent(self) -> int:
        # A client can grant a huge window and not read. asyncssh has no public count of that.
        channel = self._process.channel
        transport = getattr(channel.get_connection(), "_transport", None)
        below: int = transport.get_write_buffer_size() if transport else 0
        return channel.get_write_buffer_size() + below

    def abort(self) -> None:
        self._process.channel.get_connection().abort()

    def hang_up(self) -> None:
        self._process.exit(0)

    async def drain(self) -> None:
        try:
            await super().drain()
        except asyncssh.Error as error:
            raise ConnectionResetError("the terminal has hung up") from error


async def attach(process: asyncssh.SSHServerProcess[bytes], *, encoding: str = "utf-8") -> Terminal:
    """Wrap a session of your own server, which needs `encoding=None, line_editor=False`."""
    if process.channel.get_encoding()[0] is not None:
        raise ValueError("start the asyncssh server with encoding=None and line_editor=False")
    link = _SshLink(process, encoding)
    port = TerminalPort(link, process.term_type, specials=link.specials)
    size = process.term_size[1::-1]
    port.set_size(*size)

    def resized(cols: int, rows: int, *pixels: int) -> None:
        nonlocal size
        if size != (rows, cols):
            size = rows, cols
            port.resize(rows, cols)

    # Left alone, these pile up in stdin as exceptions until somebody reads.
    vars(process).update(
        terminal_size_changed=resized,
        break_received=lambda milliseconds: link.type_interrupt(),
        signal_received=lambda name: name == "INT" and link.type_interrupt(),
    )
    return Terminal(port, link.peer, process.get_extra_info("username"))


async def start_server(
    handler: Handler,
    host: str | None = "127.0.0.1",
    port: int = 22,
    *,
    encoding: str = "utf-8",
    **options: Any,
) -> asyncssh.SSHAcceptor:
    """Call `await handler(term)` for each session. `options` go to `asyncssh.listen`."""
    codecs.lookup(encoding)
    if not any(map(options.get, ("server_host_keys", "options", "config", "gss_host"))):
        raise ValueError("an SSH server needs a host key: pass server_host_keys=")

    async def session(process: asyncssh.SSHServerProcess[bytes]) -> None:
        if process.subsystem is not None:  # an SFTP client would wait for ever at a prompt
            process.exit(1)
        elif not process.is_closing():
            with contextlib.closing(await attach(process, encoding=encoding)) as term:
                if not await serve(lambda: handler(term), cast(StreamLink, term._port.link)):
                    process.exit(1)

    options = {"window": _WINDOW, "line_editor": False, **options}
    return await asyncssh.listen(
        host or "", port, process_factory=session, encoding=None, **options
    )
