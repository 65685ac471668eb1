"""One client of our own telnet server.

Input passes from the transport through a throttle and a Framer to telnetlib3. The link takes it
from telnetlib3's reader. `_link` is None for a client that was refused, and after the connection is
lost.
"""

import asyncio
import re
from collections.abc import Callable
from typing import Any, Final, cast

from telnetlib3 import TelnetWriter
from telnetlib3.telopt import AARDWOLF, ATCP, CHARSET, GMCP, LINEMODE, MSDP, MSP, MSSP, MXP, ZMP

from . import limits
from .fairness import InputThrottle
from .serving import TOO_MANY, Clients
from .telnet_link import TelnetLink
from .telnet_private_api import QuietServer, forget_editing_characters, has_own_callback

# Byte FF is IAC, which starts a command; FF FF is a literal FF. After IAC, FB to FE are WILL, WONT,
# DO and DONT, which take an option byte. FA (SB) starts a subnegotiation, and F0 (SE) ends it.
_FRAME: Final = re.compile(
    rb"""(?xs) (?P<text> (?: [^\xff]++ | \xff\xff )++ )
      | (?P<command> \xff[\xfb-\xfe]. | \xff[^\xfa-\xff] )
      # A subnegotiation ends with IAC SE, or is cut short by any other command.
      | \xff\xfa (?P<content> (?: [^\xff]++ | \xff\xff )*+ ) (?: (?P<end>\xff\xf0) | (?=\xff.) )"""
)
_WANTED_CONTENT: Final = re.compile(rb"(?s)\x1f(?:[^\xff]|\xff\xff){4}|\x18\x00[ -~]{0,256}")
"""The subnegotiations that we use: a size (option 1F, NAWS) or a terminal type (18, TTYPE)."""
_GAME_OPTIONS: Final = (AARDWOLF, ATCP, GMCP, MSDP, MSP, MSSP, MXP, ZMP)
"""The options whose subnegotiations an application may ask for."""
_BYTES_FOR_A_REQUEST: Final = 64
"""A long subnegotiation counts as a further request for each run of so many bytes."""
_NOP: Final = b"\xff\xf1"


class SubnegotiationTooLong(Exception):
    """A client has sent more of one subnegotiation than `limits.LONGEST_SUBNEGOTIATION`."""


class Framer:
    """Filters one client's input. It holds an unfinished command until the rest arrives.

    telnetlib3 takes a command a byte at a time, logs a traceback for a malformed one, and inflates
    compressed input even after refusing it. So a command is passed on only if it is well formed,
    and a subnegotiation only if it gives a size or a terminal type, or the application wants it.
    """

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, data: bytes, is_wanted: Callable[[bytes], bool]) -> tuple[bytes, int]:
        """Return the bytes to pass on, and how many commands there were, dropped ones included.

        `is_wanted` says whether the application wants an option's subnegotiations. NOP costs
        nothing, so it is dropped and not counted. Raises SubnegotiationTooLong.
        """
        if not self._unfinished and b"\xff" not in data:
            return data, 0
        data = self._unfinished + data
        at = 0
        kept = []
        commands = 0
        while frame := _FRAME.match(data, at):
            at = frame.end()
            if frame["text"]:
                kept.append(frame[0])
            elif frame[0] != _NOP:
                commands += 1
                if frame["command"]:
                    kept.append(frame[0])
                    continue
                content = frame["content"] if frame["end"] else b""
                if _WANTED_CONTENT.fullmatch(content) or is_wanted(content[:1]):
                    kept.append(frame[0])
                    commands += len(content) // _BYTES_FOR_A_REQUEST
        self._unfinished = data[at:]
        if len(self._unfinished) > limits.LONGEST_SUBNEGOTIATION:
            raise SubnegotiationTooLong
        return b"".join(kept), commands


