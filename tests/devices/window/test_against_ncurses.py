"""The same seeded keys go to libncursesw and to us."""

import json
import random

import pytest

from tests.support.harness import DELETE, F6, HOME, LEFT, RIGHT, UP

CASES = 150
SETUP = """
import _curses, ctypes, json
library = ctypes.CDLL(_curses.__file__)

def real(win, n, wide):
    pointer = ctypes.c_void_p.from_address(id(win) + object.__basicsize__)
    array = ctypes.create_unicode_buffer(4096) if wide else ctypes.create_string_buffer(4096)
    status = (library.wgetn_wstr if wide else library.wgetnstr)(pointer, array, n)
    return status, array.value if wide else array.value.decode()

def cells(win):
    rows, cols = win.getmaxyx()
    return [[win.inch(y, x) & curses.A_ATTRIBUTES for x in range(cols)] for y in range(rows)]
"""
BODY = """
for case in json.load(open(os.environ["CASES"])):
    for ours in (False, True):
        rows, cols = case["size"]
        w = curses.newwin(rows, cols, 1, 2)
        if case["filled"]:
            for y in range(rows):
                w.hline(y, 0, ".", cols)
        w.keypad(case["keypad"]); w.scrollok(case["scrolls"]); w.move(*case["start"])
        w.attrset(curses.A_BOLD * case["bold"])
        curses.echo(case["echo"])
        report("type")
        if ours:
            status, text = await (wgetn_wstr if case["wide"] else wgetnstr)(w, case["n"])
        else:
            status, text = real(w, case["n"], case["wide"])
        report([status, text, w.getyx(), contents(w), cells(w)])
"""


def make_case(rng, line_end):
    rows, cols = rng.randint(2, 6), rng.randint(9, 30)
    scrolls, wide, keypad = (rng.random() < 0.5 for _ in range(3))
    y, x = rng.randrange(rows), rng.randrange(cols)
    # Outside the listed differences: the text fits, and the narrow family gets ASCII.
    room = (rows if scrolls else rows - y) * cols - x - 1
    pool = [*"abcdefgh XYZ" * 3, "\t", "\x01", "\x1f", *["\x7f"] * 5, "\x15"]
    pool += [LEFT, LEFT, UP, RIGHT, HOME, DELETE, F6]
    # Ncurses has two faults in a scrolling window. A wide character at the margin scrolls twice.
    # A "^A" across the margin loses the field's start, so the next erase draws a second copy.
    pool += [*("éß" if scrolls else "éß日本語") * 2] * wide
    if scrolls and rng.random() < 0.5:
        pool = [key for key in pool if key not in ("\x7f", "\x15", LEFT)]
    elif scrolls:
        pool = [key for key in pool if key >= " " or key in "\t\x15" or (keypad and len(key) > 1)]
    keys = []
    for key in rng.choices(pool, k=rng.randint(0, 60)):
        cells = 8 if key == "\t" else 3 if not key.isascii() else len(key) + (key < " ")
        if key in ("\x7f", "\x15") or (keypad and len(key) > 1):
            keys.append(key)
        elif room >= cells:
            keys.append(key)
            room -= cells
    return {
        "size": (rows, cols),
        "start": (y, x),
        "scrolls": scrolls,
        "wide": wide,
        "keypad": keypad,
        "echo": rng.random() < 0.85,
        "filled": rng.random() < 0.5,
        # Ncurses gives no attribute to the blanks of a tab that reaches the margin.
        "bold": rng.random() < 0.6 and "\t" not in keys,
        "n": rng.choice([-1, 0, 1, 5, 12, 200, 200]),
        "keys": "".join(keys) + line_end,
    }


@pytest.mark.parametrize("seed", range(4))
async def test_status_text_window_and_cursor_match(run, tmp_path, seed):
    rng = random.Random(seed)
    line_end = "\r\n"[seed % 2]  # never mixed: CR and then LF would be one line end
    cases = [make_case(rng, line_end) for _ in range(CASES)]
    (tmp_path / "cases").write_text(json.dumps(cases))
    child = await run(BODY, "window", SETUP, env={"CASES": str(tmp_path / "cases")}, emulate=False)
    for case in cases:
        outcomes = []
        for _ in ("ncurses", "ours"):
            assert await child.report() == "type"
            child.type(case["keys"])
            outcomes.append(await child.report())
        assert outcomes[1] == outcomes[0], case
