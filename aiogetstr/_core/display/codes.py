"""Colour codes: what counts as one, wherever the application may give us colour, and its effect.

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

# The SGR parameters that are followed by a colour.
FOREGROUND: Final = 38
BACKGROUND: Final = 48
UNDERLINE_COLOUR: Final = 58
_UNDERLINE: Final = 4
_LAST_CODE: Final = 107
"""The highest SGR parameter that has a meaning: a bright white background."""
_LONGEST_SETTING: Final = 32
"""In characters. No real setting is longer, and this bounds the length of a style."""
# Each SGR parameter that turns something off, with the keys of `settings` that it removes.
_ENDS: Final = {
    10: range(11, 20), 22: (1, 2), 23: (3, 20), 24: (4, 21), 25: (5, 6), 27: (7,), 28: (8,),
    29: (9,), 39: (FOREGROUND,), 49: (BACKGROUND,), 50: (26,), 54: (51, 52), 55: (53,),
    59: (UNDERLINE_COLOUR,), 65: range(60, 65), 75: (73, 74),
}  # fmt: skip
# How many parameters follow each kind of colour: 5 takes a palette number, and 2 takes R, G and B.
_ARGUMENT_COUNTS: Final = {"5": 1, "2": 3}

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


def settings(codes: str) -> dict[int, str]:
    """Return what is in force after `codes`: the parameters that set each attribute and colour.

    The key is an attribute's SGR number, or FOREGROUND, BACKGROUND or UNDERLINE_COLOUR.
    """
    found: dict[int, str] = {}
    for sequence in re.findall(r"\[([0-9;:]*)m", codes):
        parameters = iter(sequence.split(";"))
        for setting in parameters:
            number = int(setting.partition(":")[0][:8] or 0)
            if number in (FOREGROUND, BACKGROUND, UNDERLINE_COLOUR) and ":" not in setting:
                kind = next(parameters, "5").lstrip("0")
                arguments = [next(parameters, "0") for _ in range(_ARGUMENT_COUNTS.get(kind, 0))]
                setting = ";".join([setting, kind, *arguments])
            _apply(found, number, setting)
    return found


def _apply(found: dict[int, str], number: int, setting: str) -> None:
    """Change `found` by one setting, whose first parameter is `number`."""
    if number == 0:
        found.clear()
    elif number in _ENDS:
        for ended in _ENDS[number]:
            found.pop(ended, None)
    elif setting == "4:0":  # the underline style "none"
        found.pop(_UNDERLINE, None)
    elif number > _LAST_CODE or len(setting) > _LONGEST_SETTING:
        pass
    elif 30 <= number <= 37 or 90 <= number <= 97:  # the eight colours, and their bright forms
        found[FOREGROUND] = setting
    elif 40 <= number <= 47 or number >= 100:
        found[BACKGROUND] = setting
    else:
        found[number] = setting


@functools.lru_cache(maxsize=1024)
def style_after(style: str, codes: str) -> str:
    """Return one code with the effect of `style` and then `codes`.

    The result does not grow, however many codes have gone into it.
    """
    in_force = settings(style + codes)
    return f"\x1b[{';'.join(in_force.values())}m" if in_force else ""
