"""`testing.program`, with real programs."""

import asyncio
import contextlib
import json
import os
import signal
import sys
import threading
from pathlib import Path

import pytest

from aiogetstr import testing
from tests.support.harness import PATIENCE, ROOT, eventually

pytestmark = pytest.mark.outside
ENV = {"PYTHONPATH": str(ROOT), "LC_ALL": "C.UTF-8", "INPUTRC": os.devnull}


def python(source, *arguments, **options):
    return testing.program([sys.executable, "-c", source, *arguments], env=ENV, **options)


DRAWS = """
import contextlib, curses, json, random, sys
def main(win):
    rng = random.Random(1)
    win.idlok(True)
    win.scrollok(True)
    for step in range(60):
        for _ in range(rng.randrange(1, 4)):
            win.move(rng.randrange(11), rng.randrange(38))
            top, rows = rng.randrange(6), rng.choice([-3, -1, 1, 2, 4])
            draw = rng.choice([
                lambda: win.addstr(rng.choice("ab-=") * rng.randrange(60), step % 2 << 21),
                lambda: win.addstr("".join(rng.choices("xyz \\n", k=90))),
                lambda: (win.setscrreg(top, top + 6), win.scroll(rows), win.setscrreg(0, 11)),
                lambda: win.scroll(rows),
                lambda: win.insch("i"), lambda: win.insdelln(rng.choice([-2, -1, 1, 3])),
                win.delch, win.clrtoeol,
            ][:: rng.choice([1, 1, 2])])
            with contextlib.suppress(curses.error):
                draw()
        win.refresh()
        rows = [win.instr(y, 0).decode(errors="ignore").rstrip() for y in range(12)]
        with open(sys.argv[1], "a") as notes:
            print(json.dumps(rows), file=notes)
        win.getch()
curses.wrapper(main)
"""


async def test_the_screen_is_what_curses_has_drawn(tmp_path):
    notes = tmp_path / "notes"
    notes.touch()
    async with python(DRAWS, notes, rows=12, cols=40) as user:
        for step in range(60):
            await eventually(lambda step=step: notes.read_text().count("\n") > step)
            wanted = json.loads(notes.read_text().splitlines()[step])
            await eventually(lambda wanted=wanted: user.screen == wanted, lambda: user.screen)
            user.type(" ")
        assert await user.wait() == 0
        assert (user.scrollback, set(user.screen)) == ([], {""})


KEYS = {
    "Up": "KEY_UP", "Home": "KEY_HOME", "End": "KEY_END", "F1": "KEY_F(1)", "F4": "KEY_F(4)",
    "F5": "KEY_F(5)", "F12": "KEY_F(12)", "PageUp": "KEY_PPAGE", "Delete": "KEY_DC",
    "S-Tab": "KEY_BTAB", "S-Left": "KEY_SLEFT", "C-Right": "kRIT5", "C-a": "^A", "Tab": "^I",
    "Enter": "^J", "M-f": "^[ f", "Esc": "^[",
}  # fmt: skip


async def test_getch_knows_the_keys_a_paste_and_a_resize():
    source = """
import curses
def main(win):
    curses.set_escdelay(10)
    win.addstr("keys:")
    while True:
        win.addstr(" " + curses.keyname(win.getch()).decode())
curses.wrapper(main)
"""
    async with python(source, cols=200) as user:
        await user.sees("keys:", timeout=PATIENCE)
        user.paste("p")
        user.press(*KEYS)
        await user.sees(" ".join(["keys: p", *KEYS.values()]), timeout=PATIENCE)
        user.resize(10, 190)
        await user.sees("^[ KEY_RESIZE", timeout=PATIENCE)


async def test_ainput_with_its_keys_its_scrollback_and_ctrl_c():
    source = """
import asyncio, aiogetstr
async def main():
    while True:
        print(repr(await aiogetstr.ainput("> ")))
asyncio.run(main())
"""
    async with python(source, rows=3) as user:
        await user.sees("> ", timeout=PATIENCE)
        user.paste("b\nc")
        user.press("C-a", "a", "Enter")
        await user.sees("'ab\\nc'\n>", timeout=PATIENCE)
        await user.idle(timeout=PATIENCE)
        assert (user.scrollback, user.cursor) == (["> ab"], (2, 2))
        user.press("C-c")
        assert await user.wait() == -signal.SIGINT


