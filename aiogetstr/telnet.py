"""Terminals over telnet, on telnetlib3. Telnet is clear text."""

import asyncio
import codecs
from typing import Any

from ._api.extras import missing_extra

try:
    import telnetlib3
except ImportError as error:
    raise missing_extra("telnet", "telnetlib3") from error

from ._api.terminal import ClientHandler, Terminal
from ._devices.network import telnet_insides
from ._devices.network.serving import Clients, Server
from ._devices.network.telnet_connection import TelnetConnection
from ._devices.network.telnet_link import AttachedLink, TelnetLink

__all__ = ["attach", "start_server"]


async def attach(
    reader: telnetlib3.TelnetReader, writer: telnetlib3.TelnetWriter, *, encoding: str = "utf-8"
) -> Terminal:
    """Wrap a connection of your own telnetlib3 server, negotiating whatever is still missing."""
    telnet_insides.check_library()
    if writer.transport is not None:
        reader.set_transport(writer.transport)  # or nothing stops a flood
    link = AttachedLink(reader, writer, encoding)
    await link.negotiate()
    return Terminal(link.port, link.peer)


class _Server(Server, telnetlib3.Server):
    def __init__(self, listener: asyncio.Server, clients: Clients, arrived: asyncio.Event) -> None:
        Server.__init__(self, listener.close, clients)
        telnetlib3.Server.__init__(self, listener)
        self._arrived = arrived

    @property
    def clients(self) -> list[telnetlib3.BaseServer]:
        return list(self._clients.connections)

    async def wait_for_client(self) -> telnetlib3.BaseServer:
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
    **options: Any,
) -> _Server:
    """Call `await handler(term)` for each client. `options` go to `loop.create_server`."""
    codecs.lookup(encoding)
    telnet_insides.check_library()
    clients, arrived = Clients(max_connections), asyncio.Event()

    def start(link: TelnetLink) -> None:
        async def handle() -> int:
            await link.negotiate()
            if not link.queue.is_dismissed:
                await handler(Terminal(link.port, link.peer))
            return 0

        clients.run(handle, link, lambda status: link.port.shut())
        arrived.set()

    listener = await asyncio.get_running_loop().create_server(
        lambda: TelnetConnection(clients, encoding, start), host, port, **options
    )
    return _Server(listener, clients, arrived)
