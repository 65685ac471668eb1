"""Completions in a draft: the slot where they go, and the state of the menu that offers them.

`commands/menu.py` has the keys and hooks that change that state.

| state    | meaning                                        | how to tell              |
|----------|------------------------------------------------|--------------------------|
| closed   | It has no candidates.                          | not `is_open`            |
| open     | It has candidates, and the word is as typed.   | `selected` is None       |
| selected | A candidate stands in the draft, for the word. | `selected` is its index  |

A closed or an open menu may also be waiting for an async completer.

The menu is not told of edits. It remembers the text's revision and the cursor that it last saw, and
`is_current` says whether the draft still has them.
"""

from typing import Final

from ...candidates import Candidate, Completions
from .draft import Draft

PAGE: Final = 8
"""The most candidates that show at once."""


class WordSlot:
    """The word before the cursor, which one completion after another can replace.

    With `skips_completed_text`, a completion also takes the place of the text after the cursor, as
    far as that agrees with it. So "Make|file" becomes "Makefile", and not "Makefilefile".

    A slot is valid only while nothing else edits the draft or moves its cursor.
    """

    def __init__(self, draft: Draft, word: str, skips_completed_text: bool) -> None:
        self._draft = draft
        self._word = word
        self._skips_completed_text = skips_completed_text
        self.start = draft.buffer.cursor - len(word)
        self._skipped = ""  # the text after the word that the present completion has replaced

    def put(self, text: str) -> None:
        """Replace the word, or the last completion, with `text`, as one step to undo."""
        draft = self._draft
        if self._is_there_already(text):  # as in readline, that leaves nothing to undo
            self._skipped = text[len(self._word) :]
            draft.buffer.cursor = self.start + len(text)
            return
        with draft.one_step():
            if self._skipped:
                self.restore()
            if self._skips_completed_text:
                self._skipped = self._text_to_skip(text)
            draft.replace(self.start, draft.buffer.cursor + len(self._skipped), "")
            draft.insert(text)

    def _is_there_already(self, text: str) -> bool:
        """Say whether `text` is the word as it was typed, and text after it that can be skipped."""
        if not self._skips_completed_text or len(text) <= len(self._word):
            return False
        secrecy = self._draft.secrecy
        is_as_typed = secrecy.disclosed(self.start, self._draft.buffer.cursor) == self._word
        if self._skipped or not is_as_typed:
            return False
        return secrecy.disclosed(self.start, self.start + len(text)) == text

    def _text_to_skip(self, text: str) -> str:
        """Return the text after the cursor with which `text` goes on from the word."""
        if not text.startswith(self._word):
            return ""
        cursor = self._draft.buffer.cursor
        added = text[len(self._word) :]
        following = self._draft.secrecy.disclosed(cursor, cursor + len(added)) or ""
        length = 0
        while length < len(following) and following[length] == added[length]:
            length += 1
        return following[:length]

    def restore(self) -> None:
        draft = self._draft
        with draft.one_step():
            draft.replace(self.start, draft.buffer.cursor, self._word + self._skipped)
        draft.buffer.cursor = self.start + len(self._word)
        self._skipped = ""


class Menu:
    """The candidates for the word before one draft's cursor, and which of them is selected."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._found: Completions = {}
        self._texts: list[str] = []
        self._slot: WordSlot | None = None
        self._selected: int | None = None
        self._top = 0  # the index of the first candidate that shows
        self._revision = 0  # goes up when the candidates change
        self._text_revision: int | None = None
        self._cursor = 0

        self.completer: object = None
        """The completer that was last asked."""
        self.is_waiting = False
        """Whether the completer has been asked about the present word, and has not answered."""
        self.moves_owed: list[str] = []
        """The names of the keys pressed while `is_waiting`, which act when the answer comes."""
        self.has_used_the_key = False
        """Whether the key that is being run is the menu's. Any other key closes it."""

    # What it shows

    @property
    def is_open(self) -> bool:
        return bool(self._texts)

    @property
    def count(self) -> int:
        return len(self._texts)

    @property
    def selected(self) -> int | None:
        """The index of the candidate that stands in the draft, if one does."""
        return self._selected if self.is_current else None

    @property
    def state(self) -> tuple[int, int | None]:
        """A value that changes whenever the candidates or the selection do."""
        return self._revision, self.selected

    def candidates(self) -> tuple[Candidate, ...]:
        return tuple(map(Candidate._make, self._found.items()))

    def page(self) -> tuple[tuple[Candidate, ...], int | None]:
        """Return the candidates that show, and the index among them of the selection."""
        texts = self._texts[self._top : self._top + PAGE]
        candidates = tuple(Candidate(text, self._found[text]) for text in texts)
        selected = self.selected
        return candidates, None if selected is None else selected - self._top

    # Following the draft

    @property
    def is_current(self) -> bool:
        """Whether the text and the cursor are as the menu last saw them."""
        return not self.has_missed_an_edit and self._cursor == self._draft.buffer.cursor

    @property
    def has_missed_an_edit(self) -> bool:
        """Whether the text has changed since the menu last saw it."""
        return self._text_revision != self._draft.buffer.revision

    def _see_draft(self) -> None:
        self._text_revision = self._draft.buffer.revision
        self._cursor = self._draft.buffer.cursor

    def wait_for(self, completer: object) -> None:
        """Note that a completer is being asked. The old candidates show until it answers."""
        self.completer = completer
        self.is_waiting = True
        self.moves_owed = []
        self._selected = None
        self._see_draft()

    def offer(self, found: Completions, slot: WordSlot | None) -> None:
        """Show these candidates for the word in `slot`, and select none.

        If `found` is empty, the menu closes.
        """
        texts = list(found)
        if texts != self._texts or found != self._found:
            self._revision += 1
        self._found = found
        self._texts = texts
        self._slot = slot
        self._selected = None
        self._top = 0
        self.is_waiting = False
        self.moves_owed = []
        self._see_draft()

    def close(self) -> None:
        """Close the menu until the next edit. A selection stays in the draft."""
        self.offer({}, None)

    def cancel(self) -> None:
        """Close the menu, and put the word as it was typed in place of any selection."""
        if self._slot is not None and self.selected is not None:
            self._slot.restore()
        self.close()

    # Selecting

    def move(self, steps: int) -> None:
        """Select a later candidate, or an earlier one if `steps` is negative, round the ends."""
        start = self._selected
        if start is None:
            start = -1 if steps > 0 else 0
        self._select((start + steps) % self.count)

    def turn_page(self, direction: int) -> None:
        """Go to the next page (1) or the one before (-1), and stop at the ends."""
        steps = direction * PAGE
        self._top = max(min(self._top + steps, self.count - PAGE), 0)
        self._select(min(max((self._selected or 0) + steps, 0), self.count - 1))

    def _select(self, index: int) -> None:
        """Put a candidate in the draft, and scroll no further than it takes to show it."""
        assert self._slot is not None
        self._slot.put(self._texts[index])
        self._selected = index
        self._top = min(max(self._top, index - PAGE + 1), index)
        self._see_draft()
