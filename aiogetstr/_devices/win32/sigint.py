"""Making sure that Ctrl-C in a console is a signal, and that the signal wakes the loop.

With processed input, the classic console's window keeps Ctrl-A, Ctrl-F, Ctrl-M, Ctrl-V and more for
itself, and drops the tabs from a paste. Without it, Ctrl-C is a record like any other key. So a
read there turns the flag off, and we send the signal that the console would have sent.

A read usually meets the record first. A thread looks for it too, since Ctrl-C must also stop
blocking code that has the loop.
"""

import asyncio
import contextlib
import functools
import signal
import socket
import sys
import threading
import time
from typing import Final

from .api import MOST_RECORDS, InputBuffer, send_ctrl_c
from .records import has_ctrl_c

if sys.platform != "win32":
    raise ImportError("this module needs Windows")

_NO_WAKEUP_FD: Final = -1
_PATIENCE: Final = 0.1
"""The seconds for which the thread leaves records to the loop."""


class CtrlCKey:
    """Takes one console's records, and turns Ctrl-C among them into the signal when asked to.

    As on a tty, the signal drops the keys that were waiting with it.
    """

    def __init__(self, buffer: InputBuffer) -> None:
        self._buffer = buffer
        self._is_signal = threading.Event()
        self._lock = threading.Lock()  # so that one Ctrl-C is one signal
        self._thread: threading.Thread | None = None

    @property
    def is_signal(self) -> bool:
        return self._is_signal.is_set()

    def make_signal(self, wanted: bool) -> None:
        """Start or stop sending the signal. A Ctrl-C that was typed before a stop still counts."""
        if wanted:
            self._is_signal.set()
            if self._thread is None:
                self._thread = threading.Thread(target=self._watch, name="aiogetstr", daemon=True)
                self._thread.start()
        elif self.is_signal:
            self._look()
            self._is_signal.clear()

    def take(self, most: int) -> bytes:
        """Take up to `most` records, or none if Ctrl-C has dropped them. This never blocks."""
        with self._lock:
            records = self._buffer.read(most) if self._buffer.peek(1) else b""
            return b"" if self._send_signal_for(records) else records

    def _watch(self) -> None:
        while True:
            self._is_signal.wait()
            self._buffer.wait()
            time.sleep(_PATIENCE)
            self._look()

    def _look(self) -> None:
        with self._lock, contextlib.suppress(OSError):  # the console is gone
            self._send_signal_for(self._buffer.peek(MOST_RECORDS))

    def _send_signal_for(self, records: bytes) -> bool:
        """Send the signal if it is wanted and `records` has its key. Say whether it was sent."""
        if not (self.is_signal and has_ctrl_c(records)):
            return False
        self._buffer.flush()
        send_ctrl_c()
        return True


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
