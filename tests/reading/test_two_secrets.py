"""The promise itself: nothing but a hidden read's Result depends on what the secret is."""

import itertools
import types

import pytest

from aiogetstr import Editor
from tests.support.harness import Remote
from tests.support.twin_scenes import OTHER_MEMBERS, SECRETS, Scene, settings

SCENES, READS = 30, 8


def assert_the_same(first, second):
    """Fail with the steps that led to the first difference."""
    for index, (one, other) in enumerate(itertools.zip_longest(first, second)):
        assert one == other, "\n".join(str(note)[:200] for note in first[:index][-25:])


def test_a_scene_uses_every_public_member_of_editor():
    used = {*settings(types.SimpleNamespace(saw=None, keys={}, plain_binding=None)), *OTHER_MEMBERS}
    assert used == {name for name in dir(Editor) if not name.startswith("_")}


async def play_in_memory(seed, secret, folder):
    remote, widths = await Remote().open(), itertools.count(40)
    device = types.SimpleNamespace(
        win=remote.term,
        type=remote.type,
        resize=lambda: remote.resize(24, next(widths)),
        repaint=lambda: remote.term.print("news"),
    )
    scene = Scene(device, seed, secret, folder)
    remote.show = lambda data: scene.note("written", data)
    await scene.play(READS)
    await remote.close()
    return scene


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
async def test_on_a_remote_terminal(tmp_path, seed):
    secret_results = 0
    for number in range(SCENES):
        one, other = [await play_in_memory(f"{seed} {number}", each, tmp_path) for each in SECRETS]
        assert_the_same(one.notes, other.notes)
        secret_results += one.secret_results
    assert secret_results > SCENES / 2


ON_THE_TTY = """
import fcntl, pathlib, struct, types
from tests.support.twin_scenes import Scene

def waiting():
    return struct.unpack("i", fcntl.ioctl(0, termios.FIONREAD, bytes(4)))[0]

def type(keys):
    "Block until they have arrived, so that both plays find them on the same turn of the loop."
    wanted = waiting() + len(keys.encode())
    report(keys)
    while waiting() < wanted:
        os.sched_yield()

is_window = not isinstance(win, Terminal)
if is_window:
    win.scrollok(True)
device = types.SimpleNamespace(
    win=win, type=type, resize=lambda: signal.raise_signal(signal.SIGWINCH),
    repaint=lambda: refresh(win) if is_window else win.print("news"),
)
notes, secret_results = [], 0
for number in range(SCENES):
    scene = Scene(device, f"{SEED} {number}", SECRET, pathlib.Path(FOLDER))
    notes += await scene.play(READS)
    secret_results += scene.secret_results
report([notes, secret_results])
"""


@pytest.mark.parametrize("seed", range(2))
async def test_on_the_tty(run, device, tmp_path, seed):
    plays = []
    for secret in SECRETS:
        values = SCENES, READS, seed, secret, str(tmp_path)
        setup = f"SCENES, READS, SEED, SECRET, FOLDER = {values}"
        child = await run(ON_THE_TTY, device, setup, emulate=False)
        while isinstance(reported := await child.report(), str):
            child.type(reported)
        notes, secret_results = reported
        assert (await child.exit_status(), secret_results > SCENES / 2) == (0, True)
        plays.append(notes + child.output.split(b"\x1b"))
    assert_the_same(*plays)
