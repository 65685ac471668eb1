"""What all of a Terminal's views share: output above the field, and holding it back."""

from collections.abc import Callable, Sequence
from typing import Final

from ...._core.display.colours import Pen
from ...._core.display.frame import GetPicture, Grid, Picture
from ...._core.result import ENDS_THE_LINE, Reason
from ...._core.text import terminal_metrics, visible, width
from .output_row import OutputRow
from .traits import Traits

_MOST_CANDIDATES: Final = 200


class Screen:
    """Output with no field at all: the view of a pipe. Subclasses add the field.

    Each public method makes one write. `_paint`, `_erase` and `_leave` return text to write.
    """

    has_rows = False
    has_bell = False
    traits = Traits()
    is_aside = False
    """The field is erased and the cursor starts a row, so whole lines can be sent as they are."""
    pen: Pen | None = None
    """The colour that `print` has left open on an unfinished line."""

    def __init__(self, send: Callable[[str], None], encoding: str) -> None:
        self.rows, self.cols = 24, 80
        self.get_picture: GetPicture | None = None
        self._send = send
        self._metrics = terminal_metrics(encoding)
        self._held: list[str] | None = None
        self._output = OutputRow()

    def use_traits(self, traits: Traits) -> None:
        self.traits = traits
        self._output.glyphs = traits.glyphs

    def _paint(self, picture: Picture) -> str:
        return ""

    def _erase(self) -> str:
        return ""

    def _leave(self, picture: Picture, reason: Reason) -> str:
        """The finished line, with the cursor under it."""
        return ""

    def _forget(self) -> str:
        """Someone else has been writing: the field is not where it was."""
        return ""

    def _before_output(self, text: str) -> str:
        return text

    def _may_stay_erased(self) -> bool:
        return False

    def _write(self, text: str) -> None:
        self.is_aside = False
        if text:
            self._send(text)

    def grid(self, picture: Picture) -> Grid:
        return Grid(0, self.cols, 1, self._metrics)

    def draw(self, get_picture: GetPicture) -> None:
        self.get_picture = get_picture
        if self._held is None:
            self._write(self._paint(get_picture()))

    def append(self, text: str) -> bool:
        return False

    def echo(self, key: bytes) -> bool:
        return False

    def trace(self, picture: Picture) -> None:
        pass

    def finish(self, picture: Picture, reason: Reason) -> None:
        if reason not in ENDS_THE_LINE or self._held is not None:
            self.erase()
        else:
            self.get_picture = self.pen = None
            self._write(self._leave(picture, reason))
            self._output.restart()

    def discard(self, picture: Picture, reason: Reason) -> None:
        self.erase()

    def erase(self) -> None:
        self.get_picture = None
        self._write(self._erase())

    def beep(self, visibly: bool) -> None:
        if self.has_bell and not visibly:
            self._write("\a")

    def refresh(self) -> None:
        pass

    def bring_to_front(self) -> None:
        if self.get_picture and self._held is None:
            self._write(self._erase() + self._paint(self.get_picture()))

    def position_at(self, picture: Picture, y: int, x: int) -> int | None:
        """Which of the screen's rows the field is on is not known."""
        return None

    def clear_screen(self, and_scrollback: bool = False) -> None:
        pass

    def go_to_end(self) -> None:
        """So that a shell writes after the draft, not over it. The trimmings go."""

    def move(self, y: int, x: int) -> None:
        pass

    def resize(self, rows: int, cols: int) -> None:
        self.rows, self.cols = rows, cols

    def redraw(self, rows: int, cols: int) -> None:
        self.rows, self.cols = rows, cols
        self._output.restart()
        if self.get_picture and self._held is None:
            self._write(self._forget() + self._paint(self.get_picture()))

    def disown(self) -> None:
        """The field is another process's: neither erase it nor draw it."""
        self.get_picture = self._held = None
        self._forget()

    def output(self, text: str, repaint_can_wait: bool = False) -> None:
        """Write above the field. If its repaint can wait, call `repaint` soon."""
        if self._held is not None:
            self._held.append(text)
        elif text:
            erased = self._erase()
            text = self._before_output(text)
            self._output.advance(text, self.cols)
            if self.get_picture and repaint_can_wait and self._may_stay_erased():
                self._write(erased + text)
                self.is_aside = text.endswith("\n")
            else:
                self._write(
                    erased + text + (self._paint(self.get_picture()) if self.get_picture else "")
                )

    def repaint(self) -> None:
        if self.get_picture:
            self.draw(self.get_picture)

    def hold(self) -> None:
        """Take the field away and keep output back, until `let_go`."""
        self._write(self._erase())
        self._held = self._held or []

    def let_go(self) -> None:
        held, self._held = self._held, None
        self._output.restart()
        self.output("".join(held or ()))
        if not held:
            self.repaint()

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        names = [
            visible(name).replace("\n", " ").replace("\t", " ")
            for name in candidates[:_MOST_CANDIDATES]
        ]
        column = max(map(width, names)) + 2
        cells = [name + " " * (column - width(name)) for name in names]
        across = max(self.cols // column, 1)
        lines = ["".join(cells[at : at + across]).rstrip() for at in range(0, len(cells), across)]
        if len(candidates) > len(names):
            lines.append(f"and {len(candidates) - len(names)} more")
        return self.show_lines(lines)

    def show_lines(self, lines: Sequence[str]) -> bool:
        self.output(
            ("\n" if self._output.end else "") + "".join(visible(line) + "\n" for line in lines)
        )
        return True
