"""Other platforms, as far as Linux can play them. A child calls one before it imports aiogetstr."""

import asyncio
import errno
import os


def _refuse(*arguments):
    raise NotImplementedError


def loop_without_readers():
    """A loop that needs the fallback. Asyncio keeps the private methods for itself."""
    import uvloop

    names = ("add_reader", "remove_reader", "add_writer", "remove_writer", "add_signal_handler")
    for name in names:
        setattr(asyncio.SelectorEventLoop, name, _refuse)
    loop = type("Loop", (uvloop.Loop,), dict.fromkeys(names, _refuse))
    uvloop.new_event_loop = loop


def macos():
    """Its kqueue refuses /dev/tty, though not the same terminal under its own name."""
    import uvloop

    def picky(add_reader):
        def add(loop, fd, *arguments):
            if os.fstat(fd).st_rdev == os.stat("/dev/tty").st_rdev:
                raise OSError(errno.EINVAL, "Invalid argument")
            return add_reader(loop, fd, *arguments)

        return add

    asyncio.SelectorEventLoop.add_reader = picky(asyncio.SelectorEventLoop.add_reader)
    methods = {"add_reader": picky(uvloop.Loop.add_reader)}
    uvloop.new_event_loop = type("Loop", (uvloop.Loop,), methods)
