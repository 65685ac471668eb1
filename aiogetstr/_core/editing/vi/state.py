"""What vi remembers from one command to the next.

The mode is the session's keymap: "vi-insert" or "vi-command". In insert mode, the text from
`_insertion_start` to the cursor is the present insertion. Typing and erasing keep it going, and
other commands start it afresh. When insert mode ends, its text is kept as `inserted`, for `.`.
"""

from typing import Final, NamedTuple

from ...clusters import boundary_before
from ..session import Edit, Session, ViState


class LastChange(NamedTuple):
    """What `.` repeats: a command that makes the change again, and the count that it had."""

    repeat: Edit
    times: int


# The commands that add to an insertion. None stands for plain typed text.
_TYPING: Final = (
    None,
    "self-insert",
    "quoted-insert",
    "insert-newline",
    "tab-insert",
    "vi-overstrike",
)
# The commands that take back part of an insertion.
_ERASING: Final = (
    "backward-delete-char",
    "vi-unix-word-rubout",
    "unix-line-discard",
    "vi-overstrike-delete",
)


class Vi:
    """One session's vi state: its marks, and what `.` and `;` would repeat."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._draft = session.draft
        self.marks: dict[str, int] = {}
        self.column = 0
        """The column that j and k keep."""
        self.last_find: tuple[str, str] | None = None
        """One of f, F, t and T, and its character."""
        self.last_change: LastChange | None = None
        """What `.` repeats. With None, it inserts `inserted` at the cursor."""
        self.inserted = ""
        """The text of the last insertion."""
        self.overwritten: list[str] | None = None
        """During R, what each character has replaced."""
        self._insertion_start = 0
        self._has_left_insertion = False  # whether Esc has ended insert mode yet, on this line

    def copy_from(self, other: ViState) -> None:
        assert isinstance(other, Vi)
        self.last_find = other.last_find
        self.last_change = other.last_change
        self.inserted = other.inserted

    def start_afresh(self) -> None:
        """Get ready for a new line: go back to insert mode, and forget the marks."""
        if self._session.keymap == "vi-insert":
            self._keep_insertion()
        elif self._session.keymap == "vi-command":
            self._session.use_keymap("vi-insert")
        self.marks = {}
        self.overwritten = None
        self._insertion_start = 0
        self._has_left_insertion = False

    def keymap_changed(self) -> None:
        """Start a new insertion at the cursor. Outside insert mode, end the step to undo."""
        self._insertion_start = self._draft.buffer.cursor
        self.overwritten = None
        if self._session.keymap != "vi-insert":
            self._draft.end_step()

    def remember(self, change: Edit) -> None:
        """Keep a change, with the present count, for `.` to repeat."""
        self.last_change = LastChange(change, self._session.count)

    def start_inserting(self) -> bool:
        """Enter insert mode. Always return True, so that a command can end with this.

        All that is typed until Esc is one step to undo, with the change that began it.
        """
        self._draft.begin_step()
        self._session.use_keymap("vi-insert")
        return True

    def stop_inserting(self) -> bool:
        """Enter command mode and step back one character, for Esc. Always return True."""
        session = self._session
        buffer = self._draft.buffer
        if session.keymap != "vi-command":
            self._keep_insertion()
        session.overwrites = False
        session.use_keymap("vi-command")
        if buffer.cursor > session.line_start():
            buffer.cursor = boundary_before(buffer, buffer.cursor)
        if not self._has_left_insertion:  # as in readline, `u` leaves the line's first text alone
            self._has_left_insertion = True
            self._draft.forget_steps()
        return True

    def _keep_insertion(self) -> None:
        """Keep the text of the present insertion for `.`, unless it is hidden."""
        text = self._draft.secrecy.disclosed(self._insertion_start, self._draft.buffer.cursor)
        if text is not None and (text or self._has_left_insertion):
            self.inserted = text

    def command_is_done(self, name: str | None) -> None:
        session = self._session
        buffer = self._draft.buffer
        if session.keymap == "vi-command":
            # In command mode the cursor is on a character, so it cannot be at the line's end.
            if session.line_start() < buffer.cursor == session.line_end():
                buffer.cursor = boundary_before(buffer, buffer.cursor)
        elif name in _ERASING:
            self._insertion_start = min(self._insertion_start, buffer.cursor)
        elif name not in _TYPING and name != "accept-line":
            self._insertion_start = buffer.cursor


def vi_of(session: Session) -> Vi:
    """Return the session's vi state, and make it if there is none.

    A vi command may be bound in the Emacs keymap too.
    """
    if session.vi is None:
        session.vi = Vi(session)
    assert isinstance(session.vi, Vi)
    return session.vi
