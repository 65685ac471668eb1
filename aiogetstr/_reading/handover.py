"""Decides what a line read leaves for the next, when it ends without a whole line or a result.

Two things must hold. A cancel loses no input, and no part of a password reaches a visible read.
`leftovers.py` keeps what is decided here.
"""

from .._core.editing.line_editor import LineEditor
from .._core.result import Reason
from .leftovers import Carried
from .port import Port


def hide_rest_of_line(port: Port, editor: LineEditor) -> None:
    """If the draft is a secret, keep the keys that have arrived for it from any visible read."""
    queue = port.queue
    if editor.draft.secrecy.is_secret:
        if not queue.is_paused:  # while it is, new keys are a child process's
            queue.catch_up(port.pull_arrived)
        queue.leftovers.hide_rest(line_is_begun=len(editor.draft.buffer) > 0)


def is_cut_short(port: Port, editor: LineEditor, initial: str) -> bool:
    """Say whether the draft is the start of a line whose rest has already been sent.

    An Editor keeps its own draft, so it need only hand over one that is piped or hidden.
    """
    queue = port.queue
    text, is_hidden = editor.draft.secrecy.for_next_read()
    is_begun = text != initial
    if queue.is_piped:
        return is_begun
    would_be_lost = is_begun and editor.is_curses
    if queue.is_paused or not (is_hidden or would_be_lost):
        return False
    if queue.last_chunk.was_more_than_a_key and would_be_lost:
        return True
    return queue.unparsed() > 0 or port.pull() > 0


def carry_line(port: Port, editor: LineEditor, reason: Reason | None) -> None:
    """Move the draft to the input's leftovers. `reason` is why its line ended, if it has."""
    draft = editor.draft
    text, is_hidden = draft.secrecy.for_next_read()
    port.queue.leftovers.carry(Carried(text, is_hidden, reason, draft.buffer.dropped))
    draft.clear()


def take_carried_line(port: Port, editor: LineEditor) -> Reason | None:
    """Start the draft from a line that was carried, if any. Return why it ended, if it has."""
    draft = editor.draft
    carried = port.queue.leftovers.take_carried(hidden=draft.secrecy.cover is not None)
    if carried is None:
        return None
    draft.set_text(carried.text)
    draft.buffer.dropped += carried.dropped
    return carried.reason
