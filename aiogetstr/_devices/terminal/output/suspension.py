"""The block of `Terminal.suspend`, with `async` or without."""

from ..terminal_port import TerminalPort
from .redirect import has_the_tty


class Suspension:
    """Pauses a port for the length of a block.

    A plain `with` blocks the loop, so the block's own output goes straight to the tty. An `async
    with` first waits for earlier output to reach the terminal.
    """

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
            await self._port.ready_for_a_child()
        except BaseException:
            self._port.resume()
            raise

    async def __aexit__(self, *exception: object) -> None:
        self._port.resume()
