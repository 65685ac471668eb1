"""Undo in the steps that readline takes."""

from typing import Final

from .buffer import LineBuffer

_STEP_BYTES: Final = 20
_MOST_CHANGES: Final = 1000
_STRIDE: Final = 4096
_ASCII: Final = "".join(map(chr, range(128)))


class _Change:
    __slots__ = ("cursor", "inserted", "removed", "start", "whole")

    def __init__(self, start: int, removed: str, inserted: int, whole: int, cursor: int) -> None:
        self.start, self.removed, self.cursor = start, removed, cursor
        self.inserted = inserted
        self.whole = whole  # this much of the insertion came at once; the rest was typed


class UndoList:
    def __init__(self) -> None:
        self._changes: list[_Change] = []
        self.size = 0
        """How many removed characters it holds."""

    @property
    def has_changes(self) -> bool:
        return bool(self._changes)

    def clear(self) -> None:
        self._changes.clear()
        self.size = 0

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
            self.size += len(removed)
            if len(self._changes) > _MOST_CHANGES:
                self.forget_oldest()

    def forget_oldest(self) -> bool:
        if not self._changes:
            return False
        self.size -= len(self._changes.pop(0).removed)
        return True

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
        has_steps = not change.removed and change.whole < change.inserted
        kept = _last_step(buffer, change) if has_steps else 0
        buffer.replace(change.start + kept, end, change.removed)
        if kept:
            change.inserted = kept
        else:
            buffer.cursor = change.cursor
            self.size -= len(self._changes.pop().removed)
        return True


def _last_step(buffer: LineBuffer, change: _Change) -> int:
    """Where the last step of an insertion begins, counted from the insertion's start.

    Readline adds each typed ASCII character to the step before it until that holds 20 bytes, and
    starts a step at any other. Dividing here, not while typing, lets a run be recorded at once.
    """
    first, end = change.start, change.start + change.inserted
    ascii_from = _ascii_run_start(buffer, first + change.whole, end)
    start = ascii_from - 1 if ascii_from > first + change.whole else first
    opening = buffer[start : min(ascii_from, start + _STEP_BYTES)].encode("utf-8", "replace")
    beyond = end - ascii_from - max(_STEP_BYTES - len(opening), 0)
    return (end - ((beyond - 1) % _STEP_BYTES + 1) if beyond > 0 else start) - first


def _ascii_run_start(buffer: LineBuffer, first: int, end: int) -> int:
    while end > first:
        stride = buffer[max(end - _STRIDE, first) : end]
        if not stride.isascii():
            return end - len(stride) + len(stride.rstrip(_ASCII))
        end -= len(stride)
    return end
