"""The state of one input, which outlives the reads that take its keys.

A device feeds a KeyQueue one chunk at a time, and only when more is asked for: by a read that has
run out of keys, or by an `InterruptWatcher`, which looks for Ctrl-C. That bounds the memory.
Other code may read the queue's flags, but only the queue's own methods set them:

| flag           | set by      | cleared by                                    |
|----------------|-------------|-----------------------------------------------|
| `has_ended`    | `feed(b"")` | `reopen`, for an input that may yet have more |
| `has_hung_up`  | `hang_up`   | nothing                                       |
| `is_dismissed` | `dismiss`   | nothing                                       |
| `is_paused`    | `pause`     | `resume`                                      |

The rest of the state is in its parts, such as the unparsed text in `parser`.
"""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Final

from .._core.keys.events import Event
from .._core.keys.parser import KeyParser
from .._core.keys.piped import PipeParser
from .._core.keys.protocol import Escape, Parser
from .._core.rules import LINE_LIMIT
from .keyboard import Keyboard
from .leftovers import Leftovers

CHUNK: Final = 16_384
"""The most bytes that a device feeds at once."""
BULK: Final = 1024
"""After a chunk of this many bytes, more is probably waiting."""
TURN: Final = 0.0015
"""The seconds that reads may work before other tasks run."""
_LINE_END_GAP: Final = 0.05
"""If LF is bound, an LF that comes this many seconds after a CR is a key, and no part of Enter."""


class Resizes:
    """The changes of the terminal's size."""

    __slots__ = ("count", "is_pending")

    def __init__(self) -> None:
        self.is_pending = False
        """Whether there has been one that no read has dealt with."""
        self.count = 0
        """How many there have been, whichever read dealt with them."""

    def note(self) -> None:
        self.is_pending = True
        self.count += 1

    def forget(self) -> None:
        """Mark the pending resize, if any, as dealt with."""
        self.is_pending = False


class LastChunk:
    """What is known of the bytes that were fed last. The bytes are not kept: they may be secret."""

    __slots__ = ("came_at", "was_bulk", "was_more_than_a_key")

    def __init__(self) -> None:
        self.came_at = 0.0
        """The time, by `monotonic`."""
        self.was_bulk = False
        """Whether it was so large that more is probably waiting."""
        self.was_more_than_a_key = False
        """Whether it was bulk or had a line end, as when a program sends lines or a user pastes.

        If so, an unfinished line at its end was probably cut by buffering, and the rest is coming.
        """

    def note(self, data: bytes) -> None:
        self.came_at = monotonic()
        self.was_bulk = len(data) >= BULK
        self.was_more_than_a_key = self.was_bulk or b"\r" in data or b"\n" in data


class Turns:
    """Shares the event loop's time between one input's reads and the program's other tasks.

    A *turn* is how long reads may work before they must return to the loop. Reads that find their
    lines already queued never suspend, so a run of them shares one turn. The shared turn ends at
    the next iteration of the loop.
    """

    def __init__(self) -> None:
        self._shared_until: float | None = None

    @property
    def is_shared(self) -> bool:
        """Whether an earlier read has begun a turn in this iteration of the loop."""
        return self._shared_until is not None

    def is_over(self) -> bool:
        """Say whether the shared turn, if there is one, has used up its time."""
        return self._shared_until is not None and monotonic() > self._shared_until

    def has_time(self) -> bool:
        """Join the shared turn, and say whether a read that would not suspend may go ahead."""
        return monotonic() <= self.join()

    def join(self) -> float:
        """Join the shared turn or begin one, for a read that is starting. Return when it ends."""
        if self._shared_until is None:
            self._shared_until = monotonic() + TURN
            asyncio.get_running_loop().call_soon(self.end)
        return self._shared_until

    def fresh(self) -> float:
        """Begin a turn for a read that the loop has just woken. Return when it ends."""
        self._shared_until = None
        return monotonic() + TURN

    def end(self) -> None:
        """End the shared turn, since the loop has begun another iteration, or has stopped."""
        self._shared_until = None


