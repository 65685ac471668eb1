"""Detecting bursts: output that comes faster than anyone can read.

During a burst the prompt and the text being edited stay erased. They are drawn again at the next
lull, which is a turn of the event loop with no write.
"""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Final

WRITES: Final = 16
GAP: Final = 0.001
"""A burst is more than WRITES writes, each within GAP seconds of the last."""


class BurstDetector:
    """Counts the writes that have followed each other closely."""

    _writes = 0
    _written_at = 0.0
    _awaits_a_lull = False

    def note_write(self) -> bool:
        """Count one write, and return whether it is part of a burst."""
        last = self._written_at
        self._written_at = monotonic()
        self._writes = self._writes + 1 if self._written_at - last < GAP else 1
        return self._writes > WRITES

    def at_the_next_lull(self, loop: asyncio.AbstractEventLoop, then: Callable[[], None]) -> None:
        """Call `then` at the next lull. Do nothing if a call is already waiting for one."""

        def look(writes_at_last_look: int) -> None:
            if self._writes > writes_at_last_look:
                loop.call_soon(look, self._writes)
            else:
                self._awaits_a_lull = False
                then()

        if not (self._awaits_a_lull or loop.is_closed()):
            self._awaits_a_lull = True
            # The thread-safe call wakes the loop: a signal handler may print while it sleeps.
            loop.call_soon_threadsafe(look, 0)
