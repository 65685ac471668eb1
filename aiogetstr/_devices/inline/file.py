"""A Terminal as a text stream."""

import io
import re
from typing import Final

from ..._core.display.styles import style_after
from ..._core.text import RESET, SGR, visible
from .port import TerminalPort

_UNFINISHED_CODE: Final = r"\x1b(?:\[[0-9;:]{0,64})?\Z"


class TerminalFile(io.TextIOBase):
    """Colour lasts from one write to the next, but is off in between, when the prompt is drawn."""

    def __init__(self, port: TerminalPort) -> None:
        self._port = port
        self._style = ""
        self._unfinished = ""

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._port.queue.encoding

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._port.takes_colour

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        whole, self._unfinished = self._unfinished + text, ""
        if unfinished := re.search(_UNFINISHED_CODE, whole[-70:]):
            whole, self._unfinished = whole[: -len(unfinished[0])], unfinished[0]
        pieces = []
        for index, part in enumerate(re.split(SGR, whole)):
            if index % 2:
                self._style = style_after(self._style, part)
            else:
                pieces.append(self._in_colour(visible(part)))
        # `print` writes in pieces; waiting for the line's end makes them one redraw.
        self._port.output("".join(pieces), now="\n" in text)
        return len(text)

    def _in_colour(self, text: str) -> str:
        if not (self._style and self._port.takes_colour):
            return text
        return "\n".join(line and self._style + line + RESET for line in text.split("\n"))

    def flush(self) -> None:
        self._port.output("")

    def close(self) -> None:
        """It lasts as long as its Terminal, whoever it has been lent to."""
