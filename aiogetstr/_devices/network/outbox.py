"""Output that a connection has no room for yet.

A link makes an Outbox when a write does not fit, and sends all later writes through it to keep
their order. The outbox's `sending` task ends when it is empty or the connection closes. An outbox
is not used again after that.
"""

import asyncio
import contextlib
from collections import deque
from time import monotonic
from typing import Final, Protocol

from . import limits

_SLICE: Final = 32_768
"""The most bytes that are sent in one turn of the event loop."""

_POLL_INTERVAL: Final = 0.02
"""Seconds between looks at a layer that does not say when it has room."""


class Wire(Protocol):
    """What an Outbox needs of its link, the object that carries a Terminal's bytes.

    "The layers below" are the write buffers of telnetlib3 or asyncssh, and of asyncio's
    transport.
    """

    room: int
    """How many unsent bytes the layers below may hold."""

    def transmit(self, data: bytes) -> None:
        """Hand `data` to the layers below."""

    def unsent_below(self) -> int:
        """Return how many bytes the layers below have not sent yet."""

    def is_closing(self) -> bool:
        """Return whether the connection is closed or closing."""

    async def wait_for_room(self) -> None:
        """Wait until the layers below take more. This may return before they have room."""

    def give_up(self) -> None:
        """Drop the connection, because the client has stopped reading."""


class Outbox:
    """A queue of output that is sent a slice at a time, as the client takes it.

    `size` is the number of bytes that wait, and `sending` is the task that sends them.
    """

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._writes: deque[bytearray] = deque()
        self._largest = 0  # the largest single write, which does not count against the limit
        self.size = 0
        self.sending = asyncio.Task(self._send_all())  # not create_task, which may be eager

    def add(self, data: bytes) -> None:
        """Queue `data`, and drop the connection if too much output now waits."""
        if self._writes and len(self._writes[-1]) + len(data) <= _SLICE:
            self._writes[-1] += data
        else:
            self._writes.append(bytearray(data))
        self.size += len(data)
        self._largest = min(max(self._largest, len(data)), self.size)
        if self.size - self._largest > limits.MOST_OUTPUT:
            self._wire.give_up()

    def discard(self) -> None:
        """Throw away what waits, and stop sending."""
        self._writes.clear()
        self.size = 0
        self.sending.cancel()

    async def _send_all(self) -> None:
        """Send slices until none is left or the connection closes."""
        wire = self._wire
        writes = self._writes
        with contextlib.suppress(OSError):
            while await self._wait_for_room():
                piece = bytes(writes[0][:_SLICE])
                del writes[0][:_SLICE]
                if not writes[0]:
                    writes.popleft()
                self.size -= len(piece)
                wire.transmit(piece)
                if not writes:
                    return
                await asyncio.sleep(0)

    async def _wait_for_room(self) -> bool:
        """Wait for room below. Return False if the connection closes or the client stalls."""
        wire = self._wire
        least_unsent = wire.unsent_below()
        progressed_at = monotonic()
        while not wire.is_closing():
            unsent = wire.unsent_below()
            if unsent < wire.room:
                return True
            if unsent < least_unsent:
                least_unsent = unsent
                progressed_at = monotonic()
            else:
                has_stalled = monotonic() - progressed_at >= limits.STALL
                if has_stalled and unsent + self.size > limits.OUTPUT_LIMIT:
                    wire.give_up()
                    return False
            await self._wait_briefly()
        return False

    async def _wait_briefly(self) -> None:
        """Wait for room, but return in time to check several times for a stall."""
        wire = self._wire
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(limits.STALL / 5):
                await wire.wait_for_room()
                if wire.unsent_below() >= wire.room:
                    await asyncio.sleep(_POLL_INTERVAL)
