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

    if sys.platform != "win32":
        import termios  # noqa: F401 (a window's keys come through it)
except ImportError:
    if sys.platform == "win32":
        sys.exit('the demo needs windows-curses: "aiogetstr[curses]" brings it, if it has a wheel')
    sys.exit("the demo needs curses and termios; without them, ainput and lines work")

# The rows of the screen. The results fill it from their first row down, newest first.
_CLOCK_ROW = 0
_HINT_ROW = 1
_FIELD_ROW = 2
_FIRST_RESULT_ROW = 4
_OLD_RESULTS_KEPT = 200  # enough to fill a tall screen

# F2 pauses the read, and the loop then starts the next with the other set of keys.
_SWITCH = {"F2": Editor.pause}
_CURSES_HINT = "Curses's keys: Left erases, as in C. F2 switches the Editor on."
_EDITOR_HINT = "Editor: Left moves, Up recalls, Ctrl-R searches. F2 switches it off."


class _CursesKeys(Editor):
    """An Editor with only curses's keys, and F2, for one read.

    A program would pass `editor=None` for those keys, but that has no way to bind F2.
    """

    def __init__(self) -> None:
        super().__init__()
        self._core = LineEditor()  # with no history, the core has curses's keys
        self.keys = _SWITCH


def _put(win: curses.window, y: int, text: str, attribute: int = curses.A_NORMAL) -> None:
    """Replace row `y` with as much of the text as fits."""
    with contextlib.suppress(curses.error):  # the screen may be too small for this row
        win.move(y, 0)
        win.clrtoeol()
        win.addnstr(text, win.getmaxyx()[1] - 1, attribute)


async def _tick(screen: curses.window) -> None:
    """Redraw the clock at the start of each second, to show that a read blocks nothing."""
    while True:
        title = time.strftime("%H:%M:%S  aiogetstr demo; Ctrl-D quits")
        _put(screen, _CLOCK_ROW, title, curses.A_BOLD)
        refresh(screen)
        await asyncio.sleep(1 - time.time() % 1)


def _lay_out(screen: curses.window, hint: str, results: list[str]) -> curses.window:
    """Draw the hint and the results at the screen's present size, and return the field."""
    rows, cols = screen.getmaxyx()
    for y in range(_HINT_ROW, rows):
        index = y - _FIRST_RESULT_ROW
        _put(screen, y, results[index] if 0 <= index < len(results) else "")
    _put(screen, _HINT_ROW, hint, curses.A_DIM)
    screen.noutrefresh()
    field = curses.newwin(1, cols, min(_FIELD_ROW, rows - 1), 0)
    field.keypad(True)
    return field


async def _demo(screen: curses.window, arguments: argparse.Namespace) -> None:
    """Read lines and list their results, until the end of input."""
    curses.echo()
    clock = asyncio.create_task(_tick(screen))
    editor = Editor(keys=_SWITCH)
    is_editing = arguments.editor
    results: list[str] = []
    draft = ""
    while True:
        field = _lay_out(screen, _EDITOR_HINT if is_editing else _CURSES_HINT, results)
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
            is_editing = not is_editing
            editor.text = ""  # the draft goes to the next read as `initial`
        else:
            results = [repr(result), *results[:_OLD_RESULTS_KEPT]]
        draft = "" if result.reason is Reason.NEWLINE else result.text


def _main() -> None:
    """Parse the command line, and run the demo under curses."""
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
        sys.exit(130)  # 128 + SIGINT, as a shell reports it
    except curses.error as error:
        sys.exit(f"curses cannot use this terminal: {error}")


if __name__ == "__main__":
    _main()
