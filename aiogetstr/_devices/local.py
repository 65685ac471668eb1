"""The Terminal of this process: its tty, or its pipes."""

import contextlib
import functools
import os
import sys
from collections.abc import Iterator
from typing import TextIO

from .._core.parser import KeyParser
from .._core.rules import CtrlC
from .._core.sequences import NO_TERMINFO, TerminalKeys, terminfo_keys
from .._reading.queue import Echo
from .link import Link
from .stdin import Stdin, process_stdin
from .terminal import Terminal
from .terminal_port import TerminalPort
from .tty import Tty


@functools.cache
def _terminal_keys() -> TerminalKeys:
    try:
        import curses
    except ImportError:
        return NO_TERMINFO
    try:
        curses.setupterm(fd=1)
    except curses.error:
        return NO_TERMINFO
    return terminfo_keys(curses.tigetstr)


class _StdinLink(Link):
    def __init__(self, stdin: Stdin, encoding: str) -> None:
        super().__init__(stdin.queue, encoding)
        self._stdin = stdin
        self._closed = False

    def prepare(self, ctrl_c: CtrlC) -> None:
        self.queue.eof = False  # a file may have grown, and a FIFO may have a new writer

    def pull(self) -> int:
        if self._closed:
            self.queue.feed(b"")
            return 0
        return self._stdin.reader.pull()

    def watch(self) -> None:
        self._stdin.reader.watch()

    def unwatch(self) -> None:
        self._stdin.reader.unwatch()

    def close(self) -> None:
        self._closed = True
        self.queue.wake()


class _PipeLink(_StdinLink):
    """Output goes where `print`'s does, so the two stay in order."""

    def send_text(self, text: str) -> None:
        if sys.stdout is not None:
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            sys.stdout.write(text.encode(encoding, "replace").decode(encoding))
            sys.stdout.flush()

    async def drain(self) -> None:
        pass

    def disturbed_by(self, stream: TextIO) -> bool:
        return False


class _TtyLink(_StdinLink):
    def __init__(self, stdin: Stdin, encoding: str) -> None:
        super().__init__(stdin, encoding)
        assert isinstance(stdin.queue.parser, KeyParser)
        stdin.queue.parser.terminal_keys = _terminal_keys()
        # The real xterm cuts its rows when it shrinks; most that borrow its name do not.
        cuts_rows = "XTERM_VERSION" in os.environ and os.environ.get("TERM", "").startswith("xterm")
        self.port = TerminalPort(self, os.environ.get("TERM"), reflows=not cuts_rows)
        self._tty = Tty(stdin, self._resized, self._continued, self._leaving)
        self.port.set_size(*self._tty.size)
        if stdin.reclaim:
            stdin.reclaim()
        self._hold()
        self._tty.signals.start()

    def _hold(self) -> None:
        self._tty.hold()
        self.specials = self._tty.specials
        self.newline = "\n" if self._tty.translates_newline else "\r\n"

    def _resized(self) -> None:
        self.port.resize(*self._tty.size)

    def _leaving(self, signum: int) -> None:
        self.port.view.go_to_end()

    def _continued(self) -> None:
        self.port.redraw_at(self._tty.measure())
        self._tty.check_size()

    def prepare(self, ctrl_c: CtrlC) -> None:
        super().prepare(ctrl_c)
        self._tty.check_size()
        self._tty.choose(ctrl_c)
        for stream in (sys.stdout, sys.stderr):  # what was printed before belongs above the prompt
            with contextlib.suppress(AttributeError, OSError, ValueError):
                stream.flush()

    def restore(self) -> None:
        self._tty.choose("caller")

    def pull(self) -> int:
        self._tty.check_size()  # off the main thread, no signal tells us
        return super().pull()

    def check_size(self) -> None:
        self._tty.check_size()

    def direct_echo(self) -> Echo | None:
        return self._stdin.writer.direct()

    def send(self, data: bytes) -> None:
        self._stdin.writer.send(data)
        if self._closed:
            self._stdin.writer.flush()

    async def drain(self) -> None:
        await self._stdin.writer.drain()

    def set_paste(self, on: bool) -> None:
        self._tty.set_paste(on)

    def step_away(self) -> None:
        self._tty.step_away()

    def come_back(self) -> None:
        self._hold()  # the child may have run stty
        self._tty.check_size()

    def raise_signal_for(self, char: str) -> bool:
        return self._tty.raise_signal_for(char)

    def disturbed_by(self, stream: TextIO) -> bool:
        try:
            return stream.isatty()
        except (AttributeError, ValueError):
            return False

    def close(self) -> None:
        super().close()
        self._tty.release()


_open: dict[Stdin, tuple[Terminal, int]] = {}


@contextlib.contextmanager
def process_terminal(
    encoding: str | None = None, errors: str | None = None, prefer_tty: bool = False
) -> Iterator[Terminal]:
    """Uses that overlap share one Terminal, and the last to leave gives the tty back."""
    stdin = process_stdin(prefer_tty)
    term, users = _open.get(stdin, (None, 0))
    if term is None or encoding or errors:
        stdin.queue.check_unclaimed()
        encoding = encoding or stdin.encoding
        stdin.decode_as(encoding, errors)
        if term is not None:
            term._port.link.encoding = encoding
        elif stdin.is_tty:
            term = Terminal(_TtyLink(stdin, encoding).port)
        else:
            term = Terminal(TerminalPort(_PipeLink(stdin, encoding), None))
    _open[stdin] = term, users + 1
    try:
        yield term
    finally:
        _, users = _open.pop(stdin)
        if users > 1:
            _open[stdin] = term, users - 1
        else:
            term.close()
