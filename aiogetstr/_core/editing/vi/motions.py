"""Where vi's motions lead. They go by grapheme cluster, and follow readline in its details.

`is_operand` says that the motion follows an operator, as the `w` of `dw` does.
"""

import re
from collections.abc import Callable, Sequence
from typing import Final

from ...clusters import FARTHEST, boundary_after, boundary_before, boundary_near, step_clusters
from ...text import graphemes
from ..commands.motions import by_chars, find_char
from ..draft.words import line_end, line_start
from ..keymap.argument import MOST_REPEATS
from ..session import Session
from .state import vi_of

# The motions that wait for one more character: one to find, or the name of a mark.
NEED_A_CHAR: Final = "fFtT`"
_BRACKETS: Final = "()[]{}"
_REVERSED: Final = {"f": "F", "F": "f", "t": "T", "T": "t"}
# How many characters a motion sees on each side in text that is not ASCII, which is slow to split.
_SLOW_REACH: Final = 2048
# What a motion sees after the line's end, by `is_operand`. An operator's motion sees one more
# blank there, so that `dw` and `dt ` take the line's last word.
_AFTER_LINE: Final = {False: "", True: " "}


def _kind(cluster: str) -> str:
    """Return a cluster's kind: " " for a blank, "w" for part of a word, or "p" for punctuation."""
    char = cluster[0]
    if char in " \t\n":
        return " "
    return "w" if char.isalnum() or char == "_" else "p"


_ASCII_KINDS: Final = {point: _kind(chr(point)) for point in range(128)}


class _Near:
    """The grapheme clusters around the cursor, in a form that a regex can search.

    `kinds` has one letter from `_kind` for each of `clusters`, and `at` is the cursor's index in
    both.
    """

    def __init__(self, session: Session, within_line: bool) -> None:
        buffer = session.draft.buffer
        cursor = session.draft.buffer.cursor
        if within_line:
            first = session.line_start()
            last = session.line_end()
        else:
            first = 0
            last = len(buffer)
        self._start = max(cursor - FARTHEST, first)
        text = buffer[self._start : min(cursor + FARTHEST, last)]
        self.clusters: Sequence[str] = text
        if text.isascii():
            self.at = cursor - self._start
            self.kinds = text.translate(_ASCII_KINDS)
            return
        self._start = max(cursor - _SLOW_REACH, first)
        if self._start > first:
            self._start = boundary_near(buffer, self._start, cursor)
        before = list(graphemes(buffer[self._start : cursor]))
        self.clusters = [*before, *graphemes(buffer[cursor : min(cursor + _SLOW_REACH, last)])]
        self.at = len(before)
        self.kinds = "".join(map(_kind, self.clusters))

    def position(self, index: int) -> int:
        """Return the position in the draft of the cluster with this index."""
        return self._start + len("".join(self.clusters[:index]))


def _past(pattern: str, kinds: str, at: int) -> int:
    """Return the index after a match of `pattern` at `at`, or `at` if there is no match."""
    found = re.compile(pattern).match(kinds, at)
    return found.end() if found else at


def _by_words(session: Session, key: str, count: int, is_operand: bool) -> int:
    """Return where `w`, `b` or `e` leads. For `W`, `B` and `E`, only blanks divide words.

    The patterns match the letters of `_kind`, and not the text.
    """
    near = _Near(session, within_line=is_operand)
    at = near.at
    kinds = near.kinds + _AFTER_LINE[is_operand]
    if key.isupper():
        kinds = kinds.replace("p", "w")
    backwards = kinds[::-1]
    for _ in range(min(count, MOST_REPEATS)):
        if key in "bB":
            at = len(kinds) - _past(" *(?:w+|p+)?", backwards, len(kinds) - at)
            if at == 1:  # readline does not stop one short of the line's start
                at = 0
        elif at >= len(kinds) - 1:
            break
        elif key in "wW":
            at = _past("(?:w+|p+)? *", kinds, at)
        else:
            at = _past("[wp]? *", kinds, at)
            if at < len(kinds):
                at = _past("w+|p+", kinds, at) - 1
    return near.position(at)


