"""Keeping a device's field in step with the draft."""

from time import monotonic
from typing import Final

from .._core.display.frame import Picture
from .._core.display.layout import step_row
from .._core.editing.draft.buffer import UNCHANGED
from .._core.editing.draft.draft import Draft
from .._core.editing.line_editor import Appearance, LineEditor
from .port import Port
from .text_hooks import TextHooks

_FRAME: Final = 0.03
"""The time between redraws while input pours in."""


class Field:
    hooks: TextHooks | None = None
    _has_been_drawn = False

    def __init__(self, port: Port, editor: LineEditor, width: int | None) -> None:
        self.width = width
        self._port, self._editor = port, editor
        self._drawn: Appearance | None = None
        self._drawn_length = 0
        self._echoed = ""
        self._frame_due: float | None = None

    @property
    def _draft(self) -> Draft:
        return self._editor.draft

    def shows_the_text(self) -> bool:
        """Whether the screen has the text itself, just as it is now."""
        drawn = self._drawn
        return drawn is not None and drawn[1] is None and drawn == self._editor.appearance()

    def forget_what_is_drawn(self) -> None:
        self._drawn = None

    def put_off(self) -> float | None:
        """When to draw, unless that is now: a line that pours in is soon whole."""
        self._frame_due = self._frame_due or monotonic() + _FRAME
        return self._frame_due if monotonic() < self._frame_due else None

    def show(self) -> None:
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

    def note_echo(self, key: str) -> None:
        """The view has shown a key that the draft does not have yet. `show` checks the guess."""
        self._echoed = key

    def _added_text(self, now: Appearance) -> str:
        """The new end of the text, if typing it is all that has happened."""
        if self._drawn is None:
            return ""
        old_cursor, cursor = self._drawn[-1], now[-1]
        if now[:3] != self._drawn[:3] or now[1] is not None:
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
        self._has_been_drawn = True
        picture, session = self.picture_at(self._draft.buffer.cursor), self._editor.session
        if (session.settings.footer or session.suggestion) and self._port.view.has_rows:
            return picture._replace(suggestion=session.suggestion, footer=session.settings.footer)
        return picture

    def finished_picture(self) -> Picture:
        return self.picture_at(len(self._draft.buffer))

    def picture_at(self, cursor: int) -> Picture:
        """Without the suggestion and the footer."""
        editor, secrecy = self._editor, self._draft.secrecy
        session, is_covered = editor.session, secrecy.cover is not None
        has_lines = not (is_covered or editor.is_curses) and session.has_lines
        if session.search and session.search.hides_the_draft:
            return Picture(editor.shown_prompt, "", 0, width=self.width)
        return Picture(
            editor.shown_prompt,
            *secrecy.shown(cursor),
            is_covered,
            self.width,
            session.settings.continuation if has_lines else None,
            self.hooks.colours if self.hooks else None,
            pins_prompt=session.search is not None,
        )

    def position_at(self, y: int, x: int) -> int | None:
        if self._draft.secrecy.cover == "":
            return None
        self.forget_what_is_drawn()
        # A click that came before the first draw was on the text as a pause leaves it.
        picture = self.picture_at(self._draft.buffer.cursor if self._has_been_drawn else 0)
        return self._port.view.position_at(picture, y, x)

    def step_row(self, direction: int, column: int | None) -> tuple[int, int] | None:
        picture = self.picture_at(self._draft.buffer.cursor)
        return step_row(picture, self._port.view.grid(picture), direction, column)

    def trace(self) -> None:
        """Curses echoes key by key: text erased in the same batch has still scrolled the window."""
        buffer = self._draft.buffer
        if self._draft.secrecy.cover is None and buffer.changed_from < len(buffer):
            self._port.view.trace(self.finished_picture())
            self._drawn, buffer.changed_from = None, UNCHANGED

    def beep_if_due(self) -> None:
        if self._draft.beep:
            self._draft.beep = False
            if (style := self._editor.session.settings.bell_style) != "none":
                self._port.view.beep(visibly=style == "visible")
