"""What a client may cost the server. The benchmark times what the others notice."""

import asyncio
import contextlib
import logging
import re
import socket
import tempfile

import asyncssh
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr import OK, Reason, wgetnstr
from aiogetstr._devices.network import limits
from aiogetstr._devices.network.fairness import InputThrottle
from aiogetstr._devices.network.telnet_connection import Framer
from tests.support.harness import HOST, eventually, paste
from tests.support.servers import IAC, NAWS, SB, SE, WILL, Served


def size(cols):
    return IAC + SB + NAWS + bytes([0, cols, 0, 24]) + IAC + SE


async def until_it_ends(served):
    while (result := await served.result()).reason is Reason.RESIZE:
        pass
    return result


def complaints(caplog):
    """Asyncio has its own, about our test's client writing to a closed socket."""
    records = [record for record in caplog.records if record.name != "asyncio"]
    return [record.getMessage() for record in records if record.levelno >= logging.WARNING]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flood", "reason"),
    [
        (IAC + SB + b"\x27\0" + b"\0a\1b" * 225_000 + IAC + SE, "subnegotiation of over"),
        (size(80) * 50_000, "requests a second"),
        (b"\xff\xfd\x05\xff\xfe\x05" * 50_000, "requests a second"),
        (b"\xff\xf6" * 50_000, "requests a second"),
    ],
    ids=["environment", "sizes", "options", "are you there"],
)
async def test_a_telnet_client_past_a_limit_is_closed_with_one_line(serve, caplog, flood, reason):
    served = await serve("telnet")
    async with served.raw() as (_, writer):
        writer.write(flood + b"never\r")
        assert (await until_it_ends(served)).reason is Reason.EOF
    (line,) = complaints(caplog)
    assert reason in line


@pytest.mark.slow
@pytest.mark.parametrize(
    "junk",
    [b"\x1fa\xff\xf0", b"\xff\xf0", b"\x18\0\xe9\xff\xf0", b"\x18\xff\xf1", b"\x57\xff\xf0"],
    ids=ascii,
)
async def test_malformed_subnegotiations_fill_no_log(serve, caplog, junk):
    served = await serve("telnet")
    async with served.raw() as (_, writer):
        writer.write((IAC + SB + junk) * 2000 + b"look\r")
        assert await served.result() == (OK, "look")
    assert complaints(caplog) == []


@given(
    st.lists(st.sampled_from([IAC, SB, SE, WILL, NAWS, b"a", b"\xf1", size(9)])), st.integers(1, 5)
)
def test_framing_is_the_same_however_the_stream_is_cut(pieces, step):
    data, framer = b"".join(pieces), Framer()
    parts = [framer.feed(data[at : at + step], b"a".__eq__) for at in range(0, len(data), step)]
    whole = b"".join(p[0] for p in parts), sum(p[1] for p in parts)
    assert whole == Framer().feed(data, b"a".__eq__)


@pytest.mark.parametrize("kind", ["keepalive", "size"])
@pytest.mark.slow
async def test_an_ssh_client_past_the_rate_is_closed_with_one_line(serve, caplog, kind):
    served = await serve("ssh")
    async with served.ssh_client() as connection:
        process = await connection.create_process(term_type="xterm")
        await process.stdout.readuntil("> ")
        for number in range(20_000):
            if kind == "size":
                process.change_terminal_size(80 + number % 2, 24)
            else:
                connection._send_global_request(b"keepalive@openssh.com")
        assert (await until_it_ends(served)).reason is Reason.EOF
    (line,) = complaints(caplog)
    assert "requests a second" in line


async def test_an_ssh_client_that_wants_tiny_packets_is_closed(serve, caplog):
    served = await serve("ssh")
    async with served.ssh_client() as connection:
        await connection.create_process(term_type="xterm", max_pktsize=1)
        await connection.wait_closed()
    assert (len(complaints(caplog)), len(served.terms)) == (1, 0)


