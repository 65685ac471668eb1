"""Every key under a distribution's own inputrc, against readline.

This machine's is always tried. STOCK_INPUTRCS may name more files, parted by colons.
"""

import os
import random

import pytest

from tests.support.readline_keys import HISTORY, assert_the_same

FILES = ["/etc/inputrc", *filter(None, os.environ.get("STOCK_INPUTRCS", "").split(":"))]
PRINTABLE = [*map(chr, range(0x20, 0x7F)), *"éÿ日"]
ARROWS = [f"\x1b[{letter}" for letter in "CD"]
EVERYWHERE = [*ARROWS, "\x1b[3~", "\x7f", "\x08", "\x17", "\x15"]
EMACS_ONLY = [*"\x01\x05\x02\x06\x0b\x19\x14", "\x1bb", "\x1bf", "\x1bd", "\x1b\x7f"]
KEYS_OF = {
    "xterm-256color": ["\x1b[H", "\x1b[F", "\x1bOH", "\x1bOF", "\x1b[1;5C", "\x1b[1;5D"],
    "linux": ["\x1b[1~", "\x1b[4~"],
    "screen": ["\x1b[1~", "\x1b[4~", "\x1b[1;5C", "\x1b[1;5D"],
    "rxvt": ["\x1b[7~", "\x1b[8~"],
}
HISTORY_KEYS = ["\x1b[A", "\x1b[B", "\x1b[5~", "\x1b[6~"]


@pytest.mark.parametrize("term", KEYS_OF)
@pytest.mark.parametrize("mode", ["emacs", "vi"])
@pytest.mark.parametrize("path", FILES)
@pytest.mark.outside
async def test_against_readline(tmp_path, path, mode, term):
    assert os.path.isfile(path)
    (tmp_path / "rc").write_text(f"set editing-mode {mode}\n$include {path}\n")
    rng, editing = random.Random(0), EVERYWHERE + (EMACS_ONLY + KEYS_OF[term]) * (mode == "emacs")
    typed = [PRINTABLE, *([*"git", key, key] for key in HISTORY_KEYS)]
    typed += [[*"one two three", *ARROWS[1:] * 4, key] for key in editing]
    typed += [rng.choices(PRINTABLE + editing * 4, k=30) for _ in range(20)]
    inputrc = str(tmp_path / "rc")
    cases = [{"keys": [*keys, "!", "\r"], "history": HISTORY, "inputrc": inputrc} for keys in typed]
    await assert_the_same(cases, term)
