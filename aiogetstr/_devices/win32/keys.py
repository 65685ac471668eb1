"""Turning a console's key records into the text that an xterm sends for the same keys.

Our parser then serves Windows unchanged, and every kind of read gets what it gets on a tty. As on a
tty, a key such as Shift-Enter is told apart from the plain key only while a read asks for that.
"""

from typing import Final

from ..._core.display.ansi import EVERY_MODIFIED_KEY, MODIFIED_ENTER
from ..._core.keys.events import CTRL, ESC, META, SHIFT, character_key
from ..._core.keys.sequences import sequence_for
from .records import LEFT_CTRL_PRESSED, RIGHT_ALT_PRESSED, modifiers_in

# Virtual keys, which name a key whatever it types.
VK_RETURN: Final = 0x0D
VK_MENU: Final = 0x12
"""The Alt key."""
_KEYPAD_DIGITS: Final = range(0x60, 0x6A)
_FUNCTION_KEYS: Final = {
    0x0C: "Begin", 0x21: "PageUp", 0x22: "PageDown", 0x23: "End", 0x24: "Home", 0x25: "Left",
    0x26: "Up", 0x27: "Right", 0x28: "Down", 0x2D: "Insert", 0x2E: "Delete",
    **{0x6F + number: f"F{number}" for number in range(1, 21)},
}  # fmt: skip
_CONTROL_KEYS: Final = {0x08: "\x7f", 0x09: "\t", VK_RETURN: "\r", 0x1B: ESC}
"""The keys that type a control character by themselves. A terminal's Backspace sends DEL."""
_UNMODIFIED: Final = {
    **{ord(char.upper()): char for char in " 0123456789abcdefghijklmnopqrstuvwxyz"},
    0xBB: "=", 0xBC: ",", 0xBD: "-", 0xBE: ".", 0xBF: "/",
}  # fmt: skip
"""What keys type with no modifier. With Ctrl, most of their records have no character."""

_ALT_GR: Final = LEFT_CTRL_PRESSED | RIGHT_ALT_PRESSED
"""Windows reports AltGr as these two keys."""


def text_for_key(virtual_key: int, char: str, state: int, reports: int) -> str:
    """Return what a terminal sends for a key press, or "" if it sends nothing.

    `char` is what the record says that the key types, if anything, and `state` has its modifier
    keys. `reports` has the flags of `display.ansi` that the pending read asks for.
    """
    modifiers = modifiers_in(state)
    if virtual_key in _KEYPAD_DIGITS and modifiers == META:
        return ""  # a digit of an Alt code, whose character comes when Alt is released
    if virtual_key in _CONTROL_KEYS:
        return _modified(_CONTROL_KEYS[virtual_key], modifiers, reports)
    if not char:
        return _key_without_character(virtual_key, state, reports)
    if char < " ":
        return _control_character(virtual_key, char, modifiers, reports)
    if modifiers & CTRL and modifiers & META and char != " ":
        return char  # typed with AltGr, or with Ctrl and Alt, which Windows takes for AltGr
    if char != " ":
        modifiers &= ~SHIFT  # the character shows it already, or Caps Lock has undone it
    return _modified(char, modifiers, reports)


def _key_without_character(virtual_key: int, state: int, reports: int) -> str:
    """Return the text for a function key, or for Ctrl with a key that has no control character.

    A modifier alone gives "". So does a dead key, whose accent comes with the next character.
    """
    modifiers = modifiers_in(state)
    if virtual_key in _FUNCTION_KEYS:
        return sequence_for(_FUNCTION_KEYS[virtual_key], modifiers) or ""
    if modifiers & CTRL and virtual_key in _UNMODIFIED and state & _ALT_GR != _ALT_GR:
        return _modified(_UNMODIFIED[virtual_key], modifiers, reports)
    return ""


def _control_character(virtual_key: int, char: str, modifiers: int, reports: int) -> str:
    """Return the text for a key that has typed a control character, such as Ctrl-A or Ctrl-]."""
    letter = _UNMODIFIED.get(virtual_key, "")
    if modifiers & CTRL and letter.isalpha():
        return _modified(letter, modifiers, reports)
    return ESC + char if modifiers & META else char


def _modified(char: str, modifiers: int, reports: int) -> str:
    """Return the text for the key that types `char`, when it is pressed with these modifiers."""
    key = character_key(char, modifiers)
    is_asked_for = reports & EVERY_MODIFIED_KEY or (reports & MODIFIED_ENTER and char in "\r\t")
    plain_text_loses_a_modifier = bool(key.full_name)  # Shift-Enter, say, is just "\r"
    if plain_text_loses_a_modifier and is_asked_for:
        return sequence_for(char, modifiers) or ""
    text = key.char
    if key.code:  # only Shift-Tab has a curses key code, and an escape sequence of its own
        text = sequence_for("S-Tab", 0) or ""
    return ESC + text if key.meta else text
