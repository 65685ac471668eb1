"""The short cut for a plain line that was typed in full, with its Enter, before the read began.

There is nothing to edit and nothing to wait for, so the line is drawn as finished and returned. The
outcome is the same as a `LineRead` would give. Any case that is in doubt is left to a `LineRead`.
"""

import asyncio
from typing import Final

from .._core.display.frame import Picture
from .._core.editing import short_cuts
from .._core.editing.line_editor import LineEditor
from .._core.editing.short_cuts import DefaultsCheck, class_defaults
from .._core.result import Reason, Result
from .leftovers import Carried
from .line_read import LineRead
from .port import Port
from .request import Request

_PLAIN_REQUEST: Final = DefaultsCheck(
    class_defaults(Request),
    harmless={
        # The short cut obeys these.
        "echo",
        "keep",
        "max_chars",
        "prompt",
        "width",
        # These make no difference to a line of plain text that needs no wait.
        "dialect",
        "reports_resize",
        "timeout",
        "whole_lines",
    },
)


async def read_either_way(port: Port, request: Request, editor: LineEditor | None) -> Result:
    """Read a line: by the short cut if that is possible, and otherwise with a `LineRead`."""
    if port.queue.keyboard.is_reserved():
        await port.queue.keyboard.wait_for_borrowers()
    line = await _read_waiting_line(port, request, editor)
    return line or await LineRead(port, request, editor).run()


async def _read_waiting_line(
    port: Port, request: Request, editor: LineEditor | None
) -> Result | None:
    """Draw and return the plain line that is waiting, or return None if a `LineRead` is needed.

    After None the port may be left open, since the `LineRead` will open it again and then close it.
    """
    queue = port.queue
    if request.echo is False or not queue.has_line() or not _PLAIN_REQUEST.passes(request):
        return None
    if editor and not short_cuts.passes_plain_lines(editor.session):
        return None
    needs_a_line_read = False
    try:
        # Opening the port reads its modes, and queues any keys that were pushed to curses.
        port.open(position=None, ctrl_c="caller", reports=0, echo=request.echo)
        key_chars = "".join(port.specials) + (editor.bindings.key_chars if editor else "")
        text = queue.take_line(request.max_chars, key_chars) if port.echo else None
        if text is None:
            needs_a_line_read = True
            return None
        prompt = request.prompt or (editor.own_prompt if editor else "")
        leave = port.view.finish if request.keep else port.view.discard
        cursor = len(text)
        is_covered = False
        leave(Picture(prompt, text, cursor, is_covered, request.width), Reason.NEWLINE)
        if backlog := port.backlog():
            try:
                await backlog
            except asyncio.CancelledError:
                queue.leftovers.carry(Carried(text, hidden=False, reason=Reason.NEWLINE, dropped=0))
                raise
    finally:
        if not needs_a_line_read:
            port.close()
    if editor:
        editor.line_has_passed(text, is_typed=not queue.is_data)
    return Result(Reason.NEWLINE, text)
