"""What this platform and its event loop can do, found by trying and not by the platform's name."""

import asyncio
import functools
import os
import select
import signal
import weakref

# The loops that are known to watch descriptors, so that each is tried only once.
_watching_loops: weakref.WeakSet[asyncio.AbstractEventLoop] = weakref.WeakSet()


@functools.cache
def has_posix_terminals() -> bool:
    """Say whether termios, fcntl, `poll` and SIGHUP all exist here."""
    try:
        import fcntl  # noqa: F401
        import termios  # noqa: F401
    except ImportError:
        return False
    return hasattr(select, "poll") and hasattr(signal, "SIGHUP")


def can_watch(fd: int) -> bool:
    """Say whether the running loop can watch `fd`. The test removes any reader that `fd` has."""
    loop = asyncio.get_running_loop()
    try:
        loop.add_reader(fd, lambda: None)
    except (AttributeError, NotImplementedError, OSError):
        return False
    loop.remove_reader(fd)
    return True


def loop_watches_descriptors() -> bool:
    """Say whether the running loop can watch a pipe. With no running loop, return True."""
    try:
        loop = asyncio.get_running_loop()
    except RuntimeError:  # `refresh` and `flushinp` need no loop
        return True
    if loop not in _watching_loops:
        readable, writable = os.pipe()
        try:
            if can_watch(readable):
                _watching_loops.add(loop)
        finally:
            os.close(readable)
            os.close(writable)
    return loop in _watching_loops
