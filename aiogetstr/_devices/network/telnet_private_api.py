"""Every use of telnetlib3's private API. test_private_api.py checks each piece."""

import asyncio
import inspect
import logging
from typing import Any, Final

from telnetlib3 import BaseServer, TelnetReader, TelnetWriter

from .private_api import MissingPrivateApi, require


class _WithoutDumps(logging.LoggerAdapter[logging.Logger]):
    """A logger without the level below DEBUG, at which telnetlib3 dumps every byte."""

    def isEnabledFor(self, level: int) -> bool:
        return level >= logging.DEBUG and super().isEnabledFor(level)


_WRITERS_LOG: Final = _WithoutDumps(logging.getLogger(TelnetWriter.__module__))


def check_library() -> None:
    """Raise MissingPrivateApi unless telnetlib3 has all that this file uses."""
    require("telnetlib3", BaseServer, "_trace_recv", "begin_negotiation")
    if "_waiter_connected" not in inspect.signature(BaseServer).parameters:
        raise MissingPrivateApi("telnetlib3", "argument _waiter_connected")
    nothing: Any = None
    writer = TelnetWriter(nothing, nothing, server=True)
    require("telnetlib3", writer, "log", "slc_simulated", "slctab", "_slc_callback")
    require("telnetlib3", writer, "_ext_callback")


def keep_out_of_logs(writer: Any) -> None:
    """Stop telnetlib3 from dumping this connection's input, and our echo of it."""
    writer.log = _WRITERS_LOG
    if isinstance(writer.protocol, BaseServer):
        vars(writer.protocol)["_trace_recv"] = _do_not_trace


def _do_not_trace(*arguments: object, **options: object) -> None:
    """Do nothing, in place of the method with which telnetlib3 logs its input."""


async def read_bytes(reader: TelnetReader, size: int) -> bytes:
    """Read up to `size` bytes. The base class does not decode, whatever the server's encoding."""
    return await TelnetReader.read(reader, size)


def write_bytes(writer: TelnetWriter, data: bytes) -> None:
    """Write `data`. The base class does not encode, whatever the server's encoding."""
    TelnetWriter.write(writer, data)


def disable_editing_scan(writer: TelnetWriter) -> None:
    """Turn off telnetlib3's scan of each byte for editing characters, which is slow."""
    writer.slc_simulated = False


def forget_editing_characters(writer: TelnetWriter) -> None:
    """Free a writer's tables of editing characters, which take 4 KiB and only serve LINEMODE."""
    writer.slctab.clear()
    writer._slc_callback.clear()


def has_own_callback(writer: TelnetWriter, option: bytes) -> bool:
    """Say whether someone has replaced the writer's callback for an option's subnegotiations."""
    callback = writer._ext_callback.get(option)
    return callback is not None and getattr(callback, "__self__", None) is not writer


class QuietServer(BaseServer):
    """A telnetlib3 protocol that carries bytes, with no idle timeout, negotiation or timer."""

    def __init__(self) -> None:
        # telnetlib3 runs its negotiation timer for each command until this future is done.
        connected = asyncio.get_running_loop().create_future()
        connected.set_result(None)
        super().__init__(_waiter_connected=connected, encoding=False, limit=16_384)

    def begin_negotiation(self) -> None:
        """Do nothing: the link negotiates."""

    def connection_lost(self, exc: Exception | None) -> None:
        """Treat any loss as a clean close, and wake whoever waits in `drain`.

        The base class would lose unread input on an error, and leave a `drain` waiting.
        """
        super().connection_lost(None)
        asyncio.streams.FlowControlMixin.connection_lost(self, None)
