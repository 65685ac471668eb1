"""The block of `Terminal.suspend`, with `async` or without."""

from .redirect import has_the_tty
from .terminal_port import TerminalPort


class Suspension:
    def __init__(self, port: TerminalPort) -> None:
        self._port = port

    def __enter__(self) -> None:
        self._port.pause()
        self._token = has_the_tty.set(True)

    def __exit__(self, *exception: object) -> None:
        has_the_tty.reset(self._token)
        self._port.resume()

    async def __aenter__(self) -> None:
        self._port.pause()
        try:
            # What is still on its way to the tty belongs before the child's output.
            if unsent := self._port.link.unsent_to_tty():
                await unsent
        except BaseException:
            self._port.resume()
            raise

    async def __aexit__(self, *exception: object) -> None:
        self._port.resume()
