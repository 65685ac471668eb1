"""However input is cut into chunks, it means the same."""

from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.keys.events import Paste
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
