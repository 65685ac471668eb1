"""Real ptys, sockets and tmux, with waits on conditions."""

import asyncio
import contextlib
import json
import os
import select
import signal
import socket
import struct
import subprocess
import sys
import textwrap
from collections import deque
from pathlib import Path

import aiogetstr
from aiogetstr._devices.terminal.screens.traits import TERMINAL_VARIABLES
from aiogetstr.testing._emulator import Display
from aiogetstr.testing._memory import InMemory

if sys.platform != "win32":  # where no test that needs a pty is collected
    import fcntl
    import termios

ROOT = Path(__file__).parents[2]
HOST = "127.0.0.1"
PATIENCE = float(os.environ.get("TEST_PATIENCE", 30))
UP, DOWN, RIGHT, LEFT = (f"\x1b[{letter}" for letter in "ABCD")
HOME, END, DELETE, F6 = "\x1b[1~", "\x1b[4~", "\x1b[3~", "\x1b[17~"


def paste(text):
    return f"\x1b[200~{text}\x1b[201~"


def mouse(y, x, button=0, ending="M"):
    """An SGR report. Buttons 0 to 2 are left, middle and right, and 64 and 65 the wheel."""
    return f"\x1b[<{button};{x + 1};{y + 1}{ending}"


def click(y, x, button=0):
    return mouse(y, x, button) + mouse(y, x, button, "m")


def ok(text):
    return [0, text, "NEWLINE"]


def loop_name():
    return type(asyncio.get_running_loop()).__module__.partition(".")[0]


def environment(**extra):
    unwanted = ("LINES", "COLUMNS", "ESCDELAY", "PYTHONUNBUFFERED")
    unwanted += ("TMUX", *TERMINAL_VARIABLES)
    unwanted += ("PYTHONDONTWRITEBYTECODE",)  # with it, a child takes twice as long to start
    kept = {name: value for name, value in os.environ.items() if name not in unwanted}
    return (
        kept
        | {"TERM": "linux", "LC_ALL": "C.UTF-8", "PYTHONPATH": str(ROOT), "INPUTRC": os.devnull}
        | extra
    )


def program(body, device="terminal", setup="", platform=None):
    """`platform` names a function of `platforms`."""
    source = (
        "import asyncio, curses, logging, os, signal, sys, termios, threading, time\n"
        + (f"import tests.support.platforms as p; p.{platform}()\n" if platform else "")
        + "import aiogetstr\nfrom aiogetstr import *\nfrom tests.support.child import *\n"
        f"{textwrap.dedent(setup)}\n"
        f"async def main(win):\n{textwrap.indent(textwrap.dedent(body), '    ')}\n"
        f"start(main, {device!r}, {loop_name()!r})"
    )
    return [sys.executable, "-c", source]


class Watched(Display):
    """An emulated screen, and the bytes that made it."""

    def __init__(self, rows, cols, emulate=True):
        super().__init__(rows, cols)
        self.screen, self.output = self.emulator, bytearray()
        self._emulate = emulate

    def show(self, data):
        self.output += data
        super().show(data if self._emulate else b"")

    @property
    def rows(self):
        rows = [row.rstrip() for row in self.padded_rows()]
        while rows and not rows[-1]:
            rows.pop()
        return rows

    @property
    def cursor(self):
        return self.screen.cursor.y, self.screen.cursor.x

    async def until(self, condition):
        if not await self.wait_until(condition, PATIENCE):
            state = "\n".join(self.rows), self.cursor, bytes(self.output[-1500:])
            raise AssertionError("never happened:\n{}\ncursor {}\n{}".format(*state))

    async def shows(self, *rows, cursor=None):
        """Wait until the screen is exactly this."""
        await self.until(lambda: self.rows == list(rows) and cursor in (None, self.cursor))

    async def mentions(self, text):
        await self.until(lambda: any(text in row for row in self.rows))

    async def sent(self, data):
        await self.until(lambda: data in self.output)


