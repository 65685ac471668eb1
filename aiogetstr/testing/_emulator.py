"""A screen in memory: pyte, with those parts of an xterm that it lacks and that curses uses."""

import asyncio
import codecs
import contextlib
import copy
import re
from collections.abc import Callable
from typing import Any, Final, NamedTuple

import pyte
from pyte.charsets import LAT1_MAP

from .._core.display.codes import settings

TERM: Final = "xterm-256color"
GRACE: Final = 1
"""The seconds that a handler or a program has to end by itself, after a hang-up."""

# Pyte would take these for text or for other codes. None of them changes a cell's text.
_UNKNOWN_TO_PYTE: Final = re.compile(
    r"""(?sx) \x1b\[ [<=>] [0-?]* [ -/]* [@-~]    # requests about the keyboard
      | \x1b\[ \? [0-?]* [ -/]* [@-gi-km-~]       # private codes, other than modes
      | \x1b\[ [0-?]* [ -/]+ [@-~]                # the cursor's shape, and soft resets
      | \x1b\[ [0-9;]* : [0-?]* m                 # curly and coloured underlines
      | \x1b[P_^] .*? \x1b\\                      # strings for the terminal itself"""
)
_UNFINISHED: Final = re.compile(r"\x1b(\[[ -?]*|[P_^][^\x1b]{0,4096}\x1b?)?\Z")
_DIM: Final = 2  # the parameter for dim text in a colour code, as in "\x1b[2m"
_ALTERNATE_SCREEN: Final = 1049


class _EmulatedCell(NamedTuple):
    """Pyte's `Char`, with one more field: `dim`."""

    data: str = " "
    fg: str = "default"
    bg: str = "default"
    bold: bool = False
    italics: bool = False
    underscore: bool = False
    strikethrough: bool = False
    reverse: bool = False
    blink: bool = False
    dim: bool = False


