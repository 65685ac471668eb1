"""A Terminal's link over a telnetlib3 reader and writer.

A new link asks the client for its terminal type (TTYPE), its size (NAWS) and binary mode. Once the
type is known, it offers to echo. Negotiation is settled when type, size and echo have each been
answered or refused. `negotiate` waits briefly for that, and later answers still count.
"""

import asyncio
import socket
from collections.abc import Callable
from typing import Any, Final

from telnetlib3 import TelnetReader, TelnetWriter
from telnetlib3.telopt import (
    AYT,
    BINARY,
    BRK,
    CMD_EOR,
    DO,
    EC,
    EL,
    EOF,
    EOR,
    GA,
    IAC,
    IP,
    NAWS,
    SGA,
    TTYPE,
    WILL,
)

from ..terminal.screens.screen import Screen
from ..terminal.terminal_port import TerminalPort
from . import sockets, telnet_private_api
from .streams import StreamLink, Verbatim
from .telnet_echo import EchoNegotiator

_NEGOTIATION: Final = 0.5
"""Seconds that a client gets to answer, before it is served with the defaults."""
_OFFERS: Final = (DO, TTYPE), (DO, NAWS), (WILL, BINARY), (DO, BINARY)
_COMMAND_KEYS: Final = {IP: b"\x03", BRK: b"\x03", EC: b"\x7f", EL: b"\x15", EOF: b"\x04"}
"""The key that each telnet command stands for.

Interrupt Process and Break are Ctrl-C, Erase Character is Backspace, Erase Line is Ctrl-U, and EOF
is Ctrl-D.
"""
_PROMPT_MARK: Final = "\udbff"
"""Where a prompt ends, in the text that a screen writes. No encoding has this half of a pair."""


