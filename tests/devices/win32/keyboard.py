"""Input records as Windows makes them, and a way to put them into the console."""

import ctypes
import msvcrt
import os
import struct
from ctypes import wintypes

kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)

RIGHT_ALT, ALT, RIGHT_CTRL, CTRL, SHIFT, NUM_LOCK, CAPS_LOCK = 1, 2, 4, 8, 0x10, 0x20, 0x80
ALT_GR = CTRL | RIGHT_ALT
VK = {
    "Backspace": 0x08, "Tab": 0x09, "Enter": 0x0D, "Shift": 0x10, "Ctrl": 0x11, "Alt": 0x12,
    "Esc": 0x1B, "Space": 0x20, "PageUp": 0x21, "End": 0x23, "Home": 0x24, "Left": 0x25, "Up": 0x26,
    "Delete": 0x2E, "Keypad0": 0x60, "Keypad2": 0x62, "Keypad3": 0x63, "F1": 0x70, "F2": 0x71,
    "F3": 0x72, "F12": 0x7B, "-": 0xBD, "/": 0xBF, "]": 0xDD, "Accent": 0xDE,
}  # fmt: skip
_KEYS_OF_CONTROLS = {"\r": "Enter", "\t": "Tab", "\b": "Backspace", "\x1b": "Esc"}


def record(key, char="\0", state=0, down=True, repeats=1):
    """One key record. `key` is a name in VK, a capital or a digit, or "" for no key."""
    virtual_key = VK.get(key) or (ord(key) if key else 0)
    return struct.pack("<HxxiHHHHI", 1, down, repeats, virtual_key, 0, ord(char), state)


def press(key, char="\0", state=0):
    return record(key, char, state) + record(key, char, state, down=False)


def ctrl(letter):
    return press(letter.upper(), chr(ord(letter) & 0x1F), CTRL)


def typed(text):
    """The records that a console makes for pasted text."""
    units = text.encode("utf-16-le", "surrogatepass")
    return b"".join(_typed_unit(chr(unit)) for (unit,) in struct.iter_unpack("<H", units))


def _typed_unit(char):
    if char == "\n":
        return press("Enter", char, CTRL)
    if char in _KEYS_OF_CONTROLS:
        return press(_KEYS_OF_CONTROLS[char], char)
    key = char.upper() if char.isascii() and char.isalnum() else ""
    return press(key, char, SHIFT if char.isupper() else 0)


def mouse(y, x, buttons=0, state=0, flags=0):
    return struct.pack("<HxxhhIII", 2, x, y, buttons, state, flags)


def resized(rows, cols):
    return struct.pack("<Hxxhh12x", 4, cols, rows)


def focus():
    return struct.pack("<Hxxi12x", 0x10, True)


def call(name, *arguments):
    if not getattr(kernel32, name)(*arguments):
        raise ctypes.WinError(ctypes.get_last_error())


class Keyboard:
    """The process's console, through handles that the code under test knows nothing of."""

    def __init__(self):
        self.descriptors = [os.open(name, os.O_RDWR) for name in ("CONIN$", "CONOUT$")]
        handles = map(msvcrt.get_osfhandle, self.descriptors)
        self.input, self.output = map(wintypes.HANDLE, handles)

    def close(self):
        for fd in self.descriptors:
            os.close(fd)

    def send(self, *parts):
        """Put records, or the records for text, into the console all at once."""
        records = b"".join(typed(part) if isinstance(part, str) else part for part in parts)
        count = wintypes.DWORD()
        call("WriteConsoleInputW", self.input, records, len(records) // 20, ctypes.byref(count))
        assert count.value == len(records) // 20

    def unread(self):
        """The number of records in the console."""
        count = wintypes.DWORD()
        call("GetNumberOfConsoleInputEvents", self.input, ctypes.byref(count))
        return count.value

    def flush(self):
        call("FlushConsoleInputBuffer", self.input)

    def modes(self):
        """The modes of the input and of the output."""
        modes = wintypes.DWORD(), wintypes.DWORD()
        call("GetConsoleMode", self.input, ctypes.byref(modes[0]))
        call("GetConsoleMode", self.output, ctypes.byref(modes[1]))
        return [mode.value for mode in modes]

    def set_modes(self, input_mode, output_mode):
        call("SetConsoleMode", self.input, input_mode)
        call("SetConsoleMode", self.output, output_mode)
