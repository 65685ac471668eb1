"""One key with an open menu over 10,000 candidates: a letter that filters them anew, and Down."""

import asyncio
import contextlib
import random
import statistics
import sys

from .driver import Reader
from .readers import Tally

WORDS = [f"ab{number:04}" for number in range(10_000)]
KEYS = 40
DOWN = b"\x1b[B"


def description(word):
    """It differs in every cell for "a" and "ab", so that each library must write it whole."""
    return "?!"[len(word) % 2] * 5


async def ours():
    import aiogetstr

    def complete(word):
        meaning = description(word)
        return [(each, meaning) for each in WORDS if each.startswith(word)]

    editor = aiogetstr.Editor(completer=complete, menu="typing")
    await aiogetstr.getstr(prompt="> ", editor=editor)


async def prompt_toolkit():
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import Completer, Completion

    class Words(Completer):
        def get_completions(self, document, complete_event):
            word = document.text_before_cursor
            meaning = description(word)
            for each in WORDS:
                if each.startswith(word):
                    yield Completion(each, -len(word), display_meta=meaning)

    await PromptSession(completer=Words(), complete_while_typing=True).prompt_async("> ")


READERS = {"Terminal": ours, "prompt_toolkit": prompt_toolkit}


def one_round(reader):
    """Return the seconds until the new menu shows, and until a selection does. Then start over."""
    reader.echo_time(b"a", shown=description("a").encode())
    reader.settle(0.02)
    letter = reader.echo_time(b"b", shown=description("ab").encode())
    reader.settle(0.02)
    down = reader.echo_time(DOWN, shown=WORDS[0].encode())
    reader.settle(0.02)
    reader.echo_time(b"\x15", shown=b"")
    reader.settle(0.05)
    return letter, down


def measure():
    """Readers take each round in turn."""
    rng = random.Random(0)
    rounds = {name: [] for name in READERS}
    with contextlib.ExitStack() as stack:
        readers = {
            name: stack.enter_context(Reader(name, module="menus", reports_cursor=True))
            for name in READERS
        }
        for name, reader in readers.items():
            while b">" not in reader.start:
                if not (more := reader.settle(1)):
                    raise RuntimeError(f"{name} shows no prompt")
                reader.start += more
        for _ in range(KEYS):
            for name in rng.sample(list(readers), len(readers)):
                rounds[name].append(one_round(readers[name]))
    titles = ["a letter in a menu of 10,000", "Down in a menu of 10,000"]
    return {
        title: {
            name: statistics.median(times[index] for times in found) * 1000
            for name, found in rounds.items()
        }
        for index, title in enumerate(titles)
    }


async def main(name):
    Tally(1).ready()
    await READERS[name]()


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
