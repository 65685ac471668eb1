"""Other programs' history files, against their own readers and writers, and release 0.1.0's."""

import codecs
import contextlib
import ctypes
import ctypes.util
import functools
import locale
import tempfile
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from prompt_toolkit.history import FileHistory

from aiogetstr import History

FIXTURES = Path(__file__).parent / "fixtures"
HEADER = "_HiStOrY_V2_"
STAMP = "# 2026-01-02 03:04:05.678901"
LIBEDIT = b"_HiStOrY_V2_\nprint(1,\\0402)\n"
TOOLKIT = f"\n{STAMP}\n+select 1\n+from t\n".encode()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "history"


@contextlib.contextmanager
def new_path():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder) / "history"


class Libedit:
    SET_SIZE, LAST, PREVIOUS, ENTER, LOAD, SAVE = 1, 4, 5, 10, 17, 18

    class Event(ctypes.Structure):
        _fields_ = (("number", ctypes.c_int), ("text", ctypes.c_char_p))

    def __init__(self, character_type):
        self.character_type = character_type
        self.event = self.Event()

    @functools.cached_property
    def library(self):
        name = ctypes.util.find_library("edit")
        assert name, "these tests need libedit"
        library = ctypes.CDLL(name)
        library.history_init.restype = ctypes.c_void_p
        return library

    @contextlib.contextmanager
    def opened(self, path):
        handle = ctypes.c_void_p(self.library.history_init())
        before = locale.setlocale(locale.LC_CTYPE)
        locale.setlocale(locale.LC_CTYPE, self.character_type)

        def call(*arguments):
            return self.library.history(handle, ctypes.byref(self.event), *arguments)

        try:
            call(self.SET_SIZE, 1000)
            assert not path.exists() or call(self.LOAD, bytes(path)) >= 0, "libedit refuses it"
            yield call
        finally:
            locale.setlocale(locale.LC_CTYPE, before)
            self.library.history_end(handle)

    def append(self, path, entry):
        with self.opened(path) as call:
            call(self.ENTER, entry.encode())
            assert call(self.SAVE, bytes(path)) > 0

    def read(self, path):
        entries = []
        with self.opened(path) as call:
            while call(self.PREVIOUS if entries else self.LAST) == 0:
                entries.append(self.event.text.decode())
        return entries


class Toolkit:
    def append(self, path, entry):
        FileHistory(path).store_string(entry)

    def read(self, path):
        return list(FileHistory(path).load_history_strings())[::-1]


def texts(characters):
    pieces = [
        *"\n\r\t \\+#é日😀\x7f\x1c",
        "\\040",
        "\\M-a",
        '\x1e"x"',
        "#1700000000",
        HEADER,
        STAMP,
    ]
    return st.lists(st.sampled_from(pieces) | characters, min_size=1, max_size=5).map("".join)


ANY_TEXT = texts(st.characters(codec="utf-8"))
CAPS = st.sampled_from([None, 1, 2, 3])
OTHERS = {
    "libedit in C": (Libedit("C"), texts(st.characters(codec="utf-8", min_codepoint=1))),
    # In UTF-8, libedit cannot read back what it writes for characters it thinks unprintable.
    "libedit in UTF-8": (Libedit("C.UTF-8"), texts(st.characters(codec="ascii", min_codepoint=1))),
    "prompt_toolkit": (Toolkit(), ANY_TEXT),
}
NEEDS_LIBEDIT = (pytest.mark.outside, pytest.mark.posix)
NAMES = [pytest.param(name, marks=NEEDS_LIBEDIT if "libedit" in name else ()) for name in OTHERS]


@pytest.mark.parametrize("name", NAMES)
@given(data=st.data(), cap=CAPS)
def test_we_take_turns_with_the_real_library(name, data, cap):
    other, text = OTHERS[name]
    turns = data.draw(st.lists(st.tuples(st.booleans(), text), max_size=14))
    with new_path() as path:
        history = History(path, max_entries=cap)  # before the file exists
        expected = [data.draw(text)]
        other.append(path, expected[0])
        for is_ours, entry in turns:
            if is_ours and list(history)[-1:] == [entry]:
                continue
            if is_ours:
                history.append(entry)
            else:
                other.append(path, entry)
            expected.append(entry)
            found = other.read(path)
            assert found == list(History(path)) == expected[-len(found) :]
            assert len(found) >= min(cap or len(expected), len(expected))


