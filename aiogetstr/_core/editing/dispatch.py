"""Takes each key to its command. Whatever is waiting for a key gets it first:

| what waits            | takes                                            |
|-----------------------|--------------------------------------------------|
| a search              | text, and the few commands that it has a use for |
| `quoted-insert`       | any key                                          |
| `wants_char`          | any key but an interrupt                         |
| an open argument      | digits                                           |
| a chord               | the key that ends it                             |

Any other key is looked up by name. These are tried in order until one uses it: the keys that close
an open menu, the application's own binding, the keys that move in the menu, the keys for several
lines, and the inputrc and the keymap (`Bindings.usual`).

A *validator* is a function that the application has bound to Enter.
"""

from typing import Final

from ..keys.events import ESC, ESCAPE_KEY, KeyPress, Paste, char_key, without_meta
from ..keys.names import LINE_FEED
from ..result import Reason
from ..rules import LINE_LIMIT
from .commands.inserting import insert_key
from .commands.menu import menu_of, take_closing_key, take_moving_key
from .draft.draft import Draft
from .draft.history_search import LineSearch, Search
from .keymap.argument import Argument
from .keymap.bindings import Binding
from .keymap.macros import Macro
from .lookup import command_named
from .session import Session

_ENTER: Final = char_key("\r")
_NEWLINE_KEYS: Final = ("M-Enter", "S-Enter")
_ROW_KEYS: Final = {"Up": -1, "C-p": -1, "Down": 1, "C-n": 1}
"""The keys that move by rows in a draft of several lines, and their directions."""
_WHILE_REPLACING: Final = {
    "self-insert": "vi-overstrike",
    "backward-delete-char": "vi-overstrike-delete",
}
"""The commands that stand in for others during vi's R."""
_ARGUMENT_COMMANDS: Final = ("digit-argument", "universal-argument", "vi-arg-digit")