class Emulator(pyte.Screen):
    """Pyte's screen, with dim text, a scrollback, the alternate screen, scrolling and repeats."""

    reply: Callable[[bytes], None] | None = None
    """Takes the answer to a query, such as for the cursor's position."""

    def __init__(self, cols: int, rows: int) -> None:
        self.scrollback: list[str] = []
        super().__init__(cols, rows)

    @property
    def default_char(self) -> Any:
        return _EmulatedCell(*super().default_char)

    def reset(self) -> None:
        super().reset()
        self.cursor.attrs = self.default_char
        self.g1_charset = LAT1_MAP
        self._last_drawn = " "
        self._main_screen: tuple[dict[int, Any], Any] | None = None  # its cells and its cursor

    def write_process_input(self, data: str) -> None:
        if self.reply is not None:
            self.reply(data.replace("\x9b", "\x1b[").encode())

    def padded_row(self, y: int) -> str:
        """Return a row's text at the screen's width. Pyte's `display` fails on half a character."""
        cells = self.buffer[y]
        end = min(max(cells, default=-1) + 1, self.columns)
        return "".join([cells[x].data for x in range(end)]) + " " * (self.columns - end)

    def has_mode(self, number: int) -> bool:
        """Say whether the program has turned on the private mode with this number."""
        return number << 5 in self.mode

    def select_graphic_rendition(self, *attrs: int) -> None:
        """Obey a colour code, and work out whether text is dim after it, which pyte ignores."""
        before: Any = self.cursor.attrs
        super().select_graphic_rendition(*attrs)
        after: Any = self.cursor.attrs
        parameters = (_DIM, *attrs) if before.dim and attrs else attrs
        in_force = settings(f"[{';'.join(map(str, parameters))}m")
        self.cursor.attrs = after._replace(dim=_DIM in in_force)

    def draw(self, data: str) -> None:
        self._last_drawn = data[-1:]
        # Pyte drops all that follows a joiner or a variation selector in the same call.
        for piece in [data] if data.isascii() else data:
            super().draw(piece)

    def repeat(self, count: int = 1) -> None:
        self.draw(self._last_drawn * max(count, 1))

    # Scrolling

    def _region(self) -> tuple[int, int]:
        return self.margins or (0, self.lines - 1)

    def _save_rows(self, count: int) -> None:
        """Add the top rows to the scrollback, as they are about to leave the main screen."""
        if self._main_screen is None and self._region()[0] == 0:
            self.scrollback += [self.padded_row(y).rstrip() for y in range(count)]

    def _shift(self, top: int, rows_up: int) -> None:
        """Move the rows from `top` to the end of the scrolling region, and blank those left."""
        rows = range(top, self._region()[1] + 1)
        moved = {y - rows_up: self.buffer.pop(y) for y in rows if y in self.buffer}
        self.buffer.update({y: cells for y, cells in moved.items() if y in rows})

    def index(self) -> None:
        if self.cursor.y == self._region()[1]:
            self.scroll_up()
        else:
            self.cursor_down()

    def scroll_up(self, count: int = 1) -> None:
        top, bottom = self._region()
        count = min(max(count, 1), bottom - top + 1)
        self._save_rows(count)
        self._shift(top, count)

    def scroll_down(self, count: int = 1) -> None:
        self._shift(self._region()[0], -max(count, 1))

    def delete_lines(self, count: int | None = None) -> None:
        """Do as pyte does, which leaves a row in place if an empty one should replace it."""
        top, bottom = self._region()
        if top <= self.cursor.y <= bottom:
            self._shift(self.cursor.y, count or 1)
            self.carriage_return()

    def erase_in_display(self, how: int = 0, *args: Any, **kwargs: Any) -> None:
        if how == 3:
            self.scrollback.clear()
        else:
            super().erase_in_display(how, *args, **kwargs)

    def change_size(self, rows: int, cols: int) -> None:
        """Resize as a real terminal does. Pyte would drop the top rows before those at the end."""
        self.margins = None
        if (scrolled_off := self.cursor.y + 1 - rows) > 0:
            self.scroll_up(scrolled_off)
            self.cursor.y -= scrolled_off
        for y in range(rows, self.lines):
            self.buffer.pop(y, None)
        self.lines = rows
        self.resize(rows, cols)
        self.cursor.x = min(self.cursor.x, cols - 1)

    # The alternate screen

    def set_mode(self, *modes: int, **kwargs: Any) -> None:
        super().set_mode(*modes, **kwargs)
        if self.has_mode(_ALTERNATE_SCREEN) and self._main_screen is None:
            self._main_screen = dict(self.buffer), copy.copy(self.cursor)
            self.buffer.clear()

    def reset_mode(self, *modes: int, **kwargs: Any) -> None:
        super().reset_mode(*modes, **kwargs)
        if self._main_screen is not None and not self.has_mode(_ALTERNATE_SCREEN):
            cells, self.cursor = self._main_screen
            self._main_screen = None
            self.buffer.clear()
            self.buffer.update(cells)
            self.ensure_hbounds()
            self.ensure_vbounds()


class _CodeStream(pyte.Stream):
    csi = pyte.Stream.csi | {"b": "repeat", "S": "scroll_up", "T": "scroll_down"}


class Display:
    """An emulated screen that can be waited on."""

    def __init__(self, rows: int, cols: int) -> None:
        self.emulator = Emulator(cols, rows)
        self.changed = asyncio.Event()
        self.writes = 0
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._unfinished = ""
        self._stream = _CodeStream(self.emulator)
        self._stream.use_utf8 = False  # or pyte ignores the line-drawing character set

    def show(self, data: bytes) -> None:
        """Feed output to the emulator, and wake whoever waits for a change."""
        text = self._unfinished + self._decoder.decode(data)
        text = _UNKNOWN_TO_PYTE.sub("", text)
        unfinished = _UNFINISHED.search(text)
        self._unfinished = unfinished[0] if unfinished else ""
        self._stream.feed(text.removesuffix(self._unfinished))
        self.writes += 1
        self.changed.set()

    def padded_rows(self) -> list[str]:
        return [self.emulator.padded_row(y) for y in range(self.emulator.lines)]

    def resize(self, rows: int, cols: int) -> None:
        self.emulator.change_size(rows, cols)
        self.changed.set()

    async def wait_until(self, condition: Callable[[], bool], timeout: float | None) -> bool:
        """Wait at most `timeout` seconds for a condition, and return whether it holds."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                while not condition():
                    self.changed.clear()
                    await self.changed.wait()
        return condition()
