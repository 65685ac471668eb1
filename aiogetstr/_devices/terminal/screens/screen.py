"""What all of a Terminal's views share: output above the field, and holding it back.

`get_picture` is set from a read's first `draw` until its `finish` or `erase`. While it is set,
output erases the field, takes its place, and paints the field again underneath. `_held` is a list
between `pause` and `resume`, while another program has the terminal. The field is then not drawn,
and output waits in that list.

`status` is None until the application first sets one. A screen that can show it paints it as the
field's top rows, and by itself while `get_picture` is None.

A Screen implements the View protocol of `_reading/port.py`.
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
    from ...._core.display.status import StatusArea

_MOST_CANDIDATES: Final = 200
"""A list shows this many and counts the rest, so that one Tab cannot write without bound."""


class Screen:
    """A view with output and no field, as for a pipe. Subclasses add the field.

    A method that does nothing here, or returns "" or False, is for a subclass to override.

    Each public method makes one write. The hooks that subclasses override (`_paint`,
    `_paint_status_alone`, `_erase`, `_leave`, `_forget` and `_before_output`) return text for it,
    which the caller must send.
    """

    has_rows = False
    """Whether the cursor can move between rows, as a menu or a status needs."""
    has_bell = False
    traits = Traits()
    is_left_erased = False
    """Whether the last write left the field erased, and the cursor at the start of a row.

    That happens in a burst of output. The port may then send whole lines without calling `output`.
    """
    pen: Pen | None = None
    """The colour that `print` has left open on an unfinished line."""
    status: "StatusArea | None" = None
    prompt_mark = ""
    """Sent after a prompt each time that it is drawn anew, for a port that tells its peer of it."""

    def __init__(self, send: Callable[[str], None], encoding: str) -> None:
        self.rows = 24
        self.cols = 80
        self.get_picture: GetPicture | None = None
        self._send = send
        self._metrics = terminal_metrics(encoding)
        self._held: list[str] | None = None
        self._output = OutputRow()

    def use_traits(self, traits: Traits) -> None:
        self.traits = traits
        self._output.glyphs = traits.glyphs

    def _paint(self, picture: Picture) -> str:
        """Return the text that draws the field, or brings the drawn one up to date."""
        return ""

    def _mark_for(self, picture: Picture) -> str:
        """Return `prompt_mark` if there is a prompt, or unfinished output in its place."""
        return self.prompt_mark if picture.prompt or self._output.end else ""

    def _paint_status_alone(self) -> str:
        """Return the text that draws, updates or erases the status, while no read has a field."""
        return ""

    def _paint_what_is_due(self) -> str:
        """Return the text that draws the field, or else the status. In a pause, neither shows."""
        if self._held is not None:
            return ""
        if self.get_picture:
            return self._paint(self.get_picture())
        return self._paint_status_alone() if self.status else ""

    def _erase(self) -> str:
        """Return the text that erases the field, and goes back to where output stopped."""
        return ""

    def _leave(self, picture: Picture, reason: Reason) -> str:
        """Return the text that leaves the finished line on the screen, with the cursor under it."""
        return ""

    def _forget(self) -> str:
        """Forget the drawn field without erasing it, and return the text that goes to column 0."""
        return ""

    def _before_output(self, text: str) -> str:
        """Prepare for the output of `text`, and return what to send in its place."""
        return text

    def _may_stay_erased(self) -> bool:
        """Return whether the field's repaint can be put off during a burst of output."""
        return False

    def _write(self, text: str) -> None:
        """Send `text`, if there is any, and reset `is_left_erased`, since it may draw the field."""
        self.is_left_erased = False
        if text:
            self._send(text)

    def grid(self, picture: Picture) -> Grid:
        """Return the cells that the draft may use: here, one row of the screen's width."""
        return Grid(0, self.cols, 1, self._metrics)

    def draw(self, get_picture: GetPicture) -> None:
        """Paint the field unless paused, and keep `get_picture` for later repaints."""
        self.get_picture = get_picture
        if self._held is None:
            self._write(self._paint(get_picture()))

    def append(self, text: str) -> bool:
        """Write `text` after the draft without a repaint, or return False if `draw` is needed."""
        return False

    def trace(self, picture: Picture) -> None:
        """Do nothing: only a curses window has to scroll for pictures that are never shown."""

    def finish(self, picture: Picture, reason: Reason) -> None:
        """End the field. Leave the line on the screen if `reason` ends it, or else erase it."""
        if reason not in ENDS_THE_LINE or self._held is not None:
            self.erase()
        else:
            self.get_picture = None
            self.pen = None
            line = self._leave(picture, reason)
            self._output.restart()
            self._write(line + self._paint_what_is_due())

    def discard(self, picture: Picture, reason: Reason) -> None:
        """End the field and leave nothing on the screen, whatever the reason."""
        self.erase()

    def erase(self) -> None:
        """Take the field away until the next `draw`. Any status stays."""
        self.get_picture = None
        self._write(self._erase() + self._paint_what_is_due())

    def beep(self, visibly: bool) -> None:
        """Ring the bell, if there is one. `visibly` asks for a flash, which a Terminal omits."""
        if self.has_bell and not visibly:
            self._write("\a")

    def refresh(self) -> None:
        """Do nothing: unlike a curses window, a Terminal shows each write at once."""

    def bring_to_front(self) -> None:
        """Erase the field and paint all of it again."""
        if self.get_picture and self._held is None:
            self._write(self._erase() + self._paint(self.get_picture()))

    def position_at(self, picture: Picture, y: int, x: int) -> int | None:
        """Return the position in the draft of a clicked cell, or None if that is not known.

        It is never known on a Terminal, which does not ask what row of the screen the field is on.
        """
        return None

    def clear_screen(self, and_scrollback: bool = False) -> None:
        """Clear the screen for Ctrl-L, on a terminal that can."""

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
        """Forget the field and any held output without writing. This is for a forked child."""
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
                self.is_left_erased = text.endswith("\n")
            else:
                self._write(erased + text + self._paint_what_is_due())

    def repaint(self) -> None:
        """Bring the field and the status up to date, if there are any."""
        self._write(self._paint_what_is_due())

    def pause(self) -> None:
        """Erase the field and keep output back until `resume`, so that another program can draw."""
        self._write(self._erase())
        self._held = self._held or []

    def resume(self) -> None:
        """End a pause: write the output that was kept back, and draw the field again."""
        held = "".join(self._held or ())
        self._held = None
        self._output.restart()
        self.output(held)
        if not held:
            self.repaint()

    def take_over_pause(self, old: "Screen") -> None:
        """Start paused if `old`, the screen that this one replaces, is. Keep its held output."""
        if old._held is not None:
            self._held = list(old._held)

    def write_held_output(self) -> None:
        """Write what a pause has kept back, but not the field, before the link closes."""
        text = "".join(self._held or ())
        if text:
            self._held = []
            self._write(self._before_output(text))

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """Write completion candidates in columns above the field, and return True for "shown".

        There must be at least one candidate. Completion rings the bell when it finds none.
        """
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
        """Write lines above the field, with their control characters spelled out.

        Returns whether they were shown. On a Terminal they always are, while a curses window
        has no room for them.
        """
        before = "\n" if self._output.end else ""
        self.output(before + "".join(visible(line) + "\n" for line in lines))
        return True
