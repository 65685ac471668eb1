"""Watches a Terminal for Ctrl-C and a hang-up, even when no read is pending.

A port gets an InterruptWatcher when `interruptible` or `wait_closed` is first used. The watcher
keeps the open `interruptible` blocks and the callers of `wait_closed`, and has the port watch only
while there are any.

A hang-up cancels the innermost block of each task. So does Ctrl-C. But if the pending read was
started inside a block, that read gets the Ctrl-C, and that block is not cancelled.
"""

import asyncio
import contextvars
from types import TracebackType
from typing import Protocol

from ..._core.result import Interrupted
from ..._reading.queue import KeyQueue

# The blocks that the running code is inside, outermost first.
_blocks_around: contextvars.ContextVar[tuple["Interruptible", ...]] = contextvars.ContextVar(
    "blocks_around", default=()
)


class WatchedPort(Protocol):
    """What an InterruptWatcher needs from its port."""

    queue: KeyQueue
    loop: asyncio.AbstractEventLoop
    is_shut: bool

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        """Start or stop watching for a hang-up and for Ctrl-C. Called again after each change."""

    def take_ctrl_c(self) -> bool:
        """Take a Ctrl-C, and the keys before it, out of the input. False if there is none."""

    def drop_type_ahead(self) -> None:
        """Drop the keys that wait, for a Ctrl-C that has come as a signal."""


class InterruptWatcher:
    """Cancels one port's `interruptible` blocks, and wakes the callers of `wait_closed`."""

    def __init__(self, port: WatchedPort) -> None:
        self._port = port
        self._blocks: list[Interruptible] = []
        self._blocks_around_read: tuple[Interruptible, ...] = ()  # these leave Ctrl-C to their read
        self._waiters: set[asyncio.Future[None]] = set()
        self._is_interrupting = False

    def _blocks_wanting_ctrl_c(self) -> list["Interruptible"]:
        """Return the open blocks that are not around the pending read."""
        return [block for block in self._blocks if block not in self._blocks_around_read]

    def keep_watch(self) -> None:
        """Tell the port and its queue what to watch for. Call this whenever that may change."""
        port = self._port
        is_wanted = not port.is_shut and bool(self._blocks or self._waiters)
        port.queue.observe(self._check if is_wanted else None)
        wants_ctrl_c = is_wanted and bool(self._blocks_wanting_ctrl_c())
        port.watch_between_reads(for_hang_up=is_wanted, for_ctrl_c=wants_ctrl_c)

    def _check(self) -> None:
        """Act on a hang-up or a Ctrl-C, if there has been one.

        Code that may run in a block's own task calls `look_soon` instead, so that the task does
        not cancel itself.
        """
        port = self._port
        is_gone = port.is_shut or port.queue.has_hung_up
        if is_gone or port.queue.is_dismissed:
            while self._waiters:
                waiter = self._waiters.pop()
                if not waiter.done():
                    waiter.set_result(None)
        if is_gone:
            self._tell_of_hang_up()
        elif self._blocks_wanting_ctrl_c() and not self._is_interrupting:
            had_ctrl_c = port.take_ctrl_c()
            if had_ctrl_c:
                self._interrupt()
        self.keep_watch()

    def look_soon(self) -> None:
        """Update the watch now, and check for a hang-up or Ctrl-C in the loop's next turn."""
        self.keep_watch()
        if not self._port.loop.is_closed():
            self._port.loop.call_soon(self._check)

    def hear_sigint(self) -> None:
        """Interrupt the blocks for a Ctrl-C that has come as a signal."""
        if self._blocks_wanting_ctrl_c():
            self._port.drop_type_ahead()
            self._interrupt()

    def _interrupt(self) -> None:
        """Make the innermost block of each task raise Interrupted."""
        for block in _innermost_of_each_task(self._blocks_wanting_ctrl_c()):
            block.cancel(Interrupted())
        # Two cancels in one turn would arrive as one, so a second Ctrl-C must wait a turn.
        self._is_interrupting = True
        self._port.loop.call_soon(self._interrupt_was_delivered)

    def _interrupt_was_delivered(self) -> None:
        """Look for a further Ctrl-C, now that the cancelled tasks have had their turn."""
        self._is_interrupting = False
        self._check()

    def _tell_of_hang_up(self) -> None:
        """Make the innermost block of each task raise ConnectionResetError, once."""
        for block in _innermost_of_each_task(self._blocks):
            if block.task is asyncio.current_task(self._port.loop):  # its write met the hang-up
                self._port.loop.call_soon(self._check)
            elif not isinstance(block.error, ConnectionError):
                block.cancel(ConnectionResetError("the terminal has hung up"))

    def read_began(self) -> None:
        """Note the blocks around the read that is starting. They leave Ctrl-C to that read."""
        self._blocks_around_read = _blocks_around.get()
        self.keep_watch()

    def read_ended(self) -> None:
        """Take Ctrl-C back from the read that has ended."""
        self._blocks_around_read = ()
        if self._blocks or self._waiters:
            self.look_soon()

    def add(self, block: "Interruptible") -> None:
        self._blocks.append(block)
        self.look_soon()

    def remove(self, block: "Interruptible") -> None:
        self._blocks.remove(block)
        self.look_soon()

    async def wait_closed(self) -> None:
        """Wait until the port is shut, the peer hangs up, or the server starts to close."""
        waiter = self._port.loop.create_future()
        self._waiters.add(waiter)
        self.look_soon()
        try:
            await waiter
        finally:
            self._waiters.discard(waiter)
            self.keep_watch()


def _innermost_of_each_task(blocks: list["Interruptible"]) -> list["Interruptible"]:
    """Return each task's last block. `blocks` is in the order of entry."""
    return list({block.task: block for block in blocks}.values())


class Interruptible:
    """The block of `Terminal.interruptible`.

    It cancels its task, and turns the cancellation into its own error, as `asyncio.timeout` does.
    If someone else has cancelled the task too, the CancelledError passes through.
    """

    task: "asyncio.Task[object]"

    def __init__(self, watcher: InterruptWatcher) -> None:
        self._watcher = watcher
        self.error: Exception | None = None
        self._cancels = 0
        self._earlier_cancels = 0

    async def __aenter__(self) -> None:
        task = asyncio.current_task()
        if task is None or hasattr(self, "task"):
            raise RuntimeError("an interruptible block is entered once, and in a task")
        self.task = task
        self._earlier_cancels = task.cancelling()
        _blocks_around.set((*_blocks_around.get(), self))
        self._watcher.add(self)

    def cancel(self, error: Exception) -> None:
        """Cancel the task, so that the block raises `error`."""
        self.error = error
        self._cancels += 1
        self.task.cancel()

    async def __aexit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        _blocks_around.set(tuple(block for block in _blocks_around.get() if block is not self))
        self._watcher.remove(self)
        for _ in range(self._cancels):
            self.task.uncancel()
        is_ours_alone = self.task.cancelling() <= self._earlier_cancels
        if self.error is not None and is_ours_alone and isinstance(error, asyncio.CancelledError):
            raise self.error from error
