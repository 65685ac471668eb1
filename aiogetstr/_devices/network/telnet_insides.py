"""All that we use of telnetlib3 beyond its documented API. test_insides.py checks each piece."""

import asyncio

from telnetlib3 import BaseServer, TelnetReader, TelnetWriter


async def read_bytes(reader: TelnetReader, size: int) -> bytes:
    """The base classes' methods carry bytes, whatever encoding the server was given."""
    return await TelnetReader.read(reader, size)


def write_bytes(writer: TelnetWriter, data: bytes) -> None:
    TelnetWriter.write(writer, data)


def leave_keys_alone(writer: TelnetWriter) -> None:
    """Or it would look at each byte in turn for editing characters."""
    writer.slc_simulated = False


def forget_editing_characters(writer: TelnetWriter) -> None:
    """Their tables take 4 KiB, and only serve LINEMODE."""
    writer.slctab.clear()
    writer._slc_callback.clear()


class QuietServer(BaseServer):
    """It has no idle timeout, starts no negotiation or timer of its own, and carries bytes."""

    def __init__(self) -> None:
        # While this is pending, each command would run the negotiation timer.
        connected = asyncio.get_running_loop().create_future()
        connected.set_result(None)
        super().__init__(_waiter_connected=connected, encoding=False, limit=16_384)

    def begin_negotiation(self) -> None:
        pass

    def connection_lost(self, exc: Exception | None) -> None:
        """The base class would lose unread input on an error, and leave a `drain` waiting."""
        super().connection_lost(None)
        asyncio.streams.FlowControlMixin.connection_lost(self, None)
