"""What we assume of telnetlib3 and asyncssh beyond their documented APIs.

If one of these fails, the library has changed: mend the `_private_api` file that the test names.
"""

import ast
import asyncio
import importlib.metadata
import inspect
import logging

import asyncssh
import pytest
import telnetlib3
from packaging.requirements import Requirement

import aiogetstr
from aiogetstr._devices.network import ssh_private_api, telnet_private_api
from tests.support.harness import HOST, ROOT, eventually
from tests.support.servers import Served


@pytest.mark.parametrize("library", ["telnetlib3", "asyncssh"])
@pytest.mark.posix
def test_every_release_up_to_the_next_major_version_is_let_in(library):
    requirements = map(Requirement, importlib.metadata.requires("aiogetstr"))
    allowed = next(found for found in requirements if found.name == library).specifier
    major = int(importlib.metadata.version(library).split(".")[0])
    assert f"{major}.999" in allowed and f"{major + 1}.0" not in allowed


def test_no_other_file_reaches_into_a_library():
    files = [*(ROOT / "aiogetstr/_devices/network").glob("*.py")]
    for path in (*files, ROOT / "aiogetstr/ssh.py", ROOT / "aiogetstr/telnet.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Attribute) and node.attr[0] == "_" != node.attr[1]:
                assert (
                    ast.unparse(node.value) in ("self", "super()") or "private_api" in path.name
                ), (
                    path,
                    node.attr,
                )


async def test_telnet_private_api_carry_bytes_on_a_server_with_an_encoding():
    async def shell(reader, writer):
        assert hasattr(writer, "slc_simulated"), "telnet_private_api.disable_editing_scan"
        telnet_private_api.write_bytes(writer, await telnet_private_api.read_bytes(reader, 9))
        writer.close()

    server = await telnetlib3.create_server(HOST, 0, shell=shell, connect_maxwait=0.05)
    reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
    writer.write(b"\xe9\x80")
    assert b"\xe9\x80" in await reader.read(), "telnet_private_api.read_bytes and write_bytes"
    writer.close()
    server.close()


def test_telnet_private_api_forget_one_writers_editing_characters():
    one, other = (telnetlib3.TelnetWriter(None, None, server=True) for _ in range(2))
    telnet_private_api.forget_editing_characters(one)
    assert not (one.slctab or one._slc_callback), "telnet_private_api.forget_editing_characters"
    assert other.slctab and other._slc_callback, "telnet_private_api.forget_editing_characters"


async def test_telnet_private_api_quiet_server():
    assert "_waiter_connected" in inspect.signature(telnetlib3.BaseServer).parameters
    made = []
    loop = asyncio.get_running_loop()
    listening = loop.create_server(
        lambda: made.append(telnet_private_api.QuietServer()) or made[0], HOST, 0
    )
    async with await listening as server:
        _, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
        writer.transport.pause_reading()
        await eventually(lambda: made and made[0].writer)
        assert not made[0].writer.pending_option, "QuietServer has started to negotiate"
        made[0].writer.write(b"x" * 20_000_000)
        draining = asyncio.ensure_future(made[0].writer.drain())
        await asyncio.sleep(0)
        writer.transport.abort()
        await eventually(draining.done, lambda: "QuietServer.connection_lost leaves drain waiting")


async def test_ssh_private_api(tmp_path):
    served, processes, sizes = Served(tmp_path), [], []
    listening = asyncssh.listen(HOST, 0, process_factory=processes.append, **served.ssh_options)
    async with listening as server:
        served.port = server.get_port()
        async with served.ssh_client() as client:
            theirs = await client.create_process(max_pktsize=1234)
            (process,) = processes
            connection = process.channel.get_connection()
            transport = ssh_private_api.transport_of(connection)
            assert transport.get_protocol() is connection, "ssh_private_api.transport_of"
            assert ssh_private_api.packet_size(process.channel) == 1234
            before = ssh_private_api.packets_received(connection)
            ssh_private_api.intercept(
                process, terminal_size_changed=lambda *size: sizes.append(size)
            )
            for _ in range(10):
                theirs.change_terminal_size(7, 8)
            await eventually(lambda: len(sizes) == 10, lambda: "ssh_private_api.intercept")
            assert 10 <= ssh_private_api.packets_received(connection) - before <= 25
    options = asyncssh.SSHServerConnectionOptions(server_factory=asyncssh.SSHServer)
    assert ssh_private_api.option({"options": options}, "server_factory") is asyncssh.SSHServer


@pytest.mark.parametrize(
    ("protocol", "owner", "name"),
    [
        ("telnet", telnetlib3.BaseServer, "_trace_recv"),
        ("ssh", asyncssh.connection.SSHConnection, "add_channel"),
        ("ssh", asyncssh.packet.SSHPacketHandler, "process_packet"),
    ],
)
async def test_a_server_does_not_start_without_a_part(tmp_path, monkeypatch, protocol, owner, name):
    monkeypatch.delattr(owner, name)
    with pytest.raises(RuntimeError, match=f"this release of .* has no .*{name}"):
        await Served(tmp_path).start(protocol)


async def test_nor_is_a_telnet_connection_attached_without_it(monkeypatch):
    monkeypatch.delattr(telnetlib3.BaseServer, "_trace_recv")
    with pytest.raises(RuntimeError, match="_trace_recv"):
        await aiogetstr.telnet.attach(None, None)


@pytest.mark.parametrize(
    ("owner", "name"),
    [(asyncssh.SSHServerConnection, "_recv_seq"), (asyncssh.SSHServerChannel, "_send_pktsize")],
)
async def test_a_connection_without_a_part_is_closed(tmp_path, monkeypatch, caplog, owner, name):
    def get(self):
        if inspect.currentframe().f_back.f_globals["__name__"].startswith("aiogetstr"):
            raise AttributeError(name)
        return self.renamed

    hidden = property(get, lambda self, value: setattr(self, "renamed", value))
    monkeypatch.setattr(owner, name, hidden, raising=False)
    await (served := Served(tmp_path)).start("ssh")
    async with served.server:
        with pytest.raises((asyncssh.Error, ConnectionError)):
            async with served.ssh_client() as client:
                await client.create_process(term_type="xterm")
                await client.wait_closed()
                await client.create_process()
    errors = [record.getMessage() for record in caplog.records if record.levelno >= logging.ERROR]
    assert ([name in error for error in errors], len(served.terms)) == ([True], 0)
