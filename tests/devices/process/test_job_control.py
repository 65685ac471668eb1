"""Jobs under an interactive bash, beside what `input` and `getpass` do there."""

import itertools
import os
import signal
import termios
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support.emulators import Tmux
from tests.support.harness import eventually, program

pytestmark = pytest.mark.outside

ASKERS = {
    "input": ("none", "import readline; line = input('ask> ')"),
    "getpass": ("none", "import getpass; line = getpass.getpass('ask> ')"),
    "ainput": ("none", "line = await ainput('ask> ')"),
    "agetpass": ("none", "line = await agetpass('ask> ')"),
    "terminal": ("terminal", "line = (await wgetn_wstr(win, 99, prompt='ask> ', echo=False)).text"),
    "window": ("window", "line = (await wgetn_wstr(win, 99, prompt='ask> ', echo=False)).text"),
}
OURS = list(ASKERS)[2:]


class Status(NamedTuple):
    state: str
    in_foreground: bool


def status(pid):
    try:
        state, _, group, _, _, foreground, *_ = Path(f"/proc/{pid}/stat").read_text().split()[2:]
    except (FileNotFoundError, ProcessLookupError):
        return Status("Z", False)
    return Status(state, group == foreground)


class Job:
    def __init__(self, tmux, folder):
        self.tmux, self.folder = tmux, folder
        self._marks = itertools.count()

    async def start(self, asker, ending="", before=""):
        device, asking = ASKERS[asker]
        setup = f"open({str(self.folder / 'pid')!r}, 'w').write(f'{{os.getpid()}}\\n')"
        body = f"{before}\n{asking}\nopen({str(self.folder / 'line')!r}, 'w').write(line + '\\n')"
        # With readline, as people have it: its modes are what a background job finds.
        await self.tmux.start_shell(options="")
        self.usual_modes = await self.foreground_modes()
        self.tmux.launch(program(body, device, setup), ending)
        self.pid = int(await self.written("pid"))

    async def written(self, name):
        path = self.folder / name
        await self.tmux.until(lambda: path.exists() and path.read_text().endswith("\n"))
        return path.read_text()[:-1]

    async def foreground_modes(self):
        name = f"modes{next(self._marks)}"
        self.tmux.type(f"stty -g >'{self.folder / name}'\r")
        return await self.written(name)

    async def reaches(self, state):
        await self.tmux.until(lambda: status(self.pid).state == state)

    async def shell_has_the_tty(self):
        shell = int(self.tmux.command("display", "-p", "#{pane_pid}"))
        await self.tmux.until(lambda: status(shell).in_foreground and self.is_raw())

    def is_raw(self):
        with self.tmux.open_pty() as pty:
            return not termios.tcgetattr(pty)[3] & termios.ECHO

    async def reads(self):
        """Wait until it is in the foreground, with echo off and nothing left to do."""
        await self.tmux.until(
            lambda: (
                status(self.pid).in_foreground and self.is_raw() and status(self.pid).state == "S"
            )
        )

    async def stop(self, how):
        await self.tmux.mentions("ask>")
        await self.reads()
        self.tmux.press("C-z") if how == "C-z" else os.kill(self.pid, signal.SIGSTOP)
        await self.stops()

    async def stops(self):
        await self.reaches("T")
        await self.shell_has_the_tty()

    async def background(self, stops=True):
        name = f"done{next(self._marks)}"
        self.tmux.type(f"bg; echo >'{self.folder / name}'\r")
        await self.written(name)
        await (self.stops() if stops else self.shell_has_the_tty())

    async def answer(self, asker):
        await self.reads()
        self.tmux.type("s3cret\r")
        assert await self.written("line") == "s3cret"
        await self.ends()
        assert ("s3cret" in self.tmux.everything()) == (asker == "ainput")

    async def kill(self, notice):
        self.tmux.type("kill %1\r")
        await self.ends()
        self.tmux.type("jobs\r")
        await self.tmux.mentions(notice)

    async def ends(self):
        await self.reaches("Z")
        await self.shell_has_the_tty()
        assert await self.foreground_modes() == self.usual_modes
        assert "Traceback" not in self.tmux.everything()


