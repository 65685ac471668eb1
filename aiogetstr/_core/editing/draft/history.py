"""Earlier lines: keeping them, and walking through them."""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from typing import Final

from ...rules import LINE_LIMIT
from .undo import UndoList

_ENTRY_OVERHEAD: Final = 64
_MOST_EDITED: Final = 32
_MOST_SUGGESTED_FROM: Final = 20_000


class Entries:
    """Lines, oldest first."""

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
        """The rest of the newest entry that starts with `text`. An Editor's `suggester`."""
        for entry in islice(reversed(self._entries), _MOST_SUGGESTED_FROM) if text else ():
            if entry.startswith(text) and entry != text:
                return entry[len(text) :]
        return None

    def _keep(self, text: str) -> None:
        self._entries.append(text)
        self._size += len(text) + _ENTRY_OVERHEAD
        while (self._max_entries is not None and len(self._entries) > self._max_entries) or (
            self._budget is not None and self._size > self._budget
        ):
            self._size -= len(self._entries.popleft()) + _ENTRY_OVERHEAD
            self._first_number += 1

    def _store(self, text: str) -> None:
        """Where a history with a file writes to it."""


class Walk:
    """One line's trip through history. The draft is last; edits on the way last until Enter."""

    def __init__(self, entries: Entries) -> None:
        self._lines = [*entries, ""]
        self.first_number = entries._first_number
        """An entry keeps its number when older ones are dropped, though not its index."""
        self._edits: dict[int, tuple[str, UndoList]] = {}
        self.index = self.last = len(self._lines) - 1

    @property
    def size(self) -> int:
        """How many characters the edits hold."""
        return sum(len(text) + undo.size for text, undo in self._edits.values())

    def entry(self, index: int) -> str:
        return self._edits[index][0] if index in self._edits else self._lines[index]

    def lines(self, shown: str) -> list[str]:
        """Every entry as it has been edited, with `shown` for the present one."""
        lines = self._lines.copy()
        for index, (text, _) in self._edits.items():
            lines[index] = text
        lines[self.index] = shown
        return lines

    def move(self, index: int, text: str, undo: UndoList) -> tuple[str, UndoList]:
        """Leave `text` at the present entry, and return what the entry at `index` holds."""
        if text != self._lines[self.index] or undo.has_changes:
            self._edits[self.index] = text, undo
        self.index = index
        found = self._edits.pop(index, None) or (self._lines[index], UndoList())
        if len(self._edits) > _MOST_EDITED:
            self.forget_oldest()
        return found

    def forget_oldest(self) -> bool:
        """Drop the edits to one entry. The draft keeps its text, and loses only undo steps."""
        for index in self._edits:
            if index != self.last:
                del self._edits[index]
                return True
        return self.last in self._edits and self._edits[self.last][1].forget_oldest()
