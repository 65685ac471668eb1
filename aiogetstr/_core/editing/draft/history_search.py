"""Searching history: as the query is typed (`Search`), or once it is whole (`LineSearch`).

While a search is open, the editor gives it text through `add` and commands through `take`. The
editor calls `keep` as it ends the search at the present match, or `go_back` as it abandons the
search. `Searched` holds what outlasts one search. A direction is -1 for older entries, and 1 for
newer.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Final, NamedTuple, Self

from ...clusters import erased_from
from ...text import RESET, visible
from .draft import Draft
from .words import FORWARD, blank_before, past_word

_LONGEST_QUERY: Final = 1024
"""The most characters in a query."""
_FIRST_WINDOW: Final = 4096
"""How many characters `_rfind` reverses at its first try."""


Fold = Callable[[str], str]
"""Puts text in lower case, one character for one, for a search that ignores case."""


def folded(text: str, fold: Fold | None) -> str:
    """Return `text` as a search compares it. With no `fold`, case counts."""
    return text if fold is None else fold(text)


def folded_lines(lines: Sequence[str], fold: Fold | None) -> Sequence[str]:
    return lines if fold is None else [fold(line) for line in lines]


def upper_rows(prompt: str) -> str:
    """Return all but a prompt's last line. Those rows stay when a search replaces the last."""
    above, newline, _ = prompt.rpartition("\n")
    if not newline:
        return ""
    return above + newline + RESET  # so that their colour does not run on into the new line


class Searched:
    """What the last search of each kind was for, and where it stopped."""

    # Incremental search (`Search`)
    query = ""
    """The last query, which a search with an empty query repeats."""

    # Non-incremental search (`LineSearch`)
    line_query = ""
    """The last query, with its leading ^ if it had one."""
    found_at = 0
    """The index of the entry from which a repeat of that search goes on."""

    # Searching for the text before the cursor
    typed = ""
    """The text that was before the cursor when this run of searches began."""
    typed_at = 0
    """The index of the entry that the run has reached."""
    typed_line: str | None = None
    """The last line that the run found, so that duplicates of it are skipped."""

    # `yank-last-arg`
    word: int | None = None
    """The number of the word to take, or None for the last word."""
    lines_back = 0
    """How many entries before the previous one the word comes from."""
    way = 1
    """What each further press adds to `lines_back`: 1 or -1."""
    has_yanked = False
    """Whether the last press inserted a word, which the next press must undo."""

    def successor(self) -> "Searched":
        """Return the `Searched` for the next line, with only what repeats a search."""
        searched = Searched()
        searched.query = self.query
        searched.line_query = self.line_query
        searched.found_at = self.found_at
        return searched


class _Place(NamedTuple):
    """A position in history: an entry's index, and an offset into its text."""

    entry: int
    offset: int


