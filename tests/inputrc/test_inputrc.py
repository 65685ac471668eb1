"""Files that GNU readline and we both read, and files that only must not stop us."""

import logging
import os
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr import OK, Editor
from tests.support.harness import DOWN, UP, program, turns
from tests.support.readline_keys import ESC, HISTORY, assert_the_same

F5 = "\x1b[15~"
TTYS_KEYS = r"""
"\C-?": backward-kill-line
"\C-u": beginning-of-line
"\C-w": backward-char
"\C-v": backward-word
"""
# A file, and keys to type under it
FILES = {
    "searches": (
        '"\\e[A": history-search-backward   # a comment\n"\\e[B":history-search-forward',
        ["g", "git c", UP, UP, UP + UP + DOWN],
    ),
    "names": (
        'Control-o: "> out"\nC-t: Kill-Whole-Line\nTAB: "<tab>"\nSPC: "_"',
        ["\x0f", "\x14", "\t", "a b", "\x7f"],
    ),
    "macros": (
        r"""
        "\C-xq": "\eb\"\ef\""
        "\C-xw": '\C-a[\C-e]\C-xq'
        "\e[15~": "run\r"
        "\C-x\\": "\\\t\101\x42\d"
        "\ez": "é\303\251"
        """,
        ["word", " ", "\x18q", "\x18w", F5, "\x18\\", "\x1bz"],
    ),
    "numbered escapes": (
        r"""
        "\C-\x61": "<C-a>"
        "\C-\142": "<C-b>"
        """,
        [*"ab\x01\x02"],
    ),
    "twins": (
        '"\\C-h": backward-kill-word\n"\\C-m": "\\C-e;\\C-j"',
        ["one two", "\x08", "\x7f", "\x01", "\r"],
    ),
    "the tty's keys": (TTYS_KEYS, ["one two", "\x7f", "\x15", "\x17", "\x16\x01", "\x08"]),
    "the tty's keys in vi": ("set editing-mode vi\n" + TTYS_KEYS, ["a.b c", *"\x7f\x15\x17"]),
    "the tty's keys unbound": (
        "set bind-tty-special-chars off\n" + TTYS_KEYS,
        ["one two", *"\x7f\x15\x17\x16"],
    ),
    "macros for the tty's keys": (
        '"\\C-?": "1"\n"\\C-u": "2"\n"\\C-w": "3"\n"\\C-v": "4"',
        [*"a\x7f\x15\x17\x16"],
    ),
    "conditions": (
        """
        $if mode=emacs
          "a": "1"
          $if term=xterm
            "b": "2"
          $else
            "b": "3"
          $endif
        $else
          "a": "4"
          $if term=xterm
            "c": "5"
          $endif
        $endif
        $if Python
          "d": "6"
        $endif
        $if Bash
          "d": "7"
        $endif
        $if version >= 7.0
          "e": "8"
        $endif
        $if editing-mode == vi
          "e": "9"
        $endif
        $if term=rxvt
          $include INCLUDED
        $endif
        """,
        [*"abcdef"],
    ),
    "include": ('"f": "0"\n$include INCLUDED\n$include /nowhere\n"g": "h"', [*"fgh"]),
    "keymaps": (
        """
        set keymap emacs-ctlx
        z: "ctlx"
        set keymap emacs-meta
        z: "meta"
        set editing-mode vi
        "jk": vi-movement-mode
        set keymap vi-command
        "H": beginning-of-line
        "gg": beginning-of-history
        "Q": "A?jk"
        """,
        ["wo", "ja", "jjkxa", "jkHi", "jkggA", "jkQi", ESC + "i"],
    ),
    "keypad": (
        r"""
        "\eOp": "0"
        "\eOo": "/"
        "\eOk": backward-char
        "\eOM": "=\n"
        "\e\eOq": end-of-line
        "\e[27;2;64~": "@"
        "\e[97;5u": "\C-a"
        "\eOP": "\e"
        """,
        [*"10/8+@\x01\r", "\x1bOp", "\x1bOo", "\x1bOk", "\x1bOM", "\x1b\x1bOq", "\x1bOPb"],
    ),
    "ignore-case": ("set completion-ignore-case On\nset nonsense 1", [" AL\t", " alp\t", " B\t"]),
    "menu": (
        'TAB: menu-complete\n"\\e[Z": menu-complete-backward\nset show-all-if-ambiguous on',
        [" al\t", " pr\t", "\t", "\x1b[Z"],
    ),
    "skip": (
        "set skip-completed-text on",
        [
            " beta\x02\x02\t",
            " bet\x02\t",
            " bexa\x02\x02\t",
            " alphabet\x02\x02\x02\x02\t",
            " private\x02\x02\x02\x02\x02\t",
            " print\x02\t",
            "\x02",
            "\x1f",
            "\x05",
        ],
    ),
    "skip-in-any-case": (
        "set skip-completed-text on\nset completion-ignore-case on",
        [
            " BEta\x02\x02\t",
            " beTA\x02\x02\t",
            " ALpha\x02\x02\t",
            " Private\x02\x02\x02\t",
            "\x05",
        ],
    ),
    "skip in a cycle": (
        "set skip-completed-text on\nTAB: menu-complete",
        [" beta\x02\x02\t", " print\x02\x02\t", " private\x02\x02\t", "\x05"],
    ),
    "prefix first": (
        "TAB: menu-complete\nset menu-complete-display-prefix on\nset comment-begin //",
        [" p\t", " p\t\t", "\x1b#"],
    ),
}


