"""Finding a command or a keymap by its name. Vi's are imported only when one is asked for."""

from typing import Final

from .commands.table import COMMANDS, Command, default_keys
from .keymap.bindings import Keymap
from .session import Session, ViState

EMACS: Final = Keymap(default_keys(COMMANDS))


def command_named(name: str) -> Command | None:
    """Return the command that readline calls `name`, or None if there is none here."""
    if name in COMMANDS or not name.startswith("vi-"):
        return COMMANDS.get(name)
    from .vi.table import VI_COMMANDS

    return VI_COMMANDS.get(name)


def keymap_named(name: str) -> Keymap:
    """Return the keymap called "emacs", "vi-insert" or "vi-command"."""
    if name == "emacs":
        return EMACS
    from .vi.table import VI_KEYMAPS

    return VI_KEYMAPS[name]


def new_vi(session: Session) -> ViState:
    """Return vi's state for a session that is switching to vi for the first time."""
    from .vi.state import Vi

    return Vi(session)
