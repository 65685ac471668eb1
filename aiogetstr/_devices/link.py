"""The connection under a Terminal."""

from collections.abc import Awaitable
from typing import TextIO

from .._core.keymaps import Specials
from .._core.rules import CtrlC
from .._reading.queue import Echo, KeyQueue
from .ansi import PASTE_OFF, PASTE_ON


class Link:
    """A device fills in the first five methods, and those of the rest that it has a use for."""

    def __init__(self, queue: KeyQueue, encoding: str) -> None:
        self.queue = queue
        self.encoding = encoding
        self.newline = "\n" if queue.is_data else "\r\n"
        self.specials = Specials()
        self._paste = False

    def watch(self) -> None:
        raise NotImplementedError

    def unwatch(self) -> None:
        raise NotImplementedError

    def send(self, data: bytes) -> None:
        raise NotImplementedError

    async def drain(self) -> None:
        raise NotImplementedError

    def close(self) -> None:
        raise NotImplementedError

    def pull(self) -> int:
        return 0

    def pull_arrived(self) -> int:
        return self.pull()

    def backlog(self) -> Awaitable[None] | None:
        return None

    def direct_echo(self) -> Echo | None:
        """The shortest way to send one key back."""
        return None

    def send_text(self, text: str) -> None:
        self.send(text.replace("\n", self.newline).encode(self.encoding, "replace"))

    def prepare(self, ctrl_c: CtrlC) -> None:
        """A read is starting."""

    def restore(self) -> None:
        """The read has ended."""

    def check_size(self) -> None:
        pass

    def set_paste(self, on: bool) -> None:
        if on != self._paste:
            self._paste = on
            self.send_text(PASTE_ON if on else PASTE_OFF)

    def step_away(self) -> None:
        pass

    def unsent_to_tty(self) -> Awaitable[None] | None:
        return None

    def come_back(self) -> None:
        pass

    def raise_signal_for(self, char: str) -> bool:
        return False

    def disturbed_by(self, stream: TextIO) -> bool:
        """Whether `redirect` should take this stream over."""
        return True
