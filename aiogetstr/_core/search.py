"""An incremental search backwards through history."""

from collections.abc import Sequence
from typing import Final

_FIRST_WINDOW: Final = 4096


class Search:
    def __init__(self, lines: Sequence[str], index: int, cursor: int) -> None:
        self.query = ""
        self.failed = False
        self.origin = index, cursor
        self.index, self.offset = self.origin
        self._lines = lines

    @property
    def prompt(self) -> str:
        return f"({'failed ' if self.failed else ''}reverse-i-search)`{self.query}': "

    def find(self, query: str, again: bool = False) -> None:
        """Look for `query` at the present match or, `again`, before it."""
        self.query = query
        lines, index = self._lines, self.index
        shown = lines[index]
        latest_start = self.offset - 1 if again else self.offset
        offset = _rfind(shown, query, latest_start + len(query))
        if offset < 0:
            earlier = range(index - 1, -1, -1)
            index = next((i for i in earlier if query in lines[i] and lines[i] != shown), -1)
            offset = _rfind(lines[index], query, len(lines[index])) if index >= 0 else -1
        self.failed = offset < 0
        if not self.failed:
            self.index, self.offset = index, offset


def _rfind(line: str, query: str, end: int) -> int:
    """`str.rfind` can take len(line) * len(query) steps, and `find` cannot, so look in a mirror."""
    end = min(max(end, 0), len(line))
    if line.endswith(query, 0, end):
        return end - len(query)
    size = _FIRST_WINDOW
    while (found := line[max(end - size, 0) : end][::-1].find(query[::-1])) < 0 and size < end:
        size *= 8
    return end - found - len(query) if found >= 0 else -1
