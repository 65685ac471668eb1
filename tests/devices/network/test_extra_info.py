"""`Terminal.get_extra_info`, and what a server does through it."""

import asyncio

import asyncssh
import pytest
from telnetlib3.telopt import GMCP, MSSP

import aiogetstr
from aiogetstr._devices.network import limits
from tests.support.harness import HOST, eventually
from tests.support.servers import DO, FULL_ANSWER, IAC, SB, SE, WILL


def gmcp(message):
    return IAC + SB + GMCP + message + IAC + SE


async def test_a_transports_names_and_the_librarys_own_object(served):
    async def handler(term):
        names = "peername", "sockname", "socket", "telnet_writer", "ssh_process", "other"
        served.results.put_nowait([term.peer, *(term.get_extra_info(n, "none") for n in names)])
        await served.read_all(term)

    served.handler = handler
    async with served.stuck_client():
        peer, peername, sockname, sock, writer, process, other = await served.result()
        assert (peername, sockname, sock.getsockname()) == (peer, *[(HOST, served.port)] * 2)
        assert (writer == "none", process == "none", other) == (
            served.protocol == "ssh",
            served.protocol == "telnet",
            "none",
        )


async def test_on_streams_and_in_memory(stream, remote):
    assert stream.term.get_extra_info("socket") is not None
    assert remote.term.get_extra_info("socket", 1) == stream.term.get_extra_info("ssh_process", 1)
    with pytest.raises(TypeError, match="name"):
        remote.term.get_extra_info(None)


async def test_on_the_process_own_terminal(run):
    assert await (await run("report(win.get_extra_info('socket', 7))")).report() == 7


async def test_a_server_speaks_gmcp_and_mssp(serve):
    async def handler(term):
        writer = term.get_extra_info("telnet_writer")
        writer.set_ext_callback(GMCP, lambda *message: served.results.put_nowait(message))
        writer.iac(WILL, GMCP)
        writer.iac(WILL, MSSP)
        line = await aiogetstr.wget_wstr(term, prompt="> ")
        writer.send_gmcp("Char.Name", line.text)
        await writer.wait_for(local={"MSSP": True})
        writer.send_mssp({"PLAYERS": "1"})

    served = await serve("telnet")
    served.handler = handler
    async with served.raw() as (reader, writer):
        writer.write(IAC + DO + GMCP)
        writer.write(b"A" + gmcp(b'Core.Hello {"client": "x"}') + b"da\r\n")
        assert await served.result() == ("Core.Hello", {"client": "x"})
        output = await reader.readuntil(b'"Ada"')
        writer.write(IAC + DO + MSSP)
        output += await reader.read()
    assert output.endswith(
        gmcp(b'Char.Name "Ada"') + IAC + SB + MSSP + b"\1PLAYERS\x021" + IAC + SE
    )


async def test_gmcp_that_nobody_has_asked_for_reaches_no_log(serve, caplog):
    caplog.set_level(1)
    served = await serve("telnet")
    async with served.raw(FULL_ANSWER + IAC + DO + GMCP) as (_, writer):
        writer.write(gmcp(b'Char.Login {"password": "hunter2"}') + b"a\r")
        assert (await served.result()).text == "a"
    assert "hunter2" not in caplog.text


async def test_long_messages_count_against_the_clients_rate(serve, caplog, monkeypatch):
    async def handler(term):
        term.get_extra_info("telnet_writer").set_ext_callback(GMCP, lambda *message: None)
        await served.read_all(term)

    monkeypatch.setattr(limits, "REQUEST_BURST", 100)
    served = await serve("telnet")
    served.handler = handler
    async with served.raw() as (_, writer):
        writer.write(gmcp(b"a" * 16_000))
        await eventually(lambda: "requests a second" in caplog.text)


@pytest.mark.parametrize("sftp", [None, True])
async def test_a_server_reads_a_clients_key_and_environment(serve, sftp):
    class Server(asyncssh.SSHServer):
        def connection_made(self, connection):
            self.connection = connection

        def public_key_auth_supported(self):
            return True

        def validate_public_key(self, username, key):
            self.connection.set_extra_info(key=key.get_fingerprint())
            return True

    async def handler(term):
        process = term.get_extra_info("ssh_process")
        assert isinstance(process, asyncssh.SSHServerProcess)
        assert process is term.get_extra_info("ssh_process")
        line = await aiogetstr.wget_wstr(term)
        term.print(line.text, process.env["X"], process.get_extra_info("key"))
        term.print(term.get_extra_info("key"))

    served = await serve("ssh", server_factory=Server, sftp_factory=sftp)
    served.handler = handler
    key = await asyncio.to_thread(asyncssh.generate_private_key, "ssh-ed25519")
    async with served.ssh_client(client_keys=[key]) as client:
        result = await client.run(input="a\n", env={"X": "y"})
    assert result.stdout.split() == ["a", "y", *[key.get_fingerprint()] * 2]
