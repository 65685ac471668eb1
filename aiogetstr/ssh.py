"""Terminals over SSH, on asyncssh. Authentication and host keys are the caller's to give."""

import asyncio
import codecs
import operator
from collections.abc import Awaitable, Callable
from typing import Any, Final

from ._api.extras import missing_extra

try:
    import asyncssh
except ImportError as error:
    raise missing_extra("ssh", "asyncssh") from error

from ._api.terminal import ClientHandler, Terminal
from ._devices.network import ssh_insides
from ._devices.network.serving import Clients, Server
from ._devices.network.ssh_connection import SshConnection
from ._devices.network.ssh_link import ProcessLink, SshLink

__all__ = ["attach", "start_server"]

CommandHandler = Callable[[Terminal, str], Awaitable[int | None]]
ServerFactory = Callable[[], asyncssh.SSHServer]

_WINDOW: Final = 32_768
"""A client may send this much ahead of what we hold."""


def _terminal(link: SshLink) -> Terminal:
    return Terminal(link.port, link.peer, link.username)


async def attach(process: asyncssh.SSHServerProcess[bytes], *, encoding: str = "utf-8") -> Terminal:
    """Wrap a session of your own server, which needs `encoding=None, line_editor=False`."""
    if process.channel.get_encoding()[0] is not None:
        raise ValueError("start the asyncssh server with encoding=None and line_editor=False")
    ssh_insides.check_library()
    ssh_insides.check_connection(process.channel.get_connection())
    return _terminal(ProcessLink(process, encoding))


class _Server(Server, asyncssh.SSHAcceptor):
    """Wraps the acceptor that asyncssh has made."""

    def __init__(
        self, acceptor: asyncssh.SSHAcceptor, clients: Clients, wrap: Callable[..., object]
    ) -> None:
        super().__init__(acceptor.close, clients)
        self._acceptor, self._wrap = acceptor, wrap

    def __getattr__(self, name: str) -> Any:
        return getattr(self._acceptor, name)

    def get_addresses(self) -> list[tuple[Any, ...]]:
        return self._acceptor.get_addresses()

    def get_port(self) -> int:
        return self._acceptor.get_port()

    def update(self, **options: object) -> None:
        if "server_factory" in options:
            options["server_factory"] = self._wrap(options["server_factory"])
        self._acceptor.update(**options)


async def start_server(
    handler: ClientHandler,
    host: str | None = "127.0.0.1",
    port: int = 22,
    *,
    encoding: str = "utf-8",
    on_command: CommandHandler | None = None,
    max_connections: int | None = None,
    **options: Any,
) -> asyncssh.SSHAcceptor:
    """Call `await handler(term)` for each shell, and `await on_command(term, command)` for each
    command, which returns its exit status. `options` go to `asyncssh.listen`.
    """
    codecs.lookup(encoding)
    ssh_insides.check_library()
    if not any(map(options.get, ("server_host_keys", "options", "config", "gss_host"))):
        raise ValueError("an SSH server needs a host key: pass server_host_keys=")
    if not (on_command is None or callable(on_command)):
        raise TypeError(f"on_command must be callable, not {type(on_command).__name__}")
    clients = Clients(max_connections)

    def start(link: SshLink) -> "asyncio.Task[None] | None":
        command = link.channel.get_command()

        async def handle() -> int:
            if command is None or on_command is None:
                await handler(_terminal(link))
                return 0
            status = await on_command(_terminal(link), command)
            return 0 if status is None else operator.index(status)

        if clients.is_closing:
            link.refuse("The server is closing.")
        elif link.channel.get_subsystem() is not None:  # SFTP would wait for ever at a prompt
            link.refuse("This server has no such subsystem.")
        elif command is not None and on_command is None:
            link.refuse("This server does not run commands.")
        else:
            return clients.run(handle, link, link.finish)
        return None

    def wrap(make_theirs: ServerFactory | None) -> Callable[[], object]:
        return lambda: SshConnection(
            (make_theirs or asyncssh.SSHServer)(), clients, encoding, start
        )

    options = {"window": _WINDOW, "line_editor": False, **options}
    options["server_factory"] = wrap(ssh_insides.option(options, "server_factory"))
    options["session_factory"] = None
    has_sftp = ssh_insides.option(options, "sftp_factory") is not None
    process_factory = SshConnection.serve_process if has_sftp else None
    acceptor = await asyncssh.listen(
        host or "", port, process_factory=process_factory, encoding=None, **options
    )
    return _Server(acceptor, clients, wrap)
