"""What a read needs from a parser, whether its input is a keyboard or a pipe."""

import enum
from collections.abc import Callable
from typing import Protocol

from .events import Event, KeyPress
from .mouse import Report
from .sequences import TerminalKeys

MouseKey = Callable[[Report], KeyPress | None]
"""Says which key a mouse report is, or None if the report is to be dropped."""


class Awaiting(enum.Enum):
    """Unfinished input, which only more input or a silence can settle."""

    ESCAPE = enum.auto()
    """A lone ESC: the Esc key, or the start of a sequence."""
    SEQUENCE = enum.auto()
    """The first part of an escape sequence or of a paste."""


class Escape(enum.Enum):
    """How a read treats an ESC that does not begin a key's escape sequence."""

    KEY = enum.auto()
    """It is the Esc key, unless another key follows at once."""
    META = enum.auto()
    """It is only ever the start of a Meta key."""
    VI = enum.auto()
    """It is the Esc key, and a command may follow at once."""


class Parser(Protocol):
    """Turns bytes into events. `KeyParser` serves a keyboard, and `PipeParser` a pipe or a file.

    Fed text stays unparsed until a read asks for its next event. A pipe has no keys, sequences or
    pastes, so for a pipe the methods about those do nothing.
    """

    encoding: str
    terminal_keys: TerminalKeys
    mouse_key: MouseKey | None
    """Set by the pending read. With None, mouse reports are dropped."""
    drops_sequences: bool
    """Whether a function key is dropped when keypad is off, and not taken as its characters."""

    def set_encoding(self, encoding: str, errors: str | None = None) -> None:
        """Decode later bytes in this encoding. `errors` applies to a pipe alone."""

    def use_terminal_keys(self, keys: TerminalKeys) -> None:
        """Recognise the keys that terminfo lists, besides those that `sequences.py` knows."""

    # Text coming in

    def feed(self, data: bytes) -> None:
        """Decode a chunk of input, and add it to the unparsed text."""

    def feed_eof(self) -> None:
        """Note the end of input."""

    def feed_signal(self) -> None:
        """Add an interrupt that did not come as a character, such as an SSH break."""

    def unread(self, text: str) -> None:
        """Put text in front of the unparsed text."""

    def forget_cr(self) -> None:
        """Take an LF that comes next as a line end of its own, and not as the rest of a CR LF."""

    # Text going out

    def __len__(self) -> int:
        """Return the number of unparsed characters."""

    def next(
        self, keypad: bool, editing: bool = False, key_chars: str = "", escape: Escape = Escape.KEY
    ) -> Event | None:
        """Return the next event, or None if none is complete.

        With `keypad`, an escape sequence is one key. Without it, the sequence is characters.
        `editing` is True for an Editor's read: a paste then comes as Paste events, and a control
        key can have Meta. Ordinary text comes in runs, but each character in `key_chars` comes as
        a KeyPress. `escape` says how to treat a lone ESC.
        """

    def last_source(self) -> str:
        """Return the text that the last key was parsed from, which `unread` can put back."""

    def has_line(self) -> bool:
        """Say whether a line end has come, so that `take_line` may succeed."""

    def take_line(self, longest: int, key_chars: str) -> str | None:
        """Take the next line and its line end, and return the line.

        Take nothing and return None unless the line is whole, is ordinary text with none of
        `key_chars`, and has at most `longest` characters.
        """

    def take_rest(self) -> str:
        """Remove and return all the unparsed text, for code that reads the input by other means.

        Take nothing and return "" in the middle of a paste or of a character.
        """

    def take_interrupt(self, char: str) -> bool:
        """Remove the first interrupt from the unparsed text, and return whether there was one.

        An interrupt is a signal, or a press outside a paste of `char`, which is the terminal's
        interrupt character. The keys around it stay.
        """

    # Dropping text

    def discard(self) -> None:
        """Drop all the unparsed text, and the rest of a paste that it ends in."""

    def skip_to_interrupt(self, char: str) -> bool:
        """Drop the keys before the last interrupt, or return False if there is no interrupt.

        `char` is as for `take_interrupt`.
        """

    def skip_line(self) -> None:
        """Drop the rest of a piped line, now or as it comes."""

    def drop_rest_of_paste(self) -> None:
        """Drop the rest of the paste that has begun, if any, now or as it comes."""

    # Unfinished input

    @property
    def is_pasting(self) -> bool:
        """Whether a paste has begun and not ended."""

    def is_at_spelled_key(self) -> bool:
        """Say whether a spelled key comes next."""

    def awaiting(self) -> Awaiting | None:
        """Say what is unfinished, once `next` has returned None."""

    def expire(self) -> None:
        """Take what is unfinished as it stands, since nothing more has come in time."""
