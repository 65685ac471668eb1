"""The line editor: it takes events, and runs their commands."""

from typing import Final

from ..keys.events import ESC, Event, Key, Paste, Specials
from ..result import ENDS_THE_LINE, Reason
from .bindings import Binding, Bindings
from .buffer import Limits
from .commands import COMMANDS
from .keymaps import CURSES, EMACS
from .recall import Entries
from .search import Search
from .session import Host, Session

Appearance = tuple[str, str | None, int, int, int]
"""The prompt, what covers the text, the settings' revision, the text's, and the cursor."""

_NEWLINE_KEYS: Final = ("M-Enter", "S-Enter")
_ROW_KEYS: Final = {"Up": -1, "C-p": -1, "Down": 1, "C-n": 1}


class LineEditor:
    """With a history it is a public Editor's. Without, it has the keys of curses and no memory."""

    told_revision: int | None = None
    """The revision of the text that `on_change` last saw; None if that was empty."""
    bound_key: Key | None = None
    """The key that last ran one of the application's bindings, since a read began."""

    def __init__(self, history: Entries | None = None) -> None:
        self.is_curses = history is None
        self.session = Session(history)
        self.draft = self.session.draft
        self.bindings = Bindings(CURSES if self.is_curses else EMACS)
        self.prompt = ""
        self.own_prompt = ""
        """The prompt of a read that names none."""
        self._paste_was_cut = False
        self._withheld_line_end = ""

    def begin(
        self, host: Host, prompt: str, initial: str, limits: Limits, echo: bool, specials: Specials
    ) -> None:
        self.session.host, self.bound_key = host, None
        self.prompt = prompt or self.own_prompt
        self.bindings.set_specials(specials)
        self.draft.begin(initial, limits, echo)
        self._paste_was_cut = False
        if not self.draft.buffer:
            self._withheld_line_end = ""
        if self.session.search and not self.draft.is_in_history:
            self.session.end_search()

    def finish(self, reason: Reason | None) -> None:
        """The read is over. The draft stays unless the line is too."""
        session = self.session
        session.host = None
        self.prompt = self.own_prompt
        self.draft.secrecy.read_ended()
        if reason in ENDS_THE_LINE and not self.is_curses:
            session.is_quoting, session.search, self.bindings.chord = False, None, ""
            self.draft.clear()

    @property
    def shown_prompt(self) -> str:
        search = self.session.search
        return search.prompt if search else self.prompt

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
        bindings = self.bindings
        if self.session.search or bindings.chord or bindings.stops_plain_keys:
            return False
        return self.draft.buffer.can_append_ascii() and not self.session.settings.follows_the_text

    @property
    def wants_modified_keys(self) -> bool:
        return self.bindings.has_modified_keys or self.session.settings.wants_lines

    @property
    def wants_escape(self) -> bool:
        """False where Esc can only begin a Meta key, however long the next key takes."""
        return self.is_curses or self.bindings.has_own("Esc") or self.session.search is not None

    def take(self, event: Event) -> None:
        session = self.session
        if type(event) is Key and event.position and not self.bindings.has_own(event.name):
            self._point(event)
            return
        if session.search:
            if self._search_takes(session.search, event):
                return
            session.end_search()
        self.draft.next_command()
        is_quoted, session.is_quoting = session.is_quoting, False
        if isinstance(event, str):
            self._type(event)
        elif isinstance(event, Paste):
            self._paste(event)
        elif is_quoted:
            self._run("self-insert", event)
        else:
            self._press(event)

    def _type(self, text: str) -> None:
        if self.bindings.chord:
            self._press(Key("Space" if text[0] == " " else text[0], text[0]))
            text = text[1:]
        self.draft.insert(text, typed=True)

    def _paste(self, paste: Paste) -> None:
        buffer = self.draft.buffer
        self.bindings.chord = ""
        text = paste.text if paste.first else self._withheld_line_end + paste.text
        self._withheld_line_end = ""
        if self.draft.secrecy.cover is not None and text.endswith("\n"):
            # A password is often copied with its line end, which nobody could see to erase.
            text, self._withheld_line_end = text[:-1], "\n"
        if self._paste_was_cut and not paste.first:
            buffer.dropped += len(text)
        else:
            dropped = buffer.dropped
            self.draft.paste(text, paste.first)
            self._paste_was_cut = buffer.dropped > dropped

    def _press(self, key: Key) -> None:
        session, bindings = self.session, self.bindings
        if (name := bindings.press(key)) is None:
            return
        if name == "Enter" and key.full_name in _NEWLINE_KEYS and session.is_multiline:
            name = key.full_name
        if bindings.has_own(name) and self._run_own(bindings.own(name), key):
            return
        if key.position is not None:
            self._point(key)
        elif name in _NEWLINE_KEYS and session.is_multiline:
            self._run("insert-newline", key)
        elif not (
            name in _ROW_KEYS and session.is_multiline and session.move_by_row(_ROW_KEYS[name])
        ):
            name = key.name if name == key.full_name else name
            self._run(bindings.usual(key, name, line_is_empty=not self.draft.buffer), key)

    def _run_own(self, binding: Binding, key: Key) -> bool:
        self.bound_key, host = key, self.session.host
        if callable(binding):
            return host is not None and host.run_binding(binding)
        self._run(binding, key)
        return True

    def _point(self, key: Key) -> None:
        """An unbound mouse key interrupts nothing, and does not beep."""
        if key.name == "Click" and key.position is not None:
            self.session.click(*key.position)

    def _run(self, command: str | None, key: Key) -> None:
        self.session.key = key
        if command is None or not COMMANDS[command].run(self.session):
            self.draft.beep = True

    def _search_takes(self, search: Search, event: Event) -> bool:
        """False for a key that ends the search and then does its usual work."""
        if not isinstance(event, Key):
            search.add(event if isinstance(event, str) else event.text)
            return True
        binding = self.bindings.look_up(event, event.name, line_is_empty=not self.draft.buffer)
        char = "" if event.meta else event.char
        if char and char.isprintable():
            search.add(char)
        elif isinstance(binding, str) and (in_search := COMMANDS[binding].in_search):
            in_search(self.session, search)
        elif char in (ESC, "\n"):
            self.session.end_search()
        else:
            return False
        return True
