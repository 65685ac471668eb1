"""A link over an asyncio reader and writer."""

import asyncio
import codecs
import logging
from typing import Any

from ..._reading.queue import CHUNK, KeyQueue
from . import limits, sockets
from .outbox import Outbox


def _ask(target: object, method: str, *arguments: object) -> Any:
    """A stand-in for a writer may have no more than `write`."""
    return getattr(target, method)(*arguments) if hasattr(target, method) else None


class StreamLink:
    """Reads only while it is watched, so the reader's own flow control holds a flood back."""

    room = limits.OUTPUT_LIMIT
    _has_probed = False

    def __init__(self, reader: Any, writer: Any, encoding: str, is_piped: bool = False) -> None:
        codecs.lookup(encoding)
        self.queue = KeyQueue(encoding, is_piped)
        self.peer = _ask(writer, "get_extra_info", "peername") or None  # "" on a Unix socket
        self._reader, self._writer = reader, writer
        self._transport = getattr(writer, "transport", None)
        self._loop = asyncio.get_running_loop()
        self._watching: asyncio.Task[None] | None = None
        self._outbox: Outbox | None = None
        self._is_closed = False
        sockets.keep_send_queue_short(_ask(writer, "get_extra_info", "socket"))

    # What a protocol may do in its own way

    async def receive(self, size: int) -> bytes:
        data: bytes = await self._reader.read(size)
        return data

    def transmit(self, data: bytes) -> None:
        self._writer.write(data)

    def unsent_below(self) -> int:
        return _ask(self._transport, "get_write_buffer_size") or 0

    async def wait_for_room(self) -> None:
        await self._writer.drain()

    def is_closing(self) -> bool:
        return bool(_ask(self._writer, "is_closing"))

    async def wait_until_gone(self) -> None:
        """Called only after the end of input."""
        # A closing server ends the input itself. A probe would make telnet discard the goodbye.
        if self._transport is None or self.queue.is_dismissed:
            await self._loop.create_future()
        if not self._has_probed:
            self._has_probed = True
            sockets.probe_peer(self._transport)
        await sockets.wait_for_reset(self._transport)

    def hang_up(self) -> None:
        _ask(self._writer, "close")

    def abort(self) -> None:
        _ask(self._transport, "abort")

    # Input

    def watch(self) -> None:
        if self._watching is None and not (self.queue.has_ended and self.queue.has_hung_up):
            # Not create_task: an eager factory would start it before its cancelled forerunner ends.
            watch = self._notice_hang_up if self.queue.has_ended else self._fetch_chunk
            self._watching = asyncio.Task(watch())

    def unwatch(self) -> None:
        if self._watching is not None:
            self._watching.cancel()
            self._watching = None

    async def _fetch_chunk(self) -> None:
        has_failed = False
        try:
            data = await self.receive(CHUNK)
        except Exception as error:
            level = logging.DEBUG if isinstance(error, OSError) else logging.ERROR
            limits.log_about_client(level, "reading from %s failed: %r", self.peer, error)
            data, has_failed = b"", True
        self._watching = None
        if has_failed or (not data and self.is_closing()):
            self.queue.hang_up()
        self.queue.feed(data)
        self.queue.wake()

    async def _notice_hang_up(self) -> None:
        await self.wait_until_gone()
        self._watching = None
        self.queue.hang_up()

    def pull(self) -> int:
        """Streams have no way to ask what they hold but to start a read and see if it waits."""
        if self.queue.has_ended:
            return 0
        self.unwatch()  # a read that woke to find nothing would take that for the end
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

    def interrupt(self) -> None:
        """For a signal that comes beside the stream. It takes its place after what has arrived."""
        self.queue.catch_up(self.pull)
        self.queue.feed_interrupt()
        self.queue.wake()

    def dismiss(self) -> None:
        """The server is closing: there is no more input, but output still goes."""
        self.unwatch()
        self.queue.dismiss()
        self._loop.call_soon(self.queue.wake)

    # Output

    def unsent(self) -> int:
        return self.unsent_below() + (self._outbox.size if self._outbox else 0)

    def _busy_outbox(self) -> Outbox | None:
        return None if self._outbox is None or self._outbox.sending.done() else self._outbox

    def send(self, data: bytes) -> None:
        if self._is_closed:
            return
        if self.is_closing():
            self.queue.hang_up()
        elif outbox := self._busy_outbox():
            outbox.add(data)
        elif self.unsent_below() + len(data) <= self.room:
            self.transmit(data)
        else:
            self._outbox = Outbox(self)
            self._outbox.add(data)

    async def drain(self) -> None:
        while outbox := self._busy_outbox():
            await asyncio.wait([outbox.sending])
        if not (self._is_closed or self.is_closing()):
            await self.wait_for_room()
        if self._is_closed or self.is_closing():
            raise ConnectionResetError("the terminal has hung up")

    # The end

    def give_up(self) -> None:
        limits.log_unread_output(self.peer)
        self._cut_off()
        self._end()

    def _cut_off(self) -> None:
        if self._outbox is not None:
            self._outbox.discard()
        self.abort()

    def close(self) -> None:
        if not (self._is_closed or self.is_closing()):
            if self.unsent():
                self._loop.call_later(limits.LINGER, self._stop_lingering)
            if outbox := self._busy_outbox():
                outbox.sending.add_done_callback(lambda _: self.hang_up())
            else:
                self.hang_up()
        self._end()

    def _stop_lingering(self) -> None:
        if self.unsent():
            self._cut_off()

    def _end(self) -> None:
        self._is_closed = True
        self.unwatch()
        self.queue.hang_up()
        self.queue.feed(b"")
        self._loop.call_soon(self.queue.wake)
