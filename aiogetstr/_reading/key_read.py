"""Reads of one key. Each ends with Reason.NEWLINE, which here means that it has its key.

The methods that have no docstring here fill in the steps of `Read`, in `read.py`.
"""

from typing import Final, TypeVar

from .._core.display.ansi import PASTES
from .._core.keys.events import ESC, KEY_MOUSE, UNKNOWN, Event, KeyPress, Paste, as_text, char_key
from .._core.keys.mouse import Report
from .._core.keys.parser import PASTE_END, PASTE_START
from .._core.keys.pdcurses_codes import platform_code
from .._core.result import ERR, KEY_RESIZE, Reason
from .._core.rules import LINE_LIMIT, CtrlC
from .read import Read

Outcome = TypeVar("Outcome")
_RESIZE: Final = KeyPress("Resize")
_UNMISTAKABLE_ESC: Final = "\x1b[27u"
"""Esc as the kitty protocol spells it. A bare ESC that is put back could join the next key."""


class _OneKey(Read[Outcome]):
    """What the two kinds of key read share. Neither echoes the key, or shows a prompt."""

    _reports = 0
    """The flags for `Port.open` that say what the terminal is to send, such as marked pastes."""
    _ctrl_c: CtrlC = "caller"
    _put_back = ""
    """The input that this read has taken. `abandon` returns it to the queue."""

    async def run(self) -> Outcome:
        await self.queue.keyboard.wait_for_borrowers()
        return await super().run()

    def open(self) -> None:
        """Open the port, and queue again any visible line that a cancelled read has left."""
        if self.queue.is_piped and not self.queue.is_data:
            raise NotImplementedError(
                "single keys cannot be read here, where the platform gives only whole lines;"
                " ainput, agetpass, lines and the getstr calls work"
            )
        loan = self.borrowed
        if loan is not None and not loan.is_for_a_binding and loan.lender.binds_ctrl_c():
            # The user cannot foresee a borrower's question, so Ctrl-C must not turn into SIGINT.
            self._ctrl_c = "key"
        self.reopen(is_covered=False)
        if carried := self.queue.leftovers.take_carried(hidden=False):
            line_end = "\n" if carried.reason is Reason.NEWLINE else ""
            self.queue.push_back(carried.text + line_end)
        if self.queue.resizes.is_pending:
            self.resized()

    def reopen(self, is_covered: bool) -> None:
        self.port.open(position=None, ctrl_c=self._ctrl_c, reports=self._reports, echo=False)

    def _first_of(self, text: str) -> str:
        """Return the first character of `text` as this read's key, and queue the rest again."""
        self._put_back = text[0]
        self.queue.push_back(text[1:])
        return text[0]

    def show(self, bulk: bool) -> None:
        self.port.view.refresh()

    def _check_ending(self, reason: Reason) -> None:
        """Raise EOFError at the end of input, and mark a resize as reported."""
        if reason is Reason.EOF:
            raise EOFError("end of input")
        if reason is Reason.RESIZE:
            self.queue.resizes.forget()

    def abandon(self, cancelled: bool) -> None:
        """Put the key back in the queue, since the caller will not get it."""
        self.queue.push_back(self._put_back)


class CursesKeyRead(_OneKey[str | int]):
    """Reads a character or a curses key code, for `wget_wch`."""

    _key: str | int = ERR

    def next_event(self) -> Event | None:
        return self.queue.next_event(self.port.keypad)

    def mouse_key(self, report: Report) -> KeyPress | None:
        """Give the report to curses and return KEY_MOUSE, or None if curses does not want it."""
        return KeyPress(UNKNOWN.name, code=KEY_MOUSE) if self.port.give_to_curses(report) else None

    def take(self, event: Event) -> None:
        """End the read with the event's first character or its code. Ignore one with neither."""
        if isinstance(event, str | Paste):
            self._key = self._first_of(event if isinstance(event, str) else event.text)
        elif event.code:
            self._key = platform_code(event.code)
            if event.code == KEY_MOUSE:
                # Put back only the code: curses has the event, and must not get it again.
                self._put_back = as_text(KEY_MOUSE)
            else:
                self._put_back = self.queue.parser.last_source()
        elif event.char:
            char = event.char.replace("\r", "\n")
            self._key = self._first_of(ESC + char if event.meta else char)
        else:
            return
        self.end(Reason.NEWLINE)

    async def finish(self, reason: Reason) -> str | int:
        self._check_ending(reason)
        return KEY_RESIZE if reason is Reason.RESIZE else self._key


class NamedKeyRead(_OneKey[KeyPress | Paste | None]):
    """Reads a key with its modifiers, or a whole paste, for `read_key`."""

    _reports = PASTES
    _key: KeyPress | None = None
    _pasted = ""
    """The pieces of a paste so far."""

    def next_event(self) -> Event | None:
        """Return the next event. Once a paste has begun, return no key that follows it."""
        event = self.queue.next_event(keypad=True, editing=True)
        continues_a_paste = isinstance(event, Paste) and not event.first
        if not self._pasted or continues_a_paste:
            return event
        if event is not None:  # it came after the paste's end marker
            self.queue.push_back(self.queue.parser.last_source())
        elif self.queue.parser.is_pasting:
            return None
        return UNKNOWN  # not a real key: it only makes `take` end the read with the whole paste

    def take(self, event: Event) -> None:
        """End the read with a key, or gather the pieces of a paste until it is whole."""
        queue = self.queue
        if isinstance(event, Paste) and not queue.is_piped:
            self._pasted += event.text
            if queue.parser.is_pasting and len(self._pasted) < LINE_LIMIT:
                return
        elif not isinstance(event, KeyPress):
            text = event if isinstance(event, str) else event.text
            char = self._first_of(text)
            # On a pipe, a lone surrogate is a byte that did not decode, and no curses code.
            is_a_raw_byte = queue.is_piped and "\ud800" <= char <= "\udfff"
            self._key = KeyPress(char, char) if is_a_raw_byte else char_key(char)
        elif event.name != UNKNOWN.name:
            self._key = event
            self._put_back = (
                _UNMISTAKABLE_ESC if event.name == "Esc" else queue.parser.last_source()
            )
        if self._key or self._pasted:
            self.end(Reason.NEWLINE)

    async def finish(self, reason: Reason) -> KeyPress | Paste | None:
        """Return the paste or the key, a Resize key after a resize, or None after a timeout."""
        if self._pasted:
            return Paste(self._pasted, first=True)
        self._check_ending(reason)
        return _RESIZE if reason is Reason.RESIZE else self._key

    def abandon(self, cancelled: bool) -> None:
        """Put the key or the paste back in the queue. A whole paste gets its markers again."""
        if self._pasted and self.queue.parser.is_pasting:
            self._put_back = self._pasted
        elif self._pasted:
            self._put_back = PASTE_START + self._pasted + PASTE_END
        super().abandon(cancelled)
