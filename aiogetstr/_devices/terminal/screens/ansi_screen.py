"""A field on an ANSI terminal, redrawn by comparing it with the last frame.

The terminal is never asked where its cursor is, so all movement is relative. While a line is being
edited its rows end in real newlines: terminals disagree about wrapping at the margin, and about
joining wrapped rows when they grow wider.

`_frame` is what the terminal shows, or None while no field is drawn. The first paint after None
calls `_start`, which chooses where the field begins, and sets `_left` to that column:

- At the start of an empty row, as a rule.
- After a label: an unfinished row of output, if the read has no prompt. Later output goes under a
  label that was there before the read. It continues any other, which may be coming in pieces.
- Under an unfinished row of output (`_is_under_output`). That row must stay on the screen, and
  erasing the field takes the cursor back to it.
- At `_position`, the cell that the caller has chosen with `move`. A field that also has a fixed
  width is a form field: it returns to that cell whatever is written, and stays when the read ends.

`_tall_prompt` is set while a prompt is too tall for the screen. All but its last row has then been
written as output, and is no part of the frame.

The status is the frame's rows above `draft_top`. Between reads it is painted over an empty draft,
on whose row the cursor rests. A frame with a status always starts on a row of its own, so the field
is erased and started again whenever the status comes or goes. After `move`, the application is
laying the screen out itself, and no status shows until lines follow each other again.
"""

from collections.abc import Callable
from typing import Final, Self

from ...._core.display import ansi
from ...._core.display.compose import compose, draft_grid
from ...._core.display.frame import Frame, Grid, Picture, Row
from ...._core.display.prompt import ROOM_FOR_TEXT, prompt_rows, styled
from ...._core.result import Reason
from ...._core.text import RESET, Metrics
from .finished_line import in_one_piece, is_left_whole
from .row_painter import FieldCursor, RowPainter, rows_above_cursor
from .screen import Screen
from .traits import Traits

_NO_READ: Final = Picture(prompt="", text="", cursor=0)


