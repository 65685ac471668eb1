"""A line and what is remembered around it: undo, kills, history and completions."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Final

from .buffer import NO_LIMITS, Limits, LineBuffer
from .recall import Entries, Walk
from .undo import UndoList

_KILL_RING_SIZE: Final = 10


class Draft:
    def __init__(self, history: Entries | None) -> None:
        self.buffer = LineBuffer()
        self.history = history
        self.hidden = False
        self.beep = False
        # Kills join, and yank-pop and cycling go on, only straight after their own kind.
        self.streak = self.last_streak = ""
        self.kills: list[str] = []
        self.yank_index = self.yank_start = 0
        # There is no undo list for hidden text, and without one nothing is remembered.
        self.undo: UndoList | None = None
        self._walk: Walk | None = None
        self._menu: Sequence[str] = ()
        self._menu_index = self._menu_start = 0

    def begin(self, initial: str, limits: Limits, hidden: bool, remembers: bool) -> None:
        """Take up the draft that the last read left, or `initial` if that is other text."""
        buffer = self.buffer
        if self.hidden and not hidden:
            self.clear()
        self.hidden = hidden
        buffer.dropped = 0
        text, cursor = buffer.text if buffer else "", buffer.cursor
        if initial and initial != text:
            self.clear()
            buffer.reset(initial, limits)
        elif limits != buffer.limits:
            buffer.reset(text, limits)
            buffer.cursor = min(cursor, len(buffer))
            self.undo = self._walk = None
        self.beep = buffer.dropped > 0
        if not remembers:
            self.undo = self._walk = None
        elif self.undo is None:
            self.undo = UndoList()

    def hide(self) -> None:
        self.hidden = True
        self.undo = self._walk = None

    def clear(self) -> None:
        self.buffer.reset("", NO_LIMITS)
        self.undo = self._walk = None
        self.hidden = False
        self.streak = ""

    def replace(
        self, start: int, end: int, text: str, typed: bool = False, undo_cursor: int | None = None
    ) -> None:
        removed = self.buffer[start:end] if self.undo and start < end else ""
        taken = self.buffer.replace(start, end, text, typed)
        if len(taken) < len(text):
            self.beep = True
        if self.undo:
            self.undo.record(start, removed, taken, typed, undo_cursor)

    def insert(self, text: str, typed: bool = False) -> None:
        self.replace(self.buffer.cursor, self.buffer.cursor, text, typed)

    def paste(self, text: str, first: bool) -> None:
        if first or not self.undo:
            self.insert(text)
        else:
            start = self.buffer.cursor
            taken = self.buffer.replace(start, start, text)
            self.undo.extend(start, taken)
            self.beep |= len(taken) < len(text)

    def kill(self, to: int) -> None:
        """Cut from the cursor to `to`."""
        start, end = sorted((self.buffer.cursor, to))
        if start == end:
            return
        if self.undo:
            text = self.buffer[start:end]
            if self.last_streak == "kill":
                last = self.kills.pop()
                text = last + text if to == end else text + last
            self.kills = [*self.kills[1 - _KILL_RING_SIZE :], text]
            self.yank_index = len(self.kills) - 1
            self.streak = "kill"
        self.replace(start, end, "")

    @property
    def is_in_history(self) -> bool:
        return self._walk is not None

    def walk(self) -> Walk | None:
        if self._walk is None and self.undo and self.history is not None:
            self._walk = Walk(self.history)
        return self._walk

    def recall(self, index: int) -> bool:
        """Show the history entry at `index`."""
        walk, buffer = self._walk, self.buffer
        if not (walk and self.undo and 0 <= index <= walk.last and index != walk.index):
            return False
        text, self.undo = walk.move(index, buffer.text, self.undo)
        buffer.reset(text, buffer.limits)
        self.beep |= len(buffer) < len(text)
        return True

    @property
    def word(self) -> str:
        """What completion replaces: the text from the last white space to the cursor."""
        before = self.buffer[0 : self.buffer.cursor]
        return before.rsplit(None, 1)[-1] if before[-1:].strip() else ""

    def complete(self, candidates: Sequence[str]) -> bool:
        """Put in what the candidates share. False if only a choice among them can add more."""
        columns = takewhile(lambda chars: len(set(chars)) == 1, zip(*candidates, strict=False))
        word, shared = self.word, "".join(chars[0] for chars in columns)
        if not candidates:
            self.beep = True
        elif len(candidates) == 1 or len(shared) > len(word):
            self.replace(self.buffer.cursor - len(word), self.buffer.cursor, shared)
        else:
            return False
        return True

    def start_cycle(self, candidates: Sequence[str], step: int) -> None:
        self._menu = [*candidates, self.word]
        self._menu_index, self._menu_start = -1, self.buffer.cursor - len(self.word)
        self.last_streak = "cycle"
        self.cycle(step)

    def cycle(self, step: int) -> bool:
        if self.last_streak != "cycle":
            return False
        self._menu_index = (self._menu_index + step) % len(self._menu)
        self.replace(self._menu_start, self.buffer.cursor, self._menu[self._menu_index])
        self.streak = "cycle"
        return True
