"""The line editor, as a read sees it: it takes events, and says how the field should look."""

from ..keys.events import Event, Key, Paste, Specials
from ..keys.parser import EVERY_KEY, Escape
from ..result import ENDS_THE_LINE, Reason
from .bindings import Bindings
from .buffer import Limits
from .dispatch import Dispatch
from .history_edits import go_to_entry
from .keymaps import CURSES, EMACS, keymap_named
from .recall import Entries
from .session import Host, Session

Appearance = tuple[str, str | None, int, int, int]
"""The prompt, what covers the text, the settings' revision, the text's, and the cursor."""


class LineEditor:
    """With a history it is a public Editor's. Without, it has the keys of curses and no memory."""

    told: tuple[int | None, str] = None, "emacs"
    """What `on_change` last saw: the text's revision, or None if it was empty, and the keymap."""
    prompt = ""
    own_prompt = ""
    """The prompt of a read that names none."""

    def __init__(self, history: Entries | None = None) -> None:
        self._history, self.is_curses = history, history is None
        self.session = Session(history)
        self.draft = self.session.draft
        self.bindings = Bindings(CURSES if self.is_curses else EMACS)
        self.dispatch = Dispatch(self.session, self.bindings)

    # Reads

    def begin(
        self, host: Host, prompt: str, initial: str, limits: Limits, echo: bool, specials: Specials
    ) -> None:
        session = self.session
        session.host, self.dispatch.bound_key = host, None
        self.prompt = prompt or self.own_prompt
        self.bindings.set_specials(specials)
        if not self.draft.begin(initial, limits, echo):
            self._start_afresh()
        self.dispatch.pasting.read_began(self.draft)
        if session.search and not self.draft.is_in_history:
            session.end_search()
        if session.next_entry is not None:
            self._recall_next_entry(session.next_entry)

    def _recall_next_entry(self, number: int) -> None:
        self.session.next_entry = None
        if not self.draft.buffer and (walk := self.draft.walk()):
            go_to_entry(self.session, lambda at, last: number - walk.first_number)

    def finish(self, reason: Reason | None) -> None:
        """The read is over. The draft stays unless the line is too."""
        session, draft = self.session, self.draft
        session.host = None
        self.prompt = self.own_prompt
        draft.secrecy.read_ended()
        if self.is_curses:
            return
        if draft.secrecy.is_hidden or reason in (Reason.INTERRUPT, Reason.EOF):
            session.stop_macros()
            self.bindings.drop_chord()
            if session.is_playing:
                session.macros.forget_typed_keys()
        if reason in ENDS_THE_LINE:
            self.drop_draft()

    def takes_a_line_as_it_stands(self) -> bool:
        """Whether a read of plain text and Enter would show and return that text, and no more."""
        session, settings = self.session, self.session.settings
        if session.host or self.draft.buffer or self.draft.secrecy.is_hidden:
            return False
        if session.search or session.is_playing or session.next_entry is not None:
            return False
        if settings.follows_the_text or settings.wants_lines or settings.show_mode_in_prompt:
            return False
        is_usual = session.keymap == "emacs" and not self.bindings.has_enter
        return is_usual and self.stops is not EVERY_KEY

    def line_has_passed(self, text: str, is_typed: bool) -> None:
        """Be as after such a read."""
        self.dispatch.bound_key = None
        self.drop_draft()
        if is_typed and self._history is not None:
            self._history.append(text)

    def drop_draft(self) -> None:
        self._start_afresh()
        self.draft.clear()

    def _start_afresh(self) -> None:
        self.bindings.drop_chord()
        self.session.start_afresh()
        self.follow_keymap()

    def use_mode(self, mode: str) -> None:
        session = self.session
        if (mode == "emacs") != (session.keymap == "emacs"):
            session.stop_waiting()
            session.overwrites = False
            session.use_keymap("emacs" if mode == "emacs" else "vi-insert")
            if session.host is None:
                self.told = self.told[0], session.keymap
            self.follow_keymap()

    def follow_keymap(self) -> None:
        session = self.session
        if not self.is_curses:
            self.bindings.use(keymap_named(session.keymap), session.user_bindings)

    # What it needs from the parser

    @property
    def stops(self) -> str:
        """The characters that must come as Keys, and not in runs of text."""
        if self.bindings.chord or self.session.looks_at_each_key:
            return EVERY_KEY
        return self.bindings.stops

    @property
    def escape(self) -> Escape:
        if self.session.keymap != "emacs":
            return Escape.VI
        is_a_key = self.is_curses or self.session.search or self.bindings.knows("Esc")
        return Escape.KEY if is_a_key else Escape.META

    @property
    def wants_modified_keys(self) -> bool:
        return self.bindings.has_modified_keys or self.session.settings.wants_lines

    # Events

    def next_played(self) -> Key | Paste | None:
        """A macro's next key, which comes before any that is typed."""
        return self.session.macros.next() if self.session.is_playing else None

    def take(self, event: Event) -> None:
        session = self.session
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
        self.dispatch.take_chord_as_keys()
        self.follow_keymap()

    # How it looks

    @property
    def shown_prompt(self) -> str:
        session, prompt = self.session, self.prompt
        if session.settings.show_mode_in_prompt:
            above, newline, last = prompt.rpartition("\n")
            prompt = above + newline + session.settings.mode_string(session.keymap) + last
        if session.search:
            return session.search.prompt(prompt)
        if session.argument and session.argument.is_open and not self.draft.secrecy.is_hidden:
            return "".join(prompt.rpartition("\n")[:2]) + f"(arg: {session.count}) "
        return prompt

    def appearance(self) -> Appearance:
        """All that a field is drawn from. While this stays equal, what was drawn is still right."""
        draft = self.draft
        prompt, cover = self.shown_prompt, draft.secrecy.cover
        settings = self.session.settings.revision
        if cover == "":
            return prompt, cover, settings, 0, 0
        return prompt, cover, settings, draft.buffer.revision, draft.buffer.cursor

    def appends_plain_keys(self) -> bool:
        """Whether any printable ASCII key would be added to the end of the text, and no more."""
        session = self.session
        if session.search or session.is_playing or session.settings.follows_the_text:
            return False
        stops = self.stops
        if stops is EVERY_KEY or any(" " <= char <= "~" for char in stops):
            return False
        return self.draft.buffer.can_append_ascii()
