"""What holds for any keys."""

import codecs

from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.editing.draft.buffer import Limits
from aiogetstr._devices.terminal.screens.ansi_screen import AnsiScreen
from aiogetstr._devices.terminal.screens.traits import Traits
from tests.support.editing import EDITS, Session
from tests.support.keys import ENCODINGS, FRAGMENTS


@given(
    st.lists(
        EDITS.map(str.encode)
        | st.sampled_from(FRAGMENTS)
        | st.text().map(codecs.encode)
        | st.binary()
    ),
    st.integers(0, 30),
    st.none() | st.integers(0, 30),
    st.booleans(),
    ENCODINGS,
    st.tuples(st.integers(1, 4), st.integers(1, 12)),
)
def test_no_bytes_raise_and_the_limits_hold(chunks, n, max_bytes, emacs, encoding, size):
    session = Session(Limits(n, max_bytes, encoding), emacs, encoding)
    screen = AnsiScreen(lambda text: text.encode(encoding), encoding, Traits(reflows=True))
    screen.resize(*size)
    for chunk in chunks:
        session.type(chunk)
        text = session.buffer.text
        assert 0 <= session.buffer.cursor <= len(text) <= n
        assert max_bytes is None or len(text.encode(encoding, "replace")) <= max_bytes
        screen.draw(session.picture("> "))


@given(st.lists(EDITS.filter(lambda key: key not in "\x10\x0e\x12")))
def test_undo_goes_back_to_nothing(edits):
    session = Session()
    session.type("".join(edits).encode() + b"\x1f" * (3 * len(edits)))
    assert session.buffer.text == ""
