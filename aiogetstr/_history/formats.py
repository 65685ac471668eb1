"""The formats of history files: bytes in, entries out, and back. Nothing here does I/O.

There are three: readline's plain lines, libedit's and prompt_toolkit's. `format_of` tells them
apart by a file's first bytes. An entry that a format cannot hold is quoted: it is stored as U+001E
(the record separator) and a JSON string.

To *cut* a file is to drop its oldest entries. A *mark* is a byte-order mark.

Release 0.1.0 appended plain lines to any file, so every format reads those too.
"""

import codecs
import contextlib
import json
import re
from collections.abc import Iterator
from datetime import datetime
from typing import Final

from .._core.keys.piped import split_byte_order_mark

HEAD_SIZE: Final = 4096
"""How many of a file's first bytes decide its format."""

Record = tuple[str, int]
"""An entry, and the offset in the file at which it ends.

Bytes that hold no entry, such as a timestamp, count as part of the record after them.
"""

_QUOTED: Final = '\x1e"'
"""How a quoted entry starts."""
_TIMESTAMP: Final = re.compile(r"#[0-9]{9,}")
"""The line that readline may write before an entry: `#` and the seconds since 1970."""


def _quote(entry: str) -> str:
    """Return `entry` as U+001E and a JSON string, which is one line of ASCII."""
    return "\x1e" + json.dumps(entry)


def _unquote(text: str) -> str:
    """Return the entry that `text` quotes, or `text` itself if it is not a valid quotation."""
    if text.startswith(_QUOTED):
        with contextlib.suppress(ValueError):
            return str(json.loads(text[1:]))
    return text


class Format:
    """GNU readline's plain format, with one entry a line.

    A new file has this format. The other formats are subclasses.
    """

    header = re.compile(b"")
    """Matches what comes before the first entry, and must survive a cut."""
    filler = b"\n"
    """Bytes with no entry, which `cut` puts first if the file would look like another format."""
    # A line end, NUL or lone surrogate; a leading U+001E or byte-order mark; or a timestamp.
    _needs_quoting = re.compile(rf"[\r\n\0\ud800-\udfff]|^[\x1e\ufeff]|^{_TIMESTAMP.pattern}$")

    def encode(self, entry: str, head: bytes) -> bytes:
        """Return the bytes that append `entry` to a file that starts with `head`."""
        if not self._needs_quoting.search(entry):
            line = entry.encode() + b"\n"
            if format_of(head + line) is self:
                return line
        return _quote(entry).encode() + b"\n"

    def records(self, data: bytes) -> Iterator[Record]:
        """Yield each entry in a file's `data`, oldest first, with the offset at which it ends."""
        return self._line_records(data, self._header_size(data), len(data))

    def _header_size(self, data: bytes) -> int:
        """Return the number of bytes in the byte-order mark and the header."""
        mark = _mark_size(data)
        header = self.header.match(data, mark)
        return header.end() if header else mark

    def _line_records(self, data: bytes, start: int, stop: int) -> Iterator[Record]:
        end = start
        for line in data[start:stop].splitlines(keepends=True):
            end += len(line)
            if entry := self._entry_in(line.rstrip(b"\r\n")):
                yield entry, end

    def _entry_in(self, line: bytes) -> str:
        """Return the entry in `line`, or "" if the line is empty or a timestamp."""
        text = line.decode("utf-8", "replace")
        if text.startswith("#") and _TIMESTAMP.fullmatch(text):
            return ""
        return _unquote(text)

    def cut(self, data: bytes, ends: list[int], count: int) -> tuple[bytes, int]:
        """Return `data` without its oldest records, and the number of records that are left.

        `ends` has the offset at which each record ends. `count` records are kept, or more where
        the cut would otherwise split an entry of several lines.
        """
        dropped = self._to_drop(data, ends, count)
        header = data[: self._header_size(data)]
        kept = data[ends[dropped - 1] :]
        # The line that is now first must not pass for another format's, or for a mark.
        if not self._reads_as_first(header + kept) or split_byte_order_mark(kept)[0]:
            header += self.filler
        return header + kept, len(ends) - dropped

    def _reads_as_first(self, data: bytes) -> bool:
        """Return whether the first line of `data` keeps its meaning at the start of a file."""
        return format_of(data) is self

    def _to_drop(self, data: bytes, ends: list[int], count: int) -> int:
        """Return how many of the oldest records to drop, so that at least `count` remain."""
        # Python's REPL joins an entry's lines with CRLF and ends the entry with LF, so cut after
        # a bare LF. If there is none within `count` records, this is taken for a Windows file.
        most = len(ends) - count
        for dropped in range(most, max(most - count - 1, 0), -1):
            if not data.endswith(b"\r\n", 0, ends[dropped - 1]):
                return dropped
        return most


