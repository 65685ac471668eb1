"""Earlier lines: keeping them, walking through them and searching them."""

from collections import deque
from collections.abc import Iterator
from typing import Final

from .rules import LINE_LIMIT
from .undo import UndoList

_ENTRY_OVERHEAD: Final = 64
_MOST_EDITED: Final = 32


class Entries:
    """Lines, oldest first."""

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

    def _keep(self, text: str) -> None:
        self._entries.append(text)
        self._size += len(text) + _ENTRY_OVERHEAD
        while (self._max_entries is not None and len(self._entries) > self._max_entries) or (
            self._budget is not None and self._size > self._budget
        ):
            self._size -= len(self._entries.popleft()) + _ENTRY_OVERHEAD

    def _store(self, text: str) -> None:
        """Where a history with a file writes to it."""


class Walk:
    """One line's trip through history. The draft is last; edits on the way last until Enter."""

    def __init__(self, entries: Entries) -> None:
        self._lines = [*entries, ""]
        self._edits: dict[int, tuple[str, UndoList]] = {}
        self.index = self.last = len(self._lines) - 1

    def line(self, index: int) -> str:
        return self._edits[index][0] if index in self._edits else self._lines[index]

    def move(self, index: int, text: str, undo: UndoList) -> tuple[str, UndoList]:
        """Leave `text` at the present entry, and return what the entry at `index` holds."""
        if text != self._lines[self.index] or undo.has_changes:
            self._edits[self.index] = text, undo
            if len(self._edits) > _MOST_EDITED:
                del self._edits[next(edited for edited in self._edits if edited != self.last)]
        self.index = index
        return self._edits.pop(index, None) or (self._lines[index], UndoList())


class Search:
    """An incremental search backwards from the cursor."""

    def __init__(self, walk: Walk, text: str, cursor: int) -> None:
        self.query = ""
        self.failed = False
        self.origin = walk.index, cursor
        self.index, self.offset = self.origin
        self._walk = walk
        self._first_text = text

    @property
    def prompt(self) -> str:
        return f"({'failed ' if self.failed else ''}reverse-i-search)`{self.query}': "

    def _line(self, index: int) -> str:
        return self._first_text if index == self.origin[0] else self._walk.line(index)

    def find(self, query: str, again: bool = False) -> None:
        """Look for `query` at the present match or, `again`, before it."""
        self.query = query
        shown = self._line(self.index)
        for index in range(self.index, -1, -1):
            line = self._line(index)
            if index == self.index:
                offset = line.rfind(query, 0, max(self.offset + len(query) - again, 0))
            else:
                offset = -1 if line == shown else line.rfind(query)
            if offset >= 0:
                self.index, self.offset, self.failed = index, offset, False
                return
        self.failed = True
