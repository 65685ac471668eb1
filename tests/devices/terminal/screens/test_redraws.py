"""After any edits, resizes and output, the screen equals one drawn afresh."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.display.prompt import spans, unstyled
from aiogetstr._devices.terminal.screens.ansi_screen import AnsiScreen
from aiogetstr._devices.terminal.screens.plain_screens import DumbScreen
from aiogetstr._devices.terminal.screens.traits import Traits
from tests.support.editing import EDITS, Session
from tests.support.harness import Watched


class Shown:
    def __init__(self, rows, cols, kind):
        self.watched = Watched(rows, cols)

        def send(text):
            self.watched.show(text.replace("\n", "\r\n").encode())

        self.screen = (
            AnsiScreen(send, "utf-8", Traits()) if kind == "ansi" else DumbScreen(send, "utf-8")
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
        height += (len(unstyled(spans(prompt)).encode()) + 2) // narrowest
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
