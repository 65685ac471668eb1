"""Bytes from a keyboard in, events out.

Text stays unparsed until a read asks for its next event, because what it means depends on that
read: with keypad off a sequence is ordinary characters, and only an Editor takes pastes.
"""

import functools
import re
from collections import deque
from collections.abc import Iterator
from typing import Final

from ..text import LONGEST_CLUSTER_SHOWN, graphemes
from .decoder import KeyDecoder
from .events import ESC, SIGNAL, UNKNOWN, Event, KeyPress, Paste, char_key, with_meta
from .mouse import report_in
from .protocol import Awaiting, Escape, MouseKey
from .sequences import LONGEST_KEY, NO_TERMINFO, TerminalKeys, meaning

SEQUENCE_LIMIT: Final = 4096
EVERY_KEY: Final = "\0 every key"
"""As `key_chars`, this has each grapheme cluster come as a KeyPress."""
PASTE_START: Final = "\x1b[200~"
PASTE_END: Final = "\x1b[201~"
_NEVER_AFTER_ALT: Final = ("\x1b\x1b", "\x1b[<", "\x1b[M")
_MOST_INTERRUPTS: Final = 16
_SPELLED: Final = r"\x1b\[(?:[0-9:;]+u|27;[0-9]+;[0-9]+~)"

# ECMA-48's grammar, and three forms that break it. A control character ends any sequence, so that
# Enter always works. Only a mouse report's position can hold one: past column 223 it wraps round.
_SEQUENCE: Final = r"""(?x)\x1b(?:
        \[ (?: \[[A-E]                       # the Linux console's F1 to F5
             | M[^\x00-\x1f][\s\S]{2}        # an X10 mouse report
             | [0-9]{1,2}\$                  # rxvt's shifted keys
             | (?![\[M]) [0-?]*[ -/]*[@-~] )
      | O [0-9;]* (?![0-9;])[ -~]
      | [\]P_^X] [^\x00-\x1f]* (?:\x07|\x1b\\) )"""
_BEGINNING: Final = r"""(?x)\x1b(?:
        \[ (?: \[ | M(?:[^\x00-\x1f][\s\S]?)? | [0-?]*[ -/]* )
      | O [0-9;]*
      | [\]P_^X] [^\x00-\x1f]* (?:\x1b\Z)? )?"""
_PLAIN_LINE: Final = r"[^\x00-\x1f]*+[\r\n]"
_AFTER_CR: Final = ("\n", "\0")
_CR_LINE_END: Final = "\r[\n\0]?"
_CONTROLS: Final = {chr(point): char_key(chr(point)) for point in (*range(32), 127)}
_SPELLED_ESCAPE: Final = _CONTROLS[ESC]._replace(spelled=True)
# While modified keys are asked for, tmux 3.5 spells out the control characters in a paste too.
_PASTED_CONTROL: Final = r"\x1b\[(?:27;5;([0-9]{2,3})~|([0-9]{2,3});5u)"
_UNFINISHED_IN_PASTE: Final = r"\x1b(?:\[[0-9;]{0,8})?"
_compiled: Final = functools.cache(re.compile)  # at first use, to keep the import quick


# These could begin a terminal's reply, but are keys unless the whole reply is there.
_NO_REPLY: Final = {Escape.META: r"\x1b_[^G]", Escape.VI: r"\x1b[PX^_]"}


@functools.lru_cache(maxsize=32)
def _text_run(key_chars: str) -> re.Pattern[str]:
    if key_chars is EVERY_KEY:
        return re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{{1,{LONGEST_CLUSTER_SHOWN}}}")
    return re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff{re.escape(key_chars)}]+")


def _takes_meta(char: str, editing: bool) -> bool:
    """Ctrl-C interrupts whatever came before it."""
    return char >= " " or char in "\b\t\r\n" or (editing and char != "\x03")


def _types(source: str, char: str) -> bool:
    """Whether `source` is `char` itself, or an escape sequence for its key."""
    if len(source) == 1:
        return source == char
    key = meaning(source)
    return key is not None and key.char == char and not key.meta


