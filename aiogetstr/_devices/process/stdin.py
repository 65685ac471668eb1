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

# The name that every process has for its controlling terminal.
_ALIAS: Final = "/dev/tty"


class Stdin:
    """One input of this process: its queue, its reader, and a writer for its tty.

    A tty is opened a second time where that is possible, and `fd` is then the new descriptor.
    """

    def __init__(self, fd: int, identity: tuple[int, int]) -> None:
        self.identity = identity  # the file's device and inode
        self.is_tty = os.isatty(fd)
        self.encoding: str = getattr(sys.stdin, "encoding", None) or locale.getencoding()
        self.queue = KeyQueue(self.encoding, is_piped=not self.is_tty)
        self._reclaim: Callable[[], object] | None = None
        name = _real_name(fd) if self.is_tty else None
        self.is_alias = name == _ALIAS
        """Whether the tty is known only as /dev/tty, which kqueue on macOS refuses to watch."""
        self._own_fd = None if name is None else _reopen(name)
        self.fd = fd if self._own_fd is None else self._own_fd
        self.reader = FdReader(self.fd, self.queue, private=self._own_fd is not None)
        writes_to_stdout = self._own_fd is None and os.isatty(1)
        self.writer = FdWriter(1 if writes_to_stdout else self.fd)
        self._decoding: tuple[str, str | None] = self.encoding, None

    def decode_as(self, encoding: str, errors: str | None = None) -> None:
        """Set how later input is decoded. An unknown encoding or handler raises LookupError.

        `errors` is the error handler for piped input, and None means "strict".
        """
        if (encoding, errors) != self._decoding:
            codecs.lookup(encoding)
            codecs.lookup_error(errors or "strict")
            self._decoding = encoding, errors
            self.queue.parser.set_encoding(encoding, errors)

    def note_keys_given_to_curses(self, reclaim: Callable[[], object]) -> None:
        """Record that curses holds our type-ahead, and that `reclaim` takes it back."""
        self._reclaim = reclaim

    def reclaim_keys(self) -> None:
        """Take back the type-ahead that a window's read has pushed to curses, if any."""
        reclaim = self._reclaim
        self._reclaim = None
        if reclaim is not None:
            reclaim()

    def close(self) -> None:
        """Close the descriptor that we opened, unless a read is still using it."""
        if self._own_fd is not None and not self.queue.keyboard.is_pending:
            os.close(self._own_fd)


def _real_name(fd: int) -> str | None:
    """Return the path of the tty at `fd`, or None. Any other name is preferred to /dev/tty."""
    name = None
    with contextlib.suppress(OSError):
        name = os.ttyname(fd)
    if name == _ALIAS:
        for other in (0, 1, 2):
            with contextlib.suppress(OSError):
                os.tcgetpgrp(other)  # which only the controlling terminal answers
                real = os.ttyname(other)
                if real != _ALIAS and os.access(real, os.R_OK | os.W_OK):
                    return real
    return name


def _reopen(name: str) -> int | None:
    """Open the tty again, non-blocking, and return the descriptor, or None if that fails.

    O_NONBLOCK on stdin itself would be on stdout too, and break `print`.
    """
    try:
        return os.open(name, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
    except OSError:  # after su, the tty belongs to someone else
        return None


_stdins: dict[int, Stdin] = {}  # by descriptor
_fds_by_path: dict[str, int] = {}


@atexit.register
def _flush_all() -> None:
    for stdin in _stdins.values():
        stdin.writer.flush()


def _forget_all() -> None:
    """Forget every input in a forked child.

    Type-ahead, unsent output and the pending read are the parent's.
    """
    while _stdins:
        _, stdin = _stdins.popitem()
        stdin.queue.flush()
        stdin.writer.discard()


os.register_at_fork(after_in_child=_forget_all)


def stdin_at(fd: int) -> Stdin:
    """Return the Stdin for `fd`.

    It is the same object for as long as `fd` is the same file, so that type-ahead is kept.
    """
    status = os.fstat(fd)
    identity = status.st_dev, status.st_ino
    if fd in _stdins and _stdins[fd].identity != identity:
        _stdins.pop(fd).close()
    if fd not in _stdins:
        _stdins[fd] = Stdin(fd, identity)
    return _stdins[fd]


def _stdin_named(path: str) -> Stdin:
    """Return the Stdin for the file at `path`, which is opened once and never closed."""
    if path not in _fds_by_path:
        _fds_by_path[path] = os.open(path, os.O_RDWR | os.O_NOCTTY)
    return stdin_at(_fds_by_path[path])


def process_stdin(prefer_tty: bool = False) -> Stdin:
    """Return the Stdin for `sys.stdin`, or for the null device if stdin is closed.

    With `prefer_tty`, the controlling terminal stands in for a stdin that is not one.
    """
    stdin = None
    fd = 0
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
