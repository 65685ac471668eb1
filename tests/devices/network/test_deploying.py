"""Ctrl-C, commands, limits on clients, and closing, with the real telnet and ssh."""

import asyncio
import contextlib
import socket
import subprocess
import sys

import asyncssh
import pytest

import aiogetstr
from aiogetstr import OK, Interrupted, Reason, wgetnstr
from aiogetstr._devices.network.serving import Clients
from tests.support.harness import HOST, PATIENCE, eventually, turns

if sys.platform != "win32":  # where no test that needs a pty is collected
    import termios


async def run_ssh(served, *arguments, options=(), **more):
    command = [*served.command(*options), *arguments]
    return await asyncio.to_thread(
        subprocess.run, command, capture_output=True, timeout=PATIENCE, **{"input": b"", **more}
    )


def run_commands(served):
    """Each line is a command that never ends."""

    async def handler(term):
        with term.redirect():
            async for line in aiogetstr.lines(term, prompt="> "):
                try:
                    async with term.interruptible():
                        print("running", line)
                        await asyncio.Event().wait()
                except Interrupted:
                    print("interrupted", line)
                except ConnectionError:
                    served.results.put_nowait(f"hung up on {line}")

    served.handler = handler


async def telnet_command(client, command):
    client.type("\x1d")
    await client.until(lambda: client.rows[-1].endswith("telnet>"))
    client.type(command + "\r")
    # A command that ends the session may have ended the client too, before we look.
    await eventually(
        lambda: not client.modes()[3] & termios.ICANON or client.process.poll() is not None
    )


async def test_ctrl_c_and_print_belong_to_one_client(served, spawn, capsys):
    run_commands(served)
    first, second = spawn(served.command()), spawn(served.command())
    for client, line in (first, "one"), (second, "two"):
        await client.mentions(">")
        client.type(line + "\r")
        await client.mentions(f"running {line}")
    first.type("ke\x03pt")
    await first.until(lambda: first.rows[-3:] == ["running one", "interrupted one", "> pt"])
    second.process.kill()
    assert await served.result() == "hung up on two"
    assert b"one" not in second.output and b"two" not in first.output
    assert capsys.readouterr().out == ""


async def test_wait_closed(served, spawn):
    async def handler(term):
        term.print("waiting")
        served.results.put_nowait(await term.wait_closed())

    served.handler = handler
    client = spawn(served.command())
    await client.mentions("waiting")
    assert served.results.empty()
    client.process.kill()
    assert await served.result() is None


@pytest.mark.posix  # under Wine, a client on the proactor loop closes without a reset
async def test_a_tcp_client_that_has_only_stopped_sending(serve):
    served = await serve("telnet")
    run_commands(served)
    async with served.raw() as (reader, writer):
        writer.write(b"go\r")
        writer.write_eof()
        await reader.readuntil(b"running go\r\n")
        with pytest.raises(TimeoutError):  # it is probed several times meanwhile
            await asyncio.wait_for(reader.read(1), 0.2)
        assert served.results.empty()
    assert await served.result() == "hung up on go"


@pytest.mark.parametrize("command", ["send ip", "send brk"])
async def test_telnet_interrupts(serve, spawn, command):
    run_commands(served := await serve("telnet"))
    client = spawn(served.command())
    await client.mentions(">")
    client.type("go\r")
    await client.mentions("running go")
    await telnet_command(client, command)
    await client.mentions("interrupted go")


async def test_telnet_synch_ayt_and_eof(serve, spawn):
    served = await serve("telnet")
    client = spawn(served.command())
    await client.mentions(">")
    await telnet_command(client, "send synch")
    client.type("look\r")
    assert await served.result() == (OK, "look")
    await telnet_command(client, "send ayt")
    await client.mentions("[Yes]")
    await telnet_command(client, "send eof")
    assert (await served.result()).reason is Reason.EOF


@pytest.mark.parametrize("intr", ["^C", "undef"])
async def test_an_ssh_break(serve, spawn, intr):
    run_commands(served := await serve("ssh"))
    client = spawn(["sh", "-c", f'stty intr {intr}; exec "$@"', "sh", *served.command()])
    await client.mentions(">")
    client.type("go\r")
    await client.mentions("running go")
    client.type("~B")
    await client.mentions("interrupted go")
    await client.until(lambda: client.rows[-1] == ">")
    client.type("~B")  # this one ends a read, and the session goes on
    await client.until(lambda: client.rows[-3:] == ["> ~B", "", ">"])
    client.type("next\r")
    await client.mentions("running next")


