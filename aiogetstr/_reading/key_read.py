"""A read of one key."""

from .._core.keys.events import ESC, Event, Paste, as_text
from .._core.result import ERR, KEY_RESIZE, Reason
from .port import Port
from .read import Read


class KeyRead(Read[str | int]):
    """Ends with Reason.NEWLINE once it has its key."""

    def __init__(self, port: Port, timeout: float | None) -> None:
        super().__init__(port, timeout)
        self._key: str | int = ERR

    def open(self) -> None:
        self.port.open(None, "caller", reports=0, echo=False)
        if carried := self.queue.take_carried(hidden=False):
            line_end = "\n" if carried.reason is Reason.NEWLINE else ""
            self.queue.push_back(carried.text + line_end)
        if self.queue.has_resize:
            self.resized()

    def next_event(self) -> Event | None:
        return self.queue.next_event(self.port.keypad)

    def take(self, event: Event) -> None:
        if isinstance(event, str | Paste):
            self._take_first_of(event if isinstance(event, str) else event.text)
        elif event.code:
            self._key = event.code
            self.end(Reason.NEWLINE)
        elif event.char:
            char = event.char.replace("\r", "\n")
            self._take_first_of(ESC + char if event.meta else char)

    def _take_first_of(self, text: str) -> None:
        self._key = text[0]
        self.queue.push_back(text[1:])
        self.end(Reason.NEWLINE)

    def show(self, bulk: bool) -> None:
        self.port.view.refresh()

    async def finish(self, reason: Reason) -> str | int:
        if reason is Reason.EOF:
            raise EOFError("end of input")
        if reason is Reason.RESIZE:
            self.queue.forget_resize()
            return KEY_RESIZE
        return self._key

    def abandon(self, cancelled: bool) -> None:
        if self.reason is Reason.NEWLINE:
            self.queue.push_back(as_text(self._key))
