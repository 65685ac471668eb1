"""The line editor, as a read sees it: it takes events, and says how the field should look.

All that keys can change is in the `session`, the `bindings` and the `dispatch`. When a draft
becomes a secret (`draft/secrecy.py`), a second session is put aside: the *successor*, which has
only what was known before. When the secret is over, the successor takes over, and the three old
objects are thrown away. So whatever a hidden read has touched goes in one step, with no list of
things to clear.

That step is taken only between reads. The `LineEditor` itself and the settings outlast a secret, so
no key may write to them.
"""

from typing import NamedTuple

from ..keys.events import Event, Paste, Specials
from ..keys.names import Detail
from ..keys.parser import EVERY_KEY
from ..keys.protocol import Escape
from ..result import ENDS_THE_LINE, Reason
from ..rules import Rules
from .commands.history import go_to_entry
from .dispatch import Dispatch
from .draft.buffer import Limits
from .draft.draft import Draft
from .draft.entries import Entries
from .draft.history_search import upper_rows
from .host import Host
from .keymap.bindings import CURSES, PDCURSES_GETSTR, Bindings
from .lookup import EMACS, keymap_named, new_vi
from .session import Session
from .settings import Settings


class Announced(NamedTuple):
    """What `on_change` was last called for."""

    revision: int | None = None
    """The text's revision, or None if it was empty."""
    keymap: str = "emacs"
    menu: object = None
    """The state of the completion menu, or None if it was closed."""


