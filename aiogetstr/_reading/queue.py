"""The state of one input, which outlives the reads that take its keys.

Only a KeyQueue's own methods change it:

| state            | set by                  | cleared by                                    |
|------------------|-------------------------|-----------------------------------------------|
| text to parse    | `feed`, `push_back`     | `next_event`, `take_line`, `give_up_rest`, …  |
| `has_ended`      | `feed(b"")`             | `reopen`, for an input that may yet have more |
| `has_hung_up`    | `hang_up`               | nothing                                       |
| `is_dismissed`   | `dismiss`               | nothing                                       |
| an interrupt     | `feed_interrupt`        | `take_interrupt`, `next_event`                |
| `has_resize`     | `note_resize`           | `forget_resize`                               |
| `is_paused`      | `pause`                 | `resume`                                      |
| `is_claimed`     | `claim`                 | `release`                                     |
| a line left over | `carry`, `hide_rest`    | `take_carried`, and reading past the rest     |

A device feeds one chunk at a time, and only when a read has run dry or a lookout has room. That
bounds the memory.
"""

import functools
from collections.abc import Callable
from time import monotonic
from typing import Final, NamedTuple, Protocol

from .._core.keys.events import Event, Key
from .._core.keys.mouse import Report
from .._core.keys.parser import EVERY_KEY, Awaiting, Escape, KeyParser
from .._core.keys.piped import PipeParser
from .._core.keys.sequences import NO_TERMINFO, TerminalKeys
from .._core.result import Reason
from .._core.rules import LINE_LIMIT
from .turns import Turns

CHUNK: Final = 16_384
"""The most that a device feeds at once."""
BULK: Final = 1024
"""After a chunk this large, more is probably waiting."""

ReadBytes = Callable[[int], bytes]
"""Reads at most so many bytes from a device, without blocking. It may raise OSError."""


class Carried(NamedTuple):
    """Text that a cancelled read had taken and owes to the next."""

    text: str
    hidden: bool
    reason: Reason | None
    dropped: int


class Claimant(Protocol):
    """The read that is pending."""

    def wake(self) -> None: ...
    def is_taking_keys(self) -> bool: ...
    def input_is_ready(self, read_bytes: ReadBytes) -> None: ...
    def mouse_key(self, report: Report) -> Key | None: ...

    def give_up_if_stranded(self) -> bool:
        """End, and return True, if its loop has stopped with the read still pending."""


