"""Sending `sys.stdout`, `sys.stderr` and logging to a Terminal."""

import codecs
import contextlib
import logging
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

from .terminal_port import TerminalPort


class _Redirected:
    """Stands in for a stream. Whoever still holds it afterwards reaches the stream itself."""

    def __init__(self, stream: TextIO, port: TerminalPort) -> None:
        self.stream = stream
        self.port: TerminalPort | None = port
        self.buffer = _RedirectedBytes(self)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        if (port := self.port) is None:
            return self.stream.write(text)
        # `print` writes in pieces; waiting for the newline makes them one redraw.
        port.output(text, now="\n" in text)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def flush(self) -> None:
        if (port := self.port) is None:
            self.stream.flush()
        else:
            port.output("")


class _RedirectedBytes:
    def __init__(self, text: _Redirected) -> None:
        self._text = text
        encoding = getattr(text.stream, "encoding", None) or "utf-8"
        self._decoder = codecs.getincrementaldecoder(encoding)("replace")
        self.flush = text.flush

    def __getattr__(self, name: str) -> Any:
        return getattr(self._text.stream.buffer, name)

    def write(self, data: bytes) -> int:
        self._text.write(self._decoder.decode(data))
        return len(data)


def _move_handlers(old: object, new: object) -> None:
    """A logging handler keeps the stream that it was made with."""
    for logger in (logging.root, *list(logging.root.manager.loggerDict.values())):
        for handler in getattr(logger, "handlers", ()):
            if isinstance(handler, logging.StreamHandler) and vars(handler).get("stream") is old:
                handler.setStream(new)


@contextlib.contextmanager
def redirected(port: TerminalPort) -> Iterator[None]:
    taken: list[tuple[str, _Redirected]] = []
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is not None and port.link.disturbed_by(stream):
            stream.flush()
            stand_in = _Redirected(stream, port)
            taken.append((name, stand_in))
            setattr(sys, name, stand_in)
            _move_handlers(stream, stand_in)
    try:
        yield
    finally:
        for name, stand_in in taken:
            stand_in.port = None
            if getattr(sys, name) is stand_in:
                setattr(sys, name, stand_in.stream)
            _move_handlers(stand_in, stand_in.stream)
        port.flush()
