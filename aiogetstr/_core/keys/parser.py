"""The parser for a keyboard: bytes in, events out.

Text stays unparsed until a read asks for its next event, because what it means depends on that
read: with keypad off a sequence is ordinary characters, and only an Editor takes pastes. The
unparsed text is `_text[_at:]`, and the last event was made from `_text[_last_from:_at]`.

The other state says how to take what comes next:

- `_expired`: no more input came in time, so an unfinished sequence is taken as it stands.
  `expire` sets it. It ends with the next `feed`, or when the text runs out.
- `_after_cr`: the input so far ended in CR, so `feed` drops an LF or NUL that comes next.
- `_paste_is_open`: a paste's start marker has been passed and its end marker has not, even if a
  read without an Editor is taking the paste as keys.
- `_pasting`: the open paste is being taken as pasted text. A read without an Editor ends this.
- `_drops_paste`: the rest of the open paste is to be thrown away, whichever read meets it.
- `_paste_is_new`: no piece of the paste has been returned yet.
- `_piece_ended_in_cr`: the paste's last piece ended in CR, so a spelled LF next is part of it.

The tty driver does not see a spelled key (`events.py`), so a spelled Ctrl-C raises no signal, and
has to be found here.
"""

import codecs
import functools
import re
from collections import deque
from collections.abc import Iterator
from typing import Final

from ..text import LONGEST_CLUSTER_SHOWN, graphemes
from .events import ESC, ESCAPE_KEY, SIGNAL, UNKNOWN, Event, KeyPress, Paste, char_key, with_meta
from .mouse import report_in
from .protocol import Awaiting, Escape, MouseKey
from .sequences import LONGEST_KEY, NO_TERMINFO, TerminalKeys, meaning

# The most characters of one unfinished sequence that are kept, so that memory is bounded.
SEQUENCE_LIMIT: Final = 4096
EVERY_KEY: Final = "\0 every key"
"""Pass this as `key_chars` to get a KeyPress for each grapheme cluster, and no runs of text."""
PASTE_START: Final = "\x1b[200~"
PASTE_END: Final = "\x1b[201~"
# An ESC before another pair of ESCs, or before a mouse report, is the Esc key and never Alt.
_NEVER_AFTER_ALT: Final = ("\x1b\x1b", "\x1b[<", "\x1b[M")
# How many interrupts `skip_to_interrupt` keeps, so that it always frees some room.
_MOST_INTERRUPTS: Final = 16
# A spelled key, in kitty's form or in xterm's.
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
# An unfinished `_SEQUENCE`: any beginning of one, from a lone ESC on.
_BEGINNING: Final = r"""(?x)\x1b(?:
        \[ (?: \[ | M(?:[^\x00-\x1f][\s\S]?)? | [0-?]*[ -/]* )
      | O [0-9;]*
      | [\]P_^X] [^\x00-\x1f]* (?:\x1b\Z)? )?"""
_CSI: Final = r"\x1b\[[0-?]*[@-~]"
_PLAIN_LINE: Final = r"[^\x00-\x1f]*+[\r\n]"
_AFTER_CR: Final = ("\n", "\0")
_CR_LINE_END: Final = "\r[\n\0]?"
_CONTROLS: Final = {chr(point): char_key(chr(point)) for point in (*range(32), 127)}
_SPELLED_ESCAPE: Final = ESCAPE_KEY._replace(spelled=True)
# While modified keys are asked for, tmux 3.5 spells out the control characters in a paste too.
_PASTED_CONTROL: Final = r"\x1b\[(?:27;5;([0-9]{2,3})~|([0-9]{2,3});5u)"
_UNFINISHED_IN_PASTE: Final = r"\x1b(?:\[[0-9;]{0,8})?"
_compiled: Final = functools.cache(re.compile)  # at first use, to keep the import quick


# A reply is a sequence that a terminal sends in answer to a query. Some replies begin like keys,
# such as M-_, or vi's Esc and then P. These are taken as keys unless the whole reply is there.
_KEYS_LIKE_REPLIES: Final = {Escape.META: r"\x1b_[^G]", Escape.VI: r"\x1b[PX^_]"}


