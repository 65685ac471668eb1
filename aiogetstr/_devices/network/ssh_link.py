"""A Terminal's link over an SSH channel.

The channel belongs to our own server, or to one that the application runs.
"""

import asyncio
import contextlib
from typing import Any, Final

import asyncssh

from ..._core.keys.events import Specials
from ..terminal.terminal_port import REMOTE_SPECIALS, TerminalPort
from . import ssh_private_api
from .streams import StreamLink

_SPECIALS: Final = {
    "erase": asyncssh.PTY_VERASE,
    "kill": asyncssh.PTY_VKILL,
    "eof": asyncssh.PTY_VEOF,
    "interrupt": asyncssh.PTY_VINTR,
    "word_erase": asyncssh.PTY_WERASE,
    "quote": asyncssh.PTY_VLNEXT,
}
"""The terminal mode for each field of Specials that SSH has one for."""
_NOT_INPUT: Final = asyncssh.TerminalSizeChanged, asyncssh.BreakReceived, asyncssh.SignalReceived
"""The events that asyncssh raises from a read of a process's stdin."""


def _specials(channel: asyncssh.SSHServerChannel[bytes]) -> Specials:
    """Return the client's special characters, or a default for each."""
    chars = {}
    for field, mode in _SPECIALS.items():
        value = channel.get_terminal_mode(mode)
        if value is None:
            chars[field] = getattr(REMOTE_SPECIALS, field)
        else:
            chars[field] = chr(value) if 0 < value < 128 else ""  # 0 and 255 mean undefined
    return Specials(**chars)


class SshLink(StreamLink):
    """A link over one SSH channel. `writer` needs only `write` and `drain`.

    `port` is what a Terminal is made from. A session without a pty is read like a pipe.
    """

    _process: asyncssh.SSHServerProcess[bytes] | None = None

    def __init__(
        self, channel: asyncssh.SSHServerChannel[bytes], reader: Any, writer: Any, encoding: str
    ) -> None:
        term_type = channel.get_terminal_type()
        super().__init__(reader, writer, encoding, is_piped=term_type is None)
        self.channel = channel
        self._connection = channel.get_connection()
        self.peer = channel.get_extra_info("peername") or None
        self.username: str | None = channel.get_extra_info("username")
        self._exit_status = 0
        self.port = TerminalPort(self, term_type, specials=_specials(channel))
        cols, rows, *_ = channel.get_terminal_size()
        self._size = rows, cols
        self.port.set_size(rows, cols)

    def resized(self, cols: int, rows: int, *pixels: int) -> None:
        """Tell the port of a new size, unless it is the same. The order of arguments is SSH's."""
        if self._size != (rows, cols):
            self._size = rows, cols
            self.port.resize(rows, cols)

    def finish(self, exit_status: int) -> None:
        """End the session. The client gets `exit_status` after the remaining output."""
        self._exit_status = exit_status
        self.port.shut()

    def refuse(self, message: str) -> None:
        """End the session with status 1, and `message` on the client's standard error."""
        if not self.is_closing():
            line_end = "\n" if self.queue.is_piped else "\r\n"
            self.channel.write_stderr((message + line_end).encode())
        self.finish(1)

    def get_extra_info(self, name: str) -> Any:
        if name != "ssh_process":
            return self.channel.get_extra_info(name)
        if self._process is None:  # our own server has no use for one, so it is made on demand
            self._process = ssh_private_api.process_around(self.channel)
        return self._process

    def unsent_below(self) -> int:
        """Return how many bytes asyncssh and the transport have not sent yet."""
        # The transport's buffer counts too: a client can grant a huge window and not read.
        transport = ssh_private_api.transport_of(self._connection)
        below = transport.get_write_buffer_size() if transport else 0
        return self.channel.get_write_buffer_size() + below

    def is_closing(self) -> bool:
        return self.channel.is_closing()

    async def wait_until_gone(self) -> None:
        """Wait until the channel has closed."""
        await self.channel.wait_closed()

    def hang_up(self) -> None:
        """Send the exit status and close this channel. The connection's other sessions go on."""
        self.channel.exit(self._exit_status)

    def abort(self) -> None:
        """Drop the whole connection at once, with all its sessions and their unsent output."""
        self._connection.abort()


class ProcessLink(SshLink):
    """A link over a process that asyncssh has made: for `attach`, or on a server with SFTP."""

    def __init__(self, process: asyncssh.SSHServerProcess[bytes], encoding: str) -> None:
        channel: Any = process.channel
        super().__init__(channel, process.stdin, process.stdout, encoding)
        self._process = process
        ssh_private_api.unlock_stdin(process)
        # Without these callbacks, asyncssh queues each such event in stdin, as an exception.
        ssh_private_api.intercept(
            process,
            terminal_size_changed=self.resized,
            break_received=lambda milliseconds: self._interrupt_soon(),
            signal_received=self._signal_received,
        )

    def _signal_received(self, name: str) -> None:
        if name == "INT":
            self._interrupt_soon()

    def _interrupt_soon(self) -> bool:
        """Queue a Ctrl-C in the loop's next turn, so that a read gets the earlier keys first.

        Returns True, which tells asyncssh that a break has been handled.
        """
        asyncio.get_running_loop().call_soon(self.interrupt)
        return True

    async def receive(self, size: int) -> bytes:
        """Return the next input, skipping other events. An SSH error counts as the end of input."""
        while True:
            try:
                with contextlib.suppress(*_NOT_INPUT):  # events from before `intercept`
                    return await super().receive(size)
            except asyncssh.Error:
                return b""

    async def wait_for_room(self) -> None:
        """Wait until the process's stdout takes more. An SSH error counts as a hang-up."""
        try:
            await super().wait_for_room()
        except asyncssh.Error as error:
            raise ConnectionResetError("the terminal has hung up") from error
