"""What this platform and its loop can do. They are tried, not named."""

import asyncio
import functools
import os
import select
import signal
import weakref

_watching_loops: weakref.WeakSet[asyncio.AbstractEventLoop] = weakref.WeakSet()


@functools.cache
def has_posix_terminals() -> bool:
    try:
        import fcntl  # noqa: F401
        import termios  # noqa: F401
    except ImportError:
        return False
    return hasattr(select, "poll") and hasattr(signal, "SIGHUP")


def can_watch(fd: int) -> bool:
    """Whether the running loop takes this descriptor, which it must not be watching already."""
    loop = asyncio.get_running_loop()
    try:
        loop.add_reader(fd, lambda: None)
    except (AttributeError, NotImplementedError, OSError):
        return False
    loop.remove_reader(fd)
    return True


def loop_watches_descriptors() -> bool:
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
