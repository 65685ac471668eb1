"""Vi's operators: `d` deletes, `c` changes and `y` copies the text that a motion crosses."""

from typing import Final

from ...clusters import boundary_after, boundary_before
from ..keymap.argument import LARGEST, Argument
from ..session import Session
from .motions import NEED_A_CHAR, target
from .state import vi_of

# Each operator's exclusive motions: the operator leaves alone the character that they land on.
_EXCLUSIVE: Final = {"d": " l|h^0bBFT`", "c": " l|h^0bBFT`wW", "y": " l|h^0bBFT`%"}


def start(session: Session, operator: str, digits: str = "") -> bool:
    """Wait for the motion that follows an operator. The operator's own key means the whole line.

    `digits` is as much of the motion's count as has been typed. The two counts are multiplied, so
    `2d3w` deletes six words.
    """

    def take(key: str) -> bool:
        if key.isascii() and key.isdigit() and (digits or key != "0"):
            if int(digits + key) > LARGEST:
                return False
            return start(session, operator, digits + key)
        if digits:
            session.argument = Argument.of(min(session.count * int(digits), LARGEST))
        if key in NEED_A_CHAR:
            return session.ask_for_char(lambda char: operate(session, operator, key, char))
        return operate(session, operator, key)

    return session.ask_for_char(take)


def operate(session: Session, operator: str, key: str, char: str = "", again: bool = False) -> bool:
    """Apply an operator to the text that the motion for `key` crosses.

    Return False if `key` is no motion, or if the motion fails.

    `char` is the character that a motion such as `f` takes. `again` is for `.`: then `c` puts in
    the last inserted text, and does not enter insert mode.
    """
    draft = session.draft
    vi = vi_of(session)
    origin = draft.buffer.cursor
    span = _crossed(session, operator, key, char)
    if not again and (span or target(session, key, char) is not None):
        vi.remember(lambda session: operate(session, operator, key, char, again=True))
    if span is None:
        return False
    first, last = span
    draft.mark = last
    if operator == "c" and again:
        with draft.one_step():
            draft.replace(first, last, "")
            draft.insert(vi.inserted)
        return True
    draft.copy(first, last, joins=False)
    if operator == "y":
        draft.buffer.cursor = origin
    elif operator == "c":
        draft.begin_step()
        draft.replace(first, last, "")
        vi.start_inserting()
    elif key == operator and session.is_multiline:
        _delete_line(session, first, last)
    else:
        draft.replace(first, last, "")
    return True


def _delete_line(session: Session, first: int, last: int) -> None:
    """Delete the line `first:last` with one line break, and move to the start of a line."""
    draft = session.draft
    if last < len(draft.buffer):
        draft.replace(first, last + 1, "")
    else:
        draft.replace(max(first - 1, 0), last, "")
    draft.buffer.cursor = session.line_start()


def _crossed(session: Session, operator: str, key: str, char: str) -> tuple[int, int] | None:
    """Return the start and the end of the text that a motion crosses, or None if it fails."""
    if key == operator:
        return session.line_start(), session.line_end()
    buffer = session.draft.buffer
    origin = buffer.cursor
    end = len(buffer) if key in "%`" else session.line_end()
    to = target(session, key, char, is_operand=True)
    if to is None or (to == origin and operator != "c"):
        return None
    if key in "wW" and to > origin:
        to = _end_of_words(session, operator, origin, to, end)
    first, last = sorted((origin, to))
    if key not in _EXCLUSIVE[operator] and to >= origin and last < end:
        last = boundary_after(buffer, last)
    return first, last


def _end_of_words(session: Session, operator: str, origin: int, to: int, end: int) -> int:
    """Return where an operator stops, when its `w` leads from `origin` to `to`.

    `end` is the end of the line. The next word is left alone, and `cw` also leaves the blanks
    before that word.
    """
    buffer = session.draft.buffer
    if to == end:
        return to
    to = boundary_before(buffer, to)
    if operator != "c":
        return to
    words = buffer[origin : boundary_after(buffer, to)].rstrip(" \t\n")
    return origin + len(words) if words else boundary_after(buffer, origin)
