"""Many telnet or SSH clients on one loopback server, each in mid-line."""

import asyncio
import random
import resource
import statistics
import subprocess
import sys
import time

import asyncssh
import uvloop

import aiogetstr
from tests.support.harness import HOST, ROOT

# DO ECHO, DO SGA, WONT TTYPE, WILL NAWS, and 80x24
GREETING = bytes(
    [255, 253, 1, 255, 253, 3, 255, 252, 24, 255, 251, 31, 255, 250, 31, 0, 80, 0, 24, 255, 240]
)


def allow_many_files():
    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, 65536), hard))


class OpenToAll(asyncssh.SSHServer):
    def begin_auth(self, username):
        return False


def start_ssh_server(handler, **options):
    key = asyncssh.generate_private_key("ssh-ed25519")
    options |= {"server_factory": OpenToAll, "server_host_keys": [key]}
    return aiogetstr.ssh.start_server(handler, HOST, 0, **options)


def start_telnet_server(handler, **options):
    return aiogetstr.telnet.start_server(handler, HOST, 0, **options)


def ssh_connection(port):
    options = {"known_hosts": None, "client_keys": None, "agent_path": None, "config": None}
    return asyncssh.connect(HOST, port, username="client", **options)


async def ssh_streams(port):
    connection = await ssh_connection(port)
    process = await connection.create_process(term_type="xterm", encoding=None)
    return process.stdout, process.stdin


async def telnet_streams(port):
    reader, writer = await asyncio.open_connection(HOST, port)
    writer.write(GREETING)
    return reader, writer


SERVERS = {"telnet": start_telnet_server, "SSH": start_ssh_server}
CLIENTS = {"telnet": telnet_streams, "SSH": ssh_streams}


async def serve(protocol):
    async def handler(term):
        async for line in aiogetstr.lines(term, 200, prompt="> "):
            term.print(f"got <{line}>")

    async with await SERVERS[protocol](handler, backlog=1024) as server:
        print(server.sockets[0].getsockname()[1], flush=True)
        await asyncio.sleep(300)  # the driver ends it sooner


def resident(pid):
    with open(f"/proc/{pid}/statm") as statm:
        return int(statm.read().split()[1]) * resource.getpagesize()


async def load(pid, protocol, port, count):
    async def connect(number):
        reader, writer = await CLIENTS[protocol](port)
        writer.write(f"client {number} is typing ".encode())
        await reader.readuntil(b"typing ")
        return reader, writer

    async def press(number):
        reader, writer = clients[number]
        began = time.perf_counter()
        writer.write(b"z")
        await reader.readuntil(b"z")
        pressed[number] += 1
        return (time.perf_counter() - began) * 1000

    async def finish(number):
        reader, writer = clients[number]
        writer.write(b"\r\0")
        await reader.readuntil(b"got <")
        line = (await reader.readuntil(b">")).decode()
        writer.close()
        return line == f"client {number} is typing {'z' * pressed[number]}>"

    async def typist(number):
        await asyncio.sleep(rng.random())
        for _ in range(5):
            busy.append(await press(number))
            await asyncio.sleep(1)

    clients, pressed, busy, rng = [await connect(0)], [0] * count, [], random.Random(0)
    before = resident(pid)
    for start in range(1, count, 200):
        clients += await asyncio.gather(*map(connect, range(start, min(start + 200, count))))
    idle = [await press(number) for number in rng.sample(range(count), min(count, 1000))]
    await asyncio.gather(*map(typist, range(count)))
    memory = resident(pid) - before
    return {
        "connections": count,
        "KiB each": memory / (count - 1) / 1024,
        "right lines": sum(await asyncio.gather(*map(finish, range(count)))),
        "echo ms, others idle": statistics.median(idle),
        "echo ms, all typing": statistics.median(busy),
        "99th percentile": statistics.quantiles(busy, n=100)[98],
    }


def measure(protocol, loop, count):
    allow_many_files()
    command = [
        sys.executable,
        "-W",
        "ignore",
        "-m",
        "tests.tools.benchmark.connections",
        loop,
        protocol,
    ]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as server:
        try:
            port = int(server.stdout.readline())
            return uvloop.run(asyncio.wait_for(load(server.pid, protocol, port, count), 240))
        finally:
            server.kill()


def measure_all(count):
    rows = {
        "telnet, half as many": measure("telnet", "asyncio", count // 2),
        "telnet": measure("telnet", "asyncio", count),
        "telnet, uvloop": measure("telnet", "uvloop", count),
        "SSH": measure("SSH", "asyncio", count // 5),
    }
    if any(row["right lines"] != row["connections"] for row in rows.values()):
        raise RuntimeError(f"lines were lost or crossed: {rows}")
    return rows


if __name__ == "__main__":
    (uvloop if sys.argv[1] == "uvloop" else asyncio).run(serve(sys.argv[2]))
