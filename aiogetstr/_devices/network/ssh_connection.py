"""One client of our own SSH server.

asyncssh makes an SshConnection for each client. If the server admits the client, a _Gate replaces
asyncssh as the transport's protocol, and throttles the input. If not, an _SshRefusal does.

A session, which is one shell or command, is in `_sessions` while its channel is open. Its link is
in `_handlers` while its handler runs. It counts against `limits.MOST_SESSIONS` until it has left
both.
"""

import asyncio
import logging
from collections.abc import Callable
from typing import Any, Final, cast

import asyncssh

from . import limits, sockets, ssh_private_api
from .fairness import InputThrottle
from .private_api import MissingPrivateApi
from .serving import TOO_MANY, Clients
from .ssh_link import ProcessLink, SshLink

Start = Callable[[SshLink], "asyncio.Task[None] | None"]
"""Runs the application's handler for a session and returns its task, or None after a refusal."""

_STREAM_PACKETS: Final = range(93, 98)
"""RFC 4254's packets for more window, data, extended data, the end of input, and closing."""
_BYTES_FOR_A_FREE_PACKET: Final = 256
"""Each time this many bytes arrive, one packet is not counted as a request."""
_ROOM: Final = 131_072
"""A session's `StreamLink.room`. It is small because asyncssh encrypts all it gets in one go."""
_TIME_TO_LEAVE: Final = 0.25
"""Seconds that a client of a closing server gets to disconnect by itself."""


class _Gate(asyncio.Protocol):
    """The protocol between the transport and asyncssh, which would take all input in one go.

    It passes input on through a throttle, and charges the client for every packet. Packets that
    turn out to be ordinary traffic are credited back. `has_room` is set while the transport takes
    output.
    """

    def __init__(
        self, connection: asyncssh.SSHServerConnection, transport: asyncio.Transport
    ) -> None:
        self._connection = connection
        self._packets = 0
        self.throttle = InputThrottle(transport, self._take)
        self.has_room = asyncio.Event()
        self.has_room.set()
        ssh_private_api.watch_channels(connection, self._channel_opened, self._channel_received)

    def _channel_opened(self, channel: object) -> None:
        """Refund the packet that opens a forwarded connection, but not one that opens a session."""
        if not isinstance(channel, asyncssh.SSHServerChannel):  # a forwarded connection
            self._credit()

    def _channel_received(self, kind: int) -> None:
        """Refund a packet that is ordinary traffic. `kind` is its SSH message number."""
        if kind in _STREAM_PACKETS:
            self._credit()

    def _credit(self) -> None:
        """Refund an ordinary packet, and the padding packet that some clients send with each."""
        self.throttle.charge(-2)

    def data_received(self, data: bytes) -> None:
        self.throttle.add(data)

    def _take(self, data: bytes) -> None:
        """Give a slice of input to asyncssh, and charge for the packets that it finds."""
        self._connection.data_received(data)
        before = self._packets
        self._packets = ssh_private_api.packets_received(self._connection)
        has_count_restarted = self._packets < before
        packets = self._packets if has_count_restarted else self._packets - before
        # Only many small packets are costly, so large ones of any kind are not charged for.
        self.throttle.charge(packets - len(data) / _BYTES_FOR_A_FREE_PACKET)

    def eof_received(self) -> bool:
        self.throttle.add_end(self._connection.eof_received)
        return True  # the transport stays open until asyncssh has had the backlog

    def pause_writing(self) -> None:
        self.has_room.clear()

    def resume_writing(self) -> None:
        self.has_room.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self.has_room.set()
        self._connection.connection_lost(exc)


class _SshRefusal(asyncio.Protocol):
    """The protocol for a client that is not admitted. It says so, and disconnects.

    It first waits up to a second for the packet that follows the client's version line: closing
    with input unread would destroy the message.
    """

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


class SshSession(asyncssh.SSHServerSession[bytes]):
    """Receives asyncssh's callbacks for one session, and acts as its link's writer.

    `link` is None until the client has asked for a shell, a command or a subsystem. Every such
    request is accepted here, so that the server can refuse it with a message.
    """

    def __init__(self, owner: "SshConnection") -> None:
        self._owner = owner
        self._reader = asyncio.StreamReader(limit=16_384)
        self._has_room = asyncio.Event()
        self._has_room.set()
        self.link: SshLink | None = None

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan
        self._reader.set_transport(cast(asyncio.Transport, chan))  # to pause and resume it

    def shell_requested(self) -> bool:
        return True

    def exec_requested(self, command: str) -> bool:
        return True

    def subsystem_requested(self, subsystem: str) -> bool:
        return True

    def session_started(self) -> None:
        """Make the link, and have the connection run the application's handler on it."""
        self.link = SshLink(self._channel, self._reader, self, self._owner.encoding)
        self.link.room = _ROOM
        self._owner.start(self.link)

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        self._reader.feed_data(data)

    def eof_received(self) -> bool:
        self._reader.feed_eof()
        return True  # a client that has stopped sending is still reading

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        if self.link is not None:
            self.link.resized(width, height)

    def break_received(self, msec: int) -> bool:
        if self.link is not None:
            self.link.interrupt()
        return True  # the break has been handled

    def signal_received(self, signal: str) -> None:
        if signal == "INT" and self.link is not None:
            self.link.interrupt()

    def pause_writing(self) -> None:
        self._has_room.clear()

    def resume_writing(self) -> None:
        self._has_room.set()

    def connection_lost(self, exc: Exception | None) -> None:
        """End the input, wake any `drain`, and tell the link and the owner: the channel is gone."""
        self._reader.feed_eof()
        self._has_room.set()
        if self.link is not None:
            self.link.queue.hang_up()
        self._owner.session_closed(self)

    # The link's writer

    def write(self, data: bytes) -> None:
        self._channel.write(data)

    async def drain(self) -> None:
        """Wait until both the channel and the connection take more output."""
        await self._has_room.wait()
        await self._owner.wait_for_room()


