"""The events that input turns into, and the names and curses codes of keys.

A key is "spelled" when it has a character, but the terminal sent an escape sequence in its
place: `ESC [ 97;5u` for Ctrl-A, say, and not the byte 1. Terminals do that when they are asked
to report modifiers, by kitty's keyboard protocol or xterm's modifyOtherKeys.

The "text stream" is the decoded input that waits in a parser. Curses codes can be put into it too.
"""

from typing import Final, NamedTuple

ESC: Final = "\x1b"
# The modifier flags, with the values that xterm gives them.
SHIFT = 1
META = 2
CTRL = 4
_PREFIXES: Final = {CTRL: "C-", META: "M-", SHIFT: "S-"}
_SHIFTED_SYMBOLS: Final = '~!@#$%^&*()_+{}|:"<>?'
# The control characters that Ctrl gives with keys other than letters and `@[\]^_`, as on a VT220.
_OTHER_CONTROLS: Final = {
    " ": "\0", "`": "\0", "2": "\0", "3": ESC, "{": ESC, "4": "\x1c", "|": "\x1c", "5": "\x1d",
    "}": "\x1d", "6": "\x1e", "~": "\x1e", "7": "\x1f", "/": "\x1f", "-": "\x1f", "8": "\x7f",
    "?": "\x7f",
}  # fmt: skip


class KeyPress(NamedTuple):
    """One press of a key that is not part of a run of ordinary text.

    A key has a character, a curses code, or both. An unknown key or a mouse key may have neither.
    """

    name: str
    char: str = ""
    code: int = 0
    """The number that curses has for the key, or 0 if it has none."""
    meta: bool = False
    spelled: bool = False
    """The character came as an escape sequence, so the tty driver did not act on it."""
    full_name: str = ""
    """The name with modifiers that most terminals leave out, such as "S-Enter", or else ""."""
    interrupts: bool = False
    """The key stands for a signal, such as an SSH break, so it interrupts in any terminal mode."""
    position: tuple[int, int] | None = None
    """Where on the screen a mouse key was pressed."""
    on_keypad: bool = False
    """The key is on the numeric keypad, which an inputrc can bind apart from the main keys."""


class Paste(NamedTuple):
    """Text to insert as it stands. One paste may come in many pieces."""

    text: str
    first: bool
    """Whether this piece begins a paste."""


class Specials(NamedTuple):
    """A terminal's editing characters; empty where it has none."""

    erase: str = "\x7f"
    kill: str = "\x15"
    eof: str = "\x04"
    interrupt: str = ""
    """The character that interrupts a read, where no tty driver turns it into a signal."""
    other_eof: str = ""
    """A second end-of-file character, such as Ctrl-Z on Windows. It must be a control character."""
    word_erase: str = "\x17"
    quote: str = "\x16"


Event = str | KeyPress | Paste
"""A `str` is a run of ordinary typed characters."""

UNKNOWN: Final = KeyPress("Unknown")
ESCAPE_KEY: Final = KeyPress("Esc", ESC)
KEY_MOUSE: Final = 409

# The number that curses has for each key, such as 258 for KEY_DOWN.
CODES: Final = {
    "Down": 258, "Up": 259, "Left": 260, "Right": 261, "Home": 262, "Backspace": 263,
    "Delete": 330, "Insert": 331, "S-Down": 336, "S-Up": 337, "PageDown": 338, "PageUp": 339,
    "Enter": 343, "S-Tab": 353, "Begin": 354, "End": 360, "S-Delete": 383, "S-End": 386,
    "S-Home": 391, "S-Insert": 392, "S-Left": 393, "S-PageDown": 396, "S-PageUp": 398,
    "S-Right": 402, **{f"F{number}": 264 + number for number in range(64)},
}  # fmt: skip
# A VT220's Find and Select are where later keyboards have Home and End.
_NAMES: Final = {code: name for name, code in CODES.items()} | {362: "Home", 385: "End"}

_CHAR_NAMES: Final = {
    "\r": "Enter", "\n": "Enter", "\t": "Tab", ESC: "Esc", "\x7f": "Backspace",
    "\b": "Backspace", " ": "Space",
}  # fmt: skip

