"""What a complete escape sequence means, in xterm, tmux, rxvt, the Linux console and kitty.

A key's sequence is `ESC [` or `ESC O`, then numbers, then a final character. Either the final
character names the key, or the first number does. A spelled key has its code point as a number.
"""

import functools
import re
import sys
from collections.abc import Callable, Mapping
from typing import Final

from .events import (
    CODES,
    CTRL,
    ESC,
    META,
    SHIFT,
    UNKNOWN,
    KeyPress,
    char_key,
    character_key,
    code_key,
    function_key,
)

# In characters. A longer sequence is not a key, so `meaning` neither parses nor caches it.
LONGEST_KEY: Final = 64

# fmt: off
# Keys by their final character, as in ESC [ A.
_LETTERS: Final = {
    "A": "Up", "B": "Down", "C": "Right", "D": "Left", "E": "Begin", "F": "End", "H": "Home",
    "P": "F1", "Q": "F2", "R": "F3", "S": "F4", "Z": "S-Tab",
}
# Keys by their first number, as in ESC [ 3 ~.
_NUMBERS: Final = {
    1: "Home", 2: "Insert", 3: "Delete", 4: "End", 5: "PageUp", 6: "PageDown", 7: "Home", 8: "End",
    **{
        number: f"F{index}" for index, number in enumerate(
            (11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34), 1
        )
    },
}
# Rxvt gives a numbered key's modifiers by the final character, as in ESC [ 3 ^ for C-Delete.
_RXVT_SUFFIXES: Final = {"~": 0, "$": SHIFT, "^": CTRL, "@": CTRL | SHIFT}
# The numeric keypad's characters, by the letter after ESC O and then by kitty's key numbers.
_APPLICATION_KEYPAD: Final = dict(zip("jklmnopqrstuvwxyX ", "*+,-./0123456789= ", strict=True))
_KITTY_KEYPAD_TEXT: Final = dict(enumerate("0123456789./*-+\r=,", 57399))
_KITTY_KEYPAD_KEYS: Final = dict(enumerate(
    ("Left", "Right", "Up", "Down", "PageUp", "PageDown", "Home", "End", "Insert", "Delete"), 57417
))
# The values of the modifiers that have no name here: xterm's Meta or kitty's Super, then kitty's
# Hyper and Meta. Each counts as META (the Alt key), so that none of them types plain text.
_OTHER_MODIFIERS: Final = 8 | 16 | 32
# The modifier values for Caps Lock, Num Lock, and both.
_KITTY_LOCKS: Final = (64, 128, 192)
# Kitty's numbers for the lock keys, and for Shift, Ctrl and the like when pressed alone.
_KITTY_MODIFIER_KEYS: Final = (*range(57358, 57361), *range(57441, 57455))

# The terminfo capabilities of curses's keys, in the order of their codes from KEY_DOWN on.
# A "-" holds the place of a code that has no capability.
_CAPABILITIES: Final = (
    "kcud1 kcuu1 kcub1 kcuf1 khome kbs " + " ".join(f"kf{number}" for number in range(64)) +
    " kdl1 kil1 kdch1 kich1 krmir kclr ked kel kind kri knp kpp khts kctab ktbc kent - - kprt kll"
    " ka1 ka3 kb2 kc1 kc3 kcbt kbeg kcan kclo kcmd kcpy kcrt kend kext kfnd khlp kmrk kmsg kmov"
    " knxt kopn kopt kprv krdo kref krfr krpl krst kres ksav kBEG kCAN kCMD kCPY kCRT kDC kDL kslt"
    " kEND kEOL kEXT kFND kHLP kHOM kIC kLFT kMSG kMOV kNXT kOPT kPRV kPRT kRDO kRPL kRIT kRES"
    " kSAV kSPD kUND kspd kund"
)
# fmt: on

_KEY_SHAPED: Final = re.compile(r"\x1b([\[O])([0-9;:]*)([ -~])")


@functools.lru_cache(maxsize=256)
def _meaning(sequence: str) -> KeyPress | None:
    if sequence.startswith("\x1b[["):  # the Linux console's F1 to F5 end in A to E
        return function_key(f"F{ord(sequence[3]) - ord('@')}")
    shape = _KEY_SHAPED.fullmatch(sequence)
    if shape is None:
        return None
    opener, parameters, final = shape.groups()
    fields = [[int(part or 0) for part in field.split(":")] for field in parameters.split(";")]
    if opener == "O":
        return _key_after_esc_o(final, _modifiers(fields[-1][0]))
    return _control_sequence(final, fields, has_parameters=parameters != "")


