"""A read of one line: joins an input, the line editor and a field."""

import asyncio
import inspect
import math
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Final

from .._core.display.ansi import EVERY_MODIFIED_KEY, MODIFIED_ENTER, PASTES, cursor_shape_in
from .._core.editing.draft.buffer import Limits
from .._core.editing.draft.draft import Draft
from .._core.editing.line_editor import LineEditor
from .._core.editing.session import Repaint, Session
from .._core.editing.settings import Completer
from .._core.keys.events import ESC, ESCAPE_KEY, Event, KeyPress, Paste
from .._core.keys.mouse import Report
from .._core.keys.names import Detail
from .._core.keys.parser import EVERY_KEY
from .._core.keys.protocol import Escape
from .._core.result import ENDS_THE_LINE, Reason, Result
from .._core.rules import CtrlC
from .field import Field
from .hooks import HookCall
from .leftovers import Carried
from .pending import ReadBytes
from .playback import next_played
from .popups import Loan
from .port import Port
from .queue import CHUNK
from .read import IN_BINDING, WAITING, Read
from .request import Request
from .text_hooks import TextHooks

_CHORD_DELAY: Final = 0.5
_KEY_REPORTS: Final = {
    Detail.USUAL: 0,
    Detail.ENTER_AND_TAB: MODIFIED_ENTER,
    Detail.EVERY_KEY: EVERY_MODIFIED_KEY,
}
_PLAIN_KEYS: Final = frozenset(bytes([byte]) for byte in range(0x20, 0x7F))


