"""The steps of `aiogetstr.borrow`, by which a task takes an input from its pending read.

A borrower waits for earlier borrowers, then for the user to stop typing, and then runs its block
(the body of its `async with`). The pending read, the *lender*, takes no keys during the block, as
during a key binding. It gives the block a `Loan`: the right to make reads of its own, which
`popups.py` explains. With no read pending, there is no loan.
"""

import asyncio
import contextlib
import math
from collections.abc import AsyncIterator, Iterator
from time import monotonic
from typing import Any

from .borrowers import Borrowers
from .popups import Loan, loan_of
from .port import Port
from .queue import KeyQueue
from .read import WAITING, Read


@contextlib.asynccontextmanager
async def borrowed(port: Port, quiet: float) -> AsyncIterator[None]:
    """Give the input to the `async with` block, once no key has come for `quiet` seconds."""
    slot = port.queue.reader
    if slot.borrowers is None or not slot.borrowers.loop.is_running():
        slot.borrowers = Borrowers()
    borrowers = slot.borrowers
    borrowers.count += 1
    try:
        if borrowers.is_inside_block():
            yield
            return
        # A key binding has the input already, and earlier borrowers are waiting for the binding
        # to end. To queue behind them would be a deadlock.
        while loan_of(port.queue) is not None:
            wait = _time_until_quiet(port, quiet)
            if wait <= 0:
                yield
                return
            await asyncio.sleep(wait)
        async with borrowers.lock:
            lender = await _wait_for_the_input(port, quiet, borrowers)
            with _answers_kept_inside(port.queue), _block(borrowers, lender):
                yield
    finally:
        borrowers.count -= 1
        if borrowers.count == 0 and slot.borrowers is borrowers:
            slot.borrowers = None


async def _wait_for_the_input(port: Port, quiet: float, borrowers: Borrowers) -> Read[Any] | None:
    """Wait until the input is quiet and free. Return the pending read, if there is one."""
    slot = port.queue.reader
    while True:
        slot.evict_if_loop_stopped()
        read = slot.read
        assert read is None or isinstance(read, Read)
        wait = _time_until_quiet(port, quiet)
        if wait <= 0 and read is not None:
            wait = read.time_until_it_can_lend()
        if wait <= 0:
            return read
        await borrowers.wait_for_change(wait if wait < math.inf else None)


def _time_until_quiet(port: Port, quiet: float) -> float:
    """Return the seconds until no key has come for `quiet` seconds: 0 or less if that is so now.

    Keys that have arrived are first fetched into the queue, and the pending read is woken for them.
    """
    queue = port.queue
    if queue.is_piped:
        return 0
    read = queue.reader.read
    if queue.is_paused:
        pass  # new keys are a child process's
    elif read is None:
        # Between reads, a tty shows nothing of a line until its Enter.
        port.open(position=None, ctrl_c="caller", reports=0, echo=False)
        try:
            queue.catch_up(port.pull_arrived)
        finally:
            port.close()
    elif isinstance(read, Read) and read.state is WAITING and read.port.pull_arrived():
        read.loop.call_soon(read.wake)
    return queue.last_chunk.came_at + quiet - monotonic()


@contextlib.contextmanager
def _answers_kept_inside(queue: KeyQueue) -> Iterator[None]:
    """Drop the answer to a cancelled question, or the next prompt would take it as its line.

    Piped lines are data, and none is dropped.
    """
    carried_before = queue.leftovers.carried
    try:
        yield
    finally:
        if queue.leftovers.carried is not carried_before and not queue.is_data:
            queue.leftovers.carry(None)


@contextlib.contextmanager
def _block(borrowers: Borrowers, lender: Read[Any] | None) -> Iterator[None]:
    """Keep the `lender` and all other reads from the input, for a `with` block."""
    loan = None
    has_ended = borrowers.loop.create_future()
    if lender is not None:
        loan = Loan(lender, is_for_a_binding=False)
        lender.lend(loan, until=has_ended)
        loan.offer()
    borrowers.begin_block()
    try:
        yield
    finally:
        borrowers.end_block()
        if loan is not None:
            loan.end()
        if not has_ended.done():  # a cancel of the lender's task cancels it
            has_ended.set_result(None)