class Search:
    """An incremental search, such as Ctrl-R starts. The draft shows the present match.

    `lines` has the entries and then the line being typed, and `index` is the one that is shown.
    Unless `fold` is None, case is ignored.
    """

    hides_the_draft = False
    """Whether the field shows only the search's prompt. It does for a `LineSearch`."""

    def __init__(
        self,
        draft: Draft,
        lines: Sequence[str],
        index: int,
        searched: Searched,
        direction: int,
        fold: Fold | None,
    ) -> None:
        self.query = ""
        self._draft = draft
        self._lines = lines
        self._fold = fold
        self._folded_lines = folded_lines(lines, fold)
        self._folded_query = ""
        self._searched = searched
        self._direction = direction
        self._origin = _Place(index, draft.buffer.cursor)
        self._match = self._origin
        self._failed = False

    @classmethod
    def start(
        cls, draft: Draft, searched: Searched, direction: int, fold: Fold | None
    ) -> Self | None:
        """Start a search at the cursor. Return None if the draft is hidden or has no history."""
        walk = draft.walk()
        text = draft.secrecy.disclosed()
        if walk is None or text is None:
            return None
        return cls(draft, walk.lines(text), walk.index, searched, direction, fold)

    def prompt(self, usual: str) -> str:
        """Return the read's `usual` prompt with the search's status in place of its last line."""
        failed = "failed " if self._failed else ""
        reverse = "reverse-" if self._direction < 0 else ""
        return upper_rows(usual) + visible(f"({failed}{reverse}i-search)`{self.query}': ")

    def take(self, command: str) -> bool:
        """Apply a command to the search.

        Here C-w adds the rest of the matched word to the query, and C-y adds the rest of the line.
        Return False for a command that means nothing to a search.
        """
        index, offset = self._match
        line = self._lines[index]
        end = offset + len(self.query)
        if command in ("reverse-search-history", "forward-search-history"):
            self._find_next(-1 if command == "reverse-search-history" else 1)
        elif command == "backward-delete-char":
            self._find(self.query[: erased_from(self.query, len(self.query))])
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
        """Remember the query, if there is one, for a later search to repeat."""
        self._searched.query = self.query or self._searched.query

    def go_back(self) -> None:
        """Return to the entry and the cursor position at which the search began."""
        self._match = self._origin
        self._failed = False
        self._show()

    def _find_next(self, direction: int) -> None:
        """Go to the next match. With an empty query, use that of the last search.

        A change of direction keeps the query, even an empty one, and tries the present match first.
        """
        changes_direction = direction != self._direction
        self._direction = direction
        if changes_direction:
            self._find(self.query)
        else:
            self._find(self.query or self._searched.query, again=bool(self.query))

    def _show(self) -> None:
        """Put the present match in the draft, and beep if the query was not found."""
        draft = self._draft
        index, offset = self._match
        draft.recall(index)
        draft.buffer.cursor = min(offset, len(draft.buffer))
        if self._failed:
            draft.beep = True

    def _find(self, query: str, again: bool = False) -> None:
        """Set the query, and look for it from the present match on. `again` skips that match."""
        self.query = query
        self._folded_query = folded(query, self._fold)
        index, offset = self._match
        if again:
            offset += self._direction
        offset = self._find_in(self._folded_lines[index], offset)
        if offset < 0:
            index, offset = self._find_beyond(index)
        self._failed = offset < 0
        if not self._failed:
            self._match = _Place(index, offset)

    def _find_beyond(self, index: int) -> _Place:
        """Return the nearest match in an entry beyond `index`. Its offset is -1 if there is none.

        Duplicates of the entry at `index` are skipped.
        """
        lines = self._folded_lines
        query = self._folded_query
        shown = self._lines[index]
        is_backward = self._direction < 0
        beyond = range(index - 1, -1, -1) if is_backward else range(index + 1, len(lines))
        for other in beyond:
            line = lines[other]
            if query in line and self._lines[other] != shown:
                start = len(line) if is_backward else 0
                return _Place(other, self._find_in(line, start))
        return _Place(index, -1)

    def _find_in(self, line: str, start: int) -> int:
        """Return the offset of the query in `line`, searching from `start`, or -1."""
        if self._direction > 0:
            return line.find(self._folded_query, start)
        return _rfind(line, self._folded_query, start + len(self.query))


class LineSearch:
    """A search whose query is typed whole, in the draft's place, as after vi's "/".

    `sign` is shown before the query. At Enter, `find` gets the query and returns whether it found
    an entry.
    """

    hides_the_draft = True

    def __init__(self, sign: str, find: Callable[[str], bool]) -> None:
        self.query = ""
        self._sign = sign
        self.find = find

    def prompt(self, usual: str) -> str:
        """Return the `usual` prompt, followed by the sign and the query."""
        return usual + self._sign + visible(self.query).replace("\n", " ")

    def add(self, text: str) -> None:
        self.query = (self.query + text)[:_LONGEST_QUERY]

    def take(self, command: str) -> bool:
        """Apply an erasing command to the query. Return False if the command does not apply."""
        query = self.query
        if command in ("backward-delete-char", "backward-char") and query:
            self.query = query[: erased_from(query, len(query))]
        elif command in ("unix-word-rubout", "vi-unix-word-rubout"):
            self.query = query[: blank_before(query, len(query), " \t")]
        elif command == "unix-line-discard":
            self.query = ""
        else:
            return False
        return True

    def keep(self) -> None:
        """Do nothing: `find` is what remembers the query."""

    def go_back(self) -> None:
        """Do nothing: the draft has not changed."""


def matches_from(
    lines: Sequence[str], index: int, direction: int, text: str, is_anchored: bool
) -> Iterator[int]:
    """Return the indexes of the entries beyond `index` that hold `text`, nearest first.

    If `is_anchored`, an entry must start with the text. The last of `lines` is the draft, which is
    not searched.
    """
    last = len(lines) - 1
    beyond = range(min(index, last) - 1, -1, -1) if direction < 0 else range(index + 1, last)
    if is_anchored:
        return (i for i in beyond if lines[i].startswith(text))
    return (i for i in beyond if text in lines[i])


def _rfind(line: str, query: str, end: int) -> int:
    """Return the offset of the last `query` in `line[:end]`, or -1.

    `str.rfind` can take len(line) * len(query) steps, while `str.find` takes linear time. So this
    uses `find` on reversed text, in growing windows.
    """
    end = min(max(end, 0), len(line))
    if line.endswith(query, 0, end):
        return end - len(query)
    size = _FIRST_WINDOW
    while True:
        window = line[max(end - size, 0) : end]
        found = window[::-1].find(query[::-1])
        if found >= 0:
            return end - found - len(query)
        if size >= end:
            return -1
        size *= 8
