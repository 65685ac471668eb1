"""What a read needs from a device: a Port for its keys and modes, and a View to draw on."""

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
    """Return the seconds that a lone ESC waits for more: `ESCDELAY`, as in curses, or 0.05."""
    milliseconds = os.environ.get("ESCDELAY", "")
    return int(milliseconds) / 1000 if milliseconds.isdecimal() else 0.05


class View(Protocol):
    """Where the field is drawn."""

    @property
    def has_rows(self) -> bool:
        """Whether it can draw more than one plain row."""

    def grid(self, picture: Picture) -> Grid:
        """Return the cells that the field may use."""

    def draw(self, get_picture: GetPicture) -> None:
        """Show the field as it is now. `get_picture` is called again for any later repaint."""

    def append(self, text: str) -> bool:
        """Add text at the end of the drawn draft. Return False if that takes a `draw`."""

    def trace(self, picture: Picture) -> None:
        """Scroll a window as drawing this picture would, without showing it.

        Curses echoes key by key, so even text that is erased before the next draw must scroll.
        """

    def finish(self, picture: Picture, reason: Reason) -> None:
        """End the field, and leave on the screen what a read that ends for this reason leaves."""

    def discard(self, picture: Picture, reason: Reason) -> None:
        """Do as `finish`, but leave nothing on the screen, for a read with `keep=False`.

        A view that cannot erase uses the arguments to `finish` instead.
        """

    def erase(self) -> None:
        """Take the field away without ending its line, as after a cancel or for a pop-up."""

    def refresh(self) -> None:
        """Show what the application has drawn, with the field, if any, on top."""

    def bring_to_front(self) -> None:
        """Do as `refresh`, over any other window."""

    def position_at(self, picture: Picture, y: int, x: int) -> int | None:
        """Return the position in the text of what is at a cell of the screen, if it is known."""

    def beep(self, visibly: bool) -> None:
        """Ring the bell, or flash the screen."""

    def clear_screen(self, and_scrollback: bool = False) -> None:
        """Clear the screen, for Ctrl-L."""

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """List completions above the field. Return False where there is no room for a list."""

    def show_lines(self, lines: Sequence[str]) -> bool:
        """Show lines of text above the field. Return False where there is no room for them."""


class Port(Protocol):
    """An input and its view. Each read calls `open`, takes keys from the queue, and calls `close`.

    `keypad`, `echo` and `timeout` are the device's modes, as in curses. They and `specials` are
    valid from `open` on.
    """

    queue: KeyQueue
    is_remote: bool
    keypad: bool
    echo: bool
    timeout: float | None

    @property
    def view(self) -> View: ...

    @property
    def specials(self) -> Specials:
        """The terminal's erase, kill, end-of-file and interrupt characters."""

    @property
    def term_type(self) -> str | None:
        """The terminal's name, as in `TERM`, if it is known."""

    def size(self) -> tuple[int, int]:
        """Return the numbers of rows and columns."""

    def escape_delay(self) -> float:
        """Return the seconds that a lone ESC waits to become the Esc key."""

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        """Put the device in the modes for a read, with the field at `position` or at the cursor.

        `ctrl_c` says what that key is to do. `reports` has flags from `display/ansi.py` for what
        the terminal is to send, such as marked pastes. `echo`, unless None, overrides the mode.
        """

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        """Change the `ctrl_c` and `reports` that were given to `open`, during a read."""

    def close(self) -> None:
        """Stop watching, and put the device's modes back. A second call does nothing."""

    def make_room(self, popup: "Port", position: tuple[int, int] | None) -> bool:
        """If a pop-up's field will take this one's place, erase this one and return True.

        `popup` is its port, and `position` is where its field starts, or None for at the cursor.
        """

    def wants_mouse(self, report: Report) -> bool:
        """Say whether the application has asked for this report's mouse button."""

    def give_to_curses(self, report: Report) -> bool:
        """Hand a mouse event to curses. Return True if `curses.getmouse` now has it."""

    def flush_input(self) -> None:
        """Drop the keys that wait, in the queue and on their way to it."""

    def pull(self) -> int:
        """Feed the queue what is waiting, without blocking. Return the count of bytes.

        A count of `queue.BULK` or more need not be exact, and means that more may be waiting.
        A device may return 0 without looking, if `watch` will wake the read in any case.
        """

    def pull_arrived(self) -> int:
        """Do as `pull`, but always look at the device, for a caller that will not wait."""

    def watch(self) -> None:
        """Wake the queue when there is more input. It is called again after each wake."""

    def unwatch(self) -> None:
        """Undo `watch`."""

    def backlog(self) -> Awaitable[None] | None:
        """Return an awaitable for output that a slow peer has yet to take, or None if none waits.

        A read awaits it before it returns a line, so that unsent output cannot pile up.
        """

    def raise_signal_for(self, char: str) -> bool:
        """Raise the signal that the tty driver would for this character. False if there is none."""