class SshConnection:
    """One client's connection, which asyncssh takes for its `SSHServer`.

    It handles sessions itself. Every other callback, such as those for authentication, goes to
    `app_server`, the application's own `SSHServer`.
    """

    def __init__(
        self, app_server: asyncssh.SSHServer, clients: Clients, encoding: str, start: Start
    ) -> None:
        self._app_server = app_server
        self._clients = clients
        self.encoding = encoding
        self._start = start
        self._gate: _Gate | None = None
        self._is_admitted = False
        self._sessions: set[SshSession] = set()
        self._handlers: dict[SshLink, asyncio.Task[None]] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self._app_server, name)

    def connection_made(self, connection: asyncssh.SSHServerConnection) -> None:
        """Admit the client and put a gate before its input, or refuse it."""
        self._connection = connection
        connection.set_extra_info(aiogetstr=self)  # for `serve_process` to find
        try:
            ssh_private_api.check_connection(connection)
        except MissingPrivateApi as error:
            self._abort_with_error(error)
            return
        transport = ssh_private_api.transport_of(connection)
        self._is_admitted = self._clients.admit(self)
        if self._is_admitted:
            if transport is not None:
                self._gate = _Gate(connection, transport)
                transport.set_protocol(self._gate)
                sockets.keep_send_queue_short(transport.get_extra_info("socket"))
            self._app_server.connection_made(connection)
        elif transport is not None:
            transport.set_protocol(_SshRefusal(connection))
        else:
            connection.abort()

    def _abort_with_error(self, error: MissingPrivateApi) -> None:
        """Abort the connection and log why. asyncssh would log `error` only for debugging."""
        peer = self._connection.get_extra_info("peername")
        limits.log_about_client(logging.ERROR, "closing %s: %s", peer, error)
        self.abort()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._is_admitted:
            self._clients.remove(self)
            self._app_server.connection_lost(exc)

    # Sessions

    def _links(self) -> set[SshLink]:
        return {session.link for session in self._sessions if session.link} | self._handlers.keys()

    def has_room_for_a_session(self) -> bool:
        """Return whether the client may open another session."""
        unstarted = sum(session.link is None for session in self._sessions)
        sessions = len(self._links()) + unstarted
        return sessions < limits.MOST_SESSIONS and not self._clients.is_closing

    def session_requested(self) -> SshSession:
        """Return a new session for asyncssh, or refuse the channel if there is no room."""
        if not self.has_room_for_a_session():
            raise asyncssh.ChannelOpenError(asyncssh.OPEN_RESOURCE_SHORTAGE, "Too many sessions")
        session = SshSession(self)
        self._sessions.add(session)
        return session

    @staticmethod
    def serve_process(process: asyncssh.SSHServerProcess[bytes]) -> None:
        """Start the handler for a session that asyncssh has made, as it does when SFTP is on."""
        connection = process.get_extra_info("aiogetstr")
        link = ProcessLink(process, connection.encoding)
        if connection.has_room_for_a_session():
            connection.start(link)
        else:
            link.refuse("Too many sessions.")

    def start(self, link: SshLink) -> None:
        """Run the handler for a session. Drop a client that asks for tiny packets instead."""
        try:
            packet_size = ssh_private_api.packet_size(link.channel)
        except MissingPrivateApi as error:
            self._abort_with_error(error)
            return
        if packet_size < limits.SMALLEST_PACKET_SIZE:
            limits.log_closing(
                link.peer, f"it wants packets under {limits.SMALLEST_PACKET_SIZE} bytes"
            )
            self.abort()
            return
        task = self._start(link)
        if task is not None:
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

    # What a closing server calls: see `serving.Connection`

    def close_when_done(self) -> None:
        """Close now if no session is left. Otherwise this is called again when a session ends."""
        if not self._links():
            self._connection.close()

    def _close_if_done(self) -> None:
        """Schedule `close_when_done`, if the server is closing and all output has gone."""
        if self._clients.is_closing and not self.unsent():
            # OpenSSH's client drops the exit status if it is told to disconnect, so it gets time
            # to leave by itself.
            asyncio.get_running_loop().call_later(_TIME_TO_LEAVE, self.close_when_done)

    def unsent(self) -> int:
        """Return how many bytes of output wait, in all the sessions."""
        return sum(link.unsent() for link in self._links())

    def abort(self) -> None:
        self._connection.abort()
