"""What a command is: a function of the Session, and the keys that run it by default.

The "count" is the numeric argument that the user typed before the command, as with M-3. It is
`session.count`, which is 1 if none was typed. A command ignores it unless its docstring says
otherwise. Every command returns False to have the terminal beep, and True otherwise.
"""

from collections.abc import Callable, Mapping

from ..session import Session

Edit = Callable[[Session], bool]
"""The code of a command. It returns False to have the terminal beep."""


class Command:
    """An entry in a table of commands: its code, and its default keys.

    The keys are those of the Emacs keymap or, for a vi command, of vi's command keymap.
    """

    def __init__(self, run: Edit, *keys: str) -> None:
        self.run = run
        self.keys = keys


def default_keys(commands: Mapping[str, Command]) -> dict[str, str]:
    """Map each default key of these commands to the name of its command."""
    return {key: name for name, command in commands.items() for key in command.keys}
