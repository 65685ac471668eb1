"""A Terminal as a read sees it: a link, a screen, and output from any thread.

A TerminalPort lasts for many reads. Its states are:

- Idle: no read is open. Input is watched only if the InterruptWatcher asks for that.
- Reading, from `open` to `close`. The read calls `watch` when it runs out of keys, which sets
  `_has_waited` until `close`, and `_read_is_watching` until `unwatch`.
- Paused, from the first `pause` to the last `resume`, with or without a read. The field is erased,
  output is held back, and no keys are taken.
- Shut, from `shut` on. The link is closed, and output no longer waits for the loop.

Whatever changes the state calls `_update_reports`, which works out which reports (`ansi.py`) should
be on. None is on while the port is paused or shut.

Any thread may call `output`, `resize` and `set_status`. Output waits in `_outbox` until `flush`
writes it, in the loop's thread. The screen asks for the status whenever it paints, and a change
schedules one paint for the loop's next turn.
"""

import asyncio
import threading
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from time import monotonic
from typing import TYPE_CHECKING, Final, TextIO

from ..._core.display.ansi import MODIFIED_KEYS, MOUSE, switch_reports
from ..._core.display.codes import unfinished_escape
from ..._core.display.colours import Pen
from ..._core.keys.events import Specials
from ..._core.keys.mouse import Report
from ..._core.rules import LINE_LIMIT, CtrlC
from ..._reading.port import Port, usual_escape_delay
from .link import Link
from .screens.ansi_screen import AnsiScreen
from .screens.plain_screens import DumbScreen, LineScreen
from .screens.screen import Screen
from .screens.traits import traits_of

if TYPE_CHECKING:
    from .interrupts import InterruptWatcher

# The values of TERM that mean a terminal with no cursor movement.
DUMB_TYPES: Final = ("dumb", "unknown", "")
# With no tty driver to make a signal of it, Ctrl-C comes as the character 0x03.
REMOTE_SPECIALS: Final = Specials(interrupt="\x03")
# Rows and columns, for a terminal that does not tell its size.
_DEFAULT_SIZE: Final = 24, 80
# A peer states its own size, so this bounds the work of drawing.
_MAX_ROWS_OR_COLS: Final = 4096
_BURST_WRITES: Final = 16
_BURST_GAP: Final = 0.001
"""A burst is more than _BURST_WRITES writes, each within _BURST_GAP seconds of the last."""


def _cannot_hide_input(hidden: bool) -> bool:
    """Return False, for "was not hidden". This is `hide_input` until a telnet link replaces it."""
    return False


