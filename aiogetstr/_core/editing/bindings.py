"""Finding what a key does: the application's binding, the tty's own meaning, or the keymap's."""

from collections.abc import Callable, Mapping
from typing import Final

from ..keys.events import Key, Specials
from ..keys.names import looks_plain
from .keymaps import Keymap, chord_starts

Binding = str | Callable[[], object] | None
"""A command's name, the application's function, or nothing."""

_NO_SPECIALS: Final = Specials("", "", "", "")


class Bindings:
    has_ctrl_c = False
    has_modified_keys = False
    """Whether the application has bound a key, such as S-Enter, that must be asked for."""

    def __init__(self, keymap: Keymap) -> None:
        self.chord = ""
        """The keys so far of a chord that has begun."""
        self.stops = ""
        """Characters that the parser must give as keys, since they are more than text."""
        self._keymap = keymap
        self._own: Mapping[str, Binding] = {}
        self._own_characters = ""
        self._chord_starts = keymap.chord_starts
        self._specials = _NO_SPECIALS

    def set_own(self, own: Mapping[str, Binding]) -> None:
        self._own, self.chord = own, ""
        self._chord_starts = self._keymap.chord_starts | chord_starts(own)
        first_keys = (" " if (key := name.split()[0]) == "Space" else key for name in own)
        self._own_characters = "".join(key for key in first_keys if len(key) == 1)
        self._find_stops()
        keys = {key for name, bound in own.items() if bound is not None for key in name.split()}
        self.has_ctrl_c, self.has_modified_keys = "C-c" in keys, any(map(looks_plain, keys))

    def set_specials(self, specials: Specials) -> None:
        if specials != self._specials:
            self._specials = specials
            self._find_stops()

    def _find_stops(self) -> None:
        specials = self._specials
        self.stops = self._own_characters + specials.erase + specials.kill + specials.eof

    @property
    def stops_plain_keys(self) -> bool:
        return any(" " <= char <= "~" for char in self.stops)

    def has_own(self, name: str) -> bool:
        return name in self._own

    def own(self, name: str) -> Binding:
        return self._own[name]

    def press(self, key: Key) -> str | None:
        """The name of the key, or of the chord that it ends. None if a chord goes on."""
        before = f"{self.chord} " if self.chord else ""
        if before and self._interrupts(key) and before + key.name not in self._own:
            before = ""
        name = before + key.full_name
        if not (key.full_name and (name in self._own or name in self._chord_starts)):
            name = before + key.name
        goes_on = name in self._chord_starts and name not in self._own
        self.chord = name if goes_on else ""
        return None if goes_on else name

    def _interrupts(self, key: Key) -> bool:
        return key.interrupts or (key.char != "" and key.char == self._specials.interrupt)

    def look_up(self, key: Key, name: str, line_is_empty: bool) -> Binding:
        return self._own[name] if name in self._own else self.usual(key, name, line_is_empty)

    def usual(self, key: Key, name: str, line_is_empty: bool) -> str | None:
        """The command of a key that the application has not bound."""
        if self._interrupts(key):
            return "interrupt"
        is_alone = name == key.name
        if key.char and is_alone and not key.meta:
            specials = self._specials
            if key.char == specials.erase:
                return "backward-delete-char"
            if key.char == specials.kill:
                return "unix-line-discard"
            if key.char == specials.eof and line_is_empty:
                return "end-of-file"
        commands = self._keymap.commands
        if name in commands:
            return commands[name]
        if key.meta:  # Caps Lock does not change what Meta keys do
            return commands.get(name[:-1] + name[-1].lower())
        return "self-insert" if key.char >= " " and is_alone else self._keymap.other_keys
