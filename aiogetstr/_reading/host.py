"""What the line editor calls back during a read.

`ReadHost` implements the Host protocol of `_core/editing/host.py`. A method with no docstring only
passes its call on.
"""

import asyncio
import inspect
import os
from collections.abc import Callable, Sequence
from typing import Final

from .._core.candidates import Completions, checked_completions
from .._core.display.ansi import EVERY_MODIFIED_KEY, MODIFIED_ENTER, PASTES, cursor_shape_in
from .._core.editing import short_cuts
from .._core.editing.host import Repaint
from .._core.editing.line_editor import LineEditor
from .._core.editing.settings import Completer
from .._core.keys.names import Detail
from .._core.result import Reason, Result
from .._core.rules import CtrlC
from .field import Field
from .hooks import HookCall, TextHooks
from .keyboard import Loan
from .read import CLOSED, LENDING, Read
from .request import Request

_KEY_REPORTS: Final = {
    Detail.USUAL: 0,
    Detail.ENTER_AND_TAB: MODIFIED_ENTER,
    Detail.EVERY_KEY: EVERY_MODIFIED_KEY,
}
_WAIT_FOR_COMPLETER: Final = 0.5
"""The most seconds that keys wait after a Tab, where there is a menu."""


class ReadHost:
    """Serves the editor for one read: calls the application's functions, and redraws the field."""

    is_cut_off = False
    """Whether a hook or another task has ended the read, rather than a key."""
    passed_on = ""
    """The key that a binding has put back for the next read, unless that key is text."""
    _redraw_is_due = False
    _completer_call: HookCall | None = None

    def __init__(
        self, read: Read[Result], request: Request, editor: LineEditor, field: Field
    ) -> None:
        self._read = read
        self._port = read.port
        self._dialect = request.dialect
        self._editor = editor
        self._field = field

    def close(self) -> None:
        """Cancel all that is still to happen for this read."""
        if self._completer_call is not None:
            self._completer_call.drop()
        if self._field.hooks is not None:
            self._field.hooks.drop()

    def keys_wanted(self) -> tuple[CtrlC, int]:
        """Return the `ctrl_c` and `reports` for `Port.open` that the editor's settings need."""
        editor = self._editor
        ctrl_c = self._dialect.ctrl_c
        if editor.is_curses:
            return ctrl_c, 0
        if editor.bindings.has_ctrl_c and ctrl_c != "character":
            ctrl_c = "key"
        settings = editor.session.settings
        reports = _KEY_REPORTS[editor.key_detail]
        if settings.enable_bracketed_paste:
            reports |= PASTES
        if settings.show_mode_in_prompt:
            reports |= cursor_shape_in(settings.mode_string(editor.session.keymap))
        return ctrl_c, reports

    # Ending the read

    def end(self, reason: Reason) -> None:
        """End the read for one of its own keys, such as Enter."""
        self._read.end(reason)

    def end_on_request(self, reason: Reason) -> None:
        """End the read for the application, which has called `accept`, `abort` or `pause`.

        If the caller is not a key binding, cancel the pop-ups of any binding that is running.
        """
        read = self._read
        loan = read.lent
        if loan is None or not loan.is_called_from_binding():
            self.is_cut_off |= read.reason is None
            if loan is not None and read.is_on_this_thread():
                loan.cancel_popups()
            elif loan is not None:
                read.loop.call_soon_threadsafe(loan.cancel_popups)
        read.end(reason)

    def check_thread(self, name: str) -> None:
        """Raise RuntimeError if another thread would edit the draft while keys may be doing so."""
        read = self._read
        if not read.is_on_this_thread() and read.state is not LENDING:
            raise RuntimeError(
                f"another thread cannot use Editor.{name} during a read;"
                " pass the change to loop.call_soon_threadsafe"
            )

    def has_ended(self) -> bool:
        return self._read.has_ended()

    def is_being_cancelled(self) -> bool:
        return self._read.is_being_cancelled()

    def evict_if_loop_stopped(self) -> bool:
        return self._read.evict_if_loop_stopped()

    # The screen

    @property
    def has_rows(self) -> bool:
        """Whether the field can have more than one plain row, as a menu or a footer needs.

        This is false on a pipe, a dumb terminal, or a peer that echoes for itself.
        """
        return self._port.view.has_rows and not self._port.queue.is_piped

    def redraw_soon(self) -> None:
        """Schedule one redraw for the loop's next iteration, after a change that no key made."""
        if self._field.hooks is not None:
            self._field.hooks.ignore_suggesters_edit()
        if not self._redraw_is_due:
            self._redraw_is_due = True
            # The caller may be another thread, or a signal handler while the loop sleeps.
            self._read.loop.call_soon_threadsafe(self._redraw_now)

    def _redraw_now(self) -> None:
        """Apply changed settings to the port and the field, without disturbing a pop-up."""
        self._redraw_is_due = False
        read = self._read
        if read.state is CLOSED:
            return
        loan = read.lent
        if loan is None or not loan.was_taken:
            self._port.listen(*self.keys_wanted())
        if read.state is not LENDING:
            read.wake()
        elif loan is not None and not loan.is_covering:
            try:
                read.context.run(read.show, bulk=False)
            except Exception as error:  # raised by one of the application's hooks
                read.fail(error)
            if isinstance(loan.popup, Read):
                loan.popup.port.view.bring_to_front()

    def repaint(self, cleared: Repaint) -> None:
        """Clear the screen unless `cleared` is "field", and have the field drawn afresh."""
        if cleared == "field":
            self._port.view.bring_to_front()
        else:
            self._port.view.clear_screen(and_scrollback=cleared == "scrollback")
        self._field.forget_what_is_drawn()

    def position_at(self, y: int, x: int) -> int | None:
        return self._field.position_at(y, x)

    def step_row(self, direction: int, column: int | None) -> tuple[int, int] | None:
        return self._field.step_row(direction, column)

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """List completions above the field. Return False if it has a fixed width, or no room."""
        return self._field.width is None and self._port.view.list_candidates(candidates)

    def show_lines(self, lines: Sequence[str]) -> bool:
        """Show lines above the field. Return False if it has a fixed width, or no room."""
        return self._field.width is None and self._port.view.show_lines(lines)

    # The application's functions

    def text_hooks(self) -> TextHooks | None:
        """Return the hooks that follow the text, or None if there can be none to call."""
        if short_cuts.only_text_matters(self._editor.session) or not self.has_rows:
            return None
        if self._field.hooks is None:
            self._field.hooks = TextHooks(self._editor, self.redraw_soon, self._read.fail)
        return self._field.hooks

    def call_hooks(self, is_last_time: bool = False) -> None:
        """Call the hooks that follow the text: before a draw, or with `is_last_time` at the end."""
        if hooks := self.text_hooks():
            hooks.call(is_last_time)

    def ask_suggester(self) -> None:
        """Call the suggester now, unless it has seen this text."""
        if hooks := self.text_hooks():
            hooks.ask_suggester()

    def run_binding(self, function: Callable[[], object]) -> bool:
        """Call a key's function. Return False if it passes the key on, with NotImplemented.

        If it returns an awaitable, the read takes no more keys until that is done. If the read has
        ended and the function has not used the key, the key is put back for the next read.
        """
        read = self._read
        is_typed = not self._editor.session.is_playing
        key_as_it_came = read.queue.parser.last_source() if is_typed else ""
        if hooks := self.text_hooks():
            hooks.catch_up()  # so that the binding finds the same state however keys are batched
        loan = Loan(read.queue.keyboard)
        try:
            with loan.offered():  # the function may start a task, and return that
                outcome = function() if read.reason is None else NotImplemented
            if inspect.isawaitable(outcome):
                loan.extend(until=outcome)
        except BaseException:
            read.binding_has_failed = True
            raise
        finally:
            if loan.until is None:
                loan.settle()
        if outcome is not NotImplemented:
            return True
        if read.reason is None:
            return False
        read.queue.push_back(key_as_it_came)  # the key is passed on to the next read
        if not key_as_it_came.isprintable():
            self.passed_on = key_as_it_came
        return True

    def ask_completer(
        self, completer: Completer, word: str, take: Callable[[Completions], None]
    ) -> None:
        """Call the completer, and pass its checked answer to `take`, now or when it comes."""
        if self._completer_call is None:
            self._completer_call = HookCall(
                self._completion_topic, self.redraw_soon, self._read.fail
            )
        self._completer_call.ask(
            hook=lambda: completer(word), take=lambda answer: take(checked_completions(answer))
        )

    def wait_for_completer(self) -> None:
        """Hold later keys back for a moment, if an async completer has yet to answer."""
        call = self._completer_call
        if call is not None and call.pending is not None and self._read.lent is None:
            answered = asyncio.wait([call.pending], timeout=_WAIT_FOR_COMPLETER)
            Loan(self._read.queue.keyboard).extend(until=answered)

    def _completion_topic(self) -> object:
        """Return all that a completer's answer depends on."""
        session = self._editor.session
        buffer = session.draft.buffer
        return buffer.revision, buffer.cursor, session.settings.completer, self._read.reason

    def drop_stale_completion(self) -> None:
        """Cancel an async completer whose word has changed."""
        if self._completer_call is not None:
            self._completer_call.drop_if_stale()

    # The world outside

    def has_keys_waiting(self) -> bool:
        """Say whether more input has arrived. If the queue is empty, fetch from the device."""
        queue = self._port.queue
        if not queue.unparsed():
            self._port.pull_arrived()
        return queue.unparsed() > 0

    def expand_tilde(self, word: str) -> str:
        """Expand `~` for local users only, so that a client cannot list accounts."""
        return word if self._port.is_remote else os.path.expanduser(word)
