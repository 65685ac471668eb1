"""Passes a line on to the next read, so that a cancel loses no input.

The functions here decide what is passed on, and the input's `Leftovers` stores it. A hidden line
(`_core/editing/draft/secrecy.py`) is marked as such, and only another hidden read gets it.
"""

from .._core.editing.line_editor import LineEditor
from .._core.result import Reason
from .leftovers import Carried
from .port import Port


def is_cut_short(port: Port, editor: LineEditor, initial: str) -> bool:
    """Say whether the draft is the start of a line whose rest has already been sent.

    If so, a cancelled read must carry the draft to the next read, or that read gets half a line.
    `initial` is the text that the read began with, which is not input. To find out whether more has
    been sent, this may fetch input from the device into the queue.

    A read with no Editor (`is_curses`) loses its draft when it ends. An Editor keeps its draft, so
    the answer for it is False unless the draft is piped or hidden.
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
