"""One Tab among 50,000 candidates, which adds the folder that they share."""

import asyncio
import os
import statistics
from time import perf_counter

import aiogetstr
from aiogetstr import testing

FOLDER = "/home/someone/projects/a long name/node_modules/a package/distribution/"
PATHS = [f"{FOLDER}{number * 7919 % 50_000}.js" for number in range(50_000)]
ROUNDS = 15


async def one_tab(term, user):
    editor = aiogetstr.Editor(completer=lambda word: PATHS)
    user.type("/\t\n")
    start = perf_counter()
    result = await aiogetstr.wgetstr(term, editor=editor)
    seconds = perf_counter() - start
    if result.text != FOLDER:
        raise RuntimeError("Tab gave the wrong text")
    return seconds


def one_common_prefix():
    start = perf_counter()
    os.path.commonprefix(PATHS)  # noqa: RUF071 (by characters is what Tab does)
    return perf_counter() - start


async def rounds():
    async with testing.terminal() as (term, user):
        return [(await one_tab(term, user), one_common_prefix()) for _ in range(ROUNDS)]


def measure():
    ours, floor = zip(*asyncio.run(rounds()), strict=True)
    times = {"Terminal": ours, "os.path.commonprefix": floor}
    return {name: statistics.median(found) * 1000 for name, found in times.items()}
