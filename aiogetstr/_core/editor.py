"""The line editor: events in, an edited buffer and requests to its host out."""

from collections.abc import Callable, Mapping, Sequence
from typing import Final, Protocol

from .buffer import Limits, LineBuffer
from .clusters import boundary_before
from .commands import COMMANDS
from .completion import Completer, Cycle, insert_shared_start, word_to_complete
from .draft import Draft
from .keymaps import CURSES, EMACS, Specials
from .keys import ESC, Event, Key, Paste
from .recall import Entries
from .result import ENDS_THE_LINE, Reason
from .search import Search
from .text import visible

Binding = str | Callable[[], object] | None
_LONGEST_QUERY: Final = 1024
_USUAL_SPECIALS: Final = Specials()


class Host(Protocol):
    """The read that an editor works for."""

    def end(self, reason: Reason) -> None: ...
    def end_on_request(self, reason: Reason) -> None: ...
    def call(self, function: Callable[[], object]) -> None: ...
    def clear_screen(self) -> None: ...
    def complete(self, word: str, step: int) -> None: ...
    def list_candidates(self, candidates: Sequence[str]) -> bool: ...
    def changed(self) -> None: ...
    def give_up_if_stranded(self) -> bool: ...


class LineEditor:
    """Turns keys into commands on a Draft. With no `bindings`, the keys are those of curses."""

    def __init__(
        self, bindings: Mapping[str, Binding] | None = None, history: Entries | None = None
    ) -> None:
        self.emacs = bindings is not None
        self.draft = Draft(history)
        self.buffer: LineBuffer = self.draft.buffer
        self.host: Host | None = None
        self.completer: Completer | None = None
        self.own_prompt = ""
        self.prompt = ""
        self.stops = ""
        """Printable characters that are more than text."""
        self.quoting = False
        self._keymap = EMACS if self.emacs else CURSES
        self._cycle: Cycle | None = None
        self._search: Search | None = None
        self._last_query = ""
        self._specials = _USUAL_SPECIALS
        self._function_keys_are_text = False
        self._paste_was_cut = False
        self._withheld_line_end = ""
        self.bind(bindings or {})

    def bind(self, bindings: Mapping[str, Binding]) -> None:
        self._bindings = bindings
        self._chord = ""
        self._chords = {"C-x"} if self.emacs else set()
        self._bound_text = ""
        for name in bindings:
            keys = name.split()
            self._chords.update(" ".join(keys[:end]) for end in range(1, len(keys)))
            self._bound_text += " " if keys[0] == "Space" else keys[0] * (len(keys[0]) == 1)
        self.stops = self._bound_text + "".join(self._specials[:3])

    def begin(
        self,
        host: Host,
        initial: str,
        limits: Limits,
        echo: bool,
        specials: Specials,
        function_keys_are_text: bool = False,
    ) -> None:
        self.host = host
        self._specials = specials
        self._function_keys_are_text = function_keys_are_text
        self._paste_was_cut = False
        self.stops = self._bound_text + specials.erase + specials.kill + specials.eof
        self.draft.begin(initial, limits, echo)
        if not self.draft.is_in_history:
            self.end_search()
        if not self.buffer:
            self._withheld_line_end = ""

    def finish(self, reason: Reason | None) -> None:
        """The read is over. The draft stays unless the line is too."""
        self.host = None
        self.prompt = self.own_prompt
        self.draft.secrecy.read_ended()
        if self.emacs and reason in ENDS_THE_LINE:
            self.quoting, self._chord, self._search = False, "", None
            self.draft.clear()

    @property
    def shown_prompt(self) -> str:
        return visible(self._search.prompt) if self._search else self.prompt

    @property
    def wants_escape(self) -> bool:
        """False where Esc can only begin a Meta key, however long the next key takes."""
        return not self.emacs or "Esc" in self._bindings or self._search is not None

    @property
    def inserts_any_plain_key(self) -> bool:
        if self._search or self._chord or any(" " <= char <= "~" for char in self.stops):
            return False
        return len(self.buffer) < self.buffer.limits.chars and self.buffer.has_room("", "a")

    def end_search(self) -> None:
        if self._search:
            self._last_query = self._search.query or self._last_query
            self._search = None

    def take(self, event: Event) -> None:
        draft = self.draft
        if self._search and self._search_takes(self._search, event):
            return
        self.end_search()
        draft.next_command()
        quoting, self.quoting = self.quoting, False
        if isinstance(event, str):
            if self._chord:
                self._press(Key("Space" if event[0] == " " else event[0], event[0]))
                event = event[1:]
            draft.insert(event, typed=True)
        elif isinstance(event, Paste):
            self._paste(event)
        elif quoting:
            self._insert_key(event)
        else:
            self._press(event)

    def _paste(self, paste: Paste) -> None:
        self._chord = ""
        text = paste.text if paste.first else self._withheld_line_end + paste.text
        # A password is often copied with its line end, which nobody could see or know to erase.
        withholds = self.draft.secrecy.cover is not None and text.endswith("\n")
        text, self._withheld_line_end = (text[:-1], "\n") if withholds else (text, "")
        if self._paste_was_cut and not paste.first:
            self.buffer.dropped += len(text)
        else:
            dropped = self.buffer.dropped
            self.draft.paste(text, paste.first)
            self._paste_was_cut = self.buffer.dropped > dropped

    def _binding(self, key: Key, name: str) -> Binding:
        if name in self._bindings:
            return self._bindings[name]
        specials = self._specials
        if key.char and key.char == specials.interrupt:
            return "interrupt"
        if key.char and not key.meta and name == key.name:
            if key.char == specials.erase:
                return "backward-delete-char"
            if key.char == specials.kill:
                return "unix-line-discard"
            if key.char == specials.eof and not self.buffer:
                return "end-of-file"
        if name in self._keymap:
            return self._keymap[name]
        if key.meta:  # Caps Lock does not change what Meta keys do
            return self._keymap.get(name[:-1] + name[-1].lower())
        is_text = not self.emacs or (key.char >= " " and name == key.name)
        return "self-insert" if is_text else None

    def _press(self, key: Key) -> None:
        host, draft = self.host, self.draft
        assert host is not None
        interrupts = bool(key.char) and key.char == self._specials.interrupt
        before = f"{self._chord} " if self._chord and not interrupts else ""
        name = before + key.full_name
        if not (key.full_name and (name in self._bindings or name in self._chords)):
            name = before + key.name
        self._chord = name if name in self._chords and name not in self._bindings else ""
        if self._chord:
            return
        match binding := self._binding(key, name):
            case "accept-line":
                host.end(Reason.NEWLINE)
            case str() if binding in COMMANDS:
                if not COMMANDS[binding](draft):
                    draft.beep = True
            case "self-insert":
                self._insert_key(key)
            case "interrupt":
                host.end(Reason.INTERRUPT)
            case "end-of-file":
                host.end(Reason.EOF)
            case "clear-screen":
                host.clear_screen()
            case "quoted-insert":
                self.quoting = True
            case "complete":
                if not self._complete(1):
                    self._insert_key(key)
            case "menu-complete-backward":
                draft.beep |= not self._complete(-1)
            case "reverse-search-history" if walk := draft.walk():
                lines = walk.lines(draft.secrecy.disclosed() or "")
                self._search = Search(lines, walk.index, self.buffer.cursor)
            case str() | None:
                draft.beep = True
            case _:
                host.call(binding)

    def _complete(self, step: int) -> bool:
        word = word_to_complete(self.draft) if self.completer else None
        if word is None or self.host is None:
            return False
        if self._cycle and self.draft.follows("cycle"):
            self._cycle.step(step)
        else:
            self.host.complete(word, step)
        return True

    def offer(self, candidates: Sequence[str], step: int) -> None:
        """Take a completer's answer."""
        word = word_to_complete(self.draft)
        if word is None or self.host is None or insert_shared_start(self.draft, word, candidates):
            return
        if not self.host.list_candidates(candidates):
            self._cycle = Cycle(self.draft, word, candidates)
            self._cycle.step(step)

    def _insert_key(self, key: Key) -> None:
        char = key.char or (chr(key.code & 0xFF) if self._function_keys_are_text else "")
        if char and char != "\0" and not key.meta:
            self.draft.insert(char, typed=True)
        else:
            self.draft.beep = True

    def _search_takes(self, search: Search, event: Event) -> bool:
        """Any key that is not the search's own ends it, and then does its usual work."""
        command = self._binding(event, event.name) if isinstance(event, Key) else None
        if not isinstance(event, Key):
            more = event if isinstance(event, str) else event.text
        else:
            more = event.char if event.char.isprintable() and not event.meta else ""
        if more:
            # One key at a time: a query that fails leaves the last match on the screen.
            for char in more[: _LONGEST_QUERY - len(search.query)]:
                if search.failed:
                    search.query += char
                else:
                    search.find(search.query + char)
        elif command == "reverse-search-history":
            search.find(search.query or self._last_query, again=bool(search.query))
        elif command == "backward-delete-char":
            search.find(search.query[: boundary_before(search.query, len(search.query))])
        elif command == "abort":
            search.index, search.offset = search.origin
            self._search, search.failed = None, False
        elif isinstance(event, Key) and event.char in (ESC, "\n") and not event.meta:
            self.end_search()
            return True
        else:
            return False
        self.draft.recall(search.index)
        self.buffer.cursor = min(search.offset, len(self.buffer))
        self.draft.beep |= search.failed
        return True


COMMAND_NAMES: Final = frozenset({*COMMANDS, *EMACS.values(), "interrupt", "end-of-file"})
