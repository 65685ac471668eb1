"""`borrow`, which lets any task ask a question while a read is pending."""

import contextlib
import math
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager
from time import monotonic
from typing import TYPE_CHECKING

from .targets import Window, port_of

if TYPE_CHECKING:
    from .._reading.port import Port


def borrow(win: Window, quiet: float = 0.5) -> AbstractAsyncContextManager[None]:
    r"""Take the keyboard from the pending read for an `async with` block, to ask a question.

    Any task may do this. Inside the block, use any of the reads, such as `read_key` or `ainput`.
    Afterwards the pending read repaints, and goes on with its draft as it was.

    - `win`: a `curses.window` or a `Terminal`.
    - `quiet`: the block begins only once no key has come for this many seconds, so that the "y" of
      a word being typed does not answer the question. The default is 0.5.

    Borrowers take turns. A borrower also waits for a key binding that is running, unless that
    binding has started it. With no read pending there is the same wait for quiet, and what was
    typed ahead is still there, so call `flushinp` if it must not answer. A read that another task
    starts during the block waits for the block's end.

    Raises `ValueError` if `quiet` is negative or not finite.

    ```python
    import asyncio

    import aiogetstr


    async def main():
        async with aiogetstr.testing.terminal() as (term, user):
            prompt = asyncio.create_task(aiogetstr.wget_wstr(term, prompt="> "))
            user.type("half a")
            await user.sees("> half a")

            async with aiogetstr.borrow(term, quiet=0.1):
                term.print("Run the tests? [y/n]")
                user.press("y")
                key = await aiogetstr.read_key(term)
            assert key.name == "y"

            user.type(" line\n")
            assert (await prompt).text == "half a line"


    asyncio.run(main())
    ```
    """
    if not math.isfinite(quiet) or quiet < 0:  # `isfinite` raises TypeError for a wrong type
        raise ValueError(f"quiet must be a finite number of seconds, not below 0: {quiet}")
    return _borrowed(port_of(win), quiet)


@contextlib.asynccontextmanager
async def _borrowed(port: "Port", quiet: float) -> AsyncIterator[None]:
    queue = port.queue
    async with queue.keyboard.borrow(lambda: _time_until_quiet(port, quiet)):
        carried_before = queue.leftovers.carried
        try:
            yield
        finally:
            # The next prompt must not take the answer to a cancelled question as its line. But
            # piped lines are data, and none is dropped.
            if queue.leftovers.carried is not carried_before and not queue.is_data:
                queue.leftovers.carry(None)


def _time_until_quiet(port: "Port", quiet: float) -> float:
    """Return the seconds until no key has come for `quiet` seconds: 0 or less if that is so now."""
    queue = port.queue
    if queue.is_piped:
        return 0
    if queue.keyboard.read is not None:
        queue.keyboard.read.fetch_keys()
    elif not queue.is_paused:  # while it is, new keys are a child process's
        # Between reads, a tty shows nothing of a line until its Enter.
        port.open(position=None, ctrl_c="caller", reports=0, echo=False)
        try:
            queue.catch_up(port.pull_arrived)
        finally:
            port.close()
    return queue.last_chunk.came_at + quiet - monotonic()
