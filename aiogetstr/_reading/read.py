"""The loop that every read runs.

Events are handled in the loop's callbacks, so a key is echoed without a switch of task. The task
wakes only to await a key binding, or to finish.

A read is in one of these states:

| state   | meaning                                 | next                                 |
|---------|-----------------------------------------|--------------------------------------|
| WORKING | taking events, in `_work`               | WAITING, LENDING or ENDED            |
| WAITING | for input, a timer, or its next turn    | WORKING, on `wake`, or LENDING       |
| LENDING | the task awaits a binding or a borrower | WORKING                              |
| ENDED   | it has a reason or an error             | CLOSED, once the task has its result |
| CLOSED  | the input and the device are released   |                                      |

A cancel can land in any state, even when the line is finished. `abandon` then hands on to the next
read any input that would otherwise be lost. `keyboard.py` explains lending.
"""

import asyncio
import contextlib
import contextvars
import enum
import functools
import math
import threading
from time import monotonic
from typing import Final, Generic, TypeVar

from .._core.keys.events import Event, KeyPress
from .._core.keys.mouse import Report
from .._core.keys.protocol import Awaiting
from .._core.result import Reason
from .keyboard import Loan
from .port import Port
from .queue import BULK

_SILENCE: Final = 0.5
"""The seconds that an unfinished escape sequence or paste waits for its next byte."""
_TIMER_RESOLUTION: Final = 0.001
"""Added to each delay, since uvloop rounds delays to milliseconds."""
_LATE: Final = 0.01
"""A timer that fires this many seconds after its time shows that the loop was held up."""
_GRACE: Final = 0.002
"""The seconds that input gets to arrive after a late timer, before the timeout counts."""

Outcome = TypeVar("Outcome")


class State(enum.Enum):
    """Where a read is in its life. See the table above."""

    WORKING = enum.auto()
    WAITING = enum.auto()
    LENDING = enum.auto()
    ENDED = enum.auto()
    CLOSED = enum.auto()


# Looking a member up on an Enum is slow, and these are compared at every key.
WORKING, WAITING, LENDING, ENDED, CLOSED = State


