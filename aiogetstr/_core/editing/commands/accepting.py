"""Commands that accept the text, which ends the read."""

from ...result import Reason
from ..session import Session


def accept(session: Session) -> bool:
    """Accept the text, unless the application's `is_complete` says that it is unfinished.

    In that case start another line, with the indentation of the cursor's line.
    """
    draft = session.draft
    is_complete = session.settings.is_complete
    if is_complete is None or not session.is_multiline:
        return session.end(Reason.NEWLINE)
    if is_complete(draft.secrecy.disclosed() or ""):
        return session.end(Reason.NEWLINE)
    if session.keymap == "vi-command":
        draft.buffer.cursor = session.line_end()
        session.use_keymap("vi-insert")
    line = draft.buffer[session.line_start() : draft.buffer.cursor]
    indentation = line[: len(line) - len(line.lstrip(" \t"))]
    if indentation and session.host is not None and session.host.has_keys_waiting():
        indentation = ""  # this is probably an unmarked paste, which has its own indentation
    draft.insert("\n" + indentation)
    return True


def insert_comment(session: Session) -> bool:
    """Put the comment mark at the start of the text, and accept the text.

    With a count, a mark that is already there is taken away instead.
    """
    draft = session.draft
    mark = session.settings.comment_begin
    if session.has_count and draft.buffer[0 : len(mark)] == mark:
        draft.replace(0, len(mark), "")
    else:
        draft.replace(0, 0, mark)
    return session.end(Reason.NEWLINE)
