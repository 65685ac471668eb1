"""Finding what a key does.

The first of these to answer wins: the application's binding (`own`), an interrupt, the tty's
end-of-file character on an empty line, a macro in the user's inputrc, the tty's editing characters,
a command in the inputrc, and the keymap. The caller looks in `own`, and `usual` covers the rest.

A chord is a sequence of keys with one binding, such as "C-x C-u". `press` keeps the keys of an
unfinished chord in `chord` and `chord_keys`. Those two attributes are emptied when the chord ends
or is dropped, and when the bindings change.
"""

from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Final

from ...keys.events import KeyPress, Specials
from ...keys.names import LINE_FEED, Detail, detail_needed, exact_name
from .macros import Macro

UserBindings = Mapping[str, str | Macro]
"""The bindings of one keymap in the user's inputrc."""
Binding = str | Callable[[], object] | None
"""A command's name, the application's function, or None to unbind the key."""

_NO_SPECIALS: Final = Specials("", "", "", word_erase="", quote="")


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


def _first_key(name: str) -> str:
    """Return the first key of a binding's name, with "Space" as its character."""
    key = name.split()[0]
    return " " if key == "Space" else key


class Bindings:
    """Every source of key bindings for one editor, and the chord that is being typed."""

    has_ctrl_c = False
    """Whether the application has given Ctrl-C a command or a function."""
    has_line_feed = False
    """Whether the application has bound LF, even to None, so that it is a key apart from Enter."""
    detail = Detail.USUAL
    """Which modifiers the terminal must report, for the application's keys such as S-Enter."""
    has_enter = False
    """Whether the application or the user has bound Enter, in any of its forms."""
    chord = ""
    """The key names of the unfinished chord, such as "C-x", or "" if no chord has begun."""
    chord_keys: tuple[KeyPress, ...] = ()
    key_chars = ""
    """The characters that may run a command, so the parser must give them as keys and not text."""
    own: Mapping[str, Binding] = {}
    """The application's bindings. Change them with `set_own`."""
    _user_bindings: UserBindings = MappingProxyType({})
    _first_characters = ""  # the plain characters that begin a binding
    _specials = _NO_SPECIALS

    def __init__(self, keymap: Keymap) -> None:
        self.keymap = keymap
        self._chord_starts = keymap.chord_starts

    def set_own(self, own: Mapping[str, Binding]) -> None:
        self.own = own
        names = [name for name, bound in own.items() if bound is not None]
        keys = {key for name in names for key in name.split()}
        self.has_ctrl_c = "C-c" in keys
        self.has_line_feed = any(LINE_FEED in name.split() for name in own)
        self.detail = max(map(detail_needed, keys), default=Detail.USUAL)
        self._index()

    def use(self, keymap: Keymap, user_bindings: UserBindings) -> None:
        """Switch to a keymap, and to the user's inputrc bindings for it."""
        # Going from one empty mapping to another is no change.
        users_changed = user_bindings is not self._user_bindings and bool(
            user_bindings or self._user_bindings
        )
        if keymap is not self.keymap or users_changed:
            self.keymap = keymap
            self._user_bindings = user_bindings
            self._index()

    def _index(self) -> None:
        """Recompute what is derived from the bindings, and drop any unfinished chord."""
        names = [*self.own, *self._user_bindings]
        self._chord_starts = self.keymap.chord_starts
        if starts := chord_starts(names):
            self._chord_starts |= starts
        first_keys = [_first_key(name) for name in names]
        self.has_enter = any(key in ("Enter", "C-j", "C-m", LINE_FEED) for key in first_keys)
        self._first_characters = "".join(key for key in first_keys if len(key) == 1)
        self.drop_chord()
        self._find_key_chars()

    def set_specials(self, specials: Specials) -> None:
        if specials != self._specials:
            self._specials = specials
            self._find_key_chars()

    def _find_key_chars(self) -> None:
        specials = self._specials
        editing = specials.erase + specials.kill + specials.word_erase + specials.quote
        self.key_chars = self._first_characters + editing + specials.eof

    def knows(self, name: str) -> bool:
        """Whether the application or the user has bound this name, or it begins any chord."""
        return name in self.own or name in self._user_bindings or name in self._chord_starts

    @property
    def binds_escape(self) -> bool:
        """Whether Esc has been given a meaning, by itself or as the next key of this chord."""
        return self.knows("Esc") or (self.chord != "" and self.knows(f"{self.chord} Esc"))

    def overrules_inputrc(self, key: KeyPress) -> bool:
        """Whether, in hidden text, this key must insert itself whatever the user's inputrc says.

        That is so for printable text that the application has not bound, outside a chord. It is
        False if the inputrc binds nothing.
        """
        if not self._user_bindings or self.chord:
            return False
        if key.meta or not self.keymap.takes_text:
            return False
        is_text = key.char != "" and key.char.isprintable() and key.char not in self._specials
        if not is_text:
            return False
        return not any(name.split()[0] in (key.name, key.full_name) for name in self.own)

    # Chords

    def press(self, key: KeyPress) -> str | None:
        """Take a key, and return the name to look up: its own, or that of the chord that it ends.

        Return None if the key begins or continues a chord.
        """
        before = f"{self.chord} " if self.chord else ""
        if before and self.interrupts(key) and before + key.name not in self.own:
            before = ""  # an interrupt abandons the chord
        name = before + key.name
        # A more exact name, such as S-Enter or C-j for Enter, counts only if it is bound.
        if key.full_name and self.knows(before + key.full_name):
            name = before + key.full_name
        elif self._user_bindings and name not in self.own and self.knows(before + exact_name(key)):
            name = before + exact_name(key)
        if name in self._chord_starts and name not in self.own:
            self.chord = name
            self.chord_keys = (*self.chord_keys, key)
            return None
        self.drop_chord()
        return name

    def drop_chord(self) -> None:
        self.chord = ""
        self.chord_keys = ()

    @property
    def chord_may_be_keys(self) -> bool:
        """Whether the unfinished chord comes from the inputrc, and its keys could also run alone.

        The j of a bound "jk" is an example. If no k follows in time, the j is run by itself.
        """
        if not (self.chord and self._user_bindings) or self.chord in chord_starts(self.own):
            return False
        first = self.chord_keys[0]
        if self.chord in self._user_bindings:
            return True
        return self.usual(first, first.name, line_is_empty=False) is not None

    # Looking up

    def interrupts(self, key: KeyPress) -> bool:
        """Whether the key is a signal, or the tty's interrupt character."""
        return key.interrupts or (key.char != "" and key.char == self._specials.interrupt)

    def usual(
        self, key: KeyPress, name: str, line_is_empty: bool, tty_wins: bool = True
    ) -> str | Macro | None:
        """Return the command's name or the macro for a key that the application has not bound.

        `name` is what `press` returned. Return None if the key is unbound. `tty_wins` is readline's
        `bind-tty-special-chars`: without it, all of the inputrc comes before the tty's characters.
        """
        if self.interrupts(key):
            return "interrupt"
        is_alone = " " not in name
        specials = self._specials
        is_plain = key.char != "" and is_alone and not key.meta
        if is_plain and key.char in (specials.eof, specials.other_eof) and line_is_empty:
            return "end-of-file"
        ttys = self._ttys_command(key.char) if is_plain and self.keymap.takes_text else None
        if name in self._user_bindings:
            users = self._user_bindings[name]
            # A key such as C-Backspace has the erase character too, but is not the tty's.
            is_overruled = tty_wins and isinstance(users, str) and name != key.full_name
            return ttys if ttys and is_overruled else users
        if ttys:
            return ttys
        commands = self.keymap.commands
        if is_alone:
            exact = exact_name(key)
            name = exact if exact in commands else key.name
        if name in commands:
            return commands[name]
        if key.meta or not is_alone:  # Caps Lock does not change what these do
            lower = name[:-1] + name[-1].lower()
            return self._user_bindings.get(lower) or commands.get(lower)
        is_text = key.char >= " " and self.keymap.takes_text
        return "self-insert" if is_text else self.keymap.other_keys

    def _ttys_command(self, char: str) -> str | None:
        """Return the command for one of the tty's editing characters, or None for any other."""
        specials = self._specials
        if char == specials.erase:
            return "backward-delete-char"
        if char == specials.kill:
            return "unix-line-discard"
        # Each keymap has its own way to erase a word and to quote a key, or has none.
        if char == specials.word_erase:
            return self.keymap.commands.get("C-w")
        if char == specials.quote:
            return self.keymap.commands.get("C-v")
        return None