class KeyQueue:
    def __init__(self, encoding: str, is_piped: bool = False, is_typed: bool = False) -> None:
        self.is_piped: Final = is_piped
        """Nothing in the input is a key."""
        self.is_data: Final = is_piped and not is_typed
        """Nor has a person typed its lines, at some other editor."""
        self.turns: Final = Turns()
        self.flushes = 0
        """How often type-ahead has been dropped."""
        self._parser = PipeParser(encoding) if is_piped else KeyParser(encoding)
        self._keyboard = self._parser if isinstance(self._parser, KeyParser) else None
        self._claimant: Claimant | None = None
        self._carried: Carried | None = None
        self._holds_hidden_rest = False
        self._has_ended = self._has_resize = self._is_paused = False
        self._has_hung_up = self._is_dismissed = self._has_piped_interrupt = False
        self._observer: Callable[[], None] | None = None
        self._fed_at = 0.0
        self._resizes = 0
        self._is_pouring = self._is_streaming = False

    # How the bytes are read

    @property
    def encoding(self) -> str:
        return self._parser.encoding

    def decode_as(self, encoding: str, errors: str | None) -> None:
        self._parser.set_encoding(encoding, errors)

    @property
    def terminal_keys(self) -> TerminalKeys:
        return self._keyboard.terminal_keys if self._keyboard is not None else NO_TERMINFO

    def use_terminal_keys(self, keys: TerminalKeys) -> None:
        if self._keyboard is not None:
            self._keyboard.terminal_keys = keys

    # Text coming in

    def feed(self, data: bytes) -> None:
        """Empty `data` is the end of input."""
        if data:
            self._fed_at = monotonic()
            self._is_pouring = len(data) >= BULK
            self._is_streaming = self._is_pouring or b"\r" in data or b"\n" in data
            self._parser.feed(data)
        elif not self._has_ended:
            self._has_ended = True
            self._parser.feed_eof()
        self._tell_observer()

    def feed_interrupt(self) -> None:
        if self._keyboard is not None:
            self._keyboard.feed_signal()
        else:
            self._has_piped_interrupt = self._claimant is None  # a read of data takes no keys
        self._tell_observer()

    def take_interrupt(self, char: str) -> bool:
        """Take out an interrupt, or a typed `char`. The keys that wait before it are dropped."""
        if self._keyboard is None:
            had_one, self._has_piped_interrupt = self._has_piped_interrupt, False
            return had_one
        if not (self.is_being_read or self.skip_to_interrupt(char)):
            return False
        return self._keyboard.take_interrupt(char)

    def skip_to_interrupt(self, char: str) -> bool:
        """If an interrupt is waiting, drop what was typed before it, as a tty does."""
        if self._keyboard is None or not self._keyboard.skip_to_interrupt(char):
            return False
        self._drop_leftovers()
        return True

    def hang_up(self) -> None:
        """The peer is gone. What it sent before may be yet to come."""
        if not self._has_hung_up:
            self._has_hung_up = True
            self._tell_observer()

    def dismiss(self) -> None:
        """The server is closing, so even what was typed ahead is not to be read."""
        self._is_dismissed, self._carried = True, None
        self._parser.discard()
        self.feed(b"")

    @property
    def has_hung_up(self) -> bool:
        return self._has_hung_up

    @property
    def is_dismissed(self) -> bool:
        return self._is_dismissed

    def observe(self, observer: Callable[[], None] | None) -> None:
        """Have it called after each of the above."""
        self._observer = observer

    def _tell_observer(self) -> None:
        if self._observer is not None:
            self._observer()

    def push_back(self, text: str) -> None:
        self._parser.unread(text)

    def flush(self) -> None:
        """Drop what was typed ahead."""
        self._parser.discard()
        self._drop_leftovers()

    def _drop_leftovers(self) -> None:
        self._carried = None
        self._holds_hidden_rest = False
        self.flushes += 1

    def reopen(self) -> None:
        self._has_ended = False

    def line_end_is_complete(self) -> None:
        """An LF that comes next is a line of its own, and not the rest of a CR LF."""
        if self._keyboard is not None:
            self._keyboard.after_cr = False

    @property
    def has_ended(self) -> bool:
        return self._has_ended

    @property
    def fed_at(self) -> float:
        return self._fed_at

    @property
    def is_pouring(self) -> bool:
        """The last chunk was so large that more is probably waiting."""
        return self._is_pouring

    @property
    def is_streaming(self) -> bool:
        """The last chunk was no keystroke, so whatever it ended in is only cut off."""
        return self._is_streaming

    def catch_up(self, pull: Callable[[], int]) -> None:
        """Take in the keys that have already arrived, up to a line's worth."""
        while not self.is_piped and self.unparsed() < LINE_LIMIT and pull():
            pass

    # Text going out

    def unparsed(self) -> int:
        return len(self._parser)

    def is_empty(self) -> bool:
        return not (self._carried or self._holds_hidden_rest or len(self._parser))

    def is_idle(self) -> bool:
        """Whether the next byte would be the next key, with nothing to deal with before it."""
        if self._has_ended or self._has_resize or self._is_paused:
            return False
        return self._keyboard is not None and self._keyboard.is_idle()

    def next_event(
        self, keypad: bool, editing: bool = False, stops: str = "", escape: Escape = Escape.KEY
    ) -> Event | None:
        while self._holds_hidden_rest and self._keyboard is not None:
            event = self._keyboard.next(keypad=True, editing=True)
            if event is None:
                self._holds_hidden_rest = self._keyboard.is_pasting
                return None
            self._holds_hidden_rest = not (isinstance(event, Key) and event.name == "Enter")
        return self._parser.next(keypad, editing, stops, escape)

    def has_line(self) -> bool:
        """Whether `take_line` is worth a try."""
        return self._claimant is None and self._parser.has_line() and not self.turns.is_over()

    def take_line(self, longest: int, stops: str = "") -> str | None:
        """A whole line of plain text with none of `stops`, if nothing must be dealt with first."""
        if self._claimant or self._carried or self._holds_hidden_rest:
            return None
        if self._has_resize or self._is_paused or not self.turns.has_time():
            return None
        return self._parser.take_line(longest, stops)

    def last_source(self) -> str:
        """Pushed back, this gives the Key that `next_event` has just returned."""
        return self._keyboard.last_source() if self._keyboard is not None else "\n"

    @property
    def is_pasting(self) -> bool:
        return self._keyboard is not None and self._keyboard.is_pasting

    def next_quoted(self, asked_for_modified_keys: bool) -> Event | None:
        """The next character as it stands, even the ESC of a sequence."""
        keyboard = self._keyboard if asked_for_modified_keys else None
        keypad = keyboard is not None and keyboard.is_at_spelled_key()
        return self.next_event(keypad, stops=EVERY_KEY)

    def awaiting(self) -> Awaiting | None:
        """What is unfinished, once `next_event` has returned None."""
        return self._keyboard.awaiting() if self._keyboard is not None else None

    def stop_awaiting(self) -> None:
        """Nothing more has come in time: take what is unfinished as it stands."""
        if self._keyboard is not None:
            self._keyboard.expire()

    def skip_piped_line(self) -> None:
        if isinstance(self._parser, PipeParser):
            self._parser.skip_line()

    def give_up_rest(self) -> str:
        """The unparsed text for another reader, unless it belongs with something kept here."""
        if self._keyboard is None or self._carried or self._holds_hidden_rest:
            return ""
        return self._keyboard.take_rest()

    # What one read leaves for the next

    def carry(self, line: Carried | None) -> None:
        self._carried = line

    def hide_rest(self, line_is_begun: bool) -> None:
        """A hidden read is ending in mid-line."""
        if self._keyboard is None:
            self._holds_hidden_rest = line_is_begun or (not self.is_data and self.unparsed() > 0)
        else:
            self._holds_hidden_rest = len(self._keyboard) > 0 or self._keyboard.is_pasting

    def drop_rest_of_paste(self) -> None:
        """A hidden read with no Editor has ended at a line end inside one."""
        if self._keyboard is not None:
            self._keyboard.drop_rest_of_paste()

    def take_carried(self, hidden: bool) -> Carried | None:
        """A visible read gets nothing of a hidden line, not even the part still queued."""
        carried, self._carried = self._carried, None
        if hidden:
            self._holds_hidden_rest = False
        elif self._holds_hidden_rest and self.is_piped:
            self._holds_hidden_rest = False
            self.skip_piped_line()
        return None if carried and carried.hidden and not hidden else carried

    # Resizes and pauses

    @property
    def has_resize(self) -> bool:
        return self._has_resize

    @property
    def resizes(self) -> int:
        """How many there have been, whichever read was told."""
        return self._resizes

    def note_resize(self) -> None:
        self._has_resize = True
        self._resizes += 1

    def forget_resize(self) -> None:
        self._has_resize = False

    @property
    def is_paused(self) -> bool:
        return self._is_paused

    def pause(self) -> None:
        self._is_paused = True

    def resume(self) -> None:
        self._is_paused = False

    # The pending read

    @property
    def is_claimed(self) -> bool:
        return self._claimant is not None

    @property
    def is_being_read(self) -> bool:
        """Whether a read takes keys as they come, so that none of them is type-ahead."""
        return self._claimant is not None and self._claimant.is_taking_keys()

    def evict_if_stranded(self) -> bool:
        if self._claimant is None or not self._claimant.give_up_if_stranded():
            return False
        self.evict_if_stranded()  # the read under a pop-up
        return True

    def check_unclaimed(self) -> None:
        if self._claimant is not None and not self.evict_if_stranded():
            raise RuntimeError("another read is already waiting on this input")

    def claim(self, read: Claimant) -> None:
        self.check_unclaimed()
        self._claimant = read
        if self._keyboard is not None:
            self._keyboard.mouse_key = read.mouse_key

    def release(self) -> None:
        self._claimant = None
        if self._keyboard is not None:
            self._keyboard.mouse_key = None

    def wake(self) -> None:
        """Have the read look at what has changed."""
        if self._claimant is not None:
            self._claimant.wake()

    def ready_callback(self, read_bytes: ReadBytes) -> Callable[[], None]:
        """In place of `wake`, for a device that lets the pending read fetch a key itself."""
        assert self._claimant is not None
        return functools.partial(self._claimant.input_is_ready, read_bytes)
