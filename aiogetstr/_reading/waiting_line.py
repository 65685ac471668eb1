"""The short way through a read, for a plain line that is whole before the read begins.

There is nothing to edit and nothing to wait for, so the line is drawn as finished and returned. The
outcome is that of a `LineRead`, which gets every case that is in doubt.
"""

import asyncio

from .._core.display.frame import Picture
from .._core.editing.line_editor import LineEditor
from .._core.result import Reason, Result
from .leftovers import Carried
from .line_read import LineRead
from .port import Port
from .request import Request


async def read_either_way(port: Port, request: Request, editor: LineEditor | None) -> Result:
    line = await _read_waiting_line(port, request, editor)
    return line or await LineRead(port, request, editor).run()


async def _read_waiting_line(
    port: Port, request: Request, editor: LineEditor | None
) -> Result | None:
    """With None, it may leave the port open for the `LineRead`."""
    queue = port.queue
    if request.position or request.initial or request.max_bytes is not None:
        return None
    if request.echo is False or not queue.has_line():
        return None
    if editor and not editor.takes_a_line_as_it_stands():
        return None
    needs_a_line_read = False
    try:
        # Only after this are the modes known, and keys that were pushed to curses put in front.
        port.open(None, "caller", 0, request.echo)
        key_chars = "".join(port.specials) + (editor.bindings.key_chars if editor else "")
        if not port.echo or (text := queue.take_line(request.max_chars, key_chars)) is None:
            needs_a_line_read = True
            return None
        prompt = request.prompt or (editor.own_prompt if editor else "")
        leave = port.view.finish if request.keep else port.view.discard
        leave(Picture(prompt, text, len(text), False, request.width), Reason.NEWLINE)
        if backlog := port.backlog():
            try:
                await backlog
            except asyncio.CancelledError:
                queue.leftovers.carry(Carried(text, False, Reason.NEWLINE, 0))
                raise
    finally:
        if not needs_a_line_read:
            port.close()
    if editor:
        editor.line_has_passed(text, is_typed=not queue.is_data)
    return Result(Reason.NEWLINE, text)
