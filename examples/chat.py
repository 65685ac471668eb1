"""A curses chat client. With no --port, it starts a loopback server and a bot to talk to."""

import argparse
import asyncio
import contextlib
import functools
import re
import unicodedata

import wcwidth

import aiogetstr

try:
    import curses
except ImportError:  # as on Windows
    raise SystemExit("This example needs curses: pip install 'aiogetstr[curses]'") from None

HOST = "127.0.0.1"
MAX_BYTES = 510  # as in IRC
TALLEST_BOX = 5
SCROLLS = {"PageUp": 5, "PageDown": -5, "WheelUp": 1, "WheelDown": -1}


async def start_server() -> asyncio.Server:
    """Sends each line to everyone."""
    members: set[asyncio.StreamWriter] = set()

    async def member(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        members.add(writer)
        with contextlib.suppress(OSError, ValueError, asyncio.CancelledError):
            while line := await reader.readline():
                for other in members:
                    if not other.is_closing() and other.transport.get_write_buffer_size() < 1 << 20:
                        other.write(line)
        members.discard(writer)
        writer.close()

    return await asyncio.start_server(member, HOST, 0)


async def bot(port: int) -> None:
    reader, writer = await asyncio.open_connection(HOST, port)
    writer.write(f"<bot> Welcome, ようこそ! Others can join with --port {port}\n".encode())
    with contextlib.closing(writer):
        while line := (await reader.readline()).decode(errors="replace"):
            name, _, text = line.strip().partition(" ")
            if name != "<bot>":
                size = f"{len(text)} characters, {len(text.encode())} bytes"
                writer.write(f"<bot> {name.strip('<>')}: that was {size}\n".encode())


def colour(draft: str) -> str:
    return re.sub(r"^/\w+", "\x1b[1;36m\\g<0>\x1b[0m", draft)


class Chat:
    def __init__(self, screen: curses.window, nick: str) -> None:
        self.screen, self.nick = screen, nick
        self.messages: list[str] = []
        self.nicks = {nick}
        self.scrolled = 0
        self.prefix = f"<{nick}> "
        self.max_bytes = MAX_BYTES - len(self.prefix.encode())
        self.editor = aiogetstr.Editor(
            multiline=True,
            continuation=" " * wcwidth.width(f"{nick}> "),
            highlighter=colour,
            on_change=lambda _: self.fit(),
            completer=lambda word: sorted(n for n in {*self.nicks, "/quit"} if n.startswith(word)),
            keys={key: functools.partial(self.scroll, step) for key, step in SCROLLS.items()},
        )

    def lay_out(self) -> curses.window:
        """Make the windows for the screen's present size, and return the compose box."""
        self.log, self.box = curses.newwin(1, 1), curses.newwin(1, 1)
        self.log.scrollok(True)
        self.fit()
        return self.box

    def fit(self) -> None:
        """Give the draft the rows that it needs, and the log the rest."""
        (rows, cols), draft = self.screen.getmaxyx(), self.editor.text
        lines = (self.editor.continuation + line for line in draft.split("\n"))
        needed = sum(wcwidth.width(line) // cols + 1 for line in lines)
        height = max(min(needed, TALLEST_BOX, rows - 2), 1)
        self.screen.erase()
        if rows > 2:
            left = self.max_bytes - len(draft.encode())
            status = f" {left} bytes left   Alt-Enter: new line   PageUp: scroll   /quit"
            self.screen.addnstr(rows - height - 1, 0, status.ljust(cols), cols, curses.A_REVERSE)
        self.screen.noutrefresh()
        self.box.resize(1, cols)  # curses will not move a window over the edge
        self.box.mvwin(rows - height, 0)
        self.box.resize(height, cols)
        self.log.resize(max(rows - height - 1, 1), cols)
        self.draw_log()

    def draw_log(self) -> None:
        self.log.erase()
        shown = self.messages[: len(self.messages) - self.scrolled][-self.log.getmaxyx()[0] :]
        for index, message in enumerate(shown):
            name, _, text = message.partition(" ")
            with contextlib.suppress(curses.error):  # a wide character in a one-column window
                self.log.addstr("\n" * bool(index) + name, curses.A_BOLD)
                self.log.addstr(" " + text)
        aiogetstr.refresh(self.log)

    def scroll(self, messages: int, editor: aiogetstr.Editor) -> None:
        """Scroll the log back by this many messages. As a key binding, it also gets the Editor."""
        self.scrolled = max(min(self.scrolled + messages, len(self.messages) - 1), 0)
        self.draw_log()

    async def listen(self, reader: asyncio.StreamReader) -> None:
        with contextlib.suppress(OSError):
            while line := (await reader.readline()).decode(errors="replace"):
                text = "".join(" " if unicodedata.category(c) == "Cc" else c for c in line)
                self.nicks.add(text.partition(" ")[0].strip("<>"))
                self.messages = [*self.messages[-999:], text.rstrip()]
                self.draw_log()
        self.messages.append("* The server has closed the connection.")
        self.draw_log()

    async def talk(self, writer: asyncio.StreamWriter) -> None:
        async for line in aiogetstr.lines(
            self.lay_out(),
            prompt=f"\x1b[1;32m{self.nick}>\x1b[0m ",
            editor=self.editor,
            max_bytes=self.max_bytes,
            keep=False,
            on_resize=self.lay_out,
        ):
            if line == "/quit":
                return
            for part in filter(None, line.split("\n")):
                if not writer.is_closing():
                    writer.write(f"{self.prefix}{part}\n".encode())


async def main(screen: curses.window, nick: str, port: int | None) -> None:
    curses.echo()
    curses.mousemask(curses.ALL_MOUSE_EVENTS)
    with contextlib.suppress(curses.error):
        curses.use_default_colors()
    server = None
    if not port:
        server = await start_server()
        port = int(server.sockets[0].getsockname()[1])
    reader, writer = await asyncio.open_connection(HOST, port)
    chat = Chat(screen, nick)
    tasks = [asyncio.create_task(chat.listen(reader))]
    if server:
        tasks.append(asyncio.create_task(bot(port)))
    with contextlib.closing(writer):
        await chat.talk(writer)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nick", default="you")
    parser.add_argument("--port", type=int, help="join the chat on this loopback port")
    arguments = parser.parse_args()
    try:
        curses.wrapper(lambda screen: asyncio.run(main(screen, arguments.nick, arguments.port)))
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    except ConnectionError as error:
        raise SystemExit(f"cannot join the chat: {error}") from None
