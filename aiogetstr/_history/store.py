"""One history file: loading it, adding to it, and when to cut it. Its troubles are only logged."""

import contextlib
import logging
import os
from collections import deque
from io import FileIO
from typing import Final

from . import disk
from .formats import HEAD_SIZE, as_utf8, encoding_of, format_of, looks_like_unmarked_utf16

log = logging.getLogger("aiogetstr")

_SAVE: Final = "save history to"
_REWRITE: Final = "cut or convert the history in"


class Store:
    def __init__(self, path: str | os.PathLike[str], max_entries: int | None) -> None:
        self._path = os.path.expanduser(os.fsdecode(path))
        with contextlib.suppress(FileNotFoundError):  # the working folder may be gone
            self._path = os.path.join(os.getcwd(), self._path)
        self._opener = disk.Opener(self._path)
        self._max_entries = max_entries
        self._in_file = 0  # as last counted, and what we have added since
        self._rest_until = 0  # no rewrite is tried until the file has more entries than this
        self._failing: set[str] = set()

    def load(self) -> deque[str]:
        data = b""
        try:
            with self._opener.open(append=False) as file:
                data = as_utf8(disk.read(file))
        except (FileNotFoundError, disk.NullDevice):
            pass
        except OSError as error:
            log.warning("cannot read history from %s: %s", self._path, error)
        entries: deque[str] = deque()
        for entry, _ in format_of(data).records(data):
            entries.append(entry)
            self._in_file += 1
            if self._max_entries is not None and self._in_file > self._max_entries:
                entries.popleft()
        if looks_like_unmarked_utf16(data):
            # It is not converted: UTF-8 may have been appended, and a wrong guess would destroy it.
            log.warning(
                "%s has NUL bytes, like UTF-16 with no byte-order mark; convert it to UTF-8",
                self._path,
            )
        elif damaged := sum("\ufffd" in entry for entry in entries):
            log.warning("%d entries of %s are not valid UTF-8", damaged, self._path)
        return entries

    def add(self, entry: str) -> None:
        try:
            with self._opener.open(append=True) as file:
                # Another program may have made or changed the file since we last saw it.
                head = disk.read(file, 0, HEAD_SIZE)
                disk.append(file, _addition(file, head, entry))
                self._in_file += 1
                self._failing.discard(_SAVE)
                if self._is_rewrite_due(encoding_of(head)):
                    self._try_rewrite(file)
        except disk.NullDevice:
            pass
        except OSError as error:  # a full disk must not cost the user the line
            self._warn_once(_SAVE, error)

    def _is_rewrite_due(self, encoding: str) -> bool:
        if self._in_file <= self._rest_until or self._opener.is_lock_stuck:
            return False
        cap = self._max_entries
        return encoding != "utf-8" or (cap is not None and self._in_file > 2 * cap)

    def _try_rewrite(self, file: FileIO) -> None:
        try:
            self._rewrite(file)
        except OSError as error:
            # Waiting for the file to double keeps the cost for each line constant.
            self._rest_until = 2 * self._in_file
            self._warn_once(_REWRITE, error)
        else:
            self._failing.discard(_REWRITE)

    def _rewrite(self, file: FileIO) -> None:
        old = disk.read(file)
        new = as_utf8(old)
        form, cap = format_of(new), self._max_entries
        ends = [end for _, end in form.records(new)]
        self._in_file = count = len(ends)
        if cap is not None and count > 2 * cap:
            new, count = form.cut(new, ends, cap)
        if new != old and disk.rewrite(file, old, new):
            self._in_file = count
            self._rest_until = count + (cap or 0)

    def _warn_once(self, action: str, error: OSError) -> None:
        if action not in self._failing:
            self._failing.add(action)
            log.warning("cannot %s %s: %s", action, self._path, error)


def _addition(file: FileIO, head: bytes, entry: str) -> bytes:
    """The bytes that add `entry`, in the file's own format and encoding."""
    encoding, head = encoding_of(head), as_utf8(head)
    size, newline = disk.size_of(file), "\n".encode(encoding)
    ending = b""
    # A writer that was killed may have left half a line, or half a character.
    if head and disk.read(file, max(size - len(newline), 0)) != newline:
        ending = b"\0" * (-size % len(newline)) + newline
        head += b"\n"
    return ending + format_of(head).encode(entry, head).decode().encode(encoding)