def _as_control(spelled: re.Match[str]) -> str:
    """The control character for a match of `_PASTED_CONTROL`, if there is one."""
    point = int(spelled[1] or spelled[2])
    return chr(point & 0x1F) if ord("@") <= point <= ord("z") else spelled[0]


class KeyParser:
    mouse_key: MouseKey | None = None
    """Says what key a mouse report is, if any."""
    _drops_paste = False
    _piece_ended_in_cr = False
    _paste_is_open = False  # even if a read without an Editor is taking it as keys

    def __init__(self, encoding: str) -> None:
        self.terminal_keys = NO_TERMINFO
        self.after_cr = False
        self.set_encoding(encoding)
        self._text = ""
        self._at = self._last_from = 0
        self._pasting = False
        self._paste_is_new = False
        self._expired = False

    def set_encoding(self, encoding: str, errors: str | None = None) -> None:
        self.encoding = encoding
        self._decoder = KeyDecoder(encoding)

    def use_terminal_keys(self, keys: TerminalKeys) -> None:
        self.terminal_keys = keys

    def forget_cr(self) -> None:
        self.after_cr = False

    def skip_line(self) -> None:
        """Do nothing: only piped lines are skipped."""

    def feed(self, data: bytes) -> None:
        # On the SCO console, what starts a mouse report elsewhere is F1.
        text = self._decoder.decode(data, mouse_reports="\x1b[M" not in self.terminal_keys.keys)
        if self.after_cr and text:  # settled here, since keys may have been given back since
            self.after_cr = False
            text = text[1:] if text.startswith(_AFTER_CR) else text
        self._text, self._at = self.rest + text, 0
        self._expired = False

    def feed_eof(self) -> None:
        self._text += self._decoder.finish()
        self.expire()

    def expire(self) -> None:
        """Nothing more is coming for now: take what is unfinished as it stands."""
        self._expired = True
        self._decoder.expire()

    def feed_signal(self) -> None:
        if not self._text.endswith(SIGNAL, self._at):
            self._text += SIGNAL

    def _interrupts(self, char: str) -> Iterator[re.Match[str]]:
        """Each signal in the unparsed text, and each key for `char` that is outside a paste."""
        text = self._text
        char = char or SIGNAL
        if char not in text and SIGNAL not in text and not _compiled(_SPELLED).search(text):
            return
        in_paste = self._pasting
        marks = [*map(re.escape, (PASTE_START, PASTE_END, SIGNAL, char)), _SPELLED]
        for mark in _compiled("|".join(marks)).finditer(text, self._at):
            if mark[0] in (PASTE_START, PASTE_END):
                in_paste = mark[0] == PASTE_START
            elif mark[0] == SIGNAL or (not in_paste and _types(mark[0], char)):
                yield mark

    def take_interrupt(self, char: str) -> bool:
        """Take the first interrupt out of the unparsed text, and leave the keys around it."""
        found = next(self._interrupts(char), None)
        if found is not None:
            self._text = self._text[: found.start()] + self._text[found.end() :]
        return found is not None

    def skip_to_interrupt(self, char: str) -> bool:
        """Drop all that comes before the last interrupt, but for other interrupts."""
        found = deque(self._interrupts(char), maxlen=_MOST_INTERRUPTS)
        if not found:
            return False
        kept = "".join(mark[0] for mark in found) + self._text[found[-1].end() :]
        self._text = self._text[: found[-1].start()]
        self.discard()
        self._text = kept
        return True

    def discard(self) -> None:
        """All that has come, and the rest of a paste that it ends in."""
        start, end = (self._text.rfind(marker, self._at) for marker in (PASTE_START, PASTE_END))
        self._paste_is_open = start > end or (self._paste_is_open and end < 0)
        self._text, self._at = "", 0
        self.drop_rest_of_paste()

    def drop_rest_of_paste(self) -> None:
        self._drops_paste = self._pasting = self._paste_is_open

    def last_source(self) -> str:
        """The text that the event just returned was made from."""
        return self._text[self._last_from : self._at]

    def unread(self, text: str) -> None:
        self._text, self._at = text + self.rest, 0

    @property
    def rest(self) -> str:
        return self._text[self._at :]

    def __len__(self) -> int:
        return len(self._text) - self._at

    @property
    def is_pasting(self) -> bool:
        return self._pasting

    def is_idle(self) -> bool:
        """Whether the next byte starts afresh."""
        return self._at == len(self._text) and not (self._pasting or self._decoder.holds_bytes)

    def take_rest(self) -> str:
        """Give up the unparsed text, unless it makes sense only with the state kept here."""
        if self._pasting or self._decoder.holds_bytes:
            return ""
        rest, self._text, self._at = self.rest, "", 0
        return rest

    def is_at_spelled_key(self) -> bool:
        """Whether a character comes next in the form that we ask for with modified keys."""
        return _compiled(_SPELLED).match(self._text, self._at) is not None

    def awaiting(self) -> Awaiting | None:
        """Ask once `next` has returned None."""
        if self._pasting:
            return Awaiting.SEQUENCE
        if self._at == len(self._text):
            return None
        return Awaiting.SEQUENCE if self.rest.strip(ESC) else Awaiting.ESCAPE

    def next(
        self, keypad: bool, editing: bool = False, key_chars: str = "", escape: Escape = Escape.KEY
    ) -> Event | None:
        """The next event, if one is complete. Characters in `key_chars` come as Keys, not in runs.

        `editing` is for an Editor, which takes pastes, and Meta with a control key.
        """
        text, self._last_from = self._text, self._at
        while (at := self._at) < len(text):
            char = text[at]
            if self._pasting and (editing or self._drops_paste):
                pasted = self._pasted()
                if self._drops_paste:
                    pasted, self._drops_paste = None, self._pasting
                if pasted or self._pasting:
                    return pasted
            elif run := _text_run(key_chars).match(text, at):
                if key_chars is EVERY_KEY:
                    cluster = " " if char == " " else next(graphemes(run[0]))
                    self._at, self._pasting = at + len(cluster), False
                    return char_key(cluster)
                self._at, self._pasting = run.end(), False
                return run[0]
            elif keypad and char in self.terminal_keys.openers:
                self._pasting = False
                key, self._at = self._sequence(at, editing, escape)
                if escape is Escape.META and key == _SPELLED_ESCAPE:
                    key, self._at = self._escape_as_meta(at, self._at, editing)
                if key:
                    return key
                if self._at == at:
                    self._shorten()
                    return None
                if text.startswith((PASTE_START, PASTE_END), at):
                    self._paste_is_open = text.startswith(PASTE_START, at)
                    self._pasting = self._paste_is_new = self._paste_is_open and editing
            else:
                self._at, self._pasting = self._past(at), False
                return _CONTROLS.get(char) or char_key(char)
        # What was read may be a password: keep no copy.
        self._text, self._at = "", 0
        if self._expired:
            self._expired = self._pasting = self._drops_paste = self._paste_is_open = False
        return None

    def has_line(self) -> bool:
        return _compiled(_PLAIN_LINE).match(self._text, self._at) is not None

    def take_line(self, longest: int, key_chars: str) -> str | None:
        """What `next` would give as one run of text and then Enter."""
        text, at = self._text, self._at
        end = run.end() if (run := _text_run(key_chars).match(text, at)) else at
        if end - at > longest or (enter := text[end : end + 1]) not in ("\r", "\n"):
            return None
        if self._paste_is_open or enter in key_chars or enter in self.terminal_keys.openers:
            return None
        self._at = self._past(end)
        return text[at:end]

    def _past(self, at: int) -> int:
        """Where the character at `at` ends. A CR takes an LF or NUL along, now or when it comes."""
        end = at + 1
        if self._text[at] != "\r":
            return end
        self.after_cr |= end == len(self._text)
        return end + 1 if self._text.startswith(_AFTER_CR, end) else end

    def _sequence(self, at: int, editing: bool, escape: Escape) -> tuple[KeyPress | None, int]:
        """The key at `at` and its end. No key: a reply, or unfinished if the end is `at`."""
        text, known = self._text, self.terminal_keys
        for length in known.lengths:
            if key := known.keys.get(candidate := text[at : at + length]):
                return key, at + len(candidate)
        if not self._expired and text[at : at + LONGEST_KEY] in known.prefixes:
            return None, at
        if whole := _compiled(_SEQUENCE).match(text, at):
            return meaning(whole[0]) or self._as_mouse_key(whole[0]), whole.end()
        if escape is not Escape.KEY and _compiled(_NO_REPLY[escape]).match(text, at):
            return self._escape_and_key(at, editing, escape)
        beginning = _compiled(_BEGINNING).match(text, at)
        if beginning is None:
            return char_key(text[at]), at + 1
        end = beginning.end()
        if end == len(text) and not self._expired:
            return None, at
        if end - at > 2:
            return UNKNOWN, end
        return self._escape_and_key(at, editing, escape)

    def _escape_as_meta(self, at: int, end: int, editing: bool) -> tuple[KeyPress | None, int]:
        """As `_sequence`, for an Esc that is spelled out up to `end`. It starts a Meta key too."""
        if end == len(self._text) and not self._expired:
            self._text = self._text[:at] + ESC  # which waits for its key as long as it takes
            return None, at
        key, after = self._escape_and_key(end - 1, editing, Escape.META)
        return (None, at) if key is None else (key, after)

    def _as_mouse_key(self, sequence: str) -> KeyPress | None:
        report = report_in(sequence)
        return self.mouse_key(report) if report and self.mouse_key else None

    def _escape_and_key(
        self, at: int, editing: bool, escape: Escape
    ) -> tuple[KeyPress | None, int]:
        following = self._text[at + 1 : at + 2]
        if following == ESC:
            if not self._text.startswith(_NEVER_AFTER_ALT, at + 1):
                key, end = self._sequence(at + 1, editing, escape)
                if end == at + 1:
                    return None, at
                if key and (key.code or key.on_keypad):  # rxvt's Alt with a function key
                    return with_meta(key), end
                if escape is Escape.META and key and key.spelled and _takes_meta(key.char, editing):
                    return with_meta(key), end
                if escape is Escape.META and key and (key.meta or key.name == "Esc"):
                    return with_meta(_CONTROLS[ESC]), at + 2
        elif following and _takes_meta(following, editing):
            return with_meta(char_key(following)), self._past(at + 1)
        return _CONTROLS[ESC], at + 1

    def _shorten(self) -> None:
        """Drop the middle of an endless sequence: its two ends decide how it goes on."""
        if len(self) > SEQUENCE_LIMIT:
            self._text = self._text[self._at : self._at + 2 * LONGEST_KEY] + self._text[-1]
            self._at = 0

    def _pasted(self) -> Paste | None:
        text, at = self._text, self._at
        end = text.find(PASTE_END, at)
        if end >= 0:
            self._at, self._pasting = end + len(PASTE_END), False
        else:
            end = text.rfind(ESC, at)
            if end < 0 or self._expired or not _compiled(_UNFINISHED_IN_PASTE).fullmatch(text, end):
                end = len(text)
            self._at, self._pasting = end, not self._expired
        self._paste_is_open = self._pasting
        if end == at:
            return None
        piece = text[at:end]
        self.after_cr |= self._pasting and end == len(text) and piece[-1] == "\r"
        first, self._paste_is_new = self._paste_is_new, False
        if ESC in piece:
            piece = re.sub(_PASTED_CONTROL, _as_control, piece)
            if self._piece_ended_in_cr and text[at] == ESC and not first:
                piece = piece.removeprefix("\n")
        self._piece_ended_in_cr = piece.endswith("\r")
        return Paste(re.sub(_CR_LINE_END, "\n", piece).replace(SIGNAL, "\x03"), first)