class AnsiScreen(Screen):
    """The view of a terminal that obeys escape codes."""

    has_rows = True
    has_bell = True
    _is_under_label = False  # the status stands between the draft and its label
    _painted_prompt: str | None = None
    _has_moved = False  # the rows under the cursor may hold a form, which a status would overwrite

    def __init__(self, send: Callable[[str], None], encoding: str, traits: Traits) -> None:
        super().__init__(send, encoding)
        self.use_traits(traits)
        self._cursor = FieldCursor()
        self._painter = RowPainter(self._cursor)
        self._frame: Frame | None = None
        self._left = 0
        self._is_under_output = False
        self._position: tuple[int, int] | None = None
        self._output_came_first = True  # there has been none since the read began
        self._tall_prompt: TallPrompt | None = None

    def grid(self, picture: Picture) -> Grid:
        """Return the cells that the prompt and the draft may use, beside any status and menu."""
        return draft_grid(picture, self._field_grid(picture, self._status_rows(picture)))

    def _field_grid(self, picture: Picture, status: list[Row]) -> Grid:
        """Return the cells that the whole field may use, under these rows of status."""
        height = max(self.rows - 1, 1) if self._is_under_output else self.rows
        height -= len(status)
        return Grid(self._left, self.cols, height, self._metrics).narrowed(picture.width)

    def _status_rows(self, picture: Picture) -> list[Row]:
        """Return the rows of status that belong above this picture."""
        if self.status is None or self._has_moved:
            return []
        prompt = self._without_tall_head(picture).prompt
        return self.status.rows_above(prompt, self.rows, self.cols, self._metrics)

    @property
    def _shows_status(self) -> bool:
        return self._frame is not None and self._frame.draft_top > 0

    def _paint_status_alone(self) -> str:
        self._painted_prompt = None
        status = self._status_rows(_NO_READ)
        return self._paint_frame(_NO_READ, status) if status else self._erase()

    def _paint(self, picture: Picture, with_status: bool = True) -> str:
        """Return the text that draws or updates the field. A finished line omits the status."""
        out = self._write_tall_prompt(picture.prompt) if picture.width is None else ""
        if self._position is None:
            self._has_moved = False
        status = self._status_rows(picture) if with_status else []
        is_new = self._frame is None or picture.prompt != self._painted_prompt
        self._painted_prompt = picture.prompt
        out += self._paint_frame(self._without_tall_head(picture), status)
        return out + self._mark_for(picture) if is_new and with_status else out

    def _paint_frame(self, picture: Picture, status: list[Row]) -> str:
        """Return the text that makes the terminal show `status` with `picture` under it."""
        out = "" if self._shows_status == bool(status) else self._erase()
        if self._frame is None:
            out += self._start_under_output() if status else self._start(picture)
        self._is_under_label = bool(status) and self._output.end > 0 and self._has_label(picture)
        frame = compose(picture, self._field_grid(picture, status), status)
        old_rows = self._frame.rows if self._frame else []
        shares_its_row = picture.width is not None and not status
        self._painter.right_edge = frame.cols if shares_its_row else None
        out += self._painter.paint(frame, old_rows, self.cols, self.traits.keeps_blanks)
        self._frame = frame
        if self._tall_prompt is not None:
            self._tall_prompt.keep_in_reach(self.rows - len(frame.rows))
        return out

    def _start(self, picture: Picture) -> str:
        """Choose where a new field begins, and return the text that takes the cursor there."""
        if self._position is not None and picture.width is not None:
            y, x = self._position
            self._is_under_output = False
            self._left = min(x, self.cols - 1)
            self._cursor.restart(self._left)
            self._output.restart(self._left)
            return ansi.move_to(y, x)
        column = self._output.column
        needs_a_new_row = self._output.end > 0 and not self._has_label(picture)
        self._is_under_output = needs_a_new_row and self._position is None
        self._left = 0 if self._is_under_output else min(column, self.cols - 1)
        self._cursor.restart(self._left)
        return "\n" if self._is_under_output else ""

    def _start_under_output(self) -> str:
        """Do as `_start` for a field with a status, which needs an empty row and no colour on."""
        self._is_under_output = self._output.end > 0 or self._output.column > 0
        self._left = 0
        self._cursor.restart(0)
        no_colour = RESET if self._output.style else ""
        return no_colour + ("\n" if self._is_under_output else "")

    def _has_label(self, picture: Picture) -> bool:
        """Return whether any text on the last row of output stands in for the read's prompt."""
        output = self._output
        return not picture.prompt and output.end <= output.column < self.cols

    def _write_tall_prompt(self, prompt: str) -> str:
        """Return the text that writes the head of a tall prompt, unless it is written already."""
        old = self._tall_prompt
        if old is not None and prompt == old.prompt:
            old.read_has_ended = False  # the new read reuses the head that is on the screen
            return ""
        new = TallPrompt.of(prompt, self.rows, self.cols, self._metrics)
        if new is None:
            return ""
        self._tall_prompt = new
        if old is not None and (new.head == old.head or not old.read_has_ended):
            changes = new.take_the_place_of(old)
            return self._erase() + changes if changes else ""
        out = self._erase()
        if self._output.end:
            out += "\n"
        self._output.restart()
        return out + "".join(row + "\n" for row in new.head)

    def _without_tall_head(self, picture: Picture) -> Picture:
        """Return the picture without the rows of its prompt that were written as output."""
        tall = self._tall_prompt
        if tall is not None and picture.prompt == tall.prompt:
            return picture._replace(prompt=tall.last_row)
        return picture

    def append(self, text: str) -> bool:
        """Write `text` after the draft if it fits on the row. Return False if `draw` is needed."""
        frame = self._frame
        if frame is None or self._cursor.x is None or not frame.has_room_for(text):
            return False
        self._send(text)
        frame.extend(text)
        self._cursor.x = frame.x
        return True

    def _erase(self) -> str:
        """Return the text that erases the field, and goes back to where output stopped."""
        if self._frame is None:
            return ""
        out = RESET if self._output.style else ""  # or the cleared cells would take its background
        out += self._painter.clear(self._frame.rows)
        self._frame = None
        if self._is_under_output:
            return out + ansi.up(1) + self._output.way_back(self.cols)
        return out + self._output.style

    def _before_output(self, text: str) -> str:
        """Return `text` as it should be sent: on a new row, if it would run on from a label.

        Output also scrolls a tall prompt's head out of reach, and may end the effect of `move`.
        """
        text = self._output.with_joiner_delayed(text)
        may_have_a_label = self._output_came_first or self._position is not None
        self._output_came_first = self.get_picture is None
        if self._tall_prompt is not None:
            self._tall_prompt.keep_in_reach(0)
        if self.get_picture is None:
            self._tall_prompt = None
            if self._has_moved and text.endswith("\n"):
                self._has_moved = False
            return text
        if not (may_have_a_label and (self._left or self._is_under_label)):
            return text
        if self._painter.right_edge is None:
            self._position = None
        if self._position and text.startswith("\x1b"):  # it may move to another part of the form
            return text
        return "\n" + text  # leave the application's label alone

    def _may_stay_erased(self) -> bool:
        """Return whether a burst may put off the repaint. It may not after `move`."""
        return self._position is None

    def finish(self, picture: Picture, reason: Reason) -> None:
        """End the read. A form field stays, with the cursor at its start, as in a window."""
        is_form_field = self._position is not None and picture.width is not None
        if not is_form_field or self._held is not None:
            super().finish(picture, reason)
            return
        out = self._paint(picture)
        assert self._frame is not None
        self._write(out + self._cursor.move(self._frame.draft_top, self._left))
        self._frame = None
        self._position = None
        self.get_picture = None

    def _leave(self, picture: Picture, reason: Reason) -> str:
        """Return the text that leaves the finished line, without the status, and goes under it.

        A line of several rows is written again in one piece, for the terminal itself to wrap.
        """
        stays_as_drawn = picture.width is not None or not is_left_whole(picture)
        out = self._erase() if self._shows_status else ""
        if stays_as_drawn or self._frame:
            out += self._paint(picture, with_status=False)
        else:
            out += self._start(picture)
        if self._frame is not None and len(self._frame.rows) > 1 and not stays_as_drawn:
            out += self._painter.clear(self._frame.rows)
            self._frame = None
        if self._frame is None:
            out += in_one_piece(self._without_tall_head(picture), self.grid)
        self._forget()
        self._position = None
        self._has_moved = False
        return out + "\n"

    def _forget(self) -> str:
        """Forget what is drawn without erasing it, and return the code for the row's start."""
        self._frame = None
        self._tall_prompt = None
        return "\r"

    def erase(self) -> None:
        """Take the field away until the next `draw`, and forget the cell that `move` chose."""
        super().erase()
        self._position = None
        if self._tall_prompt is not None:
            self._tall_prompt.read_has_ended = True

    def clear_screen(self, and_scrollback: bool = False) -> None:
        """Clear the screen. A field of fixed width clears only itself: the rest is not ours."""
        if self.get_picture and self.get_picture().width is not None:
            self._write(self._erase())
            return
        self.go_to_end()  # some terminals move the screen to the scrollback
        self._forget()
        self._position = None
        self._output.restart()
        self._write(ansi.CLEAR_SCREEN + (ansi.CLEAR_SCROLLBACK if and_scrollback else ""))

    def _erase_status(self) -> str:
        """Return the text that erases the status, and moves the rest of the field up.

        A signal handler may call this, so it paints the rows that it has, and asks for no picture.
        """
        frame = self._frame
        if frame is None or not frame.draft_top:
            return ""
        if self.get_picture is None:
            return self._erase()
        out = self._painter.clear(frame.rows)
        frame.remove_rows_above()
        return out + self._painter.paint(frame, [], self.cols, self.traits.keeps_blanks)

    def go_to_end(self) -> None:
        """Leave only the prompt and the draft, and move to their end, where a shell may write."""
        self._write(self._erase_status())
        frame = self._frame
        if frame is None:
            return
        out = self._cursor.move(frame.draft_bottom, min(frame.draft_end, self.cols - 1))
        if frame.has_more_after_draft:
            if self._painter.right_edge is None:
                out += ansi.CLEAR_BELOW
            else:
                out += self._painter.clear_from(frame.draft_bottom, frame.draft_end)
        self._write(out)

    def move(self, y: int, x: int) -> None:
        """Erase the status and move the cursor to a cell, where the next field will start."""
        out = self._erase_status()
        self._position = y, x
        self._has_moved = True
        self._output.restart(x)
        self._write(out + ansi.move_to(y, x))

    def resize(self, rows: int, cols: int) -> None:
        """Take a new size, and draw the field again for it."""
        if (rows, cols) == (self.rows, self.cols):
            return
        super().resize(rows, cols)
        if self._tall_prompt is not None:
            self._tall_prompt.keep_in_reach(0)
        frame = self._frame
        if frame is None:
            return
        widest = max(frame.rows[frame.y].end, self._output.end)
        nothing_moved = len(frame.rows) == 1 and widest < cols and self._cursor.x is not None
        out = "" if nothing_moved else self._erase_after_resize(frame)
        self._write(out + self._paint_what_is_due())

    def _erase_after_resize(self, frame: Frame) -> str:
        """Return the codes that erase `frame`, whose rows the terminal has cut or wrapped again."""
        above = frame.y
        # A status may be wider than a field of fixed width.
        if self.traits.reflows and (self.cols < frame.cols or self._shows_status):
            above = rows_above_cursor(frame, self.cols, self.traits.keeps_blanks)
        if self._left >= self.cols and self._position is None:
            out = self._go_under_wide_label(frame, above)
        else:
            out = "\r" + ansi.up(above)
        self._frame = None
        if self._left >= self.cols or self._is_under_output:
            self._left = 0
            self._output.restart()
        if self.traits.reflows and not self._left:
            # GNU screen remembers that a cleared row was wrapped, and joins it when it grows.
            return out + ansi.delete_rows(self.rows)
        # Clearing from the screen's first cell would make tmux save it to the scrollback.
        out += ansi.right(self._left) + ansi.CLEAR_TO_END_OF_ROW
        return out + ansi.right(1) + ansi.CLEAR_BELOW + "\r" + ansi.right(self._left)

    def _go_under_wide_label(self, frame: Frame, above: int) -> str:
        """Return the codes that go to the row under a label that no longer fits on one row.

        The label starts `above` rows over the cursor. It is output, so it must stay.
        """
        if not self.traits.reflows:
            return "\r" + ansi.up(above) + "\n"
        full_rows, rest = divmod(self._left, self.cols)
        out = "\r" + ansi.up(max(above - full_rows, 0))
        if frame.rows[0].text.strip():
            out += ansi.right(rest) + ansi.CLEAR_TO_END_OF_ROW
        return out + "\n"