async def on_command(term, command):
    if command == "wait":
        async with term.interruptible():
            term.print("waiting")
            await asyncio.Event().wait()
    term.print(command, [line async for line in aiogetstr.lines(term)])
    return eval(command)


@pytest.mark.parametrize(("command", "status"), [("None", 0), ("7", 7), ("1/0", 1), ("'x'", 1)])
@pytest.mark.outside
@pytest.mark.posix
async def test_a_command(serve, caplog, command, status):
    done = await run_ssh(await serve("ssh", on_command=on_command), command, input=b"a\nb")
    assert (done.returncode, done.stdout) == (status, f"{command} ['a', 'b']\n".encode())
    assert ("handler for" in caplog.text) == (status == 1)


async def test_a_signal_interrupts_a_command_that_has_no_pty(serve):
    served = await serve("ssh", on_command=on_command)
    async with served.ssh_client() as connection:
        process = await connection.create_process("wait", input="data\n")
        await process.stdout.readline()
        process.send_signal("INT")
        assert (await process.wait()).exit_status == 130


@pytest.mark.parametrize("handles", [False, True])
@pytest.mark.parametrize("asked", [[], ["3"]])
@pytest.mark.outside
@pytest.mark.posix
async def test_a_forced_command_never_gets_the_shell(serve, handles, asked):
    served = await serve("ssh", **{"on_command": on_command} if handles else {})
    line = 'command="5" ' + served.key.export_public_key().decode()
    served.server.update(authorized_client_keys=asyncssh.import_authorized_keys(line))
    done = await run_ssh(served, *asked)
    refusal = 1, b"", b"This server does not run commands.\n"
    assert (done.returncode, done.stdout, done.stderr) == (
        (5, b"5 []\n", b"") if handles else refusal
    )
    assert not served.terms


async def test_the_applications_own_server_and_sftp_still_work(serve, tmp_path):
    events = []

    class Theirs(asyncssh.SSHServer):
        def connection_made(self, connection):
            events.append("made")

        def connection_lost(self, error):
            events.append("lost")

    options = asyncssh.SSHServerConnectionOptions(server_factory=Theirs, sftp_factory=True)
    served = await serve("ssh", options=options, on_command=on_command)
    async with served.ssh_client() as connection, connection.start_sftp_client() as sftp:
        await sftp.put(__file__, tmp_path / "copy")
        assert (await connection.run("4", input="x")).exit_status == 4
    await eventually(lambda: events == ["made", "lost"])
    assert (tmp_path / "copy").exists()


@pytest.mark.parametrize("protocol", ["telnet", "ssh"])
async def test_one_client_too_many_is_told_so(serve, spawn, protocol):
    served = await serve(protocol, max_connections=1)
    first = spawn(served.command())
    await first.mentions(">")
    second = spawn(served.command())
    await second.mentions("Too many connections")
    await second.exit_status()
    first.type("\x04")
    await first.exit_status()
    await eventually(lambda: not served.server._clients.connections)
    await spawn(served.command()).mentions(">")


async def test_ten_sessions_on_one_connection(serve):
    served = await serve("ssh")
    async with served.ssh_client() as connection:
        sessions = [await connection.create_process(term_type="xterm") for _ in range(10)]
        with pytest.raises(asyncssh.ChannelOpenError, match="Too many sessions"):
            await connection.create_process(term_type="xterm")
        sessions[0].stdin.write("\x04")
        await sessions[0].wait()
        await (await connection.create_process(term_type="xterm")).stdout.readuntil("> ")


@pytest.mark.parametrize("doing", ["reading", "waiting", "sleeping", "refusing to stop"])
async def test_closing(served, spawn, doing):
    events, may_stop = [], asyncio.Event()

    async def handler(term):
        term.print("Q" * 3_000_000)
        events.append("printed")
        try:
            if doing == "reading":
                events.append((await wgetnstr(term, 9)).reason.name)
            else:
                await (term.wait_closed() if doing == "waiting" else asyncio.Event().wait())
        except asyncio.CancelledError:
            events.append("cancelled")
        term.print("goodbye")
        while doing == "refusing to stop" and not may_stop.is_set():
            with contextlib.suppress(asyncio.CancelledError):
                await may_stop.wait()

    served.handler = handler
    # The telnet client drops what it has not yet shown when a connection ends.
    netcat = ["nc", HOST, str(served.port)]
    client = spawn(served.command() if served.protocol == "ssh" else netcat, emulate=False)
    with socket.create_connection((HOST, served.port)):  # one that never says anything
        async with asyncio.timeout(PATIENCE), served.server:
            await eventually(lambda: len(events) == (1 if served.protocol == "ssh" else 2))
    may_stop.set()
    await client.sent(b"goodbye")
    assert client.output.count(b"Q") == 3_000_000
    assert set(events) == {
        "printed",
        *{"reading": ["EOF"], "waiting": []}.get(doing, ["cancelled"]),
    }
    await eventually(lambda: asyncio.all_tasks() == {asyncio.current_task()})