def set_size(fd, rows, cols):
    fcntl.ioctl(fd, termios.TIOCSWINSZ, struct.pack("4H", rows, cols, 0, 0))


def as_from_a_shell():
    """Whatever started the tests may have had signals ignored, and that is inherited."""
    fcntl.ioctl(1, termios.TIOCSCTTY, 0)
    for number in (signal.SIGINT, signal.SIGHUP, signal.SIGQUIT, signal.SIGTERM, signal.SIGTSTP):
        signal.signal(number, signal.SIG_DFL)


class Child(Watched):
    """A process whose controlling terminal is a new pty."""

    def __init__(self, command, rows=24, cols=80, env=None, stdin=None, emulate=True, cwd=ROOT):
        super().__init__(rows, cols, emulate)
        self._loop = asyncio.get_running_loop()
        self.master, self.slave = os.openpty()
        set_size(self.master, rows, cols)
        self.first_modes = self.modes()
        self._reports_fd, reporting = os.pipe()
        orders, self._orders_fd = os.pipe()
        fds = {"REPORT_FD": str(reporting), "ORDER_FD": str(orders)}
        self.process = subprocess.Popen(
            command,
            stdin=self.slave if stdin is None else stdin,
            stdout=self.slave,
            stderr=self.slave,
            env=environment(**fds, **(env or {})),
            cwd=cwd,
            pass_fds=(reporting, orders),
            start_new_session=True,
            preexec_fn=as_from_a_shell,
        )
        os.close(reporting)
        os.close(orders)
        self._reports, self._unparsed, self._untyped = deque(), b"", bytearray()
        self._gone = False
        os.set_blocking(self.master, False)
        self._loop.add_reader(self.master, self._read_screen)
        self._loop.add_reader(self._reports_fd, self._read_reports)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.hang_up()
        self._loop.remove_reader(self._reports_fd)
        for fd in (self._reports_fd, self._orders_fd, self.slave):
            os.close(fd)

    def _read_screen(self):
        with contextlib.suppress(OSError):
            self.show(os.read(self.master, 65536))
            return True
        return False

    def _read_reports(self):
        data = os.read(self._reports_fd, 1 << 20)
        *lines, self._unparsed = (self._unparsed + data).split(b"\n")
        self._reports.extend(map(json.loads, lines))
        if not data:
            self._gone = True
            self._loop.remove_reader(self._reports_fd)
        self.changed.set()

    def catch_up(self):
        while self.master is not None and self._read_screen():
            pass

    async def report(self):
        await self.until(lambda: self._reports or self._gone)
        self.catch_up()
        assert self._reports, f"the child ended:\n{self.output[-3000:].decode(errors='replace')}"
        return self._reports.popleft()

    async def reports(self, count):
        return [await self.report() for _ in range(count)]

    def type(self, keys):
        self._untyped += keys.encode() if isinstance(keys, str) else keys
        self._type_more()

    def _type_more(self):
        with contextlib.suppress(BlockingIOError):
            del self._untyped[: os.write(self.master, self._untyped[:65536])]
        if self._untyped:
            self._loop.add_writer(self.master, self._type_more)
        else:
            self._loop.remove_writer(self.master)

    def untyped(self):
        return len(self._untyped)

    def unread(self):
        return struct.unpack("i", fcntl.ioctl(self.slave, termios.FIONREAD, b"0000"))[0]

    def has_read_all(self):
        """And sleeps again. The `select` has the kernel deliver what it still holds."""
        return not select.select([self.slave], [], [], 0)[0] and self.state() == "S"

    def is_stopped(self):
        """Whether Ctrl-S is holding back its output."""
        return not select.select([], [self.slave], [], 0)[1]

    def state(self):
        return Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()[0]

    def proceed(self):
        os.write(self._orders_fd, b".")

    def modes(self):
        return termios.tcgetattr(self.master)

    def resize(self, rows, cols):
        self.catch_up()
        self.screen.resize(rows, cols)
        set_size(self.master, rows, cols)

    def hang_up(self):
        if self.master is not None:
            self._loop.remove_reader(self.master)
            self._loop.remove_writer(self.master)
            os.close(self.master)
            self.master = None

    async def exit_status(self):
        status = await asyncio.to_thread(self.process.wait, PATIENCE)
        self.catch_up()
        return status


