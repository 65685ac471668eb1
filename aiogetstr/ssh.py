"""Serve a `Terminal` to each SSH session. This needs the `ssh` extra (asyncssh).

`start_server` runs a server, and `attach` wraps a session of a server that you already run. The
caller supplies the host key and the authentication.
"""

import asyncio
import codecs
import operator
from collections.abc import Awaitable, Callable
from typing import Any, Final

from ._api.extras import missing_extra

try:
    import asyncssh
except ImportError as _error:
    raise missing_extra("ssh", "asyncssh") from _error

from ._api.terminal import ClientHandler, Terminal
from ._devices.network import ssh_private_api
from ._devices.network.serving import Clients, GracefulServer
from ._devices.network.ssh_connection import SshConnection
from ._devices.network.ssh_link import ProcessLink, SshLink

__all__ = ["attach", "start_server"]

CommandHandler = Callable[[Terminal, str], Awaitable[int | None]]
"""The type of `on_command`: it takes a Terminal and a command, and returns the exit status."""
ServerFactory = Callable[[], asyncssh.SSHServer]
"""The type of asyncssh's `server_factory` option."""

_WINDOW: Final = 32_768
"""The SSH window, in bytes: a client may send this much beyond what we have buffered."""


def _terminal(link: SshLink) -> Terminal:
    return Terminal(link.port, link.peer, link.username)


def _process_factory_for(sftp_factory: object) -> Callable[..., None] | None:
    """Return the `process_factory` that a server with this `sftp_factory` needs.

    With SFTP on, asyncssh makes the sessions itself and hands us the shells as processes.
    """
    return None if sftp_factory is None else SshConnection.serve_process


async def attach(process: asyncssh.SSHServerProcess[bytes], *, encoding: str = "utf-8") -> Terminal:
    """Return a `Terminal` for a session of your own asyncssh server.

    Start that server with `encoding=None, line_editor=False`. A client that leaves too much output
    unread is disconnected, as with `start_server`. Only `start_server` limits a client's requests
    and sessions.

    - `process`: the process that asyncssh gave to your `process_factory`.
    - `encoding`: the client's encoding. The default is `"utf-8"`.

    Raises `ValueError` if the server was not started with `encoding=None`, `LookupError` for an
    unknown encoding, and `RuntimeError` if the installed asyncssh lacks a private part that
    aiogetstr needs.
    """
    if process.channel.get_encoding()[0] is not None:
        raise ValueError("start the asyncssh server with encoding=None and line_editor=False")
    ssh_private_api.check_library()
    ssh_private_api.check_connection(process.channel.get_connection())
    return _terminal(ProcessLink(process, encoding))


