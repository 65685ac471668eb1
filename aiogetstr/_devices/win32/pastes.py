"""Telling a paste from typing, for a draft of several lines.

A console does not mark pastes: they come as a burst of keys, with Enter for each line end. The
first Enter would send the draft. So text that goes on after a line end, with no pause, is put
between a terminal's paste markers.

A paste may arrive in pieces. Between two pieces, a PasteDetector is in one of these states:

| state   | the last piece                       | text that follows | after a pause          |
|---------|--------------------------------------|-------------------|------------------------|
| typing  | was keys, or text with no line end   | is judged afresh  |                        |
| unsure  | ended in its only line end, now held | makes it a paste  | the line end is sent   |
| pasting | was a paste, which is still open     | is more of it     | the end marker is sent |

Its owner calls `settle` when input has paused for `PAUSE`. An Enter that comes by itself after such
a pause is never held, so a person's Enter is not delayed.
"""

import re
from typing import Final

from ..._core.keys.parser import PASTE_END, PASTE_START

PAUSE: Final = 0.05
"""In seconds: longer than the gaps in a paste, and shorter than those between a person's keys."""

_OTHER_KEY: Final = r"(\x1b(?:\[[0-?]*[@-~]|[^\x1b])?|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f])"
"""An escape sequence, a Meta key, or any control character but Tab and the line ends."""
_LINE_END: Final = r"\r\n?|\n"


class PasteDetector:
    """Marks the pastes in the text of one console's keys."""

    def __init__(self) -> None:
        self.is_in_burst = False
        """Whether text has come since the last pause, so that `settle` is due after the next."""
        self._is_pasting = False
        self._held = ""

    def mark(self, text: str) -> str:
        """Return `text` with its pastes marked. A final line end may be held back for later."""
        marked = []
        for index, part in enumerate(re.split(_OTHER_KEY, text)):
            is_other_key = index % 2 == 1
            if is_other_key:  # a person is typing, or the terminal marks its own pastes after all
                marked.append(self.settle() + part)
                self._is_pasting = part == PASTE_START
                self.is_in_burst = self._is_pasting
            elif part:
                marked.append(self._mark_run(part))
        return "".join(marked)

    def _mark_run(self, run: str) -> str:
        """Do as `mark`, for text with no other keys in it."""
        follows_text = self.is_in_burst
        self.is_in_burst = True
        if self._is_pasting:
            return run
        run = self._held + run
        self._held = ""
        line_end = re.search(_LINE_END, run)
        if line_end is None or (run == line_end[0] and not follows_text):
            return run
        if line_end.end() == len(run):
            self._held = line_end[0]
            return run[: line_end.start()]
        self._is_pasting = True
        return PASTE_START + run

    def settle(self) -> str:
        """End the burst. Return the end marker of its paste, or a held line end, or ""."""
        rest = PASTE_END if self._is_pasting else self._held
        self._held = ""
        self.is_in_burst = False
        self._is_pasting = False
        return rest
