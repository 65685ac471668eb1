"""A `sys.stdin` that holds data: a Windows pipe or file, or a stream such as a StringIO."""

import functools
import locale
import os
import sys
from collections.abc import Callable
from typing import TextIO

from ..._reading.queue import CHUNK, KeyQueue
from .need import has_no_stdin, stdin_descriptor
from .worker import BlockingCall


def _next_line(stream: TextIO) -> bytes:
    """No further, so that `input` can take the line after. Many stand-ins take no size."""
    return stream.readline().encode("utf-8", "surrogatepass")


class Stream:
    def __init__(self) -> None:
        self.stream = sys.stdin
        self.encoding: str = getattr(sys.stdin, "encoding", None) or locale.getencoding()
        self._is_text = False
        self._read: Callable[[], bytes]
        if has_no_stdin():
            self._read = bytes
        elif (fd := stdin_descriptor()) is not None:
            # Not `sys.stdin.buffer`: Python aborts if it exits while a thread has that locked.
            self._read = functools.partial(os.read, fd, CHUNK)
        else:
            self._read, self._is_text = functools.partial(_next_line, sys.stdin), True
        self.queue = KeyQueue("utf-8" if self._is_text else self.encoding, is_piped=True)
        if self._is_text:
            self.queue.parser.set_encoding("utf-8", "surrogatepass")
        self._call: BlockingCall[bytes] | None = None

    def decode_as(self, encoding: str, errors: str | None) -> None:
        if not self._is_text:
            self.queue.parser.set_encoding(encoding, errors)

    @property
    def is_settled(self) -> bool:
        """Whether nothing would be lost with it."""
        return self._call is None and self.queue.is_empty() and not self.queue.reader.is_pending

    def watch(self) -> None:
        self._call = self._call or BlockingCall(self._read)
        self._call.when_done(self.queue.wake)

    def unwatch(self) -> None:
        pass

    def pull(self) -> int:
        call = self._call
        if call is None or not call.is_done:
            return 0
        self._call = None
        self.queue.feed(data := call.result())
        return len(data)


_streams: dict[int, Stream] = {}  # by the id of a `sys.stdin`, which each keeps alive


def current_stream() -> Stream:
    """The same one for as long as it has read ahead, though `sys.stdin` is swapped meanwhile."""
    key = id(None if has_no_stdin() else sys.stdin)
    if key not in _streams:
        for other, found in list(_streams.items()):
            if found.is_settled and found.stream is not sys.__stdin__:
                del _streams[other]
        _streams[key] = Stream()
    return _streams[key]
