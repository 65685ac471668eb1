"""Across any borrows, no key is lost, doubled or reordered, nothing hangs, and modes come back."""

import itertools
import os
import types

import pytest

from tests.support.borrow_scenes import BorrowScene
from tests.support.harness import Remote

SCENES, STEPS = 400 if os.environ.get("HYPOTHESIS_PROFILE") == "long" else 40, 30


@pytest.mark.parametrize("seed", range(2))
async def test_on_a_remote_terminal(seed):
    answers = 0
    for number in range(SCENES):
        remote = await Remote().open()
        widths = itertools.count(40)
        device = types.SimpleNamespace(
            win=remote.term,
            type=remote.type,
            resize=lambda remote=remote, widths=widths: remote.resize(24, next(widths)),
        )
        scene = BorrowScene(device, f"{seed} {number}")
        await scene.play(STEPS)
        answers += scene.answers
        assert remote.output.rfind(b"\x1b[?2004l") >= remote.output.rfind(b"\x1b[?2004h")
        await remote.close()
    assert answers > SCENES


ON_THE_TTY = """
import fcntl, struct, types
from tests.support.borrow_scenes import BorrowScene

def type(keys):
    report(keys)
    os.read(int(os.environ["ORDER_FD"]), 1)

if not isinstance(win, Terminal):
    win.scrollok(True)
    win.keypad(True)
device = types.SimpleNamespace(
    win=win, type=type, resize=lambda: signal.raise_signal(signal.SIGWINCH)
)
await read_key(win, timeout=0)
modes = termios.tcgetattr(0)
answers = 0
for number in range(SCENES):
    scene = BorrowScene(device, number)
    await scene.play(STEPS)
    answers += scene.answers
    await read_key(win, timeout=0)
    assert termios.tcgetattr(0) == modes
report(answers)
"""


async def test_on_the_tty(run, device):
    child = await run(ON_THE_TTY, device, f"SCENES, STEPS = {SCENES, STEPS}", emulate=False)
    while isinstance(reported := await child.report(), str):
        child.type(reported)
        child.proceed()
    assert reported > SCENES
    assert await child.exit_status() == 0
    assert child.modes() == child.first_modes
