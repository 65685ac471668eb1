"""Which tests belong to which platform. The others are not collected, so none is ever skipped.

A test that only Windows can run lives in a folder named `win32` or `pdcurses`. Windows also runs
the files in `PORTABLE`, less the tests that are marked `posix` or use a fixture that needs a pty.
"""

import asyncio
import sys
from pathlib import Path

if sys.platform == "win32":
    LOOPS = {"proactor": asyncio.ProactorEventLoop, "selector": asyncio.SelectorEventLoop}
else:
    import uvloop

    LOOPS = {"asyncio": asyncio.SelectorEventLoop, "uvloop": uvloop.new_event_loop}

TESTS = Path(__file__).parents[1]

PORTABLE = ("core", "history", "devices/network")
"""Folders and files under `tests`."""
POSIX_FILES = ("history/test_history_disk.py",)
"""Files among those that cannot be imported on Windows."""
POSIX_FIXTURES = {"spawn", "tmux"}


def applies_here(path):
    """Say whether a file or folder is to be collected on this platform."""
    if not path.is_relative_to(TESTS):
        return True
    path = path.relative_to(TESTS)
    if "win32" in path.parts or "pdcurses" in path.parts:
        return sys.platform == "win32"
    if sys.platform != "win32" or path.suffix != ".py":
        return True
    return path.as_posix() not in POSIX_FILES and any(map(path.is_relative_to, PORTABLE))


def can_run_here(item):
    """Say whether a test in a collected file can run on this platform."""
    if sys.platform != "win32":
        return True
    if POSIX_FIXTURES.intersection(item.fixturenames):
        return False
    return item.get_closest_marker("posix") is None
