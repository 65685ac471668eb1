"""A Terminal as a read sees it: a link, a screen, and output from any thread."""

import asyncio
import threading
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from typing import Final

from .._core.keymaps import Specials
from .._core.rules import CtrlC
from .._reading.port import usual_escape_delay
from .ansi_screen import AnsiScreen
from .link import Link
from .reflow import wraps_again
from .screen import DumbScreen, LineScreen, Screen

_DEFAULT_SIZE: Final = 24, 80
_LARGEST: Final = 4096
DUMB: Final = ("dumb", "unknown", "")


class TerminalPort:
    def __init__(
        self,
        link: Link,
        term_type: str | None,
        local_echo: bool = False,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self.link = link
        self.queue = link.queue
        self.keypad = self.echo = True
        self.timeout: float | None = None
        self.term_type = term_type
        self.closed = False
        self._environment = environment or {}
        self._size = _DEFAULT_SIZE
        self.loop = asyncio.get_running_loop()
        self._thread = threading.get_ident()
        self._outbox: deque[str] = deque()
        self._flush_is_due = False
        self._paste = False
        self._pauses = 0
        self._local_echo = local_echo
        self._screen = self._new_screen()

    def _new_screen(self) -> Screen:
        send, encoding = self.link.send_text, self.link.encoding
        name = (self.term_type if self.term_type is not None else "xterm").lower()
        if self.queue.is_data:
            return Screen(send, encoding)
        if self._local_echo:
            return LineScreen(send, encoding)
        if name in DUMB:
            return DumbScreen(send, encoding)
        reflows = wraps_again(name, self._environment)
        return AnsiScreen(send, encoding, reflows, self.link.direct_echo)

    def renegotiate(self, term_type: str | None, local_echo: bool) -> None:
        """The peer has changed its mind, or answered late."""
        if (term_type, local_echo) == (self.term_type, self._local_echo):
            return
        self.term_type, self._local_echo = term_type, local_echo
        old, new = self._screen, self._new_screen()
        old.reflows = new.reflows
        if type(old) is not type(new):
            self._screen, new.subject = new, old.subject
            self.link.set_paste(False)
            old.erase()
            new.redraw(*self._size)

    @property
    def view(self) -> Screen:
        """Catches up with a resize first: those arrive from any thread, and in bursts."""
        screen, self.queue.early_echo = self._screen, None
        if self._size != (screen.rows, screen.cols):
            screen.resize(*self._size)
        return screen

    @property
    def specials(self) -> Specials:
        return self.link.specials

    @property
    def takes_escapes(self) -> bool:
        return self._screen.takes_escapes

    def size(self) -> tuple[int, int]:
        self.link.check_size()
        return self._size

    def set_size(self, rows: int, cols: int) -> None:
        self.queue.early_echo = None
        self._size = (
            min(rows, _LARGEST) or _DEFAULT_SIZE[0],
            min(cols, _LARGEST) or _DEFAULT_SIZE[1],
        )

    def resize(self, rows: int, cols: int) -> None:
        self.set_size(rows, cols)
        if not (self.queue.resized or self.queue.is_data or self.queue.listener is None):
            self.queue.resized = True
            self._soon(self.queue.wake)

    def redraw_at(self, size: tuple[int, int]) -> None:
        """Draw the field afresh where the cursor is: a shell has had the terminal."""
        self.set_size(*size)
        self._screen.redraw(*self._size)

    def _soon(self, callback: Callable[[], None]) -> None:
        if not self.loop.is_closed():
            self.loop.call_soon_threadsafe(callback)

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, paste: bool, echo: bool | None
    ) -> None:
        self.echo = echo is not False
        self.link.prepare(ctrl_c)
        self.queue.resized = False  # between reads, there is nothing on the screen to mend
        self._paste = paste
        self.flush()
        if position is not None:
            self.view.move(*position)

    def close(self) -> None:
        self.link.set_paste(False)
        self.link.restore()

    def pull(self) -> int:
        return self.link.pull()

    def pull_arrived(self) -> int:
        return self.link.pull_arrived()

    def escape_delay(self) -> float:
        return usual_escape_delay()

    def backlog(self) -> Awaitable[None] | None:
        return self.link.backlog()

    def watch(self) -> None:
        self.link.watch()
        if self._paste and self.takes_escapes:
            self.link.set_paste(True)

    def unwatch(self) -> None:
        self.link.unwatch()

    def raise_signal_for(self, char: str) -> bool:
        return self.link.raise_signal_for(char)

    def output(self, text: str, now: bool = True) -> None:
        """One queue for all threads keeps their order."""
        self._outbox.append(text)
        if self.closed or (now and threading.get_ident() == self._thread):
            self.flush()
        elif not self._flush_is_due:
            self._flush_is_due = True
            self._soon(self.flush)

    def flush(self) -> None:
        self._flush_is_due = False
        if outbox := self._outbox:
            self.view.output("".join([outbox.popleft() for _ in range(len(outbox))]))

    def shut(self) -> None:
        if not self.closed:
            self.closed = True
            self.flush()
            self.link.set_paste(False)
            self.link.close()

    def disown(self) -> None:
        """In a forked child, the field and the output that waits are the parent's."""
        self.closed = True
        self._outbox.clear()
        self._screen.disown()

    def pause(self) -> None:
        self._pauses += 1
        if self._pauses > 1:
            return
        self.flush()
        self.queue.paused = True
        self.queue.wake()
        self.view.hold()
        self.link.set_paste(False)
        self.link.step_away()

    def resume(self) -> None:
        self._pauses -= 1
        if self._pauses:
            return
        self.queue.paused = False
        if not self.closed:
            self.link.come_back()
        self.flush()
        self.view.let_go()
        self._soon(self.queue.wake)
