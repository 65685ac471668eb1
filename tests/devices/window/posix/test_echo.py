"""Reading back the echo mode, on builds of curses that behave in other ways than ours."""

import pytest

from tests.devices.window.test_other_builds import SETUP
from tests.support.harness import ok

PROBED = """
class Pad:
    def __init__(self): self.pad = curses.newpad(1, 8)
    def __getattr__(self, name): return getattr(self.pad, name)
    def getstr(self, y, x, n): {}
import functools
ncurses_queue.scratch_pad = functools.cache(Pad)
"""
GETSTRS = {
    "n counts the terminator": "return self.pad.getstr(y, x, n - 1) if n > 1 else b''",
    "it leaves the newline": "found = self.pad.getstr(y, x, n); curses.ungetch(10); return found",
    "it reads nothing": "return b''",
    "it fails": "raise curses.error",
}


@pytest.mark.parametrize("getstr", GETSTRS)
async def test_the_probe_for_echo_leaves_nothing_behind(run, getstr):
    body = "curses.echo()\nfor _ in range(3): report(await wgetnstr(win, 9))"
    child = await run(body, "window", SETUP + "only_symbols()" + PROBED.format(GETSTRS[getstr]))
    for line in "abc":
        child.type(line + "\r")
        assert await child.report() == ok(line)
    assert child.rows == (list("abc") if "getstr" in GETSTRS[getstr] else [])


async def test_the_librarys_own_is_echo_is_believed(run):
    body = "curses.noecho(); report(await wgetnstr(win, 9))"
    child = await run(body, "window", SETUP + "only_symbols(is_echo=lambda: 1)")
    child.type("shown\r")
    assert await child.report() == ok("shown")
    assert child.rows == ["shown"]
