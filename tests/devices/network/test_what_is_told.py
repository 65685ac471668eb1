"""A server tells its log nothing of the input, and a client nothing but what is true."""

import asyncio
import logging
import socket

import pytest
import telnetlib3

import aiogetstr
from aiogetstr import wgetnstr
from tests.support.harness import HOST, eventually, turns
from tests.support.servers import DO, DONT, FULL_ANSWER, IAC, SB, WILL, WONT

CHARSET = b"\x2a"


async def log_in(term):
    for echo in True, False:
        await wgetnstr(term, 99, prompt=f"{echo}>", echo=echo)
    term.print("welcome")


async def assert_nothing_is_logged(client, caplog):
    for prompt in "True>", "False>":
        await client.mentions(prompt)
        client.type("QZ" * 20 + "\r")
    await client.mentions("welcome")
    assert caplog.records
    assert "QZQZ" not in caplog.text and "51 5a 51" not in caplog.text


async def test_input_is_not_logged_at_any_level(served, spawn, caplog):
    caplog.set_level(logging.NOTSET)
    served.handler = log_in
    await assert_nothing_is_logged(spawn(served.command()), caplog)


async def test_nor_on_ones_own_telnetlib3_server(spawn, caplog):
    async def shell(reader, writer):
        await log_in(await aiogetstr.telnet.attach(reader, writer))
        writer.close()

    caplog.set_level(logging.NOTSET)
    server = await telnetlib3.create_server(HOST, 0, shell=shell, connect_maxwait=0.5)
    client = spawn(["telnet", HOST, str(server.sockets[0].getsockname()[1])])
    await assert_nothing_is_logged(client, caplog)
    server.close()


@pytest.mark.parametrize(("offer", "refusal"), [(WILL, DONT), (DO, WONT)])
async def test_charset_is_refused(serve, offer, refusal):
    served = await serve("telnet", encoding="cp437")
    reader, writer = await asyncio.open_connection(HOST, served.port)
    writer.write(IAC + offer + CHARSET + FULL_ANSWER)
    said = await reader.readuntil(b"> ")
    writer.close()
    assert IAC + refusal + CHARSET in said and IAC + SB + CHARSET not in said


async def test_no_byte_is_added_for_a_half_closed_client_that_is_slow_to_read():
    """Each block looks for a hang-up afresh, and two urgent bytes would put one in the stream."""
    with socket.create_server((HOST, 0)) as listener:
        client = socket.create_connection(listener.getsockname())
        reader, writer = await asyncio.open_connection(sock=listener.accept()[0])
    with client:
        client.shutdown(socket.SHUT_WR)
        term = aiogetstr.Terminal.from_streams(reader, writer)
        await eventually(reader.at_eof)
        for letter in "abc":
            async with term.interruptible():
                term.write(letter)
                await turns(20)
        term.close()
        with client.makefile("rb") as stream:
            assert await asyncio.to_thread(stream.read) == b"abc"


async def test_write_reaches_an_ssh_pipe_and_isatty_says_so(serve):
    async def on_command(term, command):
        term.write(f"\x1b[2J{term.file.isatty()}")

    served = await serve("ssh", on_command=on_command)
    async with served.ssh_client() as client:
        assert (await client.run("go")).stdout == "\x1b[2JFalse"
        assert (await client.run("go", term_type="xterm")).stdout == "\x1b[2JTrue"