class _Foreign(Format):
    """The base of libedit's and prompt_toolkit's formats.

    An entry that the format cannot hold is quoted first, and then stored as any other is.
    """

    def _wrap(self, entry: str) -> str:
        """Return `entry`, quoted if it would not otherwise read back the same."""
        is_safe = not self._needs_quoting.search(entry) and self._unwrap(entry) == entry
        return entry if is_safe else _quote(entry)

    def _unwrap(self, raw: str) -> str:
        """Return the entry that the stored text `raw` stands for. This undoes `_wrap`."""
        if not raw.startswith(_QUOTED):
            return raw
        entry = _unquote(raw)
        # If we had no reason to quote it, the quotes are part of the entry.
        return entry if self._needs_quoting.search(entry) or entry.startswith(_QUOTED) else raw


class _Libedit(_Foreign):
    """libedit's format: a header, then one entry a line with the escapes of vis(3)."""

    header = re.compile(rb"_HiStOrY_V2_(?:\r\n|[\r\n]|\Z)")
    # libedit escapes every blank and control character. If the second line has one unescaped, the
    # file is a plain one whose first entry happens to look like the header.
    start = re.compile(rb"(?>%b)(?![^\r\n]*?[\0-\t\v\f\x0e- ])" % header.pattern)
    """Matches the start of a file in this format."""
    _needs_quoting = re.compile(r"[\0\ud800-\udfff]")
    _needs_escape = re.compile(rb"[\0- \\\x7f]|\A\xef\xbb\xbf")  # the last would pass for a mark
    _escape = re.compile(rb"\\(?:-0\\\^@|[0-3][0-7][0-7]|M?\^[?-_]|M?-[!-~]|\\)")
    _own_line = re.compile(rb"(?:[^\0- \\]++|" + _escape.pattern + rb")*+")
    """Matches a line that libedit could have written. Any other is read as a plain line."""

    def encode(self, entry: str, head: bytes) -> bytes:
        line = self._wrap(entry).encode()
        return self._needs_escape.sub(self._in_octal, line) + b"\n"

    @staticmethod
    def _in_octal(match: re.Match[bytes]) -> bytes:
        return b"".join(b"\\%03o" % byte for byte in match[0])

    def _entry_in(self, line: bytes) -> str:
        if not self._own_line.fullmatch(line):
            return super()._entry_in(line)
        unescaped = self._escape.sub(self._unescape, line)
        return self._unwrap(unescaped.decode("utf-8", "replace"))

    @staticmethod
    def _unescape(match: re.Match[bytes]) -> bytes:
        """Return the bytes that one escape stands for.

        After the backslash come three octal digits, or a character with `M` before it to set the
        high bit and `^` to make it a control character.
        """
        escape = match[0][1:]
        if escape.isdigit():
            return bytes([int(escape, 8)])
        if escape == b"-0\\^@":  # the space of East Asian input methods, as libedit spells it
            return "\u3000".encode()
        meta = 0x80 if escape.startswith(b"M") else 0
        control = 0x40 if escape[-2:-1] == b"^" else 0
        return bytes([(escape[-1] ^ control) | meta])


