"""An inline chat client, with a stand-in for the model. It needs rich: `pip install rich`."""

import argparse
import asyncio
import glob
import os
import re
from collections.abc import AsyncIterator

import aiogetstr

try:
    from rich.console import Console, RenderableType
    from rich.markdown import Markdown
    from rich.spinner import Spinner
except ImportError:
    raise SystemExit("This example needs rich: pip install rich") from None

COMMANDS = [("/help", "list the keys"), ("/history", "list what you sent"), ("/quit", "leave")]
HELP = "Enter sends, and Ctrl-J starts a new line.\nEsc stops a reply, and Ctrl-C clears the draft."


async def stand_in(message: str, delay: float) -> AsyncIterator[str]:
    """Yield a reply in pieces. This is where a real client would call its service."""
    reply = f"I am a **stand-in**, not a model. You wrote:\n\n> {message}\n\nThat is *all* I know."
    for piece in re.findall(r"\s*\S+", reply):
        await asyncio.sleep(delay)
        yield piece


def complete(word: str) -> list[tuple[str, str]]:
    """Offer commands after a `/`, and paths after an `@`."""
    if word.startswith("/"):
        return [command for command in COMMANDS if command[0].startswith(word)]
    if word.startswith("@"):
        paths = sorted(glob.glob(glob.escape(word[1:]) + "*"))
        return [(f"@{path}{os.sep if os.path.isdir(path) else ''}", "") for path in paths]
    return []


def colour(draft: str) -> str:
    """Show a command, paths and code in cyan."""
    return re.sub(r"^/\w+|@\S+|`[^`]*`", "\x1b[36m\\g<0>\x1b[0m", draft)


class Client:
    """Reads messages, while the reply to the last one streams in above the draft."""

    def __init__(self, term: aiogetstr.Terminal, delay: float) -> None:
        self.term = term
        self.delay = delay
        self.reply = ""
        self.replying: asyncio.Task[None] | None = None
        self.editor = aiogetstr.Editor(
            completer=complete,
            menu="typing",
            placeholder="Ask anything, or type / for commands and @ for files",
            multiline=True,
            continuation="  ",
            highlighter=colour,
            keys={"Esc": self.stop, "C-c": aiogetstr.Editor.abort, "LF": "insert-newline"},
        )

    def render(self, *parts: RenderableType) -> str:
        """Return what rich would print, with its colour codes."""
        console = Console(file=self.term.file, width=self.term.getmaxyx()[1])
        with console.capture() as capture:
            console.print(*parts)
        return capture.get().strip("\n")

    async def animate(self) -> None:
        """Keep the reply so far in the status, above a spinner."""
        spinner = Spinner("dots", "[dim]Esc to stop", style="cyan")
        while True:
            self.term.status = self.render(Markdown(self.reply), spinner)
            await asyncio.sleep(0.08)

    async def stream(self, message: str) -> None:
        """Show the reply as it grows, and then print it, whole or not."""
        self.reply = ""
        animation = asyncio.create_task(self.animate())
        try:
            async for piece in stand_in(message, self.delay):
                self.reply += piece
        except asyncio.CancelledError:
            self.reply += " [stopped]"
            raise
        finally:
            animation.cancel()
            self.term.status = ""
            self.term.print(self.render(Markdown(self.reply)), styled=True)

    async def confirm(self, question: str) -> bool:
        """Ask for a yes or a no, though the next message may be half typed."""
        async with aiogetstr.borrow(self.term):
            self.term.print(question, "[y/n]")
            try:
                key = await aiogetstr.read_key(self.term)
            except EOFError:
                return False
        return key.name in ("y", "Y")

    async def answer(self, message: str) -> None:
        """Reply, and then use a tool on each file that the message names."""
        await self.stream(message)
        for path in filter(os.path.isfile, re.findall(r"@(\S+)", message)):
            if await self.confirm(f"Look up the size of {path}?"):
                self.term.print(path, "has", os.path.getsize(path), "bytes.")
            else:
                self.term.print("Skipped", path)

    def stop(self, editor: aiogetstr.Editor) -> None:
        if self.replying:
            self.replying.cancel()

    async def run(self) -> None:
        messages = aiogetstr.lines(self.term, prompt="> ", editor=self.editor, keep=False)
        async with asyncio.TaskGroup() as tasks:
            async for message in messages:
                if not message.strip():
                    continue
                if self.replying:  # what there is of the last reply goes above this message
                    self.replying.cancel()
                    await asyncio.wait([self.replying])
                self.term.print("you:", message.replace("\n", "\n     "))
                match message.strip():
                    case "/quit":
                        break
                    case "/help":
                        self.term.print(HELP)
                    case "/history":
                        self.term.print(*self.editor.history, sep="\n")
                    case _:
                        self.replying = tasks.create_task(self.answer(message))


async def main(delay: float) -> None:
    async with aiogetstr.open_terminal() as term:
        await Client(term, delay).run()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--delay", type=float, default=0.15, help="seconds between words")
    try:
        asyncio.run(main(parser.parse_args().delay))
    except KeyboardInterrupt:
        raise SystemExit(130) from None
