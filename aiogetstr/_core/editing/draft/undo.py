"""Undo, in the steps that readline takes.

An `UndoList` is a stack of changes. A step is what one undo reverses, and is usually one change,
with two exceptions:
- Between `begin_step` and `end_step`, changes are joined into one step. `begin_step` pushes an
  empty change as a marker, and each later change has `is_joined` set.
- A run of typing is stored as one change, and is divided into steps only when it is undone.

A change holds positions in the text, so the list is valid only if it is told of every edit.
"""

from typing import Final

from .buffer import LineBuffer

_STEP_BYTES: Final = 20
"""How many bytes of typing readline undoes at once."""
_MOST_CHANGES: Final = 1000
"""How many changes are kept."""
_STRIDE: Final = 4096
"""How many characters are copied at a time in a scan of the text."""
_STAYS: Final = -1
"""The `cursor` of a step's marker. Undoing a marker changes neither text nor cursor."""
_ASCII: Final = "".join(map(chr, range(128)))


class _Change:
    """One edit at `start`. `removed` is the old text, and `inserted` is the new text's length."""

    __slots__ = ("cursor", "inserted", "is_joined", "removed", "start", "whole")

    def __init__(self, start: int, removed: str, inserted: int, whole: int, cursor: int) -> None:
        self.start = start
        self.removed = removed
        self.cursor = cursor  # where undo leaves the cursor
        self.inserted = inserted
        self.whole = whole  # how much of the new text was inserted in one go, before any typing
        self.is_joined = False  # it is one step with the change before it


class UndoList:
    """The changes made to one line, oldest first."""

    _in_step = False
    _is_sealed = False  # if True, typing starts a new change and does not add to the last one

    def __init__(self) -> None:
        self._changes: list[_Change] = []
        self.size = 0
        """How many removed characters the changes hold."""

    @property
    def has_changes(self) -> bool:
        return bool(self._changes)

    def clear(self) -> None:
        self._changes.clear()
        self.size = 0
        self._in_step = False

    def begin_step(self, cursor: int) -> bool:
        """Join changes into one step until `end_step`. Return False if a step has begun already."""
        if self._in_step:
            return False
        self._add(_Change(start=cursor, removed="", inserted=0, whole=0, cursor=_STAYS))
        self._in_step = True
        self._is_sealed = True
        return True

    def end_step(self) -> None:
        """End the step, if one has begun. Later typing does not add to it."""
        if self._in_step:
            self._is_sealed = True
        self._in_step = False

    def _add(self, change: _Change) -> None:
        change.is_joined = self._in_step
        self._is_sealed = False
        self._changes.append(change)
        self.size += len(change.removed)
        if len(self._changes) > _MOST_CHANGES:
            self.forget_oldest()

    def record(
        self, start: int, removed: str, inserted: str, typed: bool, cursor: int | None = None
    ) -> None:
        """Record that `inserted` replaced `removed` at `start`.

        If the text was `typed`, or is one ASCII character, it joins an insertion just before it.
        `cursor` is where undo leaves the cursor; by default, after the restored text.
        """
        if removed:
            typed = False
        elif not typed:
            typed = len(inserted) == 1 and inserted.isascii()
        last = None if self._is_sealed else self._last_edit()
        if typed and last:
            follows_an_insertion = not last.removed and last.start + last.inserted == start
            if follows_an_insertion:
                last.inserted += len(inserted)
                return
        if removed or inserted:
            size = len(inserted)
            whole = 0 if typed else size
            if cursor is None:
                cursor = start + len(removed)
            self._add(_Change(start, removed, inserted=size, whole=whole, cursor=cursor))

    def _last_edit(self) -> _Change | None:
        """Return the last change, or None if there is none or it only marks a step's start."""
        if self._changes and self._changes[-1].cursor != _STAYS:
            return self._changes[-1]
        return None

    def forget_oldest(self) -> bool:
        """Drop the oldest change. Return False if there is none."""
        if not self._changes:
            return False
        self.size -= len(self._changes.pop(0).removed)
        return True

    def extend(self, start: int, inserted: str) -> None:
        """Join another piece of a paste to the step that it began."""
        last = self._last_edit()
        if last and last.start + last.inserted == start:
            last.inserted += len(inserted)
            last.whole = last.inserted
        else:
            self.record(start, "", inserted, typed=False)

    def undo(self, buffer: LineBuffer) -> bool:
        """Reverse the last step in `buffer`. Return False if there is none."""
        if not self._changes:
            return False
        if self._in_step:
            # An unfinished step is undone a change at a time. Undoing its marker ends it.
            self._in_step = self._changes[-1].is_joined
        else:
            while len(self._changes) > 1 and self._changes[-1].is_joined:
                self._undo_change(buffer, kept=0)
        change = self._changes[-1]
        has_steps = not change.removed and change.whole < change.inserted
        kept = _last_step(buffer, change) if has_steps else 0
        self._undo_change(buffer, kept)
        self._is_sealed = bool(self._changes) and self._changes[-1].is_joined != self._in_step
        return True

    def undo_all(self, buffer: LineBuffer) -> bool:
        """Reverse every change in `buffer`. Return False if there were none."""
        had_changes = bool(self._changes)
        while self._changes:
            self._undo_change(buffer, kept=0)
        self._in_step = False
        return had_changes

    def _undo_change(self, buffer: LineBuffer, kept: int) -> None:
        """Reverse the last change, but leave the first `kept` characters that it inserted."""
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
    """Return where the last step of an insertion begins, counted from the insertion's start.

    Readline adds each typed ASCII character to the last step, until that step holds 20 bytes. Any
    other character starts a new step. We divide the text into steps only here, so that a run of
    typing can be recorded all at once.
    """
    first = change.start
    end = change.start + change.inserted
    ascii_from = _ascii_run_start(buffer, first + change.whole, end)
    # A step is open when the ASCII run begins. It starts at the last typed character that is not
    # ASCII, or else at the insertion's start. The run fills that step, and then makes new ones.
    start = ascii_from - 1 if ascii_from > first + change.whole else first
    opening = buffer[start : min(ascii_from, start + _STEP_BYTES)].encode("utf-8", "replace")
    beyond = end - ascii_from - max(_STEP_BYTES - len(opening), 0)
    if beyond <= 0:
        return start - first
    last_step_size = (beyond - 1) % _STEP_BYTES + 1
    return end - last_step_size - first


def _ascii_run_start(buffer: LineBuffer, first: int, end: int) -> int:
    """Return where the run of ASCII that ends at `end` starts, going no further than `first`."""
    while end > first:
        stride = buffer[max(end - _STRIDE, first) : end]
        if not stride.isascii():
            return end - len(stride) + len(stride.rstrip(_ASCII))
        end -= len(stride)
    return end
