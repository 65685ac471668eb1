"""Keys as an inputrc spells them: "\\C-x\\e[A", or Control-Meta-u."""

import re
from typing import Final

from .._core.editing.keymap.macros import Macro
from .._core.keys.events import ESC, UNKNOWN, KeyPress, Paste
from .._core.keys.names import exact_name
from .._core.keys.parser import EVERY_KEY, KeyParser
from .._core.keys.protocol import Escape

# Any \C- and \M- prefixes, then an octal byte, a hex byte, an escaped character or a plain one.
_CHARACTER: Final = r"(?s)((?:\\[CM]-)*)(?:\\([0-7]{1,3})|\\x([0-9a-fA-F]{1,2})|\\(.)|(.))"
_ESCAPED: Final = dict(zip("abdefnrtv", "\a\b\x7f\x1b\f\n\r\t\v", strict=True))
_NAMED: Final = {
    "del": "\x7f", "rubout": "\x7f", "esc": ESC, "escape": ESC, "lfd": "\n", "newline": "\n",
    "ret": "\r", "return": "\r", "spc": " ", "space": " ", "tab": "\t",
}  # fmt: skip
_CONTROL = ("c", "control", "ctrl")
_META = ("m", "meta")


def _modified(char: str, has_control: bool, has_meta: bool) -> str:
    """Return what a terminal sends for `char` with Control, Meta, both or neither."""
    if has_control:
        char = "\x7f" if char == "?" else chr(ord(char) & 0x1F)
    return ESC + char if has_meta else char


def unescaped(quoted: str) -> str:
    """Return the characters that a quoted string stands for, given without its quotes."""
    data = bytearray()
    for found in re.finditer(_CHARACTER, quoted):
        modifiers, octal, hexadecimal, escaped, plain = found.groups()
        if octal or hexadecimal:
            byte = int(octal, 8) & 0xFF if octal else int(hexadecimal, 16)
            if byte >= 0x80:  # part of a character
                data.append(byte)
                continue
            char = chr(byte)
        else:
            char = plain or _ESCAPED.get(escaped, escaped)
        data += _modified(char, has_control="C" in modifiers, has_meta="M" in modifiers).encode()
    return data.decode(errors="replace")


def named(name: str) -> str | None:
    """Return what a key such as Control-u sends, or None if the name is unknown."""
    *modifiers, base = re.split("-(?!$)", name)  # a final hyphen is the key itself
    words = {modifier.lower() for modifier in modifiers}
    char = base if len(base) == 1 else _NAMED.get(base.lower())
    if char is None or words - {*_CONTROL, *_META}:
        return None
    return _modified(
        char, has_control=not words.isdisjoint(_CONTROL), has_meta=not words.isdisjoint(_META)
    )


def keys_in(text: str, keymap: str) -> Macro:
    """Parse `text` into keys, as if it came from a keyboard while `keymap` was in use."""
    parser = KeyParser("utf-8")
    keys = []
    escape = Escape.META if keymap == "emacs" else Escape.VI
    parser.unread(text)
    parser.expire()
    while True:
        event = parser.next(keypad=True, editing=True, key_chars=EVERY_KEY, escape=escape)
        if event is None:
            break
        assert not isinstance(event, str)
        keys.append(event)
    return tuple(keys)


def chord_name(text: str, keymap: str) -> str | None:
    """Return our name for the keys that send `text`, such as "C-x C-u".

    Return None if there are no keys, or if any of them is unknown.
    """
    keys = keys_in(text, keymap)
    names = [_name_of(key) for key in keys]
    return " ".join(names) if names and UNKNOWN.name not in names else None


def _name_of(key: KeyPress | Paste) -> str:
    if isinstance(key, Paste):
        return UNKNOWN.name
    # A terminal may send a plain character as an escape sequence, such as `ESC [ 97 u` for "a".
    # Readline takes that for a different key, but we do not, so a binding would capture "a" too.
    # `spelled` marks such a key, and `full_name` is set only if it had Ctrl or Shift.
    has_modifiers = key.full_name or key.meta
    if key.spelled and key.char.isprintable() and not has_modifiers:
        return UNKNOWN.name
    return key.full_name or exact_name(key)
