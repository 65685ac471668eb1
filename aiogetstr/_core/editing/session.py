"""What a command acts on: a draft, the modes, and the read around them.

Commands switch modes on, such as a search or a numeric argument, and `Dispatch` then gives later
keys to that mode. `start_afresh` switches them off for a new line.

Declare a new mode as a class attribute of `Session`, with "off" as its value. It then takes no
memory until it is used, and while it is on, `short_cuts` has the field drawn after every key.
"""

import functools
from collections.abc import Callable
from typing import Final, NamedTuple, Protocol

from ..keys.events import UNKNOWN, KeyPress, Paste
from ..result import Reason
from .draft.completing import Menu
from .draft.draft import Draft
from .draft.history_search import LineSearch, Search, Searched
from .draft.words import line_end, line_start
from .host import Host, Repaint
from .keymap.argument import Argument
from .keymap.bindings import Bindings, UserBindings
from .keymap.macros import Macros
from .settings import Settings

Edit = Callable[["Session"], bool]
"""The code of a command. It returns False to have the terminal beep."""

_MOST_ROWS_AT_ONCE: Final = 50
"""The most rows that one key moves by, whatever its count: each step needs a layout."""


class ViState(Protocol):
    """All that the rest of the editor knows of vi mode. `vi/state.py` implements it.

    That file imports this one, and is itself imported only when vi mode is first used.
    """

    overwritten: list[str] | None
    """During vi's R, the characters that typing has replaced. None at any other time."""

    def copy_from(self, other: "ViState") -> None:
        """Copy from `other`, into this state, what vi's `.` and `;` keys would repeat."""

    def start_afresh(self) -> None:
        """Get ready for a new line."""

    def keymap_changed(self) -> None:
        """Note that the session has switched to another keymap."""

    def command_is_done(self, name: str | None) -> None:
        """Note that a command has run, and keep the cursor where vi allows it.

        `name` is the command's name in readline. It is None after a paste, or after a key that an
        earlier command was waiting for.
        """


class _Suggestion(NamedTuple):
    """The suggester's answer, and the revision of the text that it was for."""

    revision: int
    text: str


