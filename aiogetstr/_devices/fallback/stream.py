"""A `sys.stdin` with no person behind it: a Windows pipe or file, or a StringIO or the like."""

import functools
import locale
import os
import sys
from collections.abc import Callable
from typing import TextIO

from ..._core.display.frame import Picture
from ..._reading.queue import CHUNK, KeyQueue
from ..terminal.local_port import LocalPort
from ..terminal.screens.screen import Screen
from .need import CANNOT_HIDE, has_no_stdin, is_an_echoing_pipe, stdin_descriptor
from .worker import BlockingCall


def _next_line(stream: TextIO) -> bytes:
    """Read one line from `stream`, and return it as UTF-8.

    No more is read, so that `input` can take the line after. No size is given, since many
    replacements for stdin take none.
    """
    return stream.readline().encode("utf-8", "surrogatepass")


def _next_chunk(fd: int) -> bytes:
    if sys.platform == "win32":
        from .windows_pipe import read_when_ready

        return read_when_ready(fd, CHUNK)
    return os.read(fd, CHUNK)


class Stream:
    """The `Reader` (see `terminal/local_port.py`) of a `sys.stdin`, which reads in a thread.

    It makes one blocking read at a time, and feeds the result to `queue`.
    """

    def __init__(self) -> None:
        self.stream = sys.stdin
        self.encoding: str = getattr(sys.stdin, "encoding", None) or locale.getencoding()
        self.echoes = False
        """Whether there is a person after all, in a terminal that shows all that is typed."""
        self._is_text = False
        self._read: Callable[[], bytes]
        if has_no_stdin():
            self._read = bytes  # which returns b"", the end of input
        elif (fd := stdin_descriptor()) is not None:
            # Not `sys.stdin.buffer`: Python aborts if it exits while a thread has that locked.
            self._read = functools.partial(_next_chunk, fd)
            self.echoes = is_an_echoing_pipe(fd)
        else:
            self._read = functools.partial(_next_line, sys.stdin)
            self._is_text = True
        self.queue = KeyQueue("utf-8" if self._is_text else self.encoding, is_piped=True)
        if self._is_text:
            self.queue.parser.set_encoding("utf-8", "surrogatepass")
        self._call: BlockingCall[bytes] | None = None

    def decode_as(self, encoding: str, errors: str | None) -> None:
        """Set how bytes are decoded, unless the stream gives text. `errors=None` means "strict"."""
        if not self._is_text:
            self.queue.parser.set_encoding(encoding, errors)

    @property
    def is_settled(self) -> bool:
        """Whether this Stream can be dropped without losing input or a pending read."""
        return self._call is None and self.queue.is_empty() and not self.queue.keyboard.is_pending

    def watch(self) -> None:
        """Start a read unless one is under way, and have it wake the queue when it ends."""
        if self._call is None:
            self._call = BlockingCall(self._read)
        self._call.when_done(self.queue.wake)

    def unwatch(self) -> None:
        """Do nothing: a blocked read cannot be cancelled."""

    def pull(self) -> int:
        call = self._call
        if call is None or not call.is_done:
            return 0
        self._call = None
        data = call.result()
        self.queue.feed(data)
        return len(data)


_streams: dict[int, Stream] = {}  # by the id of a `sys.stdin`, which its Stream keeps alive


def current_stream() -> Stream:
    """Return the Stream of the current `sys.stdin`.

    A Stream is kept for as long as it has read ahead, even if `sys.stdin` is swapped meanwhile.
    """
    key = id(None if has_no_stdin() else sys.stdin)
    if key not in _streams:
        for other, found in list(_streams.items()):
            if found.is_settled and found.stream is not sys.__stdin__:
                del _streams[other]
        _streams[key] = Stream()
    return _streams[key]


class _EchoingScreen(Screen):
    def _paint(self, picture: Picture) -> str:
        if picture.is_covered:
            raise NotImplementedError(CANNOT_HIDE)
        return super()._paint(picture)


class EchoingPort(LocalPort):
    """A LocalPort on a Stream that `echoes`. It refuses to wait for hidden text."""

    def _new_screen(self) -> Screen:
        return _EchoingScreen(self._send, self._encoding)
