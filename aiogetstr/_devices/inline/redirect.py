"""Sending `sys.stdout` and `sys.stderr` above the prompt.

The `write` of the stream objects themselves is replaced. That reaches everyone who took a stream
earlier, as logging handlers do, and leaves nobody with a stand-in afterwards.
"""

import codecs
import contextlib
import contextvars
import io
import sys
from collections.abc import Callable, Iterator
from typing import Any

from .port import TerminalPort

has_the_tty = contextvars.ContextVar("has_the_tty", default=False)
"""True in a plain `with term.suspend()`, whose own output must not be kept back: pdb's, say."""


class _Tap:
    """Diverts one stream, or its buffer, until `remove`."""

    def __init__(self, stream: Any, port: TerminalPort, decode: Callable[[Any], str]) -> None:
        self._stream, self._decode = stream, decode
        self._port: TerminalPort | None = port
        self._own_write, self._own_flush = stream.write, stream.flush
        self._ours = {"write": self._write, "flush": self._flush}
        self._replaced = {name: vars(stream)[name] for name in self._ours if name in vars(stream)}
        vars(stream).update(self._ours)

    def _destination(self) -> TerminalPort | None:
        port = self._port
        return None if port is None or (port.queue.is_paused and has_the_tty.get()) else port

    def _write(self, data: Any) -> Any:
        if (port := self._destination()) is None:
            return self._own_write(data)
        text = self._decode(data)
        # `print` writes in pieces; waiting for the line's end makes them one redraw.
        port.output(text, now="\n" in text or "\r" in text)
        return len(data)

    def _flush(self) -> None:
        if (port := self._destination()) is None:
            self._own_flush()
        else:
            port.output("")

    def remove(self) -> None:
        """Whoever has kept our `write`, or wrapped it, reaches the stream's own from now on."""
        self._port = None
        attributes = vars(self._stream)
        for name, ours in self._ours.items():
            if attributes.get(name) is ours:
                del attributes[name]
                if name in self._replaced:
                    attributes[name] = self._replaced[name]


def _checked_text(text: object) -> str:
    if not isinstance(text, str):
        raise TypeError(f"write() argument must be str, not {type(text).__name__}")
    return text


def _streams_to_tap(port: TerminalPort) -> list[Any]:
    """A wrapper, such as a tee, is left to do its work if the stream under it can be tapped."""
    found = {}
    for current, original in (sys.stdout, sys.__stdout__), (sys.stderr, sys.__stderr__):
        streams = [s for s in (original, current) if s is not None and port.is_disturbed_by(s)]
        files = [stream for stream in streams if isinstance(stream, io.IOBase)]
        found.update({id(s): s for s in files or streams if hasattr(s, "__dict__")})
    return list(found.values())


def _tap_streams(port: TerminalPort) -> list[_Tap]:
    taps = []
    for stream in _streams_to_tap(port):
        stream.flush()
        taps.append(_Tap(stream, port, _checked_text))
        if isinstance(stream, io.TextIOWrapper) and hasattr(stream.buffer, "__dict__"):
            decoder = codecs.getincrementaldecoder(stream.encoding)("replace")
            taps.append(_Tap(stream.buffer, port, decoder.decode))
    return taps


class _Redirection:
    """Blocks that overlap share one, and may end in any order."""

    def __init__(self, port: TerminalPort) -> None:
        self.taps = _tap_streams(port)
        self.blocks = 0


_redirections: dict[TerminalPort, _Redirection] = {}


def end_redirection(port: TerminalPort) -> None:
    if redirection := _redirections.pop(port, None):
        for tap in reversed(redirection.taps):
            tap.remove()


@contextlib.contextmanager
def redirected(port: TerminalPort) -> Iterator[None]:
    redirection = _redirections[port] = _redirections.get(port) or _Redirection(port)
    redirection.blocks += 1
    try:
        yield
    finally:
        redirection.blocks -= 1
        if not redirection.blocks:
            end_redirection(port)
        port.flush()
