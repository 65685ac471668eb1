"""A Terminal's link over a telnetlib3 reader and writer."""

import asyncio
import socket
from collections.abc import Callable
from typing import Final

from telnetlib3 import TelnetReader, TelnetWriter
from telnetlib3.telopt import AYT, BINARY, BRK, DO, EC, EL, EOF, IP, NAWS, TTYPE, WILL

from ..terminal.port import TerminalPort
from . import sockets, telnet_insides
from .streams import StreamLink
from .telnet_echo import Echo

_NEGOTIATION: Final = 0.5
_OFFERS: Final = (DO, TTYPE), (DO, NAWS), (WILL, BINARY), (DO, BINARY)
_COMMAND_KEYS: Final = {IP: b"\x03", BRK: b"\x03", EC: b"\x7f", EL: b"\x15", EOF: b"\x04"}


class TelnetLink(StreamLink):
    """Follows the client's answers for as long as it is connected, since some come late."""

    def __init__(self, reader: TelnetReader, writer: TelnetWriter, encoding: str) -> None:
        super().__init__(reader, writer, encoding)
        known = writer.get_extra_info
        self._type: str | None = (known("ttype1") or "").lower() or None
        has_size = writer.remote_option.enabled(NAWS)
        self._size = (known("rows", 0), known("cols", 0)) if has_size else None
        self._echo = Echo(writer)
        self.port = TerminalPort(self, self._type, local_echo=not self._echo.is_ours)
        self.port.hide_input = self._echo.hide_input
        self.port.set_size(*(self._size or (0, 0)))
        self._settled: asyncio.Future[None] = self._loop.create_future()
        self._chain(NAWS, "on_naws", self._on_size)
        self._chain(TTYPE, "on_ttype", self._on_type)
        for command in (*_COMMAND_KEYS, AYT):
            writer.set_iac_callback(command, self._on_command)
        telnet_insides.leave_keys_alone(writer)
        telnet_insides.keep_out_of_logs(writer)
        # A synch sends its IAC as urgent data, which would otherwise be taken out of the stream.
        sockets.set_option(known("socket"), socket.SOL_SOCKET, "SO_OOBINLINE", 1)
        for verb, option in _OFFERS:
            if option not in (writer.local_option if verb == WILL else writer.remote_option):
                writer.iac(verb, option)
        self.follow()

    async def receive(self, size: int) -> bytes:
        return await telnet_insides.read_bytes(self._reader, size)

    def transmit(self, data: bytes) -> None:
        telnet_insides.write_bytes(self._writer, data)

    def _chain(self, option: bytes, name: str, ours: Callable[..., None]) -> None:
        """Setting a callback replaces the server's own."""
        theirs = getattr(self._writer.protocol, name, None)

        def both(*arguments: object) -> None:
            if theirs is not None:
                theirs(*arguments)
            ours(*arguments)
            self.follow()

        self._writer.set_ext_callback(option, both)

    def _on_command(self, command: bytes) -> None:
        if command == AYT:
            self.port.output("[Yes]\n")
        else:
            self._reader.feed_data(_COMMAND_KEYS[command])

    def _on_size(self, rows: int, cols: int) -> None:
        if self._size is None:
            self.port.set_size(rows, cols)
        elif self._size != (rows, cols):
            self.port.resize(rows, cols)
        self._size = rows, cols

    def _on_type(self, name: str) -> None:
        self._type = self._type or name.lower()[:40] or "unknown"

    def follow(self) -> None:
        """Catch up with the client's answers."""
        answers, echo = self._writer.remote_option, self._echo
        knows_type = self._type is not None or answers.get(TTYPE) is False
        if knows_type:
            echo.offer(self._type)
        echo.follow()
        self.port.knows_colour = echo.is_mud_client
        self.port.renegotiate(self._type, local_echo=not echo.is_ours)
        knows_size = self._size is not None or answers.get(NAWS) is False
        if knows_type and knows_size and echo.is_settled and not self._settled.done():
            self._settled.set_result(None)

    async def negotiate(self) -> None:
        for _ in ("for the type", "for the answer to our offer of echo"):
            if not self._settled.done():
                await asyncio.wait([self._settled], timeout=_NEGOTIATION / 2)
            self._echo.offer(self._type)


class AttachedLink(TelnetLink):
    """On someone else's server, nobody tells us of an answer, so we look whenever input comes."""

    async def receive(self, size: int) -> bytes:
        data = await super().receive(size)
        self.follow()
        return data

    async def negotiate(self) -> None:
        def changed(writer: TelnetWriter) -> bool:
            self._loop.call_soon(self.follow)  # not from inside telnetlib3's own bookkeeping
            return False

        following = asyncio.ensure_future(self._writer.wait_for_condition(changed))
        try:
            await super().negotiate()
        finally:
            following.cancel()
