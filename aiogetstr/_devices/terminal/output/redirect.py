"""Sending `sys.stdout` and `sys.stderr` above a Terminal's prompt.

The process's own Terminal takes what anyone writes to the tty. A remote one takes what is written
in one context: by a task, and by the tasks and threads that inherit from it.
"""

import codecs
import contextlib
import contextvars
import io
import os
import sys
import threading
from collections.abc import Iterator
from typing import Any

from ..port import TerminalPort
from .stream_patch import StreamPatch

has_the_tty = contextvars.ContextVar("has_the_tty", default=False)
"""True in a plain `with term.suspend()`, whose own output must not be kept back: pdb's, say."""

_remote_route: contextvars.ContextVar["_Route | None"] = contextvars.ContextVar(
    "remote_route", default=None
)


class _Route:
    """One `redirect` block."""

    def __init__(self, port: TerminalPort) -> None:
        self.port = port
        self.is_open = True
        self._output = self._output_remotely if port.is_remote else port.output
        self.outer = _innermost_open(_remote_route.get())
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        self._decoder = codecs.getincrementaldecoder(encoding)("replace")

    def write(self, data: str | bytes) -> None:
        text = data if isinstance(data, str) else self._decoder.decode(data)
        # `print` writes in pieces; waiting for the line's end makes them one redraw.
        self._output(text, "\n" in text or "\r" in text)

    def flush(self) -> None:
        self._output("", True)

    def _output_remotely(self, text: str, now: bool) -> None:
        token = _remote_route.set(None)  # a network library may log as it sends
        try:
            self.port.output(text, now)
        finally:
            _remote_route.reset(token)


def _innermost_open(route: _Route | None) -> _Route | None:
    while route is not None and not route.is_open:
        route = route.outer
    return route


class _TappedStream:
    def __init__(self, stream: Any) -> None:
        self.remote_routes: set[_Route] = set()
        self.local_routes: list[_Route] = []
        self.tap = StreamPatch(stream, self._choose)

    def _choose(self) -> _Route | None:
        remotes = self.remote_routes
        if remotes and (remote := _innermost_open(_remote_route.get())) in remotes:
            return remote
        if not (routes := self.local_routes):  # another thread may replace it, but never shrinks it
            return None
        return None if has_the_tty.get() and routes[-1].port.queue.is_paused else routes[-1]


_tapped: dict[int, _TappedStream] = {}  # by the id of the stream
_lock = threading.RLock()  # each thread may run a server of its own


def _streams_to_tap(port: TerminalPort) -> list[Any]:
    found = []
    for pair in (sys.__stdout__, sys.stdout), (sys.__stderr__, sys.stderr):
        streams: list[Any] = [
            s for s in pair if hasattr(s, "__dict__") and not getattr(s, "closed", False)
        ]
        if not port.is_remote:
            streams = [stream for stream in streams if port.is_disturbed_by(stream)]
            # A wrapper, such as a tee, is left to do its work if the stream under it is tapped.
            streams = [stream for stream in streams if isinstance(stream, io.IOBase)] or streams
        found += streams
    return list({id(stream): stream for stream in found}.values())


def _open(route: _Route) -> None:
    with _lock:
        for stream in _streams_to_tap(route.port):
            if id(stream) not in _tapped:
                _tapped[id(stream)] = _TappedStream(stream)
            if route.port.is_remote:
                _tapped[id(stream)].remote_routes.add(route)
            else:
                _tapped[id(stream)].local_routes.append(route)


def _close(route: _Route) -> None:
    route.is_open = False
    with _lock:
        for key, tapped in reversed(list(_tapped.items())):
            tapped.remote_routes.discard(route)
            tapped.local_routes = [other for other in tapped.local_routes if other is not route]
            if not (tapped.remote_routes or tapped.local_routes):
                _tapped.pop(key).tap.remove()


def end_redirection(port: TerminalPort) -> None:
    """For a local port whose blocks will never be left."""
    for route in {route for tapped in _tapped.values() for route in tapped.local_routes}:
        if route.port is port:
            _close(route)


def _end_all() -> None:
    """A forked child prints as usual."""
    global _lock
    _lock = threading.RLock()
    while _tapped:
        _tapped.popitem()[1].tap.remove()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_end_all)


@contextlib.contextmanager
def redirected(port: TerminalPort) -> Iterator[None]:
    """Blocks may end in any order."""
    route = _Route(port)
    _open(route)
    if port.is_remote:
        _remote_route.set(route)
    try:
        yield
    finally:
        _close(route)
        _remote_route.set(_innermost_open(_remote_route.get()))
        port.flush()
