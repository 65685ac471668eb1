"""The Terminal of this process, whether its input is a tty or not."""

import functools
import os
import signal
import sys

from ..._core.rules import CtrlC
from ..process.signals import SignalWatch
from ..process.stdin import Stdin
from .port import TerminalPort
from .redirect import end_redirection


class _StdinLink:
    def __init__(self, stdin: Stdin) -> None:
        self.queue = stdin.queue
        self._reader, self._writer = stdin.reader, stdin.writer
        self.send = stdin.writer.send
        self._is_closed = False

    def watch(self) -> None:
        self._reader.watch()

    def unwatch(self) -> None:
        self._reader.unwatch()

    def pull(self) -> int:
        if self._is_closed:
            self.queue.feed(b"")
            return 0
        return self._reader.pull()

    async def drain(self) -> None:
        await self._writer.drain()

    def close(self) -> None:
        self._is_closed = True
        self.queue.wake()


class LocalPort(TerminalPort):
    """Blocks that overlap share one, and the last to leave shuts it."""

    is_remote = False

    def __init__(self, stdin: Stdin, term_type: str | None, encoding: str) -> None:
        super().__init__(_StdinLink(stdin), term_type)
        self._stdin, self._encoding = stdin, encoding
        self._users = 0

    def encode_as(self, encoding: str) -> None:
        self._encoding = encoding

    def add_user(self) -> None:
        _open_ports[self._stdin] = self
        self._users += 1

    def remove_user(self) -> None:
        self._users -= 1
        if not self._users and _open_ports.get(self._stdin) is self:
            del _open_ports[self._stdin]
            self.shut()

    def shut_if_stranded(self) -> None:
        """An exception has stopped a loop, and its tasks will never leave their blocks."""
        if self.queue.evict_if_stranded() or self.loop.is_closed():
            if _open_ports.get(self._stdin) is self:
                del _open_ports[self._stdin]
            end_redirection(self)
            self.shut()

    def disown(self) -> None:
        """In a forked child, the field and the output that waits are the parent's."""
        self.is_shut = True
        self._outbox.clear()
        self._screen.disown()

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        self.queue.reopen()  # a file may have grown, and a FIFO may have a new writer
        super().open(position, ctrl_c, reports, echo)

    def _divert_sigint(self, signals: SignalWatch, to_blocks: bool) -> None:
        """Here Ctrl-C is a signal, so other keys can stay in the kernel."""
        signals.divert(signal.SIGINT, self.lookout.interrupt if to_blocks else None)

    def take_ctrl_c(self) -> bool:
        return False

    def pull(self) -> int:
        return self.link.pull()

    def pull_arrived(self) -> int:
        return self.pull()


class PipePort(LocalPort):
    """Output goes where `print`'s does, so the two stay in order."""

    @functools.cached_property
    def _signals(self) -> SignalWatch:
        return SignalWatch({}, lambda: None, self.shut_if_stranded)

    def look_out(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        if for_ctrl_c:
            self._signals.start()
        self._divert_sigint(self._signals, for_ctrl_c)
        if not for_ctrl_c:
            self._signals.stop()

    def _send(self, text: str) -> None:
        if sys.stdout is not None:
            encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
            sys.stdout.write(text.encode(encoding, "replace").decode(encoding))
            sys.stdout.flush()


_open_ports: dict[Stdin, LocalPort] = {}


def open_port_on(stdin: Stdin) -> LocalPort | None:
    if stdin in _open_ports:
        _open_ports[stdin].shut_if_stranded()
    return _open_ports.get(stdin)


def _disown_all() -> None:
    while _open_ports:
        _open_ports.popitem()[1].disown()


os.register_at_fork(after_in_child=_disown_all)
