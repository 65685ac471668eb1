"""An inline field on an ANSI terminal, redrawn by comparing it with the last frame.

The terminal is never asked where its cursor is, so all movement is relative. While a line is being
edited its rows end in real newlines: terminals disagree about wrapping at the margin, and about
joining wrapped rows when they grow wider.
"""

from collections.abc import Callable

from ...._core.display import ansi
from ...._core.display.frame import Frame, Grid, Picture, Row
from ...._core.display.layout import lay_out
from ...._core.display.prompt import styled
from ...._core.display.trimmings import add_trimmings, footer_rows
from ...._core.result import Reason
from .finished_line import in_one_piece, is_left_whole
from .reflow import DISPUTED, rows_above_cursor
from .screen import Screen
from .tall_prompt import TallPrompt
from .traits import Traits


class AnsiScreen(Screen):
    has_rows = has_bell = True

    def __init__(
        self,
        send: Callable[[str], None],
        encoding: str,
        traits: Traits,
        send_key: Callable[[bytes], None],
    ) -> None:
        super().__init__(send, encoding)
        self.use_traits(traits)
        self._send_key = send_key
        self._frame: Frame | None = None
        self._left = 0
        self._y = 0  # the cursor, counted from the field's first row
        self._x: int | None = 0  # None where terminals differ
        self._parked = False  # the field stands under an unfinished line of output
        self._place: tuple[int, int] | None = None  # where the caller has put the field
        self._may_be_label = True  # the last output came before the read, and not during it
        self._saved_x: int | None = None  # where on its row the terminal has saved the cursor
        self._tall_prompt: TallPrompt | None = None
        self._shortened: frozenset[int] = frozenset()  # rows whose ends have been cleared
        self._box_end: int | None = None  # the column after a field that has a width

    def _start(self, picture: Picture) -> str:
        """A prompt gets a row of its own; bare text goes on from the application's label."""
        if self._place is not None and picture.width is not None:  # whatever has happened since
            self._parked, self._y, self._saved_x = False, 0, None
            self._x = self._left = min(self._place[1], self.cols - 1)
            self._output.restart(self._left)
            return ansi.move_to(*self._place)
        column, end = self._output.column, self._output.end
        is_label = self._may_be_label and not picture.prompt and end <= column < self.cols
        self._parked = end > 0 and not is_label and self._place is None
        self._x = self._left = 0 if self._parked else min(column, self.cols - 1)
        self._y, self._saved_x = 0, None
        return "\n" if self._parked else ""

    def _go(self, y: int, x: int) -> str:
        out, saved_x, self._saved_x = "", self._saved_x, None
        if y > self._y:
            out, self._x = "\n" * (y - self._y), 0
        elif self._x is None and saved_x is not None:
            out, self._x = ansi.RESTORE_CURSOR, saved_x
        elif self._x is None or (y < self._y and x == 0):
            out, self._x = "\r", 0
        out += ansi.up(max(self._y - y, 0)) + ansi.right(x - self._x)
        self._y, self._x = y, x
        return out

    def _spill(self, prompt: str) -> str:
        """Write as output, once, all but the last row of a prompt that outgrows the screen."""
        old = self._tall_prompt
        if old is not None and prompt == old.prompt:
            old.read_has_ended = False  # this read has taken it up
            return ""
        new = TallPrompt.of(prompt, self.rows, self.cols, self._metrics)
        if new is None:
            return ""
        self._tall_prompt = new
        if old is not None and (new.head == old.head or not old.read_has_ended):
            changes = new.take_the_place_of(old)
            return self._erase() + changes if changes else ""
        out = self._erase() + ("\n" if self._output.end else "")
        self._output.restart()
        return out + "".join(row + "\n" for row in new.head)

    def _unspilled(self, picture: Picture) -> Picture:
        tall = self._tall_prompt
        if tall is not None and picture.prompt == tall.prompt:
            return picture._replace(prompt=tall.last_row)
        return picture

    def grid(self, picture: Picture) -> Grid:
        """The row that output has stopped on must stay on the screen, and so should the footer."""
        height = self._height()
        if picture.footer:
            height -= len(footer_rows(picture.footer, self.cols, height // 2, self._metrics))
        return Grid(self._left, self.cols, height, self._metrics).narrowed(picture.width)

    def _height(self) -> int:
        return max(self.rows - 1, 1) if self._parked else self.rows

    def _paint(self, picture: Picture) -> str:
        is_boxed = picture.width is not None
        out = [] if is_boxed else [self._spill(picture.prompt)]
        picture = self._unspilled(picture)
        if self._frame is None:
            out.append(self._start(picture))
        frame = lay_out(picture, self.grid(picture))
        self._box_end = frame.cols if is_boxed else None
        if picture.suggestion or picture.footer:
            add_trimmings(frame, picture, 1 if is_boxed else self._height(), self._metrics)
        old_rows = self._frame.rows if self._frame else []
        for y, row in enumerate(frame.rows):
            old = old_rows[y] if y < len(old_rows) else None
            if y < frame.y and old and (y in self._shortened or self._shrinks(row, old)):
                old = None  # or a resize would go by its old length
            if row != old:
                out.append(self._paint_row(y, row, old))
        for y in range(len(frame.rows), len(old_rows)):
            out.append(self._clear_from(y, 0))
        # After text of disputed width, the cursor is better left where the terminal has put it.
        if self._x is not None or (frame.y, frame.x) != (self._y, frame.rows[frame.y].end):
            out.append(self._go(frame.y, frame.x))
        self._frame = frame
        if self._tall_prompt is not None:
            self._tall_prompt.keep_in_reach(self.rows - len(frame.rows))
        return "".join(out)

    def _shrinks(self, row: Row, old: Row) -> bool:
        return self.traits.keeps_blanks and row.end < old.end

    def _clear_from(self, y: int, x: int) -> str:
        end = self._box_end
        return self._go(y, x) + (
            ansi.CLEAR_TO_END_OF_ROW if end is None else ansi.blank_cells(end - x)
        )

    def _paint_row(self, y: int, row: Row, old: Row | None) -> str:
        disputed = not row.text.isascii() and DISPUTED.search(row.text)
        x, text = row.left, styled(row.label) + (styled(row.runs) if row.runs else row.text)
        # Clearing comes first if it can: tmux takes a row to be as long as it has been since then.
        clears = True
        if old and (old.label, old.x) == (row.label, row.x):
            shorter, longer = sorted((row.text, old.text), key=len)
            if longer.isascii() and longer.startswith(shorter) and not (row.runs or old.runs):
                x, text = min(old.end, row.end), row.text[len(old.text) :]
                clears = row.end < old.end
            elif row.end >= old.end and old.text.isascii():
                x, text, clears = row.x, styled(row.runs) if row.runs else row.text, False
        if clears and self.traits.keeps_blanks:
            self._shortened = self._shortened - {y} if x == row.left else self._shortened | {y}
        out = self._clear_from(y, x) if clears else self._go(y, x)
        if disputed:
            # The way back is not a carriage return: a label that we never saw may start the row.
            text, self._saved_x = ansi.SAVE_CURSOR + ansi.WRAP_OFF + text + ansi.WRAP_ON, x
        self._x = None if disputed or row.end == self.cols else row.end
        return out + text

    def append(self, text: str) -> bool:
        frame = self._frame
        if frame is None or self._x is None or not frame.has_room_for(text):
            return False
        self._send(text)
        frame.extend(text)
        self._x = frame.x
        return True

    def echo(self, key: bytes) -> bool:
        frame = self._frame
        if frame is None or self._x is None or self._x + 1 >= frame.cols:
            return False
        self._send_key(key)
        frame.extend(key.decode())
        self._x = frame.x
        return True

    def _clear_rows(self) -> str:
        assert self._frame is not None
        rows, self._frame = self._frame.rows, None
        return "".join(self._clear_from(y, rows[y].left) for y in reversed(range(len(rows))))

    def _erase(self) -> str:
        if self._frame is None:
            return ""
        out = self._clear_rows()
        if self._parked:
            return out + ansi.up(1) + self._output.way_back(self.cols)
        return out + self._output.style  # the field's own colours may have ended it

    def _before_output(self, text: str) -> str:
        text = self._output.with_joiner_delayed(text)
        self._may_be_label = self.get_picture is None
        if self._tall_prompt is not None:
            self._tall_prompt.keep_in_reach(0)
        if self.get_picture is None:
            self._tall_prompt = None
        elif self._left:  # leave the application's label alone
            if self._box_end is None:
                self._place = None
            return text if self._place and text.startswith("\x1b") else "\n" + text
        return text

    def _may_stay_erased(self) -> bool:
        return not self._left and self._place is None

    def finish(self, picture: Picture, reason: Reason) -> None:
        """A field with a place and a width is part of a form: it stays, as in a window."""
        if self._place is not None and picture.width is not None and self._held is None:
            self._write(self._paint(picture) + self._go(0, self._left))
            self._frame = self.get_picture = self._place = None
        else:
            super().finish(picture, reason)

    def _leave(self, picture: Picture, reason: Reason) -> str:
        stays_as_drawn = picture.width is not None or not is_left_whole(picture)
        out = self._paint(picture) if stays_as_drawn or self._frame else self._start(picture)
        if self._frame is not None and len(self._frame.rows) > 1 and not stays_as_drawn:
            out += self._clear_rows()
        if self._frame is None:
            out += in_one_piece(self._unspilled(picture), self.grid)
        self._frame = self._place = self._tall_prompt = None
        return out + "\n"

    def _forget(self) -> str:
        self._frame = self._tall_prompt = None
        return "\r"

    def erase(self) -> None:
        super().erase()
        self._place = None
        if self._tall_prompt is not None:
            self._tall_prompt.read_has_ended = True

    def clear_screen(self, and_scrollback: bool = False) -> None:
        if self.get_picture and self.get_picture().width is not None:  # the rest is not ours
            self._write(self._erase())
            return
        self.go_to_end()  # some terminals move the screen to the scrollback
        self._frame = self._place = self._tall_prompt = None
        self._output.restart()
        self._write(ansi.CLEAR_SCREEN + (ansi.CLEAR_SCROLLBACK if and_scrollback else ""))

    def go_to_end(self) -> None:
        if (frame := self._frame) is None:
            return
        last = len(frame.sources) - 1
        row = frame.rows[last]
        end = row.end - frame.suggested_cells
        out = self._go(last, min(end, self.cols - 1))
        if end < row.end or last + 1 < len(frame.rows):
            out += ansi.CLEAR_BELOW if self._box_end is None else self._clear_from(last, end)
        self._write(out)

    def move(self, y: int, x: int) -> None:
        self._place = y, x
        self._output.restart(x)
        self._write(ansi.move_to(y, x))

    def resize(self, rows: int, cols: int) -> None:
        frame = self._frame
        if (rows, cols) == (self.rows, self.cols):
            return
        super().resize(rows, cols)
        if self._tall_prompt is not None:
            self._tall_prompt.keep_in_reach(0)
        if frame is None or self.get_picture is None:
            return
        widest = max(frame.rows[0].end, self._output.end)
        if len(frame.rows) == 1 and widest < cols and self._x is not None:  # nothing has moved
            self._write(self._paint(self.get_picture()))
            return
        above = frame.y
        if self.traits.reflows and cols < frame.cols:
            above = rows_above_cursor(frame, cols, self.traits.keeps_blanks)
        out = "\r" + ansi.up(above)
        if self._left >= cols or self._parked:
            self._left = 0
            self._output.restart()
        if self.traits.reflows and not self._left:
            # GNU screen remembers that a cleared row was wrapped, and joins it when it grows.
            out += ansi.delete_rows(rows)
        else:
            # Clearing from the screen's first cell would make tmux save it to the scrollback.
            out += ansi.right(self._left) + ansi.CLEAR_TO_END_OF_ROW
            out += ansi.right(1) + ansi.CLEAR_BELOW + "\r" + ansi.right(self._left)
        self._frame = None
        self._write(out + self._paint(self.get_picture()))
