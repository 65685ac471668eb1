"""A read of one key."""

from .._core.keys import ESC, Event, Paste, as_text
from .._core.result import ERR, KEY_RESIZE, Reason
from .port import Port
from .wait import Wait


class KeyRead(Wait):
    """Ends with Reason.NEWLINE once it has its key."""

    def __init__(self, port: Port, timeout: float | None) -> None:
        super().__init__(port, timeout)
        self._key: str | int = ERR

    async def run(self) -> str | int:
        queue, port = self.queue, self.port
        queue.claim(self)
        try:
            port.open(None, "caller", paste=False, echo=False)
            self._uncarry()
            if queue.resized:
                self.resized()
            await self.until_ended()
        except BaseException:
            if not self.is_closed:
                self.abandon(cancelled=True)
            raise
        finally:
            if not self.is_closed:
                self.close()
        if self.reason is Reason.EOF:
            raise EOFError("end of input")
        if self.reason is Reason.RESIZE:
            queue.resized = False
            return KEY_RESIZE
        return self._key

    def abandon(self, cancelled: bool) -> None:
        if self.reason is Reason.NEWLINE:
            self.queue.parser.unread(as_text(self._key))

    def _uncarry(self) -> None:
        if carried := self.queue.take_carried(hidden=False):
            self.queue.parser.unread(carried.text + "\n" * (carried.reason is Reason.NEWLINE))

    def show(self, bulk: bool) -> None:
        self.port.view.refresh()

    def next_event(self) -> Event | None:
        return self.queue.next_event(self.port.keypad)

    def take(self, event: Event) -> None:
        if isinstance(event, str | Paste):
            text = event if isinstance(event, str) else event.text
        elif event.code:
            self._key = event.code
            self.end(Reason.NEWLINE)
            return
        elif event.char:
            text = ESC * event.meta + event.char.replace("\r", "\n")
        else:
            return
        self._key = text[0]
        self.queue.parser.unread(text[1:])
        self.end(Reason.NEWLINE)
