"""One client of our own SSH server."""

import asyncio
import logging
from collections.abc import Callable
from typing import Any, Final

import asyncssh

from . import limits, sockets, ssh_insides
from .fairness import Intake
from .insides import MissingPart
from .serving import TOO_MANY, Clients
from .ssh_link import ProcessLink, SshLink
from .ssh_session import SshSession

Start = Callable[[SshLink], "asyncio.Task[None] | None"]
"""Runs the application's handler for a session, unless it refuses the session."""

_STREAM_PACKETS: Final = range(93, 98)
"""RFC 4254's packets for more window, data, extended data, the end of input, and closing."""
_BYTES_FOR_A_FREE_PACKET: Final = 256
_TIME_TO_LEAVE: Final = 0.25


class _Gate(asyncio.Protocol):
    """Stands between the transport and asyncssh, which would take all that arrives in one go."""

    def __init__(
        self, connection: asyncssh.SSHServerConnection, transport: asyncio.Transport
    ) -> None:
        self._connection = connection
        self._packets = 0
        self.intake = Intake(transport, self._take)
        self.has_room = asyncio.Event()
        self.has_room.set()
        ssh_insides.watch_channels(connection, self._channel_opened, self._channel_received)

    def _channel_opened(self, channel: object) -> None:
        if not isinstance(channel, asyncssh.SSHServerChannel):  # a forwarded connection
            self._credit()

    def _channel_received(self, kind: int) -> None:
        if kind in _STREAM_PACKETS:
            self._credit()

    def _credit(self) -> None:
        """For a packet that is no request, and the padding that some clients send with it."""
        self.intake.charge(-2)

    def data_received(self, data: bytes) -> None:
        self.intake.add(data)

    def _take(self, data: bytes) -> None:
        self._connection.data_received(data)
        before, self._packets = self._packets, ssh_insides.packets_received(self._connection)
        packets = self._packets - before if self._packets >= before else self._packets
        # Large packets take few turns for their bytes, whatever they are.
        self.intake.charge(packets - len(data) / _BYTES_FOR_A_FREE_PACKET)

    def eof_received(self) -> bool:
        self.intake.add_end(self._connection.eof_received)
        return True

    def pause_writing(self) -> None:
        self.has_room.clear()

    def resume_writing(self) -> None:
        self.has_room.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self.has_room.set()
        self._connection.connection_lost(exc)


class _Refusal(asyncio.Protocol):
    """It waits for the first packet: closing with input unread would destroy the message."""

    def __init__(self, connection: asyncssh.SSHServerConnection) -> None:
        self._connection = connection
        self._has_version = False
        self._timer = asyncio.get_running_loop().call_later(1, self._refuse)

    def data_received(self, data: bytes) -> None:
        if not self._has_version:
            _, newline, data = data.partition(b"\n")
            self._has_version = bool(newline)
        if data:
            self._refuse()

    def _refuse(self) -> None:
        self._connection.disconnect(asyncssh.DISC_TOO_MANY_CONNECTIONS, TOO_MANY)

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        self._connection.connection_lost(exc)


class SshConnection:
    """To asyncssh this is the `SSHServer`. All but its sessions are left to the application's."""

    def __init__(
        self, theirs: asyncssh.SSHServer, clients: Clients, encoding: str, start: Start
    ) -> None:
        self._theirs, self._clients, self._encoding, self._start = theirs, clients, encoding, start
        self._gate: _Gate | None = None
        self._is_admitted = False
        self._sessions: set[SshSession] = set()
        self._handlers: dict[SshLink, asyncio.Task[None]] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._theirs, name)

    def connection_made(self, connection: asyncssh.SSHServerConnection) -> None:
        self._connection = connection
        connection.set_extra_info(aiogetstr=self)
        try:
            ssh_insides.check_connection(connection)
        except MissingPart as error:
            self._fail_safe(error)
            return
        transport = ssh_insides.transport_of(connection)
        self._is_admitted = self._clients.admit(self)
        if self._is_admitted:
            if transport is not None:
                self._gate = _Gate(connection, transport)
                transport.set_protocol(self._gate)
                sockets.keep_send_queue_short(transport.get_extra_info("socket"))
            self._theirs.connection_made(connection)
        elif transport is not None:
            transport.set_protocol(_Refusal(connection))
        else:
            connection.abort()

    def _fail_safe(self, error: MissingPart) -> None:
        """Close the connection and say why. Asyncssh would log an exception only for debugging."""
        peer = self._connection.get_extra_info("peername")
        limits.log_about_client(logging.ERROR, "closing %s: %s", peer, error)
        self.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._is_admitted:
            self._clients.remove(self)
            self._theirs.connection_lost(exc)

    # Sessions

    def _links(self) -> set[SshLink]:
        """A session counts until both its channel and its handler have ended."""
        return {session.link for session in self._sessions if session.link} | self._handlers.keys()

    def has_room_for_a_session(self) -> bool:
        unstarted = sum(session.link is None for session in self._sessions)
        return (
            len(self._links()) + unstarted < limits.MOST_SESSIONS and not self._clients.is_closing
        )

    def session_requested(self) -> SshSession:
        if not self.has_room_for_a_session():
            raise asyncssh.ChannelOpenError(asyncssh.OPEN_RESOURCE_SHORTAGE, "Too many sessions")
        session = SshSession(self, self._encoding)
        self._sessions.add(session)
        return session

    @staticmethod
    def serve_process(process: asyncssh.SSHServerProcess[bytes]) -> None:
        """With an `sftp_factory`, asyncssh makes the sessions itself, and gives us the shells."""
        self = process.get_extra_info("aiogetstr")
        link = ProcessLink(process, self._encoding)
        if self.has_room_for_a_session():
            self.start(link)
        else:
            link.refuse("Too many sessions.")

    def start(self, link: SshLink) -> None:
        try:
            packet_size = ssh_insides.packet_size(link.channel)
        except MissingPart as error:
            self._fail_safe(error)
            return
        if packet_size < limits.SMALLEST_PACKET_SIZE:
            limits.log_closing(
                link.peer, f"it wants packets under {limits.SMALLEST_PACKET_SIZE} bytes"
            )
            self.abort()
        elif task := self._start(link):
            self._handlers[link] = task
            task.add_done_callback(lambda _: self._handler_ended(link))

    def _handler_ended(self, link: SshLink) -> None:
        del self._handlers[link]
        self._close_if_done()

    def session_closed(self, session: SshSession) -> None:
        self._sessions.discard(session)
        self._close_if_done()

    async def wait_for_room(self) -> None:
        if self._gate is not None:
            await self._gate.has_room.wait()

    # What the server asks

    def close_when_done(self) -> None:
        if not self._links():
            self._connection.close()

    def _close_if_done(self) -> None:
        if self._clients.is_closing and not self.unsent():
            # Told to disconnect, OpenSSH's client would drop the exit status. It leaves by itself.
            asyncio.get_running_loop().call_later(_TIME_TO_LEAVE, self.close_when_done)

    def unsent(self) -> int:
        return sum(link.unsent() for link in self._links())

    def abort(self) -> None:
        self._connection.abort()