class TelnetLink(StreamLink):
    """A link that negotiates with a telnet client, and keeps `port` up to date with its answers."""

    def __init__(
        self, reader: TelnetReader, writer: TelnetWriter, encoding: str, go_ahead: bool = False
    ) -> None:
        super().__init__(reader, writer, encoding)
        # An application's own server may have learnt the type and the size already.
        info = writer.get_extra_info
        self._type: str | None = (info("ttype1") or "").lower() or None
        self._size: tuple[int, int] | None = None  # rows and columns
        if writer.remote_option.enabled(NAWS):
            self._size = (info("rows", 0), info("cols", 0))
        self._echo = EchoNegotiator(writer)
        kind_of_port = _GoAheadPort if go_ahead else TerminalPort
        self.port: TerminalPort = kind_of_port(self, self._type, local_echo=not self._echo.is_ours)
        self.port.hide_input = self._echo.hide_input
        self.port.set_size(*(self._size or (0, 0)))
        self._settled: asyncio.Future[None] = self._loop.create_future()
        self._install_callbacks()
        telnet_private_api.disable_editing_scan(writer)
        telnet_private_api.keep_out_of_logs(writer)
        # Telnet's Synch signal sends the first byte of a command as TCP urgent data. Without this
        # option, the kernel would take that byte out of the stream.
        sockets.set_option(info("socket"), socket.SOL_SOCKET, "SO_OOBINLINE", 1)
        if go_ahead:  # first, so that the answer is here before negotiation is settled
            writer.iac(WILL, EOR)
        self._send_offers()
        self.follow()

    def _install_callbacks(self) -> None:
        self._chain(NAWS, "on_naws", self._on_size)
        self._chain(TTYPE, "on_ttype", self._on_type)
        for command in (*_COMMAND_KEYS, AYT):
            self._writer.set_iac_callback(command, self._on_command)

    def _send_offers(self) -> None:
        """Ask for each option that has not been negotiated yet."""
        writer = self._writer
        for verb, option in _OFFERS:
            negotiated = writer.local_option if verb == WILL else writer.remote_option
            if option not in negotiated:
                writer.iac(verb, option)

    def get_extra_info(self, name: str) -> Any:
        return self._writer if name == "telnet_writer" else super().get_extra_info(name)

    async def receive(self, size: int) -> bytes:
        return await telnet_private_api.read_bytes(self._reader, size)

    def transmit(self, data: bytes) -> None:
        if isinstance(data, Verbatim):
            self._writer.send_iac(data)
        else:
            telnet_private_api.write_bytes(self._writer, data)

    def go_ahead(self) -> None:
        """Mark the end of a prompt, in the way that the client has chosen (RFCs 885 and 858)."""
        options = self._writer.local_option
        if options.enabled(EOR):
            self.send(Verbatim(IAC + CMD_EOR))
        elif not options.enabled(SGA):
            self.send(Verbatim(IAC + GA))

    def _chain(self, option: bytes, name: str, ours: Callable[..., None]) -> None:
        """Call `ours` for each subnegotiation of `option`, after the server's method `name`.

        Simply setting a callback would replace the server's own.
        """
        theirs = getattr(self._writer.protocol, name, None)

        def both(*arguments: object) -> None:
            if theirs is not None:
                theirs(*arguments)
            ours(*arguments)
            self.follow()

        self._writer.set_ext_callback(option, both)

    def _on_command(self, command: bytes) -> None:
        """Answer "Are You There", or put the key that a command stands for into the input."""
        if command == AYT:
            self.port.output("[Yes]\n")
        else:
            self._reader.feed_data(_COMMAND_KEYS[command])

    def _on_size(self, rows: int, cols: int) -> None:
        """Tell the port of the client's size. The first size does not count as a resize."""
        if self._size is None:
            self.port.set_size(rows, cols)
        elif self._size != (rows, cols):
            self.port.resize(rows, cols)
        self._size = rows, cols

    def _on_type(self, name: str) -> None:
        """Keep the first terminal type that the client names. RFC 1091 allows 40 characters."""
        if self._type is None:
            self._type = name.lower()[:40] or "unknown"

    def follow(self) -> None:
        """Bring the echo and the port up to date with the client's answers so far."""
        answers = self._writer.remote_option
        echo = self._echo
        knows_type = self._type is not None or answers.get(TTYPE) is False
        if knows_type:
            echo.offer(self._type)
        echo.follow()
        self.port.knows_colour = echo.is_mud_client
        self.port.renegotiate(self._type, local_echo=not echo.is_ours)
        knows_size = self._size is not None or answers.get(NAWS) is False
        is_settled = knows_type and knows_size and echo.is_settled
        if is_settled and not self._settled.done():
            self._settled.set_result(None)

    async def negotiate(self) -> None:
        """Wait until negotiation is settled, or its time is up."""
        await self._wait_then_offer_echo()  # a client that names no type gets the offer now
        await self._wait_then_offer_echo()  # and this waits for its answer

    async def _wait_then_offer_echo(self) -> None:
        """Wait for up to half of the negotiation's time, then offer echo if that is still due."""
        if not self._settled.done():
            await asyncio.wait([self._settled], timeout=_NEGOTIATION / 2)
        self._echo.offer(self._type)


class _GoAheadPort(TerminalPort):
    """A port that has its link send a go-ahead after each prompt."""

    link: TelnetLink

    def _new_screen(self) -> Screen:
        screen = super()._new_screen()
        screen.prompt_mark = _PROMPT_MARK
        return screen

    def _send(self, text: str) -> None:
        *prompts, rest = text.split(_PROMPT_MARK)
        for prompt in prompts:
            super()._send(prompt)
            self.link.go_ahead()
        if rest:
            super()._send(rest)


class AttachedLink(TelnetLink):
    """A link for `telnet.attach`, on the application's own server and not `start_server`'s.

    That server does not tell us of the client's answers, so this link looks whenever input comes.
    """

    async def receive(self, size: int) -> bytes:
        """Return the next input, and act on any answers to negotiation that came with it."""
        data = await super().receive(size)
        self.follow()
        return data

    async def negotiate(self) -> None:
        """Negotiate, and meanwhile follow each change that telnetlib3 sees."""

        def changed(writer: TelnetWriter) -> bool:
            self._loop.call_soon(self.follow)  # not from inside telnetlib3's own bookkeeping
            return False  # the condition is never met, so telnetlib3 keeps calling

        following = asyncio.ensure_future(self._writer.wait_for_condition(changed))
        try:
            await super().negotiate()
        finally:
            following.cancel()
