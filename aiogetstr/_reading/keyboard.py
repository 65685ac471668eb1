"""Who may hold an input's keyboard, and how it is lent.

One read at a time is *pending* on an input, and gets its keys. A second read raises RuntimeError,
unless the pending read has lent the keyboard to the code that starts it. Such a read is a *pop-up*,
and the pending read is its *lender*. A lender takes no keys until its loan is over. It lends to:

- a key binding, for as long as that runs;
- a *borrower*: a task that has called `aiogetstr.borrow`, for its block (the body of the `async
  with`). Borrowers take turns, and each waits until the lender has taken all the keys that came.

A context variable says where a loan is offered: in the binding or the block, and in the tasks that
those start. A loan is in one of these states, and any other move raises:

| state    | the keyboard is with              | the lender's port | next                      |
|----------|-----------------------------------|-------------------|---------------------------|
| OFFERED  | the lender, which takes no keys   | open              | TAKEN, LAPSED or ORPHANED |
| TAKEN    | a pop-up                          | closed            | RETURNED                  |
| RETURNED | the lender, between pop-ups       | closed            | TAKEN, REPAID or ORPHANED |
| ORPHANED | any read in the borrower's block  | there is none     | LAPSED                    |
| LAPSED   | as if there had been no loan      | open              |                           |
| REPAID   | the lender, once it has come back | closed until then |                           |

A cancel can reach any of the parties, at any await:

- A *pop-up* closes as any read does, and `Loan.give_back` makes its loan RETURNED.
- A *borrower* that is still waiting has changed nothing. One that is in its block leaves it, which
  calls `Loan.end`. The lender's task then calls `Loan.settle`, and takes keys again.
- A *lender* closes inside `Loan.reclaimed`. Its binding and the binding's pop-up end with it. A
  borrower is another task, and goes on: its loan is ORPHANED, like that of one that found no read.
"""

import asyncio
import contextlib
import contextvars
import enum
import math
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from typing import Final, Protocol

from .._core.keys.events import KeyPress
from .._core.keys.mouse import Report
from .._core.keys.protocol import Parser


class Holder(Protocol):
    """A read, as its input sees it. `read.py` explains the members."""

    loop: asyncio.AbstractEventLoop
    context: contextvars.Context
    borrowed: "Loan | None"
    lent: "Loan | None"

    def wake(self) -> None: ...
    def is_taking_keys(self) -> bool: ...
    def is_running_here(self) -> bool: ...
    def is_being_cancelled(self) -> bool: ...
    def edits_several_lines(self) -> bool: ...
    def binds_line_feed(self) -> bool: ...
    def binds_ctrl_c(self) -> bool: ...
    def mouse_key(self, report: Report) -> KeyPress | None: ...
    def fetch_keys(self) -> None: ...
    def time_until_it_can_lend(self) -> float: ...
    def hold_keys(self) -> None: ...
    def step_aside(self) -> None: ...
    def come_back(self, is_covered: bool) -> None: ...
    def fail(self, error: BaseException) -> None: ...
    def evict(self, error: Exception) -> None: ...
    def evict_if_loop_stopped(self) -> bool: ...


