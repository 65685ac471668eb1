"""`Terminal.from_streams` on transports other than a plain socket."""

import asyncio
import os
import ssl

import pytest
import trustme

from aiogetstr import Editor, Terminal, lines
from tests.support.harness import HOST, LEFT, Watched

KEYS = f"né{LEFT}o\r".encode()


async def shout(reader, writer):
    term = Terminal.from_streams(reader, writer)
    async for line in lines(term, prompt="> ", editor=Editor()):
        term.print(line.upper())
    term.close()


async def test_tls():
    authority, screen = trustme.CA(), Watched(24, 80)
    serving, trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), ssl.create_default_context()
    authority.issue_cert(HOST).configure_cert(serving)
    authority.configure_trust(trusting)
    async with await asyncio.start_server(shout, HOST, 0, ssl=serving) as server:
        port = server.sockets[0].getsockname()[1]
        reader, writer = await asyncio.open_connection(HOST, port, ssl=trusting)
        writer.write(KEYS + b"\x04")
        screen.show(await reader.read())
        writer.close()
    assert screen.rows == ["> noé", "NOÉ", ">"]


@pytest.mark.posix
async def test_a_serial_port_played_by_a_pty():
    import serial_asyncio_fast

    loop, screen = asyncio.get_running_loop(), Watched(24, 80)
    far, near = os.openpty()
    reader, writer = await serial_asyncio_fast.open_serial_connection(url=os.ttyname(near))
    session = asyncio.ensure_future(shout(reader, writer))
    loop.add_reader(far, lambda: screen.show(os.read(far, 65536)))
    try:
        await screen.shows(">")
        os.write(far, KEYS)
        await screen.shows("> noé", "NOÉ", ">")
        os.write(far, b"\x04")
        await session
        await writer.wait_closed()
    finally:
        loop.remove_reader(far)
        os.close(far)
        os.close(near)
