"""The same seeded Emacs keys go to GNU readline, through `input`, and to us."""

import ctypes
import itertools
import random
import sys

import pytest

import aiogetstr
from aiogetstr._core.editing.lookup import command_named
from tests.support.harness import DELETE, DOWN, LEFT, RIGHT, UP
from tests.support.readline_keys import EMACS_INPUTRC, assert_the_same, case_of, emacs_keys

LINES = 250
HISTORY = ["first entry", "naïve café 日本", "x = f(a_b, 12)"]
READLINE = f"""
import readline
import json, os
report = lambda value: os.write(int(os.environ["REPORT_FD"]), json.dumps(value).encode() + b"\\n")
assert "libedit" not in readline.__doc__
for key, command in [("1;5C", "forward-word"), ("1;5D", "backward-word"), ("3~", "delete-char")]:
    readline.parse_and_bind(f'"\\\\e[{{key}}": {{command}}')
readline.parse_and_bind("Control-o: redraw-current-line")
readline.parse_and_bind("Control-]: kill-word")
readline.parse_and_bind("Control-^: backward-kill-word")
readline.set_pre_input_hook(lambda: report("type"))
while True:
    readline.clear_history()
    for entry in {HISTORY!r}:
        readline.add_history(entry)
    report(input("> "))
"""
TEXT = [*"abcXY12  -_.", "word ", "Two Words", "a long run of typed characters", "é", "日本"]
KEYS = [
    *"\x01\x05\x02\x06\x08\x7f\x14\x0c\x0b\x15\x17\x19\x1f\x1f",
    *("\x1b" + letter for letter in "bfd\x7fyulc"),
    *(LEFT, RIGHT, DELETE, UP, DOWN, "\x1b[H", "\x1b[F", "\x1b[1;5C", "\x1b[1;5D"),
    *("\x19\x1by", "\x17\x17", "\x16\x01", "\x16\t", "\x18\x15", "z\x02\x04"),
]


def as_if_by_hand(keys):
    """Avoid two accidents in which kills are not joined as readline's manual says.

    Text that arrives in one read with the next kill does not part it from the last: an idle key
    does. And through `input`, unlike in bash, the ESC of a Meta kill parts it from the last.
    """
    single = {"\x1bd": "\x1d", "\x1b\x7f": "\x1e"}
    return "".join(single.get(key, key) + "\x0f" * (key in TEXT) for key in keys) + "\r"


@pytest.mark.parametrize("seed", range(4))
async def test_lines_match(spawn, remote, seed):
    rng = random.Random(seed)
    child = spawn([sys.executable, "-c", READLINE], env={"INPUTRC": "/dev/null"}, emulate=False)
    editor = aiogetstr.Editor(history=aiogetstr.History(max_entries=len(HISTORY)))
    for _ in range(LINES):
        keys = [rng.choice(rng.choice((TEXT, KEYS, KEYS))) for _ in range(rng.randint(1, 40))]
        for entry in ["filler", *HISTORY]:
            editor.history.append(entry)
        assert await child.report() == "type"
        child.type(as_if_by_hand(keys))
        ours = await remote.read("".join(keys) + "\r", editor=editor)
        assert ours.text == await child.report(), keys


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.outside
@pytest.mark.posix
async def test_the_whole_emacs_keymap(tmp_path, seed):
    rng, inputrc = random.Random(seed), tmp_path / "inputrc"
    inputrc.write_text(EMACS_INPUTRC)
    await assert_the_same([case_of(emacs_keys(rng), inputrc) for _ in range(LINES)])


@pytest.mark.outside
@pytest.mark.posix
def test_every_command_that_readline_has():
    library = ctypes.CDLL("libreadline.so.8")
    library.rl_funmap_names.restype = ctypes.POINTER(ctypes.c_char_p)
    names = itertools.takewhile(bool, library.rl_funmap_names())
    missing = {name.decode() for name in names if command_named(name.decode()) is None}
    # The parser does the work of these.
    assert missing == {
        "arrow-key-prefix", "bracketed-paste-begin", "do-lowercase-version", "skip-csi-sequence",
    }  # fmt: skip
