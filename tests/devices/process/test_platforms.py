"""The process's terminal, where the platform has rules of its own."""

import subprocess
import sys

import pytest

from tests.support.harness import ok

AWAY = "for fd in (1, 2): os.dup2(os.open(os.devnull, os.O_WRONLY), fd)"


@pytest.mark.parametrize(("setup", "threads"), [("", 1), (AWAY, 2)], ids=["named", "nameless"])
async def test_agetpass_reads_where_the_loop_refuses_dev_tty(run, setup, threads):
    body = "report([await agetpass(), threading.active_count()])"
    child = await run(body, "none", setup, "macos", stdin=subprocess.DEVNULL)
    await child.shows("Password:")
    child.type("QZ\r")
    assert await child.report() == ["QZ", threads]
    assert b"QZ" not in child.output


async def test_so_does_a_stdin_that_is_dev_tty(run):
    setup = "os.dup2(os.open('/dev/tty', os.O_RDONLY), 0)"
    child = await run("report(await ainput('> '))", "none", setup, "macos")
    await child.shows(">")
    child.type("b\x01a\r")
    assert await child.report() == "ab"


async def test_a_terminal_knows_terminfos_keys_and_leaves_setupterm_to_the_application(run):
    child = await run(
        """
        report(await wgetnstr(win, 9, editor=Editor()))
        curses.setupterm("vt100")
        report(curses.tigetstr("kcub1").decode())
        """,
        env={"TERM": "vt52"},
    )
    child.type("b\x1bDa\r")
    assert await child.reports(2) == [ok("ab"), "\x1bOD"]


@pytest.mark.parametrize("missing", ["_curses", "termios"])
@pytest.mark.outside
def test_the_demo_says_what_it_needs(missing):
    script = f"import sys, runpy; sys.modules['{missing}'] = None; runpy.run_module('aiogetstr')"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr.startswith("the demo needs curses and termios")
