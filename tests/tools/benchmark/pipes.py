"""Lines of data on a piped stdin."""

import asyncio
import contextlib
import json
import statistics
import subprocess
import sys
import time

import aioconsole

import aiogetstr
from tests.support.harness import ROOT, environment

from .readers import checksum
from .terminals import text

LINES, ROUNDS = 200_000, 7


async def with_lines(found):
    async for line in aiogetstr.lines():
        found.append(line)


async def with_ainput(found, ainput=aiogetstr.ainput):
    with contextlib.suppress(EOFError):
        while True:
            found.append(await ainput())


async def with_stream_reader(found):
    reader = asyncio.StreamReader()
    protocol = asyncio.StreamReaderProtocol(reader)
    await asyncio.get_running_loop().connect_read_pipe(lambda: protocol, sys.stdin)
    async for line in reader:
        found.append(line[:-1].decode())


READERS = {
    "lines": with_lines,
    "ainput": with_ainput,
    "aioconsole": lambda found: with_ainput(found, aioconsole.ainput),
    "StreamReader": with_stream_reader,
}


def measure():
    """The readers take each round in turn. All three streams are pipes, which aioconsole needs."""
    lines = [text(60, seed=seed) for seed in range(1000)] * (LINES // 1000)
    data, times = "".join(line + "\n" for line in lines).encode(), {name: [] for name in READERS}
    for name in list(READERS) * ROUNDS:
        command = [sys.executable, "-m", "tests.tools.benchmark.pipes", name]
        child = subprocess.run(
            command, input=data, capture_output=True, cwd=ROOT, env=environment(), check=True
        )
        seconds, total = json.loads(child.stdout)
        if total != checksum(lines):
            raise RuntimeError(f"{name} returned the wrong text")
        times[name].append(seconds * 1000)
    return {name: statistics.median(found) for name, found in times.items()}


async def main(name):
    found, began = [], time.perf_counter()
    await READERS[name](found)
    print(json.dumps([time.perf_counter() - began, checksum(found)]), flush=True)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
