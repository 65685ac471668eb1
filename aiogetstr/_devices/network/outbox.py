"""Output that a connection has no room for yet."""

import asyncio
import contextlib
from collections import deque
from time import monotonic
from typing import Final, Protocol

from . import limits

_SLICE: Final = 32_768


class Wire(Protocol):
    room: int
    """How many unsent bytes the layers below may hold."""

    def transmit(self, data: bytes) -> None: ...
    def unsent_below(self) -> int: ...
    def is_closing(self) -> bool: ...
    async def wait_for_room(self) -> None: ...

    def give_up(self) -> None:
        """The client has stopped reading."""


class Outbox:
    """Sends a slice at a time, as the client takes them. It lasts until it is empty."""

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._writes: deque[bytearray] = deque()
        self._largest = 0
        self.size = 0
        self.sending = asyncio.Task(self._send_all())  # not create_task, which may be eager

    def add(self, data: bytes) -> None:
        if self._writes and len(self._writes[-1]) + len(data) <= _SLICE:
            self._writes[-1] += data
        else:
            self._writes.append(bytearray(data))
        self.size += len(data)
        self._largest = min(max(self._largest, len(data)), self.size)
        if self.size - self._largest > limits.MOST_OUTPUT:
            self._wire.give_up()

    def discard(self) -> None:
        self._writes.clear()
        self.size = 0
        self.sending.cancel()

    async def _send_all(self) -> None:
        wire, writes = self._wire, self._writes
        with contextlib.suppress(OSError):
            while await self._has_room():
                piece = bytes(writes[0][:_SLICE])
                del writes[0][:_SLICE]
                if not writes[0]:
                    writes.popleft()
                self.size -= len(piece)
                wire.transmit(piece)
                if not writes:
                    return
                await asyncio.sleep(0)

    async def _has_room(self) -> bool:
        """Wait for it. False if it will never come."""
        wire = self._wire
        least, moved_at = wire.unsent_below(), monotonic()
        while not wire.is_closing() and (unsent := wire.unsent_below()) >= wire.room:
            if unsent < least:
                least, moved_at = unsent, monotonic()
            elif (
                monotonic() - moved_at >= limits.STALL and unsent + self.size > limits.OUTPUT_LIMIT
            ):
                wire.give_up()
                return False
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(limits.STALL / 5):
                    await wire.wait_for_room()
                    if wire.unsent_below() >= wire.room:  # a layer that does not say when it has
                        await asyncio.sleep(0.02)
        return not wire.is_closing()
