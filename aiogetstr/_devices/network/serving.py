"""What the telnet and SSH servers share: admitting clients, running their handlers, and closing.

A connection is one client's socket. A session is one run of the application's handler, in a task
of its own. A telnet connection has one session, and an SSH connection may have several.

A server is open until `close` is called. From then on it admits nobody, and takes these steps:

1. Every session's input ends, so its reads return. Its output still goes.
2. Handlers get a second to return. The rest are cancelled, and get a second to clean up. Any that
   still run are cancelled again, and their links are closed.
3. Output is delivered for as long as some client takes any, up to `limits.LINGER`.
4. The connections that remain are aborted.
"""

import asyncio
import contextlib
import contextvars
import operator
from collections.abc import Awaitable, Callable
from typing import Any, Final, Literal, Protocol, Self

from ..._core.result import Interrupted
from . import limits
from .streams import StreamLink

TOO_MANY: Final = "Too many connections. Try again later."
FAILED: Final = 1
"""The exit status of a handler that raises or is cancelled."""
INTERRUPTED: Final = 130
"""The exit status after Ctrl-C, as in a shell: 128 plus the number of SIGINT."""
_GRACE: Final = 1
"""Seconds in each wait of a closing server.

It waits this long for handlers to return, for cancelled ones to clean up, and for some client to
take more output.
"""


class Connection(Protocol):
    """What a closing server needs of a telnet or SSH connection."""

    def close_when_done(self) -> None:
        """Close once the sessions have ended and their output has gone."""

    def unsent(self) -> int:
        """Return how many bytes of output have not been sent yet."""

    def abort(self) -> None:
        """Close at once, and lose any unsent output."""


async def _exit_status(handler: Callable[[], Awaitable[int]], link: StreamLink) -> int:
    """Run `handler` and return its exit status. Log any error that no hang-up explains."""
    try:
        return await handler()
    except Interrupted:
        return INTERRUPTED
    except Exception as error:
        is_over = link.is_closing() or link.queue.has_ended or link.queue.has_hung_up
        if is_over and isinstance(error, ConnectionError | EOFError):
            return 0
        limits.log.exception("the handler for %s failed", link.peer)
        return FAILED


class Clients:
    """The connections and running handlers of one server. `max_connections=None` is no limit."""

    def __init__(self, max_connections: int | None) -> None:
        if max_connections is not None and operator.index(max_connections) < 0:
            raise ValueError(f"max_connections cannot be negative: {max_connections}")
        self.connections: dict[Any, None] = {}  # in order of arrival
        self._max_connections = max_connections
        self._loop = asyncio.get_running_loop()
        self._context = contextvars.copy_context()  # so that no session inherits from another
        self._sessions: dict[asyncio.Task[None], StreamLink] = {}
        self._none_left = asyncio.Event()
        self._close_began = asyncio.Event()
        self._closing: asyncio.Task[None] | None = None

    @property
    def is_closing(self) -> bool:
        return self._closing is not None

    def admit(self, connection: Connection) -> bool:
        """Add `connection` and return True, or return False if the server is full or closing."""
        most = self._max_connections
        if self.is_closing or (most is not None and len(self.connections) >= most):
            return False
        self.connections[connection] = None
        return True

    def remove(self, connection: Connection) -> None:
        self.connections.pop(connection, None)
        if self.is_closing and not self.connections:
            self._none_left.set()

    def run(
        self, handler: Callable[[], Awaitable[int]], link: StreamLink, finish: Callable[[int], None]
    ) -> "asyncio.Task[None]":
        """Start `handler` as the session on `link`, and return its task.

        `finish` gets the exit status, however the handler ends.
        """

        has_started = False

        async def run_then_finish() -> None:
            nonlocal has_started
            has_started = True
            status = FAILED
            try:
                status = await _exit_status(handler, link)
            finally:
                finish(status)

        def on_done(task: "asyncio.Task[None]") -> None:
            del self._sessions[task]
            if not has_started:  # a task that is cancelled before its first step runs no `finally`
                finish(FAILED)

        # Not create_task: with an eager task factory, that would start the handler right here,
        # inside the callback in which telnetlib3 or asyncssh is still setting up the session.
        task = asyncio.Task(run_then_finish(), context=self._context.copy())
        self._sessions[task] = link
        task.add_done_callback(on_done)
        return task

    def close(self) -> None:
        """Start closing, unless that has begun already."""
        if self._closing is None and not self._loop.is_closed():
            for link in self._sessions.values():
                link.dismiss()
            self._closing = asyncio.Task(self._close(), loop=self._loop)
            self._close_began.set()

    async def wait_closed(self) -> None:
        """Wait until `close` has been called and all its steps are done."""
        await self._close_began.wait()
        assert self._closing is not None
        await asyncio.wait([self._closing])

    async def _close(self) -> None:
        """Take the steps of closing that have to wait. The module's docstring lists them."""
        try:
            for connection in list(self.connections):
                connection.close_when_done()
            await self._end_handlers()
            await self._deliver_output()
        finally:
            for connection in list(self.connections):
                connection.abort()
        await self._wait_for_connections()

    async def _end_handlers(self) -> None:
        await self._wait_then_cancel()
        await self._wait_then_cancel()  # this time, for their cleanup after the cancellation
        for link in list(self._sessions.values()):  # their handlers refuse to end
            link.close()

    async def _wait_then_cancel(self) -> None:
        """Wait up to `_GRACE` for the handlers to end, and cancel those that still run."""
        if self._sessions:
            _, running = await asyncio.wait(list(self._sessions), timeout=_GRACE)
            for task in running:
                task.cancel()

    async def _deliver_output(self) -> None:
        """Wait for the connections to close, for as long as some client is taking output."""
        for _ in range(limits.LINGER // _GRACE):
            before = self._unsent()
            await self._wait_for_connections()
            if not self.connections or self._unsent() >= before:
                return

    def _unsent(self) -> int:
        return sum(connection.unsent() for connection in self.connections)

    async def _wait_for_connections(self) -> None:
        if self.connections:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._none_left.wait(), _GRACE)


class GracefulServer:
    """The closing methods of both servers, which also derive from telnetlib3's or asyncssh's."""

    def __init__(self, stop_listening: Callable[[], None], clients: Clients) -> None:
        self._stop_listening = stop_listening
        self._clients = clients

    def close(self) -> None:
        """Stop listening, and start to end the sessions. `wait_closed` waits for them."""
        self._stop_listening()
        self._clients.close()

    async def wait_closed(self) -> None:
        """Wait until the server has been closed, and its sessions and connections have ended."""
        await self._clients.wait_closed()

    async def serve_forever(self) -> None:
        """Wait until the server is closed. Cancelling this call closes it."""
        async with self:
            await self.wait_closed()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: Any) -> Literal[False]:
        self.close()
        await self.wait_closed()
        return False
