"""An inline REPL with history, completion and log lines from the background."""

import argparse
import asyncio
import itertools
import logging
import time
from collections.abc import Callable

import aiogetstr

COMMANDS: dict[str, Callable[[str], str]] = {
    "echo": lambda text: text,
    "help": lambda text: "commands: " + ", ".join([*COMMANDS, "quit"]),
    "reverse": lambda text: text[::-1],
    "time": lambda text: time.strftime("%H:%M:%S"),
    "title": str.title,
    "upper": str.upper,
}


def complete(word: str) -> list[str]:
    return [name for name in (*COMMANDS, "quit") if name.startswith(word)]


async def report(interval: float) -> None:
    for count in itertools.count(1):
        await asyncio.sleep(interval)
        logging.info("background job %d finished", count)


async def main(arguments: argparse.Namespace) -> None:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", datefmt="%X")
    history = aiogetstr.History(arguments.history, max_entries=1000)
    editor = aiogetstr.Editor(history=history, completer=complete)
    async with aiogetstr.open_terminal() as term:
        with term.redirect():
            background = asyncio.create_task(report(arguments.interval))
            term.print("Tab completes, Up and Ctrl-R recall, Ctrl-D quits.")
            async for line in aiogetstr.lines(term, prompt="\x1b[32m>>>\x1b[0m ", editor=editor):
                name, _, text = line.strip().partition(" ")
                if name == "quit":
                    break
                if name:
                    term.print(COMMANDS[name](text) if name in COMMANDS else f"{name}? Try help.")
            background.cancel()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--history", metavar="FILE", help="keep history in this file")
    parser.add_argument("--interval", type=float, default=3, metavar="SECONDS")
    try:
        asyncio.run(main(parser.parse_args()))
    except KeyboardInterrupt:
        raise SystemExit(130) from None
