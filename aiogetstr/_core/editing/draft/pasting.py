"""Putting a paste, which may come in many pieces, into a draft."""

from ...keys.events import Paste
from .draft import Draft


class Pasting:
    """Follows one paste from piece to piece, even into a read that resumes the draft."""

    _was_cut = False  # a limit has refused some of it, so the rest must not follow
    _withheld_line_end = ""  # a final newline, inserted only if more of the paste follows

    def read_began(self, draft: Draft) -> None:
        """Accept the rest of a paste that was cut short, if the new read starts with no text."""
        if not draft.buffer:
            self._was_cut = False

    def take(self, draft: Draft, paste: Paste) -> None:
        """Insert one piece of a paste, or count it as dropped if an earlier piece did not fit."""
        buffer = draft.buffer
        text = paste.text if paste.first else self._withheld_line_end + paste.text
        self._withheld_line_end = ""
        if draft.secrecy.cover is not None and text.endswith("\n"):
            # A password is often copied with its line end, which nobody could see to erase.
            text = text[:-1]
            self._withheld_line_end = "\n"
        if self._was_cut and not paste.first:
            buffer.dropped += len(text)
        else:
            dropped = buffer.dropped
            draft.paste(text, paste.first)
            self._was_cut = buffer.dropped > dropped
