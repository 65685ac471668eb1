"""What the rest of the editor knows of vi mode.

The `vi` package imports `session.py`, and is itself imported only when vi mode is first used. So
`session.py` cannot import vi's class, and uses this protocol in its place.
"""

from typing import Protocol


class ViState(Protocol):
    """The state that vi keeps between commands. `vi/state.py` implements it."""

    overwritten: list[str] | None
    """During vi's R, the characters that typing has replaced. None at any other time."""

    def copy_from(self, other: "ViState") -> None:
        """Copy from `other`, into this state, what vi's `.` and `;` keys would repeat."""

    def start_afresh(self) -> None:
        """Get ready for a new line."""

    def keymap_changed(self) -> None:
        """Note that the session has switched to another keymap."""

    def command_is_done(self, name: str | None) -> None:
        """Note that a command has run, and keep the cursor where vi allows it.

        `name` is the command's name in readline. It is None after a paste, or after a key that an
        earlier command was waiting for.
        """
