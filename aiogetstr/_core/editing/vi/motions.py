"""Where vi's motions lead. They go by grapheme cluster, and follow readline in its small ways."""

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

NEED_A_CHAR: Final = "fFtT`"
_BRACKETS: Final = "()[]{}"
_REVERSED: Final = {"f": "F", "F": "f", "t": "T", "T": "t"}
_SLOW_REACH: Final = 2048
# For an operator a line ends in one more blank, so that `dw` and `dt ` take its last word.
_AFTER_LINE: Final = {False: "", True: " "}


def _kind(cluster: str) -> str:
    char = cluster[0]
    return " " if char in " \t\n" else "w" if char.isalnum() or char == "_" else "p"


_ASCII_KINDS: Final = {point: _kind(chr(point)) for point in range(128)}


class _Near:
    """The clusters around the cursor. `kinds` has a letter for each: blank, word or punctuation."""

    def __init__(self, session: Session, within_line: bool) -> None:
        buffer, cursor = session.draft.buffer, session.draft.buffer.cursor
        first, last = (
            (session.line_start(), session.line_end()) if within_line else (0, len(buffer))
        )
        self._start = max(cursor - FARTHEST, first)
        text = buffer[self._start : min(cursor + FARTHEST, last)]
        self.clusters: Sequence[str] = text
        if text.isascii():
            self.at, self.kinds = cursor - self._start, text.translate(_ASCII_KINDS)
            return
        self._start = max(cursor - _SLOW_REACH, first)
        if self._start > first:
            self._start = boundary_near(buffer, self._start, cursor)
        before = list(graphemes(buffer[self._start : cursor]))
        self.clusters = [*before, *graphemes(buffer[cursor : min(cursor + _SLOW_REACH, last)])]
        self.at, self.kinds = len(before), "".join(map(_kind, self.clusters))

    def position(self, index: int) -> int:
        return self._start + len("".join(self.clusters[:index]))


def _past(pattern: str, kinds: str, at: int) -> int:
    found = re.compile(pattern).match(kinds, at)
    return found.end() if found else at


def _by_words(session: Session, key: str, count: int, is_operand: bool) -> int:
    near = _Near(session, within_line=is_operand)
    at, kinds = near.at, near.kinds + _AFTER_LINE[is_operand]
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
            at = _past("w+|p+", kinds, at) - 1 if at < len(kinds) else at
    return near.position(at)


def _matching_bracket(session: Session) -> int:
    near = _Near(session, within_line=False)
    clusters = near.clusters
    start = next((i for i in range(near.at, len(clusters)) if clusters[i] in set(_BRACKETS)), None)
    if start is None or (start > near.at and clusters[start] in _BRACKETS[1::2]):
        return near.position(near.at)
    index = _BRACKETS.index(clusters[start])
    others = range(start, -1, -1) if index % 2 else range(start, len(clusters))
    depth, changes = 0, {clusters[start]: 1, _BRACKETS[index ^ 1]: -1}
    for at in others:
        if not (depth := depth + changes.get(clusters[at], 0)):
            return near.position(at)
    session.draft.beep = True
    return near.position(start)


def _to_char(session: Session, key: str, char: str, is_operand: bool) -> int:
    buffer, count = session.draft.buffer, session.count
    found = find_char(session, char, count if key in "ft" else -count, _AFTER_LINE[is_operand])
    if found is None:
        return buffer.cursor
    if found < len(buffer):
        found = boundary_near(buffer, found, found + 1)
    if key in "tT":
        return boundary_before(buffer, found) if key == "t" else boundary_after(buffer, found)
    return found


def first_printing(session: Session) -> int:
    start = session.line_start()
    line = session.draft.buffer[start : start + FARTHEST]
    return start + len(line) - len(line.lstrip(" \t"))


def target(session: Session, key: str, char: str = "", is_operand: bool = False) -> int | None:
    """Where a motion's key leads, or None if it is no motion. One that fails leads nowhere new."""
    buffer, vi, count = session.draft.buffer, vi_of(session), session.count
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
        return min(
            session.draft.mark if char == "`" else vi.marks.get(char, buffer.cursor), len(buffer)
        )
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
    """False from the first or the last line."""
    draft, buffer, vi = session.draft, session.draft.buffer, vi_of(session)
    if not (session.is_multiline and buffer.newlines):
        return False
    first = start = session.line_start()
    if not draft.follows("line"):
        vi.column = len(list(graphemes(buffer[start : min(buffer.cursor, start + FARTHEST)])))
    for _ in range(min(abs(count), MOST_REPEATS // 4)):
        if count < 0 and start > 0:
            start = line_start(buffer, start - 1)
        elif count > 0 and (end := line_end(buffer, start)) < len(buffer):
            start = end + 1
        else:
            break
    if start != first:
        buffer.cursor = min(step_clusters(buffer, start, vi.column), line_end(buffer, start))
        draft.did("line")
    return start != first
