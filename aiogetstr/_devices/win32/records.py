"""The layout of a console's input records, and the flags in them.

Records are unpacked from bytes with `struct`, which is many times quicker than a ctypes Structure.
"""

import struct
from typing import Final

from ..._core.keys.events import CTRL, META, SHIFT

RECORD_SIZE: Final = 20
"""The bytes in an INPUT_RECORD, of any kind."""

KEY_RECORD: Final = struct.Struct("<HxxiHHxxHI")
"""The kind, whether the key is down, the repeat count, the virtual key, a UTF-16 unit, and the
state of the modifier keys."""
MOUSE_RECORD: Final = struct.Struct("<xxxxhhIII")
"""The column and row in the screen buffer, the buttons that are down, the state of the modifier
keys, and the event's flags."""

# The kinds of record. The others, for focus and menus, are for the system's own use.
KEY_EVENT: Final = 1
MOUSE_EVENT: Final = 2
WINDOW_BUFFER_SIZE_EVENT: Final = 4

# The state of the modifier keys.
RIGHT_ALT_PRESSED: Final = 0x01
LEFT_ALT_PRESSED: Final = 0x02
RIGHT_CTRL_PRESSED: Final = 0x04
LEFT_CTRL_PRESSED: Final = 0x08
SHIFT_PRESSED: Final = 0x10
ALT_PRESSED: Final = LEFT_ALT_PRESSED | RIGHT_ALT_PRESSED
CTRL_PRESSED: Final = LEFT_CTRL_PRESSED | RIGHT_CTRL_PRESSED

_MODIFIERS: Final = {SHIFT_PRESSED: SHIFT, ALT_PRESSED: META, CTRL_PRESSED: CTRL}
_LINE_ENDS: Final = (ord("\r"), ord("\n"))
_VK_C: Final = ord("C")


def modifiers_in(state: int) -> int:
    """Return our SHIFT, META and CTRL bits for a record's state of the modifier keys."""
    return sum(modifier for flags, modifier in _MODIFIERS.items() if state & flags)


def has_ctrl_c(records: bytes) -> bool:
    """Say whether there is a press that the console takes for Ctrl-C: Shift is allowed, Alt not."""
    return any(
        key == _VK_C and kind == KEY_EVENT and is_down and modifiers_in(state) & ~SHIFT == CTRL
        for kind, is_down, _, key, _, state in KEY_RECORD.iter_unpack(records)
    )


def count_to_line_end(records: bytes) -> int:
    """Return the number of records up to and including the first key press that ends a line.

    The release of that key is counted too, if it comes next. If no key ends a line, return the
    number of all the records.
    """
    has_ended = False
    for index, (kind, is_down, _, _, unit, _) in enumerate(KEY_RECORD.iter_unpack(records)):
        if has_ended:
            is_release = kind == KEY_EVENT and not is_down and unit in _LINE_ENDS
            return index + 1 if is_release else index
        has_ended = unit in _LINE_ENDS and is_down and kind == KEY_EVENT
    return len(records) // RECORD_SIZE
