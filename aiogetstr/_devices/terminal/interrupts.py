"""Watching a Terminal for Ctrl-C and a hang-up while no read does.

A port gets a InterruptWatcher when `interruptible` or `wait_closed` is first used.
"""

import asyncio
import contextvars
from types import TracebackType
from typing import Protocol

from ..._core.result import Interrupted
from ..._reading.queue import KeyQueue

_blocks_around: contextvars.ContextVar[tuple["Interruptible", ...]] = contextvars.ContextVar(
    "blocks_around", default=()
)


class Watched(Protocol):
    """The port."""

    queue: KeyQueue
    loop: asyncio.AbstractEventLoop
    is_shut: bool

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        """Do whatever this device must do to notice these. It is told again after each change."""

    def take_ctrl_c(self) -> bool:
        """Take a Ctrl-C out of the input, if there is one, and the keys that wait before it."""

    def drop_type_ahead(self) -> None:
        """Drop the keys that wait, for a Ctrl-C that has come as a signal."""


class InterruptWatcher:
    def __init__(self, port: Watched) -> None:
        self._port = port
        self._blocks: list[Interruptible] = []
        self._reading_in: tuple[Interruptible, ...] = ()  # these leave Ctrl-C to their read
        self._waiters: set[asyncio.Future[None]] = set()
        self._is_interrupting = False

    def _open_to_ctrl_c(self) -> list["Interruptible"]:
        return [block for block in self._blocks if block not in self._reading_in]

    def keep_watch(self) -> None:
        port = self._port
        is_wanted = not port.is_shut and bool(self._blocks or self._waiters)
        port.queue.observe(self.look if is_wanted else None)
        port.watch_between_reads(is_wanted, is_wanted and bool(self._open_to_ctrl_c()))

    def look(self) -> None:
        """Something has happened. Not for a block's own task, which must not cancel itself."""
        port = self._port
        is_gone = port.is_shut or port.queue.has_hung_up
        if is_gone or port.queue.is_dismissed:
            while self._waiters:
                if not (waiter := self._waiters.pop()).done():
                    waiter.set_result(None)
        if is_gone:
            self._tell_of_hang_up()
        elif self._open_to_ctrl_c() and not self._is_interrupting and port.take_ctrl_c():
            self._interrupt()
        self.keep_watch()

    def look_soon(self) -> None:
        self.keep_watch()
        if not self._port.loop.is_closed():
            self._port.loop.call_soon(self.look)

    def hear_sigint(self) -> None:
        if self._open_to_ctrl_c():
            self._port.drop_type_ahead()
            self._interrupt()

    def _interrupt(self) -> None:
        for block in _innermost_of_each_task(self._open_to_ctrl_c()):
            block.cancel(Interrupted())
        # Two cancels in one turn would arrive as one, so the next Ctrl-C waits for this to land.
        self._is_interrupting = True
        self._port.loop.call_soon(self._interrupt_has_landed)

    def _interrupt_has_landed(self) -> None:
        self._is_interrupting = False
        self.look()

    def _tell_of_hang_up(self) -> None:
        for block in _innermost_of_each_task(self._blocks):
            if block.task is asyncio.current_task(self._port.loop):  # its own write has found out
                self._port.loop.call_soon(self.look)
            elif not isinstance(block.error, ConnectionError):
                block.cancel(ConnectionResetError("the terminal has hung up"))

    def read_began(self) -> None:
        self._reading_in = _blocks_around.get()
        self.keep_watch()

    def read_ended(self) -> None:
        self._reading_in = ()
        if self._blocks or self._waiters:
            self.look_soon()

    def add(self, block: "Interruptible") -> None:
        self._blocks.append(block)
        self.look_soon()

    def remove(self, block: "Interruptible") -> None:
        self._blocks.remove(block)
        self.look_soon()

    async def wait_closed(self) -> None:
        waiter = self._port.loop.create_future()
        self._waiters.add(waiter)
        self.look_soon()
        try:
            await waiter
        finally:
            self._waiters.discard(waiter)
            self.keep_watch()


def _innermost_of_each_task(blocks: list["Interruptible"]) -> list["Interruptible"]:
    return list({block.task: block for block in blocks}.values())


class Interruptible:
    """It cancels its task, and turns that into its own error, just as `asyncio.timeout` does."""

    task: "asyncio.Task[object]"

    def __init__(self, watcher: InterruptWatcher) -> None:
        self._watcher = watcher
        self.error: Exception | None = None
        self._cancels = self._earlier_cancels = 0

    async def __aenter__(self) -> None:
        task = asyncio.current_task()
        if task is None or hasattr(self, "task"):
            raise RuntimeError("an interruptible block is entered once, and in a task")
        self.task, self._earlier_cancels = task, task.cancelling()
        _blocks_around.set((*_blocks_around.get(), self))
        self._watcher.add(self)

    def cancel(self, error: Exception) -> None:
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
