"""A read of one line: gives an input's events to the line editor, and shows the outcome.

The methods that have no docstring here fill in the steps of `Read`, in `read.py`.
"""

import math
from typing import Final

from .._core.editing.commands.menu import follow_draft
from .._core.editing.draft.buffer import Limits
from .._core.editing.draft.draft import Draft
from .._core.editing.line_editor import LineEditor
from .._core.editing.session import Session
from .._core.keys.events import ESC, ESCAPE_KEY, Event, KeyPress, Paste
from .._core.keys.mouse import Report
from .._core.keys.names import Detail
from .._core.keys.parser import EVERY_KEY
from .._core.keys.protocol import Escape
from .._core.result import ENDS_THE_LINE, Reason, Result
from .field import Field
from .host import ReadHost
from .keyboard import Loan
from .leftovers import Carried
from .playback import next_played
from .port import Port
from .read import Read
from .request import Request

_CHORD_DELAY: Final = 0.5
"""The seconds that the j of a bound "jk" waits for the k, unless the inputrc says otherwise."""
_BY_A_KEY: Final = (Reason.NEWLINE, Reason.INTERRUPT, Reason.PAUSED)
"""The endings that a key can bring about, by its command or through the application."""
_LEAVING_KEYS: Final = ("Enter", "LF", "Tab", "Up", "Down", "Click")
"""The keys, with any modifiers, that end a line or move to another field of a form."""


