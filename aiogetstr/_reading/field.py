"""Keeps the field in step with the draft.

After each batch of keys, `show` compares what the field is drawn from (an `_Appearance`) with what
it was last drawn from, and does the least that it can: nothing, an append, or a draw. Only the draw
is always right. `editing/short_cuts.py` says when the other two are allowed.

A *mode* is a passing state of the editor, such as a search or a numeric argument.
"""

from time import monotonic
from typing import Final, NamedTuple

from .._core.display.frame import MenuPage, Picture
from .._core.display.layout import step_row
from .._core.editing import short_cuts
from .._core.editing.draft.buffer import UNCHANGED
from .._core.editing.draft.draft import Draft
from .._core.editing.line_editor import LineEditor
from .hooks import TextHooks
from .port import Port

_FRAME: Final = 0.03
"""The seconds between draws while input comes in bulk."""


class _Appearance(NamedTuple):
    """All that a field is drawn from, while the editor is in no mode."""

    prompt: str
    cover: str | None
    """What shows in place of each character, or None if the text itself shows."""
    settings_revision: int
    text_revision: int
    cursor: int


class Field:
    """Turns the editor's state into pictures for one read, and has the view draw them.

    `width` makes the field one row of so many cells. With None, it wraps and grows.
    """

    hooks: TextHooks | None = None
    """The source of the draft's colours, once there are hooks."""
    _has_been_drawn = False

    def __init__(self, port: Port, editor: LineEditor, width: int | None) -> None:
        self.width = width
        self._port = port
        self._editor = editor
        self._drawn: _Appearance | None = None  # None if the next `show` must draw
        self._drawn_length = 0
        self._frame_due: float | None = None

    @property
    def _draft(self) -> Draft:
        return self._editor.draft

    # Deciding what to draw

    def _appearance(self) -> _Appearance | None:
        """Return what the field would be drawn from, or None if a mode may show more than that."""
        editor = self._editor
        session = editor.session
        if not short_cuts.is_in_no_mode(session):
            return None
        buffer = editor.draft.buffer
        cover = editor.draft.secrecy.cover
        revision = session.settings.revision
        if cover == "" and short_cuts.only_text_matters(session):
            # With echo off, neither the text nor the cursor shows, so neither calls for a draw.
            return _Appearance(editor.shown_prompt, cover, revision, text_revision=0, cursor=0)
        return _Appearance(editor.shown_prompt, cover, revision, buffer.revision, buffer.cursor)

    def forget_what_is_drawn(self) -> None:
        """Have the next `show` draw, whatever has changed."""
        self._drawn = None

    def put_off(self) -> float | None:
        """Return the time until which a draw may wait during bulk input, or None to draw now.

        The first call after a `show` starts the wait. The line will probably have ended by then,
        which saves drawing it in part.
        """
        if self._frame_due is None:
            self._frame_due = monotonic() + _FRAME
        return self._frame_due if monotonic() < self._frame_due else None

    def show(self) -> None:
        """Bring the screen up to date, and ring the bell if it is due."""
        self._frame_due = None
        self.beep_if_due()
        view = self._port.view  # first, since a view that has been resized repaints
        appearance = self._appearance()
        if appearance is not None and appearance == self._drawn:
            return
        added = self._added_text(appearance)
        if added and view.append(added):
            self._note_as_drawn(appearance)
        else:
            view.draw(self._present_picture)

    def _added_text(self, now: _Appearance | None) -> str:
        """Return the text added at the end since the last draw, or "" if more has changed."""
        drawn = self._drawn
        if drawn is None or now is None or now.cover is not None or drawn.cover is not None:
            return ""
        if now.prompt != drawn.prompt or now.settings_revision != drawn.settings_revision:
            return ""
        if not short_cuts.only_text_matters(self._editor.session):
            return ""
        text, _ = self._draft.secrecy.shown(now.cursor)
        grew_at_end = drawn.cursor == self._drawn_length == self._draft.buffer.changed_from
        if grew_at_end and now.cursor == len(text):
            return text[drawn.cursor : now.cursor]
        return ""

    def _note_as_drawn(self, appearance: _Appearance | None) -> None:
        """Record what the screen now shows, for the next `show` to compare with."""
        buffer = self._draft.buffer
        self._drawn = appearance
        self._drawn_length = len(buffer)
        buffer.changed_from = UNCHANGED

    # Pictures

    def _present_picture(self) -> Picture:
        """Return the whole field as it is now. A view calls this each time that it paints."""
        self._note_as_drawn(self._appearance())
        self._has_been_drawn = True
        session = self._editor.session
        picture = self.picture_at(self._draft.buffer.cursor)
        dim_text = session.suggestion or session.placeholder
        menu = session.open_menu
        if not (dim_text or menu or session.settings.footer) or not self._port.view.has_rows:
            return picture
        return picture._replace(
            suggestion=dim_text,
            menu=MenuPage(*menu.page()) if menu else None,
            footer=session.settings.footer,
        )

    def paused_picture(self) -> Picture:
        """Return what a field of a form shows while another field is being edited."""
        picture = self.picture_at(cursor=0)
        if self.width is None:  # no later read would know to erase a placeholder
            return picture
        return picture._replace(suggestion=self._editor.session.placeholder)

    def finished_picture(self) -> Picture:
        """Return what a line leaves on the screen when it ends."""
        return self.picture_at(len(self._draft.buffer))

    def picture_at(self, cursor: int) -> Picture:
        """Return the prompt and the draft alone, with the cursor at this position."""
        editor = self._editor
        session = editor.session
        if session.search and session.search.hides_the_draft:
            return Picture(editor.shown_prompt, text="", cursor=0, width=self.width)
        secrecy = self._draft.secrecy
        text, cursor = secrecy.shown(cursor)
        is_covered = secrecy.cover is not None
        has_lines = not (is_covered or editor.is_curses) and session.has_lines
        return Picture(
            editor.shown_prompt,
            text,
            cursor,
            is_covered=is_covered,
            width=self.width,
            continuation=session.settings.continuation if has_lines else None,
            colours=self.hooks.colours if self.hooks else None,
            pins_prompt=session.search is not None,
        )

    # Geometry, for the editor

    def position_at(self, y: int, x: int) -> int | None:
        """Return the position in the text of what is at a cell of the screen, if it is known.

        The next `show` then draws in full.
        """
        if self._draft.secrecy.cover == "":
            return None
        self.forget_what_is_drawn()
        # A click that came before the first draw was aimed at `paused_picture`.
        cursor = self._draft.buffer.cursor if self._has_been_drawn else 0
        return self._port.view.position_at(self.picture_at(cursor), y, x)

    def step_row(self, direction: int, column: int | None) -> tuple[int, int] | None:
        """Return the position a row up or down and the column to keep, or None at the edge.

        The arguments are as for `step_row` in `display/layout.py`.
        """
        picture = self.picture_at(self._draft.buffer.cursor)
        return step_row(picture, self._port.view.grid(picture), direction, column)

    # Other effects on the screen

    def trace(self) -> None:
        """Scroll a window for text that has not been drawn, before a key can erase it.

        Curses echoes key by key, so text that is erased in the same batch has still scrolled it.
        """
        buffer = self._draft.buffer
        if self._draft.secrecy.cover is None and buffer.changed_from < len(buffer):
            self._port.view.trace(self.finished_picture())
            self._drawn = None
            buffer.changed_from = UNCHANGED

    def beep_if_due(self) -> None:
        """Ring the bell once, if anything has been refused since the last time."""
        if self._draft.beep:
            self._draft.beep = False
            style = self._editor.session.settings.bell_style
            if style != "none":
                self._port.view.beep(visibly=style == "visible")
