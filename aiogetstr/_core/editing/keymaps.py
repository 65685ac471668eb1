"""Which key runs which command. A keymap maps names of keys, or of chords, to names of commands."""

from collections.abc import Iterable, Mapping
from typing import Final

from .commands import COMMANDS, Command


def chord_starts(names: Iterable[str]) -> frozenset[str]:
    """The keys that only begin a chord: "C-x", if "C-x C-u" is among the names."""
    chords = (name.split() for name in names)
    return frozenset(" ".join(keys[:end]) for keys in chords for end in range(1, len(keys)))


def keys_in(commands: Mapping[str, Command]) -> dict[str, str]:
    return {key: name for name, command in commands.items() for key in command.keys}


class Keymap:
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

EMACS: Final = Keymap(keys_in(COMMANDS))


def keymap_named(name: str) -> Keymap:
    if name == "emacs":
        return EMACS
    from .vi.commands import VI_KEYMAPS

    return VI_KEYMAPS[name]
