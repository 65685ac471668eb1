"""The place in a draft where completions go."""

from .draft import Draft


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
        """Put the word back as it was."""
        draft = self._draft
        with draft.one_step():
            draft.replace(self.start, draft.buffer.cursor, self._word + self._skipped)
        draft.buffer.cursor = self.start + len(self._word)
        self._skipped = ""
