"""Bytes in, keys out: each case runs whole and byte by byte."""

import pytest

from aiogetstr._core.keys import Key, Paste
from aiogetstr._core.parser import SEQUENCE_LIMIT, KeyParser
from aiogetstr._core.sequences import terminfo_keys

REPLIES = [
    "\x1b[I", "\x1b[O", "\x1b[12;40R", "\x1b[1;1R", "\x1b[<0;10;20M", "\x1b[<0;10;20m", "\x1b[M !!",
    "\x1b[32;10;20M", "\x1b[?62;1;4c", "\x1b[>0;276;0c", "\x1b[0n", "\x1b[8;24;80t", "\x1b[?1u",
    "\x1b[?2004;1$y", "\x1b[4;2$y", "\x1b]11;rgb:0000/0000/0000\x1b\\", "\x1b]10;rgb:ff/ff/ff\x07",
    "\x1bP>|XTerm(380)\x1b\\", "\x1bP1$r0m\x1b\\", "\x1b_Gi=1;OK\x1b\\", "\x1b]l題\x1b\\",
    "\x1b[97;1:3u", "\x1b[57441;2u", "\x1b[201~", "\x1b[?997;1n",
    "\x1b[M \0!", "\x1b[M \r\x1b", "\x1b[M é",
]  # fmt: skip
FORMS = {
    "Home": ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~", "\x1b[1;1H", "\x1b[57423u"],
    "End": ["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"],
    "Left": ["\x1b[D", "\x1bOD", "\x1b[1;129D", "\x1b[1;1:1D"],
    "C-Left": ["\x1b[1;5D", "\x1b[5D", "\x1bOd", "\x1bO5D", "\x1bO1;5D"],
    "M-Left": ["\x1b[1;3D", "\x1b\x1b[D", "\x1b\x1bOD", "\x1b[1;9D"],
    "S-Up": ["\x1b[1;2A", "\x1b[a"],
    "C-M-S-Right": ["\x1b[1;8C"],
    "S-Delete": ["\x1b[3;2~", "\x1b[3$"],
    "C-Delete": ["\x1b[3;5~", "\x1b[3^"],
    "F1": ["\x1bOP", "\x1b[11~", "\x1b[[A", "\x1b[P"],
    "F12": ["\x1b[24~"],
    "PageUp": ["\x1b[5~"],
    "S-Tab": ["\x1b[Z", "\x1b[9;2u", "\x1b[27;2;9~"],
    "Enter": ["\r", "\n", "\r\n", "\r\0", "\x1bOM", "\x1b[13u", "\x1b[27;5;13~", "\x1b[57414u"],
    "C-a": ["\x01", "\x1b[97;5u", "\x1b[27;5;97~", "\x1b[97;69u"],
    "M-b": ["\x1bb", "\x1b[98;3u", "\x1b[27;3;98~"],
    "M-Backspace": ["\x1b\x7f", "\x1b\b", "\x1b[127;3u"],
    "A": ["\x1b[97;2u", "\x1b[27;2;65~"],
    "!": ["\x1b[49:33;2u", "\x1b[49;2;33u", "\x1b[0;;33u"],
    "C-M-k": ["\x1b\x0b", "\x1b[107;7u"],
    "Esc": ["\x1b[27u"],
    "Unknown": ["\x1b[99~", "\x1bOz", "\x1b[1114112u", "\x1b[55296u"],
}


def events(chunks, encoding="utf-8", keypad=True, paste=True, parser=None):
    """Keys as <names>, pastes in {braces}; the end of the chunks is a silence."""
    parser = KeyParser(encoding) if parser is None else parser
    found = []
    for chunk in (*chunks, None):
        parser.expire() if chunk is None else parser.feed(chunk)
        while (event := parser.next(keypad, paste)) is not None:
            if isinstance(event, Paste):
                found.append(("{" if event.first else found.pop()[:-1]) + event.text + "}")
            else:
                found.append(f"<{event.name}>" if isinstance(event, Key) else event)
    return "".join(found)


def parse(data, **options):
    data = data.encode() if isinstance(data, str) else data
    whole = events([data], **options)
    assert events([bytes([byte]) for byte in data], **options) == whole
    return whole


@pytest.mark.parametrize(("name", "form"), [(n, form) for n in FORMS for form in FORMS[n]])
def test_key_forms(name, form):
    assert parse(f"a{form}b") == f"a<{name}>b"


@pytest.mark.parametrize("reply", REPLIES)
def test_replies_vanish(reply):
    assert parse(f"a{reply}b\r") == "ab<Enter>"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("\x1b", "<Esc>"),
        ("\x1b\x1b\x1b", "<Esc><Esc><Esc>"),
        ("\x1b\x1b[I", "<Esc>"),
        ("\x1b\x03", "<Esc><C-c>"),
        ("\x1b[", "<M-[>"),
        ("\x1bO", "<M-O>"),
        ("\x1b[1;\r", "<Unknown><Enter>"),
        ("\x1b]11;never ends\r", "<Unknown><Enter>"),
        ("\x1b]0;x\x1b[A", "<Unknown><Up>"),
        ("\r\r\n\n", "<Enter>" * 3),
        ("\x1b[200~a\r\nb\x1b[A\x01\x1b[201~\r", "{a\nb\x1b[A\x01}<Enter>"),
        ("\x1b[200~a\r\x1b[201~\n", "{a\n}<Enter>"),
        ("\x1b[200~\x1b[201~x", "x"),
        ("\x1b[200~cut\x1b[20", "{cut\x1b[20}"),
        (b"\x1b[M \xe6\x97a\x1b[M !\xc3\xc3\xa9", "aé"),
        ("\x1b[200~\x1b[M日本\x1b[201~\x1b[M é!", "{\x1b[M日本}!"),
        (b"a\xffb\xe6\x97\r", "a\ufffdb\ufffd<Enter>"),
    ],
)
def test_edges(data, expected):
    assert parse(data) == expected


