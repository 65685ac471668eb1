"""Loopback servers, with the real telnet, ssh and netcat clients."""

import asyncio
import gc
import signal
import socket
import subprocess

import asyncssh
import pytest
import telnetlib3

import aiogetstr
from aiogetstr import ERR, KEY_RESIZE, OK, Reason, wgetnstr
from tests.support.harness import HOST, LEFT, UP, eventually, turns
from tests.support.servers import (
    DO,
    DONT,
    ECHO,
    IAC,
    NAWS,
    SB,
    SE,
    TTYPE,
    WILL,
    Served,
    ssh_command,
)


async def test_a_real_client(served, spawn):
    assert served.server.sockets[0].getsockname()[0] == HOST
    client = spawn(served.command(), rows=20, cols=50)
    await client.until(lambda: client.rows[-1:] == [">"])
    (term,) = served.terms
    name = "al" if served.protocol == "ssh" else None
    assert (term.getmaxyx(), term.term_type, term.peer[0], term.username) == (
        (20, 50),
        "linux",
        HOST,
        name,
    )
    client.type(f"hé日ÿ{LEFT}{LEFT}-\r{UP}!\r")
    assert [await served.result() for _ in "12"] == [(OK, "hé-日ÿ"), (OK, "hé-日ÿ!")]
    client.type("ab")
    await client.until(lambda: client.rows[-3:] == ["> hé-日ÿ", "> hé-日ÿ!", "> ab"])
    client.resize(22, 60)
    assert (await served.result(), term.getmaxyx()) == ((KEY_RESIZE, "ab"), (22, 60))
    term.print("news")
    await client.until(lambda: client.rows[-3:] == ["> hé-日ÿ!", "news", "> ab"])
    client.type("\x03")
    assert (await served.result()).reason is Reason.INTERRUPT
    client.type("half")
    await client.mentions("> half")
    client.process.kill()
    result = await served.result()
    assert (*result, result.reason) == (ERR, "half", Reason.EOF)
    del term
    await eventually(lambda: gc.collect() >= 0 and not served.terms)
    await eventually(lambda: asyncio.all_tasks() == {asyncio.current_task()})


