"""A line of 20,000 typed characters in a Windows console, under Wine.

`measure` runs on Linux, and starts this module in the Windows Python of the tests. There, each
reader gets a process and a console of its own. On Windows, run this module itself.
"""

import asyncio
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[3]
LINE = "some words " * 1818 + "ok"
ROUNDS = 3
STANDARD_INPUT, STANDARD_OUTPUT = -10, -11


def measure():
    folder = os.environ.get("WINDOWS_PYTHON", ".venv-windows")
    subprocess.run([".ci/windows-python", folder], cwd=ROOT, stdout=sys.stderr, check=True)
    script = '. "$1/env" && wine "$1/python.exe" -m tests.tools.benchmark.windows'
    command = ["bash", "-c", script, "bash", folder]
    done = subprocess.run(command, cwd=ROOT, input="", capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return json.loads(done.stdout)


def terminal():
    from aiogetstr import ainput

    return ainput


def prompt_toolkit():
    from prompt_toolkit import PromptSession

    return PromptSession().prompt_async


READERS = {"Terminal": terminal, "prompt_toolkit": prompt_toolkit}


def type_line(keyboard, records):
    """Enter waits for the rest to be read, or prompt_toolkit would take it for part of a paste."""
    keyboard.send(records)
    while keyboard.unread():
        time.sleep(0.001)
    keyboard.send("\r")


async def one_line(read_line, keyboard, line):
    from tests.devices.win32.keyboard import typed

    records = typed(line)
    read = asyncio.ensure_future(read_line("> "))
    await asyncio.sleep(0.5)  # for its prompt
    start = time.perf_counter()
    text, _ = await asyncio.gather(read, asyncio.to_thread(type_line, keyboard, records))
    if text != line:
        raise RuntimeError("the line is not what was typed")
    return (time.perf_counter() - start) * 1000


async def in_own_console(name):
    from tests.devices.win32.keyboard import Keyboard, call

    keyboard = Keyboard()
    call("SetStdHandle", STANDARD_INPUT, keyboard.input)
    call("SetStdHandle", STANDARD_OUTPUT, keyboard.output)
    with open("CONIN$") as sys.stdin, open("CONOUT$", "w") as sys.stdout:
        read_line = READERS[name]()
        await one_line(read_line, keyboard, "warm up")
        times = [await one_line(read_line, keyboard, LINE) for _ in range(ROUNDS)]
    sys.stdout = sys.__stdout__
    return statistics.median(times)


def in_a_child(name):
    done = subprocess.run(
        [sys.executable, "-m", "tests.tools.benchmark.windows", name],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        creationflags=subprocess.CREATE_NO_WINDOW,
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return float(done.stdout)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(asyncio.run(in_own_console(sys.argv[1])))
    else:
        print(json.dumps({name: in_a_child(name) for name in READERS}))