@pytest.mark.parametrize(
    ("encoding", "data", "expected"),
    [
        ("latin-1", b"caf\xe9\r", "café<Enter>"),
        ("euc-jp", "日本\r".encode("euc-jp"), "日本<Enter>"),
        ("euc-jp", b"\x8f\r", "\ufffd<Enter>"),
        ("gb18030", b"\x81\x30\r", "\ufffd0<Enter>"),
    ],
)
def test_encodings(encoding, data, expected):
    assert parse(data, encoding=encoding) == expected


def test_a_run_is_one_event():
    parser = KeyParser("utf-8")
    parser.feed("héllo wörld\r".encode())
    assert parser.next(True) == "héllo wörld"


def test_keypad_off_leaves_sequences_alone():
    assert parse("a\x1b[Db", keypad=False) == "a<Esc>[Db"


def test_without_an_editor_a_paste_is_typing():
    assert parse("\x1b[200~a\rb\x1b[201~", paste=False) == "a<Enter>b"


@pytest.mark.parametrize(("opener", "closer"), [(b"\x1b]", b"\x1b\\"), (b"\x1b[", b"A")])
def test_an_endless_sequence_is_skipped_without_being_stored(opener, closer):
    parser = KeyParser("utf-8")
    parser.feed(opener)
    for _ in range(100):
        parser.feed(b"1" * 1000)
        assert parser.next(True) is None
        assert len(parser) <= SEQUENCE_LIMIT
    assert events([closer + b"b"], parser=parser) == "b"


def test_terminfo_keys_need_not_follow_the_grammar():
    entry = {"kcub1": b"\x1bD", "kf1": b"\x01@\r", "kf13": b"\x1b[1;2P", "kcuu1": b"\x0b"}
    for size in (1, 99):
        parser = KeyParser("utf-8")
        parser.terminal_keys = terminfo_keys(entry.get)
        data = b"\x1bD\x01@\r\x01x\x1b[1;2P\x0b\x1b[H"
        chunks = [data[at : at + size] for at in range(0, len(data), size)]
        assert events(chunks, parser=parser) == "<Left><F1><C-a>x<S-F1><C-k><Home>"
