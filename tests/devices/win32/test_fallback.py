"""Where Windows has no console for us to edit in."""

import io
import subprocess
import sys
from unittest import mock

import pytest

from aiogetstr import agetpass, ainput, open_terminal, read_key
from aiogetstr._devices.win32.api import ScreenBuffer
from tests.support.harness import PATIENCE, ROOT


@pytest.fixture
def old_console(console, monkeypatch):
    """A console from before Windows 10, which refuses the mode for escape codes."""
    set_mode = ScreenBuffer.set_mode

    def refuse(buffer, mode):
        if mode & 4:
            raise OSError("The parameter is incorrect")
        set_mode(buffer, mode)

    monkeypatch.setattr(ScreenBuffer, "set_mode", refuse)
    return console


async def test_a_console_that_refuses_escape_codes_edits_for_itself(old_console, monkeypatch):
    old_console.take_stdout()
    monkeypatch.setattr(sys, "__stdin__", sys.stdin)  # or getpass would echo
    old_console.send("ax\bl\r")
    assert await ainput("name: ") == "al"
    old_console.send("QZ\r")
    assert await agetpass() == "QZ"
    # The C library writes getpass's prompt to the first buffer that it ever saw.
    assert old_console.cells() in ("name: al Password:", "name: al")
    assert old_console.output == b""
    async with open_terminal() as term:
        with pytest.raises(NotImplementedError, match="ainput"):
            await read_key(term)
    assert old_console.modes() == old_console.first_modes


async def test_mocks_stand_in_for_a_console(console):
    with (
        mock.patch("builtins.input", return_value="al"),
        mock.patch("getpass.getpass", return_value="QZ"),
    ):
        assert [await ainput(), await agetpass()] == ["al", "QZ"]


async def test_so_do_a_programs_own_replacements(console, monkeypatch):
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    monkeypatch.setattr("builtins.input", lambda prompt="": "al")
    monkeypatch.setattr("getpass.getpass", lambda prompt="": "QZ")
    assert [await ainput(), await agetpass()] == ["al", "QZ"]


async def test_a_replaced_stdin_is_read_though_there_is_a_console(console, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("al\nQZ\n"))
    assert [await ainput(), await agetpass()] == ["al", "QZ"]


class IdlesStdin(io.TextIOBase):
    """It has no descriptor, and yet a person types into it."""

    def isatty(self):
        return True

    def readline(self):
        return "al\n"


async def test_so_is_idles(console, monkeypatch):
    monkeypatch.setattr(sys, "stdin", IdlesStdin())
    assert (await ainput(), console.output) == ("al", b"")


def run(body, **options):
    script = f"import asyncio\nfrom aiogetstr import *\nasync def main(): print(ascii({body}))\n"
    command = [sys.executable, "-X", "utf8", "-c", script + "asyncio.run(main())"]
    done = subprocess.run(command, capture_output=True, cwd=ROOT, timeout=PATIENCE, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().strip()


def test_a_pipe_is_data_and_a_password_still_comes_from_the_console(keyboard):
    keyboard.send("QZx\b\r")
    body = "[await agetpass(), *[line async for line in lines()]]"
    assert run(body, input="é\x7f\r\nlast".encode()) == ascii(["QZ", "é\x7f", "last"])


def test_with_no_console_a_password_comes_from_the_pipe():
    options = {"input": b"QZ\nal\n", "creationflags": subprocess.DETACHED_PROCESS}
    assert run("[await agetpass(), await ainput()]", **options) == "['QZ', 'al']"


def test_nul_is_no_console_though_it_claims_to_be_a_tty(keyboard):
    assert run("[line async for line in lines()]", stdin=subprocess.DEVNULL) == "[]"
