"""History files under Windows's locks, and its refusal to replace a file that is open."""

import errno
import msvcrt
import os

import pytest

from aiogetstr import History
from aiogetstr._history import disk

FOUR = b"a\nb\nc\nd\n"  # with max_entries=2, the next line brings a cut


@pytest.fixture
def path(tmp_path):
    (tmp_path / "history").write_bytes(FOUR)
    return tmp_path / "history"


def test_a_file_that_another_program_has_open_is_cut(path):
    with path.open("rb"):
        History(path, max_entries=2).append("e")
    assert path.read_bytes() == b"d\ne\n"


def test_an_append_waits_for_a_lock_that_is_taken(path, monkeypatch):
    def let_go(seconds):
        seen.append(path.read_bytes())
        disk._set_lock(holder, held=False)

    history, seen = History(path), []
    with path.open("r+b", buffering=0) as holder:
        disk._set_lock(holder, held=True)
        monkeypatch.setattr(disk.time, "sleep", let_go)
        history.append("e")
    assert (seen, path.read_bytes()) == ([FOUR], FOUR + b"e\n")


def test_a_file_system_without_locks_is_not_waited_for(path, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(msvcrt, "locking", refuse)
    monkeypatch.setattr(disk.time, "sleep", lambda seconds: pytest.fail("waited"))
    History(path).append("e")
    assert path.read_bytes() == FOUR + b"e\n"


def test_the_null_device_takes_lines_in_silence(caplog):
    history = History(os.devnull)
    history.append("kept")
    assert (list(history), caplog.text) == (["kept"], "")
