"""Random drawing with panels and a pad around a read, beside a model of what must show.

The model is the painter's: the background, then the field, then each panel above it.
"""

import asyncio
import curses
import curses.panel
import random
import sys

import aiogetstr
from tests.support.harness import turns

ROWS, COLS = 12, 40
TOP, LEFT, WIDTH = 5, 4, 30
HOMES = ["stdscr", "window", "panel", "subwindow of a panel", "window on a panel"]


def filled(char, rows, cols, top, left):
    win = curses.newwin(rows, cols, top, left)
    for y in range(rows):
        win.hline(y, 0, char, cols)
    return win


def paint(cells, char, win):
    (top, left), (rows, cols) = win.getbegyx(), win.getmaxyx()
    for y in range(top, top + rows):
        cells[y][left : left + cols] = char * cols


class Scene:
    """`device` has `screen`, `type(keys)` and `await shows(rows, cursor)`."""

    def __init__(self, device, home, seed):
        self.device, self.rng = device, random.Random(f"{home} {seed}")
        self.screen = device.screen
        self.screen.erase()
        self.pad = curses.newpad(20, COLS)
        self.pad_char = " "
        self.popups = {}
        self.hidden = set()  # `panel.hidden()` says the opposite in windows-curses
        self.dialog = None
        if home == "stdscr":
            self.win = self.screen
            self.win.move(TOP, LEFT)
            return
        self.win = curses.newwin(1, WIDTH, TOP, LEFT)
        if home == "panel":
            self.dialog = curses.panel.new_panel(self.win)
        elif home != "window":
            self.dialog = curses.panel.new_panel(filled("#", 3, WIDTH + 2, TOP - 1, LEFT - 1))
        if home == "subwindow of a panel":
            self.win = self.dialog.window().derwin(1, WIDTH, 1, 1)

    def update(self):
        if sys.platform == "win32":  # where update_panels crashes
            windows = [self.screen, self.dialog and self.dialog.window()]
            for win in filter(
                None, [*windows, *(panel.window() for panel in self.visible().values())]
            ):
                win.touchwin()
                win.noutrefresh()
        else:
            self.screen.noutrefresh()
            curses.panel.update_panels()
        self.pad.noutrefresh(3, 0, 0, 0, 1, COLS - 1)
        aiogetstr.doupdate()

    def visible(self):
        return {char: panel for char, panel in self.popups.items() if char not in self.hidden}

    def change_panels(self):
        rng = self.rng
        char = rng.choice("ABC")
        panel = self.popups.pop(char, None)
        if panel is None:
            self.hidden.discard(char)
            is_over_all = rng.random() < 0.2
            place = (3, 36, 4, 2) if is_over_all else (3, 9, rng.randint(2, 6), rng.randrange(30))
            self.popups[char] = curses.panel.new_panel(filled(char, *place))
        elif rng.random() < 0.7:
            panel.show() if char in self.hidden else panel.hide()
            self.hidden ^= {char}
            self.popups[char] = panel

    def wanted(self, text):
        cells = [[self.pad_char if y < 2 else " "] * COLS for y in range(ROWS)]
        if self.dialog:
            paint(cells, "#", self.dialog.window())
        cells[TOP][LEFT : LEFT + WIDTH] = f"> {text}".ljust(WIDTH)
        for char, panel in self.visible().items():
            paint(cells, char, panel.window())
        return "\n".join("".join(row).rstrip() for row in cells).rstrip().split("\n")

    async def read(self):
        options = {"prompt": "> ", "echo": True, "keep": False, "width": WIDTH}
        async for _ in aiogetstr.lines(self.win, **options):
            pass

    async def play(self, steps):
        self.update()
        reading = asyncio.create_task(self.read())
        await turns()
        text = ""
        for step in self.rng.choices(
            ["key", "key", "erase", "enter", "pad", *["panel"] * 3], k=steps
        ):
            if step == "panel":
                self.change_panels()
                self.update()
            elif step == "pad":
                self.pad_char = self.rng.choice("=+")
                for y in (3, 4):
                    self.pad.hline(y, 0, self.pad_char, COLS)
                self.update()
            elif step == "key" and len(text) < 20:
                self.device.type("xyz")
                text += "xyz"
            else:
                self.device.type("\r" if step == "enter" else "\b")
                text = "" if step == "enter" else text[:-1]
            await self.device.shows(self.wanted(text), (TOP, LEFT + 2 + len(text)))
        self.device.type("\x15\x04")
        await reading
        self.popups.clear()
        self.dialog = None
        self.screen.erase()
        self.screen.noutrefresh()
