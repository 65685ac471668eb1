"""The one read that may be waiting on an input."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from .._core.keys.events import KeyPress
from .._core.keys.mouse import Report
from .._core.keys.protocol import Parser

if TYPE_CHECKING:
    from .borrowers import Borrowers

ReadBytes = Callable[[int], bytes]
"""Reads at most so many bytes from a device, without blocking. It may raise OSError."""


class PendingRead(Protocol):
    """A read, as its input sees it."""

    def wake(self) -> None:
        """Look at what has changed in the input."""

    def is_taking_keys(self) -> bool:
        """Say whether a key that came now would be taken at once."""

    def edits_several_lines(self) -> bool:
        """Say whether the text may have several lines, for a device that must recognise pastes."""

    def binds_line_feed(self) -> bool:
        """Say whether a line feed is a key of its own, apart from Enter."""

    def input_is_ready(self, read_bytes: ReadBytes) -> None:
        """Do as `wake`, for a device that lets the read fetch the bytes itself."""

    def mouse_key(self, report: Report) -> KeyPress | None:
        """Turn a mouse report into a key such as Click, or return None to have it dropped."""

    def evict_if_loop_stopped(self) -> bool:
        """End the read and return True, if its event loop has stopped without finishing it."""


class ReaderSlot:
    """Holds the read that is pending on one input. There is at most one at a time."""

    __slots__ = ("_parser", "borrowers", "read")

    def __init__(self, parser: Parser) -> None:
        self._parser = parser
        self.read: PendingRead | None = None
        self.borrowers: Borrowers | None = None
        """The tasks that are inside `borrow` for this input, if there are any."""

    @property
    def is_pending(self) -> bool:
        """Whether there is a read, even one that is busy with a key binding."""
        return self.read is not None

    @property
    def is_taking_keys(self) -> bool:
        """Whether a read takes keys as they come, so that none of them is type-ahead."""
        return self.read is not None and self.read.is_taking_keys()

    def attach(self, read: PendingRead) -> None:
        """Make this the pending read. Raise RuntimeError if there is another."""
        self.check_none_is_pending()
        self.read = read
        self._parser.mouse_key = read.mouse_key

    def detach(self) -> None:
        """Free the input for the next read."""
        self.read = None
        self._parser.mouse_key = None
        if self.borrowers is not None:
            self.borrowers.note_change()

    async def wait_for_borrowers(self) -> None:
        """Wait until no other task's `borrow` block is running."""
        while self.borrowers is not None and self.borrowers.keeps_out():
            await self.borrowers.wait_for_block()

    def check_none_is_pending(self) -> None:
        """Raise RuntimeError if a read is pending on a loop that is still running."""
        if self.read is not None and not self.evict_if_loop_stopped():
            raise RuntimeError("another read is already waiting on this input")

    def evict_if_loop_stopped(self) -> bool:
        """End the pending read and return True, if its loop has stopped without finishing it."""
        if self.read is None or not self.read.evict_if_loop_stopped():
            return False
        self.evict_if_loop_stopped()  # if it was a pop-up, its lender is now the pending read
        return True

    def ready_callback(self, read_bytes: ReadBytes) -> Callable[[], None]:
        """Return a callback for `add_reader` that lets the pending read fetch a key itself."""
        assert self.read is not None
        return functools.partial(self.read.input_is_ready, read_bytes)