def _matching_bracket(session: Session) -> int:
    """Return where `%` leads: to the partner of the first bracket at or after the cursor.

    If that bracket has no partner, beep and return its own position.
    """
    near = _Near(session, within_line=False)
    clusters = near.clusters
    start = next((i for i in range(near.at, len(clusters)) if clusters[i] in set(_BRACKETS)), None)
    if start is None or (start > near.at and clusters[start] in _BRACKETS[1::2]):
        return near.position(near.at)
    index = _BRACKETS.index(clusters[start])
    is_closing = index % 2 == 1
    partner = _BRACKETS[index - 1 if is_closing else index + 1]
    others = range(start, -1, -1) if is_closing else range(start, len(clusters))
    changes = {clusters[start]: 1, partner: -1}
    depth = 0
    for at in others:
        depth += changes.get(clusters[at], 0)
        if depth == 0:
            return near.position(at)
    session.draft.beep = True
    return near.position(start)


def _to_char(session: Session, key: str, char: str, is_operand: bool) -> int:
    """Return where `f`, `F`, `t` or `T` leads: onto the count'th `char`, or next to it."""
    buffer = session.draft.buffer
    count = session.count
    found = find_char(session, char, count if key in "ft" else -count, _AFTER_LINE[is_operand])
    if found is None:
        return buffer.cursor
    if found < len(buffer):
        found = boundary_near(buffer, found, found + 1)
    if key == "t":
        return boundary_before(buffer, found)
    if key == "T":
        return boundary_after(buffer, found)
    return found


def first_printing(session: Session) -> int:
    """Return the position of the line's first character that is not a blank."""
    start = session.line_start()
    line = session.draft.buffer[start : start + FARTHEST]
    return start + len(line) - len(line.lstrip(" \t"))


def target(session: Session, key: str, char: str = "", is_operand: bool = False) -> int | None:
    """Return the position that the motion for `key` leads to, or None if `key` is no motion.

    `char` is the character that follows a key in NEED_A_CHAR. A motion that fails returns the
    cursor's position.

    For `f`, `F`, `t` and `T`, this also records the search, for `;` to repeat.
    """
    buffer = session.draft.buffer
    vi = vi_of(session)
    count = session.count
    if key in _REVERSED:
        vi.last_find = key, char
        return _to_char(session, key, char, is_operand)
    if key in (";", ","):
        if vi.last_find is None:
            return buffer.cursor
        first, char = vi.last_find
        return _to_char(session, first if key == ";" else _REVERSED[first], char, is_operand)
    if key in tuple("wWbBeE"):
        return _by_words(session, key, count, is_operand)
    if key == "`":
        mark = session.draft.mark if char == "`" else vi.marks.get(char, buffer.cursor)
        return min(mark, len(buffer))
    simple: dict[str, Callable[[], int]] = {
        "h": lambda: by_chars(session, -count),
        "l": lambda: by_chars(session, count),
        " ": lambda: by_chars(session, count),
        "0": session.line_start,
        "$": session.line_end,
        "^": lambda: first_printing(session),
        "|": lambda: min(
            step_clusters(buffer, session.line_start(), count - 1), session.line_end()
        ),
        "%": lambda: _matching_bracket(session),
    }
    return simple[key]() if key in simple else None


def move_by_lines(session: Session, count: int) -> bool:
    """Move down `count` lines, or up if it is negative, and keep the column.

    Return False if the cursor cannot move, as from the first or the last line.
    """
    draft = session.draft
    buffer = session.draft.buffer
    vi = vi_of(session)
    if not (session.is_multiline and buffer.newlines):
        return False
    first = session.line_start()
    start = first
    if not draft.follows("line"):
        vi.column = len(list(graphemes(buffer[start : min(buffer.cursor, start + FARTHEST)])))
    for _ in range(min(abs(count), MOST_REPEATS // 4)):
        if count < 0 and start > 0:
            start = line_start(buffer, start - 1)
        elif count > 0:
            end = line_end(buffer, start)
            if end >= len(buffer):
                break
            start = end + 1
        else:
            break
    if start != first:
        buffer.cursor = min(step_clusters(buffer, start, vi.column), line_end(buffer, start))
        draft.did("line")
    return start != first