def one_by_one(text):
    return re.findall(r"(?s)\x1b\[[0-9]*.|\x1b+O.|\x1b[z#]|j+.|gg|.", text)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.outside
async def test_against_readline(tmp_path, name):
    (text, pieces), rng, path = FILES[name], random.Random(0), tmp_path / name.split()[0]
    (tmp_path / "more").write_text('"f": "included"\n')
    path.write_text(text.replace("INCLUDED", str(tmp_path / "more")) + "\n")
    typed = ("".join(rng.choices(pieces, k=rng.randint(1, 5))) + "!\n" for _ in range(40))
    await assert_the_same(
        [{"keys": one_by_one(keys), "history": HISTORY, "inputrc": str(path)} for keys in typed]
    )


@pytest.fixture
def reading(tmp_path):
    def editor(text, **options):
        (tmp_path / "rc").write_bytes(text if isinstance(text, bytes) else text.encode())
        return Editor(inputrc=tmp_path / "rc", **options)

    return editor


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
async def test_as_other_systems_save_it(remote, reading, encoding):
    editor = reading('set editing-mode vi # mine\r\n"x": "é"\r\n'.encode(encoding))
    assert (editor.mode, await remote.read("x\r", editor=editor)) == ("vi", (OK, "é"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
async def test_files_that_were_joined_have_a_mark_each(remote, reading, encoding):
    files = ['"x": "1"\r\n', "", '"y": "2"\r\n', '  z: "3"\r\n']
    editor = reading(b"".join(file.encode(encoding) for file in files))
    assert await remote.read("xyz\r", editor=editor) == (OK, "123")


async def test_the_ttys_erase_key_wins_in_a_search_too_but_not_over_the_application(
    remote, reading
):
    editor = reading(TTYS_KEYS)
    editor.history.append("one two")
    assert await remote.read("\x12on\x17\x7f\n!\r", editor=editor) == (OK, "!one two")
    editor.keys = {"Backspace": "backward-kill-line"}
    assert await remote.read("abc\x7f\r", editor=editor) == (OK, "")


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        ("\x12GIT\n", "echo !GIT"),
        ("\x12GIT\x12\n", "git LOG !git"),
        ("\x12git c\n", "!Git Commit"),
        ("\x12ÉTÉ\n", "Écho !été"),
        ("\x1bpall\r", "make !ALL"),
        ("\x1bp^GIT\r", "!git LOG git"),
        ("GIT\x18p\x18p", "Git! Commit"),
        ("éch\x18p", "Éch!o été"),
        ("log\x18s", "git !LOG git"),
    ],
)
async def test_search_ignore_case_finds_what_readline_8_3_finds(remote, reading, keys, line):
    """The `!` shows where the cursor was."""
    editor = reading(
        'set search-ignore-case on\n"\\C-xp": history-search-backward\n'
        '"\\C-xs": history-substring-search-backward'
    )
    for entry in ["Git Commit", "make ALL", "git LOG git", "Écho été", "echo GIT"]:
        editor.history.append(entry)
    assert (await remote.read(keys + "!\r", editor=editor)).text == line


async def test_search_ignore_case_holds_for_vi_too(remote, reading):
    """Readline 8.3 leaves these searches out, though its manual makes no exception."""
    editor = reading("set search-ignore-case on\nset editing-mode vi")
    for entry in ["Git Commit", "make ALL", "echo GIT"]:
        editor.history.append(entry)
    assert (await remote.read("\x1b[27u/git\rn\r", editor=editor)).text == "Git Commit"