class Session:
    """All the state that keys can change, for one editor.

    A method that returns a bool can serve as a command: False has the terminal beep.
    """

    host: Host | None = None
    """The pending read. None between reads."""
    key: KeyPress = UNKNOWN
    """The key whose command is running."""
    function_keys_are_text = False
    """Whether a function key inserts the low byte of its code, as in some curses libraries."""
    expands_tabs = False
    """Whether Tab inserts spaces, as in PDCurses."""
    keymap = "emacs"
    overwrites = False
    """Whether typing replaces the text at the cursor."""
    vi: ViState | None = None
    flushes_seen = 0
    """How often the input had been flushed at the last typed key. Another flush stops a macro."""

    # What waits for more keys
    search: Search | LineSearch | None = None
    menu: Menu | None = None
    """The completion menu, open or closed, if the application wants one."""
    argument: Argument | None = None
    """The numeric argument, which gives a command its `count`."""
    keeps_argument = False
    """Whether `universal-argument` has just run, so the next command must get its argument."""
    keys_to_quote = 0
    """How many more keys are to be inserted as they are, after `quoted-insert`."""
    wants_char: Callable[[str], bool] | None = None
    """The rest of a command that needs a character, such as vi's `f`."""

    # What one command leaves for the next
    cycle: Callable[[int], bool] | None = None
    """Moves a number of steps through the last completion's candidates, as repeated Tabs do.

    It returns False if the completer has been replaced since.
    """
    next_entry: int | None = None
    """The number of the history entry that the next line starts from."""
    asks_to_accept = False
    """The running command would accept the line. `Dispatch` decides whether it may."""
    _suggestion = _Suggestion(0, "")
    _column: int | None = None  # the column that a run of Up and Down keys aims for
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
        """Return a new session, with a copy of what the user expects to last from line to line."""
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
        """End the read, and return True.

        For a newline, only set `asks_to_accept`: `Dispatch` may have to run the application's
        binding of Enter first.
        """
        if reason is Reason.NEWLINE:
            self.asks_to_accept = True
        elif self.host is not None:
            self.host.end(reason)
        return True

    def repaint(self, cleared: Repaint) -> bool:
        """Clear the field, the screen or the scrollback too, draw afresh, and return True."""
        if self.host is not None:
            self.host.repaint(cleared)
        return True

    def kill(self, to: int) -> None:
        """Cut the text between the cursor and `to`. Consecutive kills join, except in vi."""
        self.draft.kill(to, joins=self.keymap == "emacs")

    def click(self, y: int, x: int) -> None:
        """Move the cursor to the text at a cell of the screen, if there is any."""
        if self.host is None:
            return
        position = self.host.position_at(y, x)
        if position is not None:
            self.end_search()
            self.stop_waiting()
            self.draft.next_command()
            self.draft.move_near(position)
            self.command_is_done("forward-char")

    @property
    def filters_text(self) -> bool:
        """Whether to call `on_insert`. No hook is called where there are no rows, as on a pipe."""
        return self.settings.on_insert is not None and self.host is not None and self.host.has_rows

    def filtered(self, text: str) -> str:
        """Return what `on_insert` makes of text that is typed, pasted or yanked.

        Beep if the hook refuses the text by returning "".
        """
        on_insert = self.settings.on_insert
        if on_insert is None or not text or not self.filters_text:
            return text
        answer: object = on_insert(text)
        if not isinstance(answer, str):
            raise TypeError(f"on_insert must return a str, not {type(answer).__name__}")
        if not answer:
            self.draft.beep = True
        return answer

    @property
    def open_menu(self) -> Menu | None:
        """The completion menu, if it is open and may show."""
        menu = self.menu
        if menu is None or not menu.is_open or self.settings.menu is None:
            return None
        return None if self.draft.secrecy.is_hidden else menu

    # Modes

    def use_mode(self, mode: str) -> None:
        """Switch to "emacs" or "vi", unless that is the mode already."""
        if (mode == "emacs") != (self.keymap == "emacs"):
            self.stop_waiting()
            self.overwrites = False
            self.use_keymap("emacs" if mode == "emacs" else "vi-insert")

    def use_keymap(self, name: str) -> None:
        """Switch to "emacs", "vi-insert" or "vi-command"."""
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
        """The inputrc's bindings for the keymap in use."""
        return self.settings.user_keymaps.get(self.keymap, {})

    def start_afresh(self) -> None:
        """Switch every mode off, for a new line."""
        self.search = None
        self.overwrites = False
        self.cycle = None
        self.menu = None
        self.stop_waiting()
        if self.vi is not None:
            self.vi.start_afresh()

    @property
    def looks_at_each_key(self) -> bool:
        """Whether each character must come as a key. If not, text can be inserted in runs."""
        if self.argument or self.wants_char or self.keys_to_quote or self.overwrites:
            return True
        if self.keymap == "vi-command" or self.settings.on_insert is not None:
            return True
        return self._macros is not None and self._macros.is_recording

    # Arguments, and commands that need another key

    @property
    def count(self) -> int:
        """The numeric argument of the running command, or 1."""
        return 1 if self.argument is None else self.argument.count

    @property
    def has_count(self) -> bool:
        """Whether the user has typed a number for the running command."""
        return self.argument is not None and self.argument.is_explicit

    def ask_for_char(self, take: Callable[[str], bool]) -> bool:
        """Have the next character go to `take`. The numeric argument lasts until then."""
        self.wants_char = take
        return True

    def stop_waiting(self) -> None:
        """Drop the numeric argument, and any command that waits for another key."""
        self.argument = None
        self.wants_char = None
        self.keys_to_quote = 0

    def command_is_done(self, name: str | None) -> None:
        """Tidy up after a command: drop its numeric argument, and tell vi.

        `name` is None after a paste, or after a key that an earlier command was waiting for.
        """
        argument = self.argument
        if argument is not None:
            awaits_a_key = self.wants_char or self.keys_to_quote
            is_needed = argument.is_open or self.keeps_argument or awaits_a_key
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
        """Add an event to the macro being recorded, if any. Hidden text ends the recording."""
        macros = self._macros
        if macros is None or not macros.is_recording or macros.is_playing:
            return
        if self.draft.secrecy.is_hidden or not macros.record(event, starts_a_command):
            macros.end_recording(keep=False)
            self.draft.beep = True

    def stop_macros(self) -> None:
        """Stop playing, and abandon any recording."""
        if self._macros is not None:
            self._macros.stop()
            self._macros.end_recording(keep=False)

    # Several lines

    @property
    def is_multiline(self) -> bool:
        """Whether keys such as Up and M-Enter work on a draft of several lines.

        The application must have asked for that, and the screen must be able to show the lines.
        """
        if not self.settings.wants_lines:
            return False
        return self.host is not None and self.host.has_rows and not self.draft.secrecy.is_hidden

    @property
    def has_lines(self) -> bool:
        """Whether the draft is laid out in lines. A newline is enough, without `is_multiline`."""
        return self.draft.buffer.newlines > 0 or self.is_multiline

    def line_start(self) -> int:
        """Return where the cursor's line starts. Unless `is_multiline`, the draft is one line."""
        buffer = self.draft.buffer
        if buffer.newlines and self.is_multiline:
            return line_start(buffer, buffer.cursor)
        return 0

    def line_end(self) -> int:
        """Return where the cursor's line ends."""
        buffer = self.draft.buffer
        if buffer.newlines and self.is_multiline:
            return line_end(buffer, buffer.cursor)
        return len(buffer)

    def move_by_row(self, direction: int, is_a_command: bool = True) -> bool:
        """Move count rows up (-1) or down (1). Return False from the first or the last row.

        `is_a_command` is False if `Draft.next_command` has not been called for this key.
        """
        if self.host is None:
            return False
        draft = self.draft
        follows_a_row_move = draft.follows("row") if is_a_command else draft.has_just("row")
        column = self._column if follows_a_row_move else None
        if self.count < 0:
            direction = -direction
        has_moved = False
        for _ in range(min(abs(self.count), _MOST_ROWS_AT_ONCE)):
            step = self.host.step_row(direction, column)
            if step is None:
                break
            position, column = step
            draft.move_near(position)
            has_moved = True
        if has_moved:
            self._column = column
            self.argument = None
            draft.did("row")
        return has_moved

    # Suggestions

    def suggest(self, text: str) -> None:
        """Keep the suggester's answer for the text as it is now."""
        self._suggestion = _Suggestion(self.draft.buffer.revision, self.draft.converted(text))
        self.settings.revision += 1

    @property
    def suggestion(self) -> str:
        """What to show after the draft. Empty if the text has changed since it was suggested."""
        revision, text = self._suggestion
        if not text or revision != self.draft.buffer.revision or self.settings.suggester is None:
            return ""
        return "" if self.search or self.draft.secrecy.is_hidden else text

    @property
    def placeholder(self) -> str:
        """The application's hint to show in an empty draft, or "" if there is text or a search."""
        return "" if self.draft.buffer or self.search else self.settings.placeholder

    def suggestion_at_cursor(self) -> str:
        """Return the suggestion that a key can take, which needs the cursor at the draft's end.

        The suggester is asked now if need be. So a key does the same whether it comes alone, or
        together with the text before it.
        """
        buffer = self.draft.buffer
        if self.settings.suggester is None or buffer.cursor < len(buffer) or self.host is None:
            return ""
        self.host.ask_suggester()
        return self.suggestion

    # Searching

    @functools.cached_property
    def searched(self) -> Searched:
        """What earlier searches looked for, so that they can be repeated."""
        return Searched()

    def end_search(self) -> None:
        """Leave the search, if there is one, with its match in the draft."""
        if self.search:
            self.search.keep()
            self.search = None

    def abort_search(self) -> None:
        """Leave the search, if there is one, and put back the draft from before it."""
        if self.search:
            self.search.go_back()
            self.search = None
