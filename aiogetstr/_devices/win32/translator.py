"""Turning a batch of a console's input records into the text that a terminal would have sent."""

from collections.abc import Callable
from typing import Final, NamedTuple

from ..._core.display.ansi import MOUSE
from .keys import VK_MENU, VK_RETURN, text_for_key
from .mouse import MouseButtons, sgr_reports
from .records import (
    ALT_PRESSED,
    CTRL_PRESSED,
    KEY_EVENT,
    KEY_RECORD,
    MOUSE_EVENT,
    RECORD_SIZE,
    WINDOW_BUFFER_SIZE_EVENT,
)

_CTRL_OR_ALT: Final = CTRL_PRESSED | ALT_PRESSED
_SPACE: Final = ord(" ")
_LF: Final = ord("\n")
_HIGH_SURROGATES: Final = range(0xD800, 0xDC00)
_LOW_SURROGATES: Final = range(0xDC00, 0xE000)
_MOST_RECORDS_OF_A_KEY: Final = 4
"""The records of one key press: one each for Ctrl, Alt and Shift, and then the key's own."""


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
        self._buttons = MouseButtons()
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
                if (
                    unit and virtual_key == VK_MENU
                ):  # releasing Alt ends an Alt code, such as Alt+0233
                    pieces.append(self._character(unit))
            elif _SPACE < unit < _HIGH_SURROGATES.start and not state & _CTRL_OR_ALT:
                self._high_surrogate = 0
                pieces.append(chr(unit) * (repeats or 1))
            elif unit == _LF and virtual_key == VK_RETURN and not _is_held_down(index, records):
                pieces.append("\n" * (repeats or 1))
            else:
                pieces.append(self._key_text(virtual_key, unit, state, reports) * (repeats or 1))
        return Translation("".join(pieces), may_have_resized)

    def _key_text(self, virtual_key: int, unit: int, state: int, reports: int) -> str:
        """Return the text for one press of a key."""
        if not unit:
            return text_for_key(virtual_key, "", state, reports)
        char = self._character(unit)
        return text_for_key(virtual_key, char, state, reports) if char else ""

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
        return sgr_reports(record, changes, *self._get_corner())


def _is_held_down(index: int, records: bytes) -> bool:
    """Say whether the key of this record came by itself, and has not been released yet.

    A console reports an LF as Ctrl-Enter, even if the LF was pasted, or is the Ctrl-J of a terminal
    that sends only characters. The release of such a made-up key comes in the same batch. A person
    who really presses Ctrl-Enter is still holding it, so its press is the batch's last record.
    """
    count = len(records) // RECORD_SIZE
    return index == count - 1 and count <= _MOST_RECORDS_OF_A_KEY
