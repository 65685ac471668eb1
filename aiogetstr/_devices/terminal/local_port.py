"""The Terminal of this process, whatever its input is.

Each input has at most one open LocalPort, kept in `_open_ports`. Every `open_terminal` block on
that input is a user of the port. The port is shut when its last user leaves, or when its loop is
found to have stopped. The input's reader and queue outlive it, so type-ahead is kept.
"""

import asyncio
import atexit
import functools
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType
from typing import TYPE_CHECKING, Protocol

from ..._core.rules import CtrlC
from ..._reading.queue import KeyQueue
from .sharing import end_redirection
from .terminal_port import TerminalPort

if TYPE_CHECKING:
    from ..process.signals import SignalWatch

_STUCK_AFTER = 0.5  # seconds in which a loop that is running would have heard a signal


class Reader(Protocol):
    """The reading half of a Link, whose methods `terminal/link.py` describes."""

    queue: KeyQueue

    def watch(self) -> None: ...
    def unwatch(self) -> None: ...
    def pull(self) -> int: ...


class Writer(Protocol):
    """The writing half of a Link."""

    def send(self, data: bytes) -> None: ...
    async def drain(self) -> None: ...


class _Stdout:
    """A Writer to `sys.stdout`, so that our output and `print`'s stay in order."""

    def send(self, data: bytes) -> None:
        """Write UTF-8 `data` as text, replacing what the stream's encoding lacks."""
        if sys.stdout is not None:
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            sys.stdout.write(data.decode().encode(encoding, "replace").decode(encoding))
            sys.stdout.flush()

    async def drain(self) -> None:
        """Return at once, since `send` has flushed."""


class _LocalLink:
    """A Link made of a Reader and a Writer. Closing it ends the input, but closes neither half."""

    def __init__(self, reader: Reader, writer: Writer) -> None:
        self.queue = reader.queue
        self._reader = reader
        self._writer = writer
        self.send = writer.send
        self._is_closed = False

    def watch(self) -> None:
        self._reader.watch()

    def unwatch(self) -> None:
        self._reader.unwatch()

    def pull(self) -> int:
        """Feed the queue what is waiting, or its end after `close`. Return the count of bytes."""
        if self._is_closed:
            self.queue.feed(b"")
            return 0
        return self._reader.pull()

    async def drain(self) -> None:
        await self._writer.drain()

    def close(self) -> None:
        self._is_closed = True
        self.queue.wake()


class _SigintDiversion:
    """A SIGINT handler that runs `callback` in the loop, from its creation until `remove`.

    If the loop is stuck and has not run the callback, a further SIGINT raises KeyboardInterrupt.
    It uses only what every platform has. Off the main thread, no handler is installed.
    """

    def __init__(self, callback: Callable[[], None]) -> None:
        self._loop = asyncio.get_running_loop()
        self._callback = callback
        self._unheard_since: float | None = None
        self._previous = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self)

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        if self._unheard_since is None and not self._loop.is_closed():
            self._unheard_since = time.monotonic()
            self._loop.call_soon_threadsafe(self._hear)
        elif time.monotonic() - (self._unheard_since or 0) > _STUCK_AFTER:
            raise KeyboardInterrupt  # blocking code has the loop, and nothing else would stop it

    def _hear(self) -> None:
        self._unheard_since = None
        self._callback()

    def remove(self) -> None:
        """Put the previous handler back, unless someone has replaced this one."""
        current: object = signal.getsignal(signal.SIGINT)
        if current is self:
            signal.signal(signal.SIGINT, self._previous or signal.SIG_DFL)


class LocalPort(TerminalPort):
    """A TerminalPort on this process's input. With no `writer`, it writes to `sys.stdout`."""

    is_remote = False
    _diversion: _SigintDiversion | None = None

    def __init__(
        self, reader: Reader, writer: Writer | None = None, term_type: str | None = None
    ) -> None:
        super().__init__(_LocalLink(reader, writer or _Stdout()), term_type)
        self._encoding = "utf-8"
        self._users = 0

    def encode_as(self, encoding: str) -> None:
        """Set the encoding of output. Only TtyPort does so: other writers always take UTF-8."""

    def add_user(self) -> None:
        """Count one more user, and make this the open port of its input."""
        _open_ports[self.queue] = self
        self._users += 1

    def remove_user(self) -> None:
        """Count one user less, and shut the port after the last."""
        self._users -= 1
        if not self._users and _open_ports.get(self.queue) is self:
            del _open_ports[self.queue]
            self.shut()

    def shut_if_loop_stopped(self) -> None:
        """Shut the port and end its redirection, if its loop has stopped or closed.

        When an exception stops a loop, its tasks never leave their blocks.
        """
        if self.queue.keyboard.evict_if_loop_stopped() or self.loop.is_closed():
            if _open_ports.get(self.queue) is self:
                del _open_ports[self.queue]
            end_redirection(self)
            self.shut()

    def disown(self) -> None:
        """Mark the port shut without writing anything.

        In a forked child, the field and the output that waits are the parent's.
        """
        self.is_shut = True
        self._outbox.clear()
        self._screen.disown()

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        self.queue.reopen()  # a file may have grown, and a FIFO may have a new writer
        super().open(position, ctrl_c, reports, echo)

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        """Send SIGINT to the InterruptWatcher while `for_ctrl_c`. No hang-up is watched for."""
        if for_ctrl_c and self._diversion is None:
            self._diversion = _SigintDiversion(self.interrupt_watcher.hear_sigint)
        elif self._diversion is not None and not for_ctrl_c:
            self._diversion.remove()
            self._diversion = None

    def take_ctrl_c(self) -> bool:
        """Return False, for no Ctrl-C among the keys: a local one comes as SIGINT instead."""
        return False

    def pull(self) -> int:
        return self.link.pull()

    def pull_arrived(self) -> int:
        return self.pull()


class PipePort(LocalPort):
    """A LocalPort on a pipe or a file that the loop watches, on POSIX.

    It diverts SIGINT through a SignalWatch, so that `loop.add_signal_handler` does not hear it too.
    """

    @functools.cached_property
    def _signals(self) -> "SignalWatch":
        from ..process.signals import SignalWatch  # which needs POSIX

        return SignalWatch({}, overheard=lambda: None, loop_closed=self.shut_if_loop_stopped)

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        if for_ctrl_c:
            self._signals.start()
            self._signals.divert(signal.SIGINT, self.interrupt_watcher.hear_sigint)
        else:
            self._signals.divert(signal.SIGINT, None)
            self._signals.stop()


_open_ports: dict[KeyQueue, LocalPort] = {}


def open_port_on(queue: KeyQueue) -> LocalPort | None:
    """Return the open port of this input, or None. One whose loop has stopped is shut first."""
    if queue in _open_ports:
        _open_ports[queue].shut_if_loop_stopped()
    return _open_ports.get(queue)


@atexit.register
def _erase_statuses() -> None:
    """Erase any status at exit, in case an exception stopped a loop with tasks pending.

    After a traceback the cursor is no longer where we left it, and erasing would eat the traceback.
    """
    if not hasattr(sys, "last_value"):
        for port in list(_open_ports.values()):
            if port.status:
                port.status = ""
                port.view.repaint()


def _disown_all() -> None:
    """Leave every open port to the parent, in a forked child."""
    while _open_ports:
        _open_ports.popitem()[1].disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
