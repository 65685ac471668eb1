"""Reading and writing a file descriptor without blocking, and without changing its flags."""

import asyncio
import contextlib
import fcntl
import os
import select
import sys
import termios
from collections.abc import Callable

from ..._reading.queue import CHUNK, KeyQueue

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")


def _is_ready(fd: int, events: int, timeout: float | None = 0) -> bool:
    """Say whether `fd` has one of these poll events within `timeout` seconds (None: no limit)."""
    poll = select.poll()
    poll.register(fd, events)
    return bool(poll.poll(None if timeout is None else timeout * 1000))


class FdReader:
    """Feeds a KeyQueue from a file descriptor.

    `private` says that the descriptor is non-blocking and that nobody shares its flags.
    """

    def __init__(self, fd: int, queue: KeyQueue, private: bool) -> None:
        self._fd = fd
        self.queue = queue
        self._private = private
        self._loop: asyncio.AbstractEventLoop | None = None
        self._stop_watching_for_hang_up: Callable[[], None] | None = None
        self._poll = select.poll()
        self._poll.register(fd, select.POLLIN)

    def is_ready(self) -> bool:
        """Say whether a read would return at once."""
        return bool(self._poll.poll(0))

    def count_waiting(self) -> int:
        """Return the number of bytes that the kernel holds for us."""
        if self.is_ready():
            with contextlib.suppress(OSError):  # hung up
                count = fcntl.ioctl(self._fd, termios.FIONREAD, bytes(4))
                return int.from_bytes(count, sys.byteorder)
        return 0

    def pull(self, convert: Callable[[bytes], bytes] | None = None, one_line: bool = False) -> int:
        """Feed the queue up to CHUNK bytes of the waiting input, or with `one_line` one line.

        `convert`, if given, changes the bytes first. Returns 0 if no bytes were read. Otherwise,
        for a tty, it returns their count. For a pipe or a file it always returns CHUNK, which tells
        the caller that more may be waiting.
        """
        if not (self._private or self.is_ready()):
            return 0
        try:
            data = self._read_line() if one_line else os.read(self._fd, CHUNK)
        except BlockingIOError:
            return 0
        except OSError:
            if self.queue.is_piped and not _has_hung_up(self._fd):
                raise
            data = b""
        self.queue.feed(convert(data) if convert else data)
        # A loop cannot watch a regular file, so the read must go on pulling until the end.
        return CHUNK if data and self.queue.is_piped else len(data)

    def _read_line(self) -> bytes:
        """Read up to a line end, a byte at a time, since a tty has no way to take bytes back."""
        byte = os.read(self._fd, 1)
        data = byte
        while byte not in b"\r\n" and len(data) < CHUNK and self.is_ready():
            byte = os.read(self._fd, 1)
            data += byte
        return data

    def watch(self) -> None:
        """Have the running loop call the pending read whenever there is input."""
        if self._loop is None:
            loop = asyncio.get_running_loop()
            is_blocking = not self._private and os.get_blocking(self._fd)
            loop.add_reader(self._fd, self.queue.wake)
            if is_blocking:  # uvloop turns that off, for all who share the descriptor
                os.set_blocking(self._fd, True)
            self._loop = loop

    def unwatch(self) -> None:
        if self._loop is not None:
            self._loop.remove_reader(self._fd)
            self._loop = None

    def watch_for_hang_up(self, on: bool) -> None:
        """Start or stop watching for a hang-up, without taking input, which may be a child's.

        That needs Linux's epoll. Elsewhere this does nothing.
        """
        stop = self._stop_watching_for_hang_up
        if not on and stop is not None:
            self._stop_watching_for_hang_up = None
            stop()
        elif on and stop is None and sys.platform == "linux":
            loop = asyncio.get_running_loop()
            events = select.epoll()
            events.register(self._fd, select.EPOLLHUP)
            loop.add_reader(events.fileno(), self.queue.hang_up)

            def stop_watching() -> None:
                loop.remove_reader(events.fileno())
                events.close()

            self._stop_watching_for_hang_up = stop_watching


def _has_hung_up(fd: int) -> bool:
    return _is_ready(fd, select.POLLHUP)


class FdWriter:
    """Writes to a file descriptor, and keeps the bytes that it has no room for yet.

    The loop sends the rest as room appears. A blocking descriptor takes everything at once.
    """

    def __init__(self, fd: int) -> None:
        self._fd = fd
        self._unsent = bytearray()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._waiters: list[asyncio.Future[None]] = []

    @property
    def is_behind(self) -> bool:
        return bool(self._unsent)

    def send(self, data: bytes) -> None:
        """Write as much of `data` as fits now, and the rest later, in order."""
        try:
            sent = 0 if self._unsent else os.write(self._fd, data)
        except BlockingIOError:
            sent = 0
        except OSError:  # hung up: the read reports it
            return
        if sent < len(data):
            self._unsent += memoryview(data)[sent:]
            self._send_when_ready()

    def _send_when_ready(self) -> None:
        """Have the running loop send the rest. With no loop, block until it is sent."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            self.flush()
            return
        if loop is not self._loop:
            self._loop = loop
            blocking = os.get_blocking(self._fd)
            loop.add_writer(self._fd, self._send_more)
            os.set_blocking(self._fd, blocking)  # uvloop turns it off, for all who share it

    def discard(self) -> None:
        """Drop the unsent output, in a forked child, since the parent will write it.

        No caller of `drain` is woken: those tasks, and their loop, are the parent's.
        """
        self._unsent.clear()
        # Both processes share the loop's epoll, so removing the writer would remove the parent's.
        self._loop = None

    def _send_more(self) -> None:
        """Write what fits. Once nothing is left, stop watching and wake the callers of `drain`."""
        try:
            sent = os.write(self._fd, self._unsent)
            del self._unsent[:sent]
        except BlockingIOError:
            pass
        except OSError:
            self._unsent.clear()
        if not self._unsent:
            if self._loop is not None:
                self._loop.remove_writer(self._fd)
                self._loop = None
            for waiter in self._waiters:
                with contextlib.suppress(asyncio.InvalidStateError, RuntimeError):
                    waiter.set_result(None)
            self._waiters.clear()

    async def drain(self) -> None:
        """Wait until all output has been written."""
        if self._unsent:
            self._send_when_ready()
            self._waiters.append(asyncio.get_running_loop().create_future())
            await self._waiters[-1]

    def flush(self, timeout: float | None = None) -> None:
        """Block until all is written, or until nothing has been taken for `timeout` seconds."""
        while self._unsent and _is_ready(self._fd, select.POLLOUT, timeout):
            self._send_more()
