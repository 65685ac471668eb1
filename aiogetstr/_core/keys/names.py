"""The names by which users bind keys."""

import enum
import re
from typing import Final

from .events import (
    CODES,
    CTRL,
    ESC,
    META,
    SHIFT,
    UNKNOWN,
    KeyPress,
    character_key,
    function_key,
    prefixes,
)
from .mouse import NAMES as MOUSE_NAMES

LINE_FEED: Final = "LF"
"""The name under which an application binds a bare line feed. The parser calls that key Enter."""
_MODIFIERS: Final = {
    "c": CTRL, "ctrl": CTRL, "control": CTRL, "m": META, "alt": META, "meta": META,
    "s": SHIFT, "shift": SHIFT,
}  # fmt: skip
_CHARACTERS: Final = {
    "enter": "\r", "return": "\r", "ret": "\r", "tab": "\t", "esc": ESC, "escape": ESC,
    "backspace": "\x7f", "rubout": "\x7f", "space": " ",
}  # fmt: skip
_EXACT_NAMES: Final = {"\n": "C-j", "\b": "C-h"}
_FUNCTION_KEYS: Final = {
    name.lower(): name for name in (*CODES, *MOUSE_NAMES.values()) if "-" not in name
}


class Detail(enum.IntEnum):
    """How much a terminal is asked to report. Unasked, it sends S-Enter as plain Enter."""

    USUAL = 0  # none: the terminal is left as it is
    ENTER_AND_TAB = 1
    EVERY_KEY = 2


def canonical(spelling: str) -> str:
    """Return the parser's name for a key such as "Ctrl+Left", or a chord such as "C-x C-e".

    Raise ValueError if there is no such key.
    """
    if not isinstance(spelling, str):
        raise TypeError(f"a key name must be a str, not {type(spelling).__name__}")
    return " ".join(map(_canonical_key, spelling.split() or [spelling]))


def _canonical_key(spelling: str) -> str:
    if spelling.upper() == LINE_FEED:
        return LINE_FEED
    base, modifiers = parts_of(spelling)
    if base in MOUSE_NAMES.values():
        return prefixes(modifiers) + base
    key = character_key(base, modifiers) if len(base) == 1 else function_key(base, modifiers)
    if key == UNKNOWN:
        raise _unknown(spelling)
    return key.full_name or key.name


def exact_name(key: KeyPress) -> str:
    """Return the key's name as an inputrc binds it, which can be more exact than `key.name`.

    As in readline, C-j is not Enter, C-h is not Backspace, and the keypad's 0 is not the digit.
    """
    if key.on_keypad:
        return "Keypad:" + key.name
    if key.meta:
        return key.name
    return _EXACT_NAMES.get(key.char, key.name)


def detail_needed(name: str) -> Detail:
    """Return the least Detail at which a terminal sends this key with all its modifiers."""
    base, modifiers = parts_of(name)
    if len(base) > 1 or not character_key(base, modifiers).full_name:
        return Detail.USUAL
    return Detail.ENTER_AND_TAB if base in "\r\t" else Detail.EVERY_KEY


def _unknown(spelling: str) -> ValueError:
    return ValueError(f"unknown key {spelling!r}; names look like 'C-a', 'M-f', 'PageUp', 'Esc'")


def parts_of(spelling: str) -> tuple[str, int]:
    """Split one key's name into its character (or name, if it has none) and modifier flags."""
    if spelling.upper() == LINE_FEED:
        return "\n", 0
    modifiers = 0
    base = spelling
    while part := re.fullmatch(r"(\w+)[-+](.+)", base):
        prefix = part[1].lower()
        if prefix not in _MODIFIERS:
            break
        modifiers |= _MODIFIERS[prefix]
        base = part[2]
    word = re.sub("[-_]", "", base.lower())
    if len(base) == 1 or word in _CHARACTERS:
        return _CHARACTERS.get(word, base), modifiers
    if word in _FUNCTION_KEYS:
        return _FUNCTION_KEYS[word], modifiers
    raise _unknown(spelling)
