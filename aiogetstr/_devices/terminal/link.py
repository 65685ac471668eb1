"""The connection under a Terminal."""

from typing import Protocol

from ..._reading.queue import KeyQueue


class Link(Protocol):
    """It carries bytes, and knows nothing of keys, screens or reads."""

    queue: KeyQueue

    def watch(self) -> None:
        """When there is input, or its end, feed `queue` one chunk and wake it.

        After the end of input, call `queue.hang_up` when the peer is gone.
        """

    def unwatch(self) -> None: ...

    def pull(self) -> int:
        """Feed `queue` a chunk that has already arrived, if any. Returns the count of bytes."""

    def send(self, data: bytes) -> None:
        """It must not block."""

    async def drain(self) -> None:
        """Wait for the peer to take what was sent. Raises ConnectionError once it is gone."""

    def close(self) -> None:
        """Hang up, and end `queue`'s input."""
