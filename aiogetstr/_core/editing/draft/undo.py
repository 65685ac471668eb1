"""Undo in the steps that readline takes."""

from typing import Final

from .buffer import LineBuffer

_STEP_BYTES: Final = 20
_MOST_CHANGES: Final = 1000
_STRIDE: Final = 4096
_STAYS: Final = -1
_ASCII: Final = "".join(map(chr, range(128)))


class _Change:
    __slots__ = ("cursor", "inserted", "is_joined", "removed", "start", "whole")

    def __init__(self, start: int, removed: str, inserted: int, whole: int, cursor: int) -> None:
        self.start, self.removed, self.cursor = start, removed, cursor
        self.inserted = inserted
        self.whole = whole  # this much of the insertion came at once; the rest was typed
        self.is_joined = False  # it is one step with the change before it


class UndoList:
    _in_step = False
    _is_sealed = False  # typing does not add to the last change

    def __init__(self) -> None:
        self._changes: list[_Change] = []
        self.size = 0
        """How many removed characters it holds."""

    @property
    def has_changes(self) -> bool:
        return bool(self._changes)

    def clear(self) -> None:
        self._changes.clear()
        self.size, self._in_step = 0, False

    def begin_step(self, cursor: int) -> bool:
        """Changes are one step until `end_step`. False if a step has begun already."""
        if self._in_step:
            return False
        self._add(_Change(cursor, "", 0, 0, _STAYS))
        self._in_step = self._is_sealed = True
        return True

    def end_step(self) -> None:
        self._in_step, self._is_sealed = False, self._in_step or self._is_sealed

    def _add(self, change: _Change) -> None:
        change.is_joined, self._is_sealed = self._in_step, False
        self._changes.append(change)
        self.size += len(change.removed)
        if len(self._changes) > _MOST_CHANGES:
            self.forget_oldest()

    def record(
        self, start: int, removed: str, inserted: str, typed: bool, cursor: int | None = None
    ) -> None:
        typed = not removed and (typed or (len(inserted) == 1 and inserted.isascii()))
        last = self._changes[-1] if self._changes and not self._is_sealed else None
        if typed and last and not last.removed and last.start + last.inserted == start:
            last.inserted += len(inserted)
        elif removed or inserted:
            size = len(inserted)
            cursor = start + len(removed) if cursor is None else cursor
            self._add(_Change(start, removed, size, 0 if typed else size, cursor))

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
        if self._in_step:  # it goes a change at a time, and back to the step's start ends it
            self._in_step = self._changes[-1].is_joined
        else:
            while len(self._changes) > 1 and self._changes[-1].is_joined:
                self._undo_change(buffer, 0)
        change = self._changes[-1]
        has_steps = not change.removed and change.whole < change.inserted
        self._undo_change(buffer, _last_step(buffer, change) if has_steps else 0)
        self._is_sealed = bool(self._changes) and self._changes[-1].is_joined != self._in_step
        return True

    def undo_all(self, buffer: LineBuffer) -> bool:
        had_changes = bool(self._changes)
        while self._changes:
            self._undo_change(buffer, 0)
        self._in_step = False
        return had_changes

    def _undo_change(self, buffer: LineBuffer, kept: int) -> None:
        change = self._changes[-1]
        if change.cursor != _STAYS:
            buffer.replace(change.start + kept, change.start + change.inserted, change.removed)
        if kept:
            change.inserted = kept
            return
        if change.cursor != _STAYS:
            buffer.cursor = min(change.cursor, len(buffer))
        self.size -= len(self._changes.pop().removed)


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
