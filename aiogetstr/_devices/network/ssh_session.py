"""One shell or command on our own SSH server.

It turns asyncssh's callbacks for a channel into a link, which carries a Terminal's bytes.
"""

import asyncio
from typing import Final, Protocol, cast

import asyncssh

from .ssh_link import SshLink

_ROOM: Final = 131_072
"""A session's `StreamLink.room`. It is small because asyncssh encrypts all it gets in one go."""


class SessionOwner(Protocol):
    """What a session needs of its SshConnection, which this file cannot import."""

    def start(self, link: SshLink) -> None:
        """Run the handler for a session that has started."""

    def session_closed(self, session: "SshSession") -> None:
        """Forget a session whose channel has closed."""

    async def wait_for_room(self) -> None:
        """Wait until the transport takes more output."""


class SshSession(asyncssh.SSHServerSession[bytes]):
    """Receives asyncssh's callbacks for one session, and acts as its link's writer.

    `link` is None until the client has asked for a shell, a command or a subsystem. Every such
    request is accepted here, so that the server can refuse it with a message.
    """

    def __init__(self, owner: SessionOwner, encoding: str) -> None:
        self._owner = owner
        self._encoding = encoding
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
        self.link = SshLink(self._channel, self._reader, self, self._encoding)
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
