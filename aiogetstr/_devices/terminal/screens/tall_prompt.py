"""A prompt that is taller than the screen."""

from typing import Self

from ...._core.display import ansi
from ...._core.display.prompt import ROOM_FOR_TEXT, prompt_rows, styled
from ...._core.text import Metrics


class TallPrompt:
    """A prompt of which only the last row is repainted along with the text being edited.

    The other rows, its `head`, are written once for a read, like printed output. Rows of the
    head are "in reach" until they scroll off the screen or output comes under them. If the
    prompt changes during the read, the rows in reach are rewritten. Once the screen has set
    `read_has_ended`, a different head is written afresh instead.
    """

    def __init__(self, prompt: str, head: list[str], last_row: str) -> None:
        self.prompt = prompt
        self.head = head
        self.last_row = last_row
        self.read_has_ended = False
        self._in_reach = len(head)  # how many rows of the head are on the screen, over the field

    @classmethod
    def of(cls, prompt: str, rows: int, cols: int, metrics: Metrics) -> Self | None:
        """Split `prompt` for a screen of this size, or return None if it fits there."""
        *above, (last, x) = prompt_rows(prompt, 0, cols, None, metrics)
        rows_needed = len(above) + (1 if x + ROOM_FOR_TEXT <= cols else 2)
        if not above or rows_needed <= rows:
            return None
        return cls(prompt, [styled(label) for label, _ in above], styled(last))

    def keep_in_reach(self, rows: int) -> None:
        """Note that the cursor can get to no more than the last `rows` of the head."""
        self._in_reach = min(self._in_reach, rows)

    def take_the_place_of(self, old: "TallPrompt") -> str:
        """Return the text that rewrites the rows of `old` that are in reach, if any differ.

        The cursor must be at the start of the field, and ends there.
        """
        count = min(old._in_reach, len(self.head))
        self._in_reach = count
        rows = self.head[len(self.head) - count :]
        if rows == old.head[len(old.head) - count :]:
            return ""
        return ansi.up(count) + "".join(ansi.CLEAR_TO_END_OF_ROW + row + "\n" for row in rows)
