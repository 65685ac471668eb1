"""Socket operations that asyncio's streams do not offer."""

import asyncio
import contextlib
import socket
from typing import Any, Final

_MOST_UNSENT_IN_KERNEL: Final = 131_072
"""Bytes of unsent output that the kernel may queue for one socket."""
_KEEPALIVE_INTERVAL: Final = 5
"""Seconds before the first TCP keepalive, and between later ones."""


def set_option(sock: Any, level: int, name: str, value: int) -> None:
    """Set the option `socket.<name>`. Do nothing if there is no socket, or no such option."""
    with contextlib.suppress(AttributeError, OSError):
        sock.setsockopt(level, getattr(socket, name), value)


def keep_send_queue_short(sock: Any) -> None:
    """Limit the unsent output that the kernel holds for `sock`.

    With megabytes queued there, a slow reader would look like one that has stopped.
    """
    set_option(sock, socket.IPPROTO_TCP, "TCP_NOTSENT_LOWAT", _MOST_UNSENT_IN_KERNEL)


def probe_peer(transport: Any) -> None:
    """After the end of input, make a TCP peer that has left answer with a reset.

    Such a peer looks just like one that still listens, and only sending tells them apart. An urgent
    byte is no part of the stream, so a peer that listens does not see it. Call this only once for a
    connection: a second urgent byte would turn the first into data, if that is still unread.
    Keepalives find a peer that leaves later, once its host has forgotten the connection.
    """
    sock = transport.get_extra_info("socket")
    if sock is None or sock.family == getattr(socket, "AF_UNIX", None):
        return
    set_option(sock, socket.SOL_SOCKET, "SO_KEEPALIVE", 1)
    set_option(sock, socket.IPPROTO_TCP, "TCP_KEEPIDLE", _KEEPALIVE_INTERVAL)
    set_option(sock, socket.IPPROTO_TCP, "TCP_KEEPINTVL", _KEEPALIVE_INTERVAL)
    with contextlib.suppress(OSError):  # if the send buffer is full, that output is a probe too
        _send_directly(sock, b"\0", socket.MSG_OOB)


async def wait_for_reset(transport: Any) -> None:
    """Return once the peer is known to have left.

    No event loop reports that after the end of input, so this polls with an empty send, which fails
    after a reset. The delay between polls doubles, up to a second.
    """
    delay = 0.005
    while not transport.is_closing():
        sock = transport.get_extra_info("socket")
        if sock is not None:
            try:
                _send_directly(sock, b"")
            except (ConnectionError, TimeoutError):
                return
            except OSError:  # the send buffer is full
                pass
        await asyncio.sleep(delay)
        delay = min(delay * 2, 1)


def _send_directly(sock: Any, data: bytes, flags: int = 0) -> None:
    """Send past the transport. Its socket object has no `send`, so this uses a duplicate."""
    with sock.dup() as duplicate:
        duplicate.setblocking(False)
        duplicate.send(data, flags)
