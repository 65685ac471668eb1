"""Keeping Ctrl-C a signal, in a console whose processed input has been turned off.

With processed input, the classic console's window keeps Ctrl-A, Ctrl-F, Ctrl-M, Ctrl-V and more for
itself, and drops the tabs from a paste. Without it, Ctrl-C is a record like any other key. So a
read there turns the flag off, and we send the signal that the console would have sent.

A read usually meets the record first. A thread looks for it too, since Ctrl-C must also stop
blocking code that has the loop.
"""

import contextlib
import sys
import threading
import time
from typing import Final

from .api import MOST_RECORDS, InputBuffer, send_ctrl_c
from .records import has_ctrl_c

if sys.platform != "win32":
    raise ImportError("this module needs Windows")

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
