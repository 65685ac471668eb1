"""A read among panels, pads and `noutrefresh`. `pdcurses/test_panels.py` has the same scenes."""

import pytest

from tests.support.panel_scenes import COLS, HOMES, ROWS

SCENES = """
import types
from tests.support.panel_scenes import HOMES, Scene

def type(keys):
    report({"type": keys})
    read_order()

async def shows(rows, cursor):
    report({"rows": rows, "cursor": cursor})
    await order()

for home in HOMES:
    await Scene(types.SimpleNamespace(screen=win, type=type, shows=shows), home, SEED).play(60)
report(HOMES)
"""


@pytest.mark.parametrize("seed", range(2))
async def test_the_screen_is_the_background_then_the_field_then_the_panels(run, seed):
    child = await run(SCENES, "window", f"SEED = {seed}", rows=ROWS, cols=COLS)
    while isinstance(reported := await child.report(), dict):
        if "type" in reported:
            child.type(reported["type"])
        else:
            await child.shows(*reported["rows"], cursor=tuple(reported["cursor"]))
        child.proceed()
    assert reported == HOMES


async def test_no_key_shows_through_a_panel_even_for_a_moment(run):
    body = """
    import curses.panel
    field, popup = curses.newwin(1, 20, 1, 0), curses.newwin(3, 10, 0, 2)
    popup.addstr(1, 0, "pop-up")
    panel = curses.panel.new_panel(popup)
    curses.panel.update_panels()
    report(await wget_wstr(field, prompt="> ", echo=True, editor=Editor(), width=20))
    await order()
    """
    child = await run(body, "window")
    await child.shows("", "> pop-up")
    for count in range(1, 5):
        child.type("Q")
        await child.shows("", "> pop-up", cursor=(1, 2 + count))
    child.type("\x0c\r")
    assert ((await child.report())[1], b"Q" in child.output) == ("QQQQ", False)


async def test_doupdate_is_one_update_with_the_field_over_what_was_staged(run):
    body = """
    field = curses.newwin(1, 20, 1, 0)
    read = await started(wget_wstr(field, prompt="> ", initial="draft", echo=True))
    updates, update = [], curses.doupdate
    curses.doupdate = lambda: updates.append(update())
    pad = curses.newpad(9, 9)
    pad.addstr(4, 0, "log\\n.")
    pad.noutrefresh(4, 0, 0, 0, 1, 8)
    doupdate()
    report([len(updates), "aiogetstr._devices.window.panels" in sys.modules])
    await read
    """
    child = await run(body, "window")
    assert await child.report() == [1, False]
    await child.shows("log", "> draft", cursor=(1, 7))


@pytest.mark.parametrize("before", ["", "await wget_wstr(win, timeout=0)"])
async def test_with_no_read_pending_it_is_that_of_curses(run, before):
    body = f"""
    {before}
    other = curses.newwin(1, 9, 2, 0)
    other.addstr("staged")
    other.noutrefresh()
    win.addstr(0, 0, "not staged")
    doupdate()
    await order()
    """
    await (await run(body, "window")).shows("", "", "staged", cursor=(2, 6))


async def test_without_curses_it_raises_as_curses_does(run):
    body = "try: doupdate()\nexcept curses.error as error: report(str(error))"
    assert "initscr" in await (await run(body)).report()
