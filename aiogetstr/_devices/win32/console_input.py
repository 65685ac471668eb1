"""The process's console input, whose queue is shared by Terminals and curses windows.

Records are taken only in `pull`, on the loop's thread, when a read has run out of keys. A pull
stops at a line end. The lines after it stay in the console for whoever reads next, be that one of
our reads, `input`, a child or the shell. Only for a draft of several lines does a pull go on, and
then it marks what was pasted.

A selector loop cannot wait for a handle, and the proactor loop has no public way to. So a thread
waits. It never takes a record, so a cancelled read loses no key.
"""

import asyncio
import codecs
import contextlib
import functools
import sys
import threading
from collections.abc import Callable
from time import monotonic
from typing import Final

from ..._core.keys.sequences import terminfo_keys
from ..._reading.queue import CHUNK, KeyQueue
from .api import MOST_RECORDS, InputBuffer, ScreenBuffer
from .pastes import PAUSE, PasteDetector
from .records import RECORD_SIZE, count_to_line_end
from .sigint import CtrlCKey
from .translator import Translator

if sys.platform != "win32":
    raise ImportError("this module needs Windows")

_LINE_ENDS: Final = ("\r", "\n")
_CAPABILITIES: Final = {"kbs": b"\x7f"}
"""As in xterm's terminfo entry, so that with keypad on, Backspace is KEY_BACKSPACE."""


def _window_corner() -> tuple[int, int]:
    """Return the row and column at which the window starts, in the buffer that is showing."""
    viewport = ScreenBuffer().viewport()
    return viewport.top, viewport.left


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


class ConsoleInput:
    """Feeds a queue from the console's records. A device sets `reports` and `on_resize`."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.buffer: Final = InputBuffer()
        self.ctrl_c_key: Final = CtrlCKey(self.buffer)
        self.queue = KeyQueue(self.encoding)
        self.queue.parser.use_terminal_keys(terminfo_keys(_CAPABILITIES.get))

        self.reports = 0
        """The flags of `display.ansi` that say whether to send modified keys and mouse reports."""
        self.on_resize: Callable[[], None] | None = None
        """Called in `pull` when the console's size may have changed."""

        self._translator = Translator(_window_corner)
        self._pastes = PasteDetector()
        self._waiter = InputWaiter(self.buffer.wait, self.queue.wake)
        self._burst_ends = 0.0  # when the burst of keys is over, unless more text comes
        self._burst_timer: asyncio.TimerHandle | None = None

    def decode_as(self, encoding: str, errors: str | None = None) -> None:
        """Check the two names, and ignore them: a console's keys are Unicode already."""
        codecs.lookup(encoding)
        codecs.lookup_error(errors or "strict")

    def pull(self) -> int:
        """Feed the queue the keys that are waiting, without blocking. Return the count of bytes."""
        try:
            text = self._take_marked_text() if self._draft_has_lines() else self._take_line()
        except OSError:  # the console is gone
            self.queue.feed(b"")
            self.queue.hang_up()
            return 0
        return self._feed(text)

    def _draft_has_lines(self) -> bool:
        """Say whether the pending read edits several lines, and so should get pastes whole."""
        read = self.queue.keyboard.read
        return read is not None and read.edits_several_lines()

    def _feed(self, text: str) -> int:
        data = text.encode()
        if data:
            self.queue.feed(data)
        return len(data)

    def _take_line(self) -> str:
        """Take up to a chunk of keys, but none after a line end."""
        text = self._pastes.settle()
        while len(text) < CHUNK and not text.endswith(_LINE_ENDS):
            records = self.buffer.peek(MOST_RECORDS)
            if not records:
                break
            text += self._take(count_to_line_end(records))
        return text

    def _take_marked_text(self) -> str:
        text = ""
        while len(text) < CHUNK and (records := self.buffer.peek(MOST_RECORDS)):
            text += self._take(len(records) // RECORD_SIZE)
        if text:
            self._burst_ends = monotonic() + PAUSE
            return self._pastes.mark(text)
        if monotonic() >= self._burst_ends:
            return self._pastes.settle()
        return ""

    def _take(self, count: int) -> str:
        """Take up to `count` records, and return their text."""
        translation = self._translator.translate(self.ctrl_c_key.take(count), self.reports)
        if translation.may_have_resized and self.on_resize is not None:
            self.on_resize()
        return translation.text

    def watch(self) -> None:
        """Wake the queue when there is something to pull. Call this again after each wake."""
        self._waiter.start()
        self._cancel_burst_timer()
        if self._pastes.is_in_burst:
            loop = asyncio.get_running_loop()
            self._burst_timer = loop.call_later(self._burst_ends - monotonic(), self.queue.wake)

    def unwatch(self) -> None:
        """Stop waking the queue, and give it the end of any burst, for the next read."""
        self._waiter.stop()
        self._cancel_burst_timer()
        self._feed(self._pastes.settle())

    def _cancel_burst_timer(self) -> None:
        if self._burst_timer is not None:
            self._burst_timer.cancel()
            self._burst_timer = None

    def flush(self) -> None:
        """Drop all that was typed ahead, in the console and in the queue."""
        with contextlib.suppress(OSError):
            self.buffer.flush()
        self._feed(self._pastes.settle())  # so that the parser does not wait for a paste's end
        self.queue.flush()


@functools.cache
def console_input() -> ConsoleInput:
    """Return the process's console input. Raise OSError if the process has no console."""
    return ConsoleInput()
