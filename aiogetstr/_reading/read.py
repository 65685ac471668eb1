"""The loop that every read runs.

Events are handled in the loop's callbacks, so a key is echoed without a switch of task. The task
wakes only to await a key binding, or to finish. A read is in one of these states:

| state      | meaning                               | next                                 |
|------------|---------------------------------------|--------------------------------------|
| WORKING    | taking events, in `_work`             | WAITING, IN_BINDING or ENDED         |
| WAITING    | for input, a timer, or its next turn  | WORKING, on `wake`                   |
| IN_BINDING | the task awaits a binding, or pop-up  | WORKING                              |
| ENDED      | it has a reason or an error           | CLOSED, once the task has its result |
| CLOSED     | the input and the device are released |                                      |

A cancel can land in any of them, even when the line is finished. `abandon` then decides what the
next read is owed.
"""

import asyncio
import enum
import math
from collections.abc import Awaitable
from time import monotonic
from typing import Final, Generic, TypeVar

from .._core.keys.events import Event, KeyPress
from .._core.keys.mouse import Report
from .._core.keys.protocol import Awaiting
from .._core.result import Reason
from .pending import ReadBytes
from .popups import Loan, loan_of
from .port import Port
from .queue import BULK

_SILENCE: Final = 0.5
"""How long an unfinished sequence or paste waits for its next byte."""

Outcome = TypeVar("Outcome")


class State(enum.Enum):
    WORKING = enum.auto()
    WAITING = enum.auto()
    IN_BINDING = enum.auto()
    ENDED = enum.auto()
    CLOSED = enum.auto()


WORKING, WAITING, IN_BINDING, ENDED, CLOSED = State


