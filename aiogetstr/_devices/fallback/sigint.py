"""Taking SIGINT for `interruptible` blocks, with only what every platform has."""

import asyncio
import signal
import threading
import time
from collections.abc import Callable
from types import FrameType

_STUCK_AFTER = 0.5  # seconds in which a loop that is running would have heard a signal


class SigintDiversion:
    """A SIGINT handler that runs `callback` in the loop, from its creation until `remove`.

    If the loop is stuck and has not run the callback, a further SIGINT raises KeyboardInterrupt.
    Off the main thread, no handler is installed.
    """

    def __init__(self, callback: Callable[[], None]) -> None:
        self._loop = asyncio.get_running_loop()
        self._callback = callback
        self._unheard_since: float | None = None
        self._previous = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self)

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        if self._unheard_since is None and not self._loop.is_closed():
            self._unheard_since = time.monotonic()
            self._loop.call_soon_threadsafe(self._hear)
        elif time.monotonic() - (self._unheard_since or 0) > _STUCK_AFTER:
            raise KeyboardInterrupt  # blocking code has the loop, and nothing else would stop it

    def _hear(self) -> None:
        """Run the callback, in the loop."""
        self._unheard_since = None
        self._callback()

    def remove(self) -> None:
        """Put the previous handler back, unless someone has replaced this one."""
        current: object = signal.getsignal(signal.SIGINT)
        if current is self:
            signal.signal(signal.SIGINT, self._previous or signal.SIG_DFL)