# A curses code travels in the text stream as a lone surrogate: the character CODE_BASE + code.
# A keyboard's bytes cannot be mistaken for one, because its decoder turns a bad byte into U+FFFD
# whatever `errors` says. On a pipe, "surrogateescape" does turn bad bytes into lone surrogates.
# But `PipeParser` returns those as the text of a Paste, and never looks for codes.
CODE_BASE: Final = 0xD800
SIGNAL: Final = chr(CODE_BASE + 0x7FE)
"""Marks the place in the text stream where a signal came, such as an SSH break."""


def code_key(code: int) -> KeyPress:
    """Return the key for a curses code. Its name is "Unknown" if we have none for it."""
    return KeyPress(_NAMES.get(code, UNKNOWN.name), code=code)


def char_key(char: str) -> KeyPress:
    """Return the key for one character, or grapheme cluster, of the text stream."""
    if char in _CHAR_NAMES:
        return KeyPress(_CHAR_NAMES[char], char)
    if char < " ":
        return KeyPress("C-" + chr(ord(char) + 64).lower(), char)
    if char == SIGNAL:
        return KeyPress("C-c", "\x03", interrupts=True)
    if "\ud800" <= char <= "\udfff" and len(char) == 1:
        return code_key(ord(char) - CODE_BASE)
    return KeyPress(char, char)


def prefixes(modifiers: int) -> str:
    """Return the start of a key's name for these modifier flags, such as "C-M-"."""
    return "".join([prefix for flag, prefix in _PREFIXES.items() if modifiers & flag])


def with_meta(key: KeyPress) -> KeyPress:
    """Return the key with Meta added. Modifiers are named in the order C-M-S."""
    if key.meta or key.name == UNKNOWN.name:
        return key
    name = "C-M-" + key.name[2:] if key.name.startswith("C-") else "M-" + key.name
    return key._replace(name=name, meta=True)


def without_meta(key: KeyPress) -> KeyPress:
    return key._replace(name=key.name.replace("M-", "", 1), meta=False, full_name="")


def function_key(name: str, modifiers: int = 0) -> KeyPress:
    """Return the key for a name in `CODES`, such as "Left", with these modifier flags."""
    code = CODES[name]
    if modifiers & SHIFT:
        name = "S-" + name
        code = CODES.get(name, code)
    key = KeyPress("C-" + name if modifiers & CTRL else name, code=code)
    return with_meta(key) if modifiers & META else key


def character_key(char: str, modifiers: int) -> KeyPress:
    """Return the key for a character that is pressed with these modifier flags.

    Modifiers that change nothing on most terminals show only in `full_name`.
    """
    key = _traditional_key(char, modifiers)
    if char in _SHIFTED_SYMBOLS or (char.isupper() and not modifiers & CTRL):
        modifiers &= ~SHIFT  # the character itself shows it
    lost = [
        modifier
        for modifier in (CTRL, SHIFT)
        if modifiers & modifier and _traditional_key(char, modifiers & ~modifier) == key
    ]
    if not lost or key == UNKNOWN:
        return key
    return key._replace(full_name=prefixes(modifiers) + char_key(char.lower()).name)


def _traditional_key(char: str, modifiers: int) -> KeyPress:
    """Return the key that a terminal with no extended protocol sends for this combination."""
    if modifiers & SHIFT and char == "\t":
        return function_key("S-Tab", modifiers & META)
    if modifiers & SHIFT and len(char.upper()) == 1:
        char = char.upper()
    if modifiers & CTRL:
        if not char.isascii():
            return UNKNOWN
        char = _with_control(char)
    key = char_key(char)
    return with_meta(key) if modifiers & META else key


def _with_control(char: str) -> str:
    """Return the control character for an ASCII one, or `char` itself if there is none.

    Terminals ignore Ctrl with such a character.
    """
    if "@" <= char.upper() <= "_":
        return chr(ord(char) & 0x1F)
    return _OTHER_CONTROLS.get(char, char)


def as_text(key: str | int) -> str:
    """Return a character or a curses code in the form in which it travels in the text stream."""
    return key if isinstance(key, str) else chr(CODE_BASE + min(key, 0x7FF))
