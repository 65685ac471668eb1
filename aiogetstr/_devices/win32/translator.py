"""Turning a console's input records into the text that an xterm sends for the same keys and clicks.

Our parser then serves Windows unchanged, and every kind of read gets what it gets on a tty. As on a
tty, a key such as Shift-Enter is told apart from the plain key only while a read asks for that. The
mouse's presses and releases become SGR reports.
"""

from collections.abc import Callable
from typing import Final, NamedTuple

from ..._core.display.ansi import EVERY_MODIFIED_KEY, MODIFIED_ENTER, MOUSE
from ..._core.keys.events import CTRL, ESC, META, SHIFT, character_key
from ..._core.keys.sequences import sequence_for
from .records import (
    ALT_PRESSED,
    CTRL_PRESSED,
    KEY_EVENT,
    KEY_RECORD,
    LEFT_CTRL_PRESSED,
    MOUSE_EVENT,
    MOUSE_RECORD,
    RECORD_SIZE,
    RIGHT_ALT_PRESSED,
    SHIFT_PRESSED,
    WINDOW_BUFFER_SIZE_EVENT,
    modifiers_in,
)

_CTRL_OR_ALT: Final = CTRL_PRESSED | ALT_PRESSED
_SPACE: Final = ord(" ")
_LF: Final = ord("\n")
_HIGH_SURROGATES: Final = range(0xD800, 0xDC00)
_LOW_SURROGATES: Final = range(0xDC00, 0xE000)
_MOST_RECORDS_OF_A_KEY: Final = 4
"""The records of one key press: one each for Ctrl, Alt and Shift, and then the key's own."""

# Virtual keys, which name a key whatever it types.
_VK_RETURN: Final = 0x0D
_VK_MENU: Final = 0x12
"""The Alt key."""
_KEYPAD_DIGITS: Final = range(0x60, 0x6A)
_FUNCTION_KEYS: Final = {
    0x0C: "Begin", 0x21: "PageUp", 0x22: "PageDown", 0x23: "End", 0x24: "Home", 0x25: "Left",
    0x26: "Up", 0x27: "Right", 0x28: "Down", 0x2D: "Insert", 0x2E: "Delete",
    **{0x6F + number: f"F{number}" for number in range(1, 21)},
}  # fmt: skip
_CONTROL_KEYS: Final = {0x08: "\x7f", 0x09: "\t", _VK_RETURN: "\r", 0x1B: ESC}
"""The keys that type a control character by themselves. A terminal's Backspace sends DEL."""
_UNMODIFIED: Final = {
    **{ord(char.upper()): char for char in " 0123456789abcdefghijklmnopqrstuvwxyz"},
    0xBB: "=", 0xBC: ",", 0xBD: "-", 0xBE: ".", 0xBF: "/",
}  # fmt: skip
"""What keys type with no modifier. With Ctrl, most of their records have no character."""

_ALT_GR: Final = LEFT_CTRL_PRESSED | RIGHT_ALT_PRESSED
"""Windows reports AltGr as these two keys."""

# A mouse record's flags.
_MOUSE_WHEELED: Final = 4
_MOUSE_HWHEELED: Final = 8
_WHEEL_IS_REVERSED: Final = 1 << 31
"""The sign bit of the wheel's turn, in the high word of the buttons. It is set for a turn down."""

# xterm's numbers for the mouse.
_BUTTONS: Final = {1: 0, 4: 1, 2: 2}
"""The left, middle and right buttons: each one's bit in a record, and its number in xterm."""
_WHEEL_UP: Final = 64
_WHEEL_DOWN: Final = 65
_MOUSE_MODIFIERS: Final = {SHIFT_PRESSED: 4, ALT_PRESSED: 8, CTRL_PRESSED: 16}


class Translation(NamedTuple):
    """What a batch of records has brought."""

    text: str
    may_have_resized: bool


