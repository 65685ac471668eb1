"""A bordered dialog: several fields, Tab and clicks between them, validation and a pop-up."""

import asyncio
import contextlib
from collections.abc import Callable

import aiogetstr

try:
    import curses
except ImportError:  # as on Windows
    raise SystemExit("This example needs curses: pip install 'aiogetstr[curses]'") from None

LABELS = ["Name", "Email", "Password", "Phone"]
ROWS, COLS, LEFT, WIDTH = 13, 46, 12, 32
HELP = "Tab or click: move   Enter: send   Esc: quit"


def put(win: curses.window, y: int, x: int, text: str, attribute: int = curses.A_NORMAL) -> None:
    with contextlib.suppress(curses.error):  # the screen may be too small
        win.addnstr(y, x, text, max(win.getmaxyx()[1] - x - 1, 0), attribute)


def digits(text: str) -> str:
    """Keep the digits of what is typed or pasted."""
    return "".join(char for char in text if char.isdecimal())


class Form:
    def __init__(self, screen: curses.window) -> None:
        self.screen = screen
        self.focus = 0
        self.message = HELP
        keys: dict[str, Callable[[aiogetstr.Editor], object]]
        keys = dict.fromkeys(["Tab", "S-Tab", "Up", "Down"], self.move)
        keys |= dict.fromkeys(["Enter", "M-Enter"], self.send)
        keys |= {"Click": self.click, "Esc": aiogetstr.Editor.abort}
        self.editors = [
            aiogetstr.Editor(keys=keys),
            aiogetstr.Editor(keys=keys, placeholder="you@example.org"),
            aiogetstr.Editor(keys=keys, placeholder="six characters or more", mask="*"),
            aiogetstr.Editor(keys=keys, placeholder="digits only, optional", on_insert=digits),
        ]

    def centred(self, rows: int, cols: int) -> curses.window:
        height, width = self.screen.getmaxyx()
        rows, cols = min(rows, height), min(cols, width)
        win = curses.newwin(rows, cols, (height - rows) // 2, (width - cols) // 2)
        win.box()
        return win

    def draw(self) -> None:
        self.screen.erase()
        self.screen.noutrefresh()
        self.dialog = self.centred(ROWS, COLS)
        put(self.dialog, 0, 2, " Sign up ", curses.A_BOLD)
        put(self.dialog, 10, 1, self.message)
        for index, (label, editor) in enumerate(zip(LABELS, self.editors, strict=True)):
            put(self.dialog, 2 + 2 * index, 2, label)
            shown = editor.text if editor.mask is None else editor.mask * len(editor.text)
            put(self.dialog, 2 + 2 * index, LEFT, shown[: WIDTH // (1 if shown.isascii() else 2)])
            if not editor.text:
                put(self.dialog, 2 + 2 * index, LEFT, editor.placeholder, curses.A_DIM)

    def move(self, editor: aiogetstr.Editor) -> None:
        assert editor.key is not None  # it is the key that ran this binding
        step = 1 if editor.key.name in ("Tab", "Down") else -1
        self.focus = (self.focus + step) % len(LABELS)
        editor.pause()

    def click(self, editor: aiogetstr.Editor) -> object:
        assert editor.key is not None and editor.key.position is not None
        y, x = editor.key.position
        index, is_between = divmod(y - self.dialog.getbegyx()[0] - 2, 2)
        if self.dialog.enclose(y, x) and index in range(len(LABELS)) and not is_between:
            if index != self.focus:
                self.focus = index
                editor.pause()
            return NotImplemented  # the field that has the focus puts its cursor there
        return None

    async def send(self, editor: aiogetstr.Editor) -> None:
        name, email, password, _ = (each.text for each in self.editors)
        checks = [
            (name.strip(), "Give a name."),
            ("@" in email[1:-1], "An address needs an @."),
            (len(password) >= 6, "A password needs six characters."),
        ]
        for index, (is_right, message) in enumerate(checks):
            if not is_right:
                self.focus, self.message = index, message
                return editor.pause()
        self.message, popup = HELP, self.centred(3, 22)
        put(popup, 1, 2, "Send it? (y or n)")
        key = await aiogetstr.read_key(popup)
        self.is_sent = key.name == "y"
        return editor.pause()

    async def run(self) -> str:
        self.is_sent = False
        while not self.is_sent:
            self.draw()
            width = max(min(WIDTH, self.dialog.getmaxyx()[1] - LEFT - 1), 1)
            result = await aiogetstr.mvwgetnstr(
                self.dialog,
                2 + 2 * self.focus,
                LEFT,
                60,
                width=width,
                editor=self.editors[self.focus],
            )
            if result.reason is aiogetstr.Reason.OUTSIDE_WINDOW:  # wait for more room
                if (await aiogetstr.read_key(self.dialog)).name == "Esc":
                    return "Cancelled."
            elif result.reason in (aiogetstr.Reason.INTERRUPT, aiogetstr.Reason.EOF):
                return "Cancelled."
        name, email, password, phone = (editor.text for editor in self.editors)
        summary = f"Signed up {name} <{email}>, with a password of {len(password)} characters."
        return f"{summary}\nPhone: {phone or 'none'}"


def main(screen: curses.window) -> str:
    curses.echo()
    curses.mousemask(curses.BUTTON1_PRESSED)
    return asyncio.run(Form(screen).run())


if __name__ == "__main__":
    try:
        print(curses.wrapper(main))
    except (KeyboardInterrupt, EOFError):
        raise SystemExit(130) from None