async def test_a_real_client_shows_the_goodbye_of_a_command_that_closing_cancels(served, spawn):
    async def handler(term):
        try:
            async with term.interruptible():
                term.print("working")
                await asyncio.Event().wait()
        finally:
            term.print("goodbye")

    served.handler = handler
    client = spawn(served.command())
    async with served.server:
        await client.mentions("working")
    await client.mentions("goodbye")


@pytest.mark.outside
@pytest.mark.posix
async def test_closing_keeps_an_exit_status_and_runs_no_half_line(serve):
    seen = []

    async def command(term, _):
        async for line in aiogetstr.lines(term):
            seen.append(line)
        return 3

    served = await serve("ssh", on_command=command)
    with subprocess.Popen([*served.command(), "go"], stdin=-1, bufsize=0) as client:
        client.stdin.write(b"whole\nrm -rf /tm")
        await eventually(lambda: seen)
        served.server.close()
        await served.server.wait_closed()
        assert (await asyncio.to_thread(client.wait), seen) == (3, ["whole"])


@pytest.mark.slow
async def test_closing_does_not_wait_for_a_client_that_has_stopped_reading(served):
    async def handler(term):
        await wgetnstr(term, 1, prompt="> ")
        term.write("x" * 10_000_000)
        served.results.put_nowait("printed")

    served.handler = handler
    async with served.stuck_client():
        await served.result()
        served.server.close()
        await asyncio.wait_for(served.server.wait_closed(), PATIENCE / 2)
    await turns()
    assert not served.server._clients.connections


async def test_a_handler_can_close_its_own_server(served, spawn):
    async def handler(term):
        term.print("bye")
        served.server.close()
        await served.server.wait_closed()

    served.handler = handler
    client = spawn(served.command())
    await asyncio.wait_for(served.server.serve_forever(), PATIENCE)
    await client.mentions("bye")


async def test_the_real_telnet_in_line_mode_hides_a_password(serve, spawn):
    async def handler(term):
        for prompt, echo in ("name: ", True), ("password: ", False), ("then: ", True):
            served.results.put_nowait(await wgetnstr(term, 9, prompt=prompt, echo=echo))

    served = await serve("telnet")
    served.handler = handler
    client = spawn(served.command())
    await client.mentions("name:")
    client.type("\x1d")
    await client.mentions("telnet>")
    client.type("mode line\r")
    await client.until(lambda: client.rows[-1] == "name:")
    client.type("al\r")
    await client.mentions("password:")
    await eventually(lambda: not client.modes()[3] & termios.ECHO)
    client.type("QZ\r")
    await client.mentions("then:")
    assert [row.strip() for row in client.rows[-3:]] == ["name: al", "password:", "then:"]
    assert [(await served.result()).text for _ in "12"] == ["al", "QZ"]


async def test_a_process_factory_is_refused_and_a_session_factory_ignored(serve):
    served = await serve("ssh", on_command=on_command, session_factory=print)
    async with served.ssh_client() as connection:
        assert (await connection.run("4", input="x")).exit_status == 4
    with pytest.raises(TypeError, match="process_factory cannot be given"):
        await aiogetstr.ssh.start_server(
            served.handle, port=0, **served.ssh_options, process_factory=print
        )


async def test_sessions_reach_the_handler_after_sftp_is_turned_on_and_off(serve):
    served = await serve("ssh", on_command=on_command)
    for sftp_factory in (True, None):
        served.server.update(sftp_factory=sftp_factory)
        async with served.ssh_client() as connection:
            assert (await connection.run("4", input="x")).exit_status == 4


async def test_a_session_that_is_cancelled_before_it_starts_is_closed(serve, monkeypatch):
    """A program that cancels every task as it shuts down can catch one that early."""
    run = Clients.run
    monkeypatch.setattr(Clients, "run", lambda *arguments: run(*arguments).cancel())
    served = await serve("telnet")
    reader, writer = await asyncio.open_connection(HOST, served.port)
    with contextlib.closing(writer):
        assert b"> " not in await asyncio.wait_for(reader.read(), PATIENCE)