class Dispatch:
    """Runs the keys and pastes of one session."""

    bound_key: KeyPress | None = None
    """The key that last ran one of the application's bindings, since a read began."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._draft = session.draft
        self._bindings = session.bindings
        self.pasting = Pasting()

    def take(self, event: KeyPress | Paste) -> None:
        if isinstance(event, Paste):
            self._paste(event)
        elif event.position and event.name not in self._bindings.own:
            self._take_unbound_mouse_key(event)
        elif self._session.settings.menu is None or (menu := menu_of(self._session)) is None:
            self._take_key(event)
        else:
            revision = self._draft.buffer.revision
            menu.has_used_the_key = False
            self._take_key(event)
            # After an edit the old rows stay, until `follow_draft` has new ones or closes the menu.
            if not menu.has_used_the_key and revision == self._draft.buffer.revision:
                menu.close()

    def _take_key(self, key: KeyPress) -> None:
        session = self._session
        if key.meta and self._is_escape_and_key(key):
            session.macros.play_next([ESCAPE_KEY, without_meta(key)])
            if session.menu is not None:
                session.menu.has_used_the_key = True  # leave the menu open, for that Esc to close
        elif session.search is None or not self._search_takes(session.search, key):
            session.end_search()
            self._press(key)

    def _is_escape_and_key(self, key: KeyPress) -> bool:
        """Say whether a Meta key is really Esc and then a key. In vi, an unbound Meta key is."""
        session = self._session
        if session.keymap == "emacs" or self._bindings.knows(key.name):
            return False
        return not (key.name in _NEWLINE_KEYS and session.is_multiline)

    def _paste(self, paste: Paste) -> None:
        """Add pasted text to the search or the draft. No character of it is a key."""
        session = self._session
        if self._bindings.chord_may_be_keys:
            self.take_chord_as_keys(paste)
        elif session.search:
            session.search.add(paste.text)
        else:
            self._bindings.drop_chord()
            session.stop_waiting()
            self._draft.next_command()
            if session.filters_text or self.pasting.gathered is not None:
                self.pasting.gather(self._draft, paste)
            else:
                self.pasting.take(self._draft, paste)
                session.command_is_done(None)

    def finish_paste(self) -> None:
        """Insert the paste that has been gathered for `on_insert`, if there is one."""
        if self.pasting.gathered is not None:
            text = self._session.filtered(self.pasting.take_gathered(self._draft))
            self._draft.paste(text, first=True)
            self._session.command_is_done(None)

    def _take_unbound_mouse_key(self, key: KeyPress) -> None:
        """Move the cursor for a click. Other mouse keys interrupt nothing, and do not beep."""
        if key.name == "Click" and key.position is not None:
            self._session.click(*key.position)

    def _press(self, key: KeyPress) -> None:
        """Give a key to whatever is waiting for one, or else look it up."""
        session = self._session
        bindings = self._bindings
        if session.keys_to_quote:
            session.keys_to_quote -= 1
            session.key = key
            self._draft.beep |= not insert_key(session)
            session.command_is_done(None)
        elif session.wants_char and not (bindings.interrupts(key) or key.name == "C-c"):
            take_char = session.wants_char
            session.wants_char = None
            is_taken = key.char != "" and not key.meta and take_char(key.char)
            self._draft.beep |= not is_taken
            session.command_is_done(None)
        elif session.argument and self._argument_takes(session.argument, key):
            session.command_is_done(None)
        else:
            session.wants_char = None
            self._look_up(key)

    def _argument_takes(self, argument: Argument, key: KeyPress) -> bool:
        if not argument.is_open or self._bindings.chord:
            return False
        return argument.take(key.char)

    def _look_up(self, key: KeyPress) -> None:
        """Add the key to a chord, or run what it or its chord is bound to."""
        bindings = self._bindings
        if self._draft.secrecy.is_hidden and bindings.overrules_inputrc(key):
            self._run("self-insert", key)  # a "jk" or a "(" that is bound would spoil a password
            return
        if bindings.has_line_feed and self._is_line_feed(key):
            key = key._replace(full_name=LINE_FEED)
        chord = bindings.chord
        earlier_keys = bindings.chord_keys if bindings.chord_may_be_keys else ()
        name = bindings.press(key)
        if name is None:
            return
        is_unbound_chord = " " in name and not bindings.knows(name)
        if earlier_keys and is_unbound_chord:
            # As with "ja" when "jk" is bound. Undo the press, and run the keys one by one.
            bindings.chord = chord
            bindings.chord_keys = earlier_keys
            self.take_chord_as_keys(key)
        else:
            self._run_named(name, key)

    def _is_line_feed(self, key: KeyPress) -> bool:
        """Say whether a key is Ctrl-J. From a peer that sends whole lines, a line feed is Enter."""
        host = self._session.host
        return key.char == "\n" and not key.meta and host is not None and host.has_rows

    def take_chord_as_keys(self, *later: KeyPress | Paste) -> None:
        """Give up on the unfinished chord: run its keys as they stand, and then the `later` events.

        If the inputrc binds the keys so far, that binding runs. Otherwise each key runs by itself.
        """
        bindings = self._bindings
        chord = bindings.chord
        keys = bindings.chord_keys
        bindings.drop_chord()
        if chord in self._session.user_bindings:
            name = chord
            key = keys[-1]
        else:
            key = keys[0]
            name = key.name
            later = (*keys[1:], *later)
        if later:
            self._session.macros.play_next(later)
        self._run_named(name, key)

    def _run_named(self, name: str, key: KeyPress) -> None:
        """Run what the key or chord called `name` is bound to. `key` is the last key pressed."""
        session = self._session
        bindings = self._bindings
        if name == "Enter" and key.full_name in _NEWLINE_KEYS and session.is_multiline:
            name = key.full_name
        menu = session.menu
        if menu is not None and take_closing_key(session, menu, name):
            return
        if name in bindings.own and self._run_own(bindings.own[name], key):
            return
        if menu is not None and take_moving_key(session, menu, name):
            return
        if name == LINE_FEED:  # the application's binding has passed the key on
            self._run_named("Enter", key._replace(full_name=""))
        elif key.position is not None:
            self._take_unbound_mouse_key(key)
        elif name in _NEWLINE_KEYS and session.is_multiline:
            self._run("insert-newline", key)
        elif not (name in _ROW_KEYS and self._moves_by_row(name)):
            tty_wins = session.settings.bind_tty_special_chars
            self._run(bindings.usual(key, name, not self._draft.buffer, tty_wins), key)
            # Enter's own binding has already passed this key on, and M-Enter is meant to bypass it.
            self._accept_if_asked(asks_enter=name not in ("Enter", "M-Enter"))

    def _accept_if_asked(self, asks_enter: bool) -> None:
        """End the read, if the last command would accept the line.

        With `asks_enter`, the application's binding of Enter runs in place of ending the read, so
        that no command can bypass a validator.
        """
        session = self._session
        if not session.asks_to_accept:
            return
        session.asks_to_accept = False
        if asks_enter and "Enter" in self._bindings.own:
            self._run_named("Enter", _ENTER)
        elif session.host is not None:
            session.host.end(Reason.NEWLINE)

    def _moves_by_row(self, name: str) -> bool:
        """Move for Up or Down in a draft of several lines. Return False if it did not move."""
        session = self._session
        if not session.is_multiline:
            return False
        if session.keymap == "vi-insert" and session.cycle and self._draft.has_just("cycle"):
            return False  # there, C-n and C-p go through completions
        has_moved = session.move_by_row(_ROW_KEYS[name], is_a_command=False)
        if has_moved:
            session.command_is_done("next-screen-line")
        return has_moved

    def _run_own(self, binding: Binding, key: KeyPress) -> bool:
        """Run the application's binding. Return False if it has passed the key on."""
        session = self._session
        self.bound_key = key
        if not callable(binding):
            self._run(binding, key)
            # The application has bound this command itself, so a binding of Enter to another
            # command does not overrule it. A validator does, unless the command is accept-line.
            has_validator = callable(self._bindings.own.get("Enter"))
            self._accept_if_asked(asks_enter=has_validator and binding != "accept-line")
        elif session.host is None or not session.host.run_binding(binding):
            return False
        else:
            self._draft.did(None)
            session.stop_waiting()
        return True

    def _run(self, name: str | Macro | None, key: KeyPress) -> None:
        """Run the named command, or start a macro. Beep if there is no command, or if it fails."""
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
        """Offer a key to the search, and return whether the search has used it.

        After False, the caller ends the search and runs the key's command.
        """
        session = self._session
        char = "" if key.meta else key.char
        if char >= " " and char.isprintable():
            search.add(char)
            return True
        binding = self._binding_in_search(key, char)
        if isinstance(binding, str) and search.take(binding):
            return True
        if isinstance(search, LineSearch) and key.name == "Enter":
            session.search = None
            self._draft.beep |= not search.find(search.query)
        elif binding in ("abort", "backward-delete-char"):
            session.abort_search()
        elif char in (ESC, "\n"):
            session.end_search()
        elif binding == "insert-newline":
            self._end_search_after_match(search)
        else:
            if key.name in ("Enter", "M-Enter"):  # a hook or a mode may have it start a new line
                self._end_search_after_match(search)
            return False
        session.command_is_done("abort")
        return True

    def _end_search_after_match(self, search: Search | LineSearch) -> None:
        """End the search with the cursor after the entry, where a new line cannot split it."""
        if isinstance(search, Search) and search.query:
            self._draft.buffer.cursor = len(self._draft.buffer)
        self._session.end_search()

    def _binding_in_search(self, key: KeyPress, char: str) -> Binding | Macro:
        """Return what a key is bound to, with Backspace and C-g the same in every keymap."""
        bindings = self._bindings
        if key.name in bindings.own:
            return bindings.own[key.name]
        if char in ("\x7f", "\b"):
            return "backward-delete-char"
        if char == "\a":
            return "abort"
        tty_wins = self._session.settings.bind_tty_special_chars
        return bindings.usual(key, key.name, line_is_empty=False, tty_wins=tty_wins)


