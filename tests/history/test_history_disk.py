"""History files in awkward places: devices, links, other users' files, full disks."""

import errno
import fcntl
import os
import socket
import stat
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from aiogetstr import History
from aiogetstr._history import disk as history_disk

IS_ROOT = os.geteuid() == 0
USER, GROUP = (54321, 54322) if IS_ROOT else (os.geteuid(), os.getegid())
FOUR = b"a\nb\nc\nd\n"  # with max_entries=2, the next line brings a cut

CHILD = f"""
import encodings.utf_16_le, fcntl, os, resource, sys
import aiogetstr._history.store  # the user may be unable to read Python's folder
from aiogetstr import History
if os.geteuid() == 0:
    os.setgroups([]), os.setgid({GROUP}), os.setuid({USER})
path = sys.argv[1]
"""


@pytest.fixture
def path():
    """A file of the ordinary user's. Only its owner can enter tmp_path."""
    with tempfile.TemporaryDirectory(prefix="history test ", dir="/tmp") as folder:
        path = Path(folder) / "history"
        path.write_bytes(FOUR)
        for each in (folder, path):
            os.chown(each, USER, GROUP)
        yield path


def as_user(path, script):
    """The warnings of a script that is run without privileges."""
    command = [sys.executable, "-B", "-c", CHILD + script, path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr.splitlines()


def add(path, entries, cap=2):
    history = History(path, max_entries=cap)
    for entry in entries:
        history.append(entry)
    return list(history)


def failing(number):
    def fail(*arguments):
        raise OSError(number, os.strerror(number))

    return fail


def test_the_null_device_takes_lines_in_silence(tmp_path, caplog):
    path = tmp_path / "null"
    if IS_ROOT:
        os.mknod(path, stat.S_IFCHR | 0o666, os.stat(os.devnull).st_rdev)
    else:
        path.symlink_to(os.devnull)
    assert add(path, "12345") == ["4", "5"]
    assert path.is_char_device()
    assert caplog.messages == []


def make_socket(path):
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(path))


@pytest.mark.parametrize("make", [os.mkfifo, os.mkdir, make_socket, lambda p: p.symlink_to(p)])
@pytest.mark.parametrize("is_there_first", [True, False])
def test_what_is_not_a_file_is_left_alone(path, caplog, make, is_there_first):
    path.unlink()
    early = History(path, max_entries=2)
    make(path)
    before = path.lstat()
    history = History(path, max_entries=2) if is_there_first else early
    for entry in "12345":
        history.append(entry)
    assert list(history) == ["4", "5"]
    assert path.lstat()[:2] == before[:2]
    assert len(caplog.messages) == 1 + is_there_first


def test_a_cap_of_zero_leaves_the_file_alone(path):
    assert add(path, "1", cap=0) == add(path.with_name("new"), "1", cap=0) == []
    assert path.read_bytes() == FOUR
    assert os.listdir(path.parent) == ["history"]


def test_a_symbolic_link_stays_even_if_made_later(path):
    history = History(path, max_entries=2)
    target = path.rename(path.with_name("target"))
    path.symlink_to("target")
    history.append("e")
    assert path.is_symlink()
    assert target.read_bytes() == b"d\ne\n"


def test_hard_links_stay_one_file(path):
    os.link(path, path.with_name("twin"))
    add(path, "ef")
    assert path.with_name("twin").read_bytes() == path.read_bytes() == b"d\ne\nf\n"


@pytest.mark.outside
def test_a_kill_during_a_cut_in_place_leaves_whole_entries(path):
    os.link(path, path.with_name("twin"))
    script = """
real_write = os.write
def write(fd, data):
    count = real_write(fd, data)
    return os._exit(0) if data[:2] == b"d\\n" else count
os.write = write
History(path, max_entries=2).append("a long line")
sys.exit("no cut")
"""
    as_user(path, script)
    assert list(History(path)) == ["d", "a long line"]


def test_a_relative_path_outlasts_a_change_of_folder(path, tmp_path, monkeypatch):
    monkeypatch.chdir(path.parent)
    history = History("history")
    monkeypatch.chdir(tmp_path)
    history.append("e")
    assert path.read_bytes() == FOUR + b"e\n"


def test_the_longest_name_can_be_cut(path):
    path = path.rename(path.with_name("h" * 255))
    add(path, "e")
    assert path.read_bytes() == b"d\ne\n"


def test_a_cut_keeps_owner_group_mode_and_attributes(path):
    group = max({*os.getgroups(), GROUP})
    os.chown(path, USER, group)
    path.chmod(0o640)
    os.setxattr(path, "user.note", b"kept")
    add(path, "e")
    assert path.read_bytes() == b"d\ne\n"
    status = path.stat()
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (USER, group, 0o640)
    assert os.getxattr(path, "user.note") == b"kept"


@pytest.mark.parametrize("is_on_file", [True, False])
def test_a_cut_neither_drops_nor_inherits_an_acl(path, is_on_file):
    # Tag, permissions and id of the owner, one more user, the group, the mask and the rest
    rules = [(1, 6, -1), (2, 4, 12345), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *rule) for rule in rules)
    if is_on_file:
        os.setxattr(path, "system.posix_acl_access", acl)
    else:
        os.setxattr(path.parent, "system.posix_acl_default", acl)
    add(path, "e")
    assert path.read_bytes() == b"d\ne\n"
    assert ("system.posix_acl_access" in os.listxattr(path)) == is_on_file


SEEMS_TO_BE_ROOTS = """
real_fstat, inode = os.fstat, os.stat(path).st_ino
def fstat(fd):
    status = real_fstat(fd)
    return os.stat_result((*status[:4], 0, *status[5:])) if status.st_ino == inode else status
os.fstat = fstat
"""


