"""Pop-ups: reads that start inside a key binding, while the read that runs it is still pending.

An input has one pending read at a time. So that read, the *lender*, lends its input to the binding,
and the right to use it is a `Loan`. A context variable tells pop-ups from other reads: the binding
has the loan in its context, and so do the tasks that it starts.

| step        | what happens                                                                |
|-------------|-----------------------------------------------------------------------------|
| `offer`     | The binding is about to run.                                                |
| `take`      | A pop-up begins. The lender's port is closed, and the pop-up is pending.    |
| `give_back` | The pop-up is over. The lender is pending again, and another may `take` it. |
| `end`       | The binding is over. The lender opens its port again, and takes keys.       |

The block of an `aiogetstr.borrow` gets a loan too. The block runs in another task, so its pop-up
goes on even if the lender is cancelled.
"""

import contextvars
from typing import Protocol

from .pending import PendingRead
from .port import Port
from .queue import KeyQueue


class Reading(PendingRead, Protocol):
    """A read, whether lender or pop-up, as a loan sees it. `read.py` explains the members."""

    port: Port
    queue: KeyQueue
    refuses_popups: bool
    borrowed: "Loan | None"
    lent: "Loan | None"

    def is_called_from_inside(self) -> bool: ...
    def binds_ctrl_c(self) -> bool: ...
    def cancel_popups(self) -> None: ...
    def fail(self, error: BaseException) -> None: ...
    def evict(self, error: Exception) -> None: ...
    def step_aside(self) -> None: ...
    def step_back_in(self) -> None: ...


_loans_around: contextvars.ContextVar[tuple["Loan", ...]] = contextvars.ContextVar(
    "loans_around", default=()
)
"""The loans of the bindings that the running code is inside, outermost first."""


class Loan:
    """One binding's or borrower's right to the input, for one pop-up at a time."""

    def __init__(self, lender: Reading, is_for_a_binding: bool = True) -> None:
        self.lender = lender
        self.is_for_a_binding = is_for_a_binding
        self.popup: Reading | None = None
        self.was_taken = False
        """Whether there has been a pop-up. The lender's port is closed from the first one on."""
        self.is_covering = False
        """Whether a pop-up has been drawn in the lender's place on the screen."""
        self._has_ended = False
        self._survivor: Reading | None = None  # a pop-up that waits for its lender to close
        self._resizes_seen = 0  # by the lender

    def offer(self) -> None:
        """Let the reads that the running code starts from now on borrow the input."""
        outer_loans = [loan for loan in _loans_around.get() if not loan._has_ended]
        _loans_around.set((*outer_loans, self))

    def is_offered_here(self) -> bool:
        """Say whether the running code is the binding, or a task that it has started."""
        return self in _loans_around.get()

    def take(self, popup: Reading) -> None:
        """Free the input for a pop-up that is starting."""
        queue = self.lender.queue
        if not self.was_taken:
            self.was_taken = True
            self._resizes_seen = queue.resizes.count
            if queue.resizes.is_pending:
                self._resizes_seen -= 1
            self.lender.port.close()
        self.popup = popup
        queue.reader.detach()

    def make_room(self, port: Port, position: tuple[int, int] | None) -> bool:
        """Erase the lender's field and return True, if a pop-up's field will take its place.

        A field is all that a read shows. `port` and `position` say where the pop-up's will be.
        """
        takes_the_place = self.lender.port.make_room(port, position)
        self.is_covering |= takes_the_place
        return takes_the_place

    def give_back(self) -> None:
        """Make the lender the pending read again, after a pop-up."""
        queue = self.lender.queue
        self.popup = None
        queue.reader.attach(self.lender)
        queue.leftovers.carry(None)  # the answer to a cancelled question is for no other read

    @property
    def hid_a_resize(self) -> bool:
        """Whether the terminal was resized while a pop-up had the input."""
        return self.lender.queue.resizes.count != self._resizes_seen

    def end(self) -> None:
        """Withdraw the loan. A pop-up that is still waiting fails with RuntimeError."""
        self._has_ended = True
        if self.popup is not None:
            owner = "key binding" if self.is_for_a_binding else "borrow"
            self.popup.evict(RuntimeError(f"the {owner} that began this read has ended"))

    def lender_is_ending(self) -> None:
        """Withdraw the loan, as the lender is cancelled or fails. A borrower's pop-up survives."""
        popup = self.popup
        if popup is not None and not self.is_for_a_binding:
            self._survivor = _innermost(popup)
            self._survivor.step_aside()
            popup.borrowed = None
            self.give_back()
        self.end()

    def lender_has_closed(self) -> None:
        """Give the input to the pop-up that has survived its lender, if there is one."""
        if self._survivor is not None:
            self._survivor.step_back_in()
            self._survivor = None


def _innermost(read: Reading) -> Reading:
    """Return the read that has the input: this one, or its pop-up, or that one's, and so on."""
    while read.lent is not None and read.lent.popup is not None:
        read = read.lent.popup
    return read


def loan_of(queue: KeyQueue) -> Loan | None:
    """Return the loan that lets the running code read from this busy input, or None."""
    for loan in _loans_around.get():
        if loan.lender.queue is queue and loan.popup is None and not loan._has_ended:
            return loan
    return None
