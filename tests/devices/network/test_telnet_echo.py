"""Who echoes: for terminals, for MUD clients, and for those that refuse."""

import asyncio
import contextlib

import pytest

from aiogetstr import OK, Editor, wgetnstr
from tests.support.harness import HOST, PATIENCE
from tests.support.servers import DO, DONT, ECHO, IAC, NAWS, SB, SE, TTYPE, WILL, WONT

WILL_ECHO, WONT_ECHO = IAC + WILL + ECHO, IAC + WONT + ECHO


def type_is(name):
    return IAC + WILL + TTYPE + IAC + SB + TTYPE + b"\0" + name + IAC + SE + IAC + WONT + NAWS


@contextlib.asynccontextmanager
async def logging_in(serve, greeting):
    served = await serve("telnet")

    async def handler(term):
        served.results.put_nowait(await wgetnstr(term, 9, prompt="name>", editor=Editor()))
        served.results.put_nowait(await wgetnstr(term, 9, prompt="password>", echo=False))
        term.print("\x1b[1mwelcome", styled=True)
        served.results.put_nowait(await wgetnstr(term, 9, prompt="then>"))

    served.handler = handler
    reader, writer = await asyncio.open_connection(HOST, served.port)
    writer.write(greeting)
    with contextlib.closing(writer):
        async with asyncio.timeout(PATIENCE):
            yield served, reader, writer


@pytest.mark.slow
@pytest.mark.parametrize("name", [b"Mudlet", b"MUDLET 4.17", b"TINTIN++", b"mushclient", None])
async def test_will_echo_is_for_a_hidden_read_only(serve, name):
    greeting = type_is(name) if name else type_is(b"xterm") + IAC + DONT + ECHO
    async with logging_in(serve, greeting) as (served, reader, writer):
        opening = await reader.readuntil(b"name>")
        assert b"\x1b" not in opening and (name is None or WILL_ECHO not in opening)
        writer.write(b"al\r\n")
        assert await reader.readuntil(b"password>") == WILL_ECHO + b"password>"
        writer.write(IAC + DO + ECHO + b"QZ\r\n")
        welcome = b"\x1b[1mwelcome\x1b[0m" if name else b"welcome"
        assert await reader.readuntil(b"then>") == WONT_ECHO + b"\r\n" + welcome + b"\r\nthen>"
        writer.write(IAC + DONT + ECHO + b"look\r\n")
        assert await reader.read() == b""
        assert [(await served.result()).text for _ in "123"] == ["al", "QZ", "look"]


@pytest.mark.slow
async def test_a_mud_client_whose_type_comes_late(serve):
    async with logging_in(serve, b"") as (_, reader, writer):
        assert WILL_ECHO in await reader.readuntil(b"name>")
        writer.write(type_is(b"Mudlet") + IAC + DO + ECHO + b"al\r\n")
        rest = await reader.readuntil(b"password>")
        assert rest.endswith(WONT_ECHO + WILL_ECHO + b"password>") and b"al" not in rest


async def test_dont_echo_is_answered_and_can_be_taken_back(serve):
    served = await serve("telnet")
    async with served.raw() as (reader, writer):
        writer.write(IAC + DONT + ECHO)
        await reader.readuntil(WONT_ECHO)
        writer.write(IAC + DONT + ECHO + b"one\r\n")
        assert await served.result() == (OK, "one")
        writer.write(IAC + DO + ECHO + b"two")
        shown = await reader.readuntil(b"two")
        assert (shown.count(WILL_ECHO), WONT_ECHO in shown, b"one" in shown) == (1, False, False)
