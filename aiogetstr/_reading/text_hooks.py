"""The hooks that follow a draft's text: `on_change`, the highlighter and the suggester.

Each is called once for each text. What a hook itself does to the text calls none of them again, so
none can start a loop. Hidden text calls none.
"""

from collections.abc import Callable
from typing import Final

from .._core.display.colours import Colours
from .._core.editing.line_editor import LineEditor
from .hooks import HookCall

_LONGEST_TEXT: Final = 16_384
"""The highlighter and the suggester get the whole text, so their cost grows with it."""


class TextHooks:
    def __init__(
        self, editor: LineEditor, redraw_soon: Callable[[], None], fail: Callable[[Exception], None]
    ) -> None:
        self._editor, self._session, self._draft = editor, editor.session, editor.draft
        self._settings, self._redraw_soon = editor.session.settings, redraw_soon
        self._question = HookCall(lambda: self._topic(self._settings.suggester), fail)
        self._colours: Colours | None = None
        self._coloured: object = None
        # The topic that each has had its call for
        self._highlighted: object = None
        self._suggested: object = None

    def _topic(self, hook: object) -> object:
        return hook, self._draft.buffer.revision, self._draft.secrecy.is_hidden

    def _text(self) -> str | None:
        is_short = len(self._draft.buffer) <= _LONGEST_TEXT
        return self._draft.secrecy.disclosed() if is_short else None

    @property
    def colours(self) -> Colours | None:
        return self._colours if self._coloured == self._topic(self._settings.highlighter) else None

    def call(self, is_last_time: bool = False) -> None:
        self.tell_of_change()
        if not is_last_time:
            self.ask_suggester()
        self._highlight()
        self._take_as_seen()

    def _take_as_seen(self) -> None:
        settings = self._settings
        self._highlighted = self._topic(settings.highlighter)
        self._suggested = self._topic(settings.suggester)
        if settings.on_change is not None and not self._draft.secrecy.is_hidden:
            self._editor.told = self._to_tell()

    def _to_tell(self) -> tuple[int | None, str]:
        buffer = self._draft.buffer
        return buffer.revision if buffer else None, self._session.keymap

    def note_change_from_outside(self) -> None:
        """An async suggester runs in a task of its own, and may be the one who made it."""
        if self._question.is_being_answered():
            self._take_as_seen()

    def tell_of_change(self) -> None:
        on_change = self._settings.on_change
        if on_change is None or self._draft.secrecy.is_hidden:
            return
        if self._to_tell() != self._editor.told:
            self._editor.told = self._to_tell()
            on_change()
            self._editor.told = self._to_tell()

    def _highlight(self) -> None:
        highlighter = self._settings.highlighter
        if highlighter is None or (topic := self._topic(highlighter)) == self._highlighted:
            return
        self._colours, self._coloured = None, topic
        if text := self._text():
            self._colours = Colours.of(text, _as_str("highlighter", highlighter(text)))
        self._settings.revision += 1

    def ask_suggester(self) -> None:
        self._question.drop_if_stale()
        suggester = self._settings.suggester
        if suggester is None or (topic := self._topic(suggester)) == self._suggested:
            return
        self._suggested, is_late = topic, False
        self._session.suggest("")

        def take(answer: object) -> None:
            self._session.suggest(_as_str("suggester", answer))
            if is_late:
                self._redraw_soon()

        if (text := self._text()) is not None:
            self._question.ask(lambda: suggester(text), take)
            is_late = True

    def drop(self) -> None:
        self._question.drop()


def _as_str(hook: str, answer: object) -> str:
    if not isinstance(answer, str | None):
        raise TypeError(f"a {hook} must return a str or None, not {type(answer).__name__}")
    return answer or ""
