"""The parts that editing commands are made of: motions, and what to do with the text they cross.

An edit returns False where it has the terminal beep.
"""

from collections.abc import Callable

from ..clusters import boundary_after, boundary_before
from ..result import Reason
from ..text import Text
from .session import Session
from .words import BACKWARD, FORWARD, STRIDE, blank_before, line_end, past_word, word_start

Edit = Callable[[Session], bool]
Motion = Callable[[Session], int]
"""Where the cursor would go."""


def previous_char(session: Session) -> int:
    return boundary_before(session.draft.buffer, session.draft.buffer.cursor)


def next_char(session: Session) -> int:
    return boundary_after(session.draft.buffer, session.draft.buffer.cursor)


def previous_word(session: Session) -> int:
    return past_word(session.draft.buffer, session.draft.buffer.cursor, BACKWARD)


def next_word(session: Session) -> int:
    return past_word(session.draft.buffer, session.draft.buffer.cursor, FORWARD)


def previous_blank(session: Session) -> int:
    blanks = " \t\n" if session.is_multiline else " \t"
    return blank_before(session.draft.buffer, session.draft.buffer.cursor, blanks)


def line_start_or_newline(session: Session) -> int:
    """From the very start of a line, a kill joins it to the one above."""
    return min(session.line_start(), max(session.draft.buffer.cursor - 1, 0))


def line_end_or_newline(session: Session) -> int:
    buffer = session.draft.buffer
    return max(session.line_end(), min(buffer.cursor + 1, len(buffer)))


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
        if not (suggestion := session.suggestion_at_cursor()):
            return move(motion)(session)
        session.draft.insert(suggestion[: how_much(suggestion)])
        return True

    return run


def delete(motion: Motion) -> Edit:
    def run(session: Session) -> bool:
        draft = session.draft
        start, end = sorted((draft.buffer.cursor, motion(session)))
        draft.replace(start, end, "")
        return True

    return run


def kill(motion: Motion) -> Edit:
    def run(session: Session) -> bool:
        session.draft.kill(motion(session))
        return True

    return run


def insert_newline(session: Session) -> bool:
    session.draft.insert("\n")
    return True


def accept(session: Session) -> bool:
    """Or start another line, indented as this one is, if the text is not complete."""
    draft, is_complete = session.draft, session.settings.is_complete
    if is_complete is None or not session.is_multiline:
        return session.end(Reason.NEWLINE)
    if is_complete(draft.secrecy.disclosed() or ""):
        return session.end(Reason.NEWLINE)
    line = draft.buffer[session.line_start() : draft.buffer.cursor]
    draft.insert("\n" + line[: len(line) - len(line.lstrip(" \t"))])
    return True


def kill_whole_line(session: Session) -> bool:
    draft = session.draft
    draft.buffer.cursor = 0
    draft.kill(len(draft.buffer))
    return True


def transpose(session: Session) -> bool:
    draft, buffer = session.draft, session.draft.buffer
    middle = buffer.cursor if buffer.cursor < len(buffer) else previous_char(session)
    if middle == 0:
        return False
    start, end = boundary_before(buffer, middle), boundary_after(buffer, middle)
    draft.replace(start, end, buffer[middle:end] + buffer[start:middle], undo_cursor=middle)
    return True


def change_case(first: Callable[[str], str], others: Callable[[str], str]) -> Edit:
    def run(session: Session) -> bool:
        buffer = session.draft.buffer
        start, end = buffer.cursor, next_word(session)
        word = word_start(buffer, start) - start
        old = buffer[start:end]
        new = old[:word] + _each(first, old[word : word + 1]) + _each(others, old[word + 1 :])
        if not buffer.has_room(old, new):
            return False
        session.draft.replace(start, end, new)
        return True

    return run


def _each(convert: Callable[[str], str], text: str) -> str:
    """One character for one, as towupper does: "ß" stays, and "Σ" has no final form."""
    if text.isascii():
        return convert(text)
    if len(text) > STRIDE:
        pieces = (text[at : at + STRIDE] for at in range(0, len(text), STRIDE))
        return "".join(_each(convert, piece) for piece in pieces)
    if len(converted := convert(text)) == len(text) and "Σ" not in text:
        return converted
    return text.translate({ord(c): new for c in set(text) if len(new := convert(c)) == 1})


def recall(choose: Callable[[int, int], int]) -> Edit:
    """`choose` gets the index of the present history entry, and the last index: the draft's."""

    def run(session: Session) -> bool:
        draft, walk = session.draft, session.draft.walk()
        if walk is None:
            return False
        before = walk.index
        if not draft.recall(choose(before, walk.last)):
            return False
        if walk.index > before and session.is_multiline:  # Down goes on through its lines
            draft.buffer.cursor = line_end(draft.buffer, 0)
        return True

    return run