class KeyQueue:
    """One input's unread keys, and all else that its reads share.

    With `is_piped` the input is lines of text, and nothing in it is a key. With `is_typed` as
    well, a person has typed those lines at some other editor, such as a notebook's.
    """

    def __init__(self, encoding: str, is_piped: bool = False, is_typed: bool = False) -> None:
        self.is_piped: Final = is_piped
        self.is_data: Final = is_piped and not is_typed
        """Whether the input is a pipe or a file with no person behind it."""

        self.parser: Final[Parser] = PipeParser(encoding) if is_piped else KeyParser(encoding)
        self.keyboard: Final = Keyboard(self.parser)
        self.leftovers: Final = Leftovers(self.parser, is_piped, self.is_data)
        self.resizes: Final = Resizes()
        self.last_chunk: Final = LastChunk()
        self.turns: Final = Turns()

        self.has_ended = False
        self.has_hung_up = False
        self.is_dismissed = False
        self.is_paused = False
        self.flushes = 0
        """How often type-ahead has been dropped."""
        self._observer: Callable[[], None] | None = None

    @property
    def encoding(self) -> str:
        return self.parser.encoding

    def wake(self) -> None:
        """Have the pending read, if any, look at what has changed."""
        read = self.keyboard.read
        if read is not None:
            read.wake()

    # What a device reports

    def feed(self, data: bytes) -> None:
        """Add a chunk of input. Empty `data` is the end of input."""
        if data:
            if data.startswith(b"\n") and self._line_feed_is_a_key():
                self.parser.forget_cr()
            self.last_chunk.note(data)
            self.parser.feed(data)
        elif not self.has_ended:
            self.has_ended = True
            self.parser.feed_eof()
        self._tell_observer()

    def _line_feed_is_a_key(self) -> bool:
        """Say whether a line feed that came now, after a CR, would be a press of Ctrl-J."""
        read = self.keyboard.read
        if read is None or not read.binds_line_feed():
            return False
        return monotonic() - self.last_chunk.came_at >= _LINE_END_GAP

    def feed_interrupt(self) -> None:
        """Add an interrupt that did not come as a character, such as an SSH break."""
        # A read of piped lines takes no keys, so the interrupt would wait for some later block.
        if not (self.is_piped and self.keyboard.is_pending):
            self.parser.feed_signal()
        self._tell_observer()

    def hang_up(self) -> None:
        """Note that the peer is gone. What it sent before may be yet to come."""
        if not self.has_hung_up:
            self.has_hung_up = True
            self._tell_observer()

    def dismiss(self) -> None:
        """End the input because the server is closing. Even what was typed ahead is dropped."""
        self.is_dismissed = True
        self.leftovers.carry(None)
        self.parser.discard()
        self.feed(b"")

    def observe(self, observer: Callable[[], None] | None) -> None:
        """Have `observer` called after `feed`, `feed_interrupt`, `hang_up` and `dismiss`.

        None removes the observer.
        """
        self._observer = observer

    def _tell_observer(self) -> None:
        if self._observer is not None:
            self._observer()

    def reopen(self) -> None:
        """Forget an end of input, for a file that may have grown or a tty after Ctrl-D."""
        self.has_ended = False

    def pause(self) -> None:
        """Keep reads from taking keys, while the terminal is a child process's."""
        self.is_paused = True

    def resume(self) -> None:
        self.is_paused = False

    def catch_up(self, pull: Callable[[], int]) -> None:
        """Fetch all the keys that have arrived, by calling a device's `pull` until it has none.

        This stops once LINE_LIMIT characters are waiting. It does nothing for piped input.
        """
        if self.is_piped:
            return
        while self.unparsed() < LINE_LIMIT and pull():
            pass

    # What a read takes

    def unparsed(self) -> int:
        """Return the number of characters that no read has taken."""
        return len(self.parser)

    def is_empty(self) -> bool:
        """Say whether nothing at all waits for the next read."""
        return self.leftovers.is_empty() and not self.unparsed()

    def next_event(
        self, keypad: bool, editing: bool = False, key_chars: str = "", escape: Escape = Escape.KEY
    ) -> Event | None:
        """Return the next event or None, as `Parser.next` does with the same arguments.

        What is left of a password whose read ended early is skipped first (`leftovers.py`).
        """
        if self.leftovers.has_hidden_rest and not self.leftovers.skip_hidden_rest():
            return None
        return self.parser.next(keypad, editing, key_chars, escape)

    def has_line(self) -> bool:
        """Say whether a whole line seems to be waiting. This is a quick test before `take_line`."""
        return self.keyboard.read is None and self.parser.has_line() and not self.turns.is_over()

    def take_line(self, longest: int, key_chars: str = "") -> str | None:
        """Take and return a whole line of plain text, for the short cut in `waiting_line.py`.

        Return None if there is no such line, if it is over `longest` characters or has any of
        `key_chars`, or if anything else must be dealt with first.
        """
        if self.keyboard.read is not None or not self.leftovers.is_empty():
            return None
        if self.keyboard.is_reserved():
            return None
        if self.resizes.is_pending or self.is_paused or not self.turns.has_time():
            return None
        return self.parser.take_line(longest, key_chars)

    def give_up_rest(self) -> str:
        """Remove and return the unparsed text, for code that reads the input by other means.

        Return "" if an earlier read has left part of a line, since the text belongs with that.
        """
        if not self.leftovers.is_empty():
            return ""
        return self.parser.take_rest()

    def push_back(self, text: str) -> None:
        """Put text in front of the input, to be read next."""
        self.parser.unread(text)

    # Dropping type-ahead

    def flush(self) -> None:
        """Drop all that was typed ahead."""
        self.parser.discard()
        self._note_flush()

    def skip_to_interrupt(self, char: str) -> bool:
        """If an interrupt or a typed `char` is waiting, drop the keys before it, as a tty does."""
        if not self.parser.skip_to_interrupt(char):
            return False
        self._note_flush()
        return True

    def take_interrupt(self, char: str) -> bool:
        """Take out an interrupt or a typed `char`, and return whether there was one.

        The keys before it are dropped, unless a read is there to take them.
        """
        keeps_earlier_input = self.is_piped or self.keyboard.is_taking_keys
        if keeps_earlier_input or self.skip_to_interrupt(char):
            return self.parser.take_interrupt(char)
        return False

    def _note_flush(self) -> None:
        self.leftovers.clear()
        self.flushes += 1
