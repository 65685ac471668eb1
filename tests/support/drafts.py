"""An Editor with every trimming, and keys to try on it."""

import asyncio
import curses
import random
import re

import aiogetstr
from aiogetstr import Editor
from tests.support.harness import DOWN, END, HOME, LEFT, RIGHT, UP, paste, turns

STEPS = [
    *("a", "a", "1", "word 12 ", "a long stretch of text ", "日", "日本語", "\x16\x01", "\t", "b"),
    *(
        UP,
        UP,
        DOWN,
        LEFT,
        RIGHT,
        HOME,
        END,
        "\x1bf",
        "\x7f",
        "\x7f",
        "\x17",
        "\x0b",
        "\x15",
        "\x19",
    ),
    *("\x1f", paste("\r"), paste("\r"), paste("one\r2\r\rfour 日本")),
]


def colour(text):
    return re.sub(r"[0-9\n]+|日", "\x1b[31m\\g<0>\x1b[39m", text)


def suggest(text):
    return {"a": " hint", "b": " a hint of 日本語\nin two lines"}.get(text[-1:])


def count(editor):
    editor.footer = f"\x1b[7m{len(editor.text)}\x1b[0m foot" + " and more" * ("1 " in editor.text)


def dressed_editor(options):
    """Each of five bits turns one thing on."""
    choices = {
        "multiline": True,
        "continuation": "\x1b[34m. ",
        "highlighter": colour,
        "suggester": suggest,
        "on_change": count,
    }
    chosen = {name: choices[name] for bit, name in enumerate(choices) if options >> bit & 1}
    editor = Editor(**chosen, footer="foot")
    editor.history.append("an old\nentry")
    return editor


def type_into_curses(keys):
    for byte in reversed(keys.encode()):
        curses.ungetch(byte)
    aiogetstr.refresh(curses.newpad(1, 1))


def cells(win):
    (rows, cols), cursor = win.getmaxyx(), win.getyx()
    found = [[win.instr(y, 0), *(win.inch(y, x) for x in range(cols))] for y in range(rows)]
    win.move(*cursor)
    return found, cursor


async def compare_windows(rounds):
    """In a child: edit in one window, and after each key draw the same draft in a new one."""
    curses.start_color()
    rng, compared, differences = random.Random(0), 0, []

    async def drawn(editor, size, left, scrolls, steps=()):
        win, states = curses.newwin(*size), []
        win.scrollok(scrolls)
        read = asyncio.ensure_future(
            aiogetstr.mvwgetn_wstr(win, 0, left, 999, prompt="> ", editor=editor, echo=True)
        )
        for step in ["", *steps]:
            await turns(4)
            type_into_curses(step)
            await turns(12)
            states.append((editor.text, editor.cursor, editor.footer, cells(win)))
        read.cancel()
        await asyncio.wait([read])
        return states

    for _ in range(rounds):
        options, steps = rng.getrandbits(5), rng.choices(STEPS, k=24)
        place = (rng.randint(1, 6), rng.randint(8, 30)), rng.choice([0, 0, 3]), rng.random() < 0.5
        for *state, shown in await drawn(dressed_editor(options), *place, steps):
            twin = dressed_editor(options)
            twin.text, twin.cursor, twin.footer = state
            compared += 1
            if (await drawn(twin, *place))[0][-1] != shown:
                differences.append([options, place, state])
    return {"compared": compared, "differences": differences[:3]}


BOXED_STEPS = [*STEPS, "\x0c", "\x12o", "\x07", "\t\t", "\x1b[13;2u"]
BOXED_ENDINGS = ["\x07\r", "\x07\x1bOP", "\x07\x1bOQ"]


def boxed_editor(rng):
    """With the other keywords of a read."""
    editor = dressed_editor(rng.getrandbits(5))
    editor.keys = {"F1": Editor.pause, "F2": Editor.abort}
    editor.completer = lambda word: [word + "x", word + "y"]
    editor.mask = rng.choice([None, None, None, "*", "日"])
    prompt = rng.choice(["", "> ", "two\nrows: ", "日本語の長い: "])
    return editor, {"prompt": prompt, "keep": rng.random() < 0.7, "echo": rng.random() < 0.9}


async def watch_outside(rounds):
    """In a child: edit in a field of a full window, and look at all the other cells."""
    curses.start_color()
    rng, looks, changes = random.Random(0), 0, []
    for _ in range(rounds):
        win = curses.newwin(3, 20)
        for y in range(3):
            win.hline(y, 0, "#", 20)
        win.scrollok(rng.random() < 0.5)
        top, left, width = rng.randrange(3), rng.randrange(20), rng.randint(-9, 22) or -1
        editor, options = boxed_editor(rng)
        read = asyncio.ensure_future(
            aiogetstr.mvwgetn_wstr(win, top, left, 99, width=width, editor=editor, **options)
        )
        inside = {(top, x) for x in range(left, left + width if width > 0 else 20 + width)}
        for step in [*rng.choices(BOXED_STEPS, k=12), rng.choice(BOXED_ENDINGS)]:
            await turns(4)
            if not read.done():  # or the keys would be the next round's type-ahead
                type_into_curses(step)
            await turns(12)
            found, cursor = cells(win)
            outside = {found[y][1 + x] for y in range(3) for x in range(20) if (y, x) not in inside}
            looks += 1
            if outside != {ord("#")} or cursor not in (inside or {(top, left)}):
                changes.append([top, left, width, step, editor.text])
        await read
    return {"looks": looks, "changes": changes[:3]}
