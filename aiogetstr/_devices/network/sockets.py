"""What streams have no way to say or do, done on the socket under them."""

import asyncio
import contextlib
import socket
from time import monotonic
from typing import Any, Final

_MOST_UNSENT_IN_KERNEL: Final = 131_072
_PROBE_INTERVAL: Final = 5


def set_option(sock: Any, level: int, name: str, value: int) -> None:
    """Where there is such a socket, and such an option."""
    with contextlib.suppress(AttributeError, OSError):
        sock.setsockopt(level, getattr(socket, name), value)


def keep_send_queue_short(sock: Any) -> None:
    """With megabytes queued in the kernel, a slow reader would look like one that has stopped."""
    set_option(sock, socket.IPPROTO_TCP, "TCP_NOTSENT_LOWAT", _MOST_UNSENT_IN_KERNEL)


async def wait_until_peer_closes(transport: Any) -> None:
    """After the end of input: a peer that has left looks just like one that still listens.

    Only sending tells them apart. An urgent byte is no part of the stream, so a peer that listens
    does not see it, and the host of one that has left answers with a reset.
    """
    delay, probe_at = 0.005, 0.0
    while not transport.is_closing():
        if (theirs := transport.get_extra_info("socket")) is not None:
            try:
                with theirs.dup() as sock:
                    sock.setblocking(False)
                    sock.send(b"")
                    if sock.family != getattr(socket, "AF_UNIX", None) and monotonic() >= probe_at:
                        probe_at = monotonic() + _PROBE_INTERVAL
                        sock.send(b"\0", socket.MSG_OOB)
            except ConnectionError:
                return
            except OSError:  # it is full, and so is being probed already
                pass
        await asyncio.sleep(delay)
        delay = min(delay * 2, 1)
