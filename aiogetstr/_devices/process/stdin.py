"""The process's input, whose queue is shared by curses windows and Terminals."""

import atexit
import codecs
import contextlib
import locale
import os
import sys
from collections.abc import Callable
from typing import Final

from ..._reading.queue import KeyQueue
from .descriptor import FdReader, FdWriter

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

_ALIAS: Final = "/dev/tty"


class Stdin:
    def __init__(self, fd: int) -> None:
        self.is_tty = os.isatty(fd)
        self.encoding: str = getattr(sys.stdin, "encoding", None) or locale.getencoding()
        self.queue = KeyQueue(self.encoding, is_piped=not self.is_tty)
        self._reclaim: Callable[[], object] | None = None
        name = _real_name(fd) if self.is_tty else None
        self.is_alias = name == _ALIAS
        """It is known only as /dev/tty, which kqueue on macOS refuses to watch."""
        self._own_fd = None if name is None else _reopen(name)
        self.fd = fd if self._own_fd is None else self._own_fd
        self.reader = FdReader(self.fd, self.queue, private=self._own_fd is not None)
        self.writer = FdWriter(1 if self._own_fd is None and os.isatty(1) else self.fd)
        self._decoding: tuple[str, str | None] = self.encoding, None

    def decode_as(self, encoding: str, errors: str | None = None) -> None:
        if (encoding, errors) != self._decoding:
            codecs.lookup(encoding)
            codecs.lookup_error(errors or "strict")
            self._decoding = encoding, errors
            self.queue.parser.set_encoding(encoding, errors)

    def note_keys_given_to_curses(self, reclaim: Callable[[], object]) -> None:
        """Type-ahead has been lent to curses, and this takes it back."""
        self._reclaim = reclaim

    def reclaim_keys(self) -> None:
        reclaim, self._reclaim = self._reclaim, None
        if reclaim is not None:
            reclaim()

    def close(self) -> None:
        if self._own_fd is not None and not self.queue.reader.is_pending:
            os.close(self._own_fd)


def _real_name(fd: int) -> str | None:
    name = None
    with contextlib.suppress(OSError):
        name = os.ttyname(fd)
    if name == _ALIAS:
        for other in (0, 1, 2):
            with contextlib.suppress(OSError):
                os.tcgetpgrp(other)  # which only the controlling terminal answers
                if (real := os.ttyname(other)) != _ALIAS and os.access(real, os.R_OK | os.W_OK):
                    return real
    return name


def _reopen(name: str) -> int | None:
    """A descriptor of our own: O_NONBLOCK on stdin would be on stdout too, and break `print`."""
    try:
        return os.open(name, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
    except OSError:  # after su, the tty belongs to someone else
        return None


_known: dict[int, tuple[tuple[int, int], Stdin]] = {}
_opened: dict[str, int] = {}


@atexit.register
def _flush_all() -> None:
    for _, stdin in _known.values():
        stdin.writer.flush()


def _forget_all() -> None:
    """Type-ahead, unsent output and the pending read are the parent's."""
    while _known:
        _, (_, stdin) = _known.popitem()
        stdin.queue.flush()
        stdin.writer.discard()


os.register_at_fork(after_in_child=_forget_all)


def stdin_at(fd: int) -> Stdin:
    """The same object for as long as `fd` is the same file, so that type-ahead is kept."""
    status = os.fstat(fd)
    identity = status.st_dev, status.st_ino
    if fd in _known and _known[fd][0] != identity:
        _known.pop(fd)[1].close()
    if fd not in _known:
        _known[fd] = identity, Stdin(fd)
    return _known[fd][1]


def _stdin_named(path: str) -> Stdin:
    if path not in _opened:
        _opened[path] = os.open(path, os.O_RDWR | os.O_NOCTTY)
    return stdin_at(_opened[path])


def process_stdin(prefer_tty: bool = False) -> Stdin:
    """With `prefer_tty`, the controlling terminal stands in for a stdin that is not one."""
    stdin, fd = None, 0
    with contextlib.suppress(AttributeError, OSError, ValueError):  # it may have been replaced
        fd = sys.stdin.fileno()
    # With stdin closed, its number may since have gone to some other file.
    if sys.stdin is not None and not getattr(sys.stdin, "closed", False):
        with contextlib.suppress(OSError):
            stdin = stdin_at(fd)
    stdin = stdin or _stdin_named(os.devnull)
    if prefer_tty and not stdin.is_tty:
        with contextlib.suppress(OSError):
            return _stdin_named(_ALIAS)
    return stdin
