"""A prompt under a ticking clock, which shows what each read returns. Ctrl-D quits."""

import argparse
import asyncio
import contextlib
import sys
import time

from . import Editor, Reason, dialects, refresh, wgetnstr
from ._core.editing.line_editor import LineEditor

try:
    import curses
    import termios  # noqa: F401 (curses alone, as on Windows, is not enough)
except ImportError:
    sys.exit("the demo needs curses and termios; without them, ainput and lines work")

_SWITCH = {"F2": Editor.pause}
_CURSES_HINT = "Curses's keys: Left erases, as in C. F2 switches the Editor on."
_EDITOR_HINT = "Editor: Left moves, Up recalls, Ctrl-R searches. F2 switches it off."


class _CursesKeys(Editor):
    """One read as with `editor=None`, which has no way to bind the switch."""

    def __init__(self) -> None:
        super().__init__()
        self._core = LineEditor()
        self.keys = _SWITCH


def _put(win: curses.window, y: int, text: str, attribute: int = curses.A_NORMAL) -> None:
    with contextlib.suppress(curses.error):  # the screen may be too small for this row
        win.move(y, 0)
        win.clrtoeol()
        win.addnstr(text, win.getmaxyx()[1] - 1, attribute)


async def _tick(screen: curses.window) -> None:
    while True:
        _put(screen, 0, time.strftime("%H:%M:%S  aiogetstr demo; Ctrl-D quits"), curses.A_BOLD)
        refresh(screen)
        await asyncio.sleep(1 - time.time() % 1)


async def _demo(screen: curses.window, arguments: argparse.Namespace) -> None:
    curses.echo()
    clock = asyncio.create_task(_tick(screen))
    editor, is_editing = Editor(keys=_SWITCH), arguments.editor
    results: list[str] = []
    draft = ""
    while True:
        rows, cols = screen.getmaxyx()
        for y in range(1, rows):
            _put(screen, y, results[y - 4] if 0 <= y - 4 < len(results) else "")
        _put(screen, 1, _EDITOR_HINT if is_editing else _CURSES_HINT, curses.A_DIM)
        screen.noutrefresh()
        field = curses.newwin(1, cols, min(2, rows - 1), 0)
        field.keypad(True)
        result = await wgetnstr(
            field,
            arguments.n,
            prompt="> ",
            initial=draft,
            timeout=arguments.timeout,
            editor=editor if is_editing else _CursesKeys(),
            dialect=getattr(dialects, arguments.dialect),
        )
        if result.reason in (Reason.EOF, Reason.BAD_LIMIT):
            clock.cancel()
            if result.reason is Reason.BAD_LIMIT:
                sys.exit(f"{arguments.dialect} refuses n = {arguments.n}")
            return
        if result.reason is Reason.PAUSED:
            is_editing, editor.text = not is_editing, ""
        else:
            results = [repr(result), *results[:200]]
        draft = "" if result.reason is Reason.NEWLINE else result.text


def _main() -> None:
    names = [name for name in dialects.__all__ if name.isupper()]
    parser = argparse.ArgumentParser(prog="python -m aiogetstr", description=__doc__)
    parser.add_argument("-n", type=int, default=80, help="most characters in a line (default 80)")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="wait so long for a key")
    parser.add_argument("--editor", action="store_true", help="start with the Editor on")
    parser.add_argument(
        "--dialect", choices=names, default="NCURSES", metavar="NAME", help=", ".join(names)
    )
    arguments = parser.parse_args()
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        parser.exit(1, "the demo needs a terminal on standard input and output\n")
    try:
        curses.wrapper(lambda screen: asyncio.run(_demo(screen, arguments)))
    except KeyboardInterrupt:
        sys.exit(130)
    except curses.error as error:
        sys.exit(f"curses cannot use this terminal: {error}")


if __name__ == "__main__":
    _main()
