"""A read of one line: joins an input, the line editor and a view."""

import asyncio
import inspect
from collections.abc import Callable, Iterable
from time import monotonic
from typing import Final, NamedTuple

from .._core.buffer import UNCHANGED, Limits
from .._core.data import DataParser
from .._core.editor import LineEditor
from .._core.keys import Event, Key, Paste
from .._core.layout import Masked, Picture
from .._core.parser import KeyParser
from .._core.result import ENDS_THE_LINE, Reason, Result
from .._core.rules import Rules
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
        self._drawn: tuple[str, int, int] | None = None  # prompt, length, cursor
        self._completion: asyncio.Future[object] | None = None
        self._completion_is_for = (0, 0)
        self._redraw: asyncio.Handle | None = None

    async def run(self) -> Result:
        queue, port, editor, request = self.queue, self.port, self._editor, self._request
        if editor.host is not None:
            raise RuntimeError("this Editor is already in use by another read")
        queue.claim(self.wake)
        try:
            port.open(request.position, request.dialect.ctrl_c, editor.emacs, request.echo)
            self._begin()
            try:
                await self.until_ended()
            except BaseException as error:
                self._abandon(cancelled=not isinstance(error, Exception))
                raise
            return self._finish()
        finally:
            for pending in (self._completion, self._redraw):
                if pending is not None:
                    pending.cancel()
            editor.finish(self.reason)
            queue.listener = None
            port.close()

    @property
    def _mask(self) -> str | None:
        return self._editor.mask if self.port.echo else ""

    def _begin(self) -> None:
        queue, editor, request = self.queue, self._editor, self._request
        limits = Limits(request.max_chars, request.max_bytes, queue.parser.encoding)
        hidden = self._mask is not None
        editor.prompt = request.prompt or editor.own_prompt
        specials, as_text = self.port.specials, request.dialect.function_keys_are_text
        editor.begin(self, request.initial, limits, hidden, specials, as_text)
        if queue.resized:
            self.resized()
        if self.reason is None and (carried := queue.take_carried(hidden)):
            self._draft.replace(0, len(self._buffer), carried.text)
            self._buffer.dropped += carried.dropped
            self.reason = carried.reason

    def _finish(self) -> Result:
        reason, draft, view = self.reason, self._draft, self.port.view
        assert reason is not None
        if reason is Reason.RESIZE or not self._request.reports_resize:
            self.queue.resized = False
        if reason in ENDS_THE_LINE:
            self._editor.end_search()
        self._beep()
        if reason is Reason.RESIZE and self._request.whole_lines:
            view.erase()
        else:
            view.finish(self._picture(len(self._buffer)), reason)
        text = self._buffer.text
        remembered = reason is Reason.NEWLINE and not draft.hidden and not self.queue.is_data
        if remembered and draft.history is not None:
            draft.history.append(text)
        return Result(reason, text, self._buffer.dropped, draft.hidden)

    def _abandon(self, cancelled: bool) -> None:
        """Keep for the next read a line that is finished, or that only buffering has cut in two."""
        queue, draft, buffer = self.queue, self._draft, self._buffer
        finished = self.reason in ENDS_THE_LINE
        if not finished:
            self.reason = None
        if cancelled and (finished or self._is_cut_short()):
            queue.carried = Carried(buffer.text, draft.hidden, self.reason, buffer.dropped)
            draft.clear()
        elif queue.is_data:
            draft.clear()
        self.port.view.erase()

    def _is_cut_short(self) -> bool:
        queue, begun = self.queue, self._buffer.text != self._request.initial
        if queue.is_data:
            return begun
        would_be_lost = begun and not self._editor.emacs
        if queue.paused or not (self._draft.hidden or would_be_lost):
            return False
        if queue.streaming and would_be_lost:
            return True
        return len(queue.parser) > 0 or self.port.pull() > 0

    # What a Wait asks

    def next_event(self) -> Event | None:
        editor = self._editor
        if editor.quoting:
            return self.queue.parser.next(False)
        return self.queue.parser.next(editor.emacs or self.port.keypad, editor.emacs, editor.stops)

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
        if self._mask is None and self._buffer.changed_from < length:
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
        if self._completion and self._completion_is_for != (buffer.revision, buffer.cursor):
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
            self._mask is None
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
        buffer, view = self._buffer, self.port.view
        prompt, length = self._editor.shown_prompt, len(buffer)
        state = (prompt, 0, 0) if self._mask == "" else (prompt, length, buffer.cursor)
        drawn, self._drawn = self._drawn, state
        changed_from, buffer.changed_from = buffer.changed_from, UNCHANGED
        if state == drawn and (changed_from == UNCHANGED or self._mask is not None):
            return
        appended = drawn == (prompt, changed_from, changed_from) and buffer.cursor == length
        if not (
            appended and self._mask is None and view.append(buffer[changed_from:length], echoed)
        ):
            view.draw(self._picture(buffer.cursor))

    def _picture(self, cursor: int) -> Picture:
        prompt = self._editor.shown_prompt
        if self._mask is None:
            return Picture(prompt, self._buffer, cursor)
        if self._mask:
            return Picture(prompt, Masked(self._buffer, self._mask), cursor)
        return Picture(prompt, "", 0)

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
        if inspect.isawaitable(outcome := function()):
            self.errand = outcome

    def clear_screen(self) -> None:
        self.port.view.clear_screen()
        self._drawn = None

    def complete(self, word: str, step: int) -> None:
        assert self._editor.completer is not None
        asked_for = self._buffer.revision, self._buffer.cursor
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

    def _completed(self, done: "asyncio.Future[object]", step: int) -> None:
        current = done is self._completion and self._editor.host is self
        if current:
            self._completion = None
        if done.cancelled():
            return
        try:
            answer = done.result()
            fresh = self._completion_is_for == (self._buffer.revision, self._buffer.cursor)
            if current and fresh and self.reason is None:
                self._offer(answer, step)
                self.changed()
        except Exception as error:
            if current:
                self.fail(error)

    def _offer(self, answer: object, step: int) -> None:
        if isinstance(answer, str) or not isinstance(answer, Iterable | None):
            raise TypeError(f"a completer must return strings, not a {type(answer).__name__}")
        candidates = list(dict.fromkeys(answer or ()))
        if not self._draft.complete(candidates) and not self.port.view.list_candidates(candidates):
            self._draft.start_cycle(candidates, step)