def _control_sequence(final: str, fields: list[list[int]], has_parameters: bool) -> KeyPress | None:
    """Return the key for a sequence that starts with `ESC [`, or None if nobody typed it.

    `fields` has the numbers: semicolons divide the fields, and colons the parts of each.
    """
    number = fields[0][0]
    if final == "R" and _is_f3_with_a_lock(fields):
        return function_key("F3", _modifiers(fields[1][0]))
    if final in "IO" or (has_parameters and final in "RMcmntx"):  # focus, position, mouse, status
        return None
    if number in (200, 201) and final == "~":  # the markers of a paste
        return None
    modifiers = 0
    if len(fields) > 1:
        if fields[1][1:] == [3]:  # kitty: a key was released
            return None
        modifiers = _modifiers(fields[1][0])
    if final == "u":
        return _kitty_key(fields, modifiers)
    if final == "~" and number == 27 and len(fields) == 3:  # xterm's modifyOtherKeys
        return _spelled(fields[2][0], modifiers)
    if final in _RXVT_SUFFIXES and number in _NUMBERS:
        return function_key(_NUMBERS[number], modifiers | _RXVT_SUFFIXES[final])
    if final in "abcd":  # rxvt's arrows with Shift
        return function_key(_LETTERS[final.upper()], SHIFT)
    if final in _LETTERS:
        return function_key(_LETTERS[final], modifiers or _modifiers(number))
    return UNKNOWN


def meaning(sequence: str) -> KeyPress | None:
    """Return a sequence's key, or None for what nobody typed: replies, focus and mouse reports."""
    return _meaning(sequence) if len(sequence) <= LONGEST_KEY else None


def sequence_for(base: str, modifiers: int) -> str | None:
    """Return input that the parser reads as this key, or None if the key has no sequence.

    `base` is the key's name or character, and `modifiers` has the SHIFT, META and CTRL flags. The
    result is the plain character where that is enough, and otherwise kitty's form for a character.
    A named key gets its numbered form if it has one, such as `ESC [ 1 ~` for Home, or else its
    letter.
    """
    if len(base) == 1:
        key = character_key(base, modifiers)
        if key.char not in ("", ESC) and not (key.meta or key.full_name):
            return key.char
        return f"\x1b[{ord(base)};{modifiers + 1}u"
    for number, name in _NUMBERS.items():
        if name == base:
            return f"\x1b[{number};{modifiers + 1}~" if modifiers else f"\x1b[{number}~"
    for letter, name in _LETTERS.items():
        if name == base:
            return f"\x1b[1;{modifiers + 1}{letter}" if modifiers else f"\x1b[{letter}"
    return None


def _modifiers(parameter: int) -> int:
    """Return the SHIFT, META and CTRL flags for a sequence's modifier parameter.

    The parameter is 1 plus the sum of the values of the modifiers. Locks are ignored.
    """
    bits = max(parameter - 1, 0)
    return bits & (SHIFT | META | CTRL) | (META if bits & _OTHER_MODIFIERS else 0)


def _is_f3_with_a_lock(fields: list[list[int]]) -> bool:
    """Whether the numbers of `ESC [ ... R` mean kitty's F3 with Num Lock or Caps Lock on.

    Any other such sequence is taken for a report of the cursor's position.
    """
    if len(fields) != 2 or fields[0] != [1]:
        return False
    return (fields[1][0] - 1) & ~(SHIFT | META | CTRL) in _KITTY_LOCKS


def _key_after_esc_o(final: str, modifiers: int) -> KeyPress:
    if final in _LETTERS:
        return function_key(_LETTERS[final], modifiers)
    if final in "abcd":  # rxvt's arrows with Ctrl
        return function_key(_LETTERS[final.upper()], CTRL)
    if final in _APPLICATION_KEYPAD:
        return char_key(_APPLICATION_KEYPAD[final])._replace(on_keypad=True)
    if final == "M":
        return function_key("Enter")._replace(on_keypad=True)
    return UNKNOWN