class LineRead(Read[Result]):
    """Carries out one `Request`. With no `editor`, it has the keys of curses."""

    _last_event: Event | None = None
    _came_finished = False  # a cancelled read has carried the whole line to this one

    def __init__(self, port: Port, request: Request, editor: LineEditor | None) -> None:
        super().__init__(port, request.timeout)
        self._request = request
        self._editor = editor or LineEditor()
        if self._session.host is not None and not self._session.host.evict_if_loop_stopped():
            raise RuntimeError("this Editor is already in use by another read")
        self._field = Field(port, self._editor, request.width)
        self._host = ReadHost(self, request, self._editor, self._field)

    # The editor may replace its session and its draft as the read begins, and as it closes.

    @property
    def _session(self) -> Session:
        return self._editor.session

    @property
    def _draft(self) -> Draft:
        return self._editor.draft

    # Beginning and ending

    def open(self) -> None:
        """Open the port, and start the editor, with any line that a cancelled read has left."""
        if self.borrowed is not None:
            self._pop_up(self.borrowed)
        port = self.port
        request = self._request
        port.open(request.position, *self._host.keys_wanted(), request.echo)
        limits = Limits(request.max_chars, request.max_bytes, self.queue.encoding)
        self._editor.begin(
            self._host, request.prompt, request.initial, limits, port.echo, port.specials
        )
        self._editor.follow_dialect(request.dialect)
        if self.queue.resizes.is_pending:
            self.resized()
        if self.reason is None:
            self._take_carried_line()

    def _pop_up(self, loan: Loan) -> None:
        """Have the lender make room for this read's field, and fit into the place that it frees."""
        lender = loan.lender
        assert isinstance(lender, Read)
        if not lender.port.make_room(self.port, self._request.position):
            return
        loan.is_covering = True
        if isinstance(lender, LineRead):
            self._request = self._request.in_place_of(lender._request)
            self._field.width = self._request.width

    def reopen(self, is_covered: bool) -> None:
        position = self._request.position if is_covered else None
        self.port.open(position, *self._host.keys_wanted(), self._request.echo)
        self._field.forget_what_is_drawn()
        self.port.view.bring_to_front()

    async def finish(self, reason: Reason) -> Result:
        """Draw the field for the last time, add an accepted line to history, and return it."""
        line_has_ended = reason in ENDS_THE_LINE
        if reason is Reason.RESIZE or not self._request.reports_resize:
            self.queue.resizes.forget()
        if line_has_ended or reason is Reason.PAUSED:
            self._editor.settle()
        self._host.call_hooks(is_last_time=True)
        self._field.beep_if_due()
        self._leave_field(reason)
        if line_has_ended and (backlog := self.port.backlog()):
            await backlog
        if reason is Reason.NEWLINE and not self.queue.is_data:
            self._draft.add_to_history()
        return self._draft.secrecy.result(reason)

    def _leave_field(self, reason: Reason) -> None:
        """Leave on the screen what a read that ends for this reason should."""
        view = self.port.view
        if reason is Reason.RESIZE and self._request.whole_lines:
            view.erase()
        elif reason is Reason.PAUSED:
            view.finish(self._field.paused_picture(), reason)
        elif reason in ENDS_THE_LINE and not self._request.keep:
            view.discard(self._field.finished_picture(), reason)
        else:
            view.finish(self._field.finished_picture(), reason)

    def abandon(self, cancelled: bool) -> None:
        """Erase the field, unless a binding has failed and left a draft in it.

        After a cancel, keep for the next read a line that was already sent: a finished line, or one
        whose rest is waiting in the input.
        """
        port = self.port
        editor = self._editor
        if self.lent is not None and not self.lent.is_for_a_binding:
            # The keys that have arrived are the borrower's. An `accept` during the borrower's
            # block has not taken effect yet, so there is no finished line to keep.
            self.reason = None
            port.view.erase()
            return
        line_has_ended = self.reason in ENDS_THE_LINE
        if not line_has_ended:
            self.reason = None
        if cancelled and (line_has_ended or self._is_cut_short()):
            self._carry_line()
        keeps_draft = not (line_has_ended or editor.is_curses or self.queue.is_piped)
        if self.binding_has_failed and keeps_draft and self._draft.buffer:
            self._leave_field(Reason.INTERRUPT)
        else:
            port.view.erase()

    def close(self) -> None:
        """Cancel the hooks, and release the editor as well as the input and the device."""
        self._host.close()
        if self._session.host is self._host:
            if self._draft.secrecy.is_secret:
                self._guard_rest_of_secret()
            if self.queue.is_piped and self.reason is None:
                self._draft.clear()
            self._editor.finish(self.reason)
        del self._host  # it refers to this read, and a cycle would wait for the collector
        super().close()

    # What one read leaves for the next

    def _is_cut_short(self) -> bool:
        """Say whether the draft is the start of a line whose rest has already been sent.

        If so, a cancelled read must carry the draft to the next read, or that read gets half a
        line. An Editor keeps its own draft, so for it this matters only to piped or hidden text.
        """
        queue = self.queue
        text, is_hidden = self._draft.secrecy.for_next_read()
        is_begun = text != self._request.initial
        if queue.is_piped:
            return is_begun
        would_be_lost = is_begun and self._editor.is_curses
        if queue.is_paused or not (is_hidden or would_be_lost):
            return False
        if queue.last_chunk.was_more_than_a_key and would_be_lost:
            return True
        return queue.unparsed() > 0 or self.port.pull() > 0

    def _carry_line(self) -> None:
        draft = self._draft
        text, is_hidden = draft.secrecy.for_next_read()
        self.queue.leftovers.carry(Carried(text, is_hidden, self.reason, draft.buffer.dropped))
        draft.clear()

    def _take_carried_line(self) -> None:
        draft = self._draft
        carried = self.queue.leftovers.take_carried(hidden=draft.secrecy.cover is not None)
        if carried is not None:
            draft.set_text(carried.text)
            draft.buffer.dropped += carried.dropped
            self.reason = carried.reason
            self._came_finished = carried.reason is not None

    def _guard_rest_of_secret(self) -> None:
        """Keep the keys that came with a secret from any visible read.

        Every hidden read ends here, whatever has ended it. The keys that have arrived count as more
        of the secret, unless it is certain that the user had finished with it.
        """
        queue = self.queue
        if self._came_finished:
            return  # the read that took its keys has decided
        if self._user_has_left_the_line():
            # Curses ends a line at a pasted newline. The rest of that paste may be secret too.
            if self._editor.is_curses and self.reason is Reason.NEWLINE:
                queue.parser.drop_rest_of_paste()
            return
        if self.lent is not None and self.lent.was_taken and not self.lent.is_for_a_binding:
            return  # the keys are answers to a borrower's question
        if not queue.is_paused:  # while it is, new keys are a child process's
            queue.catch_up(self.port.pull_arrived)
        if self._host.passed_on and queue.unparsed() == len(self._host.passed_on):
            return  # nothing has come but a hot key that a binding has left for the next read
        is_begun = len(self._draft.buffer) > 0 or queue.leftovers.carried is not None
        queue.leftovers.hide_rest(line_is_begun=is_begun)

    def _user_has_left_the_line(self) -> bool:
        """Say whether the read ends for a key with which people leave a line or a field."""
        if self.reason is Reason.EOF:
            return True
        if self.reason not in _BY_A_KEY or self._host.is_cut_off:
            return False
        key = self._last_event
        if not isinstance(key, KeyPress):
            return False
        is_ctrl_c = key.name == "C-c" or key.interrupts
        return is_ctrl_c or key.name.rpartition("-")[2] in _LEAVING_KEYS

    def binds_ctrl_c(self) -> bool:
        return self._editor.bindings.has_ctrl_c

    def is_in_mid_line(self) -> bool:
        return self.queue.is_piped and self._is_cut_short()

    # Taking keys

    def next_event(self) -> Event | None:
        """Return a macro's next key, or else the input's next event, parsed as the editor needs."""
        editor = self._editor
        queue = self.queue
        if editor.is_curses:
            return queue.next_event(self.port.keypad, key_chars=editor.bindings.key_chars)
        played = next_played(editor, self.port)
        if played is not None:
            if played != ESCAPE_KEY or editor.escape is not Escape.META:
                return played
            queue.push_back(ESC)  # as in readline, a macro of "\e" makes a key stand for Meta
        if editor.session.settings.menu is not None and queue.parser.is_at_spelled_key():
            if not queue.parser.is_pasting:
                editor.dispatch.finish_paste()
            follow_draft(editor.session)  # an open menu makes Esc a key, and not the Meta prefix
        if editor.session.keys_to_quote:
            # A quoted key is its raw bytes, unless it is a sequence that we asked the terminal for.
            keypad = editor.key_detail is not Detail.USUAL and queue.parser.is_at_spelled_key()
            return queue.next_event(keypad, key_chars=EVERY_KEY)
        return queue.next_event(
            keypad=True, editing=True, key_chars=editor.key_chars, escape=editor.escape
        )

    def edits_several_lines(self) -> bool:
        return self._session.is_multiline

    def binds_line_feed(self) -> bool:
        return self._editor.bindings.has_line_feed and self._host.has_rows

    def mouse_key(self, report: Report) -> KeyPress | None:
        """Do as `Read.mouse_key`, but drop every report in a read that has no Editor."""
        key = super().mouse_key(report)
        return None if self._editor.is_curses else key

    def take(self, event: Event) -> None:
        """Give an event to the editor. NUL characters in a paste are dropped, with a beep."""
        self._last_event = event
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
        """Take an event from a pipe, where text comes as pastes and the only key is a line end.

        Raise ValueError for a line over the limit, if the caller could not tell that it was cut.
        """
        if not isinstance(event, Paste):
            self.end(Reason.NEWLINE)
            return
        self._editor.take(event)
        buffer = self._draft.buffer
        request = self._request
        if buffer.dropped and request.whole_lines and self.queue.is_data:
            self.queue.parser.skip_line()
            if len(buffer) == request.max_chars:
                limit = f"{request.max_chars:,} characters"
            else:
                limit = f"{request.max_bytes:,} bytes"
            raise ValueError(f"a line of the input is over the limit of {limit}")

    def show(self, bulk: bool) -> float | None:
        """Call the hooks and draw, or with `bulk` perhaps return a later time at which to do so."""
        if not self.queue.parser.is_pasting:
            self._editor.dispatch.finish_paste()
        self._host.drop_stale_completion()
        if bulk and (show_at := self._field.put_off()):
            return show_at
        self._host.call_hooks()
        self._field.show()
        return None

    def resized(self) -> None:
        """End the read if its caller reports resizes, and otherwise have the field drawn afresh."""
        if self._request.reports_resize:
            self.end(Reason.RESIZE)
        else:
            self.queue.resizes.forget()
            self._field.forget_what_is_drawn()

    # Waiting for the rest of a key or a chord

    def escape_delay(self) -> float:
        if self._editor.escape is Escape.META and self.queue.unparsed() == 1:
            return math.inf  # as in readline, Esc and then f is M-f, however slowly it is typed
        milliseconds = self._session.settings.keyseq_timeout or 0
        return milliseconds / 1000 if milliseconds > 0 else self.port.escape_delay()

    def chord_delay(self) -> float:
        if not self._editor.bindings.chord_may_be_keys:
            return math.inf
        milliseconds = self._session.settings.keyseq_timeout
        if milliseconds is None:
            return _CHORD_DELAY
        return milliseconds / 1000 if milliseconds > 0 else math.inf

    def stop_awaiting(self) -> None:
        """Take an unfinished escape sequence, or else an unfinished chord, as separate keys."""
        if self.queue.parser.awaiting():
            self.queue.parser.expire()
        else:
            self._editor.give_up_on_chord()
