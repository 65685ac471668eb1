"""One client of our own telnet server."""

import asyncio
from collections.abc import Callable
from typing import Any, cast

from telnetlib3.telopt import CHARSET, LINEMODE

from . import limits
from .fairness import Intake
from .serving import TOO_MANY, Clients
from .telnet_frames import Framer, TooLong
from .telnet_insides import QuietServer, forget_editing_characters
from .telnet_link import TelnetLink


class _Refusal(asyncio.Protocol):
    """It reads on for a moment: closing with input unread would destroy the message."""

    def __init__(self, transport: asyncio.Transport) -> None:
        transport.write(TOO_MANY.encode() + b"\r\n")
        if transport.can_write_eof():
            transport.write_eof()
        asyncio.get_running_loop().call_later(1, transport.close)


class TelnetConnection(QuietServer):
    def __init__(
        self, clients: Clients, encoding: str, start: Callable[[TelnetLink], None]
    ) -> None:
        super().__init__()
        self._clients, self._terminal_encoding, self._start = clients, encoding, start
        self._framer = Framer()
        self._link: TelnetLink | None = None
        self._received = 0

    @property
    def rx_bytes(self) -> int:
        return self._received

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._wire = transport = cast(asyncio.Transport, transport)
        if not self._clients.admit(self):
            transport.set_protocol(_Refusal(transport))
            return
        super().connection_made(transport)
        assert self.reader is not None and self.writer is not None
        self.writer.compression = False
        self.writer.always_dont.add(LINEMODE)  # a client in `mode line` then edits for itself
        self.writer.always_dont.add(CHARSET)  # telnetlib3 would claim UTF-8, whatever we send
        self.writer.always_wont.add(CHARSET)
        forget_editing_characters(self.writer)
        self._intake = Intake(transport, self._take)
        self.reader.set_transport(cast(asyncio.Transport, self._intake))
        # Made now, not in the task: uvloop can deliver the client's first bytes before that starts.
        self._link = _OwnLink(self.reader, self.writer, self._terminal_encoding)
        self._start(self._link)

    def data_received(self, data: bytes) -> None:
        self._intake.add(data)

    def _take(self, data: bytes) -> None:
        self._received += len(data)
        try:
            data, commands = self._framer.feed(data)
        except TooLong:
            longest = limits.LONGEST_SUBNEGOTIATION
            self._intake.expel(f"it has sent a subnegotiation of over {longest} bytes")
            return
        super().data_received(data)
        if commands and self._link is not None:
            self._intake.charge(commands)
            self._link.follow()

    def eof_received(self) -> Any:
        """A client that has stopped sending may still be reading."""
        assert self.reader is not None
        self._intake.add_end(self.reader.feed_eof)
        return self.get_extra_info("ssl_object") is None

    def connection_lost(self, exc: Exception | None) -> None:
        if self._link is not None:
            super().connection_lost(exc)
            self._link.queue.hang_up()
            self._link = None
            self._clients.remove(self)

    # What the server asks

    def close_when_done(self) -> None:
        """Its one session closes it."""

    def unsent(self) -> int:
        return self._link.unsent() if self._link else 0

    def abort(self) -> None:
        self._wire.abort()


class _OwnLink(TelnetLink):
    def hang_up(self) -> None:
        """`writer.close` would report the connection lost while its output is still going."""
        self._writer.transport.close()