async def test_a_cycle_skips_completed_text_for_each_candidate(remote, reading):
    """Readline does so only for the first, and would leave "privatevate"."""
    editor = reading("set skip-completed-text on\nTAB: menu-complete")
    editor.completer = lambda word: ["print", "private"]
    assert (await remote.read("private\x02\x02\x02\x02\t\t\r", editor=editor)).text == "private"


async def test_meta_is_alt_and_a_macro_comes_before_the_ttys_keys(remote, reading):
    editor = reading('"\\M-x": "1"\nMeta-Control-y: "2"\n"\\C-u": "3"')
    assert await remote.read("\x1bx\x1b\x19\x15\r", editor=editor) == (OK, "123")


async def test_the_application_wins(remote, reading):
    text = 'x: "file"\ny: "file"\nset editing-mode vi'
    editor = reading(text, mode="emacs", keys={"x": lambda editor: editor.insert("app ")})
    assert (editor.mode, await remote.read("xy\r", editor=editor)) == ("emacs", (OK, "app file"))


async def test_term_is_that_of_the_read(connect, reading):
    editor = reading('$if term=rxvt\nx: "yes"\n$endif')
    for term, text in [("rxvt-unicode", "yes"), ("linux", "x")]:
        assert (await (await connect(term_type=term)).read("x\r", editor=editor)).text == text


async def test_the_file_is_read_again_on_request(remote, reading, tmp_path):
    read = await remote.start(editor=reading('x: "old "'))
    (tmp_path / "rc").write_text('x: "new"')
    remote.type("x\x18\x12x\r")
    assert await read == (OK, "old new")


@pytest.mark.slow
async def test_half_a_chord_waits_for_keyseq_timeout(remote, reading):
    text = 'set editing-mode vi\n"jk": vi-movement-mode\nset keyseq-timeout '
    assert (await remote.read("aj", editor=reading(text + "10"), timeout=0.3)).text == "aj"
    assert (await remote.read("aj", editor=reading(text + "9000"), timeout=0.7)).text == "a"


async def test_the_mode_in_the_prompt_and_the_cursors_shape(remote, reading):
    editor = reading(
        "set editing-mode vi\nset show-mode-in-prompt on\n"
        'set vi-ins-mode-string "\\1\\e[6 q\\e[32m\\2+ \\1\\e[0m\\2"\n'
    )
    read = await remote.start(prompt="top\n> ", editor=editor)
    await remote.shows("top", "+ >")
    assert remote.screen.buffer[1][0].fg == "green"
    remote.type("a" + ESC)
    await remote.shows("top", "(cmd)> a")
    remote.type("i")
    await turns(20)
    remote.type("\r")
    await read
    assert re.findall(rb"\[(\d) q", remote.output) == [b"6", b"0", b"6", b"0"]


@pytest.mark.parametrize(
    ("setting", "code"),
    [
        ("bell-style none", b"\a"),
        ("bell-style visible", b"\a"),
        ("enable-bracketed-paste off", b"?2004h"),
        ("show-all-if-ambiguous off", b"private"),
    ],
)
async def test_a_setting_keeps_something_from_the_terminal(connect, reading, setting, code):
    for text in ("set show-all-if-ambiguous on\n", f"set show-all-if-ambiguous on\nset {setting}"):
        remote = await connect()
        await remote.start(editor=reading(text, completer=lambda word: ["print", "private"]))
        remote.type("p\t\x07!")
        await remote.mentions("pri!")
        assert (code in remote.output) == (setting not in text)


