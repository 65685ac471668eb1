"""Motions: functions that return a position in the draft, and leave the cursor where it is.

Commands move to that position, or kill up to it. A character here is a grapheme cluster. The count
is the numeric argument typed before the command, or 1. A negative count goes the other way, unless
a docstring says otherwise.
"""

from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST, step_clusters
from ...text import Text
from ..draft.words import BACKWARD, FORWARD, blank_before, past_word
from ..keymap.argument import MOST_REPEATS
from ..session import Session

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
    """Return the position count characters after the cursor."""
    return by_chars(session, session.count)


def previous_char(session: Session) -> int:
    """Return the position count characters before the cursor."""
    return by_chars(session, -session.count)


def next_word(session: Session) -> int:
    """Return the end of the count'th word after the cursor."""
    return past_words(session.draft.buffer, session.draft.buffer.cursor, session.count)


def previous_word(session: Session) -> int:
    """Return the start of the count'th word before the cursor."""
    return past_words(session.draft.buffer, session.draft.buffer.cursor, -session.count)


def _back_to(session: Session, blanks: str) -> int:
    """Return the start of the count'th word back, where only `blanks` divide words."""
    buffer = session.draft.buffer
    if session.is_multiline:
        blanks += "\n"
    times = max(session.count, 1)
    return repeated(lambda at: blank_before(buffer, at, blanks), buffer.cursor, times)


def previous_blank(session: Session) -> int:
    """Return the start of the count'th blank-separated word back. A count below 1 is 1."""
    return _back_to(session, " \t")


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
