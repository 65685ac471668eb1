"""The processor time for a status that is set 60 times a second, beside a draft."""

import asyncio
import contextlib
import os
import re
import signal
import statistics
import sys
import time

from .driver import Reader
from .readers import Tally

RATE, CHANGES, ROUNDS = 60, 120, 5
DRAFT = "half a sentence"
FIRST = "waiting"
SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"


@contextlib.asynccontextmanager
async def ours():
    import aiogetstr

    async with aiogetstr.open_terminal() as term:

        def show(text):
            term.status = text

        editor = aiogetstr.Editor()
        read = asyncio.create_task(aiogetstr.wgetstr(term, prompt="> ", editor=editor))
        editor.text = DRAFT
        show(FIRST)
        yield show
        read.cancel()


@contextlib.asynccontextmanager
async def prompt_toolkit():
    from prompt_toolkit import ANSI, PromptSession

    def show(text):
        session.bottom_toolbar = ANSI(text)
        session.app.invalidate()

    session = PromptSession(bottom_toolbar=FIRST)
    read = asyncio.create_task(session.prompt_async("> ", default=DRAFT))
    yield show
    read.cancel()


@contextlib.asynccontextmanager
async def floor():
    """The timer and one write, which any status must pay for."""
    print(FIRST, end="", flush=True)
    yield lambda text: os.write(1, f"\r{text}".encode())


SHOWERS = {"Terminal": ours, "prompt_toolkit": prompt_toolkit, "floor": floor}


async def main(name):
    """Each SIGUSR1 starts a round, whose processor time is reported."""
    go = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, go.set)
    async with SHOWERS[name]() as show:
        tally = Tally(0)
        tally.ready()
        while await go.wait():
            go.clear()
            began, used = time.monotonic(), time.process_time()
            for number in range(CHANGES):
                show(f"\x1b[36m{SPINNER[number % 10]}\x1b[0m thinking, {number} tokens so far")
                await asyncio.sleep(began + (number + 1) / RATE - time.monotonic())
            tally._send(used=time.process_time() - used)


def one_round(name, child):
    """Milliseconds of processor time for each second. The child must draw nearly every change."""
    child.process.send_signal(signal.SIGUSR1)
    output = child.settle(0.5)
    used = child.exchange(b"", 15)["used"]
    drawn = re.findall(f"[{SPINNER}]", output.decode(errors="replace"))
    if len(drawn) < CHANGES * 0.9:
        raise RuntimeError(f"{name} drew only {len(drawn)} of {CHANGES} changes")
    return used * 1000 * RATE / CHANGES


def measure():
    """The children take each round in turn."""
    with contextlib.ExitStack() as stack:
        children = {
            name: stack.enter_context(Reader(name, module="status", reports_cursor=True))
            for name in SHOWERS
        }
        for name, child in children.items():
            while FIRST.encode() not in child.start:
                if not (more := child.settle(1)):
                    raise RuntimeError(f"{name} shows no status")
                child.start += more
        rounds = [[one_round(*item) for item in children.items()] for _ in range(ROUNDS)]
    return dict(zip(SHOWERS, map(statistics.median, zip(*rounds, strict=True)), strict=True))


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