def test_what_we_do_not_have_is_skipped_with_a_debug_line(reading, caplog, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    lines = [
        "set colored-stats on", '"\\C-x!": shell-expand-line', '"\\e[99~": undo', "Hyper-x: undo",
        '"unclosed: undo', "$endif", "$what", "set keyseq-timeout soon",
        *(f"$include {path}" for path in (tmp_path / "rc", tmp_path / "pipe", "/dev/zero", "\0")),
    ]  # fmt: skip
    with caplog.at_level(logging.DEBUG, "aiogetstr"):
        assert reading("\n".join([*lines, "set editing-mode vi"])).mode == "vi"
    assert [record.levelname for record in caplog.records] == ["DEBUG"] * len(lines)
    assert Editor(inputrc=tmp_path / "absent").mode == "emacs"


PIECES = [
    *"\"'\\: \n#$-=é",
    "\\C-",
    "\\M-",
    "\\e[",
    "\\x",
    "\\777",
    "set ",
    "$if ",
    "$else",
    "C-",
    "x",
]
PIECES += [
    "keymap ",
    "version",
    "bell-style ",
    "vi-ins-mode-string ",
    "undo",
    "200~",
    "<",
    "9" * 5000,
]


@given(st.lists(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3)))
def test_no_file_raises(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any"
    path.write_bytes(b"".join(pieces))
    assert Editor(inputrc=path).mode == "emacs"


@pytest.mark.parametrize("place", ["INPUTRC", "HOME"])
async def test_only_ainput_reads_the_file_unasked(run, tmp_path, place):
    (tmp_path / ".inputrc").write_text('x: "macro"')
    env = {"HOME": str(tmp_path), "INPUTRC": str(tmp_path / ".inputrc") * (place == "INPUTRC")}
    body = """
        report([await ainput(), await ainput(), await ainput(editor=Editor())])
        report([await agetpass(), await anext(lines())])
    """
    child = await run(body, env=env)
    child.type("x\x15\x19\r\x19\rx\rx\rx\r")
    assert await child.reports(2) == [["macro", "macro", "x"], ["x", "x"]]


async def test_a_key_that_stty_has_freed_can_be_bound(run, tmp_path):
    (tmp_path / "rc").write_text('"\\C-w": unix-filename-rubout')
    setup = "import os; os.system('stty werase undef')"
    child = await run("report(await ainput())", setup=setup, env={"INPUTRC": str(tmp_path / "rc")})
    child.type("cd a/b\x17\r")
    assert await child.report() == "cd a/"


async def test_in_tmux(tmux, tmp_path):
    (tmp_path / "rc").write_text("set editing-mode vi\nset show-mode-in-prompt on")
    body = 'print("got", await ainput("> "))'
    await tmux.start(["env", f"INPUTRC={tmp_path / 'rc'}", *program(body, "none")])
    await tmux.shows("(ins)>")
    tmux.type("one two")
    tmux.press("Escape")
    await tmux.shows("(cmd)> one two")
    tmux.press("Left", "Left", "D", "Enter")
    await tmux.mentions("got one")


@pytest.mark.parametrize("mode", ["emacs", "vi"])
async def test_no_printable_key_is_bound_in_hidden_text(remote, tmp_path, mode):
    lines = [
        '"jk": vi-movement-mode',
        '"(": "\\C-v()\\e[D"',
        "SPC: kill-line",
        "C-o: unix-line-discard",
    ]
    (tmp_path / "rc").write_text("\n".join([f"set editing-mode {mode}", *lines]))
    editor, rng = Editor(inputrc=tmp_path / "rc"), random.Random(0)
    for _ in range(40):
        password = "".join(rng.choices(["jk", "j", "(", " ", "é"], k=6))
        editor.mask, echo = rng.choice([("*", True), (None, False)])
        assert await remote.read(f"typo\x0f{password}\r", editor=editor, echo=echo) == (
            OK,
            password,
        )
    editor.mask = None
    assert await remote.read("(a\r", editor=editor) == (OK, "(a)")


@pytest.mark.parametrize(
    "line",
    [
        '"a": "café"',
        '"a": "caf\\351"',
        '"é": "x"',
        "set comment-begin é",
        "set emacs-mode-string é",
    ],
)
async def test_a_line_that_is_not_utf8_is_skipped_with_a_warning(remote, tmp_path, caplog, line):
    (tmp_path / "inputrc").write_bytes(f'# é\n{line}\n"b": "B" # é\n'.encode("latin-1"))
    editor = Editor(inputrc=tmp_path / "inputrc")
    assert await remote.read("ab\x1b#", editor=editor) == (OK, "#aB")
    assert all("line 2" in text and "UTF-8" in text for text in caplog.messages)
    assert caplog.messages


def test_utf16_with_no_mark_is_named(tmp_path, caplog):
    (tmp_path / "inputrc").write_bytes("set editing-mode vi\n".encode("utf-16-le"))
    assert Editor(inputrc=tmp_path / "inputrc").mode == "emacs"
    assert ["UTF-16" in text for text in caplog.messages] == [True]


@pytest.mark.timeout(30)  # in quadratic time, this takes minutes
@pytest.mark.parametrize("line", ["set comment-begin a{}b", '"a"{}:', "$if a{}b", "a{}:"])
@pytest.mark.parametrize("filler", [" ", "a"])
def test_no_line_takes_quadratic_time(tmp_path, line, filler):
    (tmp_path / "inputrc").write_text("set editing-mode vi\n" + line.format(filler * 130_000))
    assert [Editor(inputrc=tmp_path / "inputrc").mode for _ in range(5)] == ["vi"] * 5
