"""What an Editor remembers besides its draft, under one budget."""

from typing import Final

from ...rules import LINE_LIMIT
from .history import Entries, Walk
from .kill_ring import KillRing
from .undo import UndoList

_BUDGET: Final = 4 * LINE_LIMIT
"""Characters, which take up to four bytes each."""


class Memory:
    """Give it only text that `Secrecy.disclosed` has returned."""

    def __init__(self, history: Entries) -> None:
        self.history = history
        self.kills = KillRing()
        self.undo = UndoList()
        self.walk: Walk | None = None

    def successor(self) -> "Memory":
        """A memory of what outlasts a line: the same history, and a copy of the kills."""
        memory = Memory(self.history)
        memory.kills = self.kills.copy()
        return memory

    def forget_line(self) -> None:
        """Drop what belongs to one line. Kills and history outlast it."""
        self.walk = None
        self.undo.clear()

    def keep_to_budget(self) -> None:
        """What is least likely to be missed goes first."""
        while self.kills.size + self.undo.size + (self.walk.size if self.walk else 0) > _BUDGET:
            forgot = self.walk is not None and self.walk.forget_oldest()
            if not (forgot or self.kills.forget_oldest() or self.undo.forget_oldest()):
                return
