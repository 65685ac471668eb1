"""Reads that start inside a key binding, and borrow the input of the read that runs it.

A context variable tells them from other reads: the binding has it, and so do the tasks it starts.
"""

import contextvars
from typing import Protocol

from .pending import PendingRead
from .port import Port
from .queue import KeyQueue


class Reading(PendingRead, Protocol):
    port: Port
    queue: KeyQueue
    refuses_popups: bool

    def is_called_from_inside(self) -> bool: ...
    def cancel_popups(self) -> None: ...
    def fail(self, error: BaseException) -> None: ...
    def evict(self, error: Exception) -> None: ...


_loans_around: contextvars.ContextVar[tuple["Loan", ...]] = contextvars.ContextVar(
    "loans_around", default=()
)


class Loan:
    """One binding's right to the input, for one pop-up at a time."""

    def __init__(self, lender: Reading) -> None:
        self.lender = lender
        self.popup: Reading | None = None
        self.was_taken = False
        """From the first pop-up on, the lender's port is closed, as it is between two reads."""
        self.is_covering = False
        """A pop-up has taken the place of the lender's field."""
        self._has_ended = False
        self._resizes = 0

    def offer(self) -> None:
        """To whatever runs in this context from now on."""
        _loans_around.set((*(loan for loan in _loans_around.get() if not loan._has_ended), self))

    def is_offered_here(self) -> bool:
        """Whether the running code is the binding, or a task that it has started."""
        return self in _loans_around.get()

    def take(self, popup: Reading) -> None:
        queue = self.lender.queue
        if not self.was_taken:
            self.was_taken, self._resizes = True, queue.resizes.count - queue.resizes.is_pending
            self.lender.port.close()
        self.popup = popup
        queue.reader.detach()

    def make_room(self, port: Port, position: tuple[int, int] | None) -> bool:
        """For a pop-up that has a field. True if that takes the place of the lender's."""
        takes_the_place = self.lender.port.make_room(port, position)
        self.is_covering |= takes_the_place
        return takes_the_place

    def give_back(self) -> None:
        self.popup = None
        self.lender.queue.reader.attach(self.lender)
        self.lender.queue.leftovers.carry(
            None
        )  # the answer to a cancelled question is for no other read

    @property
    def hid_a_resize(self) -> bool:
        return self.lender.queue.resizes.count != self._resizes

    def end(self) -> None:
        self._has_ended = True
        if self.popup is not None:
            self.popup.evict(RuntimeError("the key binding that began this read has ended"))


def loan_of(queue: KeyQueue) -> Loan | None:
    for loan in _loans_around.get():
        if loan.lender.queue is queue and loan.popup is None and not loan._has_ended:
            return loan
    return None
