"""What a command acts on: a draft, the mode that editing is in, and the read around it."""

import functools
from collections.abc import Callable, Sequence
from typing import Literal, Protocol

from ..keys.events import UNKNOWN, KeyPress, Paste
from ..result import Reason
from .draft.draft import Draft
from .draft.history_search import LineSearch, Search, Searched
from .draft.words import line_end, line_start
from .keymap.argument import Argument
from .keymap.bindings import Bindings, UserBindings
from .keymap.macros import Macros
from .modal import ViState
from .settings import Completer, Settings

Repaint = Literal["field", "screen", "scrollback"]
"""How much is cleared first."""
_MOST_ROWS_AT_ONCE = 50


class Host(Protocol):
    """The read that an editor works for."""

    @property
    def has_rows(self) -> bool:
        """False on a pipe, a dumb terminal, or a peer that echoes for itself."""

    def end(self, reason: Reason) -> None: ...
    def repaint(self, cleared: Repaint) -> None: ...
    def expand_tilde(self, word: str) -> str: ...
    def has_keys_waiting(self) -> bool: ...

    def run_binding(self, function: Callable[[], object]) -> bool:
        """False if it has passed the key on, to do what it would do unbound."""

    def position_at(self, y: int, x: int) -> int | None:
        """The position in the text of what is at a place on the screen."""

    def step_row(self, direction: int, column: int | None) -> tuple[int, int] | None:
        """The position a row up or down, if there is such a row, and the column to keep."""

    def ask_completer(
        self, completer: Completer, word: str, take: Callable[[Sequence[str]], None]
    ) -> None:
        """Call it, and pass its answer to `take`, now or when it comes."""

    def ask_suggester(self) -> None:
        """Unless it has seen this text, call it, and pass its answer to `Session.suggest`."""

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """False where there is no room for a list."""

    def show_lines(self, lines: Sequence[str]) -> bool:
        """The same, for lines of text."""

    def has_ended(self) -> bool:
        """Whether its outcome is known, though its task may not have it yet."""

    def is_being_cancelled(self) -> bool: ...
    def end_on_request(self, reason: Reason) -> None: ...
    def redraw_soon(self) -> None: ...
    def evict_if_loop_stopped(self) -> bool: ...


