"""What holds for any input. HYPOTHESIS_PROFILE=long searches much further."""

import codecs
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.buffer import Limits
from aiogetstr._core.data import DataParser
from aiogetstr._core.editor import LineEditor
from aiogetstr._core.keymaps import Specials
from aiogetstr._core.keys import Paste
from aiogetstr._core.layout import Picture
from aiogetstr._core.parser import KeyParser
from aiogetstr._core.recall import Entries
from aiogetstr._core.text import SGR
from aiogetstr._devices.ansi_screen import AnsiScreen
from aiogetstr._devices.screen import DumbScreen

from .harness import Watched, paste
from .test_parser import FORMS, REPLIES, events

ENCODINGS = st.sampled_from(["utf-8", "latin-1", "euc-jp", "shift-jis", "gb18030"])
FRAGMENTS = [
    *(
        piece.encode()
        for piece in (*REPLIES, *(form for forms in FORMS.values() for form in forms))
    ),
    *(bytes([byte]) for byte in b"\x1b\x1b\x1b[[]OPM\\;1$~u\r\n\0\x07\xe6\x8f"),
    b"\x1b[200~",
    b"\x1b[201~",
]
CHUNKS = st.lists(st.sampled_from(FRAGMENTS) | st.binary(min_size=1, max_size=4), max_size=25)
EDITS = st.sampled_from(
    [
        *"\x01\x05\x02\x06\x7f\x04\x14\x0b\x15\x17\x19\x1f\x10\x0e\x12\x07\t",
        *("\x1b" + letter for letter in "bfd\x7fyulc"),
        *("a", "word ", "a long stretch of text ", "日", "日本語", "é", "e\u0301", "ɐ", "\x16\x01"),
        paste("pasted\r日本"),
    ]
)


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
    parser, found = DataParser("utf-8"), ""
    for at in range(0, len(encoded) + size, size):
        parser.feed(encoded[at : at + size]) if at < len(encoded) else parser.feed_eof()
        while event := parser.next(False):
            found += event.text if isinstance(event, Paste) else "\n"
    assert found == text.replace("\r\n", "\n").replace("\r", "\n")


class Session:
    """An editor with no loop around it."""

    def __init__(self, limits=None, emacs=True, encoding="utf-8"):
        history = Entries()
        history.append("an old 日本語 line")
        self.editor = LineEditor({}, history) if emacs else LineEditor()
        self.editor.begin(self, "", limits or Limits(), True, Specials())
        self.buffer = self.editor.buffer
        self.parser = KeyParser(encoding)

    def end(self, reason):
        pass

    def clear_screen(self):
        pass

    def type(self, data):
        self.parser.feed(data)
        while event := self.parser.next(not self.editor.quoting, self.editor.emacs):
            self.editor.take(event)

    def picture(self, prompt):
        return lambda: Picture(prompt, self.buffer, self.buffer.cursor)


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
    screen = AnsiScreen(lambda text: text.encode(encoding), encoding, reflows=True)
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


class Shown:
    def __init__(self, rows, cols, kind):
        self.watched = Watched(rows, cols)

        def send(text):
            self.watched.saw(text.replace("\n", "\r\n").encode())

        self.screen = (
            AnsiScreen(send, "utf-8", False) if kind == "ansi" else DumbScreen(send, "utf-8")
        )
        self.screen.resize(rows, cols)


@pytest.mark.parametrize("kind", ["ansi", "dumb"])
@given(
    st.sampled_from(["", "> ", "\x1b[31m日本\x1b[0m: ", "a rather long prompt: "]),
    st.integers(1, 5),
    st.integers(4, 20),
    st.lists(
        EDITS.filter(lambda key: "\u0301" not in key) | st.integers(4, 20) | st.just(None),
        max_size=40,
    ),
)
def test_the_screen_equals_one_drawn_from_scratch(kind, prompt, height, cols, steps):
    """The emulator is taller than the field may grow, so that nothing scrolls out of sight.

    It wraps at a combining mark in the last column, as no terminal does; tmux tests cover those.
    """
    session, shown, printed = Session(), Shown(60, cols, kind), 0
    if kind == "ansi":  # the top of a prompt that is taller than the screen becomes output
        narrowest = min([cols, *(step for step in steps if isinstance(step, int))])
        height += (len(re.sub(SGR, "", prompt).encode()) + 2) // narrowest
    shown.screen.resize(height, cols)
    shown.screen.draw(session.picture(prompt))
    for step in steps:
        if step is None:
            shown.screen.output("out\n")
            printed += 1
        elif isinstance(step, int) and (kind == "ansi" or step >= cols):
            cols = step
            shown.watched.screen.resize(60, cols)
            shown.screen.resize(height, cols)
            shown.screen.draw(session.picture(prompt))
        elif isinstance(step, str):
            before, at_end = session.buffer.text, session.buffer.cursor == len(session.buffer)
            session.type(step.encode())
            appended = at_end and session.buffer.text == before + step
            appended &= session.buffer.cursor == len(session.buffer)
            if not (appended and shown.screen.append(step)):
                shown.screen.draw(session.picture(prompt))
        fresh = Shown(60, cols, kind)
        fresh.screen.resize(height, cols)
        fresh.screen.output("out\n" * printed)
        fresh.screen.draw(session.picture(prompt))
        assert (shown.watched.rows, shown.watched.cursor) == (
            fresh.watched.rows,
            fresh.watched.cursor,
        )


async def test_a_window_equals_one_drawn_from_scratch(run):
    keys = [*"\x01\x05\x02\x06\x7f\x14\x0b\x15\x19\x1f\ta日é", "word ", "e\u0301", "long stretch "]
    child = await run(
        f"""
        import random
        rng = random.Random(5)
        keys = {keys!r}
        for _ in range(60):
            size = rng.randint(1, 4), rng.randint(1, 15)
            w, editor = curses.newwin(*size), Editor()
            read = await started(wgetn_wstr(w, 99, prompt="> ", editor=editor))
            for _ in range(rng.randrange(40)):
                if rng.random() < 0.1:
                    size = rng.randint(1, 4), rng.randint(1, 15)
                    w.resize(*size)
                for byte in reversed(rng.choice(keys).encode()):
                    curses.ungetch(byte)
                refresh(w)
                await started(asyncio.sleep(0))
            seen = []
            for _ in 0, 1:
                seen.append((contents(w), w.getyx()))
                read.cancel(); await asyncio.wait([read])
                w = curses.newwin(*size)
                read = await started(wgetn_wstr(w, 99, prompt="> ", editor=editor))
            read.cancel(); await asyncio.wait([read])
            report([editor.text, *seen])
        """,
        "window",
        emulate=False,
    )
    outcomes = await child.reports(60)
    assert sum(len(text) > 15 for text, _, _ in outcomes) > 5
    for text, edited, fresh in outcomes:
        assert edited == fresh, text
