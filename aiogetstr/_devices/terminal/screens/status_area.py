"""The rows that a screen gives to `Terminal.status`, the text that stays above the prompt."""

from collections.abc import Callable

from ...._core.display.frame import Row
from ...._core.display.prompt import prompt_rows
from ...._core.display.status import status_rows
from ...._core.text import Metrics


class StatusArea:
    """Decides how tall the status may be, and keeps its layout from one paint to the next.

    `get_text` gives the status as it is now, or "" while none may show. It is asked at each paint,
    so output that follows a change is never drawn beside the old status.
    """

    def __init__(self, get_text: Callable[[], str]) -> None:
        self.get_text = get_text
        self._laid_out_for: tuple[str, int, int] | None = None
        self._rows: list[Row] = []

    def rows_above(self, prompt: str, rows: int, cols: int, metrics: Metrics) -> list[Row]:
        """Return the status's rows, on a screen of this size that also shows `prompt`."""
        text = self.get_text()
        most = _most_rows(prompt, rows, cols, metrics) if text else 0
        if (text, cols, most) != self._laid_out_for:
            self._rows = status_rows(text, cols, most, metrics)
            self._laid_out_for = text, cols, most
        return self._rows


def _most_rows(prompt: str, rows: int, cols: int, metrics: Metrics) -> int:
    """Return how many rows the status may take: half the screen at most.

    Room is always left for the prompt and for one unfinished row of output. If there is none to
    spare, the result is zero or less.
    """
    prompt_height = len(prompt_rows(prompt, 0, cols, None, metrics))
    return min(rows // 2, rows - prompt_height - 1)
