"""Every use of asyncssh's private API. test_private_api.py checks each piece."""

import asyncio
import contextlib
from collections.abc import Callable
from typing import Any

import asyncssh

from .private_api import require

_PROCESS_CALLBACKS = ("terminal_size_changed", "break_received", "signal_received")


def check_library() -> None:
    """Raise MissingPrivateApi unless asyncssh's classes have all that this file uses."""
    require("asyncssh", asyncssh.SSHServerConnection, "add_channel")
    require("asyncssh", asyncssh.SSHServerChannel, "process_packet")
    require("asyncssh", asyncssh.SSHServerProcess, *_PROCESS_CALLBACKS)


def check_connection(connection: object) -> None:
    """Raise MissingPrivateApi unless `connection` has the attributes that this file uses."""
    require("asyncssh", connection, "_transport", "_recv_seq")


def transport_of(connection: Any) -> asyncio.Transport | None:
    """Return the transport of `connection`, or None if it has closed or is tunnelled."""
    transport: asyncio.Transport | None = connection._transport
    return transport if hasattr(transport, "set_protocol") else None


def packets_received(connection: asyncssh.SSHServerConnection) -> int:
    """Return how many packets have arrived. The count starts again at each key exchange."""
    return connection._recv_seq


def packet_size(channel: asyncssh.SSHServerChannel[bytes]) -> int:
    """Return the most bytes that the client lets us put in one packet."""
    require("asyncssh", channel, "_send_pktsize")
    return channel._send_pktsize


def watch_channels(
    connection: Any, opened: Callable[[object], None], received: Callable[[int], None]
) -> None:
    """Call `opened` with each new channel, and `received` with the type of each packet on one."""

    def add_channel(channel: Any) -> Any:
        def process_packet(kind: int, *arguments: object) -> Any:
            received(kind)
            return type(channel).process_packet(channel, kind, *arguments)

        channel.process_packet = process_packet
        opened(channel)
        return type(connection).add_channel(connection, channel)

    connection.add_channel = add_channel


def option(options: dict[str, Any], name: str) -> Any:
    """Return an argument of `listen`, given by itself or in an options object, or else None."""
    earlier = options.get("options")
    if name in options or earlier is None:
        return options.get(name)
    require("asyncssh", earlier, "kwargs")
    return earlier.kwargs.get(name)


def intercept(process: asyncssh.SSHServerProcess[bytes], **callbacks: Callable[..., Any]) -> None:
    """Replace session callbacks of a process that someone else has made."""
    vars(process).update(callbacks)


def unlock_stdin(process: asyncssh.SSHServerProcess[bytes]) -> None:
    """Let a read of a process's stdin begin before one that has been cancelled has unwound.

    A link never has two reads waiting, so it does not need asyncssh's lock. With the lock, `pull`
    could not get at input that has arrived.
    """
    require("asyncssh", process, "_read_locks")
    locks: Any = process._read_locks
    locks[None] = contextlib.nullcontext()


def process_around(channel: asyncssh.SSHServerChannel[bytes]) -> asyncssh.SSHServerProcess[bytes]:
    """Return a process for a channel that has another session. Its stdin gets nothing."""
    process = asyncssh.SSHServerProcess[bytes](lambda process: None, None, 0, False)
    process.connection_made(channel)
    process.session_started()
    return process
