"""Editors with a menu, a placeholder and `on_insert`, and keys to try on them.

Descriptions are made of "%" and placeholders of "&", and nothing else is. So a stray one is easy to
find.
"""

import asyncio
import curses
import random
import types
from unittest import mock

import aiogetstr
from aiogetstr import Editor
from aiogetstr._core.editing.session import Session
from tests.support.drafts import cells, suggest, type_into_curses
from tests.support.harness import DOWN, HOME, LEFT, UP, paste, turns

ESC, BACK_TAB, PAGE_UP, PAGE_DOWN = "\x1b[27u", "\x1b[Z", "\x1b[5~", "\x1b[6~"
CANDIDATES = [
    *((f"a{letter}", "%" * size) for size, letter in enumerate("abcdefghijk", 1)),
    ("b", "%"), ("b日本語日本語日本語", "%日本語" * 9), ("bb\x1b[m\n", "%\x1b[J\r\n\t%"),
    ("日本", "%"), ("日本語 ", "%"), ("word", "%"),
]  # fmt: skip
TEXT = ["a", "a", "b", "b", "日", " ", " ", "w", "!", "a long stretch of text "]
MENU_KEYS = ["\t", "\t", "\t", BACK_TAB, DOWN, DOWN, UP, "\x0e", PAGE_UP, PAGE_DOWN, ESC, "\x07"]
EDITS = [LEFT, HOME, "\x05", "\x7f", "\x7f", "\x17", "\x15", "\x19", "\x1f", "\n", paste("p!\ra")]
KEYS = [*TEXT, *MENU_KEYS, *EDITS]


def complete(word):
    return [each for each in CANDIDATES if each[0].startswith(word)]


async def complete_later(word):
    await turns(2)
    return complete(word)


def any_settings(rng):
    """Return keywords for an Editor."""
    choices = {
        "menu": ["tab", "typing", "typing"],
        "completer": [complete, complete_later],
        "placeholder": ["", "&", "&日本語\x1b[m\n&" * 9],
        "footer": ["", "foot", "two\nfeet"],
        "suggester": [None, suggest],
        "multiline": [False, True],
        "mode": ["emacs", "emacs", "vi"],
        "on_insert": [None, lambda text: text.replace("!", "")],
        "keys": [{}, {"LF": "insert-newline"}],
    }
    return {name: rng.choice(values) for name, values in choices.items()}


def twin_of(editor):
    """Return an Editor in the same state, which has never been drawn."""
    twin = Editor(
        multiline=editor.multiline,
        footer=editor.footer,
        placeholder=editor.placeholder,
        suggester=editor.suggester,
    )
    twin.text = editor.text
    twin.cursor = editor.cursor
    return twin


def frozen_menu(editor):
    """Return a stand-in that shows what the editor's menu shows now, or None if that is closed."""
    menu = editor._session.open_menu
    if menu is None:
        return None
    page = menu.page()
    return types.SimpleNamespace(page=lambda: page, state=menu.state)


def showing(menu):
    """Have every Editor show this menu. Only its own history of keys could open it as it stands."""
    return mock.patch.object(Session, "open_menu", menu)


async def compare_windows(rounds):
    """In a child: edit in one window, and after each key draw the same field in a new one.

    A field with a width is in a window full of "#", all of which must stay.
    """
    curses.start_color()
    rng = random.Random(0)
    menus, differences = 0, []

    async def start(editor, size, position, width):
        win = curses.newwin(*size)
        win.scrollok(size[1] % 2)
        for y in range(size[0] if width else 0):
            win.hline(y, 0, "#", size[1])
        options = {"prompt": "> ", "editor": editor, "echo": True, "width": width}
        read = asyncio.ensure_future(aiogetstr.mvwgetn_wstr(win, *position, 999, **options))
        await turns(12)
        return win, read

    async def stop(read):
        read.cancel()
        await asyncio.wait([read])

    for _ in range(rounds):
        size = rng.randint(1, 12), rng.randint(8, 30)
        width = rng.choice([None, None, rng.randint(1, 12)])
        top, left = rng.randrange(size[0]) if width else 0, rng.choice([0, 0, 3])
        editor = Editor(**any_settings(rng))
        win, read = await start(editor, size, (top, left), width)
        states = []
        for keys in rng.choices([key for key in KEYS if key != "\n"], k=20):
            type_into_curses(keys)
            await turns(25)
            twin = twin_of(editor)
            states.append((twin, frozen_menu(editor), cells(win), keys))
            menus += bool(editor.candidates)
        await stop(read)
        for twin, menu, shown, keys in states:
            with showing(menu):
                fresh, read = await start(twin, size, (top, left), width)
                is_right = cells(fresh) == shown
                await stop(read)
            if width:
                inside = {(top, x) for x in range(left, left + width)}
                places = {(y, x) for y in range(size[0]) for x in range(size[1])} - inside
                is_right &= {shown[0][y][1 + x] for y, x in places} <= {ord("#")}
            if not is_right:
                differences.append([size, top, left, width, keys, twin.text])
    return {"has_had_menus": menus > rounds, "differences": differences[:3]}
