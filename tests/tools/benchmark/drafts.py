"""One key in the middle of a long, highlighted draft with a footer."""

import asyncio
import contextlib
import random
import re
import statistics
import sys

from .driver import Reader
from .readers import Tally, checksum

LINES = [f"select name, {number} from people where age > {number}" for number in range(200)]
TEXT = "\n".join(LINES)
MIDDLE = TEXT.index(LINES[100]) + len("select name")
KEYWORDS = re.compile(r"\b(select|from|where)\b")
FOOTER = "Enter sends"
KEYS = 200


def highlighted(text):
    parts = KEYWORDS.split(text)
    parts[1::2] = [f"\x1b[1m{keyword}\x1b[0m" for keyword in parts[1::2]]
    return "".join(parts)


async def ours():
    import aiogetstr

    editor = aiogetstr.Editor(multiline=True, highlighter=highlighted)
    editor.footer, editor.text = FOOTER, TEXT
    editor.cursor = MIDDLE
    return (await aiogetstr.getnstr(100_000, prompt="> ", editor=editor)).text


async def prompt_toolkit():
    from prompt_toolkit import PromptSession
    from prompt_toolkit.document import Document
    from prompt_toolkit.lexers import Lexer

    class Keywords(Lexer):
        def lex_document(self, document):
            return lambda number: [
                ("bold" if index % 2 else "", part)
                for index, part in enumerate(KEYWORDS.split(document.lines[number]))
            ]

    session = PromptSession(multiline=True, lexer=Keywords(), bottom_toolbar=FOOTER)
    return await session.prompt_async("> ", default=Document(TEXT, MIDDLE))


READERS = {
    "Terminal": (ours, b"\r"),
    "prompt_toolkit": (prompt_toolkit, b"\x1b\r"),
}


def measure():
    """Readers take each key in turn. Each key is erased again, untimed."""
    times, rng = {name: [] for name in READERS}, random.Random(0)
    with contextlib.ExitStack() as stack:
        readers = {
            name: stack.enter_context(Reader(name, module="drafts", reports_cursor=True))
            for name in READERS
        }
        for name, reader in readers.items():
            while FOOTER.encode() not in reader.start:
                if not (more := reader.settle(1)):
                    raise RuntimeError(f"{name} shows no footer")
                reader.start += more
        for _ in range(KEYS):
            for name in rng.sample(list(readers), len(readers)):
                times[name].append(readers[name].echo_time(b"z"))
                readers[name].settle(0.002)
                readers[name].echo_time(b"\x7f", shown=b"")
                readers[name].settle(0.002)
        for name, reader in readers.items():
            if reader.exchange(READERS[name][1], 15)["sum"] != checksum([TEXT]):
                raise RuntimeError(f"{name} returned the wrong text")
    return {name: statistics.median(found) * 1000 for name, found in times.items()}


async def main(name):
    tally = Tally(1)
    tally.ready()
    tally.add(await READERS[name][0]())
    await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
