"""Keeping one client's input from holding up the others, before any Terminal sees it.

telnetlib3 and asyncssh process all that arrives in one go. An InputThrottle stands between the
transport and either of them, and limits a client in two ways:

- Time. Input waits in a backlog and is passed on in slices, for one turn of the event loop at a
  time. While the backlog is not empty, a turn is scheduled and the transport is paused.
- Requests, which are telnet commands and SSH packets that carry no data. They are counted in a
  token bucket, and a client that empties it is disconnected.
"""

import asyncio
import contextvars
from collections.abc import Callable
from time import monotonic
from typing import Final

from ..._reading.queue import TURN
from . import limits

_SLICE: Final = 1024
"""Bytes that are passed on between two looks at the clock."""
_MOST_IN_A_TURN: Final = 65_536
"""Bytes that are passed on in one turn, however quickly that goes."""


class InputThrottle:
    """Passes what a transport delivers to `take`, in slices and for one turn at a time.

    `take` calls `charge` for the requests that it finds, and may call `disconnect`.
    """

    def __init__(self, transport: asyncio.Transport, take: Callable[[bytes], None]) -> None:
        self._transport = transport
        self._take = take
        self._context = contextvars.copy_context()
        self._backlog = b""
        self._at_end: Callable[[], None] | None = None
        self._is_reader_full = False
        self._allowance = float(limits.REQUEST_BURST)  # the tokens in the bucket
        self._charged_at = monotonic()

    def add(self, data: bytes) -> None:
        """Add `data` to the backlog, and start passing it on unless that is under way."""
        is_idle = not self._backlog
        self._backlog += data
        if is_idle:
            self._work()

    def add_end(self, at_end: Callable[[], None]) -> None:
        """Note the end of input: call `at_end` once the backlog has been passed on."""
        if self._backlog:
            self._at_end = at_end
        else:
            at_end()

    def _work(self) -> None:
        """Pass on the backlog for one turn, and drop the connection if that raises.

        Otherwise the client would hang, with nobody to pass its backlog on. The transport cannot
        be relied on for this: it never sees an error in a later turn, and the proactor loop's
        stays open even after one in `data_received`.
        """
        try:
            self._pass_on_for_a_turn()
        except Exception:
            self._transport.abort()
            raise

    def _pass_on_for_a_turn(self) -> None:
        """Give slices of the backlog to `take`, and schedule another turn if some is left."""
        data = self._backlog
        at = 0
        turn_ends = monotonic() + TURN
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

    # The telnet server's StreamReader is given this throttle as its transport, and calls the next
    # two methods. The reader and the throttle each pause the real transport for reasons of their
    # own, so it is resumed only when neither needs the pause.

    def pause_reading(self) -> None:
        """Stop reading from the client, because the StreamReader is full."""
        self._is_reader_full = True
        self._regulate()

    def resume_reading(self) -> None:
        """Read from the client again, as soon as there is no backlog."""
        self._is_reader_full = False
        # A transport runs its later callbacks in the context that resumed it. The caller may be
        # inside a handler's `redirect`, which would then send the server's own logs to the client.
        self._context.copy().run(self._regulate)

    def _regulate(self) -> None:
        """Pause or resume the transport. Abort it if the client leaves too many replies unread."""
        transport = self._transport
        if transport.is_closing():
            return
        if transport.get_write_buffer_size() > 2 * limits.OUTPUT_LIMIT:  # replies to its requests
            limits.log_unread_output(transport.get_extra_info("peername"))
            transport.abort()
        elif self._backlog or self._is_reader_full:
            transport.pause_reading()
        else:
            transport.resume_reading()

    def charge(self, requests: float) -> None:
        """Count `requests` against the client, and disconnect it if it is over its rate.

        A negative count is a credit.
        """
        now = monotonic()
        earned = (now - self._charged_at) * limits.REQUESTS_A_SECOND
        self._allowance = min(self._allowance + earned - requests, limits.REQUEST_BURST)
        self._charged_at = now
        if self._allowance < 0:
            self.disconnect(f"it has sent over {limits.REQUESTS_A_SECOND} requests a second")

    def disconnect(self, reason: str) -> None:
        if not self._transport.is_closing():
            limits.log_closing(self._transport.get_extra_info("peername"), reason)
            self._transport.abort()
