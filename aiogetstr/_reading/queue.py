"""The keys of one input, which outlive the reads that take them."""

from collections.abc import Callable
from time import monotonic
from typing import Final, NamedTuple, Protocol

from .._core.data import DataParser
from .._core.keys import Event, Key
from .._core.parser import KeyParser
from .._core.result import Reason

BULK: Final = 1024
"""After a chunk this large, more is probably waiting."""

Echo = Callable[[bytes], int]
"""Shows a key, and returns whether it did."""


class Carried(NamedTuple):
    """Text that a cancelled read had taken and owes to the next."""

    text: str
    hidden: bool
    reason: Reason | None
    dropped: int


class Listener(Protocol):
    """The read that is waiting."""

    def wake(self) -> None: ...

    def give_up_if_stranded(self) -> bool:
        """End, and return True, if its loop has stopped with the read still pending."""


class KeyQueue:
    """Devices feed it one chunk at a time and only when a read has run dry, which bounds it."""

    def __init__(self, parser: KeyParser | DataParser) -> None:
        self.parser = parser
        self.is_data = isinstance(parser, DataParser)
        self.carried: Carried | None = None
        self.eof = False
        self.resized = False
        self.paused = False
        self.fed_at = 0.0
        self.streaming = False
        """The last chunk was no keystroke, so whatever it ended in is only cut off."""
        self.pouring = False
        """The last chunk was so large that more is probably waiting."""
        self.holds_hidden_rest = False
        """A hidden read has ended in mid-line, and more of that line had arrived."""
        self.turn_ends: float | None = None
        """When reads must next let other tasks run."""
        self.listener: Listener | None = None
        self.early_echo: tuple[Echo, Callable[[], None]] | None = None
        """Set while a plain key can only be appended: how to show it and, once fed, to take it.

        A keystroke meets cold caches, so its latency is the amount of code before the write.
        Whatever changes the field behind the read's back must reset this.
        """

    def check_unclaimed(self) -> None:
        if self.listener is not None and not self.listener.give_up_if_stranded():
            raise RuntimeError("another read is already waiting on this input")

    def claim(self, listener: Listener) -> None:
        self.check_unclaimed()
        self.listener = listener

    def feed(self, data: bytes) -> None:
        """Empty `data` is the end of input."""
        if data:
            self.fed_at = monotonic()
            self.pouring = len(data) >= BULK
            self.streaming = self.pouring or b"\r" in data or b"\n" in data
            self.parser.feed(data)
        elif not self.eof:
            self.eof = True
            self.parser.feed_eof()

    def hide_rest_of_line(self, is_begun: bool) -> None:
        """A hidden read is ending with its line unfinished."""
        if isinstance(parser := self.parser, DataParser):
            self.holds_hidden_rest = is_begun
        else:
            self.holds_hidden_rest = len(parser) > 0 or parser.is_pasting

    def take_carried(self, hidden: bool) -> Carried | None:
        """A visible read gets nothing of a hidden line, not even the part still queued."""
        carried, self.carried = self.carried, None
        if hidden:
            self.holds_hidden_rest = False
        elif self.holds_hidden_rest and isinstance(self.parser, DataParser):
            self.holds_hidden_rest = False
            self.parser.skip_line()
        return None if carried and carried.hidden and not hidden else carried

    def next_event(self, keypad: bool, editing: bool = False, stops: str = "") -> Event | None:
        parser = self.parser
        while self.holds_hidden_rest and isinstance(parser, KeyParser):
            event = parser.next(keypad=True, editing=True)
            if event is None:
                self.holds_hidden_rest = parser.is_pasting
                return None
            self.holds_hidden_rest = not (isinstance(event, Key) and event.name == "Enter")
        return parser.next(keypad, editing, stops)

    def wake(self) -> None:
        self.early_echo = None
        if self.listener is not None:
            self.listener.wake()

    def end_turn(self) -> None:
        self.turn_ends = None
