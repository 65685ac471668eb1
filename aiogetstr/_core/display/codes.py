"""What counts as a colour code, wherever the application may give us colour.

SGR (Select Graphic Rendition) is `ESC [ ... m`. Common sources send other codes along with it.
We recognise those codes too, and drop them, since they set no colour:

- Terminfo's strings also select the ASCII character set, and may ask for padding.
- Grep and gcc follow each SGR with a code that erases to the end of the line.
- Rich wraps a link's text in OSC 8. The address could name a file of the server's.

A *style* is one SGR code that sets all the colours and attributes in force, or "" for none.
"""

import functools
import re
from collections.abc import Iterator
from typing import Final

from .styles import style_after

_SGR: Final = r"\[[0-9;:]*m(?:\x0f)?(?:\$<[0-9]{1,3}>)?"
_CHARACTER_SET: Final = r"\(B"
_ERASE_TO_END: Final = r"\[0?K"
_LINK: Final = r"\]8;[^\x00-\x1f]*+(?:\x07|\x1b\\)"
_CODE: Final = rf"(\x1b(?:{_SGR}|{_CHARACTER_SET}|{_ERASE_TO_END}|{_LINK}))"
_UNFINISHED: Final = r"\x1b(?:\[[0-9;:]{0,64}|\(|\](?:8(?:;[^\x00-\x1f]*+\x1b?)?)?)?\Z"
_UNFINISHED_ESCAPE: Final = r"\x1b(?:\[[0-?]*+[ -/]*+|[\]P_^X][^\x07\x1b\n]*+\x1b?|[ -/]*+)\Z"
"""The start of any of `text.ESCAPES`. A newline ends the wait, lest a stray start hide output."""
_LONGEST_UNFINISHED: Final = 4096
"""The most characters to hold back while waiting for a code to end. A link can be long."""
SHIFT_IN: Final = "\x0f"
"""The control that selects the normal character set. Straight after SGR it is part of the code."""

_compiled: Final = functools.cache(re.compile)  # at first use, to keep the import quick


def split_codes(text: str) -> list[str]:
    """Split `text` into a list in which plain text and colour codes alternate.

    The list starts and ends with plain text, which may be empty.
    """
    return _compiled(_CODE).split(text)


def style_with(style: str, code: str) -> str:
    """Return the style that is in force after one more code. Only SGR changes it."""
    return style_after(style, code) if code[1] == "[" else style


def styled_runs(text: str, style: str = "") -> Iterator[tuple[str, str]]:
    """Yield the style and the text of each stretch between codes, starting in `style`.

    The last stretch, which may be empty, has the style that is in force at the end.
    """
    first, *rest = split_codes(text)
    yield style, first
    for code, run in zip(rest[::2], rest[1::2], strict=True):
        style = style_with(style, code)
        yield style, run


def unfinished_code(text: str) -> str:
    """Return the end of `text` if it is the start of a colour code, or else an empty string."""
    return _end_matching(_UNFINISHED, text)


def unfinished_escape(text: str) -> str:
    """Do as `unfinished_code` for an escape code of any kind."""
    return _end_matching(_UNFINISHED_ESCAPE, text)


def _end_matching(pattern: str, text: str) -> str:
    found = _compiled(pattern).search(text, max(len(text) - _LONGEST_UNFINISHED, 0))
    return found[0] if found else ""
