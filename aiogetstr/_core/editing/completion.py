"""Putting a completer's candidates into a draft."""

import re
from collections.abc import Awaitable, Callable, Iterable, Sequence
from itertools import takewhile
from typing import Final

from ..clusters import boundary_before
from .draft import Draft

Completer = Callable[[str], Iterable[str] | Awaitable[Iterable[str]]]
_LONGEST_WORD: Final = 65_536
_LONGEST_SHARED_START: Final = 10


def word_to_complete(draft: Draft, delimiters: str | None) -> str | None:
    """The text from the last delimiter, or white space, to the cursor. None if it is hidden."""
    cursor = draft.buffer.cursor
    before = draft.secrecy.disclosed(max(cursor - _LONGEST_WORD, 0), cursor)
    if before is None:
        return None
    if delimiters is None:
        return before.rsplit(None, 1)[-1] if before[-1:].strip() else ""
    return before[max(map(before.rfind, delimiters), default=-1) + 1 :]


def _shared_start(candidates: Sequence[str]) -> str:
    columns = takewhile(lambda chars: len(set(chars)) == 1, zip(*candidates, strict=False))
    return "".join(chars[0] for chars in columns)


def as_listed(candidates: Sequence[str]) -> list[str]:
    """Without the words that they all start with, or a long start within a word."""
    shared = _shared_start(candidates)[: min(map(len, candidates)) - 1]
    for separator in (r"\s", r"[\W_]"):
        cut = max((found.end() for found in re.finditer(separator, shared)), default=0)
        if len(shared) - cut <= _LONGEST_SHARED_START:
            return [candidate[cut:] for candidate in candidates]
    cut = boundary_before(shared, len(shared))
    return ["..." + candidate[cut:] for candidate in candidates]


def insert_shared_start(draft: Draft, word: str, candidates: Sequence[str]) -> bool:
    """Put in what the candidates share. False if only a choice among them can add more."""
    shared = _shared_start(candidates)
    if not candidates:
        draft.beep = True
    elif len(candidates) == 1 or len(shared) > len(word):
        draft.replace(draft.buffer.cursor - len(word), draft.buffer.cursor, shared)
    else:
        return False
    return True


class Cycle:
    """Each candidate in turn in the word's place, and then the word again."""

    def __init__(self, draft: Draft, word: str, candidates: Sequence[str]) -> None:
        self._draft = draft
        self._choices = [*candidates, word]
        self._index = -1
        self._start = draft.buffer.cursor - len(word)

    def step(self, direction: int) -> None:
        self._index = (self._index + direction) % len(self._choices)
        self._draft.replace(self._start, self._draft.buffer.cursor, self._choices[self._index])
        self._draft.did("cycle")
