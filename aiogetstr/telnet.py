"""Serve a `Terminal` to each telnet client. This needs the `telnet` extra (telnetlib3).

`start_server` runs a server, and `attach` wraps a connection of a server that you already run.
Telnet is clear text, passwords included: keep it on loopback, or pass `ssl=`.
"""

import asyncio
import codecs
import socket
from typing import Any

from ._api.extras import missing_extra

try:
    import telnetlib3
except ImportError as _error:
    raise missing_extra("telnet", "telnetlib3") from _error

from ._api.attributes import a_flag
from ._api.terminal import ClientHandler, Terminal
from ._devices.network import telnet_private_api
from ._devices.network.serving import Clients, GracefulServer
from ._devices.network.telnet_connection import TelnetConnection
from ._devices.network.telnet_link import AttachedLink, TelnetLink

__all__ = ["attach", "start_server"]


async def attach(
    reader: telnetlib3.TelnetReader, writer: telnetlib3.TelnetWriter, *, encoding: str = "utf-8"
) -> Terminal:
    """Return a `Terminal` for a connection of your own telnetlib3 server.

    Whatever the server has not negotiated (terminal type, size, echo and binary mode) is negotiated
    first, which takes at most half a second. Your server's idle timeout still applies. A client
    that leaves too much output unread is disconnected, as with `start_server`. Only `start_server`
    limits a client's requests and keeps out compressed input.

    - `reader`: the reader that telnetlib3 gave to your shell.
    - `writer`: the writer that came with it.
    - `encoding`: the client's encoding, whatever the server was given. The default is `"utf-8"`.

    Raises `LookupError` for an unknown encoding, and `RuntimeError` if the installed telnetlib3
    lacks a private part that aiogetstr needs.
    """
    telnet_private_api.check_library()
    if writer.transport is not None:
        # The reader can then pause a client that sends more than is being read.
        reader.set_transport(writer.transport)
    link = AttachedLink(reader, writer, encoding)
    await link.negotiate()
    return Terminal(link.port, link.peer)


class _TelnetServer(GracefulServer, telnetlib3.Server):
    """The telnetlib3 server that `start_server` returns, which closes gracefully."""

    def __init__(self, listener: asyncio.Server, clients: Clients, arrived: asyncio.Event) -> None:
        GracefulServer.__init__(self, listener.close, clients)
        telnetlib3.Server.__init__(self, listener)
        self._arrived = arrived  # set each time that a client is admitted

    @property
    def sockets(self) -> tuple[socket.socket, ...]:
        """The listening sockets. There are none once the server is closed."""
        return tuple(super().sockets or ())

    @property
    def clients(self) -> list[telnetlib3.BaseServer]:
        """The open connections, in order of arrival."""
        return list(self._clients.connections)

    async def wait_for_client(self) -> telnetlib3.BaseServer:
        """Wait for the next client to connect, and return its connection."""
        while True:
            self._arrived.clear()
            await self._arrived.wait()
            if clients := self.clients:
                return clients[-1]


async def start_server(
    handler: ClientHandler,
    host: str | None = "127.0.0.1",
    port: int = 23,
    *,
    encoding: str = "utf-8",
    max_connections: int | None = None,
    go_ahead: bool = False,
    **options: Any,
) -> _TelnetServer:
    r"""Start a telnet server that calls `await handler(term)` for each client.

    - `handler`: an async function that takes the client's `Terminal`. The connection closes when it
      returns, once the output has gone. If it raises, the connection closes and the `aiogetstr`
      logger gets the error, unless that is `Interrupted`, or a `ConnectionError` or `EOFError`
      after the client has left.
    - `host`: the address to listen on. The default is `"127.0.0.1"`; `None` means all interfaces.
    - `port`: the port to listen on. The default is 23; 0 picks a free one.
    - `encoding`: the encoding of every client. The default is `"utf-8"`.
    - `max_connections`: how many clients may be connected at once. One more is told so and closed.
      The default, `None`, sets no limit.
    - `go_ahead`: whether to mark the end of each prompt, which is how a MUD client finds it. The
      mark is IAC EOR for a client that agrees to that, and otherwise IAC GA, unless the client has
      agreed to suppress it. A prompt that is drawn again after output is marked again. In a read
      with no prompt, an unfinished line of output counts as one. False by default.
    - `**options`: passed to `loop.create_server`, such as `ssl=` or `reuse_port=`.

    Returns a `telnetlib3.Server` that is already listening, with `sockets`, `close()`,
    `wait_closed()`, `serve_forever()` and `async with`. Closing ends every read with `Reason.EOF`,
    cancels the handlers that still run after a second, and delivers what they printed.

    Raises `LookupError` for an unknown encoding, `ValueError` for a negative `max_connections`,
    `TypeError` for one that is not an integer, `OSError` if the address cannot be bound, and
    `RuntimeError` if the installed telnetlib3 lacks a private part that aiogetstr needs.

    ```python
    import asyncio

    import aiogetstr


    async def handler(term):
        async for line in aiogetstr.lines(term, 80, prompt="Name: "):
            term.print("Hello,", line)
            return


    async def main():
        async with await aiogetstr.telnet.start_server(handler, port=0) as server:
            reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
            writer.write(b"Ada\r\n")
            assert b"Hello, Ada" in await reader.read()
            writer.close()


    asyncio.run(main())
    ```
    """
    codecs.lookup(encoding)
    a_flag("go_ahead", go_ahead)
    telnet_private_api.check_library()
    clients = Clients(max_connections)
    arrived = asyncio.Event()

    def start(link: TelnetLink) -> None:
        """Run the handler for a new connection, once negotiation is over."""

        async def handle() -> int:
            await link.negotiate()
            if not link.queue.is_dismissed:
                await handler(Terminal(link.port, link.peer))
            return 0

        clients.run(handle, link, lambda status: link.port.shut())
        arrived.set()

    listener = await asyncio.get_running_loop().create_server(
        lambda: TelnetConnection(clients, encoding, go_ahead, start), host, port, **options
    )
    return _TelnetServer(listener, clients, arrived)
