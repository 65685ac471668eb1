"""The public annotations, at run time and under a type checker."""

import subprocess
import sys

import pytest

from tests.support.harness import ROOT
from tests.tools.public import QUIET_LIBRARIES

RESOLVE_ALL_HINTS = """
import functools, inspect, sys, typing
sys.modules.update(dict.fromkeys({missing}))
from tests.tools.public import public

def annotated(thing):
    if isinstance(thing, property):
        return [thing.fget, thing.fset]
    if isinstance(thing, functools.cached_property):
        return [thing.func]
    if inspect.isclass(thing):
        # A class's own annotations may be those of private attributes.
        methods = [method for name, method in vars(thing).items() if name.startswith("__")]
        return [getattr(method, "__func__", method) for method in methods]
    return [thing]

for name, thing in public(*{submodules}).items():
    for function in filter(inspect.isfunction, annotated(thing)):
        try:
            typing.get_type_hints(function)
        except Exception as error:
            print(name, repr(error))

import aiogetstr
def use(win: aiogetstr.Window | None, options: aiogetstr.Options, completer: aiogetstr.Completer):
    pass
assert typing.get_args(typing.get_type_hints(use)["win"])[1:] == (aiogetstr.Terminal, type(None))
assert typing.get_type_hints(aiogetstr.Options)["editor"] == aiogetstr.Editor | None
assert not any(map(sys.modules.get, {unloaded}))
"""


@pytest.mark.outside
@pytest.mark.parametrize(
    ("missing", "submodules", "unloaded"),
    [
        ([], [], ["_curses", "aiogetstr._core.editing.session"]),
        (["curses", "_curses", "termios", "fcntl", "tty"], [], []),
        ([], ["ssh", "telnet", "testing"], []),
    ],
    ids=["lazily", "with no curses", "with the extras"],
)
def test_every_public_annotation_resolves(missing, submodules, unloaded):
    script = RESOLVE_ALL_HINTS.format(missing=missing, submodules=submodules, unloaded=unloaded)
    command = [sys.executable, *QUIET_LIBRARIES, "-c", script]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("", "")


async def test_a_window_of_either_kind_is_an_instance_of_window(run, device):
    child = await run("report([isinstance(x, aiogetstr.Window) for x in (win, None, 1)])", device)
    assert await child.report() == [True, False, False]


@pytest.mark.outside
def test_a_type_checker_sees_precise_types(tmp_path):
    (tmp_path / "use.py").write_text(
        """
import curses
from typing import Literal, assert_type

from aiogetstr import Editor, Key, Terminal, Window, dialects, getstr, read_key

async def use(win: curses.window, term: Terminal, editor: Editor, timeout: float | None) -> None:
    either: list[Window] = [win, term]
    assert_type(await read_key(win), Key)
    assert_type(await read_key(term, 1), Key | None)
    assert_type(await read_key(term, timeout=timeout), Key | None)
    assert_type(editor.mode, Literal["emacs", "vi"])
    assert_type(editor.keymap, Literal["emacs", "vi-insert", "vi-command"])
    status, text = await getstr(dialect=dialects.SVR4)
    assert_type(status, int)
    assert_type(text, str)
"""
    )
    command = ["mypy", "--strict", "--cache-dir", tmp_path, tmp_path / "use.py"]
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
