"""What all of a Terminal's views share: output above the field, and holding it back.

`get_picture` is set from a read's first `draw` until its `finish` or `erase`. While it is set,
output erases the field, takes its place, and paints it again underneath. `_held` is a list between
`hold` and `let_go`, while another program has the terminal: the field is then not drawn, and output
waits in that list.

`status` is None until the application first sets one. A screen that can show it paints it as the
field's top rows, and by itself while `get_picture` is None.

The methods that have no docstring here are described by the View protocol in `_reading/port.py`.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Final

from ...._core.display.colours import Pen
from ...._core.display.frame import GetPicture, Grid, Picture
from ...._core.result import ENDS_THE_LINE, Reason
from ...._core.text import terminal_metrics, visible, width
from .output_row import OutputRow
from .traits import Traits

if TYPE_CHECKING:
    from .status_area import StatusArea

_MOST_CANDIDATES: Final = 200
"""A list shows this many and counts the rest, so that one Tab cannot write without bound."""


class Screen:
    """A view with output and no field, as for a pipe. Subclasses add the field.

    Each public method makes one write. The hooks that subclasses override (`_paint`,
    `_paint_status_alone`, `_erase`, `_leave`, `_forget` and `_before_output`) return text for it,
    which the caller must send.
    """

    has_rows = False
    has_bell = False
    traits = Traits()
    is_aside = False
    """The field is erased and the cursor starts a row, so whole lines can be sent as they are."""
    pen: Pen | None = None
    """The colour that `print` has left open on an unfinished line."""
    status: "StatusArea | None" = None

    def __init__(self, send: Callable[[str], None], encoding: str) -> None:
        self.rows = 24
        self.cols = 80
        self.get_picture: GetPicture | None = None
        self._send = send
        self._metrics = terminal_metrics(encoding)
        self._held: list[str] | None = None
        self._output = OutputRow()

    def use_traits(self, traits: Traits) -> None:
        """Draw from now on for a terminal with these traits."""
        self.traits = traits
        self._output.glyphs = traits.glyphs

    def _paint(self, picture: Picture) -> str:
        """Return the text that draws the field, or brings the drawn one up to date."""
        return ""

    def _paint_status_alone(self) -> str:
        """Return the text that draws, updates or erases the status, while no read has a field."""
        return ""

    def _paint_what_is_due(self) -> str:
        """Return the text that draws the field, or else the status. While held, neither shows."""
        if self._held is not None:
            return ""
        if self.get_picture:
            return self._paint(self.get_picture())
        return self._paint_status_alone() if self.status else ""

    def _erase(self) -> str:
        """Return the text that erases the field, and goes back to where output stopped."""
        return ""

    def _leave(self, picture: Picture, reason: Reason) -> str:
        """Return the text that leaves the finished line, with the cursor under it."""
        return ""

    def _forget(self) -> str:
        """Forget the drawn field, and return the text that takes the cursor to a fresh start."""
        return ""

    def _before_output(self, text: str) -> str:
        """Prepare for the output of `text`, and return what to send in its place."""
        return text

    def _may_stay_erased(self) -> bool:
        """Return whether the field's repaint can be put off during a burst of output."""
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
            self.get_picture = None
            self.pen = None
            line = self._leave(picture, reason)
            self._output.restart()
            self._write(line + self._paint_what_is_due())

    def discard(self, picture: Picture, reason: Reason) -> None:
        self.erase()

    def erase(self) -> None:
        self.get_picture = None
        self._write(self._erase() + self._paint_what_is_due())

    def beep(self, visibly: bool) -> None:
        if self.has_bell and not visibly:
            self._write("\a")

    def refresh(self) -> None:
        pass

    def bring_to_front(self) -> None:
        if self.get_picture and self._held is None:
            self._write(self._erase() + self._paint(self.get_picture()))

    def position_at(self, picture: Picture, y: int, x: int) -> int | None:
        """Return None, since which of the screen's rows the field is on is not known."""
        return None

    def clear_screen(self, and_scrollback: bool = False) -> None:
        pass

    def go_to_end(self) -> None:
        """Leave only the prompt and the draft, and move to their end, where a shell may write."""

    def move(self, y: int, x: int) -> None:
        """Move the cursor to a cell of the screen, where the next field will start."""

    def resize(self, rows: int, cols: int) -> None:
        """Take a new size, and redraw the field if the change has disturbed it."""
        self.rows = rows
        self.cols = cols

    def redraw(self, rows: int, cols: int) -> None:
        """Take this size and draw the field afresh, after someone else has used the terminal."""
        self.rows = rows
        self.cols = cols
        self._output.restart()
        has_status = self.has_rows and self.status is not None and bool(self.status.get_text())
        if (self.get_picture or has_status) and self._held is None:
            self._write(self._forget() + self._paint_what_is_due())

    def disown(self) -> None:
        """Forget the field and any held output, and write nothing: they are another process's."""
        self.get_picture = None
        self.status = None
        self._held = None
        self._forget()

    def output(self, text: str, repaint_can_wait: bool = False) -> None:
        """Write `text` above the field.

        With `repaint_can_wait`, the field may stay erased, and the caller must call `repaint` soon.
        """
        if self._held is not None:
            self._held.append(text)
        elif text:
            erased = self._erase()
            text = self._before_output(text)
            self._output.advance(text, self.cols)
            if repaint_can_wait and self._may_stay_erased():
                self._write(erased + text)
                self.is_aside = text.endswith("\n")
            else:
                self._write(erased + text + self._paint_what_is_due())

    def repaint(self) -> None:
        """Bring the field and the status up to date, if there are any."""
        self._write(self._paint_what_is_due())

    def hold(self) -> None:
        """Take the field away and keep output back, until `let_go`."""
        self._write(self._erase())
        self._held = self._held or []

    def let_go(self) -> None:
        """End a `hold`: write the output that was kept back, and draw the field again."""
        held = "".join(self._held or ())
        self._held = None
        self._output.restart()
        self.output(held)
        if not held:
            self.repaint()

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """Write the candidates in columns above the field, and return True."""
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
        """Write lines above the field with their controls spelled out, and return True."""
        before = "\n" if self._output.end else ""
        self.output(before + "".join(visible(line) + "\n" for line in lines))
        return True