@functools.lru_cache(maxsize=32)
def _text_run(key_chars: str) -> re.Pattern[str]:
    """Return the pattern for a run of ordinary text: no controls, curses codes or `key_chars`."""
    if key_chars is EVERY_KEY:
        return re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{{1,{LONGEST_CLUSTER_SHOWN}}}")
    return re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff{re.escape(key_chars)}]+")


def _takes_meta(char: str, editing: bool) -> bool:
    """Say whether ESC and then `char` make a Meta key. `editing` is True for an Editor's read.

    Ctrl-C never makes one, because it must interrupt.
    """
    return char >= " " or char in "\b\t\r\n" or (editing and char != "\x03")


def _is_key_for(source: str, char: str) -> bool:
    """Whether `source` is `char` itself, or an escape sequence for its key."""
    if len(source) == 1:
        return source == char
    key = meaning(source)
    return key is not None and key.char == char and not key.meta


def _as_control(spelled: re.Match[str]) -> str:
    """Return the control character for a match of `_PASTED_CONTROL`, or else its own text."""
    point = int(spelled[1] or spelled[2])
    return chr(point & 0x1F) if ord("@") <= point <= ord("z") else spelled[0]


class KeyParser:
    """Turns a keyboard's bytes into runs of text, key presses and pastes.

    `Parser`, in protocol.py, says what the public methods do.
    """

    mouse_key: MouseKey | None = None
    drops_sequences = False
    _drops_paste = False
    _piece_ended_in_cr = False
    _paste_is_open = False

    def __init__(self, encoding: str) -> None:
        self.terminal_keys = NO_TERMINFO
        self._after_cr = False
        self.set_encoding(encoding)
        self._text = ""
        self._at = 0
        self._last_from = 0
        self._pasting = False
        self._paste_is_new = False
        self._expired = False

    def set_encoding(self, encoding: str, errors: str | None = None) -> None:
        """Decode later bytes in this encoding. `errors` is ignored: bad bytes become U+FFFD."""
        self.encoding = encoding
        self._decoder = _KeyDecoder(encoding)

    def use_terminal_keys(self, keys: TerminalKeys) -> None:
        self.terminal_keys = keys

    def forget_cr(self) -> None:
        self._after_cr = False

    def skip_line(self) -> None:
        """Do nothing: only piped lines are skipped."""

    def feed(self, data: bytes) -> None:
        # On the SCO console, what starts a mouse report elsewhere is F1.
        text = self._decoder.decode(data, mouse_reports="\x1b[M" not in self.terminal_keys.keys)
        if self._after_cr and text:  # not left to `next`: `unread` may put text before the LF
            self._after_cr = False
            if text.startswith(_AFTER_CR):
                text = text[1:]
        self._text = self._rest + text
        self._at = 0
        self._expired = False

    def feed_eof(self) -> None:
        self._text += self._decoder.finish()
        self.expire()

    def expire(self) -> None:
        self._expired = True
        self._decoder.expire()

    def feed_signal(self) -> None:
        """Add an interrupt that did not come as a character. Consecutive ones count as one."""
        if not self._text.endswith(SIGNAL, self._at):
            self._text += SIGNAL

    def _interrupts(self, char: str) -> Iterator[re.Match[str]]:
        """Yield each signal in the unparsed text, and each press of `char` outside a paste.

        `char` is the terminal's interrupt character, or "" if it has none.
        """
        text = self._text
        char = char or SIGNAL
        if char not in text and SIGNAL not in text and not _compiled(_SPELLED).search(text):
            return
        in_paste = self._pasting
        marks = [*map(re.escape, (PASTE_START, PASTE_END, SIGNAL, char)), _SPELLED]
        for mark in _compiled("|".join(marks)).finditer(text, self._at):
            if mark[0] in (PASTE_START, PASTE_END):
                in_paste = mark[0] == PASTE_START
            elif mark[0] == SIGNAL or (not in_paste and _is_key_for(mark[0], char)):
                yield mark

    def take_interrupt(self, char: str) -> bool:
        found = next(self._interrupts(char), None)
        if found is not None:
            self._text = self._text[: found.start()] + self._text[found.end() :]
        return found is not None

    def skip_to_interrupt(self, char: str) -> bool:
        """Drop the keys that come before the last interrupt. Earlier interrupts are kept."""
        found = deque(self._interrupts(char), maxlen=_MOST_INTERRUPTS)
        if not found:
            return False
        kept = "".join(mark[0] for mark in found) + self._text[found[-1].end() :]
        self._text = self._text[: found[-1].start()]
        self.discard()
        self._text = kept
        return True

    def discard(self) -> None:
        start = self._text.rfind(PASTE_START, self._at)
        end = self._text.rfind(PASTE_END, self._at)
        self._paste_is_open = start > end or (self._paste_is_open and end < 0)
        self._text = ""
        self._at = 0
        self.drop_rest_of_paste()

    def drop_rest_of_paste(self) -> None:
        self._drops_paste = self._paste_is_open
        self._pasting = self._paste_is_open

    def last_source(self) -> str:
        return self._text[self._last_from : self._at]

    def unread(self, text: str) -> None:
        self._text = text + self._rest
        self._at = 0

    @property
    def _rest(self) -> str:
        return self._text[self._at :]

    def __len__(self) -> int:
        return len(self._text) - self._at

    @property
    def is_pasting(self) -> bool:
        return self._pasting

    def take_rest(self) -> str:
        if self._pasting or self._decoder.holds_bytes:
            return ""
        rest = self._rest
        self._text = ""
        self._at = 0
        return rest

    def is_at_spelled_key(self) -> bool:
        return _compiled(_SPELLED).match(self._text, self._at) is not None

    def awaiting(self) -> Awaiting | None:
        if self._pasting:
            return Awaiting.SEQUENCE
        if self._at == len(self._text):
            return None
        return Awaiting.SEQUENCE if self._rest.strip(ESC) else Awaiting.ESCAPE

    def next(
        self, keypad: bool, editing: bool = False, key_chars: str = "", escape: Escape = Escape.KEY
    ) -> Event | None:
        """Return the next event, or None if none is complete. `Parser` explains the arguments.

        The branches take pasted text, ordinary text, an escape sequence, and a single key. They
        are written in line because this runs for every key. The loop goes round again only
        after input that gives no event, such as a terminal's reply or a paste marker.
        """
        text = self._text
        self._last_from = self._at
        while (at := self._at) < len(text):
            char = text[at]
            if self._pasting and (editing or self._drops_paste):
                pasted = self._take_pasted()
                if self._drops_paste:
                    pasted = None
                    self._drops_paste = self._pasting
                if pasted or self._pasting:
                    return pasted
            elif run := _text_run(key_chars).match(text, at):
                if key_chars is EVERY_KEY:
                    cluster = " " if char == " " else next(graphemes(run[0]))
                    self._at = at + len(cluster)
                    self._pasting = False
                    return char_key(cluster)
                self._at = run.end()
                self._pasting = False
                return run[0]
            elif keypad and char in self.terminal_keys.openers:
                self._pasting = False
                key, self._at = self._sequence(at, editing, escape)
                if escape is Escape.META and key == _SPELLED_ESCAPE:
                    key, self._at = self._escape_as_meta(at, self._at, editing)
                if key:
                    return key
                if self._at == at:
                    self._shorten_endless_sequence()
                    return None
                if text.startswith((PASTE_START, PASTE_END), at):
                    self._paste_is_open = text.startswith(PASTE_START, at)
                    self._pasting = self._paste_is_open and editing
                    self._paste_is_new = self._pasting
            elif self.drops_sequences and (sequence := _compiled(_CSI).match(text, at)):
                self._at = sequence.end()
            else:
                self._at = self._past(at)
                self._pasting = False
                return _CONTROLS.get(char) or char_key(char)
        # What was read may be a password: keep no copy.
        self._text = ""
        self._at = 0
        if self._expired:
            self._expired = False
            self._pasting = False
            self._drops_paste = False
            self._paste_is_open = False
        return None

    def has_line(self) -> bool:
        """Say whether text with no controls comes next, and then a line end."""
        return _compiled(_PLAIN_LINE).match(self._text, self._at) is not None

    def take_line(self, longest: int, key_chars: str) -> str | None:
        """Take what `next` would give as one run of text and then Enter, or return None."""
        text = self._text
        at = self._at
        run = _text_run(key_chars).match(text, at)
        end = run.end() if run else at
        enter = text[end : end + 1]
        if end - at > longest or enter not in ("\r", "\n"):
            return None
        if self._paste_is_open or enter in key_chars or enter in self.terminal_keys.openers:
            return None
        self._at = self._past(end)
        return text[at:end]

    def _past(self, at: int) -> int:
        """Return the index after the character at `at`, and after the LF or NUL that follows a CR.

        If a CR ends the text, set `_after_cr`, so that `feed` drops that LF or NUL when it comes.
        """
        end = at + 1
        if self._text[at] != "\r":
            return end
        if end == len(self._text):
            self._after_cr = True
        return end + 1 if self._text.startswith(_AFTER_CR, end) else end

    def _sequence(self, at: int, editing: bool, escape: Escape) -> tuple[KeyPress | None, int]:
        """Parse the escape sequence at `at`, and return its key and the index after it.

        The key is None for a sequence that nobody typed, such as a reply. It is also None for an
        unfinished sequence, and then the index is `at`. The methods below that parse an ESC
        return the same pair.
        """
        text = self._text
        known = self.terminal_keys
        for length in known.lengths:
            candidate = text[at : at + length]
            if key := known.keys.get(candidate):
                return key, at + len(candidate)
        if not self._expired and text[at : at + LONGEST_KEY] in known.prefixes:
            return None, at
        if whole := _compiled(_SEQUENCE).match(text, at):
            return meaning(whole[0]) or self._as_mouse_key(whole[0]), whole.end()
        if escape is not Escape.KEY and _compiled(_KEYS_LIKE_REPLIES[escape]).match(text, at):
            return self._escape_and_key(at, editing, escape)
        beginning = _compiled(_BEGINNING).match(text, at)
        if beginning is None:
            return char_key(text[at]), at + 1
        end = beginning.end()
        if end == len(text) and not self._expired:
            return None, at
        if end - at > 2:  # too long to be Meta with a key: a sequence that was cut short
            return UNKNOWN, end
        return self._escape_and_key(at, editing, escape)

    def _escape_as_meta(self, at: int, end: int, editing: bool) -> tuple[KeyPress | None, int]:
        """Parse a spelled Esc, from `at` to `end`, as the start of a Meta key."""
        if end == len(self._text) and not self._expired:
            self._text = self._text[:at] + ESC  # a plain ESC can wait any time for its key
            return None, at
        key, after = self._escape_and_key(end - 1, editing, Escape.META)
        return (None, at) if key is None else (key, after)

    def _as_mouse_key(self, sequence: str) -> KeyPress | None:
        report = report_in(sequence)
        return self.mouse_key(report) if report and self.mouse_key else None

    def _escape_and_key(
        self, at: int, editing: bool, escape: Escape
    ) -> tuple[KeyPress | None, int]:
        """Parse an ESC that begins no sequence: as Meta with the next key, or else as Esc."""
        following = self._text[at + 1 : at + 2]
        if following == ESC:
            return self._two_escapes(at, editing, escape)
        if following and _takes_meta(following, editing):
            return with_meta(char_key(following)), self._past(at + 1)
        return ESCAPE_KEY, at + 1

    def _two_escapes(self, at: int, editing: bool, escape: Escape) -> tuple[KeyPress | None, int]:
        """Parse the first of two ESCs: as Meta with the key that the second begins, or as Esc."""
        if self._text.startswith(_NEVER_AFTER_ALT, at + 1):
            return ESCAPE_KEY, at + 1
        key, end = self._sequence(at + 1, editing, escape)
        if end == at + 1:  # the second is unfinished, so the first must wait too
            return None, at
        if key and (key.code or key.on_keypad):  # rxvt's Alt with a function key
            return with_meta(key), end
        if key and escape is Escape.META:
            if key.spelled and _takes_meta(key.char, editing):
                return with_meta(key), end
            if key.meta or key.name == "Esc":
                return with_meta(ESCAPE_KEY), at + 2
        return ESCAPE_KEY, at + 1

    def _shorten_endless_sequence(self) -> None:
        """Drop the middle of an unfinished sequence that is longer than SEQUENCE_LIMIT.

        The start and the last character are kept, since they decide what can end the sequence.
        """
        if len(self) > SEQUENCE_LIMIT:
            self._text = self._text[self._at : self._at + 2 * LONGEST_KEY] + self._text[-1]
            self._at = 0

    def _take_pasted(self) -> Paste | None:
        """Take as much of the open paste as has come, or return None if there is no text.

        Line ends become LF. What may be the start of the end marker is left for the next call.
        """
        text = self._text
        at = self._at
        end = text.find(PASTE_END, at)
        if end >= 0:
            self._at = end + len(PASTE_END)
            self._pasting = False
        else:
            end = text.rfind(ESC, at)
            if end < 0 or self._expired or not _compiled(_UNFINISHED_IN_PASTE).fullmatch(text, end):
                end = len(text)
            self._at = end
            self._pasting = not self._expired
        self._paste_is_open = self._pasting
        if end == at:
            return None
        piece = text[at:end]
        if self._pasting and end == len(text) and piece[-1] == "\r":
            self._after_cr = True
        first = self._paste_is_new
        self._paste_is_new = False
        if ESC in piece:
            piece = re.sub(_PASTED_CONTROL, _as_control, piece)
            if self._piece_ended_in_cr and text[at] == ESC and not first:
                piece = piece.removeprefix("\n")
        self._piece_ended_in_cr = piece.endswith("\r")
        return Paste(re.sub(_CR_LINE_END, "\n", piece).replace(SIGNAL, "\x03"), first)