class TallPrompt:
    """A prompt of which only the last row is repainted along with the draft.

    The other rows, its `head`, are written once for a read, like printed output. Rows of the
    head are "in reach" until they scroll off the screen or output comes under them. If the
    prompt changes during the read, the rows in reach are rewritten. Once the screen has set
    `read_has_ended`, a different head is written afresh instead.
    """

    def __init__(self, prompt: str, head: list[str], last_row: str) -> None:
        self.prompt = prompt
        self.head = head
        self.last_row = last_row
        self.read_has_ended = False
        self._in_reach = len(head)  # how many rows of the head are on the screen, over the field

    @classmethod
    def of(cls, prompt: str, rows: int, cols: int, metrics: Metrics) -> Self | None:
        """Split `prompt` for a screen of this size, or return None if it fits there."""
        *above, (last, x) = prompt_rows(prompt, 0, cols, None, metrics)
        rows_needed = len(above) + (1 if x + ROOM_FOR_TEXT <= cols else 2)
        if not above or rows_needed <= rows:
            return None
        return cls(prompt, [styled(label) for label, _ in above], styled(last))

    def keep_in_reach(self, rows: int) -> None:
        """Note that the cursor can get to no more than the last `rows` of the head."""
        self._in_reach = min(self._in_reach, rows)

    def take_the_place_of(self, old: "TallPrompt") -> str:
        """Return the text that rewrites the rows of `old` that are in reach, if any differ.

        The cursor must be at the start of the field, and ends there.
        """
        count = min(old._in_reach, len(self.head))
        self._in_reach = count
        rows = self.head[len(self.head) - count :]
        if rows == old.head[len(old.head) - count :]:
            return ""
        return ansi.up(count) + "".join(ansi.CLEAR_TO_END_OF_ROW + row + "\n" for row in rows)
