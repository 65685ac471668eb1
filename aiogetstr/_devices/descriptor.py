"""Reading and writing a file descriptor without blocking, and without changing its flags."""

import asyncio
import contextlib
import fcntl
import functools
import os
import select
import sys
import termios
from collections.abc import Callable
from typing import Final

from .._reading.queue import Echo, KeyQueue

_CHUNK: Final = 16_384
_PLAIN_KEYS: Final = frozenset(bytes([byte]) for byte in range(0x20, 0x7F))


def _is_ready(fd: int, events: int, timeout: float | None = 0) -> bool:
    poll = select.poll()
    poll.register(fd, events)
    return bool(poll.poll(None if timeout is None else timeout * 1000))


class FdReader:
    """`private` says that the descriptor is non-blocking and that nobody shares its flags."""

    def __init__(self, fd: int, queue: KeyQueue, private: bool) -> None:
        self._fd, self._queue, self._private = fd, queue, private
        self._loop: asyncio.AbstractEventLoop | None = None

    def is_ready(self) -> bool:
        return _is_ready(self._fd, select.POLLIN)

    def count_waiting(self) -> int:
        if self.is_ready():
            with contextlib.suppress(OSError):  # hung up
                count = fcntl.ioctl(self._fd, termios.FIONREAD, bytes(4))
                return int.from_bytes(count, sys.byteorder)
        return 0

    def pull(self, mend: Callable[[bytes], bytes] | None = None) -> int:
        if not (self._private or self.is_ready()):
            return 0
        try:
            data = os.read(self._fd, _CHUNK)
        except BlockingIOError:
            return 0
        except OSError:
            if self._queue.is_data and not _has_hung_up(self._fd):
                raise
            data = b""
        self._queue.feed(mend(data) if mend else data)
        # A file is never waited for, so it has to look like input that pours in until its end.
        return _CHUNK if data and self._queue.is_data else len(data)

    def _deliver(self) -> None:
        """Kept flat: each call before the echo adds to the latency of every key."""
        queue = self._queue
        if early := queue.early_echo:
            data, echoed = b"", 0
            try:
                data = os.read(self._fd, _CHUNK)
                echoed = data in _PLAIN_KEYS and early[0](data)
            except OSError:  # the read meets it again on its usual path, which knows what to do
                pass
            if data:
                queue.feed(data)
            if echoed:
                early[1]()
        queue.wake()

    def watch(self) -> None:
        if self._loop is None:
            loop = asyncio.get_running_loop()
            blocking = not self._private and os.get_blocking(self._fd)
            loop.add_reader(self._fd, self._deliver if self._private else self._queue.wake)
            self._loop = loop
            if blocking:  # uvloop has just turned it off, for everyone who shares the descriptor
                os.set_blocking(self._fd, True)

    def unwatch(self) -> None:
        if self._loop is not None:
            self._loop.remove_reader(self._fd)
            self._loop = None


def _has_hung_up(fd: int) -> bool:
    return _is_ready(fd, select.POLLHUP)


class FdWriter:
    """Keeps what the descriptor will not take yet. A blocking descriptor takes it all."""

    def __init__(self, fd: int) -> None:
        self._fd = fd
        self._unsent = bytearray()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._waiters: list[asyncio.Future[None]] = []

    @property
    def is_behind(self) -> bool:
        return bool(self._unsent)

    def send(self, data: bytes) -> None:
        self._unsent += data if self._unsent else memoryview(data)[self._write(data) :]
        if self._unsent:
            self._send_when_ready()

    def _send_when_ready(self) -> None:
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            self.flush()
            return
        if loop is not self._loop:
            self._loop, blocking = loop, os.get_blocking(self._fd)
            loop.add_writer(self._fd, self._send_more)
            os.set_blocking(self._fd, blocking)

    def discard(self) -> None:
        self._unsent.clear()

    def direct(self) -> Echo | None:
        return None if self._unsent else functools.partial(os.write, self._fd)

    def _write(self, data: bytes | bytearray) -> int:
        try:
            return os.write(self._fd, data)
        except BlockingIOError:
            return 0
        except OSError:  # hung up: the read reports it
            return len(data)

    def _send_more(self) -> None:
        del self._unsent[: self._write(self._unsent)]
        if not self._unsent:
            if self._loop is not None:
                self._loop.remove_writer(self._fd)
                self._loop = None
            for waiter in self._waiters:
                with contextlib.suppress(asyncio.InvalidStateError, RuntimeError):
                    waiter.set_result(None)
            self._waiters.clear()

    async def drain(self) -> None:
        if self._unsent:
            self._send_when_ready()
            self._waiters.append(asyncio.get_running_loop().create_future())
            await self._waiters[-1]

    def flush(self, patience: float | None = None) -> None:
        """Block until all is written, or until nothing has been taken for `patience` seconds."""
        while self._unsent and _is_ready(self._fd, select.POLLOUT, patience):
            self._send_more()
