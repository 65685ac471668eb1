"""However input is cut into chunks, it means the same."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.keys.events import KeyPress, Paste
from aiogetstr._core.keys.parser import KeyParser
from aiogetstr._core.keys.piped import PipeParser
from tests.support.keys import ENCODINGS, FRAGMENTS, events

CHUNKS = st.lists(st.sampled_from(FRAGMENTS) | st.binary(min_size=1, max_size=4), max_size=25)


@given(CHUNKS, ENCODINGS, st.booleans(), st.booleans())
def test_any_split_gives_the_same_keys(chunks, encoding, keypad, pastes):
    data = b"".join(chunks)
    whole = events([data], encoding, keypad, pastes)
    assert events(chunks, encoding, keypad, pastes) == whole
    assert events([bytes([byte]) for byte in data], encoding, keypad, pastes) == whole


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0\ufeff")), st.data())
def test_piped_text_is_the_same_in_any_marked_encoding_and_split(text, data):
    encoded = text.encode(data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"])))
    size = data.draw(st.integers(1, 9))
    parser, found = PipeParser("utf-8"), ""
    for at in range(0, len(encoded) + size, size):
        parser.feed(encoded[at : at + size]) if at < len(encoded) else parser.feed_eof()
        while event := parser.next(False):
            found += event.text if isinstance(event, Paste) else "\n"
    assert found == text.replace("\r\n", "\n").replace("\r", "\n")


@pytest.mark.slow
@pytest.mark.parametrize("make", [KeyParser, PipeParser])
@given(st.lists(st.sampled_from(["a", "\r", "\r\n"]), max_size=8), st.randoms())
def test_a_key_that_is_given_back_comes_again_once(make, keys, rng):
    """A cancelled read gives Enter back as LF, which is not the second half of a CR LF."""
    parser, taken = make("utf-8"), []

    def next_text():
        event = parser.next(keypad=True)
        return "\n" if isinstance(event, KeyPress) else getattr(event, "text", event)

    for byte in "".join(keys).encode():
        parser.feed(bytes([byte]))
        while rng.random() < 0.8 and (text := next_text()):
            if rng.random() < 0.5:
                parser.unread(text)
            else:
                taken.append(text)
    taken += iter(next_text, None)
    assert "".join(taken) == "".join("a" if key == "a" else "\n" for key in keys)
