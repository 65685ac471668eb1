"""Earlier lines: keeping them, and walking through them."""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Final, NamedTuple

from ...rules import LINE_LIMIT
from .undo import UndoList

_ENTRY_OVERHEAD: Final = 64
"""What an entry costs beyond its text, in characters of the budget."""
_MOST_EDITED: Final = 32
"""How many entries' edits a walk keeps."""
_MOST_SUGGESTED_FROM: Final = 20_000
"""How many of the newest entries `suggest` looks at, which bounds its time."""


class Entries:
    """The lines of a history, oldest first.

    The oldest are dropped when there are more than `max_entries`, or when they hold more than
    `budget` characters. None means no such limit.
    """

    _first_number = 0  # how many have been dropped

    def __init__(self, max_entries: int | None = None, budget: int | None = 2 * LINE_LIMIT) -> None:
        self._entries: deque[str] = deque()
        self._max_entries = max_entries
        self._budget = budget
        self._size = 0

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __getitem__(self, index: int) -> str:
        return self._entries[index]

    def append(self, text: str) -> None:
        """Add a line, unless it is empty or repeats the last one."""
        if not isinstance(text, str):
            raise TypeError(f"a history entry must be a str, not {type(text).__name__}")
        if text and not (self._entries and self._entries[-1] == text):
            self._keep(text)
            self._store(text)

    def suggest(self, text: str) -> str | None:
        if not text:
            return None
        for entry in islice(reversed(self._entries), _MOST_SUGGESTED_FROM):
            if entry.startswith(text) and entry != text:
                return entry[len(text) :]
        return None

    def _keep(self, text: str) -> None:
        """Add a line in memory, and drop the oldest lines until the limits are met."""
        self._entries.append(text)
        self._size += len(text) + _ENTRY_OVERHEAD
        while True:
            too_many = self._max_entries is not None and len(self._entries) > self._max_entries
            too_large = self._budget is not None and self._size > self._budget
            if not (too_many or too_large):
                return
            self._size -= len(self._entries.popleft()) + _ENTRY_OVERHEAD
            self._first_number += 1

    def _store(self, text: str) -> None:
        """Save a new line. This does nothing; a history with a file overrides it."""


class _Edited(NamedTuple):
    """A history entry's text as the user left it, with its own undo steps."""

    text: str
    undo: UndoList


class Walk:
    """One line's trip through history, as made with Up and Down.

    It works on a copy of the entries, with the new line after them at index `last`. `index` is the
    entry that is shown. Edits made to entries on the way last until Enter. `convert`, if given,
    changes each entry for this walk.
    """

    def __init__(self, entries: Entries, convert: Callable[[str], str] | None) -> None:
        self._lines = [*(map(convert, entries) if convert else entries), ""]
        self.first_number = entries._first_number
        """The number of the entry at index 0. An entry keeps its number as older ones drop out."""
        self._edits: dict[int, _Edited] = {}
        self.last = len(self._lines) - 1
        self.index = self.last

    @property
    def size(self) -> int:
        """How many characters the edits hold."""
        return sum(len(text) + undo.size for text, undo in self._edits.values())

    def entry(self, index: int) -> str:
        """Return the text at `index`, with any edits that were left there."""
        return self._edits[index].text if index in self._edits else self._lines[index]

    def lines(self, shown: str) -> list[str]:
        """Return every entry as it has been edited, with `shown` for the present one."""
        lines = self._lines.copy()
        for index, (text, _) in self._edits.items():
            lines[index] = text
        lines[self.index] = shown
        return lines

    def move(self, index: int, text: str, undo: UndoList) -> tuple[str, UndoList]:
        """Go to the entry at `index`, and return its text and its undo steps.

        `text` and `undo` belong to the entry that is being left, and are kept for a return to it.
        """
        if text != self._lines[self.index] or undo.has_changes:
            self._edits[self.index] = _Edited(text, undo)
        self.index = index
        found = self._edits.pop(index, None)
        if found is None:
            found = _Edited(self._lines[index], UndoList())
        if len(self._edits) > _MOST_EDITED:
            self.forget_oldest()
        return found

    def forget_oldest(self) -> bool:
        """Drop the edits to one entry, to save memory. Return False if there is nothing to drop.

        The new line keeps its text, and loses only undo steps.
        """
        for index in self._edits:
            if index != self.last:
                del self._edits[index]
                return True
        if self.last not in self._edits:
            return False
        return self._edits[self.last].undo.forget_oldest()
