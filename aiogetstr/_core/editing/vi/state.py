"""What vi remembers from one command to the next."""

from collections.abc import Callable
from typing import Final

from ...clusters import boundary_before
from ..modal import ViState
from ..session import Session

Change = Callable[[Session], bool]
"""Makes a change again, for `.`."""

_TYPING: Final = (
    None,
    "self-insert",
    "quoted-insert",
    "insert-newline",
    "tab-insert",
    "vi-overstrike",
)
_ERASING: Final = (
    "backward-delete-char",
    "vi-unix-word-rubout",
    "unix-line-discard",
    "vi-overstrike-delete",
)


class Vi:
    def __init__(self, session: Session) -> None:
        self._session, self._draft = session, session.draft
        self.marks: dict[str, int] = {}
        self.column = 0
        """The one that j and k keep."""
        self.last_find: tuple[str, str] | None = None
        """One of f, F, t and T, and its character."""
        self.last_change: tuple[Change, int] | None = None
        """How to make it again, and its count. None stands for a plain insertion."""
        self.inserted = ""
        self.overwritten: list[str] | None = None
        """During R, what each character has replaced."""
        self._insertion_start = 0
        self._has_left_insertion = False

    def copy_from(self, other: ViState) -> None:
        """Take over what `.` and `;` would repeat in another session."""
        assert isinstance(other, Vi)
        self.last_find = other.last_find
        self.last_change = other.last_change
        self.inserted = other.inserted

    def start_afresh(self) -> None:
        if self._session.keymap == "vi-insert":
            self._keep_insertion()
        elif self._session.keymap == "vi-command":
            self._session.use_keymap("vi-insert")
        self.marks, self.overwritten = {}, None
        self._insertion_start, self._has_left_insertion = 0, False

    def keymap_changed(self) -> None:
        self._insertion_start, self.overwritten = self._draft.buffer.cursor, None
        if self._session.keymap != "vi-insert":
            self._draft.end_step()

    def remember(self, change: Change) -> None:
        self.last_change = change, self._session.count

    def start_inserting(self) -> bool:
        """All that is typed until Esc is one step to undo, with the change that began it."""
        self._draft.begin_step()
        self._session.use_keymap("vi-insert")
        return True

    def stop_inserting(self) -> bool:
        session, buffer = self._session, self._draft.buffer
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
        text = self._draft.secrecy.disclosed(self._insertion_start, self._draft.buffer.cursor)
        if text is not None and (text or self._has_left_insertion):
            self.inserted = text

    def command_is_done(self, name: str | None) -> None:
        session, buffer = self._session, self._draft.buffer
        if session.keymap == "vi-command":
            # There the cursor is on a character, not between two.
            if session.line_start() < buffer.cursor == session.line_end():
                buffer.cursor = boundary_before(buffer, buffer.cursor)
        elif name in _ERASING:
            self._insertion_start = min(self._insertion_start, buffer.cursor)
        elif name not in _TYPING and name != "accept-line":
            self._insertion_start = buffer.cursor


def vi_of(session: Session) -> Vi:
    """A vi command may be bound in the Emacs keymap too."""
    if session.vi is None:
        session.vi = Vi(session)
    assert isinstance(session.vi, Vi)
    return session.vi
