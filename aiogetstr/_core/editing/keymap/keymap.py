"""Which key runs which command. A keymap maps names of keys, or of chords, to names of commands."""

from collections.abc import Iterable, Mapping
from typing import Final


def chord_starts(names: Iterable[str]) -> frozenset[str]:
    """Return every unfinished beginning of the chords in `names`: "C-x" for "C-x C-u"."""
    chords = (name.split() for name in names)
    return frozenset(" ".join(keys[:end]) for keys in chords for end in range(1, len(keys)))


class Keymap:
    """The built-in bindings of one editing mode.

    `commands` maps the name of a key, or of a chord (key names joined by spaces), to the name of a
    command. A key that maps to None has no command.
    """

    def __init__(
        self,
        commands: Mapping[str, str | None],
        other_keys: str | None = None,
        takes_text: bool = True,
    ) -> None:
        self.commands = commands
        self.other_keys = other_keys
        """The command of a control or function key that is not listed."""
        self.takes_text = takes_text
        """Whether ordinary characters insert themselves. In vi's command mode they do not."""
        self.chord_starts = chord_starts(commands)


CURSES: Final = Keymap(
    {
        "Enter": "accept-line",
        "M-Enter": "accept-line",
        "Backspace": "backward-delete-char",
        "Left": "backward-delete-char",
    },
    other_keys="self-insert",
)
"""The few editing keys of curses's own `getstr`."""
PDCURSES_GETSTR: Final = Keymap(
    {**CURSES.commands, "Left": None, "C-w": "unix-word-rubout"}, other_keys="self-insert"
)
"""The editing keys of PDCurses's `getstr`, in which C-w erases a word and Left erases nothing."""
