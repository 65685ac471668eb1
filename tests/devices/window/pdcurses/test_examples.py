"""The two curses examples, through a click and a resize."""

import curses
import runpy

from tests.devices.win32.keyboard import mouse, press
from tests.devices.window.pdcurses.console import resize, shown, started
from tests.support.harness import ROOT, eventually


async def mentions(text):
    await eventually(lambda: any(text in row for row in shown()), shown)


def example(name):
    return runpy.run_path(str(ROOT / "examples" / f"{name}.py"))


async def test_chat(win, keyboard):
    resize(keyboard, 14, 70)
    chat = await started(example("chat")["main"](win, "ann", None))
    await mentions("Welcome")
    keyboard.send("hel")
    await mentions("ann> hel")
    keyboard.send(press("F1"))
    await mentions("scroll")
    resize(keyboard, 8, 50)
    await eventually(lambda: len(shown()) == 8 and "scroll" in shown()[5], shown)
    keyboard.send(press("F1"))
    await eventually(lambda: shown()[7:] == ["ann> hel"], shown)
    keyboard.send("lo\r")
    await mentions("<ann> hello")
    keyboard.send("/quit\r")
    await chat


async def test_form(win, keyboard):
    resize(keyboard, 20, 70)
    curses.mousemask(curses.BUTTON1_PRESSED)
    form = await started(example("form")["Form"](win).run())
    keyboard.send("Ann")
    await mentions("Ann")
    y, row = next((y, row) for y, row in enumerate(shown()) if "Email" in row)
    x = row.index("Email") + 12
    keyboard.send(mouse(y, x, buttons=1), mouse(y, x), "a@b.c")
    await mentions("a@b.c")
    resize(keyboard, 12, 50)
    keyboard.send("\tsecret\r")
    await mentions("Send it?")
    keyboard.send("y")
    assert (await form).startswith("Signed up Ann <a@b.c>")
