"""Dividing a telnet stream into text and commands, and leaving out what we have no use for.

telnetlib3 takes a command a byte at a time, logs a traceback for a malformed one, and inflates
compressed input even after refusing it. So a command is passed on only if it is well formed, and a
subnegotiation only if it gives a size or a terminal type.
"""

import re
from typing import Final

from . import limits

# Byte FF is IAC, which starts a command; FF FF is a literal FF. After IAC, FB to FE are WILL, WONT,
# DO and DONT, which take an option byte. FA (SB) starts a subnegotiation, and F0 (SE) ends it.
_FRAME: Final = re.compile(
    rb"""(?xs) (?P<text> (?: [^\xff]++ | \xff\xff )++ )
      | (?P<command> \xff[\xfb-\xfe]. | \xff[^\xfa-\xff] )
      # A subnegotiation ends with IAC SE, or is cut short by any other command.
      | \xff\xfa (?P<content> (?: [^\xff]++ | \xff\xff )*+ ) (?: (?P<end>\xff\xf0) | (?=\xff.) )"""
)
_WANTED_CONTENT: Final = re.compile(rb"(?s)\x1f(?:[^\xff]|\xff\xff){4}|\x18\x00[ -~]{0,256}")
"""The subnegotiations that we use: a size (option 1F, NAWS) or a terminal type (18, TTYPE)."""
_NOP: Final = b"\xff\xf1"


class SubnegotiationTooLong(Exception):
    """A client has sent more of one subnegotiation than `limits.LONGEST_SUBNEGOTIATION`."""


class Framer:
    """Filters one client's input. It holds an unfinished command until the rest arrives."""

    def __init__(self) -> None:
        self._unfinished = b""

    def feed(self, data: bytes) -> tuple[bytes, int]:
        """Return the bytes to pass on, and how many commands there were, dropped ones included.

        NOP costs nothing, so it is dropped and not counted. Raises SubnegotiationTooLong.
        """
        if not self._unfinished and b"\xff" not in data:
            return data, 0
        data = self._unfinished + data
        at = 0
        kept = []
        commands = 0
        while frame := _FRAME.match(data, at):
            at = frame.end()
            if frame["text"]:
                kept.append(frame[0])
            elif frame[0] != _NOP:
                commands += 1
                if frame["command"]:
                    kept.append(frame[0])
                    continue
                is_whole_subnegotiation = frame["end"] is not None
                if is_whole_subnegotiation and _WANTED_CONTENT.fullmatch(frame["content"]):
                    kept.append(frame[0])
        self._unfinished = data[at:]
        if len(self._unfinished) > limits.LONGEST_SUBNEGOTIATION:
            raise SubnegotiationTooLong
        return b"".join(kept), commands