class Keyboard:
    """One input's pending read, and the borrowers that wait for it."""

    __slots__ = ("_borrowers", "_parser", "read")

    def __init__(self, parser: Parser) -> None:
        self._parser = parser
        self._borrowers: _Borrowers | None = None
        self.read: Holder | None = None
        """The pending read."""

    @property
    def is_pending(self) -> bool:
        """Whether there is a read, even one that has lent the keyboard."""
        return self.read is not None

    @property
    def is_taking_keys(self) -> bool:
        """Whether a read takes keys as they come, so that none of them is type-ahead."""
        return self.read is not None and self.read.is_taking_keys()

    # Reads

    def acquire(self, read: Holder) -> None:
        """Make a read that is starting the pending one. Raise RuntimeError if it may not be."""
        if self.read is not None and (loan := self._loan_on_offer()):
            loan.take(read)
        else:
            self.check_none_is_pending()
        self.hand_to(read)

    def release(self) -> None:
        """Free the keyboard, as the pending read closes."""
        self.hand_to(None)

    def hand_to(self, read: Holder | None) -> None:
        """Change the pending read, with no checks. Only this file may call it."""
        self.read = read
        self._parser.mouse_key = None if read is None else read.mouse_key
        self.note_change()

    def _loan_on_offer(self) -> "Loan | None":
        for loan in _loans_around.get():
            if loan.keyboard is self and loan.state in (LoanState.OFFERED, LoanState.RETURNED):
                return loan
        return None

    def check_none_is_pending(self) -> None:
        """Raise RuntimeError if a read is pending on a loop that is still running."""
        if self.read is not None and not self.evict_if_loop_stopped():
            raise RuntimeError("another read is already waiting on this input")

    def evict_if_loop_stopped(self) -> bool:
        """End the pending read and return True, if its loop has stopped without finishing it."""
        if self.read is None or not self.read.evict_if_loop_stopped():
            return False
        self.evict_if_loop_stopped()  # if it was a pop-up, its lender is now the pending read
        return True

    # Borrowers

    def is_reserved(self) -> bool:
        """Say whether the running code must wait for another task's block before it may read."""
        borrowers = self._borrowers
        if borrowers is None or borrowers.loan is None:
            return False
        return not borrowers.loan.is_offered_here() and borrowers.loop.is_running()

    async def wait_for_borrowers(self) -> None:
        """Wait until `is_reserved` is false."""
        while self._borrowers is not None and self.is_reserved():
            await self._borrowers.block_is_over.wait()

    def note_change(self) -> None:
        """Have the next borrower look again, since a read has begun, taken keys or ended."""
        if self._borrowers is not None:
            self._borrowers.change.set()

    @contextlib.asynccontextmanager
    async def borrow(self, time_until_quiet: Callable[[], float]) -> AsyncIterator[None]:
        """Give the keyboard to an `async with` block, once `time_until_quiet` returns 0 or less."""
        if self._borrowers is None or not self._borrowers.loop.is_running():
            self._borrowers = _Borrowers()
        borrowers = self._borrowers
        borrowers.count += 1
        try:
            if await self._is_lent_here_already(borrowers, time_until_quiet):
                yield
                return
            async with borrowers.lock:
                await self._wait_until_free(borrowers, time_until_quiet)
                with borrowers.block(Loan(self, is_for_a_binding=False)):
                    yield
        finally:
            borrowers.count -= 1
            if borrowers.count == 0 and self._borrowers is borrowers:
                self._borrowers = None

    async def _is_lent_here_already(
        self, borrowers: "_Borrowers", time_until_quiet: Callable[[], float]
    ) -> bool:
        """Say whether the running code is in a block or a binding. A binding first waits for quiet.

        Earlier borrowers are waiting for those to end, so to queue behind them would be a deadlock.
        """
        if borrowers.loan is not None and borrowers.loan.is_offered_here():
            return True
        while self._loan_on_offer() is not None:
            wait = time_until_quiet()
            if wait <= 0:
                return True
            await asyncio.sleep(wait)
        return False

    async def _wait_until_free(
        self, borrowers: "_Borrowers", time_until_quiet: Callable[[], float]
    ) -> None:
        while True:
            self.evict_if_loop_stopped()
            wait = time_until_quiet()
            if wait <= 0 and self.read is not None:
                wait = self.read.time_until_it_can_lend()
            if wait <= 0:
                return
            borrowers.change.clear()
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(wait if wait < math.inf else None):
                    await borrowers.change.wait()


class _Borrowers:
    """The tasks that are inside `borrow` for one input. The input drops this after the last."""

    def __init__(self) -> None:
        self.loop = asyncio.get_running_loop()
        self.count = 0
        self.lock = asyncio.Lock()
        """Held by the borrower whose block is running or is next."""
        self.change = asyncio.Event()
        self.loan: Loan | None = None
        """The loan of the block that is running."""
        self.block_is_over = asyncio.Event()

    @contextlib.contextmanager
    def block(self, loan: "Loan") -> Iterator[None]:
        """Keep the lender and all other reads from the keyboard, for a `with` block."""
        self.loan = loan
        self.block_is_over = asyncio.Event()
        if loan.state is not LoanState.ORPHANED:
            loan.extend(until=self.block_is_over.wait())
        try:
            with loan.offered():
                yield
        finally:
            self.loan = None
            self.block_is_over.set()
            loan.end()


class LoanState(enum.Enum):
    """Where a loan is in its life. See the table above."""

    OFFERED = enum.auto()
    TAKEN = enum.auto()
    RETURNED = enum.auto()
    ORPHANED = enum.auto()
    LAPSED = enum.auto()
    REPAID = enum.auto()


_NEXT_STATES: Final = {
    LoanState.OFFERED: (LoanState.TAKEN, LoanState.LAPSED, LoanState.ORPHANED),
    LoanState.TAKEN: (LoanState.RETURNED,),
    LoanState.RETURNED: (LoanState.TAKEN, LoanState.REPAID, LoanState.ORPHANED),
    LoanState.ORPHANED: (LoanState.LAPSED,),
    LoanState.LAPSED: (),
    LoanState.REPAID: (),
}

_loans_around: contextvars.ContextVar[tuple["Loan", ...]] = contextvars.ContextVar(
    "loans_around", default=()
)
"""The loans that are offered to the running code, outermost first."""


