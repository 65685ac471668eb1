"""Keeping one client's input from holding up the others, before any Terminal sees it."""

import asyncio
import contextvars
from collections.abc import Callable
from time import monotonic
from typing import Final

from ..._reading.turns import TURN
from . import limits

_SLICE: Final = 1024
_MOST_IN_A_TURN: Final = 65_536


class Intake:
    """Gives what a transport delivers to `take`, a slice at a time and for one turn at a time.

    `take` calls `charge` for the requests that it finds, and may call `expel`.
    """

    def __init__(self, transport: asyncio.Transport, take: Callable[[bytes], None]) -> None:
        self._transport, self._take = transport, take
        self._context = contextvars.copy_context()
        self._backlog = b""
        self._at_end: Callable[[], None] | None = None
        self._is_held = False
        self._allowance, self._charged_at = float(limits.REQUEST_BURST), monotonic()

    def add(self, data: bytes) -> None:
        is_idle = not self._backlog
        self._backlog += data
        if is_idle:
            self._work()

    def add_end(self, at_end: Callable[[], None]) -> None:
        """Have `at_end` called after the backlog."""
        if self._backlog:
            self._at_end = at_end
        else:
            at_end()

    def _work(self) -> None:
        data, at, turn_ends = self._backlog, 0, monotonic() + TURN
        while at < min(len(data), _MOST_IN_A_TURN) and not self._transport.is_closing():
            self._take(data[at : at + _SLICE])
            at += _SLICE
            if monotonic() > turn_ends:
                break
        self._backlog = b"" if self._transport.is_closing() else data[at:]
        if self._backlog:
            asyncio.get_running_loop().call_soon(self._work)
        elif at_end := self._at_end:
            self._at_end = None
            at_end()
        self._regulate()

    # A StreamReader takes this for its transport, since either of us may hold the client back.

    def pause_reading(self) -> None:
        self._is_held = True
        self._regulate()

    def resume_reading(self) -> None:
        self._is_held = False
        # The transport's callbacks keep this context, so it must not be a handler's `redirect`.
        self._context.copy().run(self._regulate)

    def _regulate(self) -> None:
        transport = self._transport
        if transport.is_closing():
            return
        if transport.get_write_buffer_size() > 2 * limits.OUTPUT_LIMIT:  # replies to its requests
            limits.log_unread_output(transport.get_extra_info("peername"))
            transport.abort()
        elif self._backlog or self._is_held:
            transport.pause_reading()
        else:
            transport.resume_reading()

    def charge(self, requests: float) -> None:
        """A negative count is a credit."""
        now = monotonic()
        earned = (now - self._charged_at) * limits.REQUESTS_A_SECOND
        self._allowance = min(self._allowance + earned - requests, limits.REQUEST_BURST)
        self._charged_at = now
        if self._allowance < 0:
            self.expel(f"it has sent over {limits.REQUESTS_A_SECOND} requests a second")

    def expel(self, reason: str) -> None:
        if not self._transport.is_closing():
            limits.log_closing(self._transport.get_extra_info("peername"), reason)
            self._transport.abort()
