"""The row on which the application's own output has stopped.

The field is drawn under that row, so the cursor has to come back before output goes on. Moving to
a column is not always enough. No move can put the cursor past the last cell, where the next
character wraps and the two rows stay one line. And only the terminal knows how wide it has drawn an
emoji. So the end of the row is kept, and written again: that leaves the terminal just as it was.
"""

import re
from typing import Final

from ...._core.display import ansi
from ...._core.display.codes import split_codes, style_with, styled_runs
from ...._core.display.prompt import styled
from ...._core.text import ESCAPES, RESET, TAB_WIDTH
from .traits import Glyphs, by_code_point

_NOT_TEXT: Final = rf"({ESCAPES}|[\x00-\x1f\x7f])"
_SIDEWAYS: Final = r"\x1b\[([0-9]{0,4})([CDGK])"
"""The codes that act within a row: right (C), left (D), to a column (G) and erase (K)."""
_JOINER: Final = "\u200d"
_LONGEST_TAIL: Final = 32_768
"""In characters. Marks take no cells, so the width of the row is no bound."""


class OutputRow:
    """Follows output as a terminal would, to know the column and the colour where it stops.

    The tail is the text on this row since the cursor last jumped. `way_back` writes it again.
    """

    def __init__(self) -> None:
        self.glyphs: Glyphs = by_code_point
        self.restart()

    def restart(self, column: int = 0) -> None:
        """Forget the output so far: the cursor is now at this column of an empty row."""
        self.style = ""
        """The colour that output has left on."""
        self._holds_joiner = False
        self._start_row(column)

    def _start_row(self, column: int = 0) -> None:
        """Note that the cursor is at `column` of a new row."""
        self.end = column
        """The column after the row's last character, or 0 if the row is empty.

        It is greater than `self.column` when the cursor has gone back, as after a carriage return.
        """
        self._move_to(column)

    def _move_to(self, column: int) -> None:
        """Note that the cursor has jumped to `column`, which starts a new tail."""
        self.column = column
        """Where the next character goes. On a full row this is its width."""
        self._tail: list[tuple[str, str]] = []  # the text since the last move, in its styles
        self._tail_from = column
        self._tail_length = 0
        self._last_glyph = "", 0  # its text and width, kept since the next write may add a mark

    def with_joiner_delayed(self, text: str) -> str:
        """Return `text` without a final zero-width joiner, which is put before the next text.

        If the joiner were sent now, tmux would join it to the next character that it gets,
        which is one of the field's. A joiner that was held back is dropped if the next text
        starts with ASCII, which it does not join.
        """
        if not self._holds_joiner and _JOINER not in text:
            return text
        parts = split_codes(text)
        # The parts at even indexes are text, and those between them are escape codes.
        printed = [index for index in range(0, len(parts), 2) if parts[index]]
        if not printed:
            return text
        first = printed[0]
        last = printed[-1]
        if self._holds_joiner and not parts[first][0].isascii():
            parts[first] = _JOINER + parts[first]
        self._holds_joiner = parts[last].endswith(_JOINER)
        parts[last] = parts[last].removesuffix(_JOINER)
        return "".join(parts)

    def way_back(self, cols: int) -> str:
        """Return the text that takes the cursor from this row's start to where output stopped."""
        if self.column < cols and all(text.isascii() for _, text in self._tail):
            return ansi.right(self.column) + self.style
        no_colour = RESET if self.style else ""
        return ansi.right(self._tail_from) + no_colour + styled(tuple(self._tail)) + self.style

    def advance(self, text: str, cols: int) -> None:
        """Update the column, the colour and the tail for `text`, on a terminal `cols` wide."""
        earlier, newline, last_line = text.rpartition("\n")
        if newline:
            self._start_row()
            if "\x1b" in earlier:
                *_, (self.style, _) = styled_runs(earlier, self.style)
        if not last_line:
            return
        for index, piece in enumerate(re.split(_NOT_TEXT, last_line)):
            if index % 2:  # text and controls come by turns
                self._obey(piece, cols)
            elif piece:
                self._put(piece, cols)

    def _put(self, text: str, cols: int) -> None:
        """Follow text that has no controls."""
        put = self._put_ascii if text.isascii() else self._put_glyphs
        on_this_row = put(text, cols)
        self.end = max(self.end, self.column)
        self._add_to_tail(on_this_row, cols)

    def _put_ascii(self, text: str, cols: int) -> str:
        """Advance the column over ASCII text, and return the part that is on the last row."""
        column = self.column + len(text)
        if column > cols:
            column = (column - 1) % cols + 1
            text = text[-column:]
            self._start_row()
        self.column = column
        self._last_glyph = text[-1], 1
        return text

    def _put_glyphs(self, text: str, cols: int) -> str:
        """Do as `_put_ascii` for any text. Its first character may belong to the glyph before."""
        last, last_cells = self._last_glyph
        column = self.column - last_cells
        row_start = None
        offset = -len(last)
        for glyph, cells in self.glyphs(last + text):
            if column + cells > cols and offset >= 0:
                column = 0
                row_start = offset
            column += cells
            offset += len(glyph)
        if row_start is not None:
            text = text[row_start:]
            self._start_row()
        self.column = min(column, cols)
        self._last_glyph = glyph[:_LONGEST_TAIL], cells
        return text

    def _add_to_tail(self, text: str, cols: int) -> None:
        """Add `text` to the tail in the present style, or drop a tail that has grown too long."""
        self._tail_length += len(text)
        if self._tail_length > _LONGEST_TAIL:
            self._move_in_row(self.column, cols)
        elif self._tail and self._tail[-1][0] == self.style:
            self._tail[-1] = self.style, self._tail[-1][1] + text
        else:
            self._tail.append((self.style, text))

    def _obey(self, control: str, cols: int) -> None:
        """Follow a colour, or a control that progress bars use. No other is taken to move."""
        if control.endswith("m"):
            self.style = style_with(self.style, control)
        elif control == "\t":
            self._tab(cols)
        elif control == "\r":
            self._move_to(0)
        elif control == "\b":
            self._move_in_row(self.column - 1, cols)
        elif code := re.fullmatch(_SIDEWAYS, control):
            number = int(code[1] or 0)
            command = code[2]
            if command == "K":
                self._erase_in_line(number, cols)
            else:
                count = max(number, 1)
                targets = {"C": self.column + count, "D": self.column - count, "G": count - 1}
                self._move_in_row(targets[command], cols)

    def _move_in_row(self, column: int, cols: int) -> None:
        """Follow a jump to `column`, which stops at the margins."""
        self._move_to(min(max(column, 0), cols - 1))

    def _tab(self, cols: int) -> None:
        """Follow a tab, which stops at the last column and never wraps."""
        if self.column >= cols:
            return
        self.column = min(self.column + TAB_WIDTH - self.column % TAB_WIDTH, cols - 1)
        self.end = max(self.end, self.column)
        self._last_glyph = "", 0
        self._add_to_tail("\t", cols)

    def _erase_in_line(self, part: int, cols: int) -> None:
        """Update `end` and the tail for an Erase in Line code in the output.

        `part` is the code's number: 0 erases from the cursor on, 1 up to the cursor, and 2 the
        whole row.
        """
        if part == 0:
            self.end = min(self.end, self.column)
            return
        if part == 2:
            self.end = 0
        self._move_in_row(self.column, cols)  # the tail is erased, and must not be written again
