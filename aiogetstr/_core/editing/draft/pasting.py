"""Puts a paste, which may come in many pieces, into a draft.

Each piece usually goes in as it comes. But `on_insert` must see a paste whole, so for that hook the
pieces are gathered first.
"""

from ...keys.events import Paste
from ...rules import LINE_LIMIT
from .draft import Draft


class Pasting:
    """Follows one paste from piece to piece, even into a read that resumes the draft."""

    _was_cut = False  # a limit has refused some of it, so the rest must not follow
    _withheld_line_end = ""  # a final newline, inserted only if more of the paste follows
    gathered: str | None = None
    """The paste so far, while it is being gathered."""

    def read_began(self, draft: Draft) -> None:
        """Accept the rest of a paste that was cut short, if the new read starts with no text."""
        if not draft.buffer:
            self._was_cut = False

    def take(self, draft: Draft, paste: Paste) -> None:
        """Insert one piece of a paste, or count it as dropped if an earlier piece did not fit."""
        buffer = draft.buffer
        text = paste.text if paste.first else self._withheld_line_end + paste.text
        self._withheld_line_end = ""
        if _ends_with_a_hidden_line_end(draft, text):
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
        """Return the text that was gathered, and forget it."""
        text = self.gathered or ""
        self.gathered = None
        return text[:-1] if _ends_with_a_hidden_line_end(draft, text) else text


def _ends_with_a_hidden_line_end(draft: Draft, text: str) -> bool:
    """Say whether `text` ends in a newline, and is for a draft that does not show.

    A password is often copied with its line end, which the user could not see to erase.
    """
    return draft.secrecy.cover is not None and text.endswith("\n")
