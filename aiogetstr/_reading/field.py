"""Keeping a device's field in step with the draft."""

from time import monotonic
from typing import Final

from .._core.display.layout import Picture
from .._core.editing.buffer import UNCHANGED
from .._core.editing.line_editor import Appearance, LineEditor
from .port import Port

_FRAME: Final = 0.03
"""The time between redraws while input pours in."""


class Field:
    def __init__(self, port: Port, editor: LineEditor) -> None:
        self._port, self._editor, self._draft = port, editor, editor.draft
        self._drawn: Appearance | None = None
        self._drawn_length = 0
        self._echoed = ""
        self._frame_due: float | None = None

    def shows_the_text(self) -> bool:
        """Whether the screen has the text itself, just as it is now."""
        drawn = self._drawn
        return drawn is not None and drawn[1] is None and drawn == self._editor.appearance()

    def forget_what_is_drawn(self) -> None:
        self._drawn = None

    def show(self, bulk: bool) -> float | None:
        """Returns when to draw, if that is put off: a line that pours in is soon whole."""
        if bulk:
            self._frame_due = self._frame_due or monotonic() + _FRAME
            if monotonic() < self._frame_due:
                return self._frame_due
        self._frame_due = None
        self.beep_if_due()
        view = self._port.view  # first, since a view that has been resized repaints
        appearance = self._editor.appearance()
        if appearance != self._drawn or self._echoed:
            added = self._added_text(appearance)
            if added and (added == self._echoed or (not self._echoed and view.append(added))):
                self._note_as_drawn()
            else:
                view.draw(self._present_picture)
        return None

    def note_echo(self, key: str) -> None:
        """The view has shown a key that the draft does not have yet. `show` checks the guess."""
        self._echoed = key

    def _added_text(self, now: Appearance) -> str:
        """The new end of the text, if typing it is all that has happened."""
        if self._drawn is None:
            return ""
        (old_prompt, old_cover, _, old_cursor), (prompt, cover, _, cursor) = self._drawn, now
        if prompt != old_prompt or cover is not None or old_cover is not None:
            return ""
        text, _ = self._draft.secrecy.shown(cursor)
        grew_at_end = old_cursor == self._drawn_length == self._draft.buffer.changed_from
        return text[old_cursor:cursor] if grew_at_end and cursor == len(text) else ""

    def _note_as_drawn(self) -> None:
        buffer = self._draft.buffer
        self._drawn, self._drawn_length = self._editor.appearance(), len(buffer)
        self._echoed, buffer.changed_from = "", UNCHANGED

    def _present_picture(self) -> Picture:
        """A view asks for this whenever it repaints, as it does after output."""
        self._note_as_drawn()
        return self._picture(self._draft.buffer.cursor)

    def finished_picture(self) -> Picture:
        return self._picture(len(self._draft.buffer))

    def _picture(self, cursor: int) -> Picture:
        secrecy = self._draft.secrecy
        return Picture(self._editor.shown_prompt, *secrecy.shown(cursor), secrecy.cover is not None)

    def trace(self) -> None:
        """Curses echoes key by key: text erased in the same batch has still scrolled the window."""
        buffer = self._draft.buffer
        if self._draft.secrecy.cover is None and buffer.changed_from < len(buffer):
            self._port.view.trace(self.finished_picture())
            self._drawn, buffer.changed_from = None, UNCHANGED

    def beep_if_due(self) -> None:
        if self._draft.beep:
            self._draft.beep = False
            self._port.view.beep()