class TerminalPort:
    """The Port of a remote Terminal, and the base class of the process's own.

    `term_type` is the peer's TERM, or None if that is unknown. With `local_echo`, the peer edits
    and echoes each line itself.
    """

    is_remote = True
    knows_colour = False
    """Whether the peer shows colour although it edits for itself, as a text game's client does."""
    status = ""
    """The status that the application has set, whether or not it shows."""
    _status_is_due = False
    _unfinished = ""
    """The start of an escape code, with which the output so far has ended."""
    _environment: Mapping[str, str] = {}
    """The variables that tell which terminal this is. Only a local port has any."""
    _watcher: "InterruptWatcher | None" = None
    _has_mouse = False
    _needs_ctrl_c_as_signal = False
    """Whether the MODIFIED_KEYS report must stay off, so that Ctrl-C raises SIGINT.

    With that report on, a terminal sends Ctrl-C as an escape sequence, which the tty passes on.
    """

    def __init__(
        self,
        link: Link,
        term_type: str | None,
        local_echo: bool = False,
        specials: Specials = REMOTE_SPECIALS,
    ) -> None:
        self.link = link
        self.queue = link.queue
        self.loop = asyncio.get_running_loop()
        self.term_type = term_type
        self.keypad = True
        self.echo = True
        self.timeout: float | None = None
        # The tty's editing characters: as the current read has them, and as the device has them.
        self.specials = specials
        self._own_specials = specials
        self.is_shut = False
        self.hide_input: Callable[[bool], bool] = _cannot_hide_input
        """Asks a peer that echoes for itself to hide what is typed (True) or to show it (False).

        The result says whether the typing was hidden before the call.
        """
        self._encoding = self.queue.encoding
        self._newline = "\n" if self.queue.is_piped else "\r\n"
        self._local_echo = local_echo
        self._size = _DEFAULT_SIZE
        self._thread = threading.get_ident()
        self._outbox: deque[str] = deque()
        self._flush_is_due = False
        self._bursts = BurstDetector()
        self._reports = 0  # the reports that are on
        self._read_reports = 0  # the reports that the current read wants
        # Whether the current read has had to wait for a key. Its reports stay off until then, so a
        # line that was typed ahead costs no escape codes.
        self._has_waited = False
        # Pauses nest, so they are counted.
        self._pauses = 0
        self._read_is_watching = False
        self._screen = self._new_screen()

    # The screen

    def _new_screen(self) -> Screen:
        """Make the kind of screen that suits the peer."""
        name = (self.term_type if self.term_type is not None else "xterm").lower()
        if self.queue.is_piped:
            return Screen(self._send, self._encoding)
        if self._local_echo:
            return LineScreen(self._send, self._encoding, lambda hidden: self.hide_input(hidden))
        if name in DUMB_TYPES:
            return DumbScreen(self._send, self._encoding)
        traits = traits_of(name, self._environment)
        return AnsiScreen(self._send, self._encoding, traits)

    def renegotiate(self, term_type: str | None, local_echo: bool) -> None:
        """Adopt a terminal type and echo mode that the peer has changed, or sent late.

        If the change needs another kind of screen, the field moves to a new screen of that kind.
        """
        if (term_type, local_echo) == (self.term_type, self._local_echo):
            return
        self.term_type = term_type
        self._local_echo = local_echo
        old = self._screen
        new = self._new_screen()
        old.use_traits(new.traits)
        if type(old) is not type(new):
            self._screen = new
            new.get_picture = old.get_picture
            new.status = old.status
            old.status = None
            new.take_over_pause(old)
            self._update_reports()
            old.erase()
            new.redraw(*self._size)

    @property
    def view(self) -> Screen:
        """The screen, brought up to the latest size. Resizes come from any thread, in bursts."""
        screen = self._screen
        if self._size != (screen.rows, screen.cols):
            screen.resize(*self._size)
        return screen

    @property
    def takes_colour(self) -> bool:
        """Whether output may have colour codes in it."""
        return self._screen.has_rows or self.knows_colour

    def size(self) -> tuple[int, int]:
        return self._size

    def set_size(self, rows: int, cols: int) -> None:
        """Record the size, without telling the read. A 0 means unknown, and gets the default."""
        self._size = (
            min(rows, _MAX_ROWS_OR_COLS) or _DEFAULT_SIZE[0],
            min(cols, _MAX_ROWS_OR_COLS) or _DEFAULT_SIZE[1],
        )

    def resize(self, rows: int, cols: int) -> None:
        """Record the size, and tell the pending read, if any."""
        self.set_size(rows, cols)
        queue = self.queue
        if queue.keyboard.is_pending and not (queue.resizes.is_pending or queue.is_piped):
            queue.resizes.note()
            self._soon(queue.wake)
        if self.status:
            self._draw_status_soon()

    def _soon(self, callback: Callable[[], None]) -> None:
        """Schedule `callback` on the loop, from any thread. A closed loop drops it."""
        if threading.get_ident() == self._thread and asyncio.current_task(self.loop):
            self.loop.call_soon(callback)  # the loop is awake, which saves two system calls
        elif not self.loop.is_closed():
            self.loop.call_soon_threadsafe(callback)

    # A read

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        """Begin a read: apply its settings, write waiting output, and go to `position`, if any.

        `ctrl_c` and `reports` are as for `listen`. An `echo` of None counts as True.
        """
        self.echo = echo is not False
        self.listen(ctrl_c, reports)
        if ctrl_c == "character":
            self.specials = self._own_specials._replace(interrupt="")
        else:
            self.specials = self._own_specials
        self.queue.resizes.forget()  # between reads, there is nothing on the screen to mend
        self.flush()
        if position is not None:
            self.view.move(*position)
        if self._watcher:
            self._watcher.read_began()

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        """Note the reports that the read wants while it waits for keys.

        `ctrl_c` says what Ctrl-C is to be (see `CtrlC`). Only the ports of a tty and of a Windows
        console use it here, to set the device's modes. A remote Ctrl-C always comes as input.
        """
        self._read_reports = reports
        if self._has_waited:
            self._update_reports()

    def close(self) -> None:
        """End a read, and turn its reports off. The port stays usable."""
        if self._has_waited:
            self._has_waited = False
            self._update_reports()
        if self._watcher:
            self._watcher.read_ended()

    def pull(self) -> int:
        """Feed the queue any waiting input before the read sleeps, and return the count of bytes.

        A LocalPort does that. A remote port returns 0 without looking, because `watch` will bring
        the input anyway. A caller that will not go on to `watch` uses `pull_arrived` instead.
        """
        return 0

    def pull_arrived(self) -> int:
        return self.link.pull()

    def watch(self) -> None:
        """Have the link wake the read when there is input, and turn the read's reports on."""
        self._read_is_watching = True
        self.link.watch()
        if not self._has_waited:
            self._has_waited = True
            self._update_reports()
        if self._needs_ctrl_c_as_signal:  # a read takes keys again, and will see a Ctrl-C
            self._needs_ctrl_c_as_signal = False
            self._update_reports()

    def unwatch(self) -> None:
        """Stop watching for the read. The InterruptWatcher, if any, takes over."""
        self._read_is_watching = False
        self.link.unwatch()
        if self._watcher:
            self._watcher.keep_watch()

    def escape_delay(self) -> float:
        return usual_escape_delay()

    def backlog(self) -> Awaitable[None] | None:
        """Return what a finished read must await so that its output is sent, or None.

        Only a TtyPort ever makes a read wait. A remote link queues and limits its own output.
        """
        return None

    def raise_signal_for(self, char: str) -> bool:
        """Raise the signal that `char` stands for, and say whether it stands for one.

        A remote terminal has no such characters.
        """
        return False

    def make_room(self, popup: Port, position: tuple[int, int] | None) -> bool:
        """Erase the field and return True, since a Terminal has one field at a time."""
        self.view.erase()
        return True

    def flush_input(self) -> None:
        """Drop the keys that wait, in the queue and in the link."""
        self.queue.catch_up(self.link.pull)
        self.queue.flush()
        self._soon(self.queue.wake)

    # What the terminal is asked to report

    def use_mouse(self, on: bool) -> None:
        """Turn mouse reports on or off, during reads and between them."""
        self._has_mouse = on
        self._update_reports()

    def wants_mouse(self, report: Report) -> bool:
        """Say whether the application wants this mouse event. A Terminal takes all or none."""
        return self._has_mouse

    def give_to_curses(self, report: Report) -> bool:
        """Offer a mouse event to `curses.getmouse`. A Terminal has no curses, so return False."""
        return False

    def _update_reports(self) -> None:
        """Work out which reports should be on, and switch those that differ."""
        reports = self._read_reports if self._has_waited else 0
        if self._has_mouse:
            reports |= MOUSE
        if self.is_shut or self._pauses or not self._screen.has_rows:
            reports = 0
        elif self._needs_ctrl_c_as_signal:
            reports &= ~MODIFIED_KEYS
        if reports != self._reports:
            old = self._reports
            self._reports = reports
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
        """Start or stop watching for a hang-up and for Ctrl-C, unless a read is watching.

        A remote link learns of either event only by taking input, so this takes input until
        LINE_LIMIT characters wait. `for_ctrl_c` is never set without `for_hang_up`. Only the local
        ports need it: they override this method, and watch for SIGINT.
        """
        if self._read_is_watching:
            return
        queue = self.queue
        has_room = queue.has_ended or queue.unparsed() < LINE_LIMIT
        if for_hang_up and has_room and not queue.is_paused:
            self.link.watch()
        else:
            self.link.unwatch()

    def take_ctrl_c(self) -> bool:
        """Take a Ctrl-C out of the waiting input, and say whether there was one."""
        return self.queue.take_interrupt(self._own_specials.interrupt)

    def drop_type_ahead(self) -> None:
        """Drop the keys that were typed before a SIGINT, as a tty does.

        Input from a pipe or a file is kept, and so are keys that a read is taking.
        """
        if not (self.queue.is_data or self.queue.keyboard.is_taking_keys):
            self.queue.flush()

    def _tell_watcher(self) -> None:
        if self._watcher:
            self._watcher.look_soon()

    # Output

    def _send(self, text: str) -> None:
        """Write text to the link, with the peer's line ends and encoding."""
        self.link.send(text.replace("\n", self._newline).encode(self._encoding, "replace"))

    def output(self, text: str, now: bool = True) -> None:
        """Write text above the field, from any thread. One queue for all threads keeps the order.

        The text waits for the loop's next turn if `now` is False or the caller is on another
        thread.
        """
        self._outbox.append(text)
        if self._screen.pen is not None and "\n" in text:
            self._screen.pen = None
        if self.is_shut:
            self._flush_after_shut()
        elif now and threading.get_ident() == self._thread:
            self.flush()
        elif not self._flush_is_due:
            self._flush_is_due = True
            self._soon(self._flush_when_due)

    def _flush_after_shut(self) -> None:
        """Write output at once, from whichever thread, since the loop may not run again.

        A closed remote link drops the output. A TtyPort also blocks until the tty has taken it.
        """
        self.flush()

    def _flush_when_due(self) -> None:
        self._flush_is_due = False
        self.flush()

    def output_in_colour(self, text: str) -> None:
        """Write text that may have colour codes, leaving them out if the peer shows no colour.

        Colour that an earlier piece left open lasts to the end of that line, and no further.
        """
        screen = self._screen
        in_colour = self.takes_colour
        pen = screen.pen or Pen()
        line, newline, rest = text.partition("\n")
        out = pen.write(line + newline, in_colour)
        if rest:
            pen = Pen()
            pen.write(line + newline, in_colour)  # for the colours that this piece has opened
            out += pen.write(rest, in_colour)
        self.output(out)
        if text.rstrip("\r").endswith("\n"):
            pen.end_colour()
        screen.pen = pen

    def flush(self) -> None:
        """Write the waiting output above the field.

        During a burst of writes the field stays erased, and is repainted at the next lull.
        """
        if not (self._outbox or self._unfinished):
            return
        text = self._take_output()
        if not text:
            return
        # Writes are counted only while there is something to repaint.
        is_burst = self._bursts.note_write() if self._screen.get_picture or self.status else False
        if not is_burst:
            self.view.output(text)
        elif self._screen.is_left_erased and text.endswith("\n") and "\x1b" not in text:
            self._send(text)  # whole lines with no escape codes, and the field is already erased
        else:
            self.view.output(text, repaint_can_wait=True)
            self._bursts.at_the_next_lull(self.loop, lambda: self.view.repaint())

    def _take_output(self) -> str:
        """Empty the outbox, and return its text, less any escape code that has not yet ended.

        The terminal would take whatever we drew next for the rest of that code.
        """
        outbox = self._outbox
        # Take only what is there now, since another thread may be adding more.
        text = self._unfinished + "".join([outbox.popleft() for _ in range(len(outbox))])
        may_wait = "\x1b" in text and not (self.is_shut or self.queue.is_piped)
        self._unfinished = unfinished_escape(text) if may_wait else ""
        return text.removesuffix(self._unfinished)

    def is_disturbed_by(self, stream: TextIO) -> bool:
        """Say whether writing to `stream` would garble the prompt, so that `redirect` must take it.

        The ports of a tty and of a console override this. No stream can disturb another port.
        """
        return False

    # The status

    def set_status(self, text: str) -> None:
        """Replace the status, from any thread."""
        if text == self.status:
            return
        self.status = text
        if self._screen.status is None:
            from ..._core.display.status import StatusArea

            self._screen.status = StatusArea(self._status_to_show)
        self._draw_status_soon()

    def _status_to_show(self) -> str:
        """Return the status, or "" once the port is shut. A TtyPort hides it at other times too."""
        return "" if self.is_shut else self.status

    def _draw_status_soon(self) -> None:
        """Schedule `_draw_status`, unless it is due already or the screen can show no status."""
        if self._screen.has_rows and not (self._status_is_due or self.is_shut):
            self._status_is_due = True
            self._soon(self._draw_status)

    def _draw_status(self) -> None:
        self._status_is_due = False
        if not self.is_shut:
            self.view.repaint()

    # Pausing and shutting

    def pause(self) -> None:
        """Leave the terminal to someone else: erase the field, hold output, and take no keys."""
        self._pauses += 1
        if self._pauses == 1:
            self.flush()
            self.queue.pause()
            self.queue.wake()
            self.view.pause()
            self._update_reports()
            self._step_away()
            self._tell_watcher()

    def resume(self) -> None:
        """Undo one `pause`. The last one writes the held output and draws the field again."""
        self._pauses -= 1
        if self._pauses == 0:
            self.queue.resume()
            if not self.is_shut:
                self._come_back()
            self._update_reports()
            self.flush()
            self.view.resume()
            self._tell_watcher()
            self._soon(self.queue.wake)

    def _step_away(self) -> None:
        """Give up the device at the start of a pause. A tty gets the user's modes back here."""

    def _come_back(self) -> None:
        """Take the device again at the end of a pause. A tty gets our modes back here."""

    async def ready_for_a_child(self) -> None:
        """Wait until a child process may write to the terminal. A remote port need not wait."""

    def shut(self) -> None:
        """Write the waiting output, erase the status, turn the reports off, and close the link."""
        if not self.is_shut:
            self.is_shut = True
            self.flush()
            if self.is_remote:  # a local link can still write when the pause ends
                self._screen.write_held_output()
            if self._screen.status:
                self.view.repaint()
            self._update_reports()
            self.link.close()
            self._tell_watcher()


class BurstDetector:
    """Notices a burst: output that comes faster than anyone can read.

    During a burst the field stays erased. It is drawn again at the next lull, which is a turn of
    the event loop with no write.
    """

    _writes = 0
    _written_at = 0.0
    _awaits_a_lull = False

    def note_write(self) -> bool:
        """Count one write, and return whether it is part of a burst."""
        last = self._written_at
        self._written_at = monotonic()
        self._writes = self._writes + 1 if self._written_at - last < _BURST_GAP else 1
        return self._writes > _BURST_WRITES

    def at_the_next_lull(self, loop: asyncio.AbstractEventLoop, then: Callable[[], None]) -> None:
        """Call `then` at the next lull. Do nothing if a call is already waiting for one."""

        def look(writes_at_last_look: int) -> None:
            if self._writes > writes_at_last_look:
                loop.call_soon(look, self._writes)
            else:
                self._awaits_a_lull = False
                then()

        if not (self._awaits_a_lull or loop.is_closed()):
            self._awaits_a_lull = True
            # The thread-safe call wakes the loop: a signal handler may print while it sleeps.
            loop.call_soon_threadsafe(look, 0)
