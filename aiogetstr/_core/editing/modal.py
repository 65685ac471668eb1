"""What the rest of the editor knows of vi mode, which is built on a session and loaded late."""

from typing import Protocol


class ViState(Protocol):
    """The state that vi keeps between commands. `vi/state.py` implements it."""

    overwritten: list[str] | None
    """During vi's R, the characters that typing has replaced. None at any other time."""

    def copy_from(self, other: "ViState") -> None:
        """Take over what `.` and `;` would repeat in another session."""

    def start_afresh(self) -> None:
        """Get ready for a new line."""

    def keymap_changed(self) -> None:
        """Note that the session has switched to another keymap."""

    def command_is_done(self, name: str | None) -> None:
        """Note that a command has run, and keep the cursor where vi allows it."""
