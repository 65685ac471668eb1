"""Lines printed above a live draft, until the last is on the pty."""

import asyncio
import contextlib
import os
import select
import signal
import statistics
import sys
import time

from .driver import Reader
from .readers import Tally

LINES, IN_A_TURN, ROUNDS = 20_000, 20, 15
DRAFT = "half a sentence"
LAST = b"number 19999 "


async def flood(show):
    for number in range(LINES):
        show(f"log: number {number:5} ok")
        if number % IN_A_TURN == IN_A_TURN - 1:
            await asyncio.sleep(0)


@contextlib.asynccontextmanager
async def plain_print():
    yield print


@contextlib.asynccontextmanager
async def floor():
    """The least that a `write` in Python can do, if each line is to show at once."""
    pieces = []

    def write(text):
        pieces.append(text)
        if "\n" in text:
            os.write(1, "".join(pieces).encode())
            pieces.clear()

    sys.stdout.write = write
    yield print


@contextlib.asynccontextmanager
async def above_our_draft(with_print):
    import aiogetstr

    async with aiogetstr.open_terminal() as term:
        with term.redirect():
            editor = aiogetstr.Editor()
            read = asyncio.create_task(aiogetstr.wgetstr(term, prompt="> ", editor=editor))
            editor.text = DRAFT
            yield print if with_print else term.print
            read.cancel()


@contextlib.asynccontextmanager
async def prompt_toolkit():
    from prompt_toolkit import PromptSession
    from prompt_toolkit.patch_stdout import patch_stdout

    with patch_stdout():
        read = asyncio.create_task(PromptSession().prompt_async("> ", default=DRAFT))
        yield print
        read.cancel()


PRINTERS = {
    "print": lambda: above_our_draft(with_print=True),
    "term.print": lambda: above_our_draft(with_print=False),
    "print, no prompt": plain_print,
    "floor": floor,
    "prompt_toolkit": prompt_toolkit,
}


async def main(name):
    """Each SIGUSR1 starts a round."""
    go = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, go.set)
    async with PRINTERS[name]() as show:
        Tally(0).ready()
        while await go.wait():
            go.clear()
            await flood(show)


def one_round(child):
    began, size, recent = time.perf_counter(), 0, b""
    child.process.send_signal(signal.SIGUSR1)
    while LAST not in recent:
        if not select.select([child.master], [], [], 15)[0]:
            raise RuntimeError("the last line never came")
        data = os.read(child.master, 1 << 16)
        size, recent = size + len(data), recent[-len(LAST) :] + data
    seconds = time.perf_counter() - began
    child.settle()
    return seconds * 1000, size / 1000


def measure():
    """Milliseconds and kilobytes. The printers take each round in turn."""
    with contextlib.ExitStack() as stack:
        children = {n: stack.enter_context(Reader(n, module="printing")) for n in PRINTERS}
        rounds = [[one_round(child) for child in children.values()] for _ in range(ROUNDS)]
    medians = [map(statistics.median, zip(*own, strict=True)) for own in zip(*rounds, strict=True)]
    return [dict(zip(PRINTERS, figures, strict=True)) for figures in zip(*medians, strict=True)]


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
