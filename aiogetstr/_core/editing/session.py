"""What a command acts on: a draft, the mode that editing is in, and the read around it."""

from collections.abc import Callable, Sequence
from typing import Protocol

from ..keys.events import UNKNOWN, Key
from ..result import Reason
from .completion import Completer, Cycle, as_listed, insert_shared_start, word_to_complete
from .draft import Draft
from .recall import Entries
from .search import Search
from .settings import Settings
from .words import line_end, line_start


class Host(Protocol):
    """The read that an editor works for."""

    @property
    def has_rows(self) -> bool:
        """False on a pipe, a dumb terminal, or a peer that echoes for itself."""

    def end(self, reason: Reason) -> None: ...
    def clear_screen(self) -> None: ...

    def run_binding(self, function: Callable[[], object]) -> bool:
        """False if it has passed the key on, to do what it would do unbound."""

    def position_at(self, y: int, x: int) -> int | None:
        """The position in the text of what is at a place on the screen."""

    def ask_completer(self, completer: Completer, word: str, direction: int) -> None:
        """Call it, and pass its answer to `Session.offer`, now or when it comes."""

    def ask_suggester(self) -> None:
        """Unless it has seen this text, call it, and pass its answer to `Session.suggest`."""

    def step_row(self, direction: int, column: int | None) -> tuple[int, int] | None:
        """The position a row up or down, if there is such a row, and the column to keep."""

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """False where there is no room for a list."""

    # For the public Editor

    def end_on_request(self, reason: Reason) -> None: ...
    def redraw_soon(self) -> None: ...
    def give_up_if_stranded(self) -> bool: ...


class Session:
    """Methods that return a bool are commands: False has the terminal beep."""

    _suggestion = 0, ""  # the revision of the text, and what might follow it
    _column: int | None = None

    def __init__(self, history: Entries | None) -> None:
        self.draft = Draft(history)
        self.settings = Settings()
        self.host: Host | None = None
        self.key: Key = UNKNOWN
        """The key whose command is running."""
        self.function_keys_are_text = False
        self.is_quoting = False
        self.search: Search | None = None
        self._last_query = ""
        self._cycle: Cycle | None = None

    def end(self, reason: Reason) -> bool:
        if self.host is not None:
            self.host.end(reason)
        return True

    def clear_screen(self) -> bool:
        if self.host is not None:
            self.host.clear_screen()
        return True

    def insert_key(self) -> bool:
        key = self.key
        char = key.char
        if not char and self.function_keys_are_text:
            char = chr(key.code & 0xFF)
        if key.meta or char in ("", "\0"):
            return False
        self.draft.insert(char, typed=True)
        return True

    def click(self, y: int, x: int) -> None:
        if self.host is not None and (position := self.host.position_at(y, x)) is not None:
            self.end_search()
            self.draft.next_command()
            self.draft.move_near(position)

    def quote_next_key(self) -> bool:
        self.is_quoting = True
        return True

    # Several lines

    @property
    def is_multiline(self) -> bool:
        if not self.settings.wants_lines:
            return False
        return self.host is not None and self.host.has_rows and not self.draft.secrecy.is_hidden

    @property
    def has_lines(self) -> bool:
        """Whether the draft is laid out in lines. It is if it has several, in any Editor."""
        return self.draft.buffer.newlines > 0 or self.is_multiline

    def line_start(self) -> int:
        buffer = self.draft.buffer
        return line_start(buffer, buffer.cursor) if buffer.newlines and self.is_multiline else 0

    def line_end(self) -> int:
        buffer = self.draft.buffer
        has_lines = buffer.newlines and self.is_multiline
        return line_end(buffer, buffer.cursor) if has_lines else len(buffer)

    def move_by_row(self, direction: int) -> bool:
        """False from the first or the last row."""
        column = self._column if self.draft.follows("row") else None
        if self.host is None or (step := self.host.step_row(direction, column)) is None:
            return False
        position, self._column = step
        self.draft.move_near(position)
        self.draft.did("row")
        return True

    # Suggestions

    def suggest(self, text: str) -> None:
        self._suggestion = self.draft.buffer.revision, text
        self.settings.revision += 1

    @property
    def suggestion(self) -> str:
        revision, text = self._suggestion
        if not text or revision != self.draft.buffer.revision or self.settings.suggester is None:
            return ""
        return "" if self.search or self.draft.secrecy.is_hidden else text

    def suggestion_at_cursor(self) -> str:
        """It is asked for now if need be, so that keys do the same however they are batched."""
        buffer = self.draft.buffer
        if self.settings.suggester is None or buffer.cursor < len(buffer) or self.host is None:
            return ""
        self.host.ask_suggester()
        return self.suggestion

    # Searching

    def start_search(self) -> bool:
        self.search = Search.start(self.draft, self._last_query)
        return self.search is not None

    def end_search(self) -> None:
        """Keep the match."""
        if self.search:
            self._last_query = self.search.query or self._last_query
            self.search = None

    def abort_search(self) -> None:
        if self.search:
            self.search.go_back()
            self.search = None

    # Completing

    def complete(self, direction: int) -> bool:
        completer = self.settings.completer
        word = word_to_complete(self.draft, self.settings.delimiters)
        if word is None or self.host is None or completer is None:
            return False
        if self._cycle and self.draft.follows("cycle"):
            self._cycle.step(direction)
        else:
            self.host.ask_completer(completer, word, direction)
        return True

    def offer(self, candidates: Sequence[str], direction: int) -> None:
        """Take a completer's answer."""
        word = word_to_complete(self.draft, self.settings.delimiters)
        if word is None or self.host is None or insert_shared_start(self.draft, word, candidates):
            return
        if not self.host.list_candidates(as_listed(candidates)):
            self._cycle = Cycle(self.draft, word, candidates)
            self._cycle.step(direction)
