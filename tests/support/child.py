"""What every child program starts with."""

import asyncio
import contextlib
import curses
import json
import os

import aiogetstr


def is_ours(path):
    """Whether a source file is the package's. The checkout's own folder may have the same name."""
    return path.startswith(os.path.dirname(aiogetstr.__file__) + os.sep)


def report(value):
    if isinstance(value, aiogetstr.Result):
        value = [value.status, value.text, value.reason.name]
    os.write(int(os.environ["REPORT_FD"]), json.dumps(value).encode() + b"\n")


def read_order():
    """Block the thread until the test's `proceed`."""
    os.set_blocking(fd := int(os.environ["ORDER_FD"]), True)
    os.read(fd, 1)


async def order():
    """Wait for the test's `proceed`."""
    loop, fd = asyncio.get_running_loop(), int(os.environ["ORDER_FD"])
    ready = asyncio.Event()
    loop.add_reader(fd, ready.set)
    await ready.wait()
    loop.remove_reader(fd)
    read_order()


async def started(read):
    """The read as a task that is waiting for keys."""
    task = asyncio.ensure_future(read)
    for _ in range(5):
        await asyncio.sleep(0)
    return task


def contents(win):
    rows, _ = win.getmaxyx()
    cursor = win.getyx()
    lines = [win.instr(y, 0).decode(errors="replace").rstrip() for y in range(rows)]
    win.move(*cursor)
    return lines


def modes():
    import termios  # which a child that plays Windows lacks

    return repr(termios.tcgetattr(0))


def new_loop(name):
    if name == "uvloop":
        import uvloop

        return uvloop.new_event_loop()
    return asyncio.new_event_loop()


def start(main, device, loop):
    async def announced(win):
        report("ready")
        await main(win)

    async def on_terminal():
        async with aiogetstr.open_terminal() as term:
            await announced(term)

    with asyncio.Runner(loop_factory=lambda: new_loop(loop)) as runner:
        if device == "window":
            screen = curses.initscr()
            try:
                curses.cbreak()
                screen.keypad(True)
                runner.run(announced(screen))
            finally:
                with contextlib.suppress(curses.error):  # after a hang-up
                    curses.endwin()
        else:
            runner.run(on_terminal() if device == "terminal" else announced(None))