async def test_a_window_drag_and_a_large_paste_stay_well_under_the_limits(
    served, spawn, caplog, monkeypatch
):
    monkeypatch.setattr(limits, "REQUEST_BURST", limits.REQUEST_BURST // 5)
    monkeypatch.setattr(limits, "REQUESTS_A_SECOND", 0)
    client = spawn(served.command(), emulate=False)
    await client.sent(b"> ")
    for step in range(200):
        client.resize(24, 40 + step)
        await served.result()
    client.type(paste("word " * 600_000) + "\r")
    result = await until_it_ends(served)
    assert (result.status, result.dropped, complaints(caplog)) == (OK, 3_000_000 - 200, [])


@pytest.mark.parametrize("pieces", [[4_000_000], [20_000_000, 9], [100_000] * 100], ids=len)
async def test_much_output_reaches_a_client_that_reads(served, spawn, caplog, pieces):
    async def handler(term):
        for piece in pieces:
            term.print("Q" * piece)
        await wgetnstr(term, 1, prompt="end>")

    served.handler = handler
    client = spawn(served.command(), emulate=False)
    await client.until(lambda: client.output.endswith(b"end>"))
    assert ([*map(len, re.findall(b"Q+", client.output))], complaints(caplog)) == (pieces, [])


@pytest.mark.slow
async def test_one_large_print_to_a_client_that_has_stopped_reading(served, caplog, monkeypatch):
    monkeypatch.setattr(limits, "STALL", 0.2)

    async def handler(term):
        await wgetnstr(term, 1, prompt="> ")
        term.print("x" * 8_000_000)
        served.results.put_nowait(await term.wait_closed())

    served.handler = handler
    async with served.stuck_client():
        await served.result()
    (line,) = complaints(caplog)
    assert "output unread" in line


async def test_a_slow_reader_is_not_one_that_has_stopped(stream, caplog, monkeypatch):
    """The outbox's clock goes a second forward for each piece that the client takes."""
    received = bytearray()
    monkeypatch.setattr("aiogetstr._devices.network.streams.monotonic", lambda: len(received) / 1e6)
    stream.stop_reading()
    stream.term.write("x" * 12_000_000)
    stream.term.close()
    while data := await asyncio.get_running_loop().sock_recv(stream.socket, 100_000):
        received += data
    await eventually(stream.writer.is_closing)
    assert (len(received), complaints(caplog)) == (12_000_000, [])


@pytest.mark.parametrize("client", ["asyncssh", "OpenSSH"])
async def test_small_requests_on_a_forwarded_port_are_no_flood(
    tmp_path, spawn, caplog, monkeypatch, client
):
    class Forwarding(asyncssh.SSHServer):
        def connection_requested(self, *addresses):
            return echo

    async def echo(reader, writer):
        while data := await reader.read(100):
            writer.write(data)
        writer.close()

    async def ask(reader, writer):
        for _ in range(300):
            writer.write(b"ping")
            assert await reader.readexactly(4) == b"ping"
        writer.close()

    monkeypatch.setattr(limits, "REQUEST_BURST", 100)
    monkeypatch.setattr(limits, "REQUESTS_A_SECOND", 0)
    await (served := Served(tmp_path)).start("ssh", server_factory=Forwarding)
    async with served.server:
        if client == "asyncssh":
            async with served.ssh_client() as connection:
                await ask(*await connection.open_connection(HOST, 7))
                for _ in range(100):
                    (await connection.open_connection(HOST, 7))[1].close()
        else:
            with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
                path = f"{folder}/port"
                await spawn(served.command("-L", f"{path}:{HOST}:7")).mentions(">")
                await ask(*await asyncio.open_unix_connection(path))
    assert complaints(caplog) == []


@pytest.mark.parametrize("bytes_before", [0, 100_000], ids=["first turn", "later turn"])
async def test_an_error_in_taking_input_closes_the_connection(bytes_before):
    def take(data):
        if b"!" in data:
            raise ValueError("cannot take this")

    class Throttled(asyncio.Protocol):
        def connection_made(self, transport):
            self.throttle = InputThrottle(transport, take)

        def data_received(self, data):
            self.throttle.add(b"." * bytes_before + data)

    loop = asyncio.get_running_loop()
    errors = []
    loop.set_exception_handler(lambda _, context: errors.append(context["exception"]))
    near, far = socket.socketpair()
    transport, _ = await loop.create_connection(Throttled, sock=near)
    with far, contextlib.closing(transport):
        far.send(b"!")
        await eventually(transport.is_closing)
    assert list(map(str, errors)) == ["cannot take this"]
