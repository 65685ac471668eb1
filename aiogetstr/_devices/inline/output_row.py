"""The row on which the application's own output has stopped."""

import re
from typing import Final

from ..._core.text import ESCAPES, TAB_WIDTH, width

_NOT_TEXT: Final = rf"({ESCAPES}|[\x00-\x1f])"
_SIDEWAYS: Final = r"\x1b\[([0-9]{0,4})([CDGK])"


class OutputRow:
    def __init__(self) -> None:
        self.column = 0
        """Where the next character goes. On a full row this is its width."""
        self.end = 0
        """Where its text ends: past `column` after a carriage return."""

    def restart(self, column: int = 0) -> None:
        self.column = self.end = column

    def advance(self, text: str, cols: int) -> None:
        _, newline, tail = text.rpartition("\n")
        if newline:
            self.restart()
        if not tail:
            return
        for index, piece in enumerate(re.split(_NOT_TEXT, tail)):
            if index % 2:
                self._obey(piece, cols)
            elif (column := self.column + width(piece)) > cols:
                self.restart((column - 1) % cols + 1)
            elif piece:
                self.column, self.end = column, max(self.end, column)

    def _obey(self, control: str, cols: int) -> None:
        """The controls that progress bars and spinners use."""
        column = self.column
        if control == "\r":
            column = 0
        elif control == "\b":
            column -= 1
        elif control == "\t":
            column += TAB_WIDTH - column % TAB_WIDTH
        elif code := re.fullmatch(_SIDEWAYS, control):
            number, command = int(code[1] or 0), code[2]
            if command == "K":
                self.end = {0: min(self.end, column), 2: 0}.get(number, self.end)
            else:
                count = max(number, 1)
                column = {"C": column + count, "D": column - count, "G": count - 1}[command]
        if column != self.column:
            self.column = min(max(column, 0), cols - 1)
