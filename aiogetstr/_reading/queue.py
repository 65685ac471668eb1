"""The keys of one input, which outlive the reads that take them."""

from collections.abc import Callable
from time import monotonic
from typing import Final, NamedTuple

from .._core.data import DataParser
from .._core.keys import Key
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
        self.turn_ends: float | None = None
        """When reads must next let other tasks run."""
        self.listener: Callable[[], None] | None = None
        self.early_echo: tuple[Echo, Callable[[], None]] | None = None
        """Set while a plain key can only be appended: how to show it and, once fed, to take it.

        A keystroke meets cold caches, so its latency is the amount of code before the write.
        Whatever changes the field behind the read's back must reset this.
        """

    def check_unclaimed(self) -> None:
        if self.listener is not None:
            raise RuntimeError("another read is already waiting on this input")

    def claim(self, listener: Callable[[], None]) -> None:
        self.check_unclaimed()
        self.listener = listener

    def feed(self, data: bytes) -> None:
        """Empty `data` is the end of input."""
        if data:
            self.fed_at = monotonic()
            self.streaming = len(data) >= BULK or b"\r" in data or b"\n" in data
            self.parser.feed(data)
        elif not self.eof:
            self.eof = True
            self.parser.feed_eof()

    def take_carried(self, hidden: bool) -> Carried | None:
        """A visible read gets nothing of a hidden line, not even the part still queued."""
        carried, self.carried = self.carried, None
        if carried is None or hidden or not carried.hidden:
            return carried
        if carried.reason is None and isinstance(self.parser, DataParser):
            self.parser.skip_line()
        elif carried.reason is None:
            while event := self.parser.next(keypad=False):
                if isinstance(event, Key) and event.name == "Enter":
                    break
        return None

    def wake(self) -> None:
        self.early_echo = None
        if self.listener is not None:
            self.listener()

    def end_turn(self) -> None:
        self.turn_ends = None
