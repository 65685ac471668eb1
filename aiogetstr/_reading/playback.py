"""Takes a macro's keys one by one, until it ends or the user interrupts it.

A macro's keys come before any that are typed, so a read would not see a remote Ctrl-C or a hang-up
until the macro was over. And a macro may go on into later reads, so it counts as type-ahead.
"""

from time import thread_time
from typing import Final

from .._core.editing.line_editor import LineEditor
from .._core.keys.events import KeyPress, Paste
from .port import Port

_PATIENCE: Final = 0.5
"""The seconds of processor time between looks at the input. A quicker macro is not interrupted."""


def next_played(editor: LineEditor, port: Port) -> KeyPress | Paste | None:
    """Return the next key of the macro that is playing, if there is one.

    This first stops a macro that has been interrupted.
    """
    session = editor.session
    if session.is_playing:
        if _is_interrupted(editor, port):
            editor.drop_waiting_keys()
        if (event := session.macros.next()) is not None:
            return event
    session.flushes_seen = port.queue.flushes
    return None


def _is_interrupted(editor: LineEditor, port: Port) -> bool:
    """Say whether a flush, a hang-up or a waiting Ctrl-C should stop the macro.

    Every `_PATIENCE` seconds this fetches input from the device. On a hang-up it drops all typed
    keys, and on a Ctrl-C those before it.
    """
    queue = port.queue
    macros = editor.session.macros
    if editor.session.flushes_seen != queue.flushes:
        return True
    now = thread_time()
    if macros.next_look is None:
        macros.next_look = now + _PATIENCE
    if now < macros.next_look:
        return False
    macros.next_look = None
    queue.catch_up(port.pull_arrived)
    if queue.has_ended or queue.has_hung_up:
        queue.flush()  # an Enter would accept a line that the macro has not finished
        return True
    return queue.skip_to_interrupt(port.specials.interrupt or "\x03")
