"""Shares the event loop's time between one input's reads and the program's other tasks.

A turn is a budget of time: how long reads may work before they must return to the loop. Reads
that find their lines already queued never suspend, so a run of them shares one turn. The shared
turn ends at the next iteration of the loop.
"""

import asyncio
from time import monotonic
from typing import Final

TURN: Final = 0.0015
"""The seconds that reads may work before other tasks run."""


class Turns:
    """Keeps the time at which one input's present turn ends."""

    def __init__(self) -> None:
        self._shared_until: float | None = None

    @property
    def is_shared(self) -> bool:
        """Whether an earlier read has begun a turn in this iteration of the loop."""
        return self._shared_until is not None

    def is_over(self) -> bool:
        """Say whether the shared turn, if there is one, has used up its time."""
        return self._shared_until is not None and monotonic() > self._shared_until

    def has_time(self) -> bool:
        """Join the shared turn, and say whether a read that would not suspend may go ahead."""
        return monotonic() <= self.join()

    def join(self) -> float:
        """Join the shared turn or begin one, for a read that is starting. Return when it ends."""
        if self._shared_until is None:
            self._shared_until = monotonic() + TURN
            asyncio.get_running_loop().call_soon(self.end)
        return self._shared_until

    def fresh(self) -> float:
        """Begin a turn for a read that the loop has just woken. Return when it ends."""
        self._shared_until = None
        return monotonic() + TURN

    def end(self) -> None:
        """End the shared turn, since the loop has begun another iteration, or has stopped."""
        self._shared_until = None
