"""Fields for terminals that get no escape codes."""

from collections.abc import Callable

from ...._core.display.frame import Grid, Picture
from ...._core.display.layout import lay_out
from ...._core.display.prompt import spans, unstyled
from ...._core.result import Reason
from ...._core.text import width
from .screen import Screen


class LineScreen(Screen):
    """The view of a peer that echoes and edits for itself. Only the prompt is sent.

    A prompt cannot be erased, so output goes under it and the prompt is sent again. `hide_input`
    asks the peer to hide or to show what is typed, and returns whether that was hidden before.
    """

    def __init__(
        self, send: Callable[[str], None], encoding: str, hide_input: Callable[[bool], bool]
    ) -> None:
        super().__init__(send, encoding)
        self._hide_input = hide_input
        self._shown_prompt: str | None = None  # the prompt that the peer's cursor is after

    def _paint(self, picture: Picture) -> str:
        """Return the prompt unless it is shown already, and ask the peer to hide a secret."""
        self._hide_input(picture.is_covered)
        prompt = unstyled(spans(picture.prompt))
        if prompt == self._shown_prompt:
            return ""
        before = "\n" if self._shown_prompt or (prompt and self._output.end) else ""
        self._shown_prompt = prompt
        if prompt:
            self._output.restart()
        return before + prompt + self._mark_for(picture)

    def _before_output(self, text: str) -> str:
        """Return `text`, on a new line if the peer's cursor is after a prompt."""
        shown_prompt = self._shown_prompt
        self._shown_prompt = None
        return "\n" + text if shown_prompt else text

    def _leave(self, picture: Picture, reason: Reason) -> str:
        """Let the peer echo again. Return the prompt and a newline, if the peer lacks them."""
        prompt = self._paint(picture)
        self._shown_prompt = None
        was_hidden = self._hide_input(False)
        # The peer has echoed its own newline, unless the line came before its prompt.
        is_after_prompt = prompt in ("", self.prompt_mark)
        has_echoed = reason is Reason.NEWLINE and is_after_prompt and not was_hidden
        return "" if has_echoed else prompt + "\n"

    def discard(self, picture: Picture, reason: Reason) -> None:
        """Do as `finish`, since what the peer has echoed cannot be erased."""
        self.finish(picture, reason)

    def erase(self) -> None:
        """Stop drawing the prompt, and let the peer echo again."""
        super().erase()
        self._hide_input(False)


class DumbScreen(Screen):
    """The view of a dumb terminal: one row that scrolls sideways, edited with backspaces."""

    has_bell = True
    _shown: str | None = None  # the text of the row, or None while no field is drawn
    _x = 0  # the cursor's column, counted from the field's start

    def _paint(self, picture: Picture) -> str:
        """Return the text that updates the row. A prompt's earlier lines are written only once."""
        head, newline, prompt = unstyled(spans(picture.prompt)).rpartition("\n")
        out = ""
        mark = self._mark_for(picture) if self._shown is None else ""
        if self._shown is None:
            # A prompt needs an empty row, but a bare draft may follow the application's label.
            start = 0 if picture.prompt else self._output.column
            if self._output.end > start:
                out = "\n"
                self._output.restart()
            out += head + newline
            self._shown = ""
            self._x = 0
        cols = max(self.cols - self._output.column, 1)
        grid = Grid(left=0, cols=cols, height=1, metrics=self._metrics).narrowed(picture.width)
        frame = lay_out(picture._replace(prompt=prompt), grid)
        row = frame.rows[frame.draft_top]
        old = self._shown
        shown = unstyled(row.label) + row.text
        self._shown = shown
        old_end = width(old)
        if shown.startswith(old) and self._x == old_end:
            out += shown[len(old) :]
        else:
            out += "\b" * self._x + shown + " " * (old_end - row.end)
        self._x = frame.x
        return out + "\b" * (max(row.end, old_end) - frame.x) + mark

    def _erase(self) -> str:
        """Return the backspaces and blanks that erase the row."""
        shown = self._shown
        self._shown = None
        return "\b" * self._x + " " * width(shown) + "\b" * width(shown) if shown else ""

    def _leave(self, picture: Picture, reason: Reason) -> str:
        out = self._paint(picture)
        self._shown = None
        return out + "\n"

    def _forget(self) -> str:
        self._shown = None
        return "\r"