class Remote(Watched):
    """A Terminal, `term`, and its far end. This one is that of `aiogetstr.testing`."""

    def __init__(self, rows=24, cols=80):
        super().__init__(rows, cols)
        self._tasks = []

    async def open(self):
        self._subject = InMemory(self)
        self.user, self.term = aiogetstr.testing.User(self._subject), self._subject.term
        return self

    def catch_up(self):
        pass

    def type(self, keys):
        self._subject.type(keys.encode() if isinstance(keys, str) else keys)

    def resize(self, rows, cols):
        self.catch_up()
        super().resize(rows, cols)
        self.term.resize(rows, cols)

    async def start(self, n=-1, call=aiogetstr.wgetnstr, **options):
        """A read that is waiting for keys."""
        self._tasks.append(asyncio.ensure_future(call(self.term, n, **options)))
        await turns()
        return self._tasks[-1]

    async def cancel_once_it_has_taken(self, read, keys):
        """The cancel lands when the read has its outcome, and its task does not."""
        read = asyncio.ensure_future(read)
        await turns()
        self.type(keys)
        while self.term._port.queue.keyboard.is_taking_keys:
            await asyncio.sleep(0)
        assert read.cancel()
        await asyncio.wait([read])

    async def read(self, keys, n=-1, call=aiogetstr.wgetnstr, **options):
        self.type(keys)
        async with asyncio.timeout(PATIENCE):
            result = await call(self.term, n, **options)
        self.catch_up()
        return result

    async def close(self):
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        self.term.close()


class OverSocket(Remote):
    """The same over a real socket, with `Terminal.from_streams`."""

    async def open(self, **options):
        near, self.socket = socket.socketpair()
        self.socket.setblocking(False)
        self.reader, self.writer = await asyncio.open_connection(sock=near)
        options.setdefault("term_type", "linux")
        self.term = aiogetstr.Terminal.from_streams(
            self.reader, self.writer, rows=self.screen.lines, cols=self.screen.columns, **options
        )
        self._poller = None
        try:
            asyncio.get_running_loop().add_reader(self.socket.fileno(), self.catch_up)
        except NotImplementedError:  # Windows's proactor loop
            self._poll()
        return self

    def _poll(self):
        self._poller = asyncio.get_running_loop().call_later(0.002, self._poll)
        self.catch_up()

    def catch_up(self):
        with contextlib.suppress(BlockingIOError, ConnectionError):
            while data := self.socket.recv(65536):
                self.show(data)
            self.stop_reading()

    def stop_reading(self):
        if self._poller is not None:
            self._poller.cancel()
        elif self.socket.fileno() >= 0:
            asyncio.get_running_loop().remove_reader(self.socket.fileno())

    def type(self, keys):
        """Straight into the reader, so that tests control which turn of the loop sees it."""
        self.reader.feed_data(keys.encode() if isinstance(keys, str) else keys)

    def hang_up(self):
        self.stop_reading()
        self.socket.close()

    async def close(self):
        await super().close()
        self.writer.transport.abort()
        self.hang_up()


async def turns(count=8):
    """Let the loop go round: enough for fed input to reach a read and its task."""
    for _ in range(count):
        await asyncio.sleep(0)


async def eventually(condition, describe=lambda: ""):
    """For conditions that nothing announces."""
    try:
        async with asyncio.timeout(PATIENCE):
            while not condition():
                await asyncio.sleep(0.01)
    except TimeoutError:
        raise AssertionError(f"never happened:\n{describe()}") from None