class Translator:
    """Translates one console's records, in their order.

    `get_corner` returns the row and column in the screen buffer at which the window starts.
    """

    def __init__(self, get_corner: Callable[[], tuple[int, int]]) -> None:
        self._get_corner = get_corner
        self._buttons = _MouseButtons()
        self._high_surrogate = 0  # the first half of a character, until its second half comes

    def translate(self, records: bytes, reports: int) -> Translation:
        """Translate whole records. `reports` has the flags of `display.ansi` that are asked for."""
        pieces = []
        may_have_resized = False
        for index, fields in enumerate(KEY_RECORD.iter_unpack(records)):
            kind, is_down, repeats, virtual_key, unit, state = fields
            if kind == MOUSE_EVENT:
                record = records[index * RECORD_SIZE : (index + 1) * RECORD_SIZE]
                pieces.append(self._mouse_text(record, reports))
            elif kind != KEY_EVENT:
                may_have_resized = may_have_resized or kind == WINDOW_BUFFER_SIZE_EVENT
            elif not is_down:
                # Releasing Alt ends an Alt code, such as Alt+0233.
                if unit and virtual_key == _VK_MENU:
                    pieces.append(self._character(unit))
            elif _SPACE < unit < _HIGH_SURROGATES.start and not state & _CTRL_OR_ALT:
                self._high_surrogate = 0
                pieces.append(chr(unit) * (repeats or 1))
            elif unit == _LF and virtual_key == _VK_RETURN and not _is_held_down(index, records):
                pieces.append("\n" * (repeats or 1))
            else:
                pieces.append(self._key_text(virtual_key, unit, state, reports) * (repeats or 1))
        return Translation("".join(pieces), may_have_resized)

    def _key_text(self, virtual_key: int, unit: int, state: int, reports: int) -> str:
        if not unit:
            return _text_for_key(virtual_key, "", state, reports)
        char = self._character(unit)
        return _text_for_key(virtual_key, char, state, reports) if char else ""

    def _character(self, unit: int) -> str:
        """Return the character that a UTF-16 unit completes, or "" for half of one.

        A half that has no partner is dropped: the parser would take it for a curses key code.
        """
        high = self._high_surrogate
        self._high_surrogate = unit if unit in _HIGH_SURROGATES else 0
        if unit in _LOW_SURROGATES and high:
            return (chr(high) + chr(unit)).encode("utf-16", "surrogatepass").decode("utf-16")
        if unit in _HIGH_SURROGATES or unit in _LOW_SURROGATES:
            return ""
        return chr(unit)

    def _mouse_text(self, record: bytes, reports: int) -> str:
        """Return the reports for a mouse record, or "" if the mouse is not asked for."""
        changes = self._buttons.changes_in(record)
        if not (changes and reports & MOUSE):
            return ""
        return _sgr_reports(record, changes, *self._get_corner())


def _is_held_down(index: int, records: bytes) -> bool:
    """Say whether the key of this record came by itself, and has not been released yet.

    A console reports an LF as Ctrl-Enter, even if the LF was pasted, or is the Ctrl-J of a terminal
    that sends only characters. The release of such a made-up key comes in the same batch. A person
    who really presses Ctrl-Enter is still holding it, so its press is the batch's last record.
    """
    count = len(records) // RECORD_SIZE
    return index == count - 1 and count <= _MOST_RECORDS_OF_A_KEY


# Keys


def _text_for_key(virtual_key: int, char: str, state: int, reports: int) -> str:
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


# The mouse


class _MouseButtons:
    """Remembers which buttons are down, since a record does not say which one has changed."""

    def __init__(self) -> None:
        self._down = 0

    def changes_in(self, record: bytes) -> list[tuple[int, bool]]:
        """Return xterm's number for each button that has changed, and whether it was pressed."""
        _, _, buttons, state, flags = MOUSE_RECORD.unpack(record)
        modifiers = sum(number for bits, number in _MOUSE_MODIFIERS.items() if state & bits)
        if flags & _MOUSE_HWHEELED:
            return []
        if flags & _MOUSE_WHEELED:
            wheel = _WHEEL_DOWN if buttons & _WHEEL_IS_REVERSED else _WHEEL_UP
            return [(wheel + modifiers, True)]
        changed = buttons ^ self._down
        self._down = buttons
        return [
            (number + modifiers, bool(buttons & bit))
            for bit, number in _BUTTONS.items()
            if changed & bit
        ]


def _sgr_reports(record: bytes, changes: list[tuple[int, bool]], top: int, left: int) -> str:
    """Return the reports for a record's changes.

    A record counts from the corner of the screen buffer, and a report from that of the window,
    which is at `top` and `left` in the buffer.
    """
    x, y, *_ = MOUSE_RECORD.unpack(record)
    place = f"{max(x - left, 0) + 1};{max(y - top, 0) + 1}"
    return "".join(
        f"\x1b[<{number};{place}{'M' if is_press else 'm'}" for number, is_press in changes
    )
