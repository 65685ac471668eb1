"""The history file. The literal bytes here are the format: later releases must read them."""

import codecs
import subprocess
import sys

import pytest

from aiogetstr import History

PRIVATE = 0o666 if sys.platform == "win32" else 0o600
"""The mode of a new file. On Windows, its folder says who may read it."""
AWKWARD = [
    "two\nlines",
    "cr\r",
    "back\\nslash",
    "#1700000000",
    '\x1e"x"',
    "\ufeffmark",
    " é ",
    "\0",
]


def test_format(tmp_path):
    path = tmp_path / "new" / "history"
    history = History(path)
    for entry in ("é", "é", "", "two\nlines"):
        history.append(entry)
    assert path.read_bytes() == b'\xc3\xa9\n\x1e"two\\nlines"\n'
    assert list(History(path)) == ["é", "two\nlines"]
    assert path.stat().st_mode & 0o777 == PRIVATE


def test_awkward_entries_come_back(tmp_path):
    history = History(tmp_path / "history")
    for entry in AWKWARD:
        history.append(entry)
    assert list(History(tmp_path / "history")) == AWKWARD


@pytest.mark.parametrize(
    ("data", "second"),
    [
        ("one\ncafé\none\n".encode(), "café"),
        ("one\r\ncafé\r\none\r\n".encode(), "café"),
        ("one\rcafé\rone".encode(), "café"),
        (codecs.BOM_UTF8 + "one\ncafé\none".encode(), "café"),
        ("one\r\ncafé\r\none\r\n".encode("utf-16"), "café"),
        (b"one\ncaf\xe9\none\n", "caf\ufffd"),
        (b"#1700000000\none\n#1700000001\n#1 fan\n#1700000002\none\n", "#1 fan"),
        ("one\na\x0cb\u2028c\\n\none\n".encode(), "a\x0cb\u2028c\\n"),
        (b'one\n\x1e"torn\none\n', '\x1e"torn'),
    ],
)
def test_existing_files_open_whole_and_take_more(tmp_path, caplog, data, second):
    path = tmp_path / "history"
    path.write_bytes(data)
    History(path).append("new")
    assert list(History(path)) == ["one", second, "one", "new"]
    assert ("not valid UTF-8" in caplog.text) == ("\ufffd" in second)


@pytest.mark.outside
@pytest.mark.posix
def test_readline_reads_ours_and_we_read_its(tmp_path):
    path = tmp_path / "history"
    History(path).append("ours é")
    script = (
        "import readline as r, sys; r.read_history_file(sys.argv[1]);"
        "r.add_history('its \\\\'); r.write_history_file(sys.argv[1])"
    )
    subprocess.run([sys.executable, "-c", script, path], check=True)
    assert list(History(path)) == ["ours é", "its \\"]


def test_the_cap_bounds_memory_and_file(tmp_path):
    path = tmp_path / "history"
    history = History(path, max_entries=5)
    for number in range(100):
        history.append(str(number))
        assert len(path.read_bytes().splitlines()) <= 10
    assert list(history) == list(History(path, max_entries=5)) == ["95", "96", "97", "98", "99"]
    files = [(file.name, file.stat().st_mode & 0o777) for file in tmp_path.iterdir()]
    assert files == [("history", PRIVATE)]


def test_history_without_a_file_is_bounded():
    history = History()
    for number in range(50):
        history.append(f"{number:>100000}")
    assert (len(history), history[-1].strip()) == (20, "49")


WRITER = """
import sys, aiogetstr
history = aiogetstr.History(sys.argv[1], max_entries=eval(sys.argv[3]))
print(flush=True); sys.stdin.read()
for number in range(int(sys.argv[4])):
    history.append(f"{sys.argv[2]} {number} " + "x" * 9000)
    if number == 20:
        print(flush=True)
"""


def writers(path, names, cap, count):
    commands = [[sys.executable, "-c", WRITER, path, name, str(cap), str(count)] for name in names]
    started = [subprocess.Popen(command, stdin=-1, stdout=-1) for command in commands]
    for process in started:
        process.stdout.readline()
    for process in started:
        process.stdin.close()
    return started


@pytest.mark.parametrize("cap", [None, 40])
@pytest.mark.outside
def test_two_processes(tmp_path, cap):
    for process in writers(tmp_path / "history", "ab", cap, 300):
        with process:
            assert process.wait() == 0
    entries = [entry.split() for entry in History(tmp_path / "history")]
    assert len(entries) >= (cap or 600)
    assert all(len(entry) == 3 and entry[2] == "x" * 9000 for entry in entries)
    for name in "ab":
        numbers = [int(entry[1]) for entry in entries if entry[0] == name]
        assert numbers == list(range(300 - len(numbers), 300))


@pytest.mark.outside
def test_a_kill_in_mid_write(tmp_path):
    (process,) = writers(tmp_path / "history", "a", 10, 100_000)
    with process:
        process.stdout.readline()
        process.kill()
    History(tmp_path / "history").append("after")
    *whole, _perhaps_torn, last = History(tmp_path / "history")
    assert last == "after"
    assert len(whole) >= 9
    assert all(entry.endswith(" " + "x" * 9000) for entry in whole)


def test_a_file_that_cannot_be_written_costs_no_line(tmp_path, caplog):
    history = History(tmp_path / "folder" / "history")
    (tmp_path / "folder").write_text("a file in the way")
    history.append("kept")
    assert list(history) == ["kept"]
    assert "cannot save history" in caplog.text
