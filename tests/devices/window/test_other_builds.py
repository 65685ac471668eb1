"""Builds of curses that hide their modes, or behave in other ways, as far as ours can play them."""

import pytest

from tests.support.harness import LEFT, ok

# Each takes something away, before the first read.
SETUP = """
import _curses, ctypes, io, types, warnings
from aiogetstr._devices.window import modes
from aiogetstr._devices.window.posix import ncurses_queue
def built_in():
    del _curses.__file__
def symbols_in_the_process():
    ctypes.CDLL(_curses.__file__, ctypes.RTLD_GLOBAL)
def only_symbols(*names, **more):
    library = modes.c_library()
    found = types.SimpleNamespace(**{name: getattr(library, name) for name in names}, **more)
    modes.c_library = ncurses_queue.c_library = lambda: found
def unknown_struct():
    del curses.ncurses_version
def no_ctypes():
    sys.modules["ctypes"] = None
def binary_dump():
    modes.io = types.SimpleNamespace(BytesIO=type("B", (io.BytesIO,), {"getvalue": lambda s: b"1"}))
def dumps_that_fail(count):
    def new(left=iter(range(count))):
        if next(left, None) is not None:
            raise OSError("no space left")
        return io.BytesIO()
    modes.io = types.SimpleNamespace(BytesIO=new)
warnings.simplefilter("always")
warned = []
warnings.showwarning = lambda message, *rest: warned.append(str(message))
"""
NCURSES_5 = "only_symbols('is_keypad', 'is_nodelay', 'is_scrollok', 'wgetscrreg'); binary_dump()"
BUILDS = {
    "uv on macOS": "symbols_in_the_process(); built_in(); binary_dump(); unknown_struct()",
    "uv on Linux": "built_in(); binary_dump()",
    "no ctypes": "no_ctypes()",
    "a dump that fails once": "no_ctypes(); dumps_that_fail(1)",
    "ncurses 5": NCURSES_5,
}


@pytest.mark.parametrize("build", BUILDS)
async def test_a_windows_modes_are_obeyed(run, build):
    child = await run(
        """
        curses.echo()
        w = curses.newwin(2, 10)
        w.keypad(True); w.scrollok(True); w.move(1, 0)
        report(await wgetnstr(w, 9))
        w.timeout(20)
        report([contents(w), (await wgetnstr(w, 9)).reason.name, warned])
        """,
        "window",
        SETUP + BUILDS[build],
    )
    child.type(f"abc{LEFT}\r")
    assert await child.reports(2) == [ok("ab"), [["ab", ""], "TIMEOUT", []]]


async def test_each_mode_is_found_on_its_own_and_the_rest_are_named_once(run):
    child = await run(
        """
        report(await wgetnstr(win, 9))
        await wgetnstr(win, 9, timeout=0)
        win.nodelay(True)
        report([(await wgetnstr(win, 9)).reason.name, *warned])
        """,
        "window",
        f"{SETUP}{NCURSES_5}; unknown_struct()",
    )
    child.type(f"abc{LEFT}\r")
    assert await child.report() == ok("ab")
    reason, warning = await child.report()
    assert reason == "TIMEOUT"
    assert "ignores timeout;" in warning


async def test_a_passing_error_does_not_last(run):
    body = "report([modes.window_modes(win).keypad for _ in range(3)] + [len(warned)])"
    child = await run(body, "window", SETUP + "no_ctypes(); dumps_that_fail(4)")
    assert await child.report() == [None, None, True, 1]
