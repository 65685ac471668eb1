"""A status leaves no trace: on the screen once it has changed, or in the scrollback at all.

Every status here is made of digits and nothing else is, so a stray one is easy to find.
"""

import asyncio
import contextlib
import re

from hypothesis import given
from hypothesis import strategies as st

import aiogetstr
from aiogetstr import Editor
from tests.support.harness import LEFT, UP, Remote, paste, turns
from tests.support.twin_scenes import without_clocks

STATUSES = ["", "", "1", "12", "\x1b[31m2\n\x1b[0m3\n", "4" * 12, "5" * 50, "6\n" * 9, "７８９" * 3]
KEYS = ["a", "b", "word " * 3, "日", "\x7f", "\x15", "\x01", LEFT, UP, "\x1b\r", paste("p\rq")]
KEYS += ["\r", "ahead\rmore\r", "\x1bOP", "\x1bOQ", "y\r"]
READS = [{"prompt": "> "}, {"prompt": "top\n> "}, {}, {"prompt": "> ", "width": 5}]
READS += [{"prompt": "> ", "keep": False}, {"prompt": "> ", "echo": False}]
STEPS = st.one_of(
    st.tuples(st.just("set_status"), st.sampled_from(STATUSES)),
    st.tuples(st.just("type"), st.sampled_from(KEYS)),
    st.tuples(st.just("write"), st.sampled_from(["out\n", "part", "\rbar", "x" * 12, "\n" * 5])),
    st.tuples(st.just("read_line"), st.sampled_from(READS)),
    st.tuples(st.sampled_from(["read_key", "cancel", "suspend"])),
)
# On a single row, the top of the taller prompt would become output for good.
SIZES = st.tuples(st.integers(2, 9), st.integers(6, 14))
DISRUPTIONS = st.tuples(st.just("resize"), SIZES) | st.just(("type", "\x0c"))


def has_status(rows):
    return [row for row in rows if re.search(r"\d", row)]


class Stage(Remote):
    """A Terminal in memory that keeps a scrollback, and whose methods are the steps."""

    def __init__(self, size):
        super().__init__(*size)
        self.scrollback = []
        self.reading = None
        self.options = None
        self.has_popup = False
        keys = {"F1": self.ask_for_a_line, "F2": self.ask_for_a_key}
        self.editor = Editor(multiline=True, footer="foot", keys=keys)

    async def open(self):
        screen = self.screen
        scroll = screen.index

        def index():
            if screen.cursor.y == screen.lines - 1:
                self.scrollback.append(self.padded_rows()[0].rstrip())
            scroll()

        screen.index = index
        return await super().open()

    async def ask_for_a_line(self, editor):
        self.has_popup = True
        try:
            await aiogetstr.wget_wstr(self.term, prompt="? ")
        finally:
            self.has_popup = False

    async def ask_for_a_key(self, editor):
        await aiogetstr.read_key(self.term)

    @property
    def is_reading(self):
        return self.reading is not None and not self.reading.done()

    def set_status(self, text):
        self.term.status = text

    def write(self, text):
        self.term.write(text)

    def read_line(self, options):
        if not self.is_reading:
            self.options = options
            self.begin(aiogetstr.wget_wstr(self.term, editor=self.editor, **options))

    def read_key(self):
        if not self.is_reading:
            self.options = None
            self.begin(aiogetstr.read_key(self.term))

    def begin(self, read):
        self.reading = asyncio.ensure_future(read)
        self._tasks.append(self.reading)

    def cancel(self):
        if self.reading:
            self.reading.cancel()

    def suspend(self):
        with self.term.suspend():
            assert not has_status(self.rows)
            self.show(b"\r\nchild\r\n")

    async def take(self, name, *arguments):
        if name == "resize":
            arguments = arguments[0]
        getattr(self, name)(*arguments)
        await turns(20)

    def field(self):
        """The rows from the status's first on, and the cursor's place among them."""
        top = self.rows.index(has_status(self.rows)[0])
        y, x = self.cursor
        return self.rows[top:], y - top, x


@contextlib.asynccontextmanager
async def staged(size):
    stage = await Stage(size).open()
    try:
        with without_clocks():
            yield stage
    finally:
        await stage.close()


async def assert_it_is_as_if_drawn_afresh(stage):
    async with staged(stage.term.getmaxyx()) as fresh:
        fresh.set_status(stage.term.status)
        if stage.term._port.view._output.end:
            fresh.write("part")
        if stage.is_reading and stage.options is not None:
            fresh.editor.text = stage.editor.text if stage.options.get("echo", True) else ""
            fresh.editor.cursor = stage.editor.cursor
            fresh.read_line(stage.options)
        await turns()
        assert has_status(stage.rows) == has_status(fresh.rows)
        assert len(has_status(stage.rows)) <= stage.screen.lines // 2
        if has_status(stage.rows):
            assert stage.field() == fresh.field()


@given(SIZES, st.lists(STEPS | DISRUPTIONS, min_size=8, max_size=30))
def test_the_screen_equals_one_drawn_afresh_and_the_scrollback_holds_no_status(size, steps):
    async def play():
        async with staged(size) as stage:
            for step in steps:
                await stage.take(*step)
                assert not has_status(stage.scrollback)
                if not stage.has_popup:
                    await assert_it_is_as_if_drawn_afresh(stage)
            stage.term.close()
            assert not has_status(stage.scrollback + stage.rows)

    asyncio.run(play())


@given(SIZES, st.lists(STEPS, min_size=8, max_size=30))
def test_what_stays_is_what_would_have_stayed_with_no_status(size, steps):
    async def transcript(steps):
        async with staged(size) as stage:
            for step in steps:
                await stage.take(*step)
        return "\n".join(stage.scrollback + stage.rows).rstrip(), stage.editor.text

    without = [step for step in steps if step[0] != "set_status"]
    assert asyncio.run(transcript(steps)) == asyncio.run(transcript(without))
