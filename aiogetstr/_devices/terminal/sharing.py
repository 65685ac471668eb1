"""Sharing a Terminal with other writers: `Terminal.file`, `redirect` and `suspend`.

Redirection sends `sys.stdout` and `sys.stderr` above the prompt. The process's own Terminal takes
what anyone writes to the tty. A remote one takes what is written in one context: by a task, and by
the tasks and threads that inherit from it.

Each open `redirect` block is a `_Route`. A standard stream is patched, and listed in `_patched`,
for as long as any route uses it. A write goes to the innermost open remote route of its context, or
else to the newest local route, or else to the stream itself.

A patch replaces the `write` of the stream object itself. That reaches everyone who took the stream
earlier, as logging handlers do, and leaves nobody with a stand-in afterwards.
"""

import codecs
import contextlib
import contextvars
import io
import os
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

from ..._core.display.colours import Pen
from .terminal_port import TerminalPort

_has_the_tty = contextvars.ContextVar("has_the_tty", default=False)
"""True in a plain `with term.suspend()`. What that block prints, as pdb does, is not held back."""

# The remote route that this context entered last. It may have been closed since.
_remote_route: contextvars.ContextVar["_Route | None"] = contextvars.ContextVar(
    "remote_route", default=None
)


class TerminalFile(io.TextIOBase):
    """A writable text stream whose output appears above a Terminal's prompt."""

    def __init__(self, port: TerminalPort) -> None:
        self._port = port
        self._pen = Pen()

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._port.queue.encoding

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        """Say whether the Terminal shows colour, since callers use this to decide on colour."""
        return self._port.takes_colour

    def write(self, text: str) -> int:
        """Queue `text` for output, and return its length. A line end sends it at once."""
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        # `print` writes in pieces; waiting for the line's end makes them one redraw.
        self._port.output(self._pen.write(text, self._port.takes_colour), now="\n" in text)
        return len(text)

    def flush(self) -> None:
        self._port.output("")

    def close(self) -> None:
        """Do nothing: the stream lasts as long as its Terminal, whoever it has been given to."""


class _Route:
    """One `redirect` block: a destination for writes, which passes them to a port."""

    def __init__(self, port: TerminalPort) -> None:
        self.port = port
        self.is_open = True
        self._output = self._output_remotely if port.is_remote else port.output
        self.outer = _innermost_open(_remote_route.get())
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        self._decoder = codecs.getincrementaldecoder(encoding)("replace")

    def write(self, data: str | bytes) -> None:
        """Pass text, or bytes in stdout's encoding, to the port."""
        text = data if isinstance(data, str) else self._decoder.decode(data)
        # `print` writes in pieces; waiting for the line's end makes them one redraw.
        self._output(text, now="\n" in text or "\r" in text)

    def flush(self) -> None:
        self._output("", now=True)

    def _output_remotely(self, text: str, now: bool) -> None:
        """Write to a remote port, with redirection off so that the write cannot come back here."""
        token = _remote_route.set(None)  # a network library may log as it sends
        try:
            self.port.output(text, now)
        finally:
            _remote_route.reset(token)


def _innermost_open(route: _Route | None) -> _Route | None:
    """Return `route` if it is open, or else the nearest open route around it, or None."""
    while route is not None and not route.is_open:
        route = route.outer
    return route


