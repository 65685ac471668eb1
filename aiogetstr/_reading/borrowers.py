"""The tasks that have borrowed one input with `aiogetstr.borrow`, or are waiting to.

This is their shared state. `borrowing.py` has the steps that each of them takes.
"""

import asyncio
import contextlib
import contextvars

_blocks_around: contextvars.ContextVar[tuple["asyncio.Event", ...]] = contextvars.ContextVar(
    "blocks_around", default=()
)
"""The `borrow` blocks that the running code is inside. Each is the event that marks its end."""


class Borrowers:
    """Lets one input's borrowers in one at a time, and holds other reads back meanwhile.

    A "block" is the body of a borrower's `async with borrow(...)`.
    """

    def __init__(self) -> None:
        self.loop = asyncio.get_running_loop()
        self.count = 0
        """How many borrowers are running or waiting. The input drops this object after the last."""
        self.lock = asyncio.Lock()
        """Held by the borrower whose block is running or is next."""
        self._block: asyncio.Event | None = None  # the block that is running
        self._change = asyncio.Event()

    # The borrower that is next waits for the input to be free.

    def note_change(self) -> None:
        """Wake the next borrower, since a read has begun, taken keys or ended."""
        self._change.set()

    async def wait_for_change(self, timeout: float | None) -> None:
        """Wait for `note_change`, for at most `timeout` seconds. None sets no limit."""
        self._change.clear()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                await self._change.wait()

    # Other reads wait for the block that is running.

    def begin_block(self) -> None:
        """Reserve the input for the running code, and for the tasks that it starts."""
        self._block = asyncio.Event()
        outer_blocks = [block for block in _blocks_around.get() if not block.is_set()]
        _blocks_around.set((*outer_blocks, self._block))

    def end_block(self) -> None:
        """Let other reads begin again."""
        if self._block is not None:
            self._block.set()
            self._block = None

    def is_inside_block(self) -> bool:
        """Say whether the running code is the borrower's."""
        return self._block in _blocks_around.get()

    def keeps_out(self) -> bool:
        """Say whether the running code must wait for a borrower before it may read."""
        return self._block is not None and not self.is_inside_block() and self.loop.is_running()

    async def wait_for_block(self) -> None:
        """Wait until the block that is running, if any, has ended."""
        if self._block is not None:
            await self._block.wait()