class Read(Generic[Outcome]):
    borrowed: Loan | None = None
    """Set if this read is a pop-up."""
    lent: Loan | None = None
    """Set while it awaits a binding."""
    refuses_popups = False
    """Another task has ended this read, so its binding may ask no more questions."""

    def __init__(self, port: Port, timeout: float | None) -> None:
        self.port = port
        self.queue = port.queue
        self.loop = asyncio.get_running_loop()
        self._task = asyncio.current_task()
        self._earlier_cancels = self._task.cancelling() if self._task else 0
        self.state = WORKING
        self.reason: Reason | None = None
        self._timeout = timeout
        self._last_key_at: float | None = None  # None while the clock is stopped
        self._binding: Awaitable[object] | None = None
        self._error: BaseException | None = None
        self._task_may_go_on: asyncio.Future[None] | None = None
        self._timer: asyncio.Handle | None = None

    # What each kind of read fills in

    def open(self) -> None:
        raise NotImplementedError

    def next_event(self) -> Event | None:
        raise NotImplementedError

    def take(self, event: Event) -> None:
        raise NotImplementedError

    def show(self, bulk: bool) -> float | None:
        """A batch of events has been taken. Returns when to be called again, if it must be."""
        raise NotImplementedError

    async def finish(self, reason: Reason) -> Outcome:
        raise NotImplementedError

    def abandon(self, cancelled: bool) -> None:
        """The read ends without a result."""
        raise NotImplementedError

    def resized(self) -> None:
        self.end(Reason.RESIZE)

    def escape_delay(self) -> float:
        """How long a lone ESC waits to become the Esc key."""
        return self.port.escape_delay()

    def chord_delay(self) -> float:
        """How long the keys taken so far wait for the rest of their chord."""
        return math.inf

    def stop_awaiting(self) -> None:
        self.queue.parser.expire()

    def mouse_key(self, report: Report) -> KeyPress | None:
        return report.as_key() if self.port.wants_mouse(report) else None

    def come_back(self, loan: Loan) -> None:
        """A binding that has had pop-ups is over."""
        raise NotImplementedError

    def close(self) -> None:
        self.state = CLOSED
        self._task = None  # whose coroutine holds this read, so the two would form a cycle
        self.queue.reader.detach()
        self.port.close()
        if self.borrowed is not None:
            self.borrowed.give_back()

    # In the task

    async def run(self) -> Outcome:
        if self.queue.reader.is_pending and (loan := loan_of(self.queue)):
            if loan.lender.refuses_popups:
                raise asyncio.CancelledError
            self.borrowed = loan
            loan.take(self)
        self.queue.reader.attach(self)
        try:
            self.open()
            if self.borrowed is not None:
                self.port.view.bring_to_front()
            try:
                return await self.finish(await self._until_ended())
            except BaseException as error:
                if self.state is not CLOSED:
                    self.abandon(cancelled=not isinstance(error, Exception))
                raise
        finally:
            if self.state is not CLOSED:
                self.close()

    async def _until_ended(self) -> Reason:
        if self._timeout is None:
            self._timeout = self.port.timeout
        try:
            self._work(self.queue.turns.join())
            while self.state is WAITING or self.state is IN_BINDING:
                if self._binding is None:
                    self._task_may_go_on = self.loop.create_future()
                    await self._task_may_go_on
                else:
                    await self._await_binding(self._binding)
            if self._error is not None:
                raise self._error
            assert self.reason is not None
            return self.reason
        finally:
            if self.state is not CLOSED:
                self.state = ENDED
                self._stop_waiting()
            if self.lent is not None:
                self.lent.end()
            if self._binding is not None and asyncio.iscoroutine(self._binding):
                self._binding.close()

    async def _await_binding(self, binding: Awaitable[object]) -> None:
        loan = self.lent
        assert loan is not None
        self._stop_waiting()
        loan.offer()
        try:
            await binding
        except asyncio.CancelledError:
            # A cancel that `cancel_popups` has started ends the binding, and goes no further.
            if self.is_being_cancelled() or not self.refuses_popups:
                raise
        loan.end()
        self._binding = self._last_key_at = self.lent = None
        if self.state is not CLOSED:
            if loan.was_taken:
                self.come_back(loan)
            self._work(self.queue.turns.fresh())

    # What others ask about it

    def has_ended(self) -> bool:
        """Whether its outcome is known, though its task may not have it yet."""
        return self.reason is not None or self._error is not None

    def is_being_cancelled(self) -> bool:
        return self._task is not None and self._task.cancelling() > self._earlier_cancels

    def is_taking_keys(self) -> bool:
        """Whether a key that came now would be taken at once."""
        return self.state in (WORKING, WAITING) and not self.queue.is_paused

    def edits_several_lines(self) -> bool:
        """Say whether the draft takes several lines."""
        return False

    def is_called_from_inside(self) -> bool:
        """Whether the running code is one of this read's bindings or hooks, or a pop-up's."""
        if self.state is WORKING or asyncio.current_task(self.loop) is self._task:
            return True
        if self.lent is None:
            return False
        if self.lent.popup is not None:
            return self.lent.popup.is_called_from_inside()
        return self.lent.is_offered_here()  # as in a task that the binding has started

    # What moves it from state to state

    def end(self, reason: Reason) -> None:
        if self.reason is None:
            self.reason = reason

    def fail(self, error: BaseException) -> None:
        self._error = error
        self.wake()

    def cancel_popups(self) -> None:
        """Cancel the pop-up that is waiting, if any, and those that the binding starts later."""
        self.refuses_popups = True
        if self.lent is not None and (popup := self.lent.popup) is not None:
            popup.cancel_popups()
            popup.fail(asyncio.CancelledError())

    def hold_keys_for(self, binding: Awaitable[object], loan: Loan) -> None:
        self._binding, self.lent = binding, loan

    def input_is_ready(self, read_bytes: ReadBytes) -> None:
        self.wake()

    def wake(self, timer_was_for: float | None = None) -> None:
        future = self._task_may_go_on
        # A cancel reaches the future at once, and the task only on a later turn.
        if self.state is not WAITING or future is None or future.done():
            return
        try:
            self._work(self.queue.turns.fresh(), timer_was_for)
        except BaseException as error:  # even SystemExit from a binding is the caller's to see
            self.state, self._error = ENDED, error
        if self.state is not WAITING:
            self._wake_task()

    def _wake_task(self) -> None:
        if self._task_may_go_on is not None and not self._task_may_go_on.done():
            self._task_may_go_on.set_result(None)

    def evict_if_loop_stopped(self) -> bool:
        if self.loop.is_running():
            return False
        self.evict(RuntimeError("another read took this input while the event loop was stopped"))
        self.queue.turns.end()
        return True

    def evict(self, error: Exception) -> None:
        """Give the input up at once, and leave the error for the task."""
        if self.lent is not None:
            self.lent.end()
        self._stop_waiting()
        self.abandon(cancelled=True)
        self.close()
        self._error = error
        if not self.loop.is_closed():
            self._wake_task()

    # Working

    def _work(self, turn_ends: float, timer_was_for: float | None = None) -> None:
        self.state = WORKING
        self._cancel_timer()
        if self._error is not None:
            self.state = ENDED
        elif self.queue.is_paused:
            self.state, self._last_key_at = WAITING, None
            self.port.unwatch()
        else:
            self.state = self._take_events(turn_ends, timer_was_for)

    def _take_events(self, turn_ends: float, timer_was_for: float | None) -> State:
        """Until there are none, the read is over, or the turn is. Returns the next state."""
        queue, port = self.queue, self.port
        if self._last_key_at is None:
            self._last_key_at = monotonic()
        may_have_more, bulk, took = True, queue.unparsed() >= BULK, False
        while self.reason is None and self._binding is None:
            now = monotonic()
            if now > turn_ends:
                if took:
                    self.show(bulk=True)
                self._timer = self.loop.call_soon(self.wake)
                return WAITING
            event = self.next_event()
            if event is not None:
                self._last_key_at, took = now, True
                if not (
                    type(event) is KeyPress and event.spelled and self._raise_signal_for(event)
                ):
                    self.take(event)
            elif queue.has_ended:
                self.end(Reason.EOF)
            elif may_have_more:
                may_have_more = port.pull() >= BULK
                bulk |= may_have_more
            elif queue.resizes.is_pending:
                self.resized()
            elif timer_was_for is not None and timer_was_for >= self._sequence_ends():
                self.stop_awaiting()
            elif timer_was_for is not None and timer_was_for >= self._time_ends():
                self.end(Reason.TIMEOUT)
            else:
                port.watch()  # before the prompt shows, so that whatever answers it is heard
                show_at = self.show(bulk) or math.inf
                self._set_timer(min(self._sequence_ends(), self._time_ends(), show_at))
                return WAITING
        if self._binding is None:
            return ENDED
        self.show(bulk=False)
        return IN_BINDING

    def _raise_signal_for(self, key: KeyPress) -> bool:
        return not key.meta and self.port.raise_signal_for(key.char)

    # Waiting

    def _sequence_ends(self) -> float:
        awaiting = self.queue.parser.awaiting()
        if awaiting is Awaiting.SEQUENCE:
            return self.queue.last_chunk.came_at + max(_SILENCE, self.port.escape_delay())
        return self.queue.last_chunk.came_at + (
            self.escape_delay() if awaiting else self.chord_delay()
        )

    def _time_ends(self) -> float:
        if self._timeout is None or self._timeout < 0 or self._last_key_at is None:
            return math.inf
        return self._last_key_at + self._timeout

    def _stop_waiting(self) -> None:
        self.port.unwatch()
        self._cancel_timer()

    def _cancel_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _set_timer(self, due: float) -> None:
        if due < math.inf:
            # Even a wait of no time takes a turn of the loop: a stream needs one to deliver.
            delay = due - monotonic()
            self._timer = self.loop.call_later(delay + 0.001 if delay > 0 else 0, self._ring, due)

    def _ring(self, due: float, late: bool = False) -> None:
        if monotonic() < due:  # uvloop counts from the start of the turn
            self._set_timer(due)
        elif not late and monotonic() > due + 0.01:
            # The loop was held up. Input that came in time may still be on its way to us.
            self._timer = self.loop.call_later(0.002, self._ring, due, True)
        else:
            self._timer = self.loop.call_soon(self.wake, due)  # after a stream's first delivery