class _SshServer(GracefulServer, asyncssh.SSHAcceptor):
    """The acceptor that `start_server` returns: asyncssh's own, wrapped to close gracefully.

    `wrap` turns an application's `server_factory` into one that makes our connections.
    """

    def __init__(
        self, acceptor: asyncssh.SSHAcceptor, clients: Clients, wrap: Callable[..., object]
    ) -> None:
        super().__init__(acceptor.close, clients)
        self._acceptor = acceptor
        self._wrap = wrap

    def __getattr__(self, name: str) -> Any:
        return getattr(self._acceptor, name)

    def get_addresses(self) -> list[tuple[Any, ...]]:
        return self._acceptor.get_addresses()

    def get_port(self) -> int:
        return self._acceptor.get_port()

    def update(self, **options: object) -> None:
        """Change the options for future connections. The handler still serves their sessions."""
        if "sftp_factory" in options:
            options.setdefault("process_factory", _process_factory_for(options["sftp_factory"]))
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
    """Start an SSH server that calls `await handler(term)` for each shell session.

    The server needs a host key, and admits nobody until you configure authentication. A session
    without a pty is read like a pipe.

    - `handler`: an async function that takes the session's `Terminal`. The session closes when it
      returns, with exit status 0. The status is 130 if it raises `Interrupted`, and 1 for any other
      error, which goes to the `aiogetstr` logger. A `ConnectionError` or `EOFError` after the
      client has left is not an error.
    - `host`: the address to listen on. The default is `"127.0.0.1"`; `None` means all interfaces.
    - `port`: the port to listen on. The default is 22; 0 picks a free one.
    - `encoding`: the encoding of every client. The default is `"utf-8"`.
    - `on_command`: an async function, called as `on_command(term, command)` for `ssh host command`
      and for a forced command. It returns the exit status, or `None` for 0, and its errors are
      treated like the handler's. With the default, `None`, commands are refused with status 1.
    - `max_connections`: how many connections may be open at once, logged in or not. One more is
      told so and closed. Each may have ten sessions. The default, `None`, sets no limit.
    - `**options`: passed to `asyncssh.listen`, such as `server_host_keys=` and
      `authorized_client_keys=`. The handler serves the sessions, so `process_factory=` raises
      `TypeError`, and `session_factory=` is ignored.

    Returns an `asyncssh.SSHAcceptor` that is already listening, with `sockets`, `close()`,
    `wait_closed()`, `serve_forever()` and `async with`. Closing ends every read with `Reason.EOF`,
    cancels the handlers that still run after a second, and delivers what they printed.

    Raises `ValueError` without a host key or for a negative `max_connections`, `TypeError` if that
    is not an integer or `on_command` is not callable, `LookupError` for an unknown encoding,
    `OSError` if the address cannot be bound, and `RuntimeError` if the installed asyncssh lacks a
    private part that aiogetstr needs.

    ```python
    import asyncio

    import asyncssh

    import aiogetstr


    async def handler(term):
        term.print("Hello,", term.username)


    async def main():
        host_key = asyncssh.generate_private_key("ssh-ed25519")
        user_key = asyncssh.generate_private_key("ssh-ed25519")
        authorized = asyncssh.import_authorized_keys(user_key.export_public_key().decode())
        server = await aiogetstr.ssh.start_server(
            handler, port=0, server_host_keys=[host_key], authorized_client_keys=authorized
        )
        async with server, asyncssh.connect(
            "127.0.0.1",
            server.get_port(),
            username="ada",
            client_keys=[user_key],
            known_hosts=([host_key.convert_to_public()], [], []),
            agent_path=None,
            config=None,
        ) as client:
            result = await client.run()
            assert "Hello, ada" in result.stdout


    asyncio.run(main())
    ```
    """
    codecs.lookup(encoding)
    ssh_private_api.check_library()
    host_key_sources = ("server_host_keys", "options", "config", "gss_host")
    if not any(options.get(name) for name in host_key_sources):
        raise ValueError("an SSH server needs a host key: pass server_host_keys=")
    if not (on_command is None or callable(on_command)):
        raise TypeError(f"on_command must be callable, not {type(on_command).__name__}")
    if options.get("process_factory") is not None:
        raise TypeError(
            "process_factory cannot be given, since the handler serves the sessions;"
            " to run your own, use asyncssh.listen and aiogetstr.ssh.attach"
        )
    clients = Clients(max_connections)

    def start(link: SshLink) -> "asyncio.Task[None] | None":
        """Run the handler for a new session and return its task, or refuse it and return None."""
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

    def wrap(app_factory: ServerFactory | None) -> Callable[[], object]:
        """Return a `server_factory` that puts an SshConnection around the application's server."""
        make_app_server = app_factory or asyncssh.SSHServer
        return lambda: SshConnection(make_app_server(), clients, encoding, start)

    options = {"window": _WINDOW, "line_editor": False, **options}
    options["server_factory"] = wrap(ssh_private_api.option(options, "server_factory"))
    # An `options=` object may have a session or process factory for the sake of other servers.
    # Passing our own values overrides those, and leaves the object unchanged.
    options["session_factory"] = None
    sftp_factory = ssh_private_api.option(options, "sftp_factory")
    options["process_factory"] = _process_factory_for(sftp_factory)
    acceptor = await asyncssh.listen(host or "", port, encoding=None, **options)
    return _SshServer(acceptor, clients, wrap)