class Session:
    """Methods that return a bool serve as commands: False has the terminal beep.

    Defaults are the class's, so that what is not in use takes no memory.
    """

    host: Host | None = None
    key: KeyPress = UNKNOWN
    """The key whose command is running."""
    function_keys_are_text = False
    keymap = "emacs"
    overwrites = False
    vi: ViState | None = None

    # What waits for more keys
    search: Search | LineSearch | None = None
    argument: Argument | None = None
    keeps_argument = False
    """The argument is whole, and is for the next command."""
    keys_to_quote = 0
    flushes_seen = 0
    """How often the input had been flushed when the last key was typed."""
    wants_char: Callable[[str], bool] | None = None

    # What one command leaves for the next
    cycle: Callable[[int], bool] | None = None
    """Takes so many steps through the candidates of a completion."""
    next_entry: int | None = None
    """The number of the history entry that the next line starts from."""
    asks_to_accept = False
    """The running command would accept the line. `Dispatch` decides whether it may."""
    _suggestion = 0, ""  # the revision of the text, and what might follow it
    _column: int | None = None
    _macros: Macros | None = None

    def __init__(
        self,
        draft: Draft,
        settings: Settings,
        bindings: Bindings,
        new_vi: Callable[["Session"], ViState],
    ) -> None:
        self.bindings = bindings
        self._new_vi = new_vi
        self.draft = draft
        self.settings = settings

    def successor(self) -> "Session":
        """A new session, with a copy of what the user expects to last from line to line.

        It takes over after a secret. So what is not copied here cannot outlast one.
        """
        session = Session(
            self.draft.successor(), self.settings, Bindings(self.bindings.keymap), self._new_vi
        )
        session.searched = self.searched.successor()
        if self._macros is not None:
            session.macros.last = self._macros.last
        if self.vi is not None:
            session.vi = self._new_vi(session)
            session.vi.copy_from(self.vi)
        if self.keymap != "emacs":
            session.use_keymap("vi-insert")
        return session

    def end(self, reason: Reason) -> bool:
        if reason is Reason.NEWLINE:
            self.asks_to_accept = True
        elif self.host is not None:
            self.host.end(reason)
        return True

    def repaint(self, cleared: Repaint) -> bool:
        if self.host is not None:
            self.host.repaint(cleared)
        return True

    def kill(self, to: int) -> None:
        """In vi, kills in a row do not join."""
        self.draft.kill(to, joins=self.keymap == "emacs")

    def click(self, y: int, x: int) -> None:
        if self.host is not None and (position := self.host.position_at(y, x)) is not None:
            self.end_search()
            self.stop_waiting()
            self.draft.next_command()
            self.draft.move_near(position)
            self.command_is_done("forward-char")

    # Modes

    def use_mode(self, mode: str) -> None:
        """Switch to "emacs" or "vi", unless that is the mode already."""
        if (mode == "emacs") != (self.keymap == "emacs"):
            self.stop_waiting()
            self.overwrites = False
            self.use_keymap("emacs" if mode == "emacs" else "vi-insert")

    def use_keymap(self, name: str) -> None:
        if name != "emacs" and self.vi is None:
            self.vi = self._new_vi(self)
        if name != self.keymap:
            self.keymap = name
            if self.vi is not None:
                self.vi.keymap_changed()
            if self.host is not None:
                self.host.redraw_soon()  # which also sets the cursor's shape

    @property
    def user_bindings(self) -> UserBindings:
        return self.settings.user_keymaps.get(self.keymap, {})

    def start_afresh(self) -> None:
        """For a new line."""
        self.search, self.overwrites, self.cycle = None, False, None
        self.stop_waiting()
        if self.vi is not None:
            self.vi.start_afresh()

    @property
    def looks_at_each_key(self) -> bool:
        """False if text is only to be inserted."""
        if self.argument or self.wants_char or self.keys_to_quote or self.overwrites:
            return True
        return self.keymap == "vi-command" or (
            self._macros is not None and self._macros.is_recording
        )

    # Arguments, and commands that need another key

    @property
    def count(self) -> int:
        return 1 if self.argument is None else self.argument.count

    @property
    def has_count(self) -> bool:
        return self.argument is not None and self.argument.is_explicit

    def ask_for_char(self, take: Callable[[str], bool]) -> bool:
        """The argument lasts until it comes."""
        self.wants_char = take
        return True

    def stop_waiting(self) -> None:
        self.argument, self.wants_char, self.keys_to_quote = None, None, 0

    def command_is_done(self, name: str | None) -> None:
        """With None, text has been put in, or a command has had a key that it waited for."""
        if (argument := self.argument) is not None:
            is_needed = (
                argument.is_open or self.keeps_argument or self.wants_char or self.keys_to_quote
            )
            self.keeps_argument = False
            self.draft.beep |= argument.is_too_large
            if argument.is_too_large or not is_needed:
                self.argument = None
        if self.vi is not None and self.search is None:
            self.vi.command_is_done(name)

    # Macros

    @property
    def macros(self) -> Macros:
        if self._macros is None:
            self._macros = Macros()
        return self._macros

    @property
    def is_playing(self) -> bool:
        return self._macros is not None and self._macros.is_playing

    def record(self, event: KeyPress | Paste, starts_a_command: bool) -> None:
        """A key that is typed into hidden text ends a recording."""
        macros = self._macros
        if macros is None or not macros.is_recording or macros.is_playing:
            return
        if self.draft.secrecy.is_hidden or not macros.record(event, starts_a_command):
            macros.end_recording(keep=False)
            self.draft.beep = True

    def stop_macros(self) -> None:
        if self._macros is not None:
            self._macros.stop()
            self._macros.end_recording(keep=False)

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

    def move_by_row(self, direction: int, is_a_command: bool = True) -> bool:
        """False from the first or the last row."""
        draft, has_moved = self.draft, False
        goes_on = draft.follows("row") if is_a_command else draft.has_just("row")
        column, way = self._column if goes_on else None, -direction if self.count < 0 else direction
        for _ in range(min(abs(self.count), _MOST_ROWS_AT_ONCE)):
            if self.host is None or (step := self.host.step_row(way, column)) is None:
                break
            position, column = step
            draft.move_near(position)
            has_moved = True
        if has_moved:
            self._column, self.argument = column, None
            draft.did("row")
        return has_moved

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

    @functools.cached_property
    def searched(self) -> Searched:
        return Searched()

    def end_search(self) -> None:
        """Keep the match."""
        if self.search:
            self.search.keep()
            self.search = None

    def abort_search(self) -> None:
        if self.search:
            self.search.go_back()
            self.search = None
