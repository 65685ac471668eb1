"""The parts that editing commands are made of: motions, and what to do with the text they cross.

An edit returns False where it has the terminal beep.
"""

from collections.abc import Callable

from ..clusters import boundary_after, boundary_before
from .buffer import LineBuffer
from .session import Session
from .words import BACKWARD, FORWARD, STRIDE, blank_before, past_word, word_start

Edit = Callable[[Session], bool]
Motion = Callable[[LineBuffer], int]
"""Where the cursor would go."""


def line_start(buffer: LineBuffer) -> int:
    return 0


def line_end(buffer: LineBuffer) -> int:
    return len(buffer)


def previous_char(buffer: LineBuffer) -> int:
    return boundary_before(buffer, buffer.cursor)


def next_char(buffer: LineBuffer) -> int:
    return boundary_after(buffer, buffer.cursor)


def previous_word(buffer: LineBuffer) -> int:
    return past_word(buffer, buffer.cursor, BACKWARD)


def next_word(buffer: LineBuffer) -> int:
    return past_word(buffer, buffer.cursor, FORWARD)


def previous_blank(buffer: LineBuffer) -> int:
    return blank_before(buffer, buffer.cursor)


def move(motion: Motion) -> Edit:
    def run(session: Session) -> bool:
        buffer = session.draft.buffer
        buffer.cursor = motion(buffer)
        return True

    return run


def delete(motion: Motion) -> Edit:
    def run(session: Session) -> bool:
        draft = session.draft
        start, end = sorted((draft.buffer.cursor, motion(draft.buffer)))
        draft.replace(start, end, "")
        return True

    return run


def kill(motion: Motion) -> Edit:
    def run(session: Session) -> bool:
        session.draft.kill(motion(session.draft.buffer))
        return True

    return run


def kill_whole_line(session: Session) -> bool:
    draft = session.draft
    draft.buffer.cursor = 0
    draft.kill(len(draft.buffer))
    return True


def transpose(session: Session) -> bool:
    draft, buffer = session.draft, session.draft.buffer
    middle = buffer.cursor if buffer.cursor < len(buffer) else previous_char(buffer)
    if middle == 0:
        return False
    start, end = boundary_before(buffer, middle), boundary_after(buffer, middle)
    draft.replace(start, end, buffer[middle:end] + buffer[start:middle], undo_cursor=middle)
    return True


def change_case(first: Callable[[str], str], others: Callable[[str], str]) -> Edit:
    def run(session: Session) -> bool:
        buffer = session.draft.buffer
        start, end = buffer.cursor, next_word(buffer)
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
        walk = session.draft.walk()
        return walk is not None and session.draft.recall(choose(walk.index, walk.last))

    return run
