"""From a key to its command. Whatever is waiting for a key gets it first:

| what waits            | takes                                            |
|-----------------------|--------------------------------------------------|
| a search              | text, and the few commands that it has a use for |
| `quoted-insert`       | any key                                          |
| `wants_char`          | any key but an interrupt                         |
| an open argument      | digits                                           |
| a chord               | the key that ends it                             |
"""

from typing import Final

from ..keys.events import ESC, ESCAPE_KEY, KeyPress, Paste, char_key, without_meta
from ..result import Reason
from .commands.inserting import insert_key
from .draft.history_search import LineSearch, Search
from .draft.pasting import Pasting
from .keymap.bindings import Binding, Bindings
from .keymap.macros import Macro
from .lookup import command_named
from .session import Session

_ENTER: Final = char_key("\r")
_NEWLINE_KEYS: Final = ("M-Enter", "S-Enter")
_ROW_KEYS: Final = {"Up": -1, "C-p": -1, "Down": 1, "C-n": 1}
_WHILE_REPLACING: Final = {
    "self-insert": "vi-overstrike",
    "backward-delete-char": "vi-overstrike-delete",
}
_ARGUMENT_COMMANDS: Final = ("digit-argument", "universal-argument", "vi-arg-digit")


class Dispatch:
    bound_key: KeyPress | None = None
    """The key that last ran one of the application's bindings, since a read began."""

    def __init__(self, session: Session, bindings: Bindings) -> None:
        self._session, self._draft, self._bindings = session, session.draft, bindings
        self.pasting = Pasting()

    def take(self, event: KeyPress | Paste) -> None:
        session, bindings = self._session, self._bindings
        if isinstance(event, Paste):
            self._paste(event)
        elif event.position and not bindings.has_own(event.name):
            self._point(event)
        elif event.meta and self._is_escape_and_key(event):
            session.macros.play_next([ESCAPE_KEY, without_meta(event)])
        elif session.search is None or not self._search_takes(session.search, event):
            session.end_search()
            self._press(event)

    def _is_escape_and_key(self, key: KeyPress) -> bool:
        """In vi, a key that comes hard on an Esc is no Meta key unless it is bound as one."""
        session = self._session
        if session.keymap == "emacs" or self._bindings.knows(key.name):
            return False
        return not (key.name in _NEWLINE_KEYS and session.is_multiline)

    def _paste(self, paste: Paste) -> None:
        session = self._session
        if self._bindings.chord_may_be_keys:
            self.take_chord_as_keys(paste)
        elif session.search:
            session.search.add(paste.text)
        else:
            self._bindings.drop_chord()
            session.stop_waiting()
            self._draft.next_command()
            self.pasting.take(self._draft, paste)
            session.command_is_done(None)

    def _point(self, key: KeyPress) -> None:
        """An unbound mouse key interrupts nothing, and does not beep."""
        if key.name == "Click" and key.position is not None:
            self._session.click(*key.position)

    def _press(self, key: KeyPress) -> None:
        session, bindings, argument = self._session, self._bindings, self._session.argument
        if session.keys_to_quote:
            session.keys_to_quote, session.key = session.keys_to_quote - 1, key
            self._draft.beep |= not insert_key(session)
            session.command_is_done(None)
        elif session.wants_char and not (bindings.interrupts(key) or key.name == "C-c"):
            wants_char, session.wants_char = session.wants_char, None
            self._draft.beep |= key.meta or not (key.char and wants_char(key.char))
            session.command_is_done(None)
        elif argument and argument.is_open and not bindings.chord and argument.take(key.char):
            session.command_is_done(None)
        else:
            session.wants_char = None
            self._look_up(key)

    def _look_up(self, key: KeyPress) -> None:
        bindings = self._bindings
        if self._draft.secrecy.is_hidden and bindings.is_unbound_printable(key):
            self._run("self-insert", key)  # a "jk" or a "(" that is bound would spoil a password
            return
        earlier = bindings.chord_keys if bindings.chord_may_be_keys else ()
        chord = bindings.chord
        if (name := bindings.press(key)) is None:
            return
        if earlier and " " in name and not bindings.knows(name):
            bindings.chord, bindings.chord_keys = chord, earlier
            self.take_chord_as_keys(key)
        else:
            self._run_named(name, key)

    def take_chord_as_keys(self, *later: KeyPress | Paste) -> None:
        """The chord that has begun will not go on: time has passed, or some other key has come."""
        bindings = self._bindings
        chord, keys = bindings.chord, bindings.chord_keys
        bindings.drop_chord()
        if chord in self._session.user_bindings:
            name, key = chord, keys[-1]
        else:
            name, key, later = keys[0].name, keys[0], (*keys[1:], *later)
        if later:
            self._session.macros.play_next(later)
        self._run_named(name, key)

    def _run_named(self, name: str, key: KeyPress) -> None:
        session, bindings = self._session, self._bindings
        if name == "Enter" and key.full_name in _NEWLINE_KEYS and session.is_multiline:
            name = key.full_name
        if bindings.has_own(name) and self._run_own(bindings.own[name], key):
            return
        if key.position is not None:
            self._point(key)
        elif name in _NEWLINE_KEYS and session.is_multiline:
            self._run("insert-newline", key)
        elif not (name in _ROW_KEYS and session.is_multiline and self._moves(_ROW_KEYS[name])):
            self._run(bindings.usual(key, name, line_is_empty=not self._draft.buffer), key)
            # Enter has been past its binding by now, and programs rely on M-Enter going round it.
            self._accept_if_asked(asks_enter=name not in ("Enter", "M-Enter"))

    def _accept_if_asked(self, asks_enter: bool) -> None:
        """End the read, if the last command would accept the line.

        An application validates a line by binding Enter. With `asks_enter`, that binding runs
        instead, so no command gets round it.
        """
        session = self._session
        if not session.asks_to_accept:
            return
        session.asks_to_accept = False
        if asks_enter and self._bindings.has_own("Enter"):
            self._run_named("Enter", _ENTER)
        elif session.host is not None:
            session.host.end(Reason.NEWLINE)

    def _moves(self, direction: int) -> bool:
        session = self._session
        if session.keymap == "vi-insert" and session.cycle and self._draft.has_just("cycle"):
            return False  # there, C-n and C-p go through completions
        if has_moved := session.move_by_row(direction, is_a_command=False):
            session.command_is_done("next-screen-line")
        return has_moved

    def _run_own(self, binding: Binding, key: KeyPress) -> bool:
        """False if it has passed the key on."""
        self.bound_key, session = key, self._session
        if not callable(binding):
            self._run(binding, key)
            # The application has chosen this key to accept with. Only a validator comes first.
            self._accept_if_asked(
                asks_enter=self._bindings.has_validator and binding != "accept-line"
            )
        elif session.host is None or not session.host.run_binding(binding):
            return False
        else:
            self._draft.did(None)
            session.stop_waiting()
        return True

    def _run(self, name: str | Macro | None, key: KeyPress) -> None:
        session = self._session
        if isinstance(name, tuple):
            self._draft.beep |= not session.macros.play(name)
            session.argument = None
            return
        session.key = key
        if session.vi is not None and session.vi.overwritten is not None:
            name = _WHILE_REPLACING.get(name or "", name)
        if name not in _ARGUMENT_COMMANDS:
            self._draft.next_command()
            if session.argument:
                session.argument.is_open = False
        command = None if name is None else command_named(name)
        if command is None:
            session.stop_macros()
        if command is None or not command.run(session):
            self._draft.beep = True
        session.command_is_done(name)

    def _search_takes(self, search: Search | LineSearch, key: KeyPress) -> bool:
        """False for a key that ends the search and then does its usual work."""
        session, bindings = self._session, self._bindings
        char = "" if key.meta else key.char
        if char >= " " and char.isprintable():
            search.add(char)
            return True
        if bindings.has_own(key.name):
            binding: object = bindings.own[key.name]
        elif char in ("\x7f", "\b"):
            binding = "backward-delete-char"
        else:
            binding = "abort" if char == "\a" else bindings.usual(key, key.name, False)
        if isinstance(binding, str) and search.take(binding):
            return True
        if isinstance(search, LineSearch) and key.name == "Enter":
            session.search = None
            self._draft.beep |= not search.find(search.query)
        elif binding in ("abort", "backward-delete-char"):
            session.abort_search()
        elif char in (ESC, "\n"):
            session.end_search()
        else:
            return False
        session.command_is_done("abort")
        return True