@pytest.mark.parametrize("name", NAMES)
def test_the_real_library_opens_a_cut_file(path, name):
    other, _ = OTHERS[name]
    other.append(path, "its own")
    history = History(path, max_entries=2)
    for number in range(4):
        history.append(f"line {number}\n\\é")
    assert other.read(path) == ["line 2\n\\é", "line 3\n\\é"]


@pytest.mark.parametrize("name", NAMES)
def test_entries_that_the_format_cannot_hold_survive_the_library(path, name):
    other, _ = OTHERS[name]
    entries = ["nul\0here", "lone \udce9", '\x1e"\\udce9"', '\x1e"\\u001e\\"x\\""']
    other.append(path, "first")
    for entry in entries:
        History(path).append(entry)
    other.append(path, "last")
    assert list(History(path)) == ["first", *entries, "last"]
    assert len(other.read(path)) == 6


@pytest.mark.outside
@pytest.mark.posix
def test_libedits_wide_space(path):
    Libedit("C.UTF-8").append(path, "日本\u3000語 a")
    assert list(History(path)) == ["日本\u3000語 a"]


def test_libedits_bytes(path):
    path.write_bytes(LIBEDIT)
    History(path).append("é \\\n")
    assert path.read_bytes() == LIBEDIT + "é\\040\\134\\012\n".encode()
    assert list(History(path)) == ["print(1, 2)", "é \\\n"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("is_ended", [True, False])
@pytest.mark.parametrize(
    ("data", "entry"), [(LIBEDIT, "print(1, 2)"), (TOOLKIT, "select 1\nfrom t")]
)
def test_files_saved_by_an_editor(path, data, entry, is_ended, newline, encoding):
    text = data.decode() if is_ended else data.decode().rstrip()
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    History(path).append("a b\nc")
    assert list(History(path)) == [entry, "a b\nc"]


@pytest.mark.parametrize(("before", "after"), list(permutations([b"a\n", LIBEDIT, TOOLKIT], 2)))
def test_a_file_that_changes_format_after_it_was_opened(path, before, after):
    path.write_bytes(before)
    history = History(path)
    history.append("one")
    path.write_bytes(after)
    history.append("x y")
    ending = {b"a\n": b"\nx y\n", LIBEDIT: b"\nx\\040y\n", TOOLKIT: b"\n+x y\n"}[after]
    assert path.read_bytes().startswith(after)
    assert path.read_bytes().endswith(ending)


LOOKALIKES = [HEADER, STAMP, "+1", "# note", "a\\040b", "a b", "\udce9"]


@given(
    start=st.sampled_from([b"", b"\n", codecs.BOM_UTF8, LIBEDIT, TOOLKIT]),
    entries=st.lists(st.sampled_from(LOOKALIKES) | ANY_TEXT, max_size=10),
    cap=CAPS,
)
def test_no_entry_or_cut_changes_how_a_file_reads(start, entries, cap):
    with new_path() as path:
        path.write_bytes(start)
        history = History(path, max_entries=cap)
        for entry in entries:
            history.append(entry)
            assert list(History(path, max_entries=cap)) == list(history)


@pytest.mark.parametrize(
    ("header", "dropped", "kept"),
    [
        (b"", b"#1700000000\nold\n", b"#1700000001\ncaf\xe9\n\n#1700000002\nb\n"),
        (codecs.BOM_UTF8, b"old\r\n", b"a\r\nb\r\n"),
        (b"", b"old\r", b"a\rb\n"),
        (b"", b"old\n", b"if a:\r\n    b\n"),
        (b"", b"old\n", b"if a:\r\n    b\r\n    c\r\n    d\n"),
        (b"_HiStOrY_V2_\n", b"old\n", b"\\M-C\\M-)\\^A\ncaf\xe9\n"),
        (b"", TOOLKIT, TOOLKIT + f"\n{STAMP}\n+caf\xe9\r\n+\n".encode("latin-1")),
    ],
)
def test_a_cut_keeps_the_bytes_of_what_it_keeps(path, header, dropped, kept):
    path.write_bytes(header + dropped * 9 + kept)
    History(path, max_entries=3).append("new")
    if dropped == TOOLKIT:
        assert path.read_bytes().rpartition(b"\n# ")[0] == kept
    else:
        assert path.read_bytes() == header + kept + b"new\n"


@pytest.mark.parametrize(
    "data",
    [
        b"old\n" * 9 + LIBEDIT,
        b"old\n" * 9 + f"\n{STAMP}\n+1\n".encode(),
        b"old\n" * 9 + b"\xff\xfea\nb\n",
        b"old\n" * 9 + codecs.BOM_UTF8 + b"a\nb\n",
        LIBEDIT * 9 + b"plain line\na\\040b\n",
        TOOLKIT * 9 + b"plain line\n" + TOOLKIT,
        codecs.BOM_UTF8 + TOOLKIT * 9 + b"plain line\n" + TOOLKIT,
    ],
)
def test_the_line_that_a_cut_leaves_first_does_not_change_the_format(path, data):
    path.write_bytes(data)
    before = list(History(path))
    History(path, max_entries=3).append("a new one")
    assert list(History(path)) == [*before[-2:], "a new one"]


ADDED = ["two\nlines", "cr\r", "back\\nslash", "#1700000000", '\x1e"x"', "\ufeffmark", " é 日本 "]
ADDED += ["\0", "\udce9", "a\\040b c", "+1", "# note"]
# Release 0.1.0 wrote these. It found the first entry of the last two there already.
RELEASED = {
    "plain": ["one", HEADER, "x\\040y", STAMP, "+select 1", *ADDED],
    "like-libedit": [HEADER, "print(1, 2)", "a\\040b"],
    "like-prompt_toolkit": [STAMP, "+select 1", "+from t"],
    "after-libedit": ["print(1, 2)", *ADDED],
    "after-prompt_toolkit": ["select 1\nfrom t", *ADDED],
}


@pytest.mark.parametrize("name", RELEASED)
def test_released_files_open_whole_and_can_be_cut_anywhere(path, name):
    expected = [*RELEASED[name], "a new one"]
    for cap in range(1, len(expected) + 1):
        path.write_bytes((FIXTURES / f"0.1.0-{name}.history").read_bytes())
        assert list(History(path)) == expected[:-1]
        History(path, max_entries=cap).append(expected[-1])
        assert list(History(path)) == (expected[-cap:] if len(expected) > 2 * cap else expected)


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("lines", range(4, 11))
def test_prompt_toolkits_file_after_tail(path, lines, newline):
    theirs = FileHistory(path)
    for entry in "first", "old\nand long", "ls":
        theirs.store_string(entry)
    path.write_bytes("".join(path.read_text().splitlines(True)[-lines:]).encode())
    expected = list(theirs.load_history_strings())[::-1]
    path.write_bytes(path.read_bytes().replace(b"\n", newline.encode()))
    assert list(History(path)) == expected
    History(path).append("new\nlines")
    assert list(History(path)) == [*expected, "new\nlines"]
    assert next(iter(theirs.load_history_strings())) == "new\nlines"


@given(st.lists(st.sampled_from(["+old", "+ls", STAMP, "ls"]), max_size=5))
def test_plain_lines_that_look_like_the_tail_of_one(entries):
    with new_path() as path:
        path.write_text("".join(entry + "\n" for entry in entries))
        assert list(History(path)) == entries


def test_a_cut_leaves_a_plain_line_with_a_plus_as_it_is(path):
    path.write_bytes(TOOLKIT + b"a\nb\nc\n+d\n")
    History(path, max_entries=2).append("e")
    assert list(History(path)) == ["+d", "e"]


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le"])
def test_utf16_with_no_mark_is_named_and_left_as_it_is(path, caplog, encoding):
    path.write_bytes(old := "ls\n日本\n".encode(encoding))
    History(path).append("new")
    assert ["UTF-16 with no byte-order mark" in text for text in caplog.messages] == [True]
    assert (path.read_bytes()[: len(old)], History(path)[-1]) == (old, "new")
