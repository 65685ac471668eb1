"""A Terminal in memory, for `terminal`."""

import asyncio
import contextlib
from typing import Any

from .._api.terminal import ClientHandler, Terminal
from .._core.keys.sequences import sequence_for
from ._emulator import GRACE, TERM, Display


class _MemoryStreams:
    """The reader and the writer of a connection in memory."""

    def __init__(self, display: Display) -> None:
        self._reader = asyncio.StreamReader()
        self._display = display
        self._is_closed = False
        self.unread = 0

    def feed(self, data: bytes) -> None:
        if not self._is_closed:
            self.unread += len(data)
            self._reader.feed_data(data)

    async def read(self, size: int) -> bytes:
        data = await self._reader.read(size)
        self.unread -= len(data)
        return data

    def write(self, data: bytes) -> None:
        self._display.show(data)

    async def drain(self) -> None:
        """Return at once, since the display takes all that is written."""

    def is_closing(self) -> bool:
        return self._is_closed

    def close(self) -> None:
        self._is_closed = True
        self._reader.feed_eof()


class InMemory:
    """A Terminal and its handler, if any. It has a socket's link, so it behaves as on a socket."""

    _task: "asyncio.Task[None] | None" = None

    def __init__(self, display: Display) -> None:
        self.display = display
        self._streams = _MemoryStreams(display)
        streams: Any = self._streams  # it has only what a Terminal uses of asyncio's streams
        self.term = Terminal.from_streams(streams, streams, term_type=TERM)
        self.term.resize(display.emulator.lines, display.emulator.columns)

    def start(self, handler: ClientHandler) -> None:
        async def serve() -> None:
            try:
                await handler(self.term)
            except (ConnectionError, EOFError):
                if not self._streams.is_closing():  # after a hang-up, a server expects these
                    raise

        # Not create_task: with an eager factory, the block could not set `term.peer` first.
        self._task = asyncio.Task(serve())
        self._task.add_done_callback(lambda _: self.display.changed.set())

    def type(self, data: bytes) -> None:
        self._streams.feed(data)

    def sequence_for(self, base: str, modifiers: int) -> str | None:
        return sequence_for(base, modifiers)

    def marks_pastes(self) -> bool:
        return True

    def has_taken_keys(self) -> bool:
        queue = self.term._port.queue
        # A read that waits may have the start of a sequence left, such as an Esc.
        return not self._streams.unread and (queue.keyboard.is_taking_keys or not queue.unparsed())

    def resize(self, rows: int, cols: int) -> None:
        self.display.resize(rows, cols)
        self.term.resize(rows, cols)

    def hang_up(self) -> None:
        self._streams.close()

    def ending(self) -> str:
        """Return "", since any task may yet write. Raise the handler's exception, if it has one."""
        if self._task is not None and self._task.done() and not self._task.cancelled():
            self._task.result()
        return ""

    async def wait(self) -> int:
        if self._task is None:
            raise RuntimeError("there is no handler to wait for")
        await asyncio.shield(self._task)
        return 0

    async def close(self, is_patient: bool) -> None:
        """End the handler and close the Terminal. With `is_patient`, it may first take its keys."""
        with contextlib.closing(self.term):
            if self._task is None:
                return
            self.hang_up()
            try:
                await asyncio.wait([self._task], timeout=GRACE if is_patient else 0)
            finally:
                self._task.cancel()
            await asyncio.wait([self._task], timeout=GRACE)
        if is_patient:
            self.ending()
