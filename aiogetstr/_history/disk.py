"""Opening, locking and changing a file that other users and programs may share.

Locks are advisory, and other programs take none. So each change also checks that nobody else has
written in the meantime, and a write that fails is undone.
"""

import contextlib
import errno
import os
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from io import FileIO
from typing import Final

_LOCK_WAIT: Final = 2.0
"""Seconds to wait for a lock before going on without it."""
_LOCK_POLL: Final = 0.001
"""Seconds between attempts to take a lock."""
# A FIFO or a terminal may take the file's place just after `_open_regular` has checked its kind.
# With these flags, opening one neither blocks nor makes it our controlling terminal.
_OPEN_FLAGS: Final = getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOCTTY", 0)


class NullDevice(Exception):
    """The path is the null device, such as /dev/null: the user wants no history to be saved."""


class Opener:
    """Opens one path, under a lock where one can be had.

    `is_lock_stuck` is true if the last `open` gave up waiting for the lock, and went on without it.
    The next `open` then does not wait.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self.is_lock_stuck = False

    @contextlib.contextmanager
    def open(self, *, append: bool) -> Iterator[FileIO]:
        """Open and lock the file for a `with` block. With `append`, create it if it is missing.

        Raises NullDevice for the null device, and OSError for anything else but a regular file.
        """
        # The wait is limited, since it blocks the event loop and the lock's holder may be stopped.
        deadline = time.monotonic() + (0 if self.is_lock_stuck else _LOCK_WAIT)
        while True:
            path = os.path.realpath(self._path)
            if append:
                os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
            with _open_regular(path, "a+" if append else "r") as file:
                self.is_lock_stuck = not _wait_for_lock(file, deadline)
                try:
                    # The lock's last holder may have replaced this file, to drop old entries. If
                    # so, open the new file, unless that has been happening for too long.
                    if _is_at_its_path(file) or time.monotonic() > deadline + _LOCK_WAIT:
                        yield file
                        return
                finally:
                    with contextlib.suppress(OSError, ImportError):
                        _set_lock(file, held=False)


def _open_regular(path: str, mode: str) -> FileIO:
    """Open `path` if it is a regular file. A new file is private to its owner."""
    # Look first: merely opening a device or a FIFO has effects.
    with contextlib.suppress(FileNotFoundError):
        _require_regular(os.stat(path))
    file = FileIO(path, mode, opener=lambda name, flags: os.open(name, flags | _OPEN_FLAGS, 0o600))
    try:
        _require_regular(os.fstat(file.fileno()))
    except BaseException:
        file.close()
        raise
    return file


def _require_regular(status: os.stat_result) -> None:
    if stat.S_ISCHR(status.st_mode) and (
        sys.platform == "win32" or status.st_rdev == os.stat(os.devnull).st_rdev
    ):
        raise NullDevice
    if not stat.S_ISREG(status.st_mode):
        raise OSError("not a regular file")


def _is_at_its_path(file: FileIO) -> bool:
    try:
        return os.path.samestat(os.fstat(file.fileno()), os.lstat(file.name))
    except FileNotFoundError:
        return False


def _wait_for_lock(file: FileIO, deadline: float) -> bool:
    """Lock `file`. Return False if someone else still holds the lock at `deadline`."""
    while True:
        try:
            _set_lock(file, held=True)
        except (BlockingIOError, PermissionError):
            if time.monotonic() >= deadline:
                return False
            time.sleep(_LOCK_POLL)
        except (OSError, ImportError):
            return True  # there are no locks here, so nobody holds one
        else:
            return True


def _set_lock(file: FileIO, *, held: bool) -> None:
    """Take or release the lock without waiting. Raise BlockingIOError if another holds it."""
    if sys.platform == "win32":
        import msvcrt

        # A locked byte cannot be read by others, so take one far past the end.
        file.seek(2**31 - 2)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)
        except OSError as error:
            if error.errno == errno.EINVAL:  # this file system has no locks
                raise
            # Windows reports a lock that is taken as EACCES, but Wine sets no errno at all.
            raise BlockingIOError from error
    else:
        import fcntl

        if held:
            kind = fcntl.LOCK_EX if file.writable() else fcntl.LOCK_SH
            fcntl.flock(file, kind | fcntl.LOCK_NB)
        else:
            fcntl.flock(file, fcntl.LOCK_UN)


def size_of(file: FileIO) -> int:
    return os.fstat(file.fileno()).st_size


def read(file: FileIO, start: int = 0, count: int = -1) -> bytes:
    """Return up to `count` bytes from the offset `start`. A count of -1 reads to the end."""
    file.seek(start)
    return file.read(count)


def _write(file: FileIO, data: bytes) -> None:
    """Write all of `data`, in as many system calls as it takes."""
    rest = memoryview(data)
    while rest:
        written = os.write(file.fileno(), rest)
        rest = rest[written:]


def append(file: FileIO, data: bytes) -> None:
    """Append all of `data` to the file. If a write fails, take back the part that was written."""
    size = size_of(file)
    try:
        _write(file, data)
    except BaseException:
        # A program that takes no lock may have written too, and its lines must stay.
        written = read(file, size)
        if written and data.startswith(written):
            file.truncate(size)
        raise


def rewrite(file: FileIO, old: bytes, new: bytes) -> bool:
    """Change the contents from `old` to `new`. Return False if another program got there first."""
    # Windows cannot replace an open file, and a replacement would leave hard links behind.
    if sys.platform == "win32" or os.fstat(file.fileno()).st_nlink > 1:
        return _overwrite(file, old, new)
    return _replace(file, old, new)


def _is_unchanged(file: FileIO, old: bytes) -> bool:
    return _is_at_its_path(file) and size_of(file) == len(old)


def _overwrite(file: FileIO, old: bytes, new: bytes) -> bool:
    """Do a `rewrite` in place, and put the old contents back if a write fails."""
    with _open_regular(str(file.name), "r+") as target:  # `file` can only append
        if not _is_unchanged(file, old):
            return False
        try:
            # Empty lines cover the rest, so a kill before the truncation leaves a sound file.
            _write(target, new.ljust(len(old), b"\n"))
        except BaseException:
            reached = target.tell()
            target.seek(0)
            _write(target, old[:reached])
            if reached > len(old):
                target.truncate(len(old))
            raise
        if size_of(target) == max(len(old), len(new)):  # nobody has appended meanwhile
            target.truncate(len(new))
    return True


def _replace(file: FileIO, old: bytes, new: bytes) -> bool:
    """Do a `rewrite` atomically, by renaming a new file over the old one."""
    folder, name = os.path.split(str(file.name))
    # The prefix is shortened, since the file's own name may already be of the greatest length.
    fd, temporary = tempfile.mkstemp(prefix=name[:40] + ".", dir=folder)
    try:
        with FileIO(fd, "w") as target:
            _write(target, new)
            _copy_attributes(file.fileno(), fd)
            os.fsync(fd)
        if not _is_unchanged(file, old):
            return False
        os.replace(temporary, file.name)
        return True
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)


def _copy_attributes(source: int, target: int) -> None:
    """Give the descriptor `target` the owner, group, mode and extended attributes of `source`."""
    if sys.platform != "win32":
        wanted = os.fstat(source)
        found = os.fstat(target)
        if (found.st_uid, found.st_gid) != (wanted.st_uid, wanted.st_gid):
            try:
                os.fchown(target, wanted.st_uid, wanted.st_gid)
            except PermissionError as error:
                raise PermissionError("its owner or group could not be kept") from error
        _copy_extended_attributes(source, target)
        os.fchmod(target, stat.S_IMODE(wanted.st_mode))


def _copy_extended_attributes(source: int, target: int) -> None:
    """On Linux, make the extended attributes of `target`, ACL included, those of `source`."""
    if sys.platform == "linux":
        try:
            wanted = os.listxattr(source)
            inherited = os.listxattr(target)
        except OSError as error:
            if error.errno in (errno.ENOTSUP, errno.ENOSYS):
                return
            raise
        for name in {*wanted, *inherited}:
            try:
                if name in wanted:
                    os.setxattr(target, name, os.getxattr(source, name))
                else:  # the folder's default ACL must not let new readers in
                    os.removexattr(target, name)
            except OSError:
                if not name.startswith("security."):  # the system may forbid changing a label
                    raise
