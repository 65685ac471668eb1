"""One wait for keys: its future, its timer, and its share of the loop's time."""

import asyncio
from collections.abc import Awaitable
from time import monotonic
from typing import Final

from .._core.keys import Event, Key
from .._core.parser import Awaiting
from .._core.result import Reason
from .port import Port
from .queue import BULK

TURN: Final = 0.0015
"""How long reads may work before other tasks run."""
SILENCE: Final = 0.5
"""How long an unfinished sequence or paste waits for its next byte."""


class Wait:
    """Subclasses say what to do with each event.

    Events are handled in the loop's callback, so a key is echoed without a task switch. The task
    wakes only to finish, or to await a key binding.
    """

    def __init__(self, port: Port, timeout: float | None) -> None:
        self.port = port
        self.queue = port.queue
        self.loop = asyncio.get_running_loop()
        self.reason: Reason | None = None
        self.timeout = timeout
        self.errand: Awaitable[object] | None = None
        """Keys wait until the task has awaited this."""
        self.show_at: float | None = None
        self._error: BaseException | None = None
        self._woken: asyncio.Future[None] | None = None
        self._timer: asyncio.Handle | None = None
        self.active_at = 0.0
        self.is_closed = False

    def next_event(self) -> Event | None:
        raise NotImplementedError

    def take(self, event: Event) -> None:
        raise NotImplementedError

    def show(self, bulk: bool) -> None:
        """Called once a batch of events has been taken."""

    def resized(self) -> None:
        self.end(Reason.RESIZE)

    def wants_escape(self) -> bool:
        return True

    def abandon(self, cancelled: bool) -> None:
        """The read ends without a result."""

    def close(self) -> None:
        self.is_closed = True
        self.queue.listener = None
        self.port.close()

    def give_up_if_stranded(self) -> bool:
        if self.loop.is_running():
            return False
        self._rest()
        self.abandon(cancelled=True)
        self.close()
        self.queue.end_turn()
        self._error = RuntimeError("another read took this input while the event loop was stopped")
        if self._woken is not None and not (self._woken.done() or self.loop.is_closed()):
            self._woken.set_result(None)
        return True

    def end(self, reason: Reason) -> None:
        if self.reason is None:
            self.reason = reason

    def fail(self, error: BaseException) -> None:
        self._error = error
        self.wake()

    async def until_ended(self) -> None:
        queue = self.queue
        self.active_at = monotonic()
        if self.timeout is None:
            self.timeout = self.port.timeout
        if queue.turn_ends is None:
            # Reads that find their lines queued never suspend, so they share one turn.
            queue.turn_ends = self.active_at + TURN
            self.loop.call_soon(queue.end_turn)
        try:
            self._pump(queue.turn_ends)
            while self._error is None and (self.reason is None or self.errand is not None):
                if self.errand is None:
                    self._woken = self.loop.create_future()
                    await self._woken
                else:
                    self._rest()
                    await self.errand
                    self.errand = None
                    self.active_at = monotonic()
                    if self._error is None:
                        self._pump(self.active_at + TURN)
            if self._error is not None:
                raise self._error
        finally:
            self._woken = None
            if not self.is_closed:
                self._rest()
            if asyncio.iscoroutine(self.errand):
                self.errand.close()

    def wake(self, due: float | None = None) -> None:
        woken = self._woken
        if woken is None or woken.done():
            return
        self.queue.turn_ends = self.queue.early_echo = None
        try:
            if self._error is None:
                self._pump(monotonic() + TURN, due)
        except BaseException as error:  # even SystemExit from a binding is the caller's to see
            self._error = error
        if self.reason is not None or self.errand is not None or self._error is not None:
            woken.set_result(None)

    def _rest(self) -> None:
        self.queue.early_echo = None
        self.port.unwatch()
        self._cancel_timer()

    def _pump(self, turn_ends: float, due: float | None = None) -> None:
        """Take events until there are none, the wait is over, or the turn is."""
        queue, port = self.queue, self.port
        self._cancel_timer()
        if queue.paused:
            self.active_at = 0.0
            port.unwatch()
            return
        self.active_at = self.active_at or monotonic()
        pulled, bulk, took = BULK, len(queue.parser) >= BULK, False
        while self.reason is None and self.errand is None:
            now = monotonic()
            if now > turn_ends:
                if took:
                    self.show(bulk=True)
                self._timer = self.loop.call_soon(self.wake)
                return
            event = self.next_event()
            if event is not None:
                self.active_at, took = now, True
                if not (type(event) is Key and event.spelled and self._is_signal(event)):
                    self.take(event)
            elif pulled >= BULK and not queue.eof:
                pulled = port.pull()
                bulk |= pulled >= BULK
            elif queue.eof:
                self.end(Reason.EOF)
            elif queue.resized:
                self.resized()
            elif due is not None and due >= self._sequence_ends():
                queue.parser.expire()
            elif due is not None and due >= self._time_ends():
                self.end(Reason.TIMEOUT)
            else:
                # Before the prompt shows, so that whatever answers it is heard.
                port.watch()
                self.show(bulk)
                self._set_timer()
                return
        if self.errand is not None:
            self.show(bulk=False)

    def _is_signal(self, key: Key) -> bool:
        return not key.meta and self.port.raise_signal_for(key.char)

    def _sequence_ends(self) -> float:
        awaiting = self.queue.parser.awaiting()
        if awaiting is Awaiting.SEQUENCE:
            return self.queue.fed_at + max(SILENCE, self.port.escape_delay())
        if awaiting is Awaiting.ESCAPE and self.wants_escape():
            return self.queue.fed_at + self.port.escape_delay()
        return float("inf")

    def _time_ends(self) -> float:
        if self.timeout is None or self.timeout < 0:
            return float("inf")
        return self.active_at + self.timeout

    def _cancel_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _set_timer(self) -> None:
        due = min(self._sequence_ends(), self._time_ends(), self.show_at or float("inf"))
        if due < float("inf"):
            # Even a wait of no time takes a turn of the loop: a stream needs one to deliver.
            delay = due - monotonic()
            self._timer = self.loop.call_later(delay + 0.001 if delay > 0 else 0, self._ring, due)

    def _ring(self, due: float, late: bool = False) -> None:
        if monotonic() < due:  # uvloop counts from the start of the turn
            self._set_timer()
        elif not late and monotonic() > due + 0.01:
            # The loop was held up. Input that came in time may still be on its way to us.
            self._timer = self.loop.call_later(0.002, self._ring, due, True)
        else:
            self._timer = self.loop.call_soon(self.wake, due)  # after a stream's first delivery
