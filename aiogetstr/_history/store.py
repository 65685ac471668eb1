"""One history file: loading it, appending to it, and deciding when to rewrite it.

A rewrite cuts the file to its newest `max_entries` once it has over twice as many, and converts
UTF-16 or UTF-32 to UTF-8. A rewrite follows an append, under the same lock. Whether it works or
fails, the next one is put off until the file has grown, so the cost for each entry stays constant.

An OSError is logged and never raised. An action that keeps failing is logged only once.
"""

import contextlib
import logging
import os
from collections import deque
from io import FileIO
from typing import Final

from . import disk
from .formats import HEAD_SIZE, as_utf8, encoding_of, format_of, looks_like_unmarked_utf16

log = logging.getLogger("aiogetstr")

# The actions that can fail, worded to follow "cannot" in a warning.
_SAVE: Final = "save history to"
_REWRITE: Final = "cut or convert the history in"


class Store:
    """The file behind one History."""

    def __init__(self, path: str | os.PathLike[str], max_entries: int | None) -> None:
        self.path = os.path.expanduser(os.fsdecode(path))
        with contextlib.suppress(FileNotFoundError):  # the working folder may be gone
            self.path = os.path.join(os.getcwd(), self.path)
        self._opener = disk.Opener(self.path)
        self._max_entries = max_entries
        self._entry_count = 0  # in the file: as last counted, plus what we have added since
        self._no_rewrite_until = 0  # no rewrite is tried until `_entry_count` is above this
        self._failing: set[str] = set()  # the actions that have failed since they last worked

    def load(self) -> deque[str]:
        """Return the file's newest entries, oldest first. An unreadable file has none."""
        data = b""
        try:
            with self._opener.open(append=False) as file:
                data = as_utf8(disk.read(file))
        except (FileNotFoundError, disk.NullDevice):
            pass
        except OSError as error:
            log.warning("cannot read history from %s: %s", self.path, error)
        entries: deque[str] = deque()
        for entry, _ in format_of(data).records(data):
            entries.append(entry)
            self._entry_count += 1
            if self._max_entries is not None and self._entry_count > self._max_entries:
                entries.popleft()
        self._warn_of_bad_encoding(data, entries)
        return entries

    def _warn_of_bad_encoding(self, data: bytes, entries: deque[str]) -> None:
        if looks_like_unmarked_utf16(data):
            # It is not converted: UTF-8 may have been appended, and a wrong guess would destroy it.
            log.warning(
                "%s has NUL bytes, like UTF-16 with no byte-order mark; convert it to UTF-8",
                self.path,
            )
        elif damaged := sum("\ufffd" in entry for entry in entries):
            log.warning("%d entries of %s are not valid UTF-8", damaged, self.path)

    def add(self, entry: str) -> None:
        """Append `entry` to the file, and then rewrite the file if that is due."""
        try:
            with self._opener.open(append=True) as file:
                # Another program may have made or changed the file since we last saw it.
                head = disk.read(file, start=0, count=HEAD_SIZE)
                disk.append(file, _addition(file, head, entry))
                self._entry_count += 1
                self._failing.discard(_SAVE)
                if self._is_rewrite_due(encoding_of(head)):
                    self._try_rewrite(file)
        except disk.NullDevice:
            pass
        except OSError as error:  # a full disk must not cost the user the line
            self._warn_once(_SAVE, error)

    def _is_rewrite_due(self, encoding: str) -> bool:
        if self._entry_count <= self._no_rewrite_until or self._opener.is_lock_stuck:
            return False
        cap = self._max_entries
        return encoding != "utf-8" or (cap is not None and self._entry_count > 2 * cap)

    def _try_rewrite(self, file: FileIO) -> None:
        try:
            self._rewrite(file)
        except OSError as error:
            # Waiting for the file to double keeps the cost for each line constant.
            self._no_rewrite_until = 2 * self._entry_count
            self._warn_once(_REWRITE, error)
        else:
            self._failing.discard(_REWRITE)

    def _rewrite(self, file: FileIO) -> None:
        """Convert the file to UTF-8, count its entries afresh, and cut it if it has too many."""
        old = disk.read(file)
        new = as_utf8(old)
        file_format = format_of(new)
        cap = self._max_entries
        ends = [end for _, end in file_format.records(new)]
        count = len(ends)
        self._entry_count = count
        if cap is not None and count > 2 * cap:
            new, count = file_format.cut(new, ends, cap)
        if new != old and disk.rewrite(file, old, new):
            self._entry_count = count
            self._no_rewrite_until = count + (cap or 0)

    def _warn_once(self, action: str, error: OSError) -> None:
        """Log that `action` has failed, unless it also failed the last time."""
        if action not in self._failing:
            self._failing.add(action)
            log.warning("cannot %s %s: %s", action, self.path, error)


def _addition(file: FileIO, head: bytes, entry: str) -> bytes:
    """Return the bytes that append `entry`, in the file's own format and encoding.

    `head` is the start of the file.
    """
    encoding = encoding_of(head)
    head = as_utf8(head)
    size = disk.size_of(file)
    newline = "\n".encode(encoding)
    ending = b""
    # A writer that was killed may have left half a line, or half a character. End that line first,
    # with NUL bytes to fill out the character.
    if head and disk.read(file, max(size - len(newline), 0)) != newline:
        ending = b"\0" * (-size % len(newline)) + newline
        head += b"\n"
    record = format_of(head).encode(entry, head)
    return ending + record.decode().encode(encoding)