@pytest.mark.parametrize(
    ("ending", "status"), [("1 / 0", "status 1"), ("os.kill(0, 9)", r"status -9 \(Killed")]
)
async def test_a_program_that_dies_fails_sees_at_once_with_its_screen_and_status(ending, status):
    async with python(f"import os; print('last words', flush=True); {ending}") as user:
        with pytest.raises(AssertionError, match=f"(?s)'never' is not.*last words.*{status}"):
            await user.sees("never", timeout=1000)


FLOOD = r"while :; do printf 'y\r'; done"


def is_running(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


@pytest.mark.parametrize("block", ["ends", "fails", "is cancelled as it ends"])
@pytest.mark.parametrize("ending", ["exit 3", "kill -SEGV $$", "wait", "kill -STOP $$", FLOOD])
async def test_nothing_is_left_behind(monkeypatch, tmp_path, ending, block):
    async def use():
        async with testing.program(["bash", "-c", script]) as user:
            await user.sees("ready", timeout=PATIENCE)
            user.type("\n")
            await (user.sees("\ny", timeout=PATIENCE) if ending == FLOOD else user.idle())
            if block == "fails":
                raise ZeroDivisionError
            if block != "ends":
                asyncio.current_task().cancel()

    monkeypatch.setattr("aiogetstr.testing._pty.GRACE", 0.05)
    monkeypatch.setattr("aiogetstr.testing._QUIET", 0.01)
    pids = tmp_path / "pids"
    script = "ulimit -c 0; trap '' HUP TERM; sleep 99 & a=$!; set -m; sleep 99 &"
    script += f" echo $$ $a $! >'{pids}'; echo ready; read; {ending}"
    await asyncio.sleep(0)
    before = os.listdir("/proc/self/fd"), threading.active_count()
    with contextlib.suppress(ZeroDivisionError, asyncio.CancelledError):
        await asyncio.create_task(use())
    assert (os.listdir("/proc/self/fd"), threading.active_count()) == before
    program, *others = pids.read_text().split()
    assert not Path("/proc", program).exists()
    await eventually(lambda: not any(map(is_running, others)))


async def test_a_program_may_clean_up_after_the_hang_up(tmp_path):
    script = f"trap 'echo saved >\"{tmp_path}/file\"; exit 4' HUP; echo $TERM $X$LINES; read; read"
    async with testing.program(["sh", "-c", script + "; sleep 9 & wait"], env={"X": "x"}) as user:
        await user.sees("xterm-256color x", timeout=PATIENCE)
    assert ((tmp_path / "file").read_text(), await user.wait()) == ("saved\n", 4)


async def test_it_needs_neither_the_main_thread_nor_a_free_executor():
    async def many():
        async with contextlib.AsyncExitStack() as stack:
            command = ["sh", "-c", "read line; exit $line"]
            users = [await stack.enter_async_context(testing.program(command)) for _ in range(40)]
            for status, user in reversed(list(enumerate(users))):
                user.type(f"{status}\n")
                assert await user.wait() == status
            return len(users)

    assert await asyncio.to_thread(asyncio.run, many()) == 40


@pytest.mark.parametrize(
    ("arguments", "error", "name"),
    [
        ({"argv": "ls -l"}, TypeError, "argv"),
        ({"argv": []}, ValueError, "argv"),
        ({"argv": ["ls", 1]}, TypeError, "argv"),
        ({"argv": ["/no/such"]}, FileNotFoundError, "/no/such"),
        ({"rows": 0}, ValueError, "0 rows"),
        ({"cols": 1.5}, TypeError, "cols"),
        ({"env": ["A=b"]}, TypeError, "env"),
        ({"env": {"A": 1}}, TypeError, "env"),
    ],
)
async def test_a_wrong_argument_is_named_and_leaves_nothing_open(arguments, error, name):
    before = os.listdir("/proc/self/fd")
    with pytest.raises(error, match=name):
        async with testing.program(**{"argv": ["true"], **arguments}):
            pass
    assert os.listdir("/proc/self/fd") == before
