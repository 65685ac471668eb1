"""Waking an event loop for a console's input, and for its Ctrl-C.

A selector loop cannot wait for a handle, and the proactor loop has no public way to. So a thread
waits. It never takes a record: only the loop's thread does, so a cancelled read loses no key.
"""

import asyncio
import contextlib
import functools
import signal
import socket
import threading
from collections.abc import Callable
from typing import Final

_NO_WAKEUP_FD: Final = -1


class InputWaiter:
    """Calls `callback` in the loop, once for each `start`, when the blocking `wait` has returned.

    The thread is a daemon that lasts as long as the process. `stop` leaves it in its wait, where it
    does no harm, and only keeps it from telling anyone.
    """

    def __init__(self, wait: Callable[[], None], callback: Callable[[], None]) -> None:
        self._wait = wait
        self._callback = callback
        self._loop: asyncio.AbstractEventLoop | None = None
        self._is_wanted = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self) -> None:
        """Have the running loop told of the next input, or of input that is already there."""
        self._loop = asyncio.get_running_loop()
        self._is_wanted.set()
        if self._thread is None:
            self._thread = threading.Thread(target=self._work, name="aiogetstr", daemon=True)
            self._thread.start()

    def stop(self) -> None:
        """Call nothing until the next `start`."""
        self._loop = None

    def _work(self) -> None:
        while True:
            self._is_wanted.wait()
            self._wait()
            # Cleared before the loop is told, so that the `start` which follows is not lost.
            self._is_wanted.clear()
            self._tell_loop()

    def _tell_loop(self) -> None:
        loop = self._loop
        if loop is not None:
            with contextlib.suppress(RuntimeError):  # the loop is closed
                loop.call_soon_threadsafe(self._call_back, loop)

    def _call_back(self, loop: asyncio.AbstractEventLoop) -> None:
        if loop is self._loop:
            self._callback()


@functools.cache
def _wakeup_sockets() -> tuple[socket.socket, socket.socket]:
    """Return the two ends through which signals wake a loop. A pair is slow to make on Windows."""
    receiver, sender = socket.socketpair()
    receiver.setblocking(False)
    sender.setblocking(False)
    return receiver, sender


class SignalWakeup:
    """Has Ctrl-C wake a selector loop, as it wakes the proactor loop.

    On Windows no signal interrupts `select`, so the handler would not run before the next key.
    """

    def __init__(self) -> None:
        self._loop: asyncio.AbstractEventLoop | None = None

    def start(self) -> None:
        """Wake the running loop at each signal, unless something else has seen to that."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # `flushinp` needs no loop
            return
        if self._loop is not None or not isinstance(loop, asyncio.SelectorEventLoop):
            return
        if threading.current_thread() is not threading.main_thread():
            return
        receiver, sender = _wakeup_sockets()
        previous = signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
        if previous != _NO_WAKEUP_FD:
            signal.set_wakeup_fd(previous)
            return
        loop.add_reader(receiver, self._empty_socket)
        self._loop = loop

    def stop(self) -> None:
        """Undo `start`."""
        loop = self._loop
        if loop is None or threading.current_thread() is not threading.main_thread():
            return
        self._loop = None
        receiver, sender = _wakeup_sockets()
        current = signal.set_wakeup_fd(_NO_WAKEUP_FD)
        if current not in (sender.fileno(), _NO_WAKEUP_FD):  # someone has set another since
            signal.set_wakeup_fd(current)
        if not loop.is_closed():
            loop.remove_reader(receiver)

    def _empty_socket(self) -> None:
        receiver, _ = _wakeup_sockets()
        with contextlib.suppress(BlockingIOError):
            receiver.recv(4096)
