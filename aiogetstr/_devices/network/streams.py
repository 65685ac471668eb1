"""A link over an asyncio reader and writer."""

import asyncio
import codecs
import logging
from typing import Any, Final

from ..._reading.queue import CHUNK, KeyQueue

log = logging.getLogger("aiogetstr")

OUTPUT_LIMIT: Final = 1 << 20
_LINGER: Final = 30
"""Seconds that a closed connection has to take its last output."""


def log_overflow(peer: object) -> None:
    log.warning("closing %s: it has left over %d bytes of output unread", peer, OUTPUT_LIMIT)


def _ask(target: object, method: str, *arguments: object) -> Any:
    return getattr(target, method)(*arguments) if hasattr(target, method) else None


class StreamLink:
    """Reads only while a read waits, so the reader's own flow control holds a flood back."""

    def __init__(self, reader: Any, writer: Any, encoding: str, is_piped: bool = False) -> None:
        codecs.lookup(encoding)
        self.queue = KeyQueue(encoding, is_piped)
        self._reader, self._writer = reader, writer
        # A stand-in for a writer may have no more than `write`.
        self._transport = getattr(writer, "transport", None)
        self.peer = _ask(writer, "get_extra_info", "peername") or None  # "" on a Unix socket
        self._loop = asyncio.get_running_loop()
        self._fetch: asyncio.Task[None] | None = None
        self._closed = False

    async def receive(self, size: int) -> bytes:
        data: bytes = await self._reader.read(size)
        return data

    def transmit(self, data: bytes) -> None:
        self._writer.write(data)

    def unsent(self) -> int:
        return _ask(self._transport, "get_write_buffer_size") or 0

    def abort(self) -> None:
        _ask(self._transport, "abort")

    def hang_up(self) -> None:
        if self.unsent():
            self._loop.call_later(_LINGER, _ask, self._transport, "abort")
        _ask(self._writer, "close")

    def is_gone(self) -> bool:
        return self._closed or bool(_ask(self._writer, "is_closing"))

    def pull(self) -> int:
        """Streams have no way to ask what they hold but to start a read and see if it waits."""
        receiving = self.receive(CHUNK)
        try:
            receiving.send(None)
        except StopIteration as done:
            self.queue.feed(done.value)
            return len(done.value)
        except Exception:  # a cancelled read is still waiting, or the next will meet this too
            pass
        receiving.close()
        return 0

    def watch(self) -> None:
        if self._fetch is None:
            # Not create_task: an eager factory would start it before its cancelled forerunner ends.
            self._fetch = asyncio.Task(self._fetch_chunk())

    def unwatch(self) -> None:
        if self._fetch is not None:
            self._fetch.cancel()
            self._fetch = None

    async def _fetch_chunk(self) -> None:
        try:
            data = await self.receive(CHUNK)
        except Exception as error:
            log.log(
                logging.DEBUG if isinstance(error, OSError) else logging.ERROR,
                "reading from %s failed: %r", self.peer, error,
            )  # fmt: skip
            data = b""
        self._fetch = None
        self.queue.feed(data)
        self.queue.wake()

    def send(self, data: bytes) -> None:
        if not self.is_gone():
            self.transmit(data)
            if self.unsent() > OUTPUT_LIMIT:
                log_overflow(self.peer)
                self.abort()
                self._end()

    async def drain(self) -> None:
        if not self.is_gone():
            await self._writer.drain()
        if self.is_gone():
            raise ConnectionResetError("the terminal has hung up")

    def close(self) -> None:
        if not self.is_gone():
            self.hang_up()
        self._end()

    def _end(self) -> None:
        self._closed = True
        self.unwatch()
        self.queue.feed(b"")
        self._loop.call_soon(self.queue.wake)
