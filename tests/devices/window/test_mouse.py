"""The mouse under curses, with ncurses's own `getch` as the judge."""

import curses
import random

import pytest

from tests.support.harness import click, eventually, mouse, ok

MASKS = [
    "ALL_MOUSE_EVENTS", "ALL_MOUSE_EVENTS | REPORT_MOUSE_POSITION", "BUTTON1_PRESSED",
    "BUTTON1_RELEASED | BUTTON3_PRESSED", "BUTTON1_CLICKED | BUTTON4_PRESSED",
    "BUTTON1_DOUBLE_CLICKED", "BUTTON4_PRESSED | BUTTON5_PRESSED",
]  # fmt: skip
# From this patch on, ncurses loses events of its own in two ways, which the tests must steer round.
# Seven reports outside the mask fill its ring of eight, so that the next makes it look empty. And
# `getmouse` gives the oldest event first, so one left unread stops clicks from being joined.
LOSES_EVENTS = curses.ncurses_version >= (6, 5, 20250913)
EVENTS = f"""
curses.noecho()
curses.mouseinterval(0)
mask, _ = curses.mousemask(eval({{mask!r}}, vars(curses)))
events = []
report("go")
while (key := {{read}}) not in ("q", ord("q")):
    try:
        event = curses.getmouse()
        while {{is_ncurses}} and {LOSES_EVENTS} and not event[-1] & mask:
            event = curses.getmouse()
    except curses.error:
        event = [0]
    if event[-1] & mask:
        events.append(event)
    else:  # docs/curses.md has this difference
        assert {{is_ncurses}}
report(events)
"""


def x10(y, x, button=0, ending="M"):
    code = button if ending == "M" else button | 3
    return b"\x1b[M" + bytes([32 + code, (33 + x) % 256, (33 + y) % 256])


def gesture_in(mask, form):
    if "BUTTON4" in mask:
        return [form(0, 0, 64)]
    return [form(0, 0), form(0, 0, 0, "m")] * (2 if "DOUBLE" in mask else 1)


def gestures(mask, form, widest):
    rng = random.Random(mask)
    for _ in range(25):
        y, x = rng.randrange(24), rng.choice([0, 94, 95, 150, widest])
        modifiers, button = rng.choice([0, 0, 0, 4, 8, 16, 20]), rng.choice([0, 0, 0, 1, 2, 64, 65])
        if button >= 64 and form is x10:  # and this one
            modifiers = 0
        yield form(y, x, button | modifiers)
        if button < 64:
            if rng.random() < 0.3:
                yield form(y, x := 7, button | modifiers | 32)
            yield form(y, x, button | modifiers, "m")
        if LOSES_EVENTS:
            yield from gesture_in(mask, form)


@pytest.mark.parametrize("mask", MASKS)
@pytest.mark.parametrize(
    ("term", "form", "widest"), [("xterm-256color", mouse, 999), ("screen", x10, 222)]
)
async def test_the_same_events_as_getch_and_getmouse(run, mask, term, form, widest):
    found = []
    for read in ("win.getch()", "await wget_wch(win)"):
        body = EVENTS.format(mask=mask, read=read, is_ncurses="getch" in read)
        child = await run(body, "window", env={"TERM": term}, emulate=False)
        assert await child.report() == "go"
        for report in gestures(mask, form, widest):
            child.type(report)
            # One at a time: ncurses joins reports that are already waiting.
            await eventually(child.has_read_all)
        child.type("q")
        found.append(await child.report())
    assert found[0] == found[1] != []


async def test_no_run_of_reports_outside_the_mask_loses_the_next_event(run):
    body = EVENTS.format(mask="BUTTON1_PRESSED", read="await wget_wch(win)", is_ncurses=False)
    child = await run(body, "window", env={"TERM": "xterm-256color"}, emulate=False)
    assert await child.report() == "go"
    for count in range(12):
        child.type(click(0, 0, 2) * count + click(count, 0))
    child.type("q")
    assert [y for _, _, y, _, _ in await child.report()] == list(range(12))


