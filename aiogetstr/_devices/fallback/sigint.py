"""Taking SIGINT for `interruptible` blocks, with only what every platform has."""

import asyncio
import signal
import threading
import time
from collections.abc import Callable
from types import FrameType

_STUCK = 0.5  # seconds in which a loop that is running would have heard a signal


class SigintDiversion:
    def __init__(self, callback: Callable[[], None]) -> None:
        self._loop, self._callback = asyncio.get_running_loop(), callback
        self._unheard_since: float | None = None
        self._previous = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self)

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        if self._unheard_since is None and not self._loop.is_closed():
            self._unheard_since = time.monotonic()
            self._loop.call_soon_threadsafe(self._hear)
        elif time.monotonic() - (self._unheard_since or 0) > _STUCK:
            raise KeyboardInterrupt  # blocking code has the loop, and nothing else would stop it

    def _hear(self) -> None:
        self._unheard_since = None
        self._callback()

    def remove(self) -> None:
        current: object = signal.getsignal(signal.SIGINT)
        if current is self:
            signal.signal(signal.SIGINT, self._previous or signal.SIG_DFL)
