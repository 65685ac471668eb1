"""A key that starts a new line does not split what a search has found."""

import pytest

from aiogetstr import Editor
from tests.support.harness import turns


@pytest.mark.parametrize(
    ("options", "key", "text"),
    [
        ({"keys": {"Enter": "insert-newline"}}, "\r", "select one"),
        ({"keys": {"Enter": "insert-newline"}, "multiline": False}, "\r", "select one"),
        ({"keys": {"C-o": "insert-newline"}}, "\x0f", "select one"),
        ({"keys": {"Enter": lambda editor: editor.insert("\n")}}, "\r", "select one\n"),
        ({"is_complete": lambda text: text.endswith(";")}, "\r", "select one\n"),
        ({}, "\x1b\r", "select one\n"),
        ({}, "\x1b[13;2u", "select one\n"),
    ],
)
async def test_the_match_stays_whole(remote, options, key, text):
    editor = Editor(**{"multiline": True, **options})
    editor.history.append("select one")
    await remote.start(editor=editor)
    remote.type(f"\x12one{key};")
    await turns(30)
    assert editor.text == text + ";"