async def test_with_no_mask_reports_vanish(run):
    body = "report([await wget_wch(win), (await read_key(win)).name])"
    child = await run(body, "window", env={"TERM": "xterm"})
    child.type(click(1, 1) + "a" + click(1, 1) + "b")
    assert await child.report() == ["a", "b"]
    assert b"1000h" not in child.output


async def test_keys_for_the_buttons_in_the_mask(run):
    child = await run(
        """
        curses.mousemask(curses.BUTTON1_CLICKED | curses.BUTTON5_PRESSED)
        for _ in range(3):
            report(await read_key(win))
        report([await wget_wch(win), curses.getmouse()[1:3]])
        """,
        "window",
        env={"TERM": "xterm"},
    )
    child.type(click(1, 2, 2) + click(3, 500, 16) + mouse(0, 0, 64))
    child.type(x10(5, 230, 65) + x10(162, 136) + x10(162, 136, 0, "m"))
    keys = [["C-Click", "", [3, 500]], ["WheelDown", "", [5, 230]], ["Click", "", [162, 136]]]
    assert await child.reports(3) == keys
    child.type(mouse(8, 9, 65))
    assert await child.report() == [curses.KEY_MOUSE, [9, 8]]


@pytest.mark.parametrize(
    ("rows", "width", "text"),
    [
        (4, None, "abcdefghijklmnopqrstuvwxyz"),
        (2, None, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"),
        (4, None, "a日本語のbか\tんじe\u0301ひらがな"),
        (3, None, "ab\ncdefghijklmnopq\n\nrs日t\nuv"),
        (3, 9, "abcdefghij日klmnop"),
    ],
)
async def test_a_click_finds_its_character(run, rows, width, text):
    child = await run(
        f"""
        curses.mousemask(curses.BUTTON1_PRESSED)
        def look(editor):
            report(editor.text[editor.cursor : editor.cursor + 1])
            editor.cursor = 999
        editor = Editor(keys={{"F1": look}}, continuation=".")
        w = curses.newwin({rows}, 12, 2, 3)
        await wgetn_wstr(w, 99, prompt="> ", initial={text!r}, editor=editor, width={width})
        """,
        "window",
        env={"TERM": "xterm-color"},
    )
    await child.mentions(text[-1])
    await eventually(lambda: child.state() == "S")
    child.catch_up()
    rows = child.screen.buffer.items()
    letters = [(y, x, cell.data[:1]) for y, row in rows for x, cell in row.items()]
    letters = [(y, x, letter) for y, x, letter in letters if letter.isalpha()]
    assert len(letters) > 3
    for y, x, letter in letters:
        child.type(click(y, x + (letter > "\u3000")) + "\x1bOP")
        assert await child.report() == letter.replace("é", "e")
    child.type(click(0, 0) + click(2, 2) + click(20, 5) + "\x1bOP")
    assert await child.report() == ""


async def test_a_click_disturbs_neither_a_plain_read_nor_the_keys_for_getch(run):
    body = "curses.mousemask(curses.ALL_MOUSE_EVENTS)\n"
    body += "report(await getstr()); report(win.getch()); report(await read_key(win))"
    child = await run(body, "window", env={"TERM": "xterm"})
    child.type(f"a{click(0, 0)}b\r{mouse(0, 0, 0, 'm')}c{click(4, 5)}")
    assert await child.reports(3) == [ok("ab"), ord("c"), ["Click", "", [4, 5]]]
    assert b"\a" not in child.output


async def test_a_click_that_resumes_a_field_is_on_what_the_pause_left(run):
    child = await run(
        """
        curses.mousemask(curses.BUTTON1_PRESSED)
        first = Editor(keys={"Tab": Editor.pause})
        second = Editor(keys={"Click": lambda editor: editor.pause() or NotImplemented})
        for y, editor in (0, first), (1, second), (0, first):
            result = await mvwgetnstr(win, y, 0, 99, width=6, editor=editor)
        report(result)
        """,
        "window",
        env={"TERM": "xterm-color"},
    )
    child.type("abcdefghij\t")
    await child.shows("abcde", cursor=(1, 0))
    child.type(click(0, 2) + "#\r")
    assert await child.report() == ok("ab#cdefghij")
