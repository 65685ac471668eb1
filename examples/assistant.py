"""An inline chat client. A reply streams in above the draft, from a stand-in that quotes you."""

import argparse
import asyncio
import re
from collections.abc import AsyncIterator

import aiogetstr

CYAN, DIM, RESET = "\x1b[36m", "\x1b[2m", "\x1b[0m"


async def stand_in(message: str, delay: float) -> AsyncIterator[str]:
    """Where a real client would call its service."""
    reply = f"I am a stand-in, not a model. You wrote: {message}\nThat is all I know."
    for piece in re.findall(r"\s*\S+", reply):
        await asyncio.sleep(delay)
        yield piece


def colour(draft: str) -> str:
    return re.sub(r"`[^`]*`|^/\w+", f"{CYAN}\\g<0>{RESET}", draft)


class Client:
    def __init__(self, term: aiogetstr.Terminal, delay: float) -> None:
        self.term, self.delay = term, delay
        self.replying: asyncio.Task[None] | None = None
        history = aiogetstr.History()
        history.append("/quit")
        self.editor = aiogetstr.Editor(
            history=history,
            suggester=history.suggest,
            multiline=True,
            continuation="  ",
            highlighter=colour,
            on_change=self.update_footer,
            keys={"C-c": self.interrupt},
        )

    def is_replying(self) -> bool:
        return self.replying is not None and not self.replying.done()

    def update_footer(self, _: object = None) -> None:
        ctrl_c = "stops the reply" if self.is_replying() else "clears"
        hints = f"Alt-Enter: new line   Ctrl-C {ctrl_c}   /quit"
        self.editor.footer = f"{DIM}{len(self.editor.text)} characters   {hints}"

    def interrupt(self, editor: aiogetstr.Editor) -> None:
        if self.is_replying():
            self.replying.cancel()
        else:
            editor.text = ""

    async def reply_to(self, message: str) -> None:
        try:
            async for piece in stand_in(message, self.delay):
                self.term.print(piece, end="")  # not styled: its codes could hide later text
        except asyncio.CancelledError:
            self.term.print(" [stopped]", end="")
            raise
        finally:
            self.term.print()

    async def run(self) -> None:
        self.update_footer()
        async for message in aiogetstr.lines(
            self.term, prompt="> ", editor=self.editor, keep=False
        ):
            if self.is_replying():
                self.replying.cancel()
                await asyncio.wait([self.replying])
            if message == "/quit":
                return
            if message.strip():
                self.term.print("you:", message.replace("\n", "\n     "))
                self.replying = asyncio.create_task(self.reply_to(message))
                self.replying.add_done_callback(self.update_footer)
                self.update_footer()
        if self.replying:
            await asyncio.wait([self.replying])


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
