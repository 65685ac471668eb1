"""Finding what a key does.

The first to answer is the application's binding; then an interrupt, the user's inputrc, the tty's
own meaning, and the keymap.
"""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Final

from ...keys.events import KeyPress, Specials
from ...keys.names import Detail, detail_needed, exact_name
from .keymap import Keymap, chord_starts
from .macros import Macro

UserBindings = Mapping[str, str | Macro]
"""The bindings of one keymap in the user's inputrc."""
Binding = str | Callable[[], object] | None
"""A command's name, the application's function, or nothing."""

_NO_SPECIALS: Final = Specials("", "", "", "")


class Bindings:
    has_ctrl_c = False
    detail = Detail.USUAL
    """What the terminal must be asked for, if the application has bound a key such as S-Enter."""
    has_enter = False
    """Whether the application or the user has bound Enter, in any of its forms."""
    chord = ""
    """The names of the keys so far of a chord that has begun."""
    chord_keys: tuple[KeyPress, ...] = ()
    key_chars = ""
    """Characters that the parser must give as keys, since they are more than text."""
    own: Mapping[str, Binding] = {}
    """The application's bindings. Change them with `set_own`."""
    _users: UserBindings = MappingProxyType({})
    _first_characters = ""
    _specials = _NO_SPECIALS

    def __init__(self, keymap: Keymap) -> None:
        self.keymap = keymap
        self._chord_starts = keymap.chord_starts

    def set_own(self, own: Mapping[str, Binding]) -> None:
        self.own = own
        keys = {key for name, bound in own.items() if bound is not None for key in name.split()}
        self.has_ctrl_c = "C-c" in keys
        self.detail = max(map(detail_needed, keys), default=Detail.USUAL)
        self._index()

    def use(self, keymap: Keymap, users: UserBindings) -> None:
        if keymap is not self.keymap or (users is not self._users and (users or self._users)):
            self.keymap, self._users = keymap, users
            self._index()

    def _index(self) -> None:
        names = [*self.own, *self._users]
        self._chord_starts = self.keymap.chord_starts
        if starts := chord_starts(names):
            self._chord_starts |= starts
        first_keys = [" " if (key := name.split()[0]) == "Space" else key for name in names]
        self.has_enter = any(key in ("Enter", "C-j", "C-m") for key in first_keys)
        self._first_characters = "".join(key for key in first_keys if len(key) == 1)
        self.drop_chord()
        self._find_key_chars()

    def set_specials(self, specials: Specials) -> None:
        if specials != self._specials:
            self._specials = specials
            self._find_key_chars()

    def _find_key_chars(self) -> None:
        specials = self._specials
        self.key_chars = self._first_characters + specials.erase + specials.kill + specials.eof

    def has_own(self, name: str) -> bool:
        return name in self.own

    @property
    def has_validator(self) -> bool:
        """Whether the application has bound Enter to a function."""
        return callable(self.own.get("Enter"))

    def knows(self, name: str) -> bool:
        """Whether the application or the user has given this key a meaning."""
        return name in self.own or name in self._users or name in self._chord_starts

    @property
    def awaits_escape(self) -> bool:
        """Whether Esc has been given a meaning, by itself or as the next key of this chord."""
        return self.knows("Esc") or (self.chord != "" and self.knows(f"{self.chord} Esc"))

    def is_unbound_printable(self, key: KeyPress) -> bool:
        """Whether only an inputrc can have given this key a meaning."""
        if not self._users or self.chord or key.meta or not self.keymap.takes_text:
            return False
        is_text = key.char != "" and key.char.isprintable() and key.char not in self._specials
        return is_text and not any(
            name.split()[0] in (key.name, key.full_name) for name in self.own
        )

    # Chords

    def press(self, key: KeyPress) -> str | None:
        """The name of the key, or of the chord that it ends. None if a chord goes on."""
        before = f"{self.chord} " if self.chord else ""
        if before and self.interrupts(key) and before + key.name not in self.own:
            before = ""
        name = before + key.name
        if key.full_name and self.knows(before + key.full_name):
            name = before + key.full_name
        elif self._users and name not in self.own and self.knows(before + exact_name(key)):
            name = before + exact_name(key)
        if name in self._chord_starts and name not in self.own:
            self.chord, self.chord_keys = name, (*self.chord_keys, key)
            return None
        self.drop_chord()
        return name

    def drop_chord(self) -> None:
        self.chord, self.chord_keys = "", ()

    @property
    def chord_may_be_keys(self) -> bool:
        """Whether the user's chord so far means something by itself too, as the j of "jk" does."""
        if not (self.chord and self._users) or self.chord in chord_starts(self.own):
            return False
        first = self.chord_keys[0]
        return self.chord in self._users or self.usual(first, first.name, False) is not None

    # Looking up

    def interrupts(self, key: KeyPress) -> bool:
        return key.interrupts or (key.char != "" and key.char == self._specials.interrupt)

    def usual(self, key: KeyPress, name: str, line_is_empty: bool) -> str | Macro | None:
        """What a key does that the application has not bound."""
        if self.interrupts(key):
            return "interrupt"
        is_alone, specials = " " not in name, self._specials
        is_plain = key.char != "" and is_alone and not key.meta
        if is_plain and key.char == specials.eof and line_is_empty:
            return "end-of-file"
        if name in self._users:
            return self._users[name]
        if is_plain and self.keymap.takes_text:
            if key.char == specials.erase:
                return "backward-delete-char"
            if key.char == specials.kill:
                return "unix-line-discard"
        commands = self.keymap.commands
        if is_alone:
            name = exact_name(key) if exact_name(key) in commands else key.name
        if name in commands:
            return commands[name]
        if key.meta or not is_alone:  # Caps Lock does not change what these do
            lower = name[:-1] + name[-1].lower()
            return self._users.get(lower) or commands.get(lower)
        is_text = key.char >= " " and self.keymap.takes_text
        return "self-insert" if is_text else self.keymap.other_keys