class LineRead(Read[Result]):
    def __init__(self, port: Port, request: Request, editor: LineEditor | None) -> None:
        super().__init__(port, request.timeout)
        self._request = request
        self._editor = editor or LineEditor()
        if self._session.host is not None and not self._session.host.evict_if_loop_stopped():
            raise RuntimeError("this Editor is already in use by another read")
        self._field = Field(port, self._editor, request.width)
        self._completion: HookCall | None = None
        self._redraw: asyncio.Handle | None = None
        self._echo: Callable[[bytes], bool] | None = None
        self._was_cut_off = False  # it was ended by another task, and not by a key

    # The editor may replace these two as the read begins, and as it closes.

    @property
    def _session(self) -> Session:
        return self._editor.session

    @property
    def _draft(self) -> Draft:
        return self._editor.draft

    # Beginning and ending

    def open(self) -> None:
        if self.borrowed is not None:
            self._pop_up(self.borrowed)
        queue, port, editor, request = self.queue, self.port, self._editor, self._request
        port.open(request.position, *self._keys_wanted(), request.echo)
        limits = Limits(request.max_chars, request.max_bytes, queue.encoding)
        editor.begin(self, request.prompt, request.initial, limits, port.echo, port.specials)
        self._session.function_keys_are_text = request.dialect.function_keys_are_text
        if queue.resizes.is_pending:
            self.resized()
        is_covered = self._draft.secrecy.cover is not None
        if self.reason is None and (carried := queue.leftovers.take_carried(hidden=is_covered)):
            self._draft.set_text(carried.text)
            self._draft.buffer.dropped += carried.dropped
            self.reason = carried.reason

    def _pop_up(self, loan: Loan) -> None:
        """In the place of a field that has a width, it keeps to that field's cells."""
        request = self._request
        if loan.make_room(self.port, request.position) and isinstance(loan.lender, LineRead):
            position, width = loan.lender._request.position, loan.lender._request.width
            if width is not None and request.position in (None, position):
                width = self._field.width = min(request.width or width, width)
                keep = request.keep and position is None
                self._request = request._replace(position=position, width=width, keep=keep)

    def come_back(self, loan: Loan) -> None:
        position = self._request.position if loan.is_covering else None
        self.port.open(position, *self._keys_wanted(), self._request.echo)
        self._field.forget_what_is_drawn()
        self.port.view.bring_to_front()
        if loan.hid_a_resize or self.queue.resizes.is_pending:
            self.resized()

    def _keys_wanted(self) -> tuple[CtrlC, int]:
        editor, ctrl_c = self._editor, self._request.dialect.ctrl_c
        if editor.is_curses:
            return ctrl_c, 0
        if editor.bindings.has_ctrl_c and ctrl_c != "character":
            ctrl_c = "key"
        settings = self._session.settings
        reports = PASTES if settings.enable_bracketed_paste else 0
        reports |= _KEY_REPORTS[editor.key_detail]
        if settings.show_mode_in_prompt:
            reports |= cursor_shape_in(settings.mode_string(self._session.keymap))
        return ctrl_c, reports

    async def finish(self, reason: Reason) -> Result:
        line_has_ended = reason in ENDS_THE_LINE
        if reason is Reason.RESIZE or not self._request.reports_resize:
            self.queue.resizes.forget()
        is_deliberate = line_has_ended or reason is Reason.PAUSED
        if is_deliberate:
            self._session.end_search()
        if hooks := self._text_hooks():
            hooks.call(is_last_time=True)
        if self._was_cut_off or not is_deliberate:
            self._hide_rest_of_line()
        self._field.beep_if_due()
        if reason is Reason.RESIZE and self._request.whole_lines:
            self.port.view.erase()
        elif reason is Reason.PAUSED:
            self.port.view.finish(self._field.picture_at(0), reason)
        elif line_has_ended and not self._request.keep:
            self.port.view.discard(self._field.finished_picture(), reason)
        else:
            self.port.view.finish(self._field.finished_picture(), reason)
        if line_has_ended and (backlog := self.port.backlog()):
            await backlog
        if reason is Reason.NEWLINE and not self.queue.is_data:
            self._draft.add_to_history()
        return self._draft.secrecy.result(reason)

    def abandon(self, cancelled: bool) -> None:
        """Keep for the next read a line that is finished, or that only buffering has cut in two."""
        draft, line_has_ended = self._draft, self.reason in ENDS_THE_LINE
        if not line_has_ended:
            self.reason = None
        if self._was_cut_off or not line_has_ended:
            self._hide_rest_of_line()
        if cancelled and (line_has_ended or self._is_cut_short()):
            text, hidden = draft.secrecy.for_next_read()
            self.queue.leftovers.carry(Carried(text, hidden, self.reason, draft.buffer.dropped))
            draft.clear()
        elif self.queue.is_piped:
            draft.clear()
        self.port.view.erase()

    def _hide_rest_of_line(self) -> None:
        queue = self.queue
        if self._draft.secrecy.is_secret:
            if not queue.is_paused:  # while it is, new keys are a child's
                queue.catch_up(self.port.pull_arrived)
            queue.leftovers.hide_rest(line_is_begun=len(self._draft.buffer) > 0)

    def _is_cut_short(self) -> bool:
        queue = self.queue
        text, hidden = self._draft.secrecy.for_next_read()
        is_begun = text != self._request.initial
        if queue.is_piped:
            return is_begun
        would_be_lost = is_begun and self._editor.is_curses
        if queue.is_paused or not (hidden or would_be_lost):
            return False
        if queue.last_chunk.was_more_than_a_key and would_be_lost:
            return True
        return queue.unparsed() > 0 or self.port.pull() > 0

    def close(self) -> None:
        if self._completion is not None:
            self._completion.drop()
        if self._field.hooks is not None:
            self._field.hooks.drop()
        if self._redraw is not None:
            self._redraw.cancel()
        if self.reason is Reason.NEWLINE and self._editor.is_curses and not self.port.echo:
            self.queue.parser.drop_rest_of_paste()
        if self._session.host is self:
            self._editor.finish(self.reason)
        super().close()

    # Taking keys

    def input_is_ready(self, read_bytes: ReadBytes) -> None:
        """The early echo: a plain key at the end of the text is shown before it is edited in.

        A keystroke meets cold caches, so its latency is the amount of code before the write, and
        `show` has decided beforehand. That cannot go stale: every key ends in another `show`, any
        other change to the draft asks for a redraw, and the view looks at its own state.
        """
        if self._echo is not None and self._redraw is None and self.state is WAITING:
            data = b""
            try:
                data = read_bytes(2)  # enough to tell one key from more, and quicker than a chunk
                if data in _PLAIN_KEYS and self._echo(data):
                    self._field.note_echo(data.decode())
                elif len(data) == 2:
                    data += read_bytes(CHUNK)
            except OSError:  # `wake` meets it again on the usual path, which knows what to do
                pass
            if data:
                self.queue.feed(data)
        self.wake()

    def show(self, bulk: bool) -> float | None:
        if self._completion is not None:
            self._completion.drop_if_stale()
        if bulk and (show_at := self._field.put_off()):
            self._echo = None
            return show_at
        if hooks := self._text_hooks():
            hooks.call()
        self._field.show()
        if (
            self._field.shows_the_text()
            and self._editor.appends_plain_keys()
            and self.queue.is_idle()
        ):
            self._echo = self.port.view.echo
        else:
            self._echo = None
        return None

    def _text_hooks(self) -> TextHooks | None:
        if not (self._session.settings.follows_the_text and self.has_rows):
            return None
        if self._field.hooks is None:
            self._field.hooks = TextHooks(self._editor, self.redraw_soon, self.fail)
        return self._field.hooks

    def next_event(self) -> Event | None:
        self._echo = None
        editor = self._editor
        if editor.is_curses:
            return self.queue.next_event(self.port.keypad, False, editor.bindings.key_chars)
        if (played := next_played(editor, self.port)) is not None:
            if played != ESCAPE_KEY or editor.escape is not Escape.META:
                return played
            self.queue.push_back(ESC)  # as in readline, a macro of "\e" makes a key stand for Meta
        if self._session.keys_to_quote:
            keypad = editor.key_detail is not Detail.USUAL and self.queue.parser.is_at_spelled_key()
            return self.queue.next_event(keypad, key_chars=EVERY_KEY)
        return self.queue.next_event(True, True, editor.key_chars, editor.escape)

    def edits_several_lines(self) -> bool:
        return self._session.is_multiline

    def mouse_key(self, report: Report) -> KeyPress | None:
        key = super().mouse_key(report)
        return None if self._editor.is_curses else key

    def take(self, event: Event) -> None:
        if self.queue.is_piped:
            self._take_piped(event)
            return
        if type(event) is Paste and "\0" in event.text:
            event = event._replace(text=event.text.replace("\0", ""))
            self._draft.beep = True
        elif type(event) is KeyPress and self._editor.is_curses and event.name != "Enter":
            self._field.trace()
        self._editor.take(event)

    def _take_piped(self, event: Event) -> None:
        if not isinstance(event, Paste):
            self.end(Reason.NEWLINE)
            return
        self._editor.take(event)
        buffer = self._draft.buffer
        if buffer.dropped and self._request.whole_lines and self.queue.is_data:
            self.queue.parser.skip_line()
            chars, size = self._request.max_chars, self._request.max_bytes
            limit = f"{chars:,} characters" if len(buffer) == chars else f"{size:,} bytes"
            raise ValueError(f"a line of the input is over the limit of {limit}")

    def resized(self) -> None:
        if self._request.reports_resize:
            self.end(Reason.RESIZE)
        else:
            self.queue.resizes.forget()
            self._field.forget_what_is_drawn()

    def escape_delay(self) -> float:
        if self._editor.escape is Escape.META and self.queue.unparsed() == 1:
            return math.inf
        milliseconds = self._session.settings.keyseq_timeout or 0
        return milliseconds / 1000 if milliseconds > 0 else self.port.escape_delay()

    def chord_delay(self) -> float:
        if not self._editor.bindings.chord_may_be_keys:
            return math.inf
        milliseconds = self._session.settings.keyseq_timeout
        return (
            _CHORD_DELAY
            if milliseconds is None
            else milliseconds / 1000
            if milliseconds > 0
            else math.inf
        )

    def stop_awaiting(self) -> None:
        if self.queue.parser.awaiting():
            self.queue.parser.expire()
        else:
            self._editor.give_up_on_chord()

    # What the editor asks of its host

    @property
    def has_rows(self) -> bool:
        return self.port.view.has_rows and not self.queue.is_piped

    def has_keys_waiting(self) -> bool:
        return bool(self.queue.unparsed() or (self.port.pull_arrived() and self.queue.unparsed()))

    def step_row(self, direction: int, column: int | None) -> tuple[int, int] | None:
        return self._field.step_row(direction, column)

    def position_at(self, y: int, x: int) -> int | None:
        return self._field.position_at(y, x)

    def ask_suggester(self) -> None:
        if hooks := self._text_hooks():
            hooks.ask_suggester()

    def redraw_soon(self) -> None:
        if self._field.hooks is not None:
            self._field.hooks.note_change_from_outside()
        if self._redraw is None:
            self._redraw = self.loop.call_soon(self._redraw_now)

    def _redraw_now(self) -> None:
        self._redraw = None
        loan = self.lent
        if loan is None or not loan.was_taken:
            self.port.listen(*self._keys_wanted())
        if self.state is not IN_BINDING:
            self.wake()
        elif loan is not None and not loan.is_covering:
            try:
                self.show(bulk=False)
            except Exception as error:  # a hook's
                self.fail(error)
            if loan.popup is not None:
                loan.popup.port.view.bring_to_front()

    def run_binding(self, function: Callable[[], object]) -> bool:
        source, loan = (
            "" if self._session.is_playing else self.queue.parser.last_source(),
            Loan(self),
        )
        if hooks := self._text_hooks():
            hooks.tell_of_change()  # or it would undo a binding's work only when keys come fast
        loan.offer()  # it may return a task
        try:
            outcome = function() if self.reason is None else NotImplemented
            if inspect.isawaitable(outcome):
                self.hold_keys_for(outcome, loan)
        finally:
            if self.lent is not loan:
                loan.end()
        if outcome is NotImplemented and self.reason is not None:
            self.queue.push_back(source)
        return outcome is not NotImplemented or self.reason is not None

    def end_on_request(self, reason: Reason) -> None:
        """End the read for `accept`, `abort` or `pause`, whoever has called it."""
        if not self.is_called_from_inside():
            self._was_cut_off |= self.reason is None
            self.cancel_popups()
        self.end(reason)

    def repaint(self, cleared: Repaint) -> None:
        if cleared == "field":
            self.port.view.bring_to_front()
        else:
            self.port.view.clear_screen(and_scrollback=cleared == "scrollback")
        self._field.forget_what_is_drawn()

    def expand_tilde(self, word: str) -> str:
        """A client does not learn who has an account here, or where."""
        return word if self.port.is_remote else os.path.expanduser(word)

    def show_lines(self, lines: Sequence[str]) -> bool:
        return self._request.width is None and self.port.view.show_lines(lines)

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        return self._request.width is None and self.port.view.list_candidates(candidates)

    def ask_completer(
        self, completer: Completer, word: str, use: Callable[[Sequence[str]], None]
    ) -> None:
        def topic() -> object:
            return buffer.revision, buffer.cursor, self._session.settings.completer, self.reason

        def take(answer: object) -> None:
            if isinstance(answer, str) or not isinstance(answer, Iterable | None):
                raise TypeError(f"a completer must return strings, not a {type(answer).__name__}")
            use(list(dict.fromkeys(answer or ())))
            self.redraw_soon()

        buffer = self._draft.buffer
        self._completion = self._completion or HookCall(topic, self.fail)
        self._completion.ask(lambda: completer(word), take)