def _kitty_key(fields: list[list[int]], modifiers: int) -> KeyPress | None:
    """Return the key for a sequence of kitty's protocol, as it would be without the protocol.

    The fields are the key, the modifiers, and the text that the key types. The first field has up
    to three code points: the key unshifted, the key shifted, and the same key on a US keyboard.
    """
    number, shifted, base = [*fields[0], 0, 0][:3]  # 0 for a form that was left out
    if len(fields) > 2 and fields[2] != [number] and not modifiers & (CTRL | META):
        text = "".join(chr(point) if point <= sys.maxunicode else "\0" for point in fields[2])
        if text.isprintable():
            return char_key(text[0])._replace(char=text, spelled=True)
    if shifted and modifiers & SHIFT:
        number = shifted
    key = _spelled(number, modifiers)
    is_a_command = modifiers & CTRL or modifiers == META
    if not (base and number > 0x7F and is_a_command):
        return key
    # A command goes by the key's place. So Ctrl with the key where a US keyboard has A is C-a, even
    # if that key types a Cyrillic letter.
    by_place = _spelled(base, modifiers)
    if by_place is not None and key is not None and key.meta:
        return by_place._replace(full_name=key.name)  # so that M-ö can still be bound
    return by_place


def _spelled(point: int, modifiers: int) -> KeyPress | None:
    """Return the key that was sent as this code point, or None for a modifier key alone."""
    if point in _KITTY_MODIFIER_KEYS:
        return None
    if point in _KITTY_KEYPAD_KEYS:
        return function_key(_KITTY_KEYPAD_KEYS[point], modifiers)
    if point in _KITTY_KEYPAD_TEXT:
        point = ord(_KITTY_KEYPAD_TEXT[point])
    # U+D800 to U+F8FF are the surrogates, and the private area where kitty numbers its other keys.
    if not point or point > sys.maxunicode or 0xD800 <= point <= 0xF8FF:
        return UNKNOWN
    return character_key(chr(point), modifiers)._replace(spelled=True)


class TerminalKeys:
    """The keys that one terminal's terminfo entry lists, indexed for the parser.

    `keys` maps sequences to keys, and `lengths` has their lengths, longest first. `prefixes` has
    their unfinished beginnings, and `openers` the characters that can start a sequence.
    """

    def __init__(self, keys: Mapping[str, KeyPress]) -> None:
        self.keys = keys
        self.lengths = sorted({len(sequence) for sequence in keys}, reverse=True)
        self.prefixes = {sequence[:end] for sequence in keys for end in range(1, len(sequence))}
        self.openers = {sequence[0] for sequence in keys} | {ESC}


NO_TERMINFO: Final = TerminalKeys({})


def terminfo_keys(lookup: Callable[[str], bytes | None]) -> TerminalKeys:
    """Collect a terminal's keys. `lookup` returns the value of a terminfo capability, if any."""
    keys: dict[str, KeyPress] = {}
    for code, capability in enumerate(_CAPABILITIES.split(), CODES["Down"]):
        sequence = (lookup(capability) or b"").decode("latin-1")
        key = code_key(code)
        if sequence in ("\b", "\x7f") and capability == "kbs":  # the Backspace key
            keys[sequence] = key._replace(char=sequence)
        # Other keys of one character would shadow control keys.
        elif len(sequence) > 1 and sequence[0] < " " and sequence.isascii():
            keys.setdefault(sequence, _with_usual_meaning(key, sequence))
    return TerminalKeys(keys)


def _with_usual_meaning(key: KeyPress, sequence: str) -> KeyPress:
    """Return terminfo's `key` for a sequence, improved by what `meaning` makes of the sequence.

    The result always has terminfo's curses code. But terminfo cannot say that a key types a digit,
    or that it is Shift-F1 and not F13. In such cases the character or the name comes from
    `meaning`.
    """
    usual = meaning(sequence) if _KEY_SHAPED.fullmatch(sequence) else None
    if usual is None:
        return key
    is_nameless = key.name == UNKNOWN.name
    if usual.char:  # the keypad's digits, which terminfo lists as corners or as function keys
        if is_nameless or key.name == "Begin":
            return usual._replace(code=key.code)
        return key._replace(char=usual.char) if key.name.startswith("F") else key
    if usual.code and (is_nameless or CODES["F13"] <= key.code <= CODES["F63"]):
        return usual._replace(code=key.code)  # xterm's Shift-F1 is its F13
    return key
