"""An incremental search backwards through history."""

from collections.abc import Sequence
from typing import Final, Self

from ..clusters import boundary_before
from ..text import visible
from .draft import Draft

_LONGEST_QUERY: Final = 1024
_FIRST_WINDOW: Final = 4096


class Search:
    """The draft shows the present match."""

    def __init__(self, draft: Draft, lines: Sequence[str], index: int, last_query: str) -> None:
        self.query = ""
        self._draft, self._lines, self._last_query = draft, lines, last_query
        self._origin = self._match = index, draft.buffer.cursor  # an entry, and an offset into it
        self._failed = False

    @classmethod
    def start(cls, draft: Draft, last_query: str) -> Self | None:
        """None for a draft that has no history."""
        walk, text = draft.walk(), draft.secrecy.disclosed()
        if walk is None or text is None:
            return None
        return cls(draft, walk.lines(text), walk.index, last_query)

    @property
    def prompt(self) -> str:
        return visible(f"({'failed ' if self._failed else ''}reverse-i-search)`{self.query}': ")

    def add(self, text: str) -> None:
        # A character at a time, so that a query that fails leaves the last match on the screen.
        for char in text[: _LONGEST_QUERY - len(self.query)]:
            if self._failed:
                self.query += char
            else:
                self._find(self.query + char)
        self._show()

    def erase(self) -> None:
        self._find(self.query[: boundary_before(self.query, len(self.query))])
        self._show()

    def find_older(self) -> None:
        self._find(self.query or self._last_query, again=bool(self.query))
        self._show()

    def go_back(self) -> None:
        self._match, self._failed = self._origin, False
        self._show()

    def _show(self) -> None:
        draft, (index, offset) = self._draft, self._match
        draft.recall(index)
        draft.buffer.cursor = min(offset, len(draft.buffer))
        draft.beep |= self._failed

    def _find(self, query: str, again: bool = False) -> None:
        """Look for `query` at the present match or, `again`, before it."""
        self.query = query
        lines, (index, offset) = self._lines, self._match
        shown = lines[index]
        latest_start = offset - 1 if again else offset
        offset = _rfind(shown, query, latest_start + len(query))
        if offset < 0:
            earlier = range(index - 1, -1, -1)
            index = next((i for i in earlier if query in lines[i] and lines[i] != shown), -1)
            offset = _rfind(lines[index], query, len(lines[index])) if index >= 0 else -1
        self._failed = offset < 0
        if not self._failed:
            self._match = index, offset


def _rfind(line: str, query: str, end: int) -> int:
    """`str.rfind` can take len(line) * len(query) steps, and `find` cannot, so look in a mirror."""
    end = min(max(end, 0), len(line))
    if line.endswith(query, 0, end):
        return end - len(query)
    size = _FIRST_WINDOW
    while (found := line[max(end - size, 0) : end][::-1].find(query[::-1])) < 0 and size < end:
        size *= 8
    return end - found - len(query) if found >= 0 else -1
