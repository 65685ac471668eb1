"""The console's signals, and the other ways in which a process ends during a read."""

import subprocess
import sys

import pytest

from tests.support.harness import PATIENCE, ROOT

PROGRAM = """
import asyncio, signal, sys, threading
import aiogetstr
from tests.devices.win32.keyboard import call

def ctrl_c():
    # From a thread, so that the loop is asleep and must be woken.
    threading.Timer(0.1, call, ["GenerateConsoleCtrlEvent", signal.CTRL_C_EVENT, 0]).start()

async def main(ending):
    async with aiogetstr.open_terminal() as term:
        term.mouse(True)
        if ending == "Interrupted":
            async with term.interruptible():
                ctrl_c()
                await asyncio.Event().wait()
        elif ending == "stopped loop":
            asyncio.get_running_loop().call_soon(sys.exit, 0)
        else:
            if ending == "killed":
                signal.signal(signal.SIGINT, signal.SIG_DFL)
            ctrl_c()
        await aiogetstr.ainput()

call("SetConsoleCtrlHandler", None, False)
loop = getattr(asyncio, sys.argv[1])()
try:
    loop.run_until_complete(task := loop.create_task(main(sys.argv[2])))
except BaseException as error:
    print(type(error).__name__)
"""

# It has a console of its own, so that the signal reaches nothing else.
SHELL = """
import subprocess, sys
from tests.devices.win32.keyboard import Keyboard, call
call("SetConsoleCtrlHandler", None, True)
keyboard = Keyboard()
before = keyboard.modes()
subprocess.run([sys.executable, "-c", *sys.argv[1:]], stdin=keyboard.descriptors[0], timeout=20)
print("restored" if keyboard.modes() == before else "spoiled")
"""


@pytest.mark.parametrize(
    ("loop", "ending", "raised"),
    [
        ("ProactorEventLoop", "Ctrl-C", ["KeyboardInterrupt"]),
        ("SelectorEventLoop", "Ctrl-C", ["KeyboardInterrupt"]),
        ("ProactorEventLoop", "Interrupted", ["Interrupted"]),
        ("SelectorEventLoop", "Interrupted", ["Interrupted"]),
        ("ProactorEventLoop", "stopped loop", ["SystemExit"]),
        ("ProactorEventLoop", "killed", []),
    ],
)
def test_the_process_ends_without_a_key_and_leaves_the_modes_as_they_were(loop, ending, raised):
    done = subprocess.run(
        [sys.executable, "-c", SHELL, PROGRAM, loop, ending],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        cwd=ROOT,
        timeout=PATIENCE,
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    assert done.stdout.split() == [*raised, "restored"], done.stderr
