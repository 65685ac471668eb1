"""The child of a benchmark: one library reading lines from its terminal, with echo on."""

import asyncio
import contextlib
import json
import os
import resource
import sys
import time
import zlib

PROMPT = "> "
LONGEST = 2_000_000


def checksum(lines):
    total = 0
    for line in lines:
        total = zlib.crc32(line.encode() + b"\n", total)
    return total


class Tally:
    """Reports to the driver after each round of lines."""

    def __init__(self, lines_per_round):
        self._lines_per_round = lines_per_round
        self._lines = []
        self._ticked = None
        self._stall = 0
        self._memory = 0

    def _send(self, **fields):
        os.write(int(os.environ["REPORT_FD"]), json.dumps(fields).encode() + b"\n")

    def ready(self):
        with open("/proc/self/statm") as statm:
            self._memory = int(statm.read().split()[1]) * resource.getpagesize()
        self._send()

    def add(self, line):
        self._lines.append(line)
        if len(self._lines) == self._lines_per_round:
            ended = time.monotonic()
            stall = self._ticked and max(self._stall, ended - self._ticked)
            with open("/proc/self/status") as status:
                peak = next(int(row.split()[1]) for row in status if row.startswith("VmHWM")) * 1024
            self._send(
                ended=ended, sum=checksum(self._lines), stall=stall, memory=peak - self._memory
            )
            self._lines, self._stall = [], 0
            self._ticked = self._ticked and time.monotonic()

    async def tick(self):
        """The stall is the longest time from one tick to the next."""
        self._ticked = time.monotonic()
        while True:
            await asyncio.sleep(0.001)
            now = time.monotonic()
            self._stall, self._ticked = max(self._stall, now - self._ticked), now


@contextlib.contextmanager
def curses_screen():
    import curses

    screen = curses.initscr()
    curses.cbreak()
    curses.echo()
    screen.keypad(True)
    screen.scrollok(True)
    yield screen


async def ours(tally, device, editor):
    import aiogetstr

    async with contextlib.AsyncExitStack() as stack:
        if device == "window":
            win = stack.enter_context(curses_screen())
        else:
            win = await stack.enter_async_context(aiogetstr.open_terminal())
        editor = aiogetstr.Editor() if editor else None
        tally.ready()
        while True:
            tally.add((await aiogetstr.wgetnstr(win, LONGEST, prompt=PROMPT, editor=editor)).text)


async def floor(tally):
    import tty

    tty.setraw(0)
    pieces = []

    def readable():
        data = os.read(0, 65536)
        os.write(1, data)
        *ended, rest = data.split(b"\r")
        for piece in ended:
            tally.add(b"".join([*pieces, piece]).decode())
            pieces.clear()
        pieces.append(rest)

    asyncio.get_running_loop().add_reader(0, readable)
    tally.ready()
    await asyncio.Event().wait()


async def curses_floor(tally):
    """One key at a time only: what any reader in a curses window must pay."""
    keys = []

    def readable():
        keys.append(os.read(0, 1).replace(b"\r", b"\n"))
        screen.echochar(keys[-1])
        if keys[-1] == b"\n":
            tally.add(b"".join(keys[:-1]).decode())
            keys.clear()

    with curses_screen() as screen:
        asyncio.get_running_loop().add_reader(0, readable)
        screen.refresh()
        tally.ready()
        await asyncio.Event().wait()


def ncurses(tally):
    import _curses
    import ctypes

    library, array = ctypes.CDLL(_curses.__file__), ctypes.create_string_buffer(4096)
    with curses_screen() as screen:
        pointer = ctypes.c_void_p.from_address(id(screen) + object.__basicsize__)
        tally.ready()
        while True:
            screen.addstr(PROMPT)
            library.wgetnstr(pointer, array, 4095)
            tally.add(array.value.decode(errors="replace"))


def readline(tally):
    import readline

    readline.parse_and_bind("set enable-bracketed-paste on")
    tally.ready()
    while True:
        tally.add(input(PROMPT))


async def prompt_toolkit(tally):
    from prompt_toolkit import PromptSession

    session = PromptSession()
    tally.ready()
    while True:
        tally.add(await session.prompt_async(PROMPT))


def urwid(tally):
    import urwid

    edit = urwid.Edit(PROMPT, wrap="any")

    def unhandled(key):
        if key == "enter":
            tally.add(edit.edit_text)
            edit.set_edit_text("")

    screen = urwid.display.raw.Screen(bracketed_paste_mode=True)
    loop = urwid.AsyncioEventLoop(loop=asyncio.new_event_loop())
    tally.ready()
    urwid.MainLoop(
        urwid.Filler(edit, "top"), screen=screen, unhandled_input=unhandled, event_loop=loop
    ).run()


async def blessed(tally):
    from blessed import Terminal
    from blessed.line_editor import LineEditor

    term, editor = Terminal(), LineEditor(max_width=80, limit=LONGEST)
    term._dec_mode_set_enabled(2004)  # its public way asks the terminal, and ours does not answer
    with term.raw():
        tally.ready()
        while True:
            key = await term.async_inkey()
            if key.name == "BRACKETED_PASTE":
                result, quick = editor.insert_text(key.text), None
            else:
                result = editor.feed_key(key)
                quick = not key.name and editor.render_insert(term, 0, key)
            print(quick or editor.render(term, 0, 80), end="", flush=True)
            if result.line is not None:
                tally.add(result.line)


PEERS = {
    reader.__name__: reader for reader in (floor, ncurses, readline, prompt_toolkit, urwid, blessed)
}


async def with_ticker(tally, reading):
    await asyncio.gather(reading, tally.tick())


def main(name, lines_per_round, *flags):
    tally, factory = Tally(int(lines_per_round)), None
    if reader := (PEERS | {"curses floor": curses_floor}).get(name):
        reading = reader(tally)
    else:
        device, loop = name.split()
        reading = ours(tally, device.lower(), "editor" in flags)
        factory = __import__("uvloop").new_event_loop if loop == "uvloop" else None
    with asyncio.Runner(loop_factory=factory) as runner:
        runner.run(with_ticker(tally, reading) if "ticker" in flags else reading)


if __name__ == "__main__":
    main(*sys.argv[1:])
