"""A good client's echo, while one badly behaved client of each kind uses the same server."""

import asyncio
import contextlib
import logging
import statistics
import subprocess
import sys
import time

import asyncssh
import uvloop

import aiogetstr
from tests.support.harness import ROOT

from .connections import ssh_connection, start_ssh_server, start_telnet_server, telnet_streams

SECONDS = 5
TELNET = {
    "keys": b"\x01\x05" * 500_000,
    "NOPs": b"\xff\xf1" * 500_000,
    "0.9 MB of NEW-ENVIRON": b"\xff\xfa\x27\0" + b"\0a\1b" * 225_000 + b"\xff\xf0",
    "malformed sizes": b"\xff\xfa\x1fa\xff\xf0" * 20_000,
    "unread output": b"much\r" * 200,
}
SSH = ["keys", "20,000 keepalives", "20,000 sizes", "unread output"]
KINDS = [*(f"telnet: {kind}" for kind in TELNET), *(f"SSH: {kind}" for kind in SSH)]


async def serve():
    async def handler(term):
        async for line in aiogetstr.lines(term, 200, prompt="> "):
            term.print("x" * 100_000 if line == "much" else line)
            await asyncio.sleep(0)

    logging.disable()
    telnet, ssh = await start_telnet_server(handler), await start_ssh_server(handler)
    print(telnet.sockets[0].getsockname()[1], ssh.get_port(), flush=True)
    await asyncio.sleep(60)  # the driver ends it sooner


async def misbehave_on_telnet(kind, port):
    _, writer = await telnet_streams(port)
    with contextlib.closing(writer):
        for _ in range(100):  # or until it is closed
            writer.write(TELNET[kind])
            await writer.drain()
            await asyncio.sleep(0.05)


async def misbehave_on_ssh(kind, port):
    async with ssh_connection(port) as connection:
        process = await connection.create_process(term_type="xterm", encoding=None)
        if kind in TELNET:
            for _ in range(100):
                process.stdin.write(TELNET[kind])
                await process.stdin.drain()
                await asyncio.sleep(0.05)
        else:
            packets = []
            connection._send = packets.append  # so that they go in one write
            for number in range(20_000):
                if "sizes" in kind:
                    process.change_terminal_size(80 + number % 2, 24)
                else:
                    connection._send_global_request(b"keepalive@openssh.com", want_reply=True)
            del connection._send
            connection._send(b"".join(packets))
            await connection.wait_closed()


async def misbehave(kinds, telnet_port, ssh_port):
    """Each comes back after it has been closed, until the time is up."""

    async def again_and_again(protocol, kind):
        for _ in range(50):
            with contextlib.suppress(OSError, asyncssh.Error):
                if protocol == "telnet":
                    await misbehave_on_telnet(kind, telnet_port)
                else:
                    await misbehave_on_ssh(kind, ssh_port)
            await asyncio.sleep(0.1)

    logging.disable()
    print(flush=True)
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(SECONDS + 2):
            await asyncio.gather(*(again_and_again(*kind.split(": ")) for kind in kinds))


def peak_memory(pid):
    with open(f"/proc/{pid}/status") as status:
        return next(int(row.split()[1]) for row in status if row.startswith("VmHWM")) * 1024


async def type_keys(port):
    reader, writer = await telnet_streams(port)
    await reader.readuntil(b"> ")
    times, ends = [], time.monotonic() + SECONDS
    while time.monotonic() < ends:
        began = time.perf_counter()
        writer.write(b"z")
        await reader.readuntil(b"z")
        times.append((time.perf_counter() - began) * 1000)
        writer.write(b"\x7f")
        await reader.readuntil(b"\x1b[K")
        await asyncio.sleep(0.002)
    writer.close()
    return times


@contextlib.contextmanager
def started(*arguments):
    command = [
        sys.executable,
        "-W",
        "ignore",
        "-m",
        "tests.tools.benchmark.fair_shares",
        *arguments,
    ]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, process.stdout.readline().split()
        finally:
            process.kill()


def measure_with(loop, kinds):
    with started("serve", loop) as (server, ports):
        before = peak_memory(server.pid)
        with started("misbehave", *ports, *kinds):
            times = uvloop.run(asyncio.wait_for(type_keys(int(ports[0])), 30))
        return {
            "median echo ms": statistics.median(times),
            "slowest echo ms": max(times),
            "MB of growth": (peak_memory(server.pid) - before) / 1e6,
        }


def measure():
    rows = {"none": measure_with("asyncio", [])}
    rows |= {kind: measure_with("asyncio", [kind]) for kind in KINDS}
    return rows | {
        f"all at once, on {loop}": measure_with(loop, KINDS) for loop in ("asyncio", "uvloop")
    }


if __name__ == "__main__":
    if sys.argv[1] == "serve":
        (uvloop if sys.argv[2] == "uvloop" else asyncio).run(serve())
    else:
        asyncio.run(misbehave(sys.argv[4:], *map(int, sys.argv[2:4])))
