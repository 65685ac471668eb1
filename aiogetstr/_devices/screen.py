"""Views for a Terminal that gets no escape codes, and what all of a Terminal's views share."""

from collections.abc import Callable, Sequence
from typing import Final

from .._core.layout import Picture, Subject, lay_out
from .._core.prompt import spans, unstyled
from .._core.result import ENDS_THE_LINE, Reason
from .._core.text import terminal_metrics, visible, width
from .._reading.queue import Echo
from .output_row import OutputRow

_MOST_CANDIDATES: Final = 200


class Screen:
    """Output with no field at all: the view of a pipe. Subclasses add the field.

    Each public method makes one write. `_paint`, `_erase` and `_leave` return text to write.
    """

    takes_escapes = False
    reflows = False

    def __init__(self, send: Callable[[str], None], encoding: str) -> None:
        self.rows, self.cols = 24, 80
        self.subject: Subject | None = None
        self._send = send
        self._metrics = terminal_metrics(encoding)
        self._held: list[str] | None = None
        self._output = OutputRow()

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

    def _write(self, text: str) -> None:
        if text:
            self._send(text)

    def draw(self, subject: Subject) -> None:
        self.subject = subject
        if self._held is None:
            self._write(self._paint(subject()))

    def append(self, text: str, echoed: bool = False) -> bool:
        return False

    def early_echo(self) -> Echo | None:
        return None

    def trace(self, picture: Picture) -> None:
        pass

    def finish(self, picture: Picture, reason: Reason) -> None:
        if reason not in ENDS_THE_LINE or self._held is not None:
            self.erase()
        else:
            self.subject = None
            self._write(self._leave(picture, reason))
            self._output.restart()

    def erase(self) -> None:
        self.subject = None
        self._write(self._erase())

    def beep(self) -> None:
        pass

    def refresh(self) -> None:
        pass

    def clear_screen(self) -> None:
        pass

    def go_to_end(self) -> None:
        """So that a shell writes after the field, not over it."""

    def move(self, y: int, x: int) -> None:
        pass

    def resize(self, rows: int, cols: int) -> None:
        self.rows, self.cols = rows, cols

    def redraw(self, rows: int, cols: int) -> None:
        self.rows, self.cols = rows, cols
        self._output.restart()
        if self.subject and self._held is None:
            self._write(self._forget() + self._paint(self.subject()))

    def disown(self) -> None:
        """The field is another process's: neither erase it nor draw it."""
        self.subject = self._held = None
        self._forget()

    def output(self, text: str) -> None:
        """Write above the field."""
        if self._held is not None:
            self._held.append(text)
        elif text:
            erased = self._erase()
            text = self._before_output(text)
            self._output.advance(text, self.cols)
            self._write(erased + text + (self._paint(self.subject()) if self.subject else ""))

    def hold(self) -> None:
        """Take the field away and keep output back, until `let_go`."""
        self._write(self._erase())
        self._held = self._held or []

    def let_go(self) -> None:
        held, self._held = self._held, None
        self._output.restart()
        self.output("".join(held or ()))
        if self.subject and not held:
            self.draw(self.subject)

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
        self.output(("\n" if self._output.end else "") + "\n".join(lines) + "\n")
        return True


class LineScreen(Screen):
    """For a peer that echoes and edits for itself. Its prompt cannot be erased."""

    _standing: str | None = None

    def _paint(self, picture: Picture) -> str:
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
        # The peer has echoed its own newline, unless the line came before its prompt.
        return prompt + "\n" if prompt or reason is not Reason.NEWLINE else ""


class DumbScreen(Screen):
    """One row that scrolls sideways, edited with backspaces."""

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
        frame = lay_out(picture._replace(prompt=prompt), 0, cols, 1, self._metrics)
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

    def beep(self) -> None:
        self._write("\a")
