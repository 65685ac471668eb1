"""The connection under a Terminal. `tests/devices/network/test_links.py` tests each kind."""

from typing import Protocol

from ..._reading.queue import KeyQueue


class Link(Protocol):
    """A connection that carries bytes, and knows nothing of keys, screens or reads."""

    queue: KeyQueue
    """Where the link puts its input. The peer is the terminal at the link's other end."""

    def watch(self) -> None:
        """Wait for input or its end, and then feed `queue` one chunk and wake it.

        A read calls this again each time that it wants more. A peer can end its input and still
        read our output, as `nc` does. So call `queue.hang_up` only when the peer is gone too.
        """

    def unwatch(self) -> None:
        """Stop watching for input."""

    def pull(self) -> int:
        """Feed `queue` a chunk that has already arrived, if any. Return the count of bytes.

        Any task may call this, so it must not disturb a `watch`. The queue is woken for what this
        feeds, or else the watch goes on.
        """

    def send(self, data: bytes) -> None:
        """Send bytes to the peer, without blocking."""

    async def drain(self) -> None:
        """Wait for the peer to take what was sent. Raises ConnectionError once it is gone."""

    def close(self) -> None:
        """Hang up, and end `queue`'s input."""
