"""Decodes a keyboard's bytes into text, a chunk at a time."""

import codecs
import re
from typing import Final

_MOUSE_REPORT: Final = b"\x1b[M"
_REPORT_LENGTH: Final = 3
_PASTE_START: Final = b"\x1b[200~"
# The start of an X10 mouse report, or the start or end of a bracketed paste.
_MARKER: Final = re.compile(rb"\x1b\[(?:M|20[01]~)")


class KeyDecoder:
    """An incremental decoder that does not decode the numbers in an X10 mouse report.

    X10 is xterm's oldest form of report: `ESC [ M`, and then three numbers of a byte each. Those
    bytes are not text, so each comes out as the character with that number.
    """

    def __init__(self, encoding: str) -> None:
        self._decoder = codecs.getincrementaldecoder(encoding)("replace")
        self._recent = b""  # the start of what may be a marker, already decoded
        self._report_bytes_due = 0
        self._in_paste = False
        self.holds_bytes = False
        """Whether the input so far ends in the middle of a character's bytes."""

    def decode(self, data: bytes, mouse_reports: bool = True) -> str:
        """Return the text of the next chunk. With `mouse_reports` off, every byte is text."""
        if not (mouse_reports and (self._recent or self._report_bytes_due or b"\x1b" in data)):
            return self._characters(data)
        pieces = []
        data = self._recent + data
        done = len(self._recent)  # the bytes before this index are decoded
        searched = 0  # the bytes before this index have been searched for markers
        while True:
            if self._report_bytes_due:
                numbers = data[done : done + self._report_bytes_due]
                pieces.append(numbers.decode("latin-1"))
                self._report_bytes_due -= len(numbers)
                done += len(numbers)
                searched = done
            marker = _MARKER.search(data, searched)
            if marker is None:
                break
            searched = marker.end()
            if marker[0] != _MOUSE_REPORT:
                self._in_paste = marker[0] == _PASTE_START
            elif not self._in_paste:
                pieces.append(self._characters(data[done:searched]))
                done = searched
                self._report_bytes_due = _REPORT_LENGTH
        # An ESC near the end may begin a marker that the next chunk completes.
        escape = data.rfind(b"\x1b", max(searched, len(data) - len(_PASTE_START) + 1))
        self._recent = data[escape:] if escape >= 0 else b""
        return "".join(pieces) + self._characters(data[done:])

    def _characters(self, data: bytes) -> str:
        """Decode bytes that are known to be text, and hold back an unfinished character."""
        text = self._decoder.decode(data)
        # No character continues with a control byte. But some decoders check nothing until they
        # have a whole character's worth of bytes, and so would hold back an Enter after a bad byte.
        while len(held := self._decoder.getstate()[0]) > 1 and min(held[1:]) < 0x20:
            self._decoder.reset()
            text += "\ufffd" + self._decoder.decode(held[1:])
        self.holds_bytes = bool(held)
        return text

    def expire(self) -> None:
        """Forget a mouse report or a paste that has begun, since its rest has not come in time."""
        self._recent = b""
        self._report_bytes_due = 0
        self._in_paste = False

    def finish(self) -> str:
        """Return the text of any bytes that are still held at the end of input."""
        text = self._decoder.decode(b"", final=True)
        self._decoder.reset()
        self.holds_bytes = False
        return text