class LineEditor:
    """Edits one line after another, for one read at a time.

    With a `history`, it is the core of a public `Editor`. With None, it serves one read that has no
    Editor: it has the keys of curses, and remembers nothing.
    """

    announced = Announced()
    prompt = ""
    """The pending read's prompt or, between reads, `own_prompt`."""
    own_prompt = ""
    """The Editor's own prompt, which is used by a read that is given none."""
    _successor: Session | None = None  # there is one for as long as the draft is a secret
    _revision_before_secret = 0

    def __init__(self, history: Entries | None = None) -> None:
        self._history = history
        self.is_curses = history is None
        bindings = Bindings(CURSES if self.is_curses else EMACS)
        self._use(Session(Draft(history), Settings(), bindings, new_vi))

    def _use(self, session: Session) -> None:
        self.session = session
        self.draft = session.draft
        self.bindings = session.bindings
        self.dispatch = Dispatch(session)

    # Secrets

    def _begin_secret(self) -> None:
        """Mark the draft as a secret, and put aside the session that will follow it."""
        if self._successor is None:
            self._successor = self.session.successor()
            self._revision_before_secret = self.draft.buffer.revision
            self.draft.secrecy.is_secret = True

    def _call_off_secret(self) -> None:
        """Make a secret draft an ordinary one again, if it has never had any text."""
        successor = self._successor
        buffer = self.draft.buffer
        if successor is None or buffer or buffer.revision != self._revision_before_secret:
            return
        self._successor = None
        self.draft.secrecy.is_secret = False
        # Keys that insert nothing, such as a count or vi's `f` with its letter, are forgotten.
        self._start_afresh()
        if self.session.vi is not None:
            self.session.vi.copy_from(successor.vi or new_vi(successor))

    def _end_secret(self) -> None:
        """Throw away a secret draft, if there is one, and all that its reads have touched."""
        if self._successor is None:
            return
        # These three give nothing away. The application has set the mask and the bindings itself,
        # and it has seen `bound_key`, since that key ran one of its bindings.
        mask = self.draft.secrecy.mask
        own_bindings = self.bindings.own
        bound_key = self.dispatch.bound_key
        self._use(self._successor)
        self._successor = None
        self.draft.secrecy.mask = mask
        self.dispatch.bound_key = bound_key
        self.bindings.set_own(own_bindings)
        self.follow_keymap()

    def _restart_secret(self, text: str, cursor: int) -> None:
        """Start a new secret draft with this text, and drop all else that the old one touched."""
        self._end_secret()
        self._begin_secret()
        self.draft.start_over(text)
        self.draft.buffer.cursor = cursor

    # What the application sets

    def set_mask(self, mask: str | None) -> None:
        """Set what shows in place of each character, or with None show the text.

        During a read, a mask makes the draft a secret. If the read has already ended, the screen
        does not change, so lifting the mask then cannot show a password.
        """
        host = self.session.host
        secrecy = self.draft.secrecy
        secrecy.mask = mask
        if mask is not None:
            self.session.end_search()
        if host is None:
            return
        if mask is not None:
            self._begin_secret()
        is_lifted_too_late = mask is None and host.is_being_cancelled()
        if host.has_ended() or is_lifted_too_late:
            return
        secrecy.apply_mask()
        if secrecy.cover is None:
            self._call_off_secret()

    def set_newline(self, newline: str) -> None:
        """Set what stands for a line end, in this draft and those that follow."""
        self.session.end_search()
        self.draft.use_newline(newline)
        if self._successor is not None:
            self._successor.draft.use_newline(newline)

    def set_text(self, text: str) -> None:
        """Replace the text. Between reads, that starts a new draft.

        Text that only extends or shortens a secret is still a secret. Other text that replaces a
        hidden draft stays hidden until the next read, whose mask and echo mode then decide.
        """
        self.session.end_search()
        secrecy = self.draft.secrecy
        if self.session.host is not None:
            self._mask_new_text()
            self.draft.set_text(text)
        elif secrecy.is_continued_by(text):
            self._restart_secret(text, len(text))
        else:
            self._end_secret()
            self.draft.start_over(text)
            self.draft.secrecy.is_undecided = secrecy.is_hidden and text != ""

    def insert(self, text: str) -> None:
        self.session.end_search()
        self._mask_new_text()
        self.draft.insert(text)

    def _mask_new_text(self) -> None:
        """Apply a mask that was set after the read had ended, so that new text never shows."""
        if self.draft.secrecy.mask is not None:
            self.draft.secrecy.apply_mask()

    # Reads

    def begin(
        self, host: Host, prompt: str, initial: str, limits: Limits, echo: bool, specials: Specials
    ) -> None:
        """Start work for a read, with the draft that the last read left or with a new one.

        `initial` is the text to start with. `specials` has the tty's erase, kill and such
        characters.
        """
        is_concealed = self.draft.secrecy.conceals(echo)
        if self.draft.secrecy.is_secret:
            if not self.draft.is_resumed_by(initial, echo):
                self._end_secret()
            elif not is_concealed:  # the application shows it on purpose
                self._restart_secret(initial, self.draft.buffer.cursor)
        session = self.session
        session.host = host
        self.dispatch.bound_key = None
        self.prompt = prompt or self.own_prompt
        self.bindings.set_specials(specials)
        if is_concealed:
            self._begin_secret()
        resumes_the_draft = self.draft.begin(initial, limits, echo)
        if not resumes_the_draft:
            self._start_afresh()
        self.dispatch.pasting.read_began(self.draft)
        if session.search and not self.draft.is_in_history:
            session.end_search()
        if session.next_entry is not None:
            self._recall_next_entry(session.next_entry)

    def follow_dialect(self, dialect: Rules) -> None:
        """Give the read that has just begun the keys of a curses implementation."""
        self.session.function_keys_are_text = dialect.function_keys_are_text
        if dialect.has_pdcurses_keys and self.is_curses:
            self.session.expands_tabs = True
            self.bindings.use(PDCURSES_GETSTR, {})

    def _recall_next_entry(self, number: int) -> None:
        """Start an empty line from the history entry that `operate-and-get-next` has chosen."""
        self.session.next_entry = None
        if not self.draft.buffer and (walk := self.draft.walk()):
            go_to_entry(self.session, lambda at, last: number - walk.first_number)

    def settle(self) -> None:
        """End any paste, search or menu, and leave its text in the draft.

        A read calls this before `finish`, when its line ends or is paused.
        """
        self.dispatch.finish_paste()
        self.session.end_search()
        if self.session.menu is not None:
            self.session.menu.close()

    def finish(self, reason: Reason | None) -> None:
        """Stop work for a read. The draft stays for the next read, unless its line has ended.

        `reason` is None if the read was cancelled or failed with its line unfinished.
        """
        session = self.session
        session.host = None
        self.prompt = self.own_prompt
        if self.is_curses:
            return
        if self.draft.secrecy.is_hidden or reason in (Reason.INTERRUPT, Reason.EOF):
            self.drop_waiting_keys()
        if session.menu is not None and session.menu.is_waiting:
            session.menu.completer = None  # its call is cancelled, so the next read must ask again
        if reason is not Reason.NEWLINE:
            session.next_entry = None
        if reason in ENDS_THE_LINE:
            self.drop_draft()

    def line_has_passed(self, text: str, is_typed: bool) -> None:
        """Reset the editor, after `_reading/waiting_line.py` has returned `text` unedited.

        The line goes into history if a person typed it (`is_typed`), and not if it came from a
        pipe.
        """
        self.dispatch.bound_key = None
        self.drop_draft()
        if is_typed and self._history is not None:
            self._history.append(text)

    def drop_waiting_keys(self) -> None:
        """Drop every key that the editor holds but has not run, and any recording.

        Those are the rest of a macro, half a chord, and the typed keys that follow the first of a
        chord that came to nothing. The last kind is queued as a macro is, and outlasts its stop.
        """
        self.session.stop_macros()
        self.bindings.drop_chord()
        if self.session.is_playing:
            self.session.macros.forget_typed_keys()

    def drop_draft(self) -> None:
        """Empty the draft, and switch every mode off."""
        self._end_secret()
        self._start_afresh()
        self.draft.clear()

    def _start_afresh(self) -> None:
        self.bindings.drop_chord()
        self.dispatch.pasting.gathered = None
        self.session.start_afresh()
        self.follow_keymap()

    def use_mode(self, mode: str) -> None:
        """Switch to "emacs" or "vi", for the application or the inputrc."""
        session = self.session
        keymap = session.keymap
        session.use_mode(mode)
        if self._successor is not None:
            self._successor.use_mode(mode)
        if session.host is None and session.keymap != keymap:
            # The next read does not call `on_change` just for this.
            self.announced = self.announced._replace(keymap=session.keymap)
        self.follow_keymap()

    def follow_keymap(self) -> None:
        """Have the bindings use the keymap that the session is in."""
        session = self.session
        if not self.is_curses:
            self.bindings.use(keymap_named(session.keymap), session.user_bindings)

    # What the editor needs from the parser

    @property
    def key_chars(self) -> str:
        """The characters that the parser must give as KeyPresses, and not in runs of text."""
        if self.bindings.chord or self.session.looks_at_each_key:
            return EVERY_KEY
        return self.bindings.key_chars

    @property
    def escape(self) -> Escape:
        """How the parser is to treat ESC: as a key, as the Meta prefix, or as vi does."""
        session = self.session
        if session.keymap != "emacs":
            return Escape.VI
        is_a_mode_on = session.search or (session.menu and session.open_menu)
        is_a_key = self.is_curses or is_a_mode_on or self.bindings.binds_escape
        return Escape.KEY if is_a_key else Escape.META

    @property
    def key_detail(self) -> Detail:
        """The least that the terminal must be asked for, to tell apart the keys that are in use."""
        if self.session.settings.wants_lines:
            return max(self.bindings.detail, Detail.ENTER_AND_TAB)
        return self.bindings.detail

    # Events

    def take(self, event: Event) -> None:
        """Act on one event: a key, a piece of a paste, or a run of plain text."""
        session = self.session
        if session.next_entry is not None:  # a validator refused `operate-and-get-next`'s line
            session.next_entry = None
        if self.dispatch.pasting.gathered is not None:
            continues_the_paste = isinstance(event, Paste) and not event.first
            if not continues_the_paste:
                self.dispatch.finish_paste()
        if not isinstance(event, str):
            session.record(event, starts_a_command=not self.bindings.chord)
            keymap = session.keymap
            self.dispatch.take(event)
            if keymap != session.keymap:
                self.follow_keymap()
        elif session.search:
            session.search.add(event)
        else:
            self.draft.next_command()
            self.draft.insert(event, typed=True)

    def give_up_on_chord(self) -> None:
        """Run the keys of an unfinished chord by themselves, now that its time is up."""
        self.dispatch.take_chord_as_keys()
        self.follow_keymap()

    # How it looks

    @property
    def shown_prompt(self) -> str:
        """The prompt, with the editing mode, a search or a numeric argument in it."""
        session = self.session
        prompt = self.prompt
        if session.settings.show_mode_in_prompt:
            above, newline, last = prompt.rpartition("\n")
            prompt = above + newline + session.settings.mode_string(session.keymap) + last
        if session.search:
            return session.search.prompt(prompt)
        if session.argument and session.argument.is_open and not self.draft.secrecy.is_hidden:
            return upper_rows(prompt) + f"(arg: {session.count}) "
        return prompt
