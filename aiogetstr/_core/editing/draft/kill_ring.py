"""The kill ring: text that was cut ("killed"), and can be inserted again ("yanked")."""

from typing import Final

_RING_SIZE: Final = 10
"""How many kills are kept, as in readline."""


class KillRing:
    """The latest kills, oldest first, one of which is current."""

    def __init__(self) -> None:
        self._kills: list[str] = []
        self._index = 0

    @property
    def size(self) -> int:
        """How many characters the kills hold."""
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
