"""What an Editor remembers besides its draft, under one budget."""

from typing import Final

from ...rules import LINE_LIMIT
from .history import Entries, Walk
from .kill_ring import KillRing
from .undo import UndoList

_BUDGET: Final = 4 * LINE_LIMIT
"""The most characters in kills, undo steps and edited entries. Each takes up to four bytes."""


class Memory:
    """An editor's history, kill ring, undo steps and walk through history.

    Give it only text that `Secrecy.disclosed` has returned.

    A walk is one line's trip through history with Up and Down. `walk` is None until it begins.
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
