"""A login form: a visible name, a hidden password, and a timeout."""

import argparse
import asyncio

import aiogetstr

try:
    import curses
except ImportError:  # as on Windows
    raise SystemExit("This example needs curses: pip install 'aiogetstr[curses]'") from None


async def ask(screen: curses.window, row: int, label: str, echo: bool) -> str | None:
    text = ""
    while True:
        status, text = await aiogetstr.mvwgetnstr(
            screen, row, 2, 32, prompt=label, initial=text, echo=echo
        )
        if status != aiogetstr.KEY_RESIZE:
            return text if status == aiogetstr.OK else None


async def login(screen: curses.window, patience: float) -> str:
    screen.keypad(True)
    screen.timeout(int(patience * 1000))
    screen.addstr(0, 2, "Log in", curses.A_BOLD)
    name = await ask(screen, 2, "Name:     ", echo=True)
    password = None if name is None else await ask(screen, 3, "Password: ", echo=False)
    if password is None:
        return "No answer."
    return f"Hello, {name}. Your password has {len(password)} characters."


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timeout", type=float, default=30, metavar="SECONDS")
    timeout = parser.parse_args().timeout
    try:
        print(curses.wrapper(lambda screen: asyncio.run(login(screen, timeout))))
    except KeyboardInterrupt:
        raise SystemExit(130) from None