_MOUSE_REPORT: Final = b"\x1b[M"
_REPORT_LENGTH: Final = 3
_PASTE_START_BYTES: Final = PASTE_START.encode()
# The start of an X10 mouse report, or the start or end of a bracketed paste.
_MARKER: Final = re.compile(rb"\x1b\[(?:M|20[01]~)")


class _KeyDecoder:
    """An incremental decoder that does not decode the numbers in an X10 mouse report.

    X10 is xterm's oldest form of report: `ESC [ M`, and then three numbers of a byte each. Those
    bytes are not text, so each comes out as the character with that number.
    """

    def __init__(self, encoding: str) -> None:
        self._decoder = codecs.getincrementaldecoder(encoding)("replace")
        self._recent = b""  # the start of what may be a marker, already decoded
        self._report_bytes_due = 0
        self._in_paste = False
        self.holds_bytes = False
        """Whether the input so far ends in the middle of a character's bytes."""

    def decode(self, data: bytes, mouse_reports: bool = True) -> str:
        """Return the text of the next chunk. With `mouse_reports` off, every byte is text."""
        if not (mouse_reports and (self._recent or self._report_bytes_due or b"\x1b" in data)):
            return self._characters(data)
        pieces = []
        data = self._recent + data
        done = len(self._recent)  # the bytes before this index are decoded
        searched = 0  # the bytes before this index have been searched for markers
        while True:
            if self._report_bytes_due:
                numbers = data[done : done + self._report_bytes_due]
                pieces.append(numbers.decode("latin-1"))
                self._report_bytes_due -= len(numbers)
                done += len(numbers)
                searched = done
            marker = _MARKER.search(data, searched)
            if marker is None:
                break
            searched = marker.end()
            if marker[0] != _MOUSE_REPORT:
                self._in_paste = marker[0] == _PASTE_START_BYTES
            elif not self._in_paste:
                pieces.append(self._characters(data[done:searched]))
                done = searched
                self._report_bytes_due = _REPORT_LENGTH
        # An ESC near the end may begin a marker that the next chunk completes.
        escape = data.rfind(b"\x1b", max(searched, len(data) - len(_PASTE_START_BYTES) + 1))
        self._recent = data[escape:] if escape >= 0 else b""
        return "".join(pieces) + self._characters(data[done:])

    def _characters(self, data: bytes) -> str:
        """Decode bytes that are known to be text, and hold back an unfinished character."""
        text = self._decoder.decode(data)
        # No character continues with a control byte. But some decoders check nothing until they
        # have a whole character's worth of bytes, and so would hold back an Enter after a bad byte.
        while len(held := self._decoder.getstate()[0]) > 1 and min(held[1:]) < 0x20:
            self._decoder.reset()
            text += "\ufffd" + self._decoder.decode(held[1:])
        self.holds_bytes = bool(held)
        return text

    def expire(self) -> None:
        """Forget a mouse report or a paste that has begun, since its rest has not come in time."""
        self._recent = b""
        self._report_bytes_due = 0
        self._in_paste = False

    def finish(self) -> str:
        """Return the text of any bytes that are still held at the end of input."""
        text = self._decoder.decode(b"", final=True)
        self._decoder.reset()
        self.holds_bytes = False
        return text
