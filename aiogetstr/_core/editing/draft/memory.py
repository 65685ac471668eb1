"""What an Editor remembers besides its draft, under one budget."""

from typing import Final

from ...rules import LINE_LIMIT
from .entries import Entries, Walk
from .undo import UndoList

_BUDGET: Final = 4 * LINE_LIMIT
"""The most characters in kills, undo steps and edited entries. Each takes up to four bytes."""
_RING_SIZE: Final = 10
"""How many kills are kept, as in readline."""


class KillRing:
    """The latest kills, oldest first, one of which is current."""

    def __init__(self) -> None:
        self._kills: list[str] = []
        self._index = 0

    @property
    def size(self) -> int:
        return sum(map(len, self._kills))

    @property
    def current(self) -> str:
        """What a yank inserts; empty if nothing has been killed."""
        return self._kills[self._index] if self._kills else ""

    def copy(self) -> "KillRing":
        ring = KillRing()
        ring._kills = self._kills.copy()
        ring._index = self._index
        return ring

    def add(self, text: str) -> None:
        """Add a kill and make it current. If the ring is full, the oldest is dropped."""
        self._kills = [*self._kills[1 - _RING_SIZE :], text]
        self._index = len(self._kills) - 1

    def extend(self, text: str, forward: bool) -> None:
        """Join `text` to the newest kill: at its end if `forward`, and otherwise at its start."""
        newest = self._kills.pop()
        self.add(newest + text if forward else text + newest)

    def rotate(self) -> None:
        """Make the next older kill current. From the oldest, go round to the newest."""
        self._index = (self._index - 1) % len(self._kills)

    def forget_oldest(self) -> bool:
        """Drop the oldest kill, but never the newest. Return whether one was dropped."""
        if len(self._kills) < 2:
            return False
        del self._kills[0]
        self._index = max(self._index - 1, 0)
        return True


class Memory:
    """An editor's history, kill ring, undo steps and walk through history.

    Give it only text that `Secrecy.disclosed` has returned. `walk` is None until a walk begins.
    """

    def __init__(self, history: Entries) -> None:
        self.history = history
        self.kills = KillRing()
        self.undo = UndoList()
        self.walk: Walk | None = None

    def successor(self) -> "Memory":
        """Return a memory of what outlasts a line: the same history, and a copy of the kills."""
        memory = Memory(self.history)
        memory.kills = self.kills.copy()
        return memory

    def forget_line(self) -> None:
        """Drop what belongs to one line. Kills and history outlast it."""
        self.walk = None
        self.undo.clear()

    def keep_to_budget(self) -> None:
        """Forget old things until the rest fit the budget. History has a budget of its own."""
        while self.kills.size + self.undo.size + (self.walk.size if self.walk else 0) > _BUDGET:
            if not self._forget_one():
                return

    def _forget_one(self) -> bool:
        """Drop the thing least likely to be missed. Return False if nothing more can go."""
        if self.walk is not None and self.walk.forget_oldest():
            return True
        if self.kills.forget_oldest():
            return True
        return self.undo.forget_oldest()
