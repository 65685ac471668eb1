"""A Terminal as a text stream."""

import io

from ...._core.display.colours import Pen
from ..terminal_port import TerminalPort


class TerminalFile(io.TextIOBase):
    """A writable text stream whose output appears above a Terminal's prompt."""

    def __init__(self, port: TerminalPort) -> None:
        self._port = port
        self._pen = Pen()

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._port.queue.encoding

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        """Say whether the Terminal shows colour, since callers use this to decide on colour."""
        return self._port.takes_colour

    def write(self, text: str) -> int:
        """Queue `text` for output, and return its length. A line end sends it at once."""
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        # `print` writes in pieces; waiting for the line's end makes them one redraw.
        self._port.output(self._pen.write(text, self._port.takes_colour), now="\n" in text)
        return len(text)

    def flush(self) -> None:
        """Send the output that is waiting."""
        self._port.output("")

    def close(self) -> None:
        """Do nothing: the stream lasts as long as its Terminal, whoever it has been given to."""
