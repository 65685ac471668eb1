"""Motions, and the commands that move the cursor or the mark.

A *motion* returns a position in the draft, and leaves the cursor where it is. Commands move to that
position, or kill up to it. A character here is a cluster. A negative count goes the other way,
unless a docstring says otherwise.
"""

from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST, step_clusters
from ...text import Text
from ..draft.words import BACKWARD, FORWARD, blank_before, past_word
from ..keymap.argument import MOST_REPEATS
from ..session import Edit, Session

Motion = Callable[[Session], int]
# How many characters `find_char` looks at on each side of the cursor, to keep a key quick.
_LONGEST_SEARCHED: Final = 65_536


def repeated(step: Callable[[int], int], start: int, times: int) -> int:
    """Return the position after `times` steps from `start`.

    To keep a key quick, it stops after MOST_REPEATS steps, or once it has crossed more than
    FARTHEST characters. It also stops at a step that goes nowhere.
    """
    at = start
    for _ in range(min(times, MOST_REPEATS)):
        before = at
        at = step(at)
        if at == before or abs(at - start) > FARTHEST:
            break
    return at


def past_words(text: Text, at: int, count: int) -> int:
    """Return the end of the count'th word after `at`, or for a negative count a word's start."""
    direction = FORWARD if count > 0 else BACKWARD
    return repeated(lambda at: past_word(text, at, direction), at, abs(count))


def by_chars(session: Session, count: int) -> int:
    """Return the position `count` characters on. In vi's command mode it stays in the line."""
    buffer = session.draft.buffer
    to = step_clusters(buffer, buffer.cursor, count)
    if session.keymap == "vi-command":
        return min(max(to, session.line_start()), session.line_end())
    return to


def next_char(session: Session) -> int:
    return by_chars(session, session.count)


def previous_char(session: Session) -> int:
    return by_chars(session, -session.count)


def next_word(session: Session) -> int:
    return past_words(session.draft.buffer, session.draft.buffer.cursor, session.count)


def previous_word(session: Session) -> int:
    return past_words(session.draft.buffer, session.draft.buffer.cursor, -session.count)


def previous_blank(session: Session) -> int:
    """Return the start of the count'th blank-separated word back. A count below 1 is 1."""
    buffer = session.draft.buffer
    blanks = " \t\n" if session.is_multiline else " \t"
    times = max(session.count, 1)
    return repeated(lambda at: blank_before(buffer, at, blanks), buffer.cursor, times)


def previous_slash(session: Session) -> int:
    """Return the start of the count'th part of a path back. A count below 1 is 1.

    Slashes that stand alone count as a word.
    """
    buffer = session.draft.buffer

    def step(at: int) -> int:
        start = blank_before(buffer, at, " \t")
        is_all_slashes = not buffer[start:at].strip(" \t/")
        return start if is_all_slashes else blank_before(buffer, at, " \t/")

    return repeated(step, buffer.cursor, max(session.count, 1))


def line_start_or_newline(session: Session) -> int:
    """Return the start of the line or, if the cursor is there, the end of the line above.

    So a kill from the very start of a line joins that line to the one above.
    """
    return min(session.line_start(), max(session.draft.buffer.cursor - 1, 0))


def line_end_or_newline(session: Session) -> int:
    """Return the end of the line or, if the cursor is there, the start of the line below."""
    buffer = session.draft.buffer
    return max(session.line_end(), min(buffer.cursor + 1, len(buffer)))


def rest_of_line(session: Session) -> int:
    """Return where kill-line stops: the line's end or, with a negative count, its start."""
    return line_start_or_newline(session) if session.count < 0 else line_end_or_newline(session)


def start_of_line(session: Session) -> int:
    """Return where backward-kill-line stops: the line's start, or its end for a negative count."""
    return line_end_or_newline(session) if session.count < 0 else line_start_or_newline(session)


def find_char(session: Session, char: str, count: int, after_line: str = "") -> int | None:
    """Return the position of the count'th `char` from the cursor, in the cursor's line.

    If there are fewer, beep and return the furthest, or None if there is none. `after_line` is
    searched as if it followed the line, so a match can be at the line's end. Vi's operators need
    that, to act as readline's do.
    """
    buffer = session.draft.buffer
    found = None
    start = max(session.line_start(), buffer.cursor - _LONGEST_SEARCHED)
    line = buffer[start : min(session.line_end(), buffer.cursor + _LONGEST_SEARCHED)]
    at = buffer.cursor - start
    line += after_line
    for _ in range(min(abs(count), MOST_REPEATS)):
        at = line.find(char, at + 1) if count > 0 else line.rfind(char, 0, at)
        if at < 0:
            session.draft.beep = True
            break
        found = start + at
    return found


# Commands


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
    draft = session.draft
    mark = draft.mark
    draft.mark = draft.buffer.cursor
    draft.move_near(mark)
    return True