class _PromptToolkit(_Foreign):
    """The format of prompt_toolkit's FileHistory.

    Each entry has an empty line, then `# ` and the time, then its lines with `+` before each.
    """

    _stamp = rb"# \d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?"
    # What the `tail` program leaves of the first record: its last lines, perhaps with its time.
    _partial_record = re.compile(rb"(?:%b\r?\n)?(?P<lines>(?:\+.*\n)++)" % _stamp)
    # An empty line and then a time give the format away: we never write that in a plain file.
    start = re.compile(rb"(?:%b)?\r?\n%b\r?\n[+\r\n]" % (_partial_record.pattern, _stamp))
    """Matches the start of a file in this format."""
    filler = b"\n# 1970-01-01 00:00:00\n\n"
    _needs_quoting = re.compile(r"[\ud800-\udfff]")
    _record = re.compile(
        rb"(?:^\r?\n%b|^%b(?=\r?\n\+))(?P<newline>\r?\n)(?P<lines>(?:\+.*\n?)*+)"
        % (_stamp, _stamp),
        re.MULTILINE,
    )

    def encode(self, entry: str, head: bytes) -> bytes:
        lines = self._wrap(entry).replace("\n", "\n+")
        return f"\n# {datetime.now()}\n+{lines}\n".encode()

    def records(self, data: bytes) -> Iterator[Record]:
        """Yield prompt_toolkit's own entries, and those of any plain lines between them."""
        at = _mark_size(data)
        if partial := self._partial_record.match(data, at):
            at = partial.end()
            newline = b"\r\n" if data.startswith(b"\r\n", at) else b"\n"
            if entry := self._entry_of(partial["lines"], newline):
                yield entry, at
        start = at
        for record in self._record.finditer(data[start:]):
            yield from self._line_records(data, at, start + record.start())
            at = start + record.end()
            if entry := self._entry_of(record["lines"], record["newline"]):
                yield entry, at
        yield from self._line_records(data, at, len(data))

    def _reads_as_first(self, data: bytes) -> bool:
        is_partial_record = self._partial_record.match(data, _mark_size(data)) is not None
        return super()._reads_as_first(data) and not is_partial_record

    def _entry_of(self, lines: bytes, newline: bytes) -> str:
        """Return the entry in a record's `lines`, each of which starts with `+`."""
        # CR is part of an entry, unless the file has been converted to CRLF.
        lines = lines.replace(newline, b"\n").removesuffix(b"\n")
        return self._unwrap(lines[1:].replace(b"\n+", b"\n").decode("utf-8", "replace"))


_PLAIN: Final = Format()
_LIBEDIT: Final = _Libedit()
_PROMPT_TOOLKIT: Final = _PromptToolkit()


def format_of(data: bytes) -> Format:
    """Return the format of a file that starts with `data`."""
    for foreign in (_LIBEDIT, _PROMPT_TOOLKIT):
        if foreign.start.match(data, _mark_size(data), HEAD_SIZE):
            return foreign
    return _PLAIN


def _mark_size(data: bytes) -> int:
    return len(codecs.BOM_UTF8) if data.startswith(codecs.BOM_UTF8) else 0


def encoding_of(data: bytes) -> str:
    """Return the encoding that the byte-order mark of `data` names, or else UTF-8."""
    return split_byte_order_mark(data[:4])[0] or "utf-8"


def looks_like_unmarked_utf16(data: bytes) -> bool:
    """Return whether a NUL stands beside a line end, as in UTF-16 and UTF-32."""
    return format_of(data) is not _PROMPT_TOOLKIT and (b"\0\n" in data or b"\n\0" in data)


def as_utf8(data: bytes) -> bytes:
    """Convert marked UTF-16 or UTF-32 to UTF-8, and drop the marks that start later lines.

    Files that have been joined have those. All else stays as it is, stray bytes too.
    """
    encoding = encoding_of(data)
    if encoding != "utf-8":
        data = split_byte_order_mark(data)[1].decode(encoding, "replace").encode()
    if data.find(codecs.BOM_UTF8, 1) < 0:
        return data
    data = re.sub(rb"(\A%b|\n)(?:%b)+" % (codecs.BOM_UTF8, codecs.BOM_UTF8), rb"\1", data)
    if format_of(data) is _PROMPT_TOOLKIT:  # where a CR is part of an entry
        return data
    return re.sub(rb"\r(?:%b)+" % codecs.BOM_UTF8, b"\r", data)
