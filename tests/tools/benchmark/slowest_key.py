"""The longest that one key holds the loop, in drafts that are made to be slow."""

import asyncio
import socket
import time

import aiogetstr
from aiogetstr._core.unicode_tables import tables

LENGTH = 1_000_000
UNITS = [
    *"x- \t\n😀\u0301\u200b", "🇩🇪", "e" + "\u0301" * 7, "👨\u200d", "Σß",
    "".join(map(chr, range(0x4E00, 0x9C00))),
]  # fmt: skip
MOST = "\x1b999999"
VI_KEYS = [
    "b",
    "999999b",
    "999999e",
    "%",
    "999999F-",
    "9999~",
    "9999rz",
    "d9999B",
    "9999p",
    "u",
    ".",
]
KEYS = [
    *"\x7f\x02\x02\x14\x06", "\x1bb", "\x1bu", *"\x1f\x01\x04", "\x1bf", "\x01", "\x1bc", "\x01",
    "\x1bd", *"\x1f\x05\x17\x19", "\x1by", *"\x1f\x1f\x15\x19\x1f\x19\t\x10\x0e\x0cz\r\x10",
    *(MOST + key for key in (*"\x02\x14\x17\x7fz", "\x1bb", "\x1bt", "\x1bc", "\x1d-")),
    "\x1br", "\x1b.", "\x1b[5~", "\x1b\\", "\x10", "\x18v",
    *(f"\x1b[27u{keys}" for keys in VI_KEYS),
    "\x05\x12", "x" * 1000 + "y", *"\x12\x7f\x07\x10\r",
]  # fmt: skip
SIZES = [(24, 80), (60, 200), (4096, 4096)]
ROUNDS = 3


async def turn_times(unit, rows, cols):
    """For each key, the processor time of the longest turn of the loop after it."""
    near, far = socket.socketpair()
    reader, writer = await asyncio.open_connection(sock=near)
    asyncio.get_running_loop().add_reader(far, far.recv, 1 << 20)
    term = aiogetstr.Terminal.from_streams(reader, writer, rows=rows, cols=cols)
    editor = aiogetstr.Editor(completer=lambda word: ["a", "b"], keys={"C-x v": "vi-editing-mode"})
    editor.text = unit * (LENGTH // len(unit))

    async def read():
        async for _ in aiogetstr.lines(term, prompt="> ", editor=editor):
            pass

    reading, times = asyncio.create_task(read()), []
    await asyncio.sleep(0.05)
    for key in KEYS:
        reader.feed_data(key.encode())
        turns = []
        for _ in range(12):
            began = time.thread_time()
            await asyncio.sleep(0)
            turns.append(time.thread_time() - began)
        times.append(max(turns) * 1000)
    asyncio.get_running_loop().remove_reader(far)
    term.close()
    await reading
    far.close()
    return times


def measure():
    tables()  # the time to load them is measured elsewhere
    rows = {}
    for size in SIZES:
        times = []
        for unit in UNITS:
            rounds = [asyncio.run(turn_times(unit, *size)) for _ in range(ROUNDS)]
            times += [sorted(same_key)[ROUNDS // 2] for same_key in zip(*rounds, strict=True)]
        rows["{1}×{0}".format(*size)] = {
            "median key ms": sorted(times)[len(times) // 2],
            "slowest key ms": max(times),
        }
    return rows
