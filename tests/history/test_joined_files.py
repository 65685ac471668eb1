"""Files that were joined, each with its own byte-order mark."""

import pytest

from aiogetstr import History

FILES = {
    "plain": "one\n#1700000000\ntwo\n",
    "libedit": "_HiStOrY_V2_\none\ntwo\n",
    "prompt_toolkit": "\n# 2026-01-02 03:04:05\n+one\n\n# 2026-01-02 03:04:06\n+two\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("name", FILES)
def test_a_mark_at_the_start_of_any_line_is_not_read(tmp_path, name, newline, encoding):
    path = tmp_path / "history"
    lines = FILES[name].replace("\n", newline).splitlines(keepends=True)
    for at in range(len(lines) + 1):
        path.write_bytes("".join(["\ufeff", *lines[:at], "\ufeff", *lines[at:]]).encode(encoding))
        History(path).append("three")
        assert list(History(path)) == ["one", "two", "three"], at


@pytest.mark.parametrize("name", FILES)
def test_a_mark_that_was_entered_stays(tmp_path, name):
    path = tmp_path / "history"
    path.write_bytes(FILES[name].encode())
    entries = ["\ufeffa", "a\n\ufeffb", "a\r\ufeffb", "a\ufeffb"]
    for entry in entries:
        History(path).append(entry)
    assert list(History(path)) == ["one", "two", *entries]
