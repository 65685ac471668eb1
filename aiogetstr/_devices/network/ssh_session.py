"""One session on our own SSH server."""

import asyncio
from collections.abc import Callable
from typing import Final, Protocol, cast

import asyncssh

from .ssh_link import SshLink

_ROOM: Final = 131_072
"""What is given to asyncssh is encrypted at once, so it gets only this much in one turn."""


class Parent(Protocol):
    """The connection."""

    def start(self, link: SshLink) -> None: ...
    def session_closed(self, session: "SshSession") -> None: ...
    async def wait_for_room(self) -> None: ...


class SshSession(asyncssh.SSHServerSession[bytes]):
    """It is also its link's writer."""

    def __init__(self, parent: Parent, encoding: str) -> None:
        self._parent, self._encoding = parent, encoding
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
        return True  # so that a refusal can say why

    def subsystem_requested(self, subsystem: str) -> bool:
        return True

    def session_started(self) -> None:
        self.link = SshLink(self._channel, self._reader, self, self._encoding)
        self.link.room = _ROOM
        self._parent.start(self.link)

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        self._reader.feed_data(data)

    def eof_received(self) -> bool:
        self._reader.feed_eof()
        return True  # a client that has stopped sending is still reading

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        self._tell(lambda link: link.resized(width, height))

    def break_received(self, msec: int) -> bool:
        self._tell(SshLink.interrupt)
        return True

    def signal_received(self, signal: str) -> None:
        if signal == "INT":
            self._tell(SshLink.interrupt)

    def _tell(self, news: Callable[[SshLink], None]) -> None:
        if self.link is not None:
            news(self.link)

    def pause_writing(self) -> None:
        self._has_room.clear()

    def resume_writing(self) -> None:
        self._has_room.set()

    def connection_lost(self, exc: Exception | None) -> None:
        self._reader.feed_eof()
        self._has_room.set()
        self._tell(lambda link: link.queue.hang_up())
        self._parent.session_closed(self)

    # The link's writer

    def write(self, data: bytes) -> None:
        self._channel.write(data)

    async def drain(self) -> None:
        await self._has_room.wait()
        await self._parent.wait_for_room()
