"""Many telnet clients on one loopback server, each in mid-line."""

import asyncio
import random
import resource
import statistics
import subprocess
import sys
import time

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


async def serve():
    async def handler(term):
        async for line in aiogetstr.lines(term, 200, prompt="> "):
            term.print(f"got <{line}>")

    async with await aiogetstr.telnet.start_server(handler, HOST, 0, backlog=1024) as server:
        print(server.sockets[0].getsockname()[1], flush=True)
        await asyncio.sleep(300)  # the driver ends it sooner


def resident(pid):
    with open(f"/proc/{pid}/statm") as statm:
        return int(statm.read().split()[1]) * resource.getpagesize()


async def load(pid, port, count):
    async def connect(number):
        reader, writer = await asyncio.open_connection(HOST, port)
        writer.write(GREETING + f"client {number} is typing ".encode())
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


def measure(loop, count):
    allow_many_files()
    command = [sys.executable, "-m", "tests.benchmark.connections", loop]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as server:
        try:
            port = int(server.stdout.readline())
            return uvloop.run(asyncio.wait_for(load(server.pid, port, count), 240))
        finally:
            server.kill()


if __name__ == "__main__":
    (uvloop if sys.argv[1] == "uvloop" else asyncio).run(serve())
