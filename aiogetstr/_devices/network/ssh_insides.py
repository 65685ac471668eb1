"""All that we use of asyncssh beyond its documented API. test_insides.py checks each piece."""

import asyncio
from collections.abc import Callable
from typing import Any

import asyncssh


def transport_of(connection: Any) -> asyncio.Transport | None:
    """None once it has closed, and for a connection that is tunnelled through another."""
    transport: asyncio.Transport | None = connection._transport
    return transport if hasattr(transport, "set_protocol") else None


def packets_received(connection: asyncssh.SSHServerConnection) -> int:
    """The count starts again at each key exchange."""
    return connection._recv_seq


def packet_size(channel: asyncssh.SSHServerChannel[bytes]) -> int:
    """The most that the client lets us put in one packet."""
    return channel._send_pktsize


def option(options: dict[str, Any], name: str) -> Any:
    """An argument of `listen`, given by itself or in an options object."""
    given_earlier = getattr(options.get("options"), "kwargs", {})
    return options.get(name, given_earlier.get(name))


def intercept(process: asyncssh.SSHServerProcess[bytes], **callbacks: Callable[..., Any]) -> None:
    """Replace session callbacks of a process that someone else has made."""
    vars(process).update(callbacks)
