"""Searching history: as the query is typed, or once it is whole."""

from collections.abc import Callable, Iterator, Sequence
from typing import Final, Self

from ...clusters import boundary_before
from ...text import RESET, visible
from .draft import Draft
from .words import FORWARD, blank_before, past_word

_LONGEST_QUERY: Final = 1024
_FIRST_WINDOW: Final = 4096


def upper_rows(prompt: str) -> str:
    """All but a prompt's last line, which stays when something takes that line's place."""
    above, newline, _ = prompt.rpartition("\n")
    return above + newline + RESET if newline else ""  # their colour is not for the newcomer


class Searched:
    """What the last search of each kind was for, and where it stopped."""

    query = ""
    """Of a `Search`."""
    line_query, found_at = "", 0
    """Of a `LineSearch`."""
    typed, typed_at = "", 0
    typed_line: str | None = None
    """Of a search for the text before the cursor."""
    word: int | None = None
    lines_back, way, has_yanked = 0, 1, False
    """Of `yank-last-arg`."""

    def successor(self) -> "Searched":
        """A copy of what a later line can search for again."""
        searched = Searched()
        searched.query = self.query
        searched.line_query = self.line_query
        searched.found_at = self.found_at
        return searched


class Search:
    """The draft shows the present match."""

    hides_the_draft = False

    def __init__(
        self, draft: Draft, lines: Sequence[str], index: int, searched: Searched, direction: int
    ) -> None:
        self.query = ""
        self._draft, self._lines, self._searched = draft, lines, searched
        self._direction = direction
        self._origin = self._match = index, draft.buffer.cursor  # an entry, and an offset into it
        self._failed = False

    @classmethod
    def start(cls, draft: Draft, searched: Searched, direction: int) -> Self | None:
        """None for a draft that has no history."""
        walk, text = draft.walk(), draft.secrecy.disclosed()
        if walk is None or text is None:
            return None
        return cls(draft, walk.lines(text), walk.index, searched, direction)

    def prompt(self, usual: str) -> str:
        kind = ("failed " if self._failed else "") + ("reverse-" if self._direction < 0 else "")
        return upper_rows(usual) + visible(f"({kind}i-search)`{self.query}': ")

    def take(self, command: str | None) -> bool:
        """False for a command that ends the search, and then does its usual work."""
        index, offset = self._match
        line, end = self._lines[index], offset + len(self.query)
        if command in ("reverse-search-history", "forward-search-history"):
            self._find_next(-1 if command == "reverse-search-history" else 1)
        elif command == "backward-delete-char":
            self._find(self.query[: boundary_before(self.query, len(self.query))])
        elif command in ("unix-word-rubout", "vi-unix-word-rubout"):
            is_in_word = line[end : end + 1].isalnum()
            self.add(line[end : past_word(line, end, FORWARD)] if is_in_word else "")
        elif command == "yank":
            self.add(line[end:])
        else:
            return False
        self._show()
        return True

    def add(self, text: str) -> None:
        # A character at a time, so that a query that fails leaves the last match on the screen.
        for char in text[: _LONGEST_QUERY - len(self.query)]:
            if self._failed:
                self.query += char
            else:
                self._find(self.query + char)
        self._show()

    def keep(self) -> None:
        self._searched.query = self.query or self._searched.query

    def go_back(self) -> None:
        self._match, self._failed = self._origin, False
        self._show()

    def _find_next(self, direction: int) -> None:
        turns, self._direction = direction != self._direction, direction
        if turns:
            self._find(self.query)
        else:
            self._find(self.query or self._searched.query, again=bool(self.query))

    def _show(self) -> None:
        draft, (index, offset) = self._draft, self._match
        draft.recall(index)
        draft.buffer.cursor = min(offset, len(draft.buffer))
        draft.beep |= self._failed

    def _find(self, query: str, again: bool = False) -> None:
        """Look for `query` at the present match or, `again`, beyond it."""
        self.query = query
        lines, (index, offset) = self._lines, self._match
        shown = lines[index]
        offset = self._find_in(shown, offset + self._direction if again else offset)
        if offset < 0:
            beyond = (
                range(index - 1, -1, -1) if self._direction < 0 else range(index + 1, len(lines))
            )
            index = next((i for i in beyond if query in lines[i] and lines[i] != shown), -1)
            if index >= 0:
                offset = self._find_in(
                    lines[index], len(lines[index]) if self._direction < 0 else 0
                )
        self._failed = offset < 0
        if not self._failed:
            self._match = index, offset

    def _find_in(self, line: str, start: int) -> int:
        if self._direction > 0:
            return line.find(self.query, start)
        return _rfind(line, self.query, start + len(self.query))


class LineSearch:
    """The query is typed in the draft's place, and `find` gets it at Enter."""

    hides_the_draft = True

    def __init__(self, sign: str, find: Callable[[str], bool]) -> None:
        self.query = ""
        self._sign, self.find = sign, find

    def prompt(self, usual: str) -> str:
        return usual + self._sign + visible(self.query).replace("\n", " ")

    def add(self, text: str) -> None:
        self.query = (self.query + text)[:_LONGEST_QUERY]

    def take(self, command: str | None) -> bool:
        query = self.query
        if command in ("backward-delete-char", "backward-char") and query:
            self.query = query[: boundary_before(query, len(query))]
        elif command in ("unix-word-rubout", "vi-unix-word-rubout"):
            self.query = query[: blank_before(query, len(query), " \t")]
        elif command == "unix-line-discard":
            self.query = ""
        else:
            return False
        return True

    def keep(self) -> None:
        pass

    def go_back(self) -> None:
        pass


def matches_from(
    lines: Sequence[str], index: int, direction: int, text: str, is_anchored: bool
) -> Iterator[int]:
    """The entries beyond `index` that hold the text. The last line is the draft, and no entry."""
    last = len(lines) - 1
    beyond = range(min(index, last) - 1, -1, -1) if direction < 0 else range(index + 1, last)
    return (i for i in beyond if (lines[i].startswith(text) if is_anchored else text in lines[i]))


def _rfind(line: str, query: str, end: int) -> int:
    """`str.rfind` can take len(line) * len(query) steps, and `find` cannot, so look in a mirror."""
    end = min(max(end, 0), len(line))
    if line.endswith(query, 0, end):
        return end - len(query)
    size = _FIRST_WINDOW
    while (found := line[max(end - size, 0) : end][::-1].find(query[::-1])) < 0 and size < end:
        size *= 8
    return end - found - len(query) if found >= 0 else -1
