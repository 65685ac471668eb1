"""A curses chat client. With no --port, it starts a loopback server and a bot to talk to."""

import argparse
import asyncio
import contextlib
import functools
import re

import wcwidth

import aiogetstr

try:
    import curses.panel
except ImportError:  # as on Windows
    raise SystemExit("This example needs curses: pip install 'aiogetstr[curses]'") from None

HOST = "127.0.0.1"
MAX_BYTES = 510  # as in IRC
TALLEST_BOX = 5
LOG_ROWS = 1000
HELP = ["Alt-Enter or", "Shift-Enter  new line", "PageUp       scroll", "/quit        leave"]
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


def help_panel(rows: int, cols: int) -> curses.panel.panel:
    """Return a pop-up in the bottom right corner. The draft stays under it until it is dropped."""
    height, width = min(len(HELP) + 2, rows), min(26, cols)
    win = curses.newwin(height, width, rows - height, cols - width)
    with contextlib.suppress(curses.error):  # on a small screen
        win.addstr("".join(f"\n  {line}" for line in HELP))
    win.box()
    win.noutrefresh()  # in place of update_panels, which crashes in windows-curses
    return curses.panel.new_panel(win)


class Chat:
    def __init__(self, screen: curses.window, nick: str) -> None:
        self.screen, self.nick = screen, nick
        self.messages: list[str] = []
        self.nicks = {nick}
        self.scrolled = 0
        self.shows_help = False
        self.prefix = f"<{nick}> "
        self.max_bytes = MAX_BYTES - len(self.prefix.encode())
        scrolling = {key: functools.partial(self.scroll, rows) for key, rows in SCROLLS.items()}
        self.editor = aiogetstr.Editor(
            multiline=True,
            continuation=" " * wcwidth.width(f"{nick}> "),
            highlighter=colour,
            on_change=lambda _: self.draw(),
            completer=lambda word: sorted(n for n in {*self.nicks, "/quit"} if n.startswith(word)),
            keys={**scrolling, "F1": self.toggle_help},
        )

    def lay_out(self) -> curses.window:
        """Make the windows for the screen's present size, and return the compose box."""
        self.box = curses.newwin(1, 1)
        self.log = curses.newpad(LOG_ROWS, self.screen.getmaxyx()[1])
        self.log.scrollok(True)
        for message in self.messages:
            self.write(message)
        self.draw()
        return self.box

    def write(self, message: str) -> None:
        name, _, text = message.partition(" ")
        with contextlib.suppress(curses.error):  # a wide character on a screen of one column
            self.log.addstr("\n" * any(self.log.getyx()) + name, curses.A_BOLD)
            self.log.addstr(" " + text)

    def draw(self) -> None:
        """Give the draft the rows that it needs and the log the rest, in one update."""
        (rows, cols), draft = self.screen.getmaxyx(), self.editor.text
        lines = (self.editor.continuation + line for line in draft.split("\n"))
        needed = sum(wcwidth.width(line) // cols + 1 for line in lines)
        height = max(min(needed, TALLEST_BOX, rows - 2), 1)
        self.box.resize(1, cols)  # curses will not move a window over the edge
        self.box.mvwin(rows - height, 0)
        self.box.resize(height, cols)
        self.screen.erase()
        if (log_rows := rows - height - 1) > 0:
            status = f" {self.max_bytes - len(draft.encode())} bytes left   F1: help"
            self.screen.addnstr(log_rows, 0, status.ljust(cols), cols, curses.A_REVERSE)
            self.screen.noutrefresh()
            rows_off_screen = max(self.log.getyx()[0] + 1 - log_rows, 0)
            self.scrolled = max(min(self.scrolled, rows_off_screen), 0)
            self.log.noutrefresh(rows_off_screen - self.scrolled, 0, 0, 0, log_rows - 1, cols - 1)
        self.popup = help_panel(rows, cols) if self.shows_help else None
        aiogetstr.doupdate()

    def scroll(self, rows: int, editor: aiogetstr.Editor) -> None:
        self.scrolled += rows
        self.draw()

    def toggle_help(self, editor: aiogetstr.Editor) -> None:
        self.shows_help = not self.shows_help
        self.draw()

    def show(self, message: str) -> None:
        self.messages = [*self.messages[-LOG_ROWS:], message]
        self.write(message)
        self.draw()

    async def listen(self, reader: asyncio.StreamReader) -> None:
        with contextlib.suppress(OSError):
            while line := (await reader.readline()).decode(errors="replace"):
                text = re.sub(r"[\0-\x1f\x7f-\x9f]", " ", line).rstrip()
                self.nicks.add(text.partition(" ")[0].strip("<>"))
                self.show(text)
        self.show("* The server has closed the connection.")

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
