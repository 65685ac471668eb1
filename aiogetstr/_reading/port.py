"""What a read needs from a device."""

import os
from collections.abc import Awaitable, Sequence
from typing import Protocol

from .._core.keymaps import Specials
from .._core.layout import Picture, Subject
from .._core.result import Reason
from .._core.rules import CtrlC
from .queue import Echo, KeyQueue


def usual_escape_delay() -> float:
    milliseconds = os.environ.get("ESCDELAY", "")
    return int(milliseconds) / 1000 if milliseconds.isdecimal() else 0.05


class View(Protocol):
    def draw(self, subject: Subject) -> None: ...

    def append(self, text: str, echoed: bool = False) -> bool:
        """Add to the end of what is drawn, if that is quicker than `draw`."""

    def early_echo(self) -> Echo | None:
        """How to show one more plain key at the end. `append` is then told it has been `echoed`."""

    def trace(self, picture: Picture) -> None:
        """Leave the marks that drawing this would leave, without showing it."""

    def finish(self, picture: Picture, reason: Reason) -> None: ...

    def erase(self) -> None:
        """Take the field away, for a read that will be made again."""

    def refresh(self) -> None:
        """Show what the application has drawn, with the field, if any, on top."""

    def beep(self) -> None: ...
    def clear_screen(self) -> None: ...

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """False where there is no room for a list."""


class Port(Protocol):
    """An input and its view. The settings are valid from `open` on."""

    queue: KeyQueue
    keypad: bool
    echo: bool
    timeout: float | None

    @property
    def view(self) -> View: ...
    @property
    def specials(self) -> Specials: ...
    def size(self) -> tuple[int, int]: ...
    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, paste: bool, echo: bool | None
    ) -> None: ...
    def close(self) -> None: ...

    def pull(self) -> int:
        """Feed the queue what is waiting, without blocking. Returns the count of bytes."""

    def pull_arrived(self) -> int:
        """As `pull`, but it also looks where `pull` leaves the looking to `watch`."""

    def escape_delay(self) -> float: ...

    def backlog(self) -> Awaitable[None] | None:
        """What to await before a finished read returns, if anything."""

    def watch(self) -> None:
        """Have `queue.wake` called when there is more. Repeated after each wake."""

    def unwatch(self) -> None: ...

    def raise_signal_for(self, char: str) -> bool:
        """Do what the tty driver would have done for this character, if anything."""