class Read(Generic[Outcome]):
    """One wait for input, from `run` to its result. A subclass says what to do with each event.

    `timeout` is the seconds to wait for each key. With None, the port's own timeout applies.
    """

    borrowed: Loan | None = None
    """If this read is a pop-up, the loan under which it has another read's input."""
    lent: Loan | None = None
    """The loan that this read has given to a key binding or a borrower, until that one ends."""
    context: contextvars.Context
    """A copy of the task's, made as it waits. Hooks run in it, whichever task wakes the read."""
    binding_has_failed = False
    _resizes_seen = 0  # when it last stepped aside

    def __init__(self, port: Port, timeout: float | None) -> None:
        self.port = port
        self.queue = port.queue
        self.loop = asyncio.get_running_loop()
        self._thread = threading.get_ident()
        self._task = asyncio.current_task()
        self._earlier_cancels = self._task.cancelling() if self._task else 0
        self.state = WORKING
        self.reason: Reason | None = None
        """Why the read ends, once that is known."""
        self._timeout = timeout
        self._last_key_at: float | None = None  # None while the clock is stopped
        self._error: BaseException | None = None
        self._task_may_go_on: asyncio.Future[None] | None = None
        self._timer: asyncio.Handle | None = None

    # What each kind of read fills in. The methods that return a constant have the answer for a
    # read of one key, and `LineRead` overrides them.

    def open(self) -> None:
        """Open the port, and prepare to take events."""
        raise NotImplementedError

    def next_event(self) -> Event | None:
        """Return the next event, parsed as this read needs, or None if there is none yet."""
        raise NotImplementedError

    def take(self, event: Event) -> None:
        """Act on one event."""
        raise NotImplementedError

    def show(self, bulk: bool) -> float | None:
        """Update the screen after a batch of events, and return None.

        With `bulk`, more input is probably waiting, so the read may put the update off. It then
        returns the time, by `monotonic`, at which `show` must be called again.
        """
        raise NotImplementedError

    async def finish(self, reason: Reason) -> Outcome:
        """Tidy the screen, and return the result."""
        raise NotImplementedError

    def abandon(self, cancelled: bool) -> None:
        """Tidy up in place of `finish`, when the caller will get no result.

        `cancelled` is True after a cancel, an eviction or an exit such as KeyboardInterrupt, and
        False after an ordinary exception. Input that this read has taken from the queue would be
        lost, so this is the place to put it back or to keep it for the next read.
        """
        raise NotImplementedError

    def resized(self) -> None:
        """React to a change of the terminal's size."""
        self.end(Reason.RESIZE)

    def escape_delay(self) -> float:
        """Return the seconds that a lone ESC waits to become the Esc key."""
        return self.port.escape_delay()

    def chord_delay(self) -> float:
        """Return the seconds that the keys taken so far wait for the rest of their chord."""
        return math.inf

    def stop_awaiting(self) -> None:
        """Give up on the rest of an escape sequence or a chord, since its time has passed."""
        self.queue.parser.expire()

    def mouse_key(self, report: Report) -> KeyPress | None:
        """Turn a mouse report into a key such as Click, or return None to have it dropped.

        The parser calls this for each report. By default, only the buttons that the application has
        asked for become keys.
        """
        return report.as_key() if self.port.wants_mouse(report) else None

    def reopen(self, is_covered: bool) -> None:
        """Open the port again and repaint, after other reads have had the input.

        `is_covered` says whether a pop-up was drawn in this read's place on the screen.
        """
        raise NotImplementedError

    def edits_several_lines(self) -> bool:
        """Say whether the draft may have several lines, for a device that must recognise pastes."""
        return False

    def binds_line_feed(self) -> bool:
        """Say whether a line feed is a key of its own, apart from Enter."""
        return False

    def binds_ctrl_c(self) -> bool:
        """Say whether the application has made Ctrl-C a key for this read, and not a signal."""
        return False

    def is_in_mid_line(self) -> bool:
        """Say whether the read has taken part of a piped line. If so, it cannot lend the input."""
        return False

    def close(self) -> None:
        """Release the input and the device."""
        self.state = CLOSED
        self._task = None  # whose coroutine holds this read, so the two would form a cycle
        self.queue.keyboard.release()
        self.port.close()
        if self.borrowed is not None:
            self.borrowed.give_back()
            self.queue.leftovers.carry(None)  # the answer to a cancelled question is for nobody

    # In the task

    async def run(self) -> Outcome:
        """Carry out the read, and return its result. Raise RuntimeError if the input is busy."""
        self.queue.keyboard.acquire(self)
        try:
            self.open()
            if self.borrowed is not None:
                self.port.view.bring_to_front()
            try:
                return await self.finish(await self._until_ended())
            except BaseException as error:
                if self.state is not CLOSED:
                    self._give_up(cancelled=not isinstance(error, Exception))
                raise
        finally:
            if self.state is not CLOSED:
                self.close()

    async def _until_ended(self) -> Reason:
        """Return the reason why the read ends, once it has one. Await its bindings meanwhile."""
        if self._timeout is None:
            self._timeout = self.port.timeout
        try:
            self._work(self.queue.turns.join())
            while self.state is WAITING or self.state is LENDING:
                self.context = contextvars.copy_context()
                if self.lent is None:
                    self._task_may_go_on = self.loop.create_future()
                    await self._task_may_go_on
                else:
                    await self._wait_for(self.lent)
        finally:
            if self.state is not CLOSED:
                self.state = ENDED
                self._stop_waiting()
        if self._error is not None:
            raise self._error
        assert self.reason is not None
        return self.reason

    async def _wait_for(self, loan: Loan) -> None:
        """Await a key binding or a borrower, and then go back to taking keys."""
        try:
            await loan.wait()
        except (Exception, KeyboardInterrupt, SystemExit) as error:
            self.binding_has_failed = True
            self._error = error  # it is raised once the read has its field back
        if self.state is not CLOSED:
            loan.settle()
            self._last_key_at = None
            self._work(self.queue.turns.fresh())

    def _give_up(self, cancelled: bool) -> None:
        with self.lent.reclaimed() if self.lent else contextlib.nullcontext():
            try:
                self.abandon(cancelled)
            finally:
                self.close()

    # What others ask about it

    def has_ended(self) -> bool:
        """Say whether the outcome is known, though the task may not have it yet."""
        return self.reason is not None or self._error is not None

    def is_being_cancelled(self) -> bool:
        """Say whether the task has been asked to cancel since this read began."""
        return self._task is not None and self._task.cancelling() > self._earlier_cancels

    def is_taking_keys(self) -> bool:
        """Say whether a key that came now would be taken at once."""
        return self.state in (WORKING, WAITING) and not self.queue.is_paused

    def is_on_this_thread(self) -> bool:
        return threading.get_ident() == self._thread

    def is_running_here(self) -> bool:
        """Say whether the running code is the read's own task, or is handling its keys."""
        if not self.is_on_this_thread():
            return False
        return self.state is WORKING or asyncio.current_task(self.loop) is self._task

    # What moves it from state to state

    def end(self, reason: Reason) -> None:
        """Have the read end before it takes another event. The first reason counts."""
        if self.reason is None:
            self.reason = reason

    def fail(self, error: BaseException) -> None:
        """Have the read raise this error: at once if WAITING, or after its loan if LENDING.

        Code that runs in WORKING simply raises, since `_take_events` would not notice this.
        """
        self._error = error
        self.wake()

    def wake(self, timer_was_for: float | None = None) -> None:
        """Take what has come, if the read is waiting. A timer passes the time it was set for."""
        future = self._task_may_go_on
        # A cancel reaches the future at once, and the task only in a later iteration of the loop.
        if self.state is not WAITING or future is None or future.done():
            return
        try:
            self.context.run(self._work, self.queue.turns.fresh(), timer_was_for)
        except BaseException as error:  # even SystemExit from a binding is the caller's to see
            self.state = ENDED
            self._error = error
        if self.state is not WAITING:
            self._wake_task()

    def _wake_task(self) -> None:
        if self._task_may_go_on is not None and not self._task_may_go_on.done():
            self._task_may_go_on.set_result(None)

    def evict_if_loop_stopped(self) -> bool:
        """End the read and return True, if its event loop has stopped without finishing it."""
        if self.loop.is_running():
            return False
        self.evict(RuntimeError("another read took this input while the event loop was stopped"))
        self.queue.turns.end()
        return True

    def evict(self, error: Exception) -> None:
        """Release the input at once, from outside the read's task. The task then raises `error`."""
        if self.lent is not None:
            self.lent.end()
        self._stop_waiting()
        self._give_up(cancelled=True)
        self._error = error
        if not self.loop.is_closed():
            self._wake_task()

    # What a loan asks of it

    def fetch_keys(self) -> None:
        """Queue any keys that have arrived for a read that is waiting, and have it take them."""
        if self.state is WAITING and not self.queue.is_paused and self.port.pull_arrived():
            self.loop.call_soon(self.wake)

    def time_until_it_can_lend(self) -> float:
        """Return the seconds until a borrower may begin: 0 for now, or infinity if not known.

        The keys that have arrived are this read's, so it must have taken them all.
        """
        future = self._task_may_go_on
        is_idle = self.state is WAITING and future is not None and not future.done()
        if not is_idle or self.has_ended() or self.borrowed is not None or self.is_in_mid_line():
            return math.inf
        parser = self.queue.parser
        if self.queue.is_piped or not (self.queue.unparsed() or parser.is_pasting):
            return 0
        # The keys may wait only for the read's next turn, or be the start of a sequence.
        wait = self.queue.last_chunk.came_at + _SILENCE - monotonic()
        if wait > 0:
            return wait
        parser.expire()  # or an Esc that waits to be the Meta prefix would wait for ever
        self.loop.call_soon(self.wake)
        return math.inf

    def hold_keys(self) -> None:
        """Stop taking keys, and have the task wait for the loan."""
        assert self.lent is not None
        if not self.lent.was_taken:  # once it is, a pop-up is watching the device
            self._stop_waiting()
        if self.state is WAITING:
            self.state = LENDING
            self._wake_task()

    def step_aside(self) -> None:
        """Close the port, so that another read can open it."""
        resizes = self.queue.resizes
        self._resizes_seen = resizes.count - 1 if resizes.is_pending else resizes.count
        self._stop_waiting()
        self.port.close()

    def come_back(self, is_covered: bool) -> None:
        """Undo `step_aside`, and deal with any resize since. `is_covered` is as for `reopen`."""
        self.reopen(is_covered)
        resizes = self.queue.resizes
        if resizes.is_pending or resizes.count != self._resizes_seen:
            self.resized()

    # Working

    def _work(self, turn_ends: float, timer_was_for: float | None = None) -> None:
        """Take events until `turn_ends` at the latest, and move to the next state.

        `timer_was_for` is the deadline whose timer has woken the read, or None if no timer has.
        """
        self.state = WORKING
        self._cancel_timer()
        if self._error is not None:
            self.state = ENDED
        elif self.queue.is_paused:
            self.state = WAITING
            self._last_key_at = None
            self.port.unwatch()
        else:
            self.state = self._take_events(turn_ends, timer_was_for)
        self.queue.keyboard.note_change()

    def _take_events(self, turn_ends: float, timer_was_for: float | None) -> State:
        """Take events until there are none, the read has ended, or its turn is used up.

        Return the next state. Keys that have arrived come before a resize or a timeout.
        """
        queue = self.queue
        port = self.port
        if self._last_key_at is None:
            self._last_key_at = monotonic()
        may_have_more = True  # in the device, which `pull` has not yet emptied
        bulk = queue.unparsed() >= BULK
        has_taken_any = False
        while self.reason is None and self.lent is None:
            now = monotonic()
            if now > turn_ends:
                if has_taken_any:
                    self.show(bulk=True)
                self._timer = self.loop.call_soon(self.wake)
                return WAITING
            event = self.next_event()
            if event is not None:
                self._last_key_at = now
                has_taken_any = True
                is_signal = (
                    type(event) is KeyPress and event.spelled and self._raise_signal_for(event)
                )
                if not is_signal:
                    self.take(event)
            elif queue.has_ended:
                self.end(Reason.EOF)
            elif may_have_more:
                may_have_more = port.pull() >= BULK
                bulk |= may_have_more
            elif queue.resizes.is_pending:
                self.resized()
            elif timer_was_for is not None and timer_was_for >= self._sequence_deadline():
                self.stop_awaiting()
            elif timer_was_for is not None and timer_was_for >= self._timeout_deadline():
                self.end(Reason.TIMEOUT)
            else:
                port.watch()  # before the prompt shows, so that whatever answers it is heard
                show_at = self.show(bulk) or math.inf
                self._set_timer(min(self._sequence_deadline(), self._timeout_deadline(), show_at))
                return WAITING
        if self.lent is None:
            return ENDED
        self.show(bulk=False)
        return LENDING

    def _raise_signal_for(self, key: KeyPress) -> bool:
        """Raise the signal of a key such as Ctrl-Z that came as an escape sequence.

        The tty driver does not see those. Return False if the key has no signal.
        """
        return not key.meta and self.port.raise_signal_for(key.char)

    # Waiting

    def _sequence_deadline(self) -> float:
        """Return the time at which to give up on an unfinished key or chord, or infinity."""
        awaiting = self.queue.parser.awaiting()
        if awaiting is Awaiting.SEQUENCE:
            delay = max(_SILENCE, self.port.escape_delay())
        elif awaiting:
            delay = self.escape_delay()
        else:
            delay = self.chord_delay()
        return self.queue.last_chunk.came_at + delay

    def _timeout_deadline(self) -> float:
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
        """Have the read woken at the time `due`, unless that is infinity."""
        if due < math.inf:
            # Even a wait of no time takes an iteration of the loop, which a network
            # connection needs to pass on the bytes that it has received.
            delay = due - monotonic()
            delay = delay + _TIMER_RESOLUTION if delay > 0 else 0
            self._timer = self.loop.call_later(delay, self._on_timer, due)

    def _on_timer(self, due: float, has_had_grace: bool = False) -> None:
        """Wake the read for its timer, once the time has come and input has had its chance."""
        if monotonic() < due:  # uvloop counts from the start of the loop's iteration
            self._set_timer(due)
        elif not has_had_grace and monotonic() > due + _LATE:
            # The loop was held up. Input that came in time may still be on its way to us.
            try_again = functools.partial(self._on_timer, due, has_had_grace=True)
            self._timer = self.loop.call_later(_GRACE, try_again)
        else:
            # One more iteration lets a network connection feed the queue before the read times out.
            self._timer = self.loop.call_soon(self.wake, due)
