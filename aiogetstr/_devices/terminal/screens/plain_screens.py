"""Fields for terminals that get no escape codes."""

from collections.abc import Callable

from ...._core.display.frame import Grid, Picture
from ...._core.display.layout import lay_out
from ...._core.display.prompt import spans, unstyled
from ...._core.result import Reason
from ...._core.text import width
from .screen import Screen


class LineScreen(Screen):
    """For a peer that echoes and edits for itself. Its prompt cannot be erased."""

    def __init__(
        self, send: Callable[[str], None], encoding: str, hide_input: Callable[[bool], bool]
    ) -> None:
        super().__init__(send, encoding)
        self._hide_input = hide_input
        self._standing: str | None = None

    def _paint(self, picture: Picture) -> str:
        self._hide_input(picture.is_covered)
        prompt = unstyled(spans(picture.prompt))
        if prompt == self._standing:
            return ""
        before = "\n" if self._standing or (prompt and self._output.end) else ""
        self._standing = prompt
        if prompt:
            self._output.restart()
        return before + prompt

    def _before_output(self, text: str) -> str:
        standing, self._standing = self._standing, None
        return "\n" + text if standing else text

    def _leave(self, picture: Picture, reason: Reason) -> str:
        prompt = self._paint(picture)
        self._standing = None
        was_hidden = self._hide_input(False)
        # The peer has echoed its own newline, unless the line came before its prompt.
        has_echoed = reason is Reason.NEWLINE and not prompt and not was_hidden
        return "" if has_echoed else prompt + "\n"

    def discard(self, picture: Picture, reason: Reason) -> None:
        self.finish(picture, reason)

    def erase(self) -> None:
        super().erase()
        self._hide_input(False)


class DumbScreen(Screen):
    """One row that scrolls sideways, edited with backspaces."""

    has_bell = True
    _shown: str | None = None
    _x = 0

    def _paint(self, picture: Picture) -> str:
        head, newline, prompt = unstyled(spans(picture.prompt)).rpartition("\n")
        out = ""
        if self._shown is None:
            if self._output.end > (0 if picture.prompt else self._output.column):
                out = "\n"
                self._output.restart()
            out += head + newline
            self._shown, self._x = "", 0
        cols = max(self.cols - self._output.column, 1)
        frame = lay_out(
            picture._replace(prompt=prompt), Grid(0, cols, 1, self._metrics).narrowed(picture.width)
        )
        row, old = frame.rows[0], self._shown
        shown = self._shown = unstyled(row.label) + row.text
        old_end = width(old)
        if shown.startswith(old) and self._x == old_end:
            out += shown[len(old) :]
        else:
            out += "\b" * self._x + shown + " " * (old_end - row.end)
        self._x = frame.x
        return out + "\b" * (max(row.end, old_end) - frame.x)

    def _erase(self) -> str:
        shown, self._shown = self._shown, None
        return "\b" * self._x + " " * width(shown) + "\b" * width(shown) if shown else ""

    def _leave(self, picture: Picture, reason: Reason) -> str:
        out = self._paint(picture)
        self._shown = None
        return out + "\n"

    def _forget(self) -> str:
        self._shown = None
        return "\r"
