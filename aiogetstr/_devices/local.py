"""The Terminal of this process: its tty, or its pipes."""

import contextlib
import functools
import os
import sys
from collections.abc import Awaitable, Callable, Iterator
from typing import TextIO

from .._core.parser import KeyParser
from .._core.rules import CtrlC
from .._core.sequences import NO_TERMINFO, TerminalKeys, terminfo_keys
from .._reading.queue import Echo
from .link import Link
from .redirect import end_redirection
from .stdin import Stdin, process_stdin
from .terminal import Terminal
from .terminal_port import DUMB, TerminalPort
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
        self.port = TerminalPort(self, os.environ.get("TERM"), environment=os.environ)
        self._tty = Tty(stdin, self)
        self.port.set_size(*self._tty.size)
        if stdin.reclaim:
            stdin.reclaim()
        self._tty.signals.start()
        self.come_back()

    def _follow_modes(self) -> None:
        self.specials = self._tty.specials
        self.newline = "\n" if self._tty.adds_cr_to_lf else "\r\n"
        # An Emacs shell shows the line itself, and says so by turning the tty's echo off.
        term_type = self.port.term_type
        self.port.renegotiate(term_type, local_echo=term_type in DUMB and not self._tty.echoes)

    # What the tty asks

    def resized(self) -> None:
        self.port.resize(*self._tty.size)

    def stop(self, signum: int, on_screen: bool, pass_on: Callable[[], None]) -> None:
        if on_screen:
            self.port.view.go_to_end()
        pass_on()

    def returning(self) -> None:
        pass

    def redraw(self) -> None:
        self.port.redraw_at(self._tty.measure())
        self._tty.check_size()

    def loop_closed(self) -> None:
        self._tty.forget_if_reset()
        _close_if_stranded(self._stdin)

    # What the port asks

    def prepare(self, ctrl_c: CtrlC) -> None:
        super().prepare(ctrl_c)
        self._tty.start_read()
        self._follow_modes()
        self._tty.check_size()
        self._tty.choose(ctrl_c)
        for stream in (sys.stdout, sys.stderr):  # what was printed before belongs above the prompt
            with contextlib.suppress(AttributeError, OSError, ValueError):
                stream.flush()

    def restore(self) -> None:
        self._tty.choose("caller")
        self._tty.leave_to_others()

    def pull(self) -> int:
        self._tty.check_size()  # off the main thread, no signal tells us
        return super().pull() if self._closed else self._tty.pull()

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

    def backlog(self) -> Awaitable[None] | None:
        """After the last read, a `print` would block the loop until Ctrl-Q."""
        use = _uses.get(self._stdin)
        return self.unsent_to_tty() if use is not None and use.count == 1 else None

    def unsent_to_tty(self) -> Awaitable[None] | None:
        return self.drain() if self._stdin.writer.is_behind else None

    def set_paste(self, on: bool) -> None:
        self._tty.set_paste(on)

    def step_away(self) -> None:
        self._tty.step_away()

    def come_back(self) -> None:
        self._tty.hold(between_reads=True)  # a child may have run stty
        self._follow_modes()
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


class _Use:
    """A Terminal, and how many blocks have it open."""

    def __init__(self, term: Terminal) -> None:
        self.term = term
        self.count = 0


_uses: dict[Stdin, _Use] = {}


def _close_if_stranded(stdin: Stdin) -> None:
    """An exception has stopped a loop, and its tasks will never leave their blocks."""
    reading, use = stdin.queue.listener, _uses.get(stdin)
    gave_up = reading is not None and reading.give_up_if_stranded()
    if use is not None and (gave_up or use.term._port.loop.is_closed()):
        del _uses[stdin]
        end_redirection(use.term._port)
        use.term.close()


def _disown_all() -> None:
    while _uses:
        port = _uses.popitem()[1].term._port
        end_redirection(port)
        port.disown()


os.register_at_fork(after_in_child=_disown_all)


@contextlib.contextmanager
def process_terminal(
    encoding: str | None = None, errors: str | None = None, prefer_tty: bool = False
) -> Iterator[Terminal]:
    """Uses that overlap share one Terminal, and the last to leave gives the tty back."""
    stdin = process_stdin(prefer_tty)
    _close_if_stranded(stdin)
    use = _uses.get(stdin)
    if use is None or encoding or errors:
        stdin.queue.check_unclaimed()
        encoding = encoding or stdin.encoding
        stdin.decode_as(encoding, errors)
        if use is not None:
            use.term._port.link.encoding = encoding
        elif stdin.is_tty:
            use = _Use(Terminal(_TtyLink(stdin, encoding).port))
        else:
            use = _Use(Terminal(TerminalPort(_PipeLink(stdin, encoding), None)))
    _uses[stdin] = use
    use.count += 1
    try:
        yield use.term
    finally:
        use.count -= 1
        if not use.count and _uses.get(stdin) is use:
            del _uses[stdin]
            use.term.close()