class _TelnetRefusal(asyncio.Protocol):
    """The protocol for a client that is not admitted. It says so, and closes.

    It first reads on for a second: closing with input unread would destroy the message.
    """

    def __init__(self, transport: asyncio.Transport) -> None:
        transport.write(TOO_MANY.encode() + b"\r\n")
        if transport.can_write_eof():
            transport.write_eof()
        asyncio.get_running_loop().call_later(1, transport.close)


def _refuse_unwanted_options(writer: TelnetWriter) -> None:
    """Make telnetlib3 refuse compression, line mode and the negotiation of a character set."""
    writer.compression = False
    writer.always_dont.add(LINEMODE)  # a client in `mode line` then edits for itself
    writer.always_dont.add(CHARSET)  # telnetlib3 would claim UTF-8, whatever we send
    writer.always_wont.add(CHARSET)
    forget_editing_characters(writer)


class TelnetConnection(QuietServer):
    """The protocol for one client. `start` runs the application's handler for its link."""

    def __init__(
        self, clients: Clients, encoding: str, go_ahead: bool, start: Callable[[TelnetLink], None]
    ) -> None:
        super().__init__()
        self._clients = clients
        self._terminal_encoding = encoding
        self._go_ahead = go_ahead
        self._start = start
        self._framer = Framer()
        self._link: TelnetLink | None = None
        self._received = 0

    @property
    def rx_bytes(self) -> int:
        """The number of bytes received, including those that telnetlib3 never sees."""
        return self._received

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        """Admit the client and start its session, or refuse it."""
        transport = cast(asyncio.Transport, transport)
        self._socket_transport = transport
        if not self._clients.admit(self):
            transport.set_protocol(_TelnetRefusal(transport))
            return
        super().connection_made(transport)
        assert self.reader is not None and self.writer is not None
        _refuse_unwanted_options(self.writer)
        self._throttle = InputThrottle(transport, self._take)
        self.reader.set_transport(cast(asyncio.Transport, self._throttle))
        # Made now, not in the task: uvloop can deliver the client's first bytes before that starts.
        self._link = _OwnLink(self.reader, self.writer, self._terminal_encoding, self._go_ahead)
        self._start(self._link)

    def data_received(self, data: bytes) -> None:
        self._throttle.add(data)

    def _take(self, data: bytes) -> None:
        """Filter a slice of input, give it to telnetlib3, and charge for its commands."""
        self._received += len(data)
        try:
            data, commands = self._framer.feed(data, self._is_wanted)
        except SubnegotiationTooLong:
            longest = limits.LONGEST_SUBNEGOTIATION
            self._throttle.disconnect(f"it has sent a subnegotiation of over {longest} bytes")
            return
        super().data_received(data)
        if commands and self._link is not None:
            self._throttle.charge(commands)
            self._link.follow()

    def _is_wanted(self, option: bytes) -> bool:
        assert self.writer is not None
        return option in _GAME_OPTIONS and has_own_callback(self.writer, option)

    def eof_received(self) -> Any:
        """End the input after the backlog, and return whether to keep the connection open.

        A client that has stopped sending may still be reading, but TLS cannot stay half open.
        """
        assert self.reader is not None
        self._throttle.add_end(self.reader.feed_eof)
        return self.get_extra_info("ssl_object") is None

    def connection_lost(self, exc: Exception | None) -> None:
        if self._link is not None:
            super().connection_lost(exc)
            self._link.queue.hang_up()
            self._link = None
            self._clients.remove(self)

    # What a closing server calls: see `serving.Connection`

    def close_when_done(self) -> None:
        """Do nothing: the end of the connection's only session closes it."""

    def unsent(self) -> int:
        return self._link.unsent() if self._link else 0

    def abort(self) -> None:
        self._socket_transport.abort()


class _OwnLink(TelnetLink):
    """The link for a client of our own server."""

    def hang_up(self) -> None:
        """Close the transport itself.

        `writer.close` would report the connection lost while its output is still going.
        """
        self._writer.transport.close()