class Pasting:
    """Follows one paste from piece to piece, even into a read that resumes the draft.

    Each piece usually goes in as it comes. But `on_insert` must see a paste whole, so for that hook
    the pieces are gathered first.
    """

    _was_cut = False  # a limit has refused part of the paste, so its later pieces are dropped
    _withheld_line_end = ""  # a final newline, inserted only if more of the paste follows
    gathered: str | None = None
    """The paste so far, while it is being gathered."""

    def read_began(self, draft: Draft) -> None:
        """Stop dropping the pieces of a paste that a limit has cut, if `draft` is empty.

        A read can end in the middle of a paste. If the next read resumes the text, later pieces
        must still be dropped, or the paste would have a gap in it. An empty draft has no start of
        the paste to leave a gap after.
        """
        if not draft.buffer:
            self._was_cut = False

    def take(self, draft: Draft, paste: Paste) -> None:
        """Insert one piece of a paste, or count it as dropped if an earlier piece did not fit."""
        buffer = draft.buffer
        text = paste.text if paste.first else self._withheld_line_end + paste.text
        self._withheld_line_end = ""
        if _ends_in_an_unseen_newline(draft, text):
            text = text[:-1]
            self._withheld_line_end = "\n"
        if self._was_cut and not paste.first:
            buffer.dropped += len(text)
        else:
            dropped = buffer.dropped
            draft.paste(text, paste.first)
            self._was_cut = buffer.dropped > dropped

    def gather(self, draft: Draft, paste: Paste) -> None:
        """Keep one piece of a paste for `take_gathered`, up to the longest line there can be."""
        so_far = self.gathered or ""
        kept = paste.text[: max(draft.buffer.limits.chars, LINE_LIMIT) - len(so_far)]
        self.gathered = so_far + kept
        if len(kept) < len(paste.text):
            draft.buffer.dropped += len(paste.text) - len(kept)
            draft.beep = True

    def take_gathered(self, draft: Draft) -> str:
        text = self.gathered or ""
        self.gathered = None
        return text[:-1] if _ends_in_an_unseen_newline(draft, text) else text


def _ends_in_an_unseen_newline(draft: Draft, text: str) -> bool:
    """Say whether pasted `text` ends in a newline while the draft is masked or not echoed.

    The caller then leaves the newline out. A password is often copied with its line end, and the
    user would not see that there is a newline to erase.
    """
    return draft.secrecy.cover is not None and text.endswith("\n")
