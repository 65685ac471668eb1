"""Standard input as a pipe: an ordinary one, and one that is named as mintty's are."""

import _winapi
import msvcrt
import os
import subprocess
import sys

import pytest

from aiogetstr import Reason, ainput, getstr
from tests.support.harness import PATIENCE, ROOT


async def test_no_read_blocks_on_an_empty_pipe(monkeypatch):
    """On Windows it would hold up every other use of the pipe. Wine has no such lock."""
    readable, writable = os.pipe()
    read, waiting = os.read, []

    def watched_read(fd, most):
        waiting.append(_winapi.PeekNamedPipe(msvcrt.get_osfhandle(fd))[0])
        return read(fd, most)

    with open(readable) as stdin, open(writable, "wb", buffering=0) as pipe:
        monkeypatch.setattr(sys, "stdin", stdin)
        with monkeypatch.context() as patch:
            patch.setattr(os, "read", watched_read)
            assert (await getstr(timeout=0.1)).reason is Reason.TIMEOUT
            pipe.write(b"one\n")
            assert await ainput() == "one"
        assert waiting == [4]
        assert (await getstr(timeout=0.01)).reason is Reason.TIMEOUT
        pipe.close()
        with pytest.raises(EOFError):
            await ainput()


PROGRAM = """
import asyncio, sys
from unittest import mock
from aiogetstr import *
async def main():
    try:
        print(repr(await {call}), flush=True)
    except NotImplementedError as error:
        print("refused" if "winpty" in str(error) else error, flush=True)
{setup}
asyncio.run(main())
"""


def in_mintty(call, name, typed=b"", stream="stdin", setup=""):
    """Return what a call gives, in a process that has a hidden console, as Cygwin's children do."""
    path = rf"\\.\pipe\{name.format(f'{os.getpid():016x}')}"
    master = _winapi.CreateNamedPipe(path, _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 4096, 4096, 0, 0)
    try:
        with open(path, "r+b", buffering=0) as slave:
            if typed:
                _winapi.WriteFile(master, typed)
            done = subprocess.run(
                [sys.executable, "-c", PROGRAM.format(call=call, setup=setup)],
                **{"stdin": subprocess.DEVNULL, "stderr": subprocess.PIPE, stream: slave},
                stdout=subprocess.PIPE,
                cwd=ROOT,
                timeout=PATIENCE,
                creationflags=subprocess.CREATE_NO_WINDOW,
            )
    finally:
        _winapi.CloseHandle(master)
    return done.stdout.decode().strip()


@pytest.mark.parametrize(
    ("call", "name", "stream"),
    [
        ("agetpass()", "msys-{}-pty0-from-master", "stdin"),
        ("agetpass()", "cygwin-{}-pty12-to-master-nat", "stderr"),
        ("getstr(echo=False)", "msys-{}-pty1-from-master-nat", "stdin"),
        ("ainput(editor=Editor(mask='*'))", "cygwin-{}-pty2-from-master", "stdin"),
    ],
)
def test_hidden_text_is_refused_where_it_would_show(call, name, stream):
    assert in_mintty(call, name, stream=stream) == "refused"


def test_a_visible_line_is_read_there():
    assert in_mintty("ainput()", "msys-{}-pty3-from-master", b"al\n") == "'al'"


def test_a_mock_still_gives_the_password():
    setup = "mock.patch('getpass.getpass', return_value='QZ').start()"
    assert in_mintty("agetpass()", "msys-{}-pty4-from-master", setup=setup) == "'QZ'"


def test_a_pipe_between_two_programs_may_carry_hidden_text():
    assert in_mintty("ainput(editor=Editor(mask='*'))", "msys-{}-7-pipe-0x1", b"QZ\n") == "'QZ'"
