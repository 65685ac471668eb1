"""What a command acts on: a draft, the mode that editing is in, and the read around it."""

from collections.abc import Callable, Sequence
from typing import Protocol

from ..keys.events import UNKNOWN, Key
from ..result import Reason
from .completion import Completer, Cycle, insert_shared_start, word_to_complete
from .draft import Draft
from .recall import Entries
from .search import Search


class Host(Protocol):
    """The read that an editor works for."""

    def end(self, reason: Reason) -> None: ...
    def run_binding(self, function: Callable[[], object]) -> None: ...
    def clear_screen(self) -> None: ...

    def ask_completer(self, completer: Completer, word: str, direction: int) -> None:
        """Call it, and pass its answer to `Session.offer`, now or when it comes."""

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """False where there is no room for a list."""

    # For the public Editor

    def end_on_request(self, reason: Reason) -> None: ...
    def redraw_soon(self) -> None: ...
    def give_up_if_stranded(self) -> bool: ...


class Session:
    """Methods that return a bool are commands: False has the terminal beep."""

    def __init__(self, history: Entries | None) -> None:
        self.draft = Draft(history)
        self.host: Host | None = None
        self.key: Key = UNKNOWN
        """The key whose command is running."""
        self.completer: Completer | None = None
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

    def quote_next_key(self) -> bool:
        self.is_quoting = True
        return True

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
        word = word_to_complete(self.draft)
        if word is None or self.host is None or self.completer is None:
            return False
        if self._cycle and self.draft.follows("cycle"):
            self._cycle.step(direction)
        else:
            self.host.ask_completer(self.completer, word, direction)
        return True

    def offer(self, candidates: Sequence[str], direction: int) -> None:
        """Take a completer's answer."""
        word = word_to_complete(self.draft)
        if word is None or self.host is None or insert_shared_start(self.draft, word, candidates):
            return
        if not self.host.list_candidates(candidates):
            self._cycle = Cycle(self.draft, word, candidates)
            self._cycle.step(direction)
