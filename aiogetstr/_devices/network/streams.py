"""A Terminal's link over an asyncio reader and writer, and the base of the telnet and SSH links.

Input is read only on demand. `watch` starts a task that puts one chunk in the key queue or, after
the end of input, waits for the peer to hang up. There is at most one such task. The end of input
and a hang-up differ: a peer that has stopped sending may still be reading.

Output goes straight to the writer while there is room, and otherwise through an Outbox. While that
is busy, all output goes through it, which keeps the order.

A link ends by `close`, which lets the output go first, or by `give_up`, which drops it. Either way
the queue sees a hang-up and the end of input, and later output is ignored.
"""

import asyncio
import codecs
import contextlib
import logging
from collections import deque
from time import monotonic
from typing import Any, Final

from ..._reading.queue import CHUNK, KeyQueue
from . import limits, sockets

_SLICE: Final = 32_768
"""The most bytes that are sent in one turn of the event loop."""
_POLL_INTERVAL: Final = 0.02
"""Seconds between looks at a layer that does not say when it has room."""


def _call_if_present(target: object, method: str, *arguments: object) -> Any:
    """Call a method of `target`, or return None if it has no such method.

    A stand-in for a writer may have no more than `write`.
    """
    return getattr(target, method)(*arguments) if hasattr(target, method) else None


class Verbatim(bytes):
    """Bytes of the link's own protocol, which reach `transmit` whole and in order with the text."""


