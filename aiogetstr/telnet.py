"""Terminals over telnet, on telnetlib3. Telnet is clear text."""

import asyncio
import codecs
import contextlib
from collections.abc import Callable
from typing import Any, Final, Self, cast

from ._devices.inline.port import TerminalPort
from ._devices.network.serving import missing_extra, serve
from ._devices.network.streams import OUTPUT_LIMIT, StreamLink, log_overflow
from ._terminal import Handler, Terminal

try:
    import telnetlib3
    from telnetlib3 import TelnetReader, TelnetWriter
    from telnetlib3.telopt import BINARY, BRK, DO, EC, ECHO, EL, IAC, IP, NAWS, SGA, TTYPE, WILL
except ImportError as error:
    raise missing_extra("telnet", "telnetlib3") from error

__all__ = ["attach", "start_server"]

_NEGOTIATION: Final = 0.5
_OFFERS: Final = (WILL, ECHO), (WILL, SGA), (WILL, BINARY), (DO, BINARY), (DO, NAWS), (DO, TTYPE)
_COMMAND_KEYS: Final = {IP: b"\x03", BRK: b"\x03", EC: b"\x7f", EL: b"\x15"}
# telnetlib3 works through commands a byte at a time, so a turn of the loop takes only this many.
_COMMAND_BYTES: Final = 512


class _TelnetLink(StreamLink):
    """Follows the client's answers for as long as it is connected, since some come late."""

    def __init__(self, reader: TelnetReader, writer: TelnetWriter, encoding: str) -> None:
        super().__init__(reader, writer, encoding)
        known = writer.get_extra_info
        self._type: str | None = (known("ttype1") or "").lower() or None
        has_size = writer.remote_option.enabled(NAWS)
        self._size = (known("rows", 0), known("cols", 0)) if has_size else None
        self.port = TerminalPort(self, self._type, local_echo=not writer.will_echo)
        self.port.set_size(*(self._size or (0, 0)))
        self._settled = asyncio.Event()
        self._chain(NAWS, "on_naws", self._on_size)
        self._chain(TTYPE, "on_ttype", self._on_type)
        for command, key in _COMMAND_KEYS.items():
            writer.set_iac_callback(command, lambda _, key=key: reader.feed_data(key))
        writer.slc_simulated = False  # it would look at each byte in turn
        if writer.transport is not None:
            reader.set_transport(writer.transport)  # or nothing stops a flood
        for verb, option in _OFFERS:
            if option not in (writer.local_option if verb == WILL else writer.remote_option):
                writer.iac(verb, option)

    # The base classes' methods carry bytes, whatever encoding the server was given.
    async def receive(self, size: int) -> bytes:
        data = await TelnetReader.read(self._reader, size)
        self._follow()
        return data

    def transmit(self, data: bytes) -> None:
        TelnetWriter.write(self._writer, data)

    def _chain(self, option: bytes, name: str, ours: Callable[..., None]) -> None:
        """Setting a callback replaces the server's own."""
        theirs = getattr(self._writer.protocol, name, None)

        def both(*arguments: object) -> None:
            if theirs is not None:
                theirs(*arguments)
            ours(*arguments)
            self._follow()

        self._writer.set_ext_callback(option, both)

    def _on_size(self, rows: int, cols: int) -> None:
        if self._size is None:
            self.port.set_size(rows, cols)
        elif self._size != (rows, cols):
            self.port.resize(rows, cols)
        self._size = rows, cols

    def _on_type(self, name: str) -> None:
        self._type = self._type or name.lower()[:40] or "unknown"

    def _follow(self) -> bool:
        """True once every question has its answer."""
        writer = self._writer
        self.port.renegotiate(self._type, local_echo=not writer.will_echo)
        if (
            ECHO in writer.local_option
            and (self._size or writer.remote_option.get(NAWS) is False)
            and (self._type or writer.remote_option.get(TTYPE) is False)
        ):
            self._settled.set()
        return self._settled.is_set()

    async def negotiated(self) -> Terminal:
        writer = self._writer
        # This has `_follow` called at each yes or no; sizes and types have their own callbacks.
        answers = asyncio.ensure_future(writer.wait_for_condition(lambda _: self._follow()))
        try:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_NEGOTIATION):
                    await self._settled.wait()
        finally:
            answers.cancel()
        return Terminal(self.port, self.peer)


async def attach(
    reader: TelnetReader, writer: TelnetWriter, *, encoding: str = "utf-8"
) -> Terminal:
    """Wrap a connection of your own telnetlib3 server, negotiating whatever is still missing."""
    return await _TelnetLink(reader, writer, encoding).negotiated()


