"""What a read needs from a device."""

import os
from collections.abc import Awaitable, Sequence
from typing import Protocol

from .._core.display.frame import GetPicture, Grid, Picture
from .._core.keys.events import Specials
from .._core.keys.mouse import Report
from .._core.result import Reason
from .._core.rules import CtrlC
from .queue import KeyQueue


def usual_escape_delay() -> float:
    milliseconds = os.environ.get("ESCDELAY", "")
    return int(milliseconds) / 1000 if milliseconds.isdecimal() else 0.05


class View(Protocol):
    """Where the field is drawn."""

    @property
    def has_rows(self) -> bool:
        """Whether it can draw more than one plain row."""

    def grid(self, picture: Picture) -> Grid:
        """The cells that the field may use."""

    def draw(self, get_picture: GetPicture) -> None: ...

    def append(self, text: str) -> bool:
        """Add to the end of what is drawn, where the cursor is. False if that takes a `draw`."""

    def echo(self, key: bytes) -> bool:
        """As `append`, for one printable ASCII key, with the least code before the write."""

    def trace(self, picture: Picture) -> None:
        """Leave the marks that drawing this would leave, without showing it."""

    def finish(self, picture: Picture, reason: Reason) -> None: ...

    def discard(self, picture: Picture, reason: Reason) -> None:
        """As `finish`, but leave nothing on the screen."""

    def erase(self) -> None:
        """Take the field away, for a read that will be made again."""

    def refresh(self) -> None:
        """Show what the application has drawn, with the field, if any, on top."""

    def bring_to_front(self) -> None:
        """As `refresh`, over any other window."""

    def position_at(self, picture: Picture, y: int, x: int) -> int | None:
        """The position in the text of what is at a place on the screen, if that is known."""

    def beep(self, visibly: bool) -> None: ...
    def clear_screen(self, and_scrollback: bool = False) -> None: ...

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """False where there is no room for a list."""

    def show_lines(self, lines: Sequence[str]) -> bool:
        """The same, for lines of text."""


class Port(Protocol):
    """An input and its view. The settings are valid from `open` on."""

    queue: KeyQueue
    is_remote: bool
    keypad: bool
    echo: bool
    timeout: float | None

    @property
    def view(self) -> View: ...
    @property
    def specials(self) -> Specials: ...
    @property
    def term_type(self) -> str | None: ...
    def size(self) -> tuple[int, int]: ...
    def escape_delay(self) -> float: ...

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        """`reports` are those of `ansi`, which the terminal is asked for while the read waits."""

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        """Change these two during a read."""

    def close(self) -> None: ...

    def make_room(self, popup: "Port", position: tuple[int, int] | None) -> bool:
        """If a pop-up's field will take this one's place, erase this one and return True."""

    def wants_mouse(self, report: Report) -> bool:
        """Whether the application has asked for this button."""

    def give_to_curses(self, report: Report) -> bool:
        """True if `curses.getmouse` now has the event."""

    def flush_input(self) -> None:
        """Drop the keys that wait, in the queue and on their way to it."""

    def pull(self) -> int:
        """Feed the queue what is waiting, without blocking. Returns the count of bytes.

        A device may return 0 and leave it to `watch`.
        """

    def pull_arrived(self) -> int:
        """As `pull`, but it must look."""

    def watch(self) -> None:
        """Wake the queue when there is more. It is called again after each wake."""

    def unwatch(self) -> None: ...

    def backlog(self) -> Awaitable[None] | None:
        """What to await before a finished read returns, if anything."""

    def raise_signal_for(self, char: str) -> bool:
        """Do what the tty driver would have done for this character, if anything."""
