"""What streams have no way to say or do, done on the socket under them."""

import asyncio
import contextlib
import socket
from typing import Any, Final

_MOST_UNSENT_IN_KERNEL: Final = 131_072
_KEEPALIVE_INTERVAL: Final = 5


def set_option(sock: Any, level: int, name: str, value: int) -> None:
    """Where there is such a socket, and such an option."""
    with contextlib.suppress(AttributeError, OSError):
        sock.setsockopt(level, getattr(socket, name), value)


def keep_send_queue_short(sock: Any) -> None:
    """With megabytes queued in the kernel, a slow reader would look like one that has stopped."""
    set_option(sock, socket.IPPROTO_TCP, "TCP_NOTSENT_LOWAT", _MOST_UNSENT_IN_KERNEL)


def probe_peer(transport: Any) -> None:
    """After the end of input, make a TCP peer that has left answer with a reset.

    It looks just like one that still listens, and only sending tells them apart. An urgent byte is
    no part of the stream, so a peer that listens does not see it. Call this only once for a
    connection: a second urgent byte would turn the first into data, if that is still unread.
    Keepalives find a peer that leaves later, once its host has forgotten the connection.
    """
    theirs = transport.get_extra_info("socket")
    if theirs is None or theirs.family == getattr(socket, "AF_UNIX", None):
        return
    set_option(theirs, socket.SOL_SOCKET, "SO_KEEPALIVE", 1)
    set_option(theirs, socket.IPPROTO_TCP, "TCP_KEEPIDLE", _KEEPALIVE_INTERVAL)
    set_option(theirs, socket.IPPROTO_TCP, "TCP_KEEPINTVL", _KEEPALIVE_INTERVAL)
    with contextlib.suppress(OSError):  # if it is full, the output that waits is a probe too
        _send_directly(theirs, b"\0", socket.MSG_OOB)


async def wait_for_reset(transport: Any) -> None:
    """Return once the peer is known to have left. No loop reports that after the end of input."""
    delay = 0.005
    while not transport.is_closing():
        if (theirs := transport.get_extra_info("socket")) is not None:
            try:
                _send_directly(theirs, b"")
            except (ConnectionError, TimeoutError):
                return
            except OSError:  # it is full
                pass
        await asyncio.sleep(delay)
        delay = min(delay * 2, 1)


def _send_directly(theirs: Any, data: bytes, flags: int = 0) -> None:
    """A transport's socket has no `send`, so this uses a copy."""
    with theirs.dup() as sock:
        sock.setblocking(False)
        sock.send(data, flags)
