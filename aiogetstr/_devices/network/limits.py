"""What a client may cost the server. docs/limits.md has the same numbers."""

import contextvars
import logging
from typing import Final

log = logging.getLogger("aiogetstr")

OUTPUT_LIMIT: Final = 1 << 20
"""Bytes that a client may leave unread for as long as it likes."""
STALL: Final = 5
"""Seconds in which a client that has more than that must take some."""
MOST_OUTPUT: Final = 12 << 20
"""Bytes that may wait for any client, beside the largest single write."""
LINGER: Final = 30
"""Seconds that a closed connection has to take its last output."""

REQUEST_BURST: Final = 5000
REQUESTS_A_SECOND: Final = 1000
"""Telnet commands, or SSH packets that carry no data. A window drag sends about 60 a second."""
LONGEST_SUBNEGOTIATION: Final = 16_384
MOST_SESSIONS: Final = 10
SMALLEST_PACKET_SIZE: Final = 1024
"""An SSH client says how much a packet may hold, and each packet has its cost."""


def log_about_client(level: int, message: str, *arguments: object) -> None:
    # In a context of its own, or a handler's `redirect` could send this to the very client.
    contextvars.Context().run(log.log, level, message, *arguments)


def log_closing(peer: object, reason: str) -> None:
    log_about_client(logging.WARNING, "closing %s: %s", peer, reason)


def log_unread_output(peer: object) -> None:
    log_closing(peer, f"it has left over {OUTPUT_LIMIT} bytes of output unread")