class StreamLink:
    """A link that reads only while it is watched, so flow control holds a fast sender back.

    `is_piped` says that the peer has no terminal, so its input is read like a pipe's.
    """

    room = limits.OUTPUT_LIMIT
    """How many unsent bytes the writer may hold before output goes to an Outbox."""
    _has_probed = False

    def __init__(self, reader: Any, writer: Any, encoding: str, is_piped: bool = False) -> None:
        codecs.lookup(encoding)  # raises LookupError now, and not at the first read
        self.queue = KeyQueue(encoding, is_piped)
        peer_name = _call_if_present(writer, "get_extra_info", "peername")
        self.peer = peer_name or None  # the name is "" on a Unix socket
        self._reader = reader
        self._writer = writer
        self._transport = getattr(writer, "transport", None)
        self._loop = asyncio.get_running_loop()
        self._watching: asyncio.Task[None] | None = None
        self._outbox: Outbox | None = None
        self._is_closed = False
        sockets.keep_send_queue_short(_call_if_present(writer, "get_extra_info", "socket"))

    # What the telnet and SSH links override

    def get_extra_info(self, name: str) -> Any:
        """Return what the writer or its transport knows by this name, or None."""
        return _call_if_present(self._writer, "get_extra_info", name)

    async def receive(self, size: int) -> bytes:
        """Wait for input, and return up to `size` bytes of it, or b"" at its end."""
        data: bytes = await self._reader.read(size)
        return data

    def transmit(self, data: bytes) -> None:
        """Hand `data` to the writer, whether or not it has room."""
        self._writer.write(data)

    def unsent_below(self) -> int:
        """Return how many unsent bytes are below the outbox: in the writer and its transport."""
        return _call_if_present(self._transport, "get_write_buffer_size") or 0

    async def wait_for_room(self) -> None:
        """Wait until the writer takes more output. This may return before it has room."""
        await self._writer.drain()

    def is_closing(self) -> bool:
        """Return whether the connection under this link is closed or closing."""
        return bool(_call_if_present(self._writer, "is_closing"))

    async def wait_until_gone(self) -> None:
        """Wait until the peer has left. This is called only after the end of input."""
        # A closing server ends the input itself, so the peer is not probed then. The probe is an
        # urgent byte, which would make a telnet client discard the handler's last output.
        if self._transport is None or self.queue.is_dismissed:
            await self._loop.create_future()  # waits until it is cancelled
        if not self._has_probed:
            self._has_probed = True
            sockets.probe_peer(self._transport)
        await sockets.wait_for_reset(self._transport)

    def hang_up(self) -> None:
        """Close the connection, once the writer has sent what it holds."""
        _call_if_present(self._writer, "close")

    def abort(self) -> None:
        """Close the connection at once, and lose any unsent output."""
        _call_if_present(self._transport, "abort")

    # Input

    def watch(self) -> None:
        """Start waiting for the next chunk of input or, after the end of input, for a hang-up."""
        if self._watching is None and not (self.queue.has_ended and self.queue.has_hung_up):
            # Not create_task: an eager factory would start this task while the last one, which
            # `unwatch` has cancelled, is still waiting on the reader.
            watch = self._notice_hang_up if self.queue.has_ended else self._fetch_chunk
            self._watching = asyncio.Task(watch())

    def unwatch(self) -> None:
        """Stop waiting. Input that has not been fetched stays in the reader."""
        if self._watching is not None:
            self._watching.cancel()
            self._watching = None

    async def _fetch_chunk(self) -> None:
        """Put the next chunk in the queue and wake its read. A failure counts as a hang-up."""
        try:
            data = await self.receive(CHUNK)
        except Exception as error:
            level = logging.DEBUG if isinstance(error, OSError) else logging.ERROR
            limits.log_about_client(level, "reading from %s failed: %r", self.peer, error)
            data = None
        self._watching = None
        if data is None:
            self.queue.hang_up()
        self._feed(data or b"")
        self.queue.wake()

    def _feed(self, data: bytes) -> None:
        if not data and self.is_closing():
            self.queue.hang_up()
        self.queue.feed(data)

    async def _notice_hang_up(self) -> None:
        await self.wait_until_gone()
        self._watching = None
        self.queue.hang_up()

    def pull(self) -> int:
        """Queue a chunk that has already arrived, without waiting, and return its size in bytes."""
        if self.queue.has_ended:
            return 0
        was_watching = self._watching is not None
        # If the watching task woke to an empty reader, it would take that for the end of input.
        self.unwatch()
        data = self._receive_now()
        if data is None:
            if was_watching:
                self.watch()
            return 0
        if was_watching:
            self._loop.call_soon(self.queue.wake)
        self._feed(data)
        return len(data)

    def _receive_now(self) -> bytes | None:
        """Return what `receive` would, or None if it would have to wait.

        A stream cannot be asked what it holds, so this runs `receive` by hand for one step.
        """
        receiving = self.receive(CHUNK)
        try:
            receiving.send(None)
        except StopIteration as done:
            data: bytes = done.value
            return data
        except Exception:
            # Either the cancelled task still waits on the reader, or the connection has failed.
            # The next `_fetch_chunk` meets such a failure too, and reports it.
            pass
        receiving.close()
        return None

    def interrupt(self) -> None:
        """Queue a Ctrl-C for an SSH break or signal, after the input that has already arrived."""
        self.queue.catch_up(self.pull)
        self.queue.feed_interrupt()
        self.queue.wake()

    def dismiss(self) -> None:
        """End the input, because the server is closing. Output still goes."""
        self.unwatch()
        self.queue.dismiss()
        self._loop.call_soon(self.queue.wake)

    # Output

    def unsent(self) -> int:
        """Return how many bytes of output wait, in the outbox and below it."""
        return self.unsent_below() + (self._outbox.size if self._outbox else 0)

    def _busy_outbox(self) -> "Outbox | None":
        if self._outbox is None or self._outbox.sending.done():
            return None
        return self._outbox

    def send(self, data: bytes) -> None:
        """Send `data` or queue it, without waiting. On a closed connection it is dropped."""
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
        """Wait until there is room for more output. Raise ConnectionResetError after a hang-up."""
        while outbox := self._busy_outbox():
            await asyncio.wait([outbox.sending])
        if not (self._is_closed or self.is_closing()):
            await self.wait_for_room()
        if self._is_closed or self.is_closing():
            raise ConnectionResetError("the terminal has hung up")

    # Closing

    def give_up(self) -> None:
        """Drop the connection and log why: the client has stopped reading."""
        limits.log_unread_output(self.peer)
        self._cut_off()
        self._end()

    def _cut_off(self) -> None:
        if self._outbox is not None:
            self._outbox.discard()
        self.abort()

    def close(self) -> None:
        """End the link now, and hang up once its output has gone or `limits.LINGER` is over."""
        if not (self._is_closed or self.is_closing()):
            if self.unsent():
                self._loop.call_later(limits.LINGER, self._stop_lingering)
            if outbox := self._busy_outbox():
                outbox.sending.add_done_callback(lambda _: self.hang_up())
            else:
                self.hang_up()
        self._end()

    def _stop_lingering(self) -> None:
        """Abort a closed connection whose peer has not taken its last output in time."""
        if self.unsent():
            self._cut_off()

    def _end(self) -> None:
        """Mark the link closed, and let a pending read see the end of input."""
        self._is_closed = True
        self.unwatch()
        self.queue.hang_up()
        self.queue.feed(b"")
        self._loop.call_soon(self.queue.wake)


