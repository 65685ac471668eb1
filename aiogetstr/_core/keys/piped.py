"""The parser for a pipe or a file, whose bytes are lines of text and never keys.

A byte-order mark at the start decides the encoding. CR and CR LF become LF. A byte that cannot
be decoded is kept as a lone surrogate, so that only the read of its own line fails.
"""

import codecs
import re
from typing import Final

from .events import Event, Paste, char_key
from .protocol import Escape, MouseKey
from .sequences import NO_TERMINFO, TerminalKeys

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
BYTE_ORDER_MARKS: Final = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_BAD_BYTE: Final = re.compile("[\udc00-\udcff]")
_ENTER: Final = char_key("\n")


def split_byte_order_mark(data: bytes) -> tuple[str | None, bytes]:
    """Return the encoding that a byte-order mark (BOM) names, or None, and the bytes after it."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    return None, data


def _escape_bad_byte(error: UnicodeError) -> tuple[str, int]:
    """Replace a byte that cannot be decoded with a lone surrogate.

    Unlike "surrogateescape", this also accepts a byte below 0x80, as UTF-16 needs. `_checked`
    finds the surrogate when its line is read, and raises the error then.
    """
    assert isinstance(error, UnicodeDecodeError)
    return chr(0xDC00 + error.object[error.start]), error.end


codecs.register_error("aiogetstr.mark", _escape_bad_byte)


class PipeParser:
    """Turns each line into one or more Pastes, and then Enter.

    `Parser`, in protocol.py, says what the public methods do.
    """

    terminal_keys = NO_TERMINFO
    mouse_key: MouseKey | None = None
    drops_sequences = False
    is_pasting = False
    _has_interrupt = False

    def __init__(self, encoding: str) -> None:
        self._head: bytes | None = b""  # the first bytes, until they are known not to be a BOM
        self._bom_encoding: str | None = None
        self._text = ""
        self._at = 0
        self._line_number = 1
        self._line_is_new = True
        self._after_cr = False
        self._skipping = False
        self.set_encoding(encoding)

    def set_encoding(self, encoding: str, errors: str | None = None) -> None:
        """Decode later bytes in this encoding, unless a byte-order mark has named another."""
        self.encoding = self._bom_encoding or encoding
        self._errors = errors or "strict"
        handler = "aiogetstr.mark" if self._errors == "strict" else self._errors
        # Python's "utf-16" and "utf-32" decoders refuse a stream that has no byte-order mark.
        name = codecs.lookup(self.encoding).name
        if name in ("utf-16", "utf-32"):
            name += "-le"
        self._decoder = codecs.getincrementaldecoder(name)(handler)

    def feed(self, data: bytes, final: bool = False) -> None:
        """Decode a chunk and add it to the unparsed text. `final` means that no more will come."""
        if self._head is not None:
            self._head += data
            data = self._head
            may_become_mark = any(
                mark != data and mark.startswith(data) for mark in BYTE_ORDER_MARKS
            )
            if may_become_mark and not final:
                return
            self._head = None
            self._bom_encoding, data = split_byte_order_mark(data)
            self.set_encoding(self.encoding, self._errors)
        text = self._decoder.decode(data, final)
        if self._after_cr and text:
            self._after_cr = False
            text = text.removeprefix("\n")
        if "\r" in text:
            self._after_cr = text.endswith("\r")
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        self._text = self._text[self._at :] + text
        self._at = 0

    def feed_eof(self) -> None:
        self.feed(b"", final=True)

    def discard(self) -> None:
        self._text = ""
        self._at = 0

    def unread(self, text: str) -> None:
        self._text = text + self._text[self._at :]
        self._at = 0

    def __len__(self) -> int:
        return len(self._text) - self._at

    def skip_line(self) -> None:
        self._skipping = True

    def next(
        self, keypad: bool, editing: bool = False, key_chars: str = "", escape: Escape = Escape.KEY
    ) -> Event | None:
        """Return a piece of a line as a Paste, or Enter, or None. The arguments are ignored.

        Raise UnicodeDecodeError for a line that could not be decoded.
        """
        text = self._text
        while (at := self._at) < len(text):
            if text[at] == "\n":
                self._at += 1
                self._line_number += 1
                self._line_is_new = True
                if not self._skipping:
                    return _ENTER
                self._skipping = False
            else:
                end = text.find("\n", at)
                self._at = end if end >= 0 else len(text)
                if not self._skipping:
                    first = self._line_is_new
                    self._line_is_new = False
                    return Paste(self._checked(text[at : self._at]), first)
        return None

    def has_line(self) -> bool:
        return self._text.find("\n", self._at) >= 0

    def take_line(self, longest: int, key_chars: str) -> str | None:
        """Take what `next` would give as a Paste and then Enter, or return None.

        A line with a NUL or a bad byte is left for `next`, which may have to raise an error.
        """
        at = self._at
        end = self._text.find("\n", at)
        if end < 0 or end - at > longest:
            return None
        if self._skipping or not self._line_is_new:
            return None
        line = self._text[at:end]
        if "\0" in line or (not line.isascii() and _BAD_BYTE.search(line)):
            return None
        self._at = end + 1
        self._line_number += 1
        return line

    def last_source(self) -> str:
        return "\n"  # Enter is a pipe's only key

    def feed_signal(self) -> None:
        self._has_interrupt = True

    def take_interrupt(self, char: str) -> bool:
        """Return whether a signal has come, and forget it. `char` is ignored: here it is text."""
        had_one = self._has_interrupt
        self._has_interrupt = False
        return had_one

    # `Parser` needs the methods below for a keyboard. A pipe has no keys, sequences or pastes, so
    # here they do nothing.

    def use_terminal_keys(self, keys: TerminalKeys) -> None:
        pass

    def forget_cr(self) -> None:
        pass

    def take_rest(self) -> str:
        return ""

    def skip_to_interrupt(self, char: str) -> bool:
        return False

    def drop_rest_of_paste(self) -> None:
        pass

    def is_at_spelled_key(self) -> bool:
        return False

    def awaiting(self) -> None:
        return None

    def expire(self) -> None:
        pass

    def _checked(self, piece: str) -> str:
        """Return a piece of a line unchanged, or raise UnicodeDecodeError if it was badly decoded.

        The error is raised only if `errors` is "strict". The rest of that line is then skipped.
        """
        if self._errors != "strict":
            return piece
        if not piece.isascii() and (marked := _BAD_BYTE.search(piece)):
            byte = ord(marked[0]) - 0xDC00
            problem = f"is not valid {self.encoding}"
        elif (nuls := piece.count("\0")) > 1 and nuls * 3 > len(piece):
            byte = 0
            problem = "is full of NUL bytes, like UTF-16 with no byte-order mark"
        else:
            return piece
        self.skip_line()
        advice = "pass encoding= or errors= to open_terminal()"
        reason = f"line {self._line_number} of the input {problem}; {advice}"
        raise UnicodeDecodeError(self.encoding, bytes([byte]), 0, 1, reason)