class _PatchedStream:
    """A text stream whose writes, and those to its binary buffer, go to routes until `restore`."""

    def __init__(self, stream: Any) -> None:
        self.remote_routes: set[_Route] = set()
        self.local_routes: list[_Route] = []
        self._stream = stream
        self._undo: list[Callable[[], None]] = []
        stream.flush()
        self._divert(stream, str)
        if isinstance(stream, io.TextIOWrapper) and hasattr(stream.buffer, "__dict__"):
            self._divert(stream.buffer, bytes)
            # Text that the wrapper held back would reach the buffer during a later write, and so
            # go to that write's destination.
            if not stream.write_through:
                stream.reconfigure(write_through=True)
                self._undo.append(self._restore_buffering)

    def _choose(self) -> _Route | None:
        """Return the route for a write made now, or None for the stream itself."""
        remotes = self.remote_routes
        if remotes:
            remote = _innermost_open(_remote_route.get())
            if remote in remotes:
                return remote
        routes = self.local_routes  # another thread may replace the list, but never shrinks it
        if not routes:
            return None
        if _has_the_tty.get() and routes[-1].port.queue.is_paused:
            return None
        return routes[-1]

    def _restore_buffering(self) -> None:
        if not self._stream.closed:
            self._stream.reconfigure(write_through=False)

    def _divert(self, target: Any, kind: type) -> None:
        """Replace the `write` and `flush` of `target`, whose data is of `kind`: str or bytes."""
        own_write = target.write
        own_flush = target.flush

        def write(data: Any) -> Any:
            route = self._choose()
            if route is None:
                return own_write(data)
            if isinstance(data, str) != (kind is str):
                raise TypeError(
                    f"write() argument must be {kind.__name__}, not {type(data).__name__}"
                )
            route.write(data if kind is str else bytes(data))
            return len(data)

        def flush() -> None:
            route = self._choose()
            if route is None:
                own_flush()
            else:
                route.flush()

        self._replace(vars(target), "write", write)
        self._replace(vars(target), "flush", flush)

    def _replace(self, attributes: dict[str, Any], name: str, ours: object) -> None:
        """Set an attribute to `ours`, and record how to undo that.

        The undo does nothing if someone else has replaced the attribute since.
        """

        def undo() -> None:
            if attributes.get(name) is ours:
                del attributes[name]
                attributes.update(earlier)

        earlier = {name: attributes[name]} if name in attributes else {}
        attributes[name] = ours
        self._undo.append(undo)

    def restore(self) -> None:
        # Someone may have kept or wrapped our `write`. With no routes, it calls the stream's own.
        self.remote_routes = set()
        self.local_routes = []
        while self._undo:
            undo = self._undo.pop()
            undo()


_patched: dict[int, _PatchedStream] = {}  # by the id of the stream
_lock = threading.RLock()  # each thread may run a server of its own


def _can_patch(stream: object) -> bool:
    return hasattr(stream, "__dict__") and not getattr(stream, "closed", False)


def _streams_to_patch(port: TerminalPort) -> list[Any]:
    """Return the standard output streams that `port` should take, each only once."""
    found = []
    for pair in (sys.__stdout__, sys.stdout), (sys.__stderr__, sys.stderr):
        streams: list[Any] = [stream for stream in pair if _can_patch(stream)]
        if not port.is_remote:
            streams = [stream for stream in streams if port.is_disturbed_by(stream)]
            # A wrapper, such as a tee, is left to do its work if the stream under it is patched.
            streams = [stream for stream in streams if isinstance(stream, io.IOBase)] or streams
        found += streams
    return list({id(stream): stream for stream in found}.values())


def _open(route: _Route) -> None:
    """Add `route` to its streams, patching those that are not yet patched."""
    with _lock:
        for stream in _streams_to_patch(route.port):
            if id(stream) not in _patched:
                _patched[id(stream)] = _PatchedStream(stream)
            if route.port.is_remote:
                _patched[id(stream)].remote_routes.add(route)
            else:
                _patched[id(stream)].local_routes.append(route)


def _close(route: _Route) -> None:
    """Take `route` from its streams, and restore those that no route uses any more."""
    route.is_open = False
    with _lock:
        for key, patched in reversed(list(_patched.items())):
            patched.remote_routes.discard(route)
            patched.local_routes = [other for other in patched.local_routes if other is not route]
            if not (patched.remote_routes or patched.local_routes):
                _patched.pop(key).restore()


def end_redirection(port: TerminalPort) -> None:
    """Close the routes of a local port whose loop has stopped. Their blocks would never end."""
    for route in {route for patched in _patched.values() for route in patched.local_routes}:
        if route.port is port:
            _close(route)


def _end_all() -> None:
    """Restore every stream in a forked child, so that it prints as usual."""
    global _lock
    _lock = threading.RLock()
    while _patched:
        _patched.popitem()[1].restore()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_end_all)


@contextlib.contextmanager
def redirected(port: TerminalPort) -> Iterator[None]:
    """Send standard output and error to `port` during the block. Blocks may end in any order."""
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


class Suspension:
    """The block of `Terminal.suspend`, which pauses a port.

    A plain `with` blocks the loop, so the block's own output goes straight to the tty. An `async
    with` first waits for earlier output to reach the terminal.
    """

    def __init__(self, port: TerminalPort) -> None:
        self._port = port

    def __enter__(self) -> None:
        self._port.pause()
        self._token = _has_the_tty.set(True)

    def __exit__(self, *exception: object) -> None:
        _has_the_tty.reset(self._token)
        self._port.resume()

    async def __aenter__(self) -> None:
        self._port.pause()
        try:
            await self._port.ready_for_a_child()
        except BaseException:
            self._port.resume()
            raise

    async def __aexit__(self, *exception: object) -> None:
        self._port.resume()
