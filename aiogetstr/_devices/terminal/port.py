"""A Terminal as a read sees it: a link, a screen, and output from any thread."""

import asyncio
import threading
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from typing import TYPE_CHECKING, Final, TextIO

from ..._core.display.ansi import MODIFIED_KEYS, MOUSE, switch_reports
from ..._core.display.colours import Pen
from ..._core.keys.events import Specials
from ..._core.keys.mouse import Report
from ..._core.rules import LINE_LIMIT, CtrlC
from ..._reading.port import Port, usual_escape_delay
from .link import Link
from .screens.ansi_screen import AnsiScreen
from .screens.bursts import BurstDetector
from .screens.plain_screens import DumbScreen, LineScreen
from .screens.screen import Screen
from .screens.traits import traits_of

if TYPE_CHECKING:
    from .interrupts import InterruptWatcher

DUMB_TYPES: Final = ("dumb", "unknown", "")
REMOTE_SPECIALS: Final = Specials(interrupt="\x03")
_DEFAULT_SIZE: Final = 24, 80
_LARGEST: Final = 4096


def _cannot_hide_input(hidden: bool) -> bool:
    return False


class TerminalPort:
    """As it stands, this serves any remote terminal. The process's own are subclasses."""

    is_remote = True
    knows_colour = False
    """The peer shows colour even though it edits for itself."""
    _environment: Mapping[str, str] = {}
    _watcher: "InterruptWatcher | None" = None
    _has_mouse = False
    _needs_ctrl_c_as_signal = False

    def __init__(
        self,
        link: Link,
        term_type: str | None,
        local_echo: bool = False,
        specials: Specials = REMOTE_SPECIALS,
    ) -> None:
        self.link, self.queue = link, link.queue
        self.loop = asyncio.get_running_loop()
        self.term_type = term_type
        self.keypad = self.echo = True
        self.timeout: float | None = None
        self.specials = self._own_specials = specials
        self.is_shut = False
        self.hide_input: Callable[[bool], bool] = _cannot_hide_input
        """Asks a peer that echoes for itself to stop, or go on. Returns whether it had stopped."""
        self._encoding = self.queue.encoding
        self._newline = "\n" if self.queue.is_piped else "\r\n"
        self._local_echo = local_echo
        self._size = _DEFAULT_SIZE
        self._thread = threading.get_ident()
        self._outbox: deque[str] = deque()
        self._flush_is_due = False
        self._bursts = BurstDetector()
        self._reports = self._reports_of_read = 0
        self._has_waited = False  # a read asks for nothing while its keys are already there
        self._pauses = 0
        self._read_is_watching = False
        self._screen = self._new_screen()

    # The screen

    def _new_screen(self) -> Screen:
        name = (self.term_type if self.term_type is not None else "xterm").lower()
        if self.queue.is_piped:
            return Screen(self._send, self._encoding)
        if self._local_echo:
            return LineScreen(self._send, self._encoding, lambda hidden: self.hide_input(hidden))
        if name in DUMB_TYPES:
            return DumbScreen(self._send, self._encoding)
        traits = traits_of(name, self._environment)
        return AnsiScreen(self._send, self._encoding, traits, self.link.send)

    def renegotiate(self, term_type: str | None, local_echo: bool) -> None:
        """The peer has changed its mind, or answered late."""
        if (term_type, local_echo) == (self.term_type, self._local_echo):
            return
        self.term_type, self._local_echo = term_type, local_echo
        old, new = self._screen, self._new_screen()
        old.use_traits(new.traits)
        if type(old) is not type(new):
            self._screen, new.get_picture = new, old.get_picture
            self._update_reports()
            old.erase()
            new.redraw(*self._size)

    @property
    def view(self) -> Screen:
        """Catches up with a resize first: those arrive from any thread, and in bursts."""
        screen = self._screen
        if self._size != (screen.rows, screen.cols):
            screen.resize(*self._size)
        return screen

    @property
    def takes_colour(self) -> bool:
        return self._screen.has_rows or self.knows_colour

    def size(self) -> tuple[int, int]:
        return self._size

    def set_size(self, rows: int, cols: int) -> None:
        self._size = (
            min(rows, _LARGEST) or _DEFAULT_SIZE[0],
            min(cols, _LARGEST) or _DEFAULT_SIZE[1],
        )

    def resize(self, rows: int, cols: int) -> None:
        self.set_size(rows, cols)
        queue = self.queue
        if queue.reader.is_pending and not (queue.resizes.is_pending or queue.is_piped):
            queue.resizes.note()
            self._soon(queue.wake)

    def _soon(self, callback: Callable[[], None]) -> None:
        if threading.get_ident() == self._thread and asyncio.current_task(self.loop):
            self.loop.call_soon(callback)  # it is awake, and waking it takes two system calls
        elif not self.loop.is_closed():
            self.loop.call_soon_threadsafe(callback)

    # A read

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        self.echo = echo is not False
        self.listen(ctrl_c, reports)
        specials = self._own_specials
        self.specials = specials._replace(interrupt="") if ctrl_c == "character" else specials
        self.queue.resizes.forget()  # between reads, there is nothing on the screen to mend
        self.flush()
        if position is not None:
            self.view.move(*position)
        if self._watcher:
            self._watcher.read_began()

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        self._reports_of_read = reports
        if self._has_waited:
            self._update_reports()

    def close(self) -> None:
        if self._has_waited:
            self._has_waited = False
            self._update_reports()
        if self._watcher:
            self._watcher.read_ended()

    def pull(self) -> int:
        return 0  # `watch` brings it

    def pull_arrived(self) -> int:
        return self.link.pull()

    def watch(self) -> None:
        self._read_is_watching = True
        self.link.watch()
        if not self._has_waited:
            self._has_waited = True
            self._update_reports()
        if self._needs_ctrl_c_as_signal:  # a read can hear it again
            self._needs_ctrl_c_as_signal = False
            self._update_reports()

    def unwatch(self) -> None:
        self._read_is_watching = False
        self.link.unwatch()
        if self._watcher:
            self._watcher.keep_watch()

    def escape_delay(self) -> float:
        return usual_escape_delay()

    def backlog(self) -> Awaitable[None] | None:
        return None

    def raise_signal_for(self, char: str) -> bool:
        return False

    def make_room(self, popup: Port, position: tuple[int, int] | None) -> bool:
        self.view.erase()
        return True

    def flush_input(self) -> None:
        self.queue.catch_up(self.link.pull)
        self.queue.flush()
        self._tell_watcher()  # a pull ends a watch
        self._soon(self.queue.wake)

    # What the terminal is asked to report

    def use_mouse(self, on: bool) -> None:
        self._has_mouse = on
        self._update_reports()

    def wants_mouse(self, report: Report) -> bool:
        return self._has_mouse

    def give_to_curses(self, report: Report) -> bool:
        return False

    def _update_reports(self) -> None:
        reports = (self._reports_of_read if self._has_waited else 0) | (
            MOUSE if self._has_mouse else 0
        )
        if self.is_shut or self._pauses or not self._screen.has_rows:
            reports = 0
        elif self._needs_ctrl_c_as_signal:
            reports &= ~MODIFIED_KEYS
        if reports != self._reports:
            old, self._reports = self._reports, reports
            self._switch_reports(old, reports)

    def _switch_reports(self, old: int, new: int) -> None:
        self._send(switch_reports(old, new))

    # Between reads

    @property
    def interrupt_watcher(self) -> "InterruptWatcher":
        if self._watcher is None:
            from .interrupts import InterruptWatcher

            self._watcher = InterruptWatcher(self)
        return self._watcher

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        """Both come as input, so keep taking it, up to a line's worth."""
        if self._read_is_watching:
            return
        queue = self.queue
        has_room = queue.has_ended or queue.unparsed() < LINE_LIMIT
        if for_hang_up and has_room and not queue.is_paused:
            self.link.watch()
        else:
            self.link.unwatch()

    def take_ctrl_c(self) -> bool:
        return self.queue.take_interrupt(self._own_specials.interrupt)

    def drop_type_ahead(self) -> None:
        if not (self.queue.is_data or self.queue.reader.is_taking_keys):
            self.queue.flush()

    def _tell_watcher(self) -> None:
        if self._watcher:
            self._watcher.look_soon()

    # Output

    def _send(self, text: str) -> None:
        self.link.send(text.replace("\n", self._newline).encode(self._encoding, "replace"))

    def output(self, text: str, now: bool = True) -> None:
        """One queue for all threads keeps their order."""
        self._outbox.append(text)
        if self._screen.pen is not None and "\n" in text:
            self._screen.pen = None
        if self.is_shut:
            self._flush_after_the_end()
        elif now and threading.get_ident() == self._thread:
            self.flush()
        elif not self._flush_is_due:
            self._flush_is_due = True
            self._soon(self._flush_when_due)

    def _flush_after_the_end(self) -> None:
        self.flush()

    def _flush_when_due(self) -> None:
        self._flush_is_due = False
        self.flush()

    def output_in_colour(self, text: str) -> None:
        """Colour that an earlier piece left open lasts to the end of that line, and no further."""
        screen, in_colour = self._screen, self.takes_colour
        pen = screen.pen or Pen()
        line, newline, rest = text.partition("\n")
        out = pen.write(line + newline, in_colour)
        if rest:
            pen = Pen()
            pen.write(line + newline, in_colour)  # for the colours that this piece has opened
            out += pen.write(rest, in_colour)
        self.output(out)
        screen.pen = None if text.endswith("\n") else pen

    def flush(self) -> None:
        if not (outbox := self._outbox):
            return
        text = "".join([outbox.popleft() for _ in range(len(outbox))])
        if not (self._screen.get_picture and self._bursts.note_write()):
            self.view.output(text)
        elif self._screen.is_aside and text.endswith("\n") and "\x1b" not in text:
            self._send(text)
        else:
            self.view.output(text, repaint_can_wait=True)
            self._bursts.at_the_next_lull(self.loop, lambda: self.view.repaint())

    def is_disturbed_by(self, stream: TextIO) -> bool:
        """Whether writing to this stream would garble the prompt."""
        return False

    # Lending it out, and the end

    def pause(self) -> None:
        self._pauses += 1
        if self._pauses == 1:
            self.flush()
            self.queue.pause()
            self.queue.wake()
            self.view.hold()
            self._update_reports()
            self._step_away()
            self._tell_watcher()

    def resume(self) -> None:
        self._pauses -= 1
        if self._pauses == 0:
            self.queue.resume()
            if not self.is_shut:
                self._come_back()
            self._update_reports()
            self.flush()
            self.view.let_go()
            self._tell_watcher()
            self._soon(self.queue.wake)

    def _step_away(self) -> None:
        pass

    def _come_back(self) -> None:
        pass

    async def ready_for_a_child(self) -> None:
        """Wait for whatever must reach the terminal before a child process writes to it."""

    def shut(self) -> None:
        if not self.is_shut:
            self.is_shut = True
            self.flush()
            self._update_reports()
            self.link.close()
            self._tell_watcher()