class Loan:
    """The pending read's loan of the keyboard to one binding or borrower, for its pop-ups."""

    lender: Holder
    """The read that was pending. A loan that begins ORPHANED has none."""
    popup: Holder | None = None
    """The read that has the keyboard, while the loan is TAKEN."""
    until: Awaitable[object] | None = None
    """What the lender's task awaits before it takes keys again."""
    is_covering = False
    """Whether a pop-up has been drawn in the lender's place on the screen."""
    _refuses_popups = False

    def __init__(self, keyboard: Keyboard, is_for_a_binding: bool = True) -> None:
        self.keyboard = keyboard
        self.is_for_a_binding = is_for_a_binding
        if keyboard.read is None:
            self.state = LoanState.ORPHANED
        else:
            self.state = LoanState.OFFERED
            self.lender = keyboard.read
            self.lender.lent = self

    def _move_to(self, state: LoanState) -> None:
        if state not in _NEXT_STATES[self.state]:
            raise RuntimeError(f"a loan cannot go from {self.state.name} to {state.name}")
        self.state = state

    @property
    def was_taken(self) -> bool:
        """Whether there has been a pop-up, so that the lender's port is closed."""
        return self.state in (LoanState.TAKEN, LoanState.RETURNED, LoanState.REPAID)

    @property
    def is_over(self) -> bool:
        return not _NEXT_STATES[self.state]

    # The binding or the block

    @contextlib.contextmanager
    def offered(self) -> Iterator[None]:
        """Let the reads that a `with` block starts be pop-ups."""
        outer_loans = tuple(loan for loan in _loans_around.get() if not loan.is_over)
        _loans_around.set((*outer_loans, self))
        try:
            yield
        finally:
            _loans_around.set(tuple(loan for loan in _loans_around.get() if loan is not self))

    def is_offered_here(self) -> bool:
        """Say whether the running code is the binding or the block, or a task that it started."""
        return self in _loans_around.get()

    def is_called_from_binding(self) -> bool:
        """Say whether the running code is the key binding's own or, during a pop-up, that one's."""
        if not (self.is_for_a_binding and self.is_offered_here()):
            return False
        popup = self.popup
        if popup is None or popup.is_running_here() or self.lender.is_running_here():
            return True
        return popup.lent is not None and popup.lent.is_called_from_binding()

    def cancel_popups(self) -> None:
        """Cancel a binding's pop-up and those that it starts later, so that the lender can end."""
        if not self.is_for_a_binding:
            return
        self._refuses_popups = True
        if (popup := self.popup) is not None:
            if popup.lent is not None:
                popup.lent.cancel_popups()
            popup.fail(asyncio.CancelledError())

    def end(self) -> None:
        """Withdraw the loan, unless it is over. A pop-up that still waits raises RuntimeError."""
        if self.popup is not None:
            owner = "key binding" if self.is_for_a_binding else "borrow"
            self.popup.evict(RuntimeError(f"the {owner} that began this read has ended"))
        if not self.is_over:
            self._move_to(LoanState.REPAID if self.was_taken else LoanState.LAPSED)

    # The pop-up

    def take(self, popup: Holder) -> None:
        """Have the lender make way for a pop-up that is starting."""
        if self._refuses_popups:
            raise asyncio.CancelledError
        is_first = not self.was_taken
        self._move_to(LoanState.TAKEN)
        self.popup = popup
        popup.borrowed = self
        if is_first:
            self.lender.step_aside()

    def give_back(self) -> None:
        """Make the lender the pending read again, after a pop-up."""
        self._move_to(LoanState.RETURNED)
        self.popup = None
        self.keyboard.hand_to(self.lender)

    # The lender

    def extend(self, until: Awaitable[object]) -> None:
        """Have the lender take no keys until its task has awaited `until`."""
        self.until = until
        self.lender.hold_keys()

    async def wait(self) -> None:
        """Run the binding, or wait for the borrower's block to end, in the lender's task."""
        assert self.until is not None
        try:
            with self.offered():
                await self.until
        except asyncio.CancelledError:
            # A cancel that `cancel_popups` has started ends the binding, and goes no further.
            if not self._refuses_popups or self.lender.is_being_cancelled():
                raise

    def settle(self) -> None:
        """End the loan, and have the lender open its port again if a pop-up has closed it."""
        self.end()
        self.lender.lent = None
        if self.was_taken:
            self.lender.come_back(self.is_covering)

    @contextlib.contextmanager
    def reclaimed(self) -> Iterator[None]:
        """Give the lender the keyboard for a `with` block in which it closes for good."""
        if asyncio.iscoroutine(self.until):
            self.until.close()  # a cancel may have come before it was awaited
        if self.is_for_a_binding or self.is_over:
            self.end()
            yield
            return
        survivor = None
        if self.popup is not None:
            survivor = self.keyboard.read  # the pop-up, or a pop-up of that one's
            self.popup.borrowed = None
            self.give_back()  # though the pop-up lives on: from now it is no loan's
        # The survivor shares the device with the lender, so it must close its port meanwhile.
        has_port_open = survivor and not (survivor.lent and survivor.lent.was_taken)
        if survivor and has_port_open:
            survivor.step_aside()
        try:
            yield
        finally:
            self._move_to(LoanState.ORPHANED)
            self.keyboard.hand_to(survivor)
            if survivor and has_port_open:
                survivor.context.run(survivor.come_back, is_covered=False)
                survivor.loop.call_soon(survivor.wake)
