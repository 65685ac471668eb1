"""Commands that move, delete, kill, yank and undo.

An edit returns False where it has the terminal beep.
"""

from collections.abc import Callable

from ...text import Text
from ..draft.words import FORWARD, past_word
from ..keymap.argument import MOST_REPEATS
from ..session import Session
from .command import Edit
from .motions import Motion, by_chars, find_char, past_words


def move(motion: Motion) -> Edit:
    def run(session: Session) -> bool:
        session.draft.buffer.cursor = motion(session)
        return True

    return run


def first_word(text: Text) -> int:
    return past_word(text, 0, FORWARD)


def advance(motion: Motion, how_much: Callable[[Text], int] = len) -> Edit:
    """A move forwards. From the end of the draft, it takes so much of the suggestion."""

    def run(session: Session) -> bool:
        if session.count <= 0 or not (suggestion := session.suggestion_at_cursor()):
            return move(motion)(session)
        session.draft.insert(suggestion[: how_much(suggestion)])
        return True

    return run


def search_for_char(direction: int) -> Edit:
    def run(session: Session) -> bool:
        def go_to(char: str) -> bool:
            if (found := find_char(session, char, direction * session.count)) is not None:
                session.draft.move_near(found)
            return True

        return session.ask_for_char(go_to)

    return run


def delete_chars(session: Session, count: int) -> bool:
    """With an argument, it kills."""
    draft, to = session.draft, by_chars(session, count)
    if session.argument is not None:
        session.kill(to)
    else:
        draft.replace(min(draft.buffer.cursor, to), max(draft.buffer.cursor, to), "")
    return True


def delete_forward(session: Session) -> bool:
    return delete_chars(session, session.count)


def delete_backward(session: Session) -> bool:
    """When overwriting, it leaves blanks before any text that follows."""
    draft, buffer = session.draft, session.draft.buffer
    if not (session.overwrites and session.count > 0 and 0 < buffer.cursor < session.line_end()):
        return delete_chars(session, -session.count)
    end = buffer.cursor
    with draft.one_step():
        delete_chars(session, -session.count)
        start = buffer.cursor
        draft.insert(" " * min(end - start, session.count))
    buffer.cursor = start
    return True


def delete_either_way(session: Session) -> bool:
    buffer = session.draft.buffer
    return delete_chars(session, session.count if buffer.cursor < len(buffer) else -session.count)


def kill(motion: Motion) -> Edit:
    def run(session: Session) -> bool:
        to, is_at_start = motion(session), session.draft.buffer.cursor == 0
        session.kill(to)
        if session.keymap == "emacs" and (to or not is_at_start):
            session.draft.mark = session.draft.buffer.cursor
        return True

    return run


def kill_whole_line(session: Session) -> bool:
    draft = session.draft
    draft.buffer.cursor = draft.mark = 0
    with draft.one_step():
        session.kill(len(draft.buffer))
    return True


def kill_region(session: Session) -> bool:
    draft = session.draft
    draft.buffer.cursor, other_end = sorted((draft.buffer.cursor, draft.mark))
    joins_after = other_end == draft.mark
    draft.copy(draft.buffer.cursor, other_end, joins_after)
    draft.replace(draft.buffer.cursor, other_end, "")
    return True


def copy_region(session: Session) -> bool:
    draft, cursor = session.draft, session.draft.buffer.cursor
    draft.copy(min(cursor, draft.mark), max(cursor, draft.mark), forward=cursor < draft.mark)
    return True


def copy_words(direction: int) -> Edit:
    def run(session: Session) -> bool:
        buffer, count = session.draft.buffer, direction * session.count
        far = past_words(buffer, buffer.cursor, count)
        near = past_words(buffer, far, -count)
        session.draft.copy(min(near, far), max(near, far), forward=near < far)
        return True

    return run


def set_mark(session: Session) -> bool:
    buffer = session.draft.buffer
    position = session.count if session.has_count else buffer.cursor
    if 0 <= position <= len(buffer):
        session.draft.mark = position
    return True


def exchange_point_and_mark(session: Session) -> bool:
    draft = session.draft
    mark, draft.mark = draft.mark, draft.buffer.cursor
    draft.move_near(mark)
    return True


def undo(session: Session) -> bool:
    return all(session.draft.undo() for _ in range(min(session.count, MOST_REPEATS)))


def revert_line(session: Session) -> bool:
    if not session.draft.undo(everything=True):
        return False
    if session.keymap != "emacs":
        session.draft.buffer.cursor = session.draft.mark = 0
    return True
