"""Keys as an inputrc spells them: "\\C-x\\e[A", or Control-Meta-u."""

import re
from typing import Final

from .._core.editing.keymap.macros import Macro
from .._core.keys.events import ESC, UNKNOWN, KeyPress, Paste
from .._core.keys.names import exact_name
from .._core.keys.parser import EVERY_KEY, KeyParser
from .._core.keys.protocol import Escape

_CHARACTER: Final = r"(?s)((?:\\[CM]-)*)(?:\\([0-7]{1,3})|\\x([0-9a-fA-F]{1,2})|\\(.)|(.))"
_ESCAPED: Final = dict(zip("abdefnrtv", "\a\b\x7f\x1b\f\n\r\t\v", strict=True))
_NAMED: Final = {
    "del": "\x7f", "rubout": "\x7f", "esc": ESC, "escape": ESC, "lfd": "\n", "newline": "\n",
    "ret": "\r", "return": "\r", "spc": " ", "space": " ", "tab": "\t",
}  # fmt: skip
_CONTROL, _META = ("c", "control", "ctrl"), ("m", "meta")


def _modified(char: str, has_control: bool, has_meta: bool) -> str:
    if has_control:
        char = "\x7f" if char == "?" else chr(ord(char) & 0x1F)
    return ESC + char if has_meta else char


def unescaped(quoted: str) -> str:
    data = bytearray()
    for found in re.finditer(_CHARACTER, quoted):
        modifiers, octal, hexadecimal, escaped, plain = found.groups()
        if octal or hexadecimal:  # a byte, which may be part of a character
            data.append((int(octal, 8) if octal else int(hexadecimal, 16)) & 0xFF)
        else:
            char = plain or _ESCAPED.get(escaped, escaped)
            data += _modified(char, "C" in modifiers, "M" in modifiers).encode()
    return data.decode(errors="replace")


def named(name: str) -> str | None:
    """What the key with this name sends."""
    *modifiers, base = re.split("-(?!$)", name)
    words = {modifier.lower() for modifier in modifiers}
    char = base if len(base) == 1 else _NAMED.get(base.lower())
    if char is None or words - {*_CONTROL, *_META}:
        return None
    return _modified(char, not words.isdisjoint(_CONTROL), not words.isdisjoint(_META))


def keys_in(text: str, keymap: str) -> Macro:
    """As they would come from a keyboard."""
    parser, keys = KeyParser("utf-8"), []
    escape = Escape.META if keymap == "emacs" else Escape.VI
    parser.unread(text)
    parser.expire()
    while (event := parser.next(True, True, EVERY_KEY, escape)) is not None:
        assert not isinstance(event, str)
        keys.append(event)
    return tuple(keys)


def chord_name(text: str, keymap: str) -> str | None:
    """None unless the text is keys that we know."""
    keys = keys_in(text, keymap)
    names = [_name_of(key) for key in keys]
    return " ".join(names) if names and UNKNOWN.name not in names else None


def _name_of(key: KeyPress | Paste) -> str:
    if isinstance(key, Paste):
        return UNKNOWN.name
    # To readline, a sequence that spells out a character is a key apart. Binding it must not take
    # the character itself away.
    if key.spelled and key.char.isprintable() and not (key.full_name or key.meta):
        return UNKNOWN.name
    return key.full_name or exact_name(key)
