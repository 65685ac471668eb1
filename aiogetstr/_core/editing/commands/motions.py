"""Where a motion leads. A negative count goes the other way."""

from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST, step_clusters
from ...text import Text
from ..draft.words import BACKWARD, FORWARD, blank_before, past_word
from ..keymap.argument import MOST_REPEATS
from ..session import Session

Motion = Callable[[Session], int]
_LONGEST_SEARCHED: Final = 65_536


def repeated(step: Callable[[int], int], start: int, times: int) -> int:
    at = start
    for _ in range(min(times, MOST_REPEATS)):
        before, at = at, step(at)
        if at == before or abs(at - start) > FARTHEST:
            break
    return at


def past_words(text: Text, at: int, count: int) -> int:
    direction = FORWARD if count > 0 else BACKWARD
    return repeated(lambda at: past_word(text, at, direction), at, abs(count))


def by_chars(session: Session, count: int) -> int:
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


def _back_to(session: Session, blanks: str) -> int:
    buffer = session.draft.buffer
    blanks += "\n" if session.is_multiline else ""
    times = max(session.count, 1)
    return repeated(lambda at: blank_before(buffer, at, blanks), buffer.cursor, times)


def previous_blank(session: Session) -> int:
    return _back_to(session, " \t")


def previous_slash(session: Session) -> int:
    """Slashes that stand alone count as a word."""
    buffer = session.draft.buffer

    def step(at: int) -> int:
        start = blank_before(buffer, at, " \t")
        is_all_slashes = not buffer[start:at].strip(" \t/")
        return start if is_all_slashes else blank_before(buffer, at, " \t/")

    return repeated(step, buffer.cursor, max(session.count, 1))


def line_start_or_newline(session: Session) -> int:
    """From the very start of a line, a kill joins it to the one above."""
    return min(session.line_start(), max(session.draft.buffer.cursor - 1, 0))


def line_end_or_newline(session: Session) -> int:
    buffer = session.draft.buffer
    return max(session.line_end(), min(buffer.cursor + 1, len(buffer)))


def rest_of_line(session: Session) -> int:
    return line_start_or_newline(session) if session.count < 0 else line_end_or_newline(session)


def start_of_line(session: Session) -> int:
    return line_end_or_newline(session) if session.count < 0 else line_start_or_newline(session)


def find_char(session: Session, char: str, count: int, after_line: str = "") -> int | None:
    """The count's occurrence in the cursor's line or, if there are fewer, the furthest."""
    buffer, found = session.draft.buffer, None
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
