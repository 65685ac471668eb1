"""What holds for a menu, a placeholder and `on_insert` after any keys."""

import asyncio
import random
import re

from hypothesis import example, given, settings
from hypothesis import strategies as st

from aiogetstr import Editor, borrow, read_key, wget_wstr
from tests.devices.terminal.screens.test_status_redraws import STATUSES, staged
from tests.support.harness import DOWN, Remote, paste, turns
from tests.support.menus import (
    EDITS,
    ESC,
    KEYS,
    TEXT,
    any_settings,
    complete,
    complete_later,
    frozen_menu,
    showing,
    twin_of,
)
from tests.support.twin_scenes import without_clocks

SEEDS = st.integers(0, 1 << 30)
fewer_examples = settings(max_examples=settings.default.max_examples // 4)


def any_size(rng):
    return rng.randint(2, 14), rng.randint(6, 30)


def any_step(rng):
    """Return the name of a method of `Stage`, and its arguments."""
    rare_steps = [
        ("set_status", rng.choice(STATUSES)),
        ("write", rng.choice(["out\n", "x" * 12 + "\n", "\n" * 5])),
        ("resize", any_size(rng)),
        ("type", rng.choice(["\r", "\x0c"])),
        (rng.choice(["cancel", "suspend"]),),
    ]
    return rng.choice(rare_steps) if rng.random() < 0.35 else ("type", rng.choice(KEYS))


def passing_rows(rows):
    """Return the rows with a status, a description, a placeholder or a footer in them."""
    return [row for row in rows if re.search(r"[%&]|^\d+$|^foot|^feet", row)]


def cells_from(stage, top):
    """Return the cells that are not blank, from a row down, by their places below that row."""
    blank = stage.screen.default_char
    rows = [(y - top, row) for y, row in stage.screen.buffer.items() if y >= top]
    return {(y, x): cell for y, row in rows for x, cell in row.items() if cell != blank}


async def ask_a_question(stage, rng):
    """Borrow the keyboard for a line or a key, while the screen is disturbed."""

    async def ask(wants_a_key):
        async with borrow(stage.term, quiet=0):
            stage.term.print("sure?")
            await (read_key(stage.term) if wants_a_key else wget_wstr(stage.term, prompt="? "))

    question = asyncio.ensure_future(ask(wants_a_key=rng.random() < 0.5))
    await turns(20)
    await stage.take(*rng.choice([("resize", any_size(rng)), ("write", "out\n"), ("cancel",)]))
    for _ in range(2):  # the first may only complete an Esc that waits to be the Meta prefix
        if not question.done():
            await stage.take("type", "\r")
    question.result()


async def assert_it_is_as_if_drawn_afresh(stage):
    async with staged(stage.term.getmaxyx()) as fresh:
        fresh.editor = twin_of(stage.editor)
        fresh.set_status(stage.term.status)
        with showing(frozen_menu(stage.editor)):
            fresh.read_line(stage.options)
            await turns()
        top = stage.cursor[0] - fresh.cursor[0]
        assert (stage.rows[top:], stage.cursor[1]) == (fresh.rows, fresh.cursor[1])
        assert cells_from(stage, top) == cells_from(fresh, 0)
        assert not passing_rows(stage.scrollback + stage.rows[:top])


@fewer_examples
@given(SEEDS)
def test_the_screen_equals_one_drawn_afresh_and_the_scrollback_holds_no_menu(seed):
    async def play(rng):
        options = {"prompt": "> ", "width": rng.choice([None, None, None, 9])}
        async with staged(any_size(rng)) as stage:
            stage.editor = Editor(**any_settings(rng))
            for _ in range(15):
                await stage.take("read_line", options)
                await stage.take(*any_step(rng))
                if rng.random() < 0.1:
                    await ask_a_question(stage, rng)
                if stage.is_reading:
                    await assert_it_is_as_if_drawn_afresh(stage)
            await stage.take("cancel")
            stage.term.close()
            assert not passing_rows(stage.scrollback + stage.rows)

    asyncio.run(play(random.Random(seed)))


async def test_a_window_equals_one_drawn_afresh_and_a_field_keeps_to_its_width(run):
    body = "from tests.support.menus import compare_windows\nreport(await compare_windows(40))"
    child = await run(body, "window", emulate=False)
    assert await child.report() == {"has_had_menus": True, "differences": []}


# Batches

MORE_KEYS = ["\r", "\r", "\x1bOP", "\x1bOQ", "\x1bb", "\x1b2", "\x12", "\x16", "\x18", "\x1b[C"]
MORE_KEYS += ["\x18(", "\x18)", "\x18e", "\x1b[2~", "\x1b?", "\x1b.", "j", "k", "x", "u", "i"]
KEYS_AFTER_TAB = [*TEXT, *EDITS, "\r", *["\t"] * 6, "\t" + DOWN, "\t" + ESC]


async def outcome_of(batches, keywords):
    """Return all that a program could learn from these keys, but for its calls to the completer."""
    remote = await Remote(12, 30).open()
    seen = []

    def on_insert(text):
        seen.append(text)
        return text.replace("!", "")

    def look(editor):
        seen.append((editor.text, editor.cursor, editor.candidates, editor.selected))

    async def read_lines():
        while True:
            seen.append(tuple(await wget_wstr(remote.term, editor=editor)))

    editor = Editor(**keywords)
    editor.keys = {**editor.keys, "F1": look, "F2": "menu-complete", "j k": "backward-char"}
    editor.on_insert = editor.on_insert and on_insert
    editor.history.append("an old b")
    reading = asyncio.ensure_future(read_lines())
    await turns()
    for batch in batches:
        remote.type(batch)
        await turns(20 + 10 * len(batch))
    look(editor)
    reading.cancel()
    await asyncio.wait([reading])
    await remote.close()
    return seen


def assert_batches_make_no_difference(keys, keywords, rng):
    some_batches = "".join(key + rng.choice(["", "", "\0"]) for key in keys).split("\0")
    with without_clocks():
        one_by_one = asyncio.run(outcome_of(keys, keywords))
        for batches in some_batches, ["".join(keys)]:
            assert asyncio.run(outcome_of(batches, keywords)) == one_by_one


@fewer_examples
@example(0, ["a", ESC, paste("p!\ra"), ESC])
@given(SEEDS, st.lists(st.sampled_from(KEYS + MORE_KEYS), min_size=4, max_size=25))
def test_the_outcome_does_not_depend_on_how_keys_are_batched(seed, keys):
    rng = random.Random(seed)
    assert_batches_make_no_difference(keys, any_settings(rng) | {"completer": complete}, rng)


@fewer_examples
@given(SEEDS, st.lists(st.sampled_from(KEYS_AFTER_TAB), min_size=4, max_size=25))
def test_nor_does_it_with_an_async_completer_once_tab_has_asked(seed, keys):
    """An arrow that comes before a menu shows is not the menu's, so here each follows a Tab."""
    rng = random.Random(seed)
    assert_batches_make_no_difference(keys, any_settings(rng) | {"completer": complete_later}, rng)
