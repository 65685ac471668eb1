"""What an editor asks of the read that it works for. `_reading/host.py` implements it."""

from collections.abc import Callable, Sequence
from typing import Literal, Protocol

from ..candidates import Completions
from ..result import Reason
from .settings import Completer

Repaint = Literal["field", "screen", "scrollback"]
"""How much is cleared before a repaint."""


class Host(Protocol):
    """The editor's link to the screen, the input and the event loop, for one read."""

    # Ending the read

    def end(self, reason: Reason) -> None:
        """End the read before it takes another key. A command such as `accept-line` calls this."""

    def end_on_request(self, reason: Reason) -> None:
        """End the read as `end` does, for the application's `accept`, `abort` or `pause`.

        Unlike a command, the application may call from another task while a key's binding is
        still running. This method then also cancels any pop-up read of that binding, which would
        otherwise keep this read from ending.
        """

    def check_thread(self, name: str) -> None:
        """Raise RuntimeError if the running thread may not use this member of the Editor now."""

    def has_ended(self) -> bool:
        """Say whether the read's outcome is known, though its task may not have it yet."""

    def is_being_cancelled(self) -> bool:
        """Say whether the read's task has been asked to cancel."""

    def evict_if_loop_stopped(self) -> bool:
        """End the read and return True, if its event loop has stopped without finishing it."""

    # The screen

    @property
    def has_rows(self) -> bool:
        """Whether the field can be drawn and redrawn in rows.

        It cannot on a pipe, a dumb terminal, or a peer that echoes for itself.
        """

    def redraw_soon(self) -> None:
        """Update the field in the loop's next iteration, after a change that no key made."""

    def repaint(self, cleared: Repaint) -> None:
        """Clear the field, the screen, or the screen and its scrollback, and draw afresh."""

    def position_at(self, y: int, x: int) -> int | None:
        """Return the position in the text of what is at a cell of the screen, if it is known."""

    def step_row(self, direction: int, column: int | None) -> tuple[int, int] | None:
        """Return the position a row up or down and the column to keep, or None at the edge.

        `direction` is -1 for up and 1 for down. `column` is what the last step returned, or None
        for the cursor's own column.
        """

    def list_candidates(self, candidates: Sequence[str]) -> bool:
        """List completions above the field. Return False where there is no room for a list."""

    def show_lines(self, lines: Sequence[str]) -> bool:
        """Show lines of text above the field. Return False where there is no room for them."""

    # The application's functions

    def run_binding(self, function: Callable[[], object]) -> bool:
        """Call a key's function. Return False if it passes the key on, as if it were unbound."""

    def ask_completer(
        self, completer: Completer, word: str, take: Callable[[Completions], None]
    ) -> None:
        """Call the completer, and pass its answer to `take`, now or when it comes."""

    def wait_for_completer(self) -> None:
        """Hold later keys back for a moment, if an async completer has yet to answer."""

    def ask_suggester(self) -> None:
        """Call the suggester unless it has seen this text. `Session.suggest` gets its answer."""

    # The world outside

    def has_keys_waiting(self) -> bool:
        """Say whether more input has already arrived."""

    def expand_tilde(self, word: str) -> str:
        """Return `word` with a leading `~` or `~user` replaced by that home directory."""
