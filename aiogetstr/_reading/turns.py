"""One input's share of the loop's time."""

import asyncio
from time import monotonic
from typing import Final

TURN: Final = 0.0015
"""How long reads may work before other tasks run."""


class Turns:
    """Reads that find their lines queued never suspend, so a run of them shares one turn."""

    def __init__(self) -> None:
        self._shared_until: float | None = None

    @property
    def is_shared(self) -> bool:
        """Whether the loop has not gone round since an earlier read began."""
        return self._shared_until is not None

    def is_over(self) -> bool:
        return self._shared_until is not None and monotonic() > self._shared_until

    def has_time(self) -> bool:
        """For a read that is starting, and would not suspend."""
        return monotonic() <= self.join()

    def join(self) -> float:
        """When a read that is just starting must let other tasks run."""
        if self._shared_until is None:
            self._shared_until = monotonic() + TURN
            asyncio.get_running_loop().call_soon(self.end)
        return self._shared_until

    def fresh(self) -> float:
        """The same, for a read that the loop has just woken."""
        self._shared_until = None
        return monotonic() + TURN

    def end(self) -> None:
        self._shared_until = None
