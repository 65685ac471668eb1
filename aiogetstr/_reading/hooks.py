"""Calls the application's hooks, and awaits those that answer late."""

import asyncio
import inspect
from collections.abc import Callable
from typing import Final, NamedTuple

from .._core.display.colours import Colours
from .._core.editing.commands.menu import follow_draft
from .._core.editing.line_editor import Announced, LineEditor

_LONGEST_TEXT: Final = 16_384
"""Longer text gets no colours or suggestion: those hooks are given all of it at each change."""

Take = Callable[[object], None]
"""Receives a hook's answer."""


class HookCall:
    """Calls one hook, and awaits one answer at a time.

    An answer is "late" if the hook returns an awaitable. `topic` returns all that an answer depends
    on, such as the text's revision. If that changes, the call is cancelled and its answer dropped.
    After a late answer has been taken, `redraw` is called. An exception in place of a late answer
    goes to `fail`.
    """

    def __init__(
        self,
        topic: Callable[[], object],
        redraw: Callable[[], None],
        fail: Callable[[Exception], None],
    ) -> None:
        self._topic = topic
        self._redraw = redraw
        self._fail = fail
        self.pending: asyncio.Future[object] | None = None
        """The answer that is being awaited."""
        self._asked_about: object = None
        self._take: Take | None = None

    def ask(self, hook: Callable[[], object], take: Take) -> None:
        """Pass the hook's answer to `take`, now or when it comes.

        If an answer on this topic is already on its way, `take` gets that one.
        """
        self.drop_if_stale()
        if self.pending is None:
            self._asked_about = self._topic()
            answer = hook()
            if not inspect.isawaitable(answer):
                take(answer)
                return
            self.pending = asyncio.ensure_future(answer)
            self.pending.add_done_callback(self._answered)
        self._take = take

    def _answered(self, done: "asyncio.Future[object]") -> None:
        """Deliver a late answer or exception, if it is still wanted."""
        is_wanted = done is self.pending
        if is_wanted:
            self.pending = None
        if done.cancelled():
            return
        try:
            answer = done.result()
            if is_wanted and self._take and self._asked_about == self._topic():
                self._take(answer)
                self._redraw()
        except Exception as error:
            if is_wanted:
                self._fail(error)

    def is_being_answered(self) -> bool:
        """Say whether the caller is the hook itself, in its task."""
        pending = self.pending
        return pending is not None and pending is asyncio.current_task(pending.get_loop())

    def drop_if_stale(self) -> None:
        if self.pending is not None and self._asked_about != self._topic():
            self.drop()

    def drop(self) -> None:
        pending = self.pending
        self.pending = None
        if pending is not None and not pending.get_loop().is_closed():
            pending.cancel()


class _Topic(NamedTuple):
    """What a hook is asked: all that its answer depends on. An equal one needs no new call."""

    hook: object
    revision: int
    is_hidden: bool


class TextHooks:
    """Calls `on_change`, the highlighter and the suggester for one read, and keeps the colours.

    Each is called once for each text, and none while the text is hidden. If a hook changes the
    text, no hook is called for that change, so they cannot start a loop. A completion menu is
    brought up to date here too.

    `redraw_soon` is called after an async suggester has answered, and `fail` gets its exception.
    """

    def __init__(
        self, editor: LineEditor, redraw_soon: Callable[[], None], fail: Callable[[Exception], None]
    ) -> None:
        self._editor = editor
        self._session = editor.session
        self._draft = editor.draft
        self._settings = editor.session.settings
        self._suggester_call = HookCall(
            lambda: self._topic(self._settings.suggester), redraw_soon, fail
        )
        self._colours: Colours | None = None
        self._colours_are_for: _Topic | None = None
        # The topics that need no further call
        self._highlighted: _Topic | None = None
        self._suggested: _Topic | None = None

    def _topic(self, hook: object) -> _Topic:
        return _Topic(hook, self._draft.buffer.revision, self._draft.secrecy.is_hidden)

    def _text(self) -> str | None:
        """Return the text for the highlighter or the suggester, or None if hidden or too long."""
        is_short = len(self._draft.buffer) <= _LONGEST_TEXT
        return self._draft.secrecy.disclosed() if is_short else None

    @property
    def colours(self) -> Colours | None:
        """The highlighter's colours, unless the text has changed since it gave them."""
        is_current = self._colours_are_for == self._topic(self._settings.highlighter)
        return self._colours if is_current else None

    def call(self, is_last_time: bool = False) -> None:
        """Call each hook that has not seen this text, before a draw.

        `is_last_time` means that the read is ending, so no menu or suggestion is needed.
        """
        if is_last_time:
            self._tell_of_change()
        else:
            self.catch_up()
            if self._session.menu is not None:
                self.catch_up()  # `on_change` may have edited the word that the menu is for
            self.ask_suggester()
        self._highlight()
        self._mark_as_seen()

    def _mark_as_seen(self) -> None:
        """Count the present text as seen by every hook, since a hook may have made it."""
        settings = self._settings
        self._highlighted = self._topic(settings.highlighter)
        self._suggested = self._topic(settings.suggester)
        if settings.on_change is not None and not self._draft.secrecy.is_hidden:
            self._editor.announced = self._present_state()

    def ignore_suggesters_edit(self) -> None:
        """Mark the text as seen if an async suggester, in its own task, has just changed it."""
        if self._suggester_call.is_being_answered():
            self._mark_as_seen()

    def _present_state(self) -> Announced:
        buffer = self._draft.buffer
        menu = self._session.open_menu
        return Announced(
            # All empty drafts count as the same, so a fresh empty line is no change.
            revision=buffer.revision if len(buffer) > 0 else None,
            keymap=self._session.keymap,
            menu=menu.state if menu else None,
        )

    def catch_up(self) -> None:
        """Bring the menu up to date with the text, and tell `on_change` of both."""
        follow_draft(self._session)
        self._tell_of_change()

    def _tell_of_change(self) -> None:
        on_change = self._settings.on_change
        if on_change is None or self._draft.secrecy.is_hidden:
            return
        if self._present_state() != self._editor.announced:
            self._editor.announced = self._present_state()
            on_change()
            self._editor.announced = self._present_state()  # it need not hear of its own changes

    def _highlight(self) -> None:
        highlighter = self._settings.highlighter
        if highlighter is None:
            return
        topic = self._topic(highlighter)
        if topic == self._highlighted:
            return
        self._colours = None
        self._colours_are_for = topic
        if text := self._text():
            self._colours = Colours.of(text, _as_str("highlighter", highlighter(text)))
        self._settings.revision += 1  # so that the field is drawn again, in the new colours

    def ask_suggester(self) -> None:
        """Call the suggester, unless it has seen this text."""
        self._suggester_call.drop_if_stale()
        suggester = self._settings.suggester
        if suggester is None:
            return
        topic = self._topic(suggester)
        if topic == self._suggested:
            return
        self._suggested = topic
        self._session.suggest("")
        text = self._text()
        if text is not None:
            self._suggester_call.ask(lambda: suggester(text), self._take_suggestion)

    def _take_suggestion(self, answer: object) -> None:
        self._session.suggest(_as_str("suggester", answer))

    def drop(self) -> None:
        self._suggester_call.drop()


def _as_str(hook: str, answer: object) -> str:
    """Return a hook's answer, with "" for None. Raise TypeError for anything but a string."""
    if not isinstance(answer, str | None):
        raise TypeError(f"a {hook} must return a str or None, not {type(answer).__name__}")
    return answer or ""
