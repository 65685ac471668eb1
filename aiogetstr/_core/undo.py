"""Undo in the steps that readline takes."""

from collections import deque
from typing import Final

from .buffer import LineBuffer
from .rules import LINE_LIMIT

_STEP_BYTES: Final = 20
_MOST_CHANGES: Final = 1000


class _Change:
    __slots__ = ("cursor", "inserted", "removed", "start", "whole")

    def __init__(self, start: int, removed: str, inserted: int, whole: int, cursor: int) -> None:
        self.start, self.removed, self.cursor = start, removed, cursor
        self.inserted = inserted
        self.whole = whole  # this much of the insertion came at once; the rest was typed


class UndoList:
    def __init__(self) -> None:
        self._changes: deque[_Change] = deque()
        self._held = 0

    @property
    def has_changes(self) -> bool:
        return bool(self._changes)

    def record(
        self, start: int, removed: str, inserted: str, typed: bool, cursor: int | None = None
    ) -> None:
        typed = not removed and (typed or (len(inserted) == 1 and inserted.isascii()))
        last = self._changes[-1] if self._changes else None
        if typed and last and not last.removed and last.start + last.inserted == start:
            last.inserted += len(inserted)
        elif removed or inserted:
            size = len(inserted)
            cursor = start + len(removed) if cursor is None else cursor
            self._changes.append(_Change(start, removed, size, 0 if typed else size, cursor))
            self._held += len(removed)
            while self._changes and (
                len(self._changes) > _MOST_CHANGES or self._held > 2 * LINE_LIMIT
            ):
                self._held -= len(self._changes.popleft().removed)

    def extend(self, start: int, inserted: str) -> None:
        """Join another piece of a paste to the step that it began."""
        last = self._changes[-1] if self._changes else None
        if last and last.start + last.inserted == start:
            last.whole = last.inserted = last.inserted + len(inserted)
        else:
            self.record(start, "", inserted, typed=False)

    def undo(self, buffer: LineBuffer) -> bool:
        if not self._changes:
            return False
        change = self._changes[-1]
        end = change.start + change.inserted
        kept = _last_step(buffer[change.start : end], change.whole) if not change.removed else 0
        buffer.replace(change.start + kept, end, change.removed)
        if kept:
            change.inserted = kept
        else:
            buffer.cursor = change.cursor
            self._held -= len(self._changes.pop().removed)
        return True


def _last_step(text: str, whole: int) -> int:
    """Where the last step of an insertion begins.

    Readline adds each typed ASCII character to the step before it until that holds 20 bytes, and
    starts a step at any other. Dividing here, not while typing, lets a run be recorded at once.
    """
    ascii_from = max(len(text.rstrip("".join(map(chr, range(128))))), whole)
    start = ascii_from - 1 if ascii_from > whole else 0
    room = max(_STEP_BYTES - len(text[start:ascii_from].encode("utf-8", "replace")), 0)
    beyond = len(text) - ascii_from - room
    return len(text) - ((beyond - 1) % _STEP_BYTES + 1) if beyond > 0 else start
