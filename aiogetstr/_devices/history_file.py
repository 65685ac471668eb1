"""History, and its file. docs/editor.md gives the format."""

import contextlib
import logging
import operator
import os
import re
import sys
from collections.abc import Iterator
from typing import BinaryIO, Final

from .._core.data import split_byte_order_mark
from .._core.recall import Entries

log = logging.getLogger("aiogetstr")

_QUOTED: Final = "\x1e"
_TIMESTAMP: Final = r"#[0-9]{9,}"
_NEEDS_QUOTING: Final = rf"[\r\n\0\ud800-\udfff]|^[{_QUOTED}\ufeff]|^{_TIMESTAMP}$"


def _line_for(entry: str) -> bytes:
    import json

    return (_QUOTED + json.dumps(entry) if re.search(_NEEDS_QUOTING, entry) else entry).encode()


def _entry_in(line: bytes) -> str | None:
    text = line.decode("utf-8", "replace")
    if text.startswith(_QUOTED + '"'):
        import json

        with contextlib.suppress(ValueError):
            return str(json.loads(text[1:]))
    return None if not text or (text[0] == "#" and re.fullmatch(_TIMESTAMP, text)) else text


def _lines_of(data: bytes) -> list[bytes]:
    """As UTF-8, but with any stray bytes as they were."""
    encoding, data = split_byte_order_mark(data)
    if encoding not in (None, "utf-8"):
        data = data.decode(encoding, "replace").encode()
    return data.splitlines()


class History(Entries):
    """Earlier lines, oldest first. With a `path`, they are read from it and added to it."""

    def __init__(
        self, path: str | os.PathLike[str] | None = None, *, max_entries: int | None = None
    ) -> None:
        if max_entries is not None and operator.index(max_entries) < 0:
            raise ValueError(f"max_entries cannot be negative: {max_entries}")
        super().__init__(max_entries)
        self._path = None if path is None else os.path.realpath(os.path.expanduser(path))
        self._in_file = 0
        if self._path is not None:
            self._budget = None
            with contextlib.suppress(FileNotFoundError), open(self._path, "rb") as file:
                for entry in filter(None, map(_entry_in, _lines_of(file.read()))):
                    self._keep(entry)
                    self._in_file += 1
            if damaged := sum("\ufffd" in entry for entry in self):
                log.warning("%d entries of %s are not valid UTF-8", damaged, self._path)

    def _store(self, text: str) -> None:
        if self._path is None:
            return
        try:
            with _locked(self._path) as file:
                self._add(file, _line_for(text))
        except OSError as error:  # a full disk must not cost the user the line
            log.warning("cannot save history to %s: %s", self._path, error)

    def _add(self, file: BinaryIO, line: bytes) -> None:
        cap = self._max_entries
        self._in_file += 1
        file.seek(0)
        foreign = split_byte_order_mark(file.read(4))[0] not in (None, "utf-8")
        too_long = cap is not None and self._in_file > 2 * cap
        if foreign or too_long:
            file.seek(0)
            lines = [*filter(_entry_in, _lines_of(file.read())), line]
            lines = lines if cap is None else lines[max(len(lines) - cap, 0) :]
            self._rewrite(file, lines)
            return
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 1, 0))
        # A writer that was killed may have left half a line.
        file.write(b"\n" * (file.read(1) not in (b"", b"\n")) + line + b"\n")

    def _rewrite(self, file: BinaryIO, lines: list[bytes]) -> None:
        import tempfile

        assert self._path is not None
        folder, name = os.path.split(self._path)
        fd, temporary = tempfile.mkstemp(prefix=name + ".", dir=folder)
        try:
            with open(fd, "wb") as new:
                new.write(b"".join(line + b"\n" for line in lines))
                new.flush()
                os.fsync(fd)
            os.chmod(temporary, os.fstat(file.fileno()).st_mode & 0o777)
            os.replace(temporary, self._path)
        except BaseException:
            os.unlink(temporary)
            raise
        self._in_file = len(lines)


@contextlib.contextmanager
def _locked(path: str) -> Iterator[BinaryIO]:
    os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
    while True:
        with open(path, "a+b", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX)
            # While we waited, the lock's holder may have put a trimmed file in this one's place.
            if os.path.samestat(os.fstat(file.fileno()), os.stat(path)):
                yield file
                return
