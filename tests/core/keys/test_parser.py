"""Bytes in, keys out: each case runs whole and byte by byte."""

import pytest

from aiogetstr._core.keys.parser import SEQUENCE_LIMIT, KeyParser
from aiogetstr._core.keys.sequences import terminfo_keys
from tests.support.keys import FORMS, REPLIES, events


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
        ("\x1b[97;9u\x1b[97;17u\x1b[97;33u", "<M-a>" * 3),  # kitty's Super, Hyper and Meta
        ("\x1b[97;65u\x1b[97;129u", "<a><a>"),  # its Caps Lock and Num Lock
        ("\x1b[1;33D", "<M-Left>"),
        ("\x1b[1;\r", "<Unknown><Enter>"),
        ("\x1b]11;never ends\r", "<Unknown><Enter>"),
        ("\x1b]0;x\x1b[A", "<Unknown><Up>"),
        ("\r\r\n\n", "<Enter>" * 3),
        ("\x1b[200~a\r\nb\x1b[A\x01\x1b[201~\r", "{a\nb\x1b[A\x01}<Enter>"),
        ("\x1b[200~a\r\x1b[201~\n", "{a\n}<Enter>"),
        ("\x1b[200~\x1b[201~x", "x"),
        ("\x1b[200~one\x1b[27;5;106~two\x1b[201~", "{one\ntwo}"),
        ("\x1b[200~a\r\x1b[106;5u\x1b[106;5ub\x1b[27;5;49~\x1b[201~", "{a\n\nb\x1b[27;5;49~}"),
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
