"""All that we use of telnetlib3 beyond its documented API. test_insides.py checks each piece."""

import asyncio
import inspect
import logging
from typing import Any, Final

from telnetlib3 import BaseServer, TelnetReader, TelnetWriter

from .insides import MissingPart, require


class _WithoutDumps(logging.LoggerAdapter[logging.Logger]):
    """A logger without the level below DEBUG, at which telnetlib3 dumps every byte."""

    def isEnabledFor(self, level: int) -> bool:
        return level >= logging.DEBUG and super().isEnabledFor(level)


_WRITERS_LOG: Final = _WithoutDumps(logging.getLogger(TelnetWriter.__module__))


def check_library() -> None:
    """Raise MissingPart unless telnetlib3 has all that this file uses."""
    require("telnetlib3", BaseServer, "_trace_recv", "begin_negotiation")
    if "_waiter_connected" not in inspect.signature(BaseServer).parameters:
        raise MissingPart("telnetlib3", "argument _waiter_connected")
    nothing: Any = None
    writer = TelnetWriter(nothing, nothing, server=True)
    require("telnetlib3", writer, "log", "slc_simulated", "slctab", "_slc_callback")


def keep_out_of_logs(writer: Any) -> None:
    """Stop telnetlib3 from dumping this connection's input, and our echo of it."""
    writer.log = _WRITERS_LOG
    if isinstance(writer.protocol, BaseServer):
        vars(writer.protocol)["_trace_recv"] = _do_not_trace


def _do_not_trace(*arguments: object, **options: object) -> None:
    pass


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