async def test_a_failing_handler_closes_its_own_connection_alone(served, spawn, caplog):
    async def handler(term):
        async for line in aiogetstr.lines(term, prompt="> "):
            term.print("is", 6 // int(line))

    served.handler = handler
    first, second = spawn(served.command()), spawn(served.command())
    for client in first, second:
        await client.mentions(">")
    first.type("0\r")
    await first.exit_status()
    assert "ZeroDivisionError" in caplog.text
    second.type("2\r")
    await second.mentions("is 3")
    second.type("\x04")
    await second.exit_status()


async def test_serving_touches_no_signal_of_the_server(served, spawn):
    before = [signal.getsignal(number) for number in signal.valid_signals()]
    await spawn(served.command()).mentions(">")
    assert [signal.getsignal(number) for number in signal.valid_signals()] == before


async def test_the_server_is_a_context_manager(served):
    async with served.server as server:
        assert server.sockets
    with pytest.raises(ConnectionRefusedError):
        await asyncio.open_connection(HOST, served.port)


async def test_closing_a_telnet_server_ends_its_reads(serve):
    served = await serve("telnet")
    arrival = asyncio.create_task(served.server.wait_for_client())
    async with served.raw() as (reader, _):
        assert served.server.clients == [await arrival]
        served.server.close()
        assert (await served.result()).reason is Reason.EOF
        await reader.read()
        await served.server.wait_closed()


async def test_ssh_erase_and_kill_modes(serve, spawn):
    served = await serve("ssh")
    client = spawn(["sh", "-c", "stty erase '#' kill '@'; exec \"$@\"", "sh", *served.command()])
    await client.mentions(">")
    client.type("no@abc#\r")
    assert await served.result() == (OK, "ab")


@pytest.mark.outside
@pytest.mark.posix
async def test_ssh_without_a_pty_is_a_pipe(serve):
    served = await serve("ssh")

    async def handler(term):
        async for line in aiogetstr.lines(term, prompt="> "):
            term.print(f"\x1b[1m{line!r}", styled=True)

    served.handler = handler
    done = await asyncio.to_thread(
        subprocess.run, served.command("-T"), input=b"a\x7f\r\nb", capture_output=True, timeout=60
    )
    assert (done.returncode, done.stdout) == (0, b"'a\\x7f'\n'b'\n")


async def test_ssh_break_signal_and_stray_bytes(serve):
    served = await serve("ssh")
    async with served.ssh_client() as connection:
        process = await connection.create_process(term_type="xterm", encoding=None)
        await process.stdout.readuntil(b"> ")
        for interrupt in (lambda: process.send_break(10), lambda: process.send_signal("INT")):
            process.stdin.write(b"\xe9a")
            interrupt()
            result = await served.result()
            assert (result.text, result.reason) == ("\ufffda", Reason.INTERRUPT)


async def test_ssh_is_never_open_by_default(serve):
    served = await serve("ssh")
    async with await aiogetstr.ssh.start_server(
        served.handle, port=0, server_host_keys=[served.key]
    ) as server:
        served.port = server.get_port()
        with pytest.raises(asyncssh.PermissionDenied):
            await served.ssh_client()
    with pytest.raises(ValueError, match="host key"):
        await aiogetstr.ssh.start_server(served.handle, port=0)


async def test_telnet_commands(serve):
    served = await serve("telnet")
    async with served.raw() as (_, writer):
        writer.write(b"no" + IAC + b"\xf8abc" + IAC + b"\xf7d\r\0x" + IAC + b"\xf4")
        assert await served.result() == (OK, "abd")
        result = await served.result()
        assert (result.text, result.reason) == ("x", Reason.INTERRUPT)


@pytest.mark.parametrize(
    ("greeting", "echoes"),
    [
        (b"", 0),
        (IAC + DONT + ECHO, 0),
        (IAC + WILL + TTYPE, 0),
        (IAC + DO + ECHO + IAC + WILL + NAWS, 1),
    ],
    ids=["silent", "refuses echo", "half a type", "half a size"],
)
@pytest.mark.slow
async def test_clients_that_negotiate_in_part(serve, greeting, echoes):
    served = await serve("telnet")
    async with served.raw(greeting) as (reader, writer):
        writer.write(b"hello\r\n")
        writer.write_eof()
        assert await served.result() == (OK, "hello")
        rest = await reader.read()
        assert (rest.count(b"hello"), b"\x1b" in rest) == (echoes, bool(echoes))


@pytest.mark.slow
async def test_late_answers_are_taken_and_are_no_resize(serve):
    served = await serve("telnet")
    async with served.raw(b"") as (reader, writer):
        size = IAC + SB + NAWS + b"\0\x28\0\x0a" + IAC + SE
        writer.write(IAC + DO + ECHO + IAC + WILL + NAWS + size * 2 + b"ab")
        await reader.readuntil(b"ab")
        writer.write(b"\r")
        assert await served.result() == (OK, "ab")
        assert [term.getmaxyx() for term in served.terms] == [(10, 40)]


@pytest.mark.slow
async def test_a_client_that_speaks_before_it_is_accepted(serve):
    served = await serve("telnet")
    size = IAC + WILL + NAWS + IAC + SB + NAWS + b"\0\x28\0\x0a" + IAC + SE
    with socket.create_connection((HOST, served.port)) as client:
        client.sendall(size + b"ab" + IAC + b"\xf7\r")
        assert await served.result() == (OK, "a")
        assert [term.getmaxyx() for term in served.terms] == [(10, 40)]


async def test_telnet_refuses_compression(serve):
    served = await serve("telnet")
    async with served.raw() as (reader, writer):
        writer.write(IAC + WILL + b"\x57" + IAC + SB + b"\x57" + IAC + SE)
        await reader.readuntil(IAC + DONT + b"\x57")
        writer.write(b"plain\r")
        assert await served.result() == (OK, "plain")


@pytest.mark.slow
@pytest.mark.parametrize("command", [b"", IAC + b"\xf1"], ids=["text", "with commands"])
async def test_a_flood_waits_in_the_network(serve, command):
    served = await serve("telnet")
    release = asyncio.Event()

    async def handler(term):
        await wgetnstr(term, 1, prompt="> ")
        await release.wait()
        result = await wgetnstr(term, 1)
        served.results.put_nowait(result.dropped)

    served.handler = handler
    async with served.raw() as (_, writer):
        writer.write(b"\rx" + (b"x" * 10_000 + command) * 2000 + b"\r")
        (connection,) = served.server.clients
        await eventually(lambda: not connection.writer.transport.is_reading())
        await turns(5000)
        assert connection.rx_bytes < 600_000
        release.set()
        assert await served.result() == 20_000_000


async def test_an_ssh_flood_waits_with_the_client(serve):
    served = await serve("ssh")
    release = asyncio.Event()

    async def handler(term):
        await release.wait()
        served.results.put_nowait((await wgetnstr(term, 1)).dropped)

    served.handler = handler
    async with served.ssh_client() as connection:
        process = await connection.create_process(term_type="xterm")
        process.stdin.write("x" * 5_000_001 + "\r")
        for _ in range(10):  # each is a round trip, in which the server could have taken more
            await connection.create_session(asyncssh.SSHClientSession, subsystem="none")
        assert process.channel.get_write_buffer_size() > 4_800_000
        release.set()
        assert await served.result() == 5_000_000


@pytest.mark.parametrize("flood", [b"\x01\x05", IAC + b"\xf1"], ids=["keys", "commands"])
@pytest.mark.slow
async def test_a_flood_does_not_hold_up_the_others(serve, flood):
    served = await serve("telnet")
    async with served.raw() as (_, flooder), served.raw() as (_, other):
        flooder.write(flood * 200_000 + b"flood\r")
        await eventually(lambda: any(c.rx_bytes > 100 for c in served.server.clients))
        other.write(b"other\r")
        assert [(await served.result()).text for _ in "12"] == ["other", "flood"]


@pytest.mark.slow
async def test_a_client_that_never_reads_is_closed(served, caplog):
    async def handler(term):
        await wgetnstr(term, 1, prompt="> ")
        for _ in range(1000):
            term.write("x" * 20_000)
            await asyncio.sleep(0)
        served.results.put_nowait(await wgetnstr(term, 1))

    served.handler = handler
    async with served.stuck_client():
        assert (await served.result()).reason is Reason.EOF
    assert caplog.text.count("bytes of output unread") == 1


async def test_a_hang_up_ends_a_drain(served, spawn):
    async def handler(term):
        try:
            while True:
                term.write("x" * 50_000)
                await term.drain()
        finally:
            served.results.put_nowait("ended")

    served.handler = handler
    client = spawn(served.command(), emulate=False)
    await client.sent(b"xxx")
    client.process.kill()
    assert await served.result() == "ended"


async def test_attaching_to_ones_own_telnetlib3_server(tmp_path, spawn):
    served = Served(tmp_path)

    async def shell(reader, writer):
        term = await aiogetstr.telnet.attach(reader, writer)
        served.results.put_nowait(term.getmaxyx())
        await served.read_all(term)
        served.results.put_nowait(writer.get_extra_info("cols"))
        term.close()

    server = await telnetlib3.create_server(HOST, 0, shell=shell, connect_maxwait=0.5)
    client = spawn(["telnet", HOST, str(server.sockets[0].getsockname()[1])])
    await client.mentions(">")
    client.type("é\r")
    assert [await served.result() for _ in "12"] == [(24, 80), (OK, "é")]
    client.resize(10, 33)
    assert await served.result() == (KEY_RESIZE, "")
    client.type("\x04")
    assert [await served.result() for _ in "12"] == [(ERR, ""), 33]
    server.close()


async def test_attaching_to_ones_own_asyncssh_server(tmp_path, spawn):
    served = Served(tmp_path)

    async def session(process):
        term = await aiogetstr.ssh.attach(process)
        await served.read_all(term)
        process.exit(7)

    options = {"encoding": None, "line_editor": False, **served.ssh_options}
    async with asyncssh.listen(HOST, 0, process_factory=session, **options) as server:
        client = spawn(ssh_command(server.get_port(), "-i", str(tmp_path / "key")))
        await client.mentions(">")
        client.type("é\r\x04")
        assert (await served.result(), await client.exit_status()) == ((OK, "é"), 7)


async def test_netcat_sees_its_text_once(spawn):
    async def connected(reader, writer):
        term = aiogetstr.Terminal.from_streams(reader, writer, local_echo=True)
        async for line in aiogetstr.lines(term, prompt="> "):
            term.print(line.upper())
        term.close()

    async with await asyncio.start_server(connected, HOST, 0) as server:
        client = spawn(["nc", HOST, str(server.sockets[0].getsockname()[1])])
        await client.shows(">")
        client.type("abx\x7fc\r")
        await client.shows("> abc", "ABC", ">")
        client.process.kill()


@pytest.mark.posix
async def test_two_servers_share_a_port(tmp_path):
    handle = Served(tmp_path).handle
    async with await aiogetstr.telnet.start_server(handle, port=0, reuse_port=True) as first:
        port = first.sockets[0].getsockname()[1]
        async with await aiogetstr.telnet.start_server(
            handle, HOST, port, reuse_port=True
        ) as second:
            assert second.sockets[0].getsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT)