@pytest.fixture
def job(tmp_path):
    with Tmux() as tmux:
        yield Job(tmux, tmp_path)


@pytest.mark.parametrize("asker", ["input", "ainput", "agetpass", "terminal"])
async def test_started_in_the_background(job, asker):
    """Python's own two take the shell's modes for the user's, so `input` shows nothing."""
    await job.start(asker, " &")
    await job.stops()
    await job.background()
    job.tmux.type("fg\r")
    await job.answer(asker)


@pytest.mark.parametrize("asker", OURS)
@pytest.mark.parametrize("how", ["C-z", "SIGSTOP"])
@pytest.mark.parametrize("through_background", [False, True])
async def test_stopped_and_continued(job, asker, how, through_background):
    await job.start(asker)
    await job.stop(how)
    if through_background:
        await job.background()
    job.tmux.type("fg\r")
    await job.answer(asker)


@pytest.mark.parametrize("asker", ["input", "getpass"])
async def test_pythons_own_get_their_line_after_a_stop_but_show_it(job, asker):
    await job.start(asker)
    await job.stop("C-z")
    job.tmux.type("fg\r")
    await job.tmux.until(lambda: status(job.pid) == ("S", True))
    job.tmux.type("s3cret\r")
    assert await job.written("line") == "s3cret"
    await job.tmux.mentions("s3cret")


@pytest.mark.parametrize("asker", ASKERS)
@pytest.mark.parametrize("how", ["C-z", "SIGSTOP", "C-z then bg"])
async def test_stopped_and_killed(job, asker, how):
    await job.start(asker)
    await job.stop(how.split()[0])
    if how.endswith("bg"):
        await job.background(stops=asker != "input")  # readline waits in `select`, and so runs on
    await job.kill("Terminated")


@pytest.mark.parametrize("asker", ["input", "getpass", "ainput", "agetpass"])
async def test_started_in_the_background_and_killed(job, asker):
    await job.start(asker, " &")
    await job.stops()
    await job.kill("Terminated")


@pytest.mark.parametrize("ending", ["", " &"])
async def test_a_stopped_job_can_shut_down_in_its_own_way(job, ending):
    handler = "asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, sys.exit, 7)"
    await job.start("ainput", ending, before=handler)
    await (job.stops() if ending else job.stop("C-z"))
    await job.background()
    await job.kill("Exit 7")


async def test_a_job_that_is_not_reading_runs_on_in_the_background(job):
    flag = str(job.folder / "go")
    waiting = f"win.print('ask> ')\nwhile not os.path.exists({flag!r}): await asyncio.sleep(0.01)"
    await job.start("terminal", before=f"{waiting}\nos.remove({flag!r})")
    await job.stop("C-z")
    Path(flag).touch()
    job.tmux.type("bg\r")
    await eventually(lambda: not os.path.exists(flag))
    await job.stops()
    job.tmux.type("fg\r")
    await job.answer("terminal")


async def test_a_read_that_ran_on_in_the_background_is_redrawn_at_its_first_input(job):
    """With SIGTTOU ignored the job does not stop again, so `fg` sends it no signal."""
    await job.start("ainput", before="signal.signal(signal.SIGTTOU, signal.SIG_IGN)")
    await job.stop("C-z")
    await job.background(stops=False)
    await job.reaches("S")
    job.tmux.type("fg\r")
    await job.tmux.until(lambda: status(job.pid).in_foreground)
    job.tmux.type("abc\x04")  # the tty is still editing lines, and Ctrl-D sends this one
    await job.tmux.until(lambda: job.tmux.text().endswith("\nask> abc"))
