"""Puts a paste, which may come in many pieces, into a draft.

Each piece usually goes in as it comes. But `on_insert` must see a paste whole, so for that hook the
pieces are gathered first.
"""

from ...keys.events import Paste
from ...rules import LINE_LIMIT
from .draft import Draft


class Pasting:
    """Follows one paste from piece to piece, even into a read that resumes the draft."""

    _was_cut = False  # a limit has refused part of the paste, so its later pieces are dropped
    _withheld_line_end = ""  # a final newline, inserted only if more of the paste follows
    gathered: str | None = None
    """The paste so far, while it is being gathered."""

    def read_began(self, draft: Draft) -> None:
        """Stop dropping the pieces of a paste that a limit has cut, if `draft` is empty.

        `LineEditor.begin` calls this for each read, since a read can end in the middle of a paste.
        If the next read resumes the text, later pieces must still be dropped, or the paste would
        have a gap in it. An empty draft has no start of the paste to leave a gap after.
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
        """Return the text that was gathered, and forget it."""
        text = self.gathered or ""
        self.gathered = None
        return text[:-1] if _ends_in_an_unseen_newline(draft, text) else text


def _ends_in_an_unseen_newline(draft: Draft, text: str) -> bool:
    """Say whether pasted `text` ends in a newline while the draft is masked or not echoed.

    The caller then leaves the newline out. A password is often copied with its line end, and the
    user would not see that there is a newline to erase.
    """
    return draft.secrecy.cover is not None and text.endswith("\n")