class _Uncompressed(TelnetWriter):
    """A small packet could inflate without bound, and telnetlib3 does it even after refusing."""

    @property
    def mccp3_active(self) -> bool:
        return False

    @mccp3_active.setter
    def mccp3_active(self, active: bool) -> None:
        pass


class _Connection(telnetlib3.BaseServer):
    """BaseServer has no idle timeout. With its waiter done, it starts no negotiation timer."""

    def __init__(self, server: "_Server") -> None:
        connected = asyncio.get_running_loop().create_future()
        connected.set_result(None)
        super().__init__(
            _waiter_connected=connected, encoding=False, limit=16_384, writer_factory=_Uncompressed
        )
        self._server = server
        self._backlog = b""
        self._reader_is_full = False

    def begin_negotiation(self) -> None:
        pass

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        assert self.reader is not None and self.writer is not None
        self.writer.compression = False
        self._server.serve(self, self.reader, self.writer)
        # Both the reader and the backlog hold the client back, so the reader asks through us.
        self.reader.set_transport(cast(asyncio.Transport, self))

    def pause_reading(self) -> None:
        self._reader_is_full = True
        self._regulate()

    def resume_reading(self) -> None:
        self._reader_is_full = False
        self._regulate()

    def _regulate(self) -> None:
        transport = self._transport
        if transport is None or transport.is_closing():
            return
        if transport.get_write_buffer_size() > OUTPUT_LIMIT:  # replies to a flood of commands
            log_overflow(self.get_extra_info("peername"))
            transport.abort()
        elif self._backlog or self._reader_is_full:
            transport.pause_reading()
        else:
            transport.resume_reading()

    def data_received(self, data: bytes) -> None:
        assert self.writer is not None
        if self.writer.is_closing():
            return
        data, self._backlog = self._backlog + data, b""
        command = 0 if self.writer.is_oob else data.find(IAC)
        if command >= 0 and (cut := command + _COMMAND_BYTES) < len(data):
            data, self._backlog = data[:cut], data[cut:]
            asyncio.get_running_loop().call_soon(self.data_received, b"")
        super().data_received(data)
        self._regulate()

    def eof_received(self) -> Any:
        """A client that has stopped sending may still be reading."""
        assert self.reader is not None
        self.reader.feed_eof()
        return self.get_extra_info("ssl_object") is None

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(None)
        asyncio.streams.FlowControlMixin.connection_lost(self, None)  # wakes whoever drains


class _Server(telnetlib3.Server):
    """Adds `async with`, and keeps no connection past its end, which the base class does."""

    def __init__(self, handler: Handler, encoding: str) -> None:
        super().__init__(None)
        self._handler, self._encoding = handler, encoding
        self._arrived = asyncio.Event()
        self._sessions: dict[telnetlib3.BaseServer, tuple[_TelnetLink, asyncio.Task[None]]] = {}

    def serve(self, connection: _Connection, reader: TelnetReader, writer: TelnetWriter) -> None:
        # Made now, not in the task: uvloop can deliver the client's first bytes before that starts.
        link = _TelnetLink(reader, writer, self._encoding)
        task = asyncio.create_task(self._session(link))
        self._sessions[connection] = link, task
        self._arrived.set()
        task.add_done_callback(lambda _: self._sessions.pop(connection))

    async def _session(self, link: _TelnetLink) -> None:
        try:
            term = await link.negotiated()
            await serve(lambda: self._handler(term), link)
        finally:
            link.port.shut()

    @property
    def clients(self) -> list[telnetlib3.BaseServer]:
        return list(self._sessions)

    def close(self) -> None:
        super().close()
        for link, _ in self._sessions.values():
            link.port.shut()

    async def wait_for_client(self) -> telnetlib3.BaseServer:
        self._arrived.clear()
        await self._arrived.wait()
        return self.clients[-1]

    async def serve_forever(self) -> None:
        async with self:
            await asyncio.get_running_loop().create_future()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        self.close()
        await self.wait_closed()


async def start_server(
    handler: Handler,
    host: str | None = "127.0.0.1",
    port: int = 23,
    *,
    encoding: str = "utf-8",
    **options: Any,
) -> _Server:
    """Call `await handler(term)` for each client. `options` go to `loop.create_server`."""
    codecs.lookup(encoding)
    server = _Server(handler, encoding)
    loop = asyncio.get_running_loop()
    server._server = await loop.create_server(lambda: _Connection(server), host, port, **options)
    return server
