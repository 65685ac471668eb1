"""Telling a paste from typing, however a burst of keys is cut into pieces."""

from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.keys.events import Paste
from aiogetstr._core.keys.parser import PASTE_END, PASTE_START, KeyParser
from aiogetstr._devices.win32.pastes import PasteDetector


def events_of(pieces):
    detector, parser, events = PasteDetector(), KeyParser("utf-8"), []
    for text in [*map(detector.mark, pieces), detector.settle()]:
        parser.feed(text.encode())
        while (event := parser.next(keypad=True, editing=True)) is not None:
            events.append(event)
    assert not parser.is_pasting
    return events


def text_of(events):
    return "".join(event.text if type(event) is Paste else event for event in events)


@given(
    st.lists(st.text("aé ", max_size=3), min_size=2, max_size=5),
    st.sampled_from(["\r", "\n", "\r\n"]),
    st.sets(st.integers(1, 20)),
)
def test_no_line_end_in_a_paste_is_enter(lines, line_end, cuts):
    lines = ["first", *lines]
    pasted = line_end.join(lines)
    cuts = sorted(cuts)
    pieces = [pasted[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    assert text_of(events_of(pieces)) == "\n".join(lines)


def test_an_enter_by_itself_is_not_held_back():
    assert PasteDetector().mark("\r") == "\r"


def test_an_enter_that_ends_a_burst_is_enter():
    text, enter = events_of(["typed ahead\r"])
    assert (text, enter.name) == ("typed ahead", "Enter")


def test_a_paste_that_the_terminal_has_marked_is_one_paste():
    assert events_of([f"{PASTE_START}a\rb{PASTE_END}"]) == [Paste("a\nb", first=True)]