class Outbox:
    """A queue of output that is sent a slice at a time, as the client takes it.

    `size` is the number of bytes that wait. The task `sending` ends when there are none, or the
    connection closes. An outbox is not used again after that.
    """

    def __init__(self, link: StreamLink) -> None:
        self._link = link
        self._writes: deque[bytearray | Verbatim] = deque()
        self._largest = 0  # the largest single write, which does not count against the limit
        self.size = 0
        self.sending = asyncio.Task(self._send_all())  # not create_task, which may be eager

    def add(self, data: bytes) -> None:
        """Queue `data`, and drop the connection if too much output now waits."""
        last = self._writes[-1] if self._writes else None
        if isinstance(data, Verbatim):
            self._writes.append(data)
        elif isinstance(last, bytearray) and len(last) + len(data) <= _SLICE:
            last += data
        else:
            self._writes.append(bytearray(data))
        self.size += len(data)
        self._largest = min(max(self._largest, len(data)), self.size)
        if self.size - self._largest > limits.MOST_OUTPUT:
            self._link.give_up()

    def discard(self) -> None:
        """Throw away what waits, and stop sending."""
        self._writes.clear()
        self.size = 0
        self.sending.cancel()

    async def _send_all(self) -> None:
        """Send slices until none is left or the connection closes."""
        link = self._link
        with contextlib.suppress(OSError):
            while await self._wait_for_room():
                piece = self._take_slice()
                self.size -= len(piece)
                link.transmit(piece)
                if not self._writes:
                    return
                await asyncio.sleep(0)

    def _take_slice(self) -> bytes:
        first = self._writes.popleft()
        if isinstance(first, Verbatim):
            return first
        piece = bytes(first[:_SLICE])
        del first[:_SLICE]
        if first:
            self._writes.appendleft(first)
        return piece

    async def _wait_for_room(self) -> bool:
        """Wait for room below. Return False if the connection closes or the client stalls."""
        link = self._link
        least_unsent = link.unsent_below()
        progressed_at = monotonic()
        while not link.is_closing():
            unsent = link.unsent_below()
            if unsent < link.room:
                return True
            if unsent < least_unsent:
                least_unsent = unsent
                progressed_at = monotonic()
            else:
                has_stalled = monotonic() - progressed_at >= limits.STALL
                if has_stalled and unsent + self.size > limits.OUTPUT_LIMIT:
                    link.give_up()
                    return False
            await self._wait_briefly()
        return False

    async def _wait_briefly(self) -> None:
        """Wait for room, but return in time to check several times for a stall."""
        link = self._link
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(limits.STALL / 5):
                await link.wait_for_room()
                if link.unsent_below() >= link.room:
                    await asyncio.sleep(_POLL_INTERVAL)
