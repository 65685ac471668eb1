"""A read of one line: joins an input, the line editor and a view."""

import asyncio
import inspect
from collections.abc import Callable, Iterable, Sequence
from time import monotonic
from typing import Final, NamedTuple

from .._core.buffer import UNCHANGED, Limits
from .._core.data import DataParser
from .._core.editor import LineEditor
from .._core.keys import Event, Key, Paste
from .._core.layout import Picture
from .._core.parser import KeyParser
from .._core.result import ENDS_THE_LINE, Reason, Result
from .._core.rules import LINE_LIMIT, Rules
from .port import Port
from .queue import Carried
from .wait import Wait

_FRAME: Final = 0.03
"""The time between redraws while input pours in."""


class Request(NamedTuple):
    max_chars: int
    max_bytes: int | None
    position: tuple[int, int] | None
    prompt: str
    initial: str
    timeout: float | None
    echo: bool | None
    dialect: Rules
    reports_resize: bool
    whole_lines: bool
    """The caller reads on after a resize, and has no way to report that piped text was dropped."""


class LineRead(Wait):
    def __init__(self, port: Port, request: Request, editor: LineEditor | None) -> None:
        super().__init__(port, request.timeout)
        self._request = request
        self._editor = editor or LineEditor()
        self._draft = self._editor.draft
        self._buffer = self._editor.buffer
        self._secrecy = self._draft.secrecy
        self._drawn: tuple[str, int, int] | None = None  # prompt, length, cursor
        self._completion: asyncio.Future[Iterable[str]] | None = None
        self._completion_is_for: object = None
        self._redraw: asyncio.Handle | None = None
        self._in_binding = self._was_cut_off = False

    async def run(self) -> Result:
        queue, port, editor, request = self.queue, self.port, self._editor, self._request
        if editor.host is not None and not editor.host.give_up_if_stranded():
            raise RuntimeError("this Editor is already in use by another read")
        queue.claim(self)
        try:
            port.open(request.position, request.dialect.ctrl_c, editor.emacs, request.echo)
            self._begin()
            try:
                await self.until_ended()
                reason = self._leave_field()
                if reason in ENDS_THE_LINE and (backlog := port.backlog()):
                    await backlog
            except BaseException as error:
                if not self.is_closed:
                    self.abandon(cancelled=not isinstance(error, Exception))
                raise
            if reason is Reason.NEWLINE and not queue.is_data:
                self._draft.add_to_history()
            return self._secrecy.result(reason)
        finally:
            if not self.is_closed:
                self.close()

    def close(self) -> None:
        for pending in (self._completion, self._redraw):
            if pending is not None and not self.loop.is_closed():
                pending.cancel()
        if self._editor.host is self:
            self._editor.finish(self.reason)
        super().close()

    def _begin(self) -> None:
        queue, editor, request = self.queue, self._editor, self._request
        limits = Limits(request.max_chars, request.max_bytes, queue.parser.encoding)
        editor.prompt = request.prompt or editor.own_prompt
        specials, as_text = self.port.specials, request.dialect.function_keys_are_text
        editor.begin(self, request.initial, limits, self.port.echo, specials, as_text)
        if queue.resized:
            self.resized()
        if self.reason is None and (carried := queue.take_carried(self._secrecy.cover is not None)):
            self._draft.set_text(carried.text)
            self._buffer.dropped += carried.dropped
            self.reason = carried.reason

    def _leave_field(self) -> Reason:
        reason, view = self.reason, self.port.view
        assert reason is not None
        if reason is Reason.RESIZE or not self._request.reports_resize:
            self.queue.resized = False
        if reason in ENDS_THE_LINE:
            self._editor.end_search()
        if reason not in ENDS_THE_LINE or self._was_cut_off:
            self._hide_rest_of_line()
        self._beep()
        if reason is Reason.RESIZE and self._request.whole_lines:
            view.erase()
        else:
            view.finish(self._picture(len(self._buffer)), reason)
        return reason

    def _hide_rest_of_line(self) -> None:
        queue = self.queue
        if self._secrecy.is_hidden and not queue.paused:
            while not queue.is_data and len(queue.parser) < LINE_LIMIT and self.port.pull_arrived():
                pass
            queue.hide_rest_of_line(is_begun=len(self._buffer) > 0)

    def abandon(self, cancelled: bool) -> None:
        """Keep for the next read a line that is finished, or that only buffering has cut in two."""
        queue, draft = self.queue, self._draft
        finished = self.reason in ENDS_THE_LINE
        if not finished:
            self.reason = None
        if not finished or self._was_cut_off:
            self._hide_rest_of_line()
        if cancelled and (finished or self._is_cut_short()):
            buffer = self._buffer
            queue.carried = Carried(
                buffer.text, self._secrecy.is_hidden, self.reason, buffer.dropped
            )
            draft.clear()
        elif queue.is_data:
            draft.clear()
        self.port.view.erase()

    def _is_cut_short(self) -> bool:
        queue, begun = self.queue, self._buffer.text != self._request.initial
        if queue.is_data:
            return begun
        would_be_lost = begun and not self._editor.emacs
        if queue.paused or not (self._secrecy.is_hidden or would_be_lost):
            return False
        if queue.streaming and would_be_lost:
            return True
        return len(queue.parser) > 0 or self.port.pull() > 0

    # What a Wait asks

    def next_event(self) -> Event | None:
        editor = self._editor
        if editor.quoting:
            return self.queue.next_event(keypad=False)
        return self.queue.next_event(editor.emacs or self.port.keypad, editor.emacs, editor.stops)

    def take(self, event: Event) -> None:
        parser, editor = self.queue.parser, self._editor
        if isinstance(parser, DataParser):
            self._take_data(parser, event)
            return
        if type(event) is Paste and "\0" in event.text:
            event = event._replace(text=event.text.replace("\0", ""))
            self._draft.beep = True
        elif type(event) is Key and not editor.emacs and event.name != "Enter":
            self._trace()
        editor.take(event)

    def _trace(self) -> None:
        """Curses echoes key by key: text erased in the same batch has still scrolled the window."""
        length = len(self._buffer)
        if self._secrecy.cover is None and self._buffer.changed_from < length:
            self.port.view.trace(self._picture(length))
            self._drawn, self._buffer.changed_from = None, UNCHANGED

    def _take_data(self, parser: DataParser, event: Event) -> None:
        if not isinstance(event, Paste):
            self.end(Reason.NEWLINE)
            return
        self._editor.take(event)
        if self._buffer.dropped and self._request.whole_lines:
            parser.skip_line()
            chars, size = self._request.max_chars, self._request.max_bytes
            limit = f"{chars:,} characters" if len(self._buffer) == chars else f"{size:,} bytes"
            raise ValueError(f"a line of the input is over the limit of {limit}")

    def resized(self) -> None:
        if self._request.reports_resize:
            self.end(Reason.RESIZE)
        else:
            self.queue.resized = False
            self._drawn = None

    def wants_escape(self) -> bool:
        return self._editor.wants_escape

    def show(self, bulk: bool) -> None:
        buffer = self._buffer
        if self._completion and self._completion_is_for != self._question():
            self._completion.cancel()
            self._completion = None
        if bulk:
            # A line that pours in is often whole before its first frame is due.
            self.show_at = self.show_at or monotonic() + _FRAME
            if monotonic() < self.show_at:
                return
        self.show_at = None
        self._beep()
        self._draw()
        parser = self.queue.parser
        if (
            self._secrecy.cover is None
            and self.errand is None
            and buffer.cursor == len(buffer)
            and self._editor.inserts_any_plain_key
            and isinstance(parser, KeyParser)
            and parser.is_idle
            and (echo := self.port.view.early_echo())
        ):
            self.queue.early_echo = echo, self._take_echoed

    def _take_echoed(self) -> None:
        key = self.next_event()
        assert isinstance(key, str)
        self.active_at = monotonic()
        self._editor.take(key)
        self._draw(echoed=True)

    def _draw(self, echoed: bool = False) -> None:
        buffer, view, cover = self._buffer, self.port.view, self._secrecy.cover
        drawn, changed_from = self._drawn, buffer.changed_from
        prompt, length, cursor = state = self._note_as_drawn()
        if state == drawn and (changed_from == UNCHANGED or cover is not None):
            return
        appended = drawn == (prompt, changed_from, changed_from) and cursor == length
        if not (appended and cover is None and view.append(buffer[changed_from:length], echoed)):
            view.draw(self._present_picture)

    def _note_as_drawn(self) -> tuple[str, int, int]:
        text, cursor = self._secrecy.shown(self._buffer.cursor)
        self._drawn = self._editor.shown_prompt, len(text), cursor
        self._buffer.changed_from = UNCHANGED
        return self._drawn

    def _present_picture(self) -> Picture:
        """A view asks for this whenever it repaints, as it does after output."""
        self._note_as_drawn()
        return self._picture(self._buffer.cursor)

    def _picture(self, cursor: int) -> Picture:
        return Picture(self._editor.shown_prompt, *self._secrecy.shown(cursor))

    def _beep(self) -> None:
        if self._draft.beep:
            self._draft.beep = False
            self.port.view.beep()

    # What the editor asks

    def changed(self) -> None:
        """The application changed the draft, or ended the read."""
        self.queue.early_echo = self._drawn = None
        if self._redraw is None:
            self._redraw = self.loop.call_soon(self._show_change)

    def _show_change(self) -> None:
        self._redraw = None
        if self.errand is None:
            self.wake()
        else:
            self.show(bulk=False)

    def call(self, function: Callable[[], object]) -> None:
        self._in_binding = True
        if inspect.isawaitable(outcome := function()):
            self.errand = outcome
        self._in_binding = False

    def end_on_request(self, reason: Reason) -> None:
        """After a key that ends the line, the next keys are for the next line. Not so otherwise."""
        if self.reason is None:
            self._was_cut_off = not self._in_binding and self.errand is None
        self.end(reason)

    def clear_screen(self) -> None:
        self.port.view.clear_screen()
        self._drawn = None

    def _question(self) -> object:
        """An answer is stale once any of this has changed."""
        return self._buffer.revision, self._buffer.cursor, self._editor.completer

    def complete(self, word: str, step: int) -> None:
        assert self._editor.completer is not None
        asked_for = self._question()
        if self._completion and self._completion_is_for == asked_for:
            return
        answer = self._editor.completer(word)
        if not inspect.isawaitable(answer):
            self._offer(answer, step)
            return
        if self._completion:
            self._completion.cancel()
        self._completion, self._completion_is_for = asyncio.ensure_future(answer), asked_for
        self._completion.add_done_callback(lambda done: self._completed(done, step))

    def _completed(self, done: "asyncio.Future[Iterable[str]]", step: int) -> None:
        current = done is self._completion and self._editor.host is self
        if current:
            self._completion = None
        if done.cancelled():
            return
        try:
            answer = done.result()
            fresh = self._completion_is_for == self._question()
            if current and fresh and self.reason is None:
                self._offer(answer, step)
                self.changed()
        except Exception as error:
            if current:
                self.fail(error)

    def _offer(self, answer: object, step: int) -> None:
        if isinstance(answer, str) or not isinstance(answer, Iterable | None):
            raise TypeError(f"a completer must return strings, not a {type(answer).__name__}")
        self._editor.offer(list(dict.fromkeys(answer or ())), step)

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        return self.port.view.list_candidates(candidates)
