"""Commands that move the cursor or the mark.

The count is the numeric argument typed before a command, or 1. The mark is a saved position, as in
Emacs. A command returns False for a beep.
"""

from collections.abc import Callable

from ...text import Text
from ..draft.words import FORWARD, past_word
from ..session import Session
from .command import Edit
from .motions import Motion, find_char


def move(motion: Motion) -> Edit:
    """Make a command that moves the cursor to where `motion` leads."""

    def run(session: Session) -> bool:
        session.draft.buffer.cursor = motion(session)
        return True

    return run


def first_word(text: Text) -> int:
    """Return the length of `text` up to the end of its first word."""
    return past_word(text, 0, FORWARD)


def advance(motion: Motion, how_much: Callable[[Text], int] = len) -> Edit:
    """Make a command that moves forwards or, at the end of the draft, accepts the suggestion.

    `how_much` gets the suggestion, and returns how many of its characters to accept.
    """

    def run(session: Session) -> bool:
        if session.count <= 0 or not (suggestion := session.suggestion_at_cursor()):
            return move(motion)(session)
        session.draft.insert(suggestion[: how_much(suggestion)])
        return True

    return run


def search_for_char(direction: int) -> Edit:
    """Make a command that waits for a character, and moves to its count'th occurrence."""

    def run(session: Session) -> bool:
        def go_to(char: str) -> bool:
            found = find_char(session, char, direction * session.count)
            if found is not None:
                session.draft.move_near(found)
            return True

        return session.ask_for_char(go_to)

    return run


def set_mark(session: Session) -> bool:
    """Set the mark at the cursor or, with a count, at that position in the text."""
    buffer = session.draft.buffer
    position = session.count if session.has_count else buffer.cursor
    if 0 <= position <= len(buffer):
        session.draft.mark = position
    return True


def exchange_point_and_mark(session: Session) -> bool:
    """Move the cursor to the mark, and set the mark where the cursor was."""
    draft = session.draft
    mark = draft.mark
    draft.mark = draft.buffer.cursor
    draft.move_near(mark)
    return True
