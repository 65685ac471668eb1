"""What a client may cost the server, and logging about clients. See also docs/limits.md."""

import contextvars
import logging
from typing import Final

log = logging.getLogger("aiogetstr")

OUTPUT_LIMIT: Final = 1 << 20
"""Bytes that a client may leave unread for as long as it likes."""
STALL: Final = 5
"""Seconds in which a client with more than OUTPUT_LIMIT unread must take some of it."""
MOST_OUTPUT: Final = 12 << 20
"""Bytes that may wait for any client, beside the largest single write."""
LINGER: Final = 30
"""Seconds that a closed connection has to take its last output."""

REQUEST_BURST: Final = 5000
"""Requests that a client may send at once, beyond its steady rate."""
REQUESTS_A_SECOND: Final = 1000
"""A client's steady rate of requests: telnet commands, or SSH packets that carry no data.

Resizing a window by hand sends about 60 a second.
"""
LONGEST_SUBNEGOTIATION: Final = 16_384
"""Bytes of an unfinished telnet subnegotiation that we hold while we wait for its end."""
MOST_SESSIONS: Final = 10
"""Sessions that one SSH connection may have at once."""
SMALLEST_PACKET_SIZE: Final = 1024
"""Bytes that an SSH client must let a packet hold, since each packet has a fixed cost."""


def log_about_client(level: int, message: str, *arguments: object) -> None:
    """Log a message in such a way that it cannot reach a client's terminal."""
    # An empty context has no handler's `redirect`, which would send the message to a client.
    contextvars.Context().run(log.log, level, message, *arguments)


def log_closing(peer: object, reason: str) -> None:
    log_about_client(logging.WARNING, "closing %s: %s", peer, reason)


def log_unread_output(peer: object) -> None:
    log_closing(peer, f"it has left over {OUTPUT_LIMIT} bytes of output unread")
