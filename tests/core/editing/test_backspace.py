"""Backspace takes back one mark where each has its own key, and a whole cluster elsewhere."""

import pytest

from aiogetstr import Editor
from tests.support.harness import LEFT

INSERT, ESC = "\x1b[2~", "\x1b[27u"
WORDS = ["नमस्ते", "กี่", "น้ำ", "தமிழ்", "বাংলা", "ខ្មែរ", "မြန်မာ", "ເກົ້າ", "བོད", "ශ්\u200dරී"]


@pytest.mark.parametrize("mode", [None, "emacs", "vi"])
@pytest.mark.parametrize("word", WORDS)
async def test_each_backspace_takes_back_one_key(remote, mode, word):
    for count in range(1, len(word) + 1):
        editor = mode and Editor(mode=mode)
        result = await remote.read(f"a{word}" + "\x7f" * count + "\r", editor=editor)
        assert result.text == "a" + word[:-count]


@pytest.mark.parametrize(
    "cluster", ["e\u0301", "e\u0323\u0302", "👍🏽", "👨‍👩‍👧", "🇮🇳", "1\ufe0f\u20e3"]
)
async def test_emoji_and_accented_letters_go_whole(remote, cluster):
    assert (await remote.read(f"กี่{cluster}\x7f\r")).text == "กี่"


@pytest.mark.parametrize(
    ("mode", "keys", "text"),
    [
        ("emacs", "กี่\x1b2\x7f", "ก"),
        ("emacs", f"กี่x{LEFT}{INSERT}\x7f", "กีx"),
        ("emacs", "\x12กี่\x7f", "กีฬา"),
        ("emacs", "\x1bpกี่\x7f\r", "กีฬา"),
        ("emacs", f"aกี่{LEFT}\x04", "a"),
        ("vi", f"a{ESC}Rกี่\x7f", "กี"),
        ("vi", f"ab{ESC}Rกี่\x7f\x7f\x7f", "ab"),
        ("vi", f"aกี่{ESC}x", "a"),
    ],
)
async def test_with_a_count_in_other_modes_and_in_a_query(remote, mode, keys, text):
    editor = Editor(mode=mode)
    for entry in "กีฬา", "กา":
        editor.history.append(entry)
    assert (await remote.read(keys + "\r", editor=editor)).text == text


async def test_the_screen_loses_the_mark_too(remote):
    await remote.start(editor=Editor())
    remote.type("กุ้")
    await remote.shows("กุ้")
    remote.type("\x7f")
    await remote.shows("กุ", cursor=(0, 1))
