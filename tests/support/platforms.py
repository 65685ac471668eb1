"""Other platforms, as far as Linux can play them. A child calls one before it imports aiogetstr."""

import asyncio
import contextlib
import errno
import os
import select
import signal
import sys
import termios
import tty
import types


def _refuse(*arguments):
    raise NotImplementedError


def loop_without_readers():
    """As Windows's own loop. Asyncio keeps the private methods for itself."""
    import uvloop

    names = ("add_reader", "remove_reader", "add_writer", "remove_writer", "add_signal_handler")
    for name in names:
        setattr(asyncio.SelectorEventLoop, name, _refuse)
    loop = type("Loop", (uvloop.Loop,), dict.fromkeys(names, _refuse))
    uvloop.new_event_loop = loop


def _console_functions():
    """What getpass and we use of msvcrt, on the controlling terminal."""

    @contextlib.contextmanager
    def console():
        fd = os.open("/dev/tty", os.O_RDWR)
        try:
            yield fd
        finally:
            os.close(fd)

    modes = []

    def unechoed(fd):
        if not modes:
            modes.append(termios.tcgetattr(fd))
            tty.setraw(fd, termios.TCSANOW)

    def putwch(char):
        with console() as fd:
            if char != "\n":
                unechoed(fd)
            os.write(fd, char.encode())
            if char == "\n":
                termios.tcsetattr(fd, termios.TCSANOW, modes.pop())

    def getwch():
        with console() as fd:
            unechoed(fd)
            if (char := os.read(fd, 1).decode()) == "\x03":
                termios.tcsetattr(fd, termios.TCSANOW, modes.pop())
            return char

    return types.SimpleNamespace(putwch=putwch, getwch=getwch, kbhit=lambda: False)


def windows():
    import curses  # noqa: F401 (as with windows-curses)
    import tempfile  # noqa: F401 (these look at the platform as they are imported)

    loop_without_readers()
    sys.modules.update(dict.fromkeys(["termios", "fcntl", "tty", "pwd", "resource", "readline"]))
    sys.modules.pop("getpass", None)
    sys.modules["msvcrt"] = _console_functions()
    del select.poll, select.epoll
    for name in ("SIGHUP", "SIGQUIT", "SIGTSTP", "SIGCONT", "SIGWINCH", "SIGTTOU"):
        delattr(signal, name)
    for name in ("register_at_fork", "fork", "ttyname", "tcgetpgrp", "O_NOCTTY", "O_NONBLOCK"):
        delattr(os, name)
    sys.platform = "win32"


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