@pytest.mark.outside
def test_another_users_file_is_not_taken_over(path):
    path.chmod(0o666)
    if IS_ROOT:
        os.chown(path, 0, 0)
    before = path.stat()
    setup = "" if IS_ROOT else SEEMS_TO_BE_ROOTS  # only root can give a file away
    (warning,) = as_user(path, setup + "History(path, max_entries=2).append('e')")
    assert "owner" in warning
    assert path.stat()[:6] == before[:6]
    assert path.read_bytes() == FOUR + b"e\n"
    assert os.listdir(path.parent) == ["history"]


@pytest.mark.outside
def test_a_file_that_cannot_be_read_is_a_warning(path):
    path.chmod(0)
    script = "h = History(path); h.append('e'); h.append('f'); assert list(h) == ['e', 'f']"
    reading, saving = as_user(path, script)
    assert reading.startswith("cannot read history")
    assert saving.startswith("cannot save history")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.outside
def test_a_file_in_a_read_only_folder_still_gets_every_line(path, encoding):
    path.write_bytes(FOUR.decode().encode(encoding))
    path.parent.chmod(0o555)
    script = "h = History(path, max_entries=2)\nfor number in range(50): h.append(str(number))"
    (warning,) = as_user(path, script)
    assert warning.startswith("cannot cut")
    assert list(History(path)) == [*"abcd", *map(str, range(50))]


def test_a_failed_cut_is_retried_ever_more_rarely(path, monkeypatch, caplog):
    tries = []
    history = History(path, max_entries=2)
    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", lambda *names: failing(errno.EBUSY)(tries.append(names)))
        for number in range(500):
            history.append(str(number))
    assert 1 < len(tries) < 10
    assert len(caplog.messages) == 1
    assert len(History(path)) == 504
    for number in range(500):
        history.append(str(number))
    assert len(History(path)) <= 4


@pytest.mark.parametrize(
    "data", [FOUR, b"no newline", b"_HiStOrY_V2_\na\n", b"\n# 2026-01-02 03:04:05\n+a\n"]
)
@pytest.mark.outside
def test_a_disk_that_fills_in_mid_entry_keeps_none_of_it(path, data):
    path.write_bytes(data)
    script = f"""
sys.dont_write_bytecode = True  # the limit would cut it short
resource.setrlimit(resource.RLIMIT_FSIZE, ({len(data) + 40}, {len(data) + 40}))
history = History(path)
history.append("rm -r build/" + "x" * 50)
history.append("rm -r build/" + "y" * 50)
"""
    assert len(as_user(path, script)) == 1
    assert path.read_bytes() == data


@pytest.mark.parametrize("is_linked", [False, True])
def test_a_disk_that_fills_during_a_cut_costs_nothing(path, monkeypatch, caplog, is_linked):
    if is_linked:
        os.link(path, path.with_name("twin"))
    names = sorted(os.listdir(path.parent))
    real_write = os.write
    # The new line, three bytes of the cut, and no more
    writes = [real_write, lambda fd, data: real_write(fd, data[:3]), failing(errno.ENOSPC)]
    with monkeypatch.context() as patch:
        patch.setattr(os, "write", lambda *args: (writes.pop(0) if writes else real_write)(*args))
        add(path, "e")
    assert "No space" in caplog.text
    assert path.read_bytes() == FOUR + b"e\n"
    assert sorted(os.listdir(path.parent)) == names


def test_a_line_added_without_the_lock_during_a_cut_stays(path, monkeypatch):
    def add_theirs(fd):
        with path.open("ab") as file:
            file.write(b"theirs\n")

    monkeypatch.setattr(os, "fsync", add_theirs)
    add(path, "e")
    assert path.read_bytes() == FOUR + b"e\ntheirs\n"
    assert os.listdir(path.parent) == ["history"]


def test_a_lock_that_is_never_released_stops_only_cuts(path, monkeypatch):
    monkeypatch.setattr(history_disk, "_LOCK_WAIT", 0.01)
    with path.open("rb") as holder:
        fcntl.flock(holder, fcntl.LOCK_EX)
        history = History(path, max_entries=2)
        monkeypatch.setattr(history_disk.time, "sleep", lambda _: pytest.fail("waited again"))
        history.append("e")
        assert path.read_bytes() == FOUR + b"e\n"
    history.append("f")
    assert path.read_bytes() == b"e\nf\n"


def test_a_file_system_without_locks_or_attributes(path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(errno.ENOLCK))
    monkeypatch.setattr(os, "listxattr", failing(errno.ENOTSUP))
    add(path, "e")
    assert path.read_bytes() == b"d\ne\n"


@pytest.mark.outside
def test_file_code_is_loaded_only_for_a_path():
    script = "import sys, aiogetstr; aiogetstr.History().append('a'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert [name for name in modules if "._history." in name] == ["aiogetstr._history.history"]


def test_the_copy_for_a_cut_is_made_beside_the_file(path, monkeypatch):
    """In the temporary folder, it could be on another file system."""
    monkeypatch.setattr(tempfile, "tempdir", str(path.parent / "absent"))
    add(path, "e")
    assert path.read_bytes() == b"d\ne\n"


@pytest.mark.parametrize("theirs", [b"", b"theirs\n"])
def test_a_failed_append_takes_back_only_its_own_bytes(path, monkeypatch, theirs):
    def write_half(file, data):
        os.write(file.fileno(), data[:2] + theirs)
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(history_disk, "_write", write_half)
    History(path).append("entry")
    assert path.read_bytes() == FOUR + (b"en" + theirs if theirs else b"")
