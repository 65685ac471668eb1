"""Commands that delete or kill text, or only copy it to the kill ring."""

from ...clusters import FARTHEST, erased_from
from ..session import Edit, Session
from .motions import Motion, by_chars, past_words, repeated


def delete_chars(session: Session, count: int) -> bool:
    """Delete `count` characters after the cursor, or before it if `count` is negative.

    If the user typed a count, the characters are killed, so they can be yanked back.
    """
    draft = session.draft
    buffer = draft.buffer
    to = by_chars(session, count)
    if count < 0 and to < buffer.cursor + count:  # some cluster has several code points
        to = max(to, repeated(lambda at: erased_from(buffer, at), buffer.cursor, -count))
    if session.argument is not None:
        session.kill(to)
    else:
        draft.replace(min(buffer.cursor, to), max(buffer.cursor, to), "")
    return True


def delete_forward(session: Session) -> bool:
    return delete_chars(session, session.count)


def delete_backward(session: Session) -> bool:
    """Delete count characters before the cursor.

    In overwrite mode, blanks take their place if any text follows in the line.
    """
    draft = session.draft
    buffer = session.draft.buffer
    if not (session.overwrites and session.count > 0 and 0 < buffer.cursor < session.line_end()):
        return delete_chars(session, -session.count)
    end = buffer.cursor
    takes_only_a_mark = session.count == 1 and erased_from(buffer, end) > by_chars(session, -1)
    with draft.one_step():
        delete_chars(session, -session.count)
        start = buffer.cursor
        if not takes_only_a_mark:
            draft.insert(" " * min(end - start, session.count))
    buffer.cursor = start
    return True


def delete_either_way(session: Session) -> bool:
    """Delete count characters at the cursor or, at the end of the text, before it."""
    buffer = session.draft.buffer
    return delete_chars(session, session.count if buffer.cursor < len(buffer) else -session.count)


def delete_horizontal_space(session: Session) -> bool:
    buffer = session.draft.buffer
    before = buffer[max(buffer.cursor - FARTHEST, 0) : buffer.cursor]
    after = buffer[buffer.cursor : buffer.cursor + FARTHEST]
    start = buffer.cursor - len(before) + len(before.rstrip(" \t"))
    end = buffer.cursor + len(after) - len(after.lstrip(" \t"))
    session.draft.replace(start, end, "")
    return True


def kill(motion: Motion) -> Edit:
    """Make a command that kills the text between the cursor and where `motion` leads."""

    def run(session: Session) -> bool:
        to = motion(session)
        stays_at_start = to == session.draft.buffer.cursor == 0
        session.kill(to)
        if session.keymap == "emacs" and not stays_at_start:
            session.draft.mark = session.draft.buffer.cursor
        return True

    return run


def kill_whole_line(session: Session) -> bool:
    """Kill all of the text, wherever the cursor is."""
    draft = session.draft
    draft.buffer.cursor = 0
    draft.mark = 0
    with draft.one_step():
        session.kill(len(draft.buffer))
    return True


def kill_region(session: Session) -> bool:
    draft = session.draft
    draft.buffer.cursor, other_end = sorted((draft.buffer.cursor, draft.mark))
    joins_after = other_end == draft.mark
    draft.copy(draft.buffer.cursor, other_end, forward=joins_after)
    draft.replace(draft.buffer.cursor, other_end, "")
    return True


def copy_region(session: Session) -> bool:
    draft = session.draft
    cursor = session.draft.buffer.cursor
    draft.copy(min(cursor, draft.mark), max(cursor, draft.mark), forward=cursor < draft.mark)
    return True


def copy_words(direction: int) -> Edit:
    """Make a command that copies count words, in `direction`, to the kill ring."""

    def run(session: Session) -> bool:
        buffer = session.draft.buffer
        count = direction * session.count
        far = past_words(buffer, buffer.cursor, count)
        near = past_words(buffer, far, -count)
        session.draft.copy(min(near, far), max(near, far), forward=near < far)
        return True

    return run
