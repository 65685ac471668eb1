"""Random borrows, cancels and the like, while keys are typed that are all different.

So a key that is lost, doubled or out of order shows in what the reads have been given.
"""

import asyncio
import contextlib
import random

import aiogetstr
from aiogetstr import Editor, Terminal, borrow, read_key
from tests.support.harness import turns
from tests.support.twin_scenes import without_clocks

F1, F2 = "\x1bOP", "\x1bOQ"
FIRST_KEY = 0x4E00


def only_text(text):
    return [char for char in text if ord(char) >= FIRST_KEY]


class BorrowScene:
    """`device` has `win`, `type(keys)` and `resize()`."""

    def __init__(self, device, seed):
        self.device = device
        self.win = device.win
        self.rng = random.Random(seed)
        self.steps = []
        self.typed = []
        self.results = []
        self.overtaken = []  # finished answers, which are dropped if a cancel overtakes them
        self.taken = set()  # by any read so far, even one that a cancel has made give it back
        self.editors = []
        self.editor = self.new_editor()
        self.bindings = {"F1": self.pop_up, "F2": self.borrow_in_binding}
        self.editor.keys = {"Enter": self.note_line, **self.bindings}
        self.reading = None
        self.borrowers = []
        self.blocks = []
        self.borrowers_inside = 0
        self.answers = 0

    def new_editor(self):
        self.editors.append(Editor())
        return self.editors[-1]

    # The tasks

    async def read(self, editor):
        """Read a line or a key. An unfinished line stays in the editor."""
        rng = self.rng
        timeout = rng.choice([None, None, None, 0])
        if rng.random() < 0.3:
            key = await read_key(self.win, timeout)
            self.results.append(key.name if key else "")
            return
        call = rng.choice([aiogetstr.wgetnstr, aiogetstr.wgetn_wstr])
        options = {"editor": editor, "timeout": timeout, "echo": True, "keep": rng.random() < 0.5}
        result = await call(self.win, 999, prompt="> ", **options)
        if not editor.text:
            self.results.append(result.text)

    def note_line(self, editor):
        self.taken.update(only_text(editor.text))
        return NotImplemented

    async def question(self, keys):
        entered = []

        def enter(editor):
            entered.extend(only_text(editor.text))
            return NotImplemented

        editor = self.new_editor()
        editor.keys = {"Enter": enter, **keys}
        try:
            await self.read(editor)
        except asyncio.CancelledError:
            self.overtaken += entered
            raise

    async def pop_up(self, editor):
        await self.question(keys={})

    async def borrow_in_binding(self, editor):
        async with borrow(self.win, 0):
            await self.question(keys={})

    async def ask(self):
        async with borrow(self.win, 0):
            self.borrowers_inside += 1
            try:
                assert self.borrowers_inside == 1, "borrowers must take turns"
                for _ in range(self.rng.randrange(3)):
                    await turns(self.rng.choice([0, 0, 3]))
                    await self.question(self.bindings)
                    self.answers += 1
                await turns(self.rng.choice([0, 0, 3]))
            finally:
                self.borrowers_inside -= 1

    async def stay_inside(self, block):
        async with block():
            await asyncio.Event().wait()

    # The steps

    def type_text(self):
        for _ in range(self.rng.randint(1, 3)):
            self.typed.append(chr(FIRST_KEY + len(self.typed)))
            self.device.type(self.typed[-1])

    def press_binding(self):
        self.device.type(self.rng.choice([F1, F2]))

    def press_enter(self):
        self.device.type("\r")

    def start_read(self):
        if self.reading is None or self.reading.done():
            self.check_ending(self.reading)
            self.reading = asyncio.ensure_future(self.read(self.editor))

    def start_borrower(self):
        self.borrowers.append(asyncio.ensure_future(self.ask()))

    def cancel_read(self):
        if self.reading is not None:
            self.reading.cancel()

    def cancel_borrower(self):
        if waiting := [task for task in self.borrowers if not task.done()]:
            self.rng.choice(waiting).cancel()

    def end_read(self):
        if self.reading is not None and not self.reading.done():
            with contextlib.suppress(RuntimeError):  # it has no read yet
                self.rng.choice([self.editor.accept, self.editor.pause])()

    def resize(self):
        self.device.resize()

    def toggle_interruptible(self):
        if self.blocks:
            self.blocks.pop().cancel()
        elif isinstance(self.win, Terminal):
            self.blocks.append(asyncio.ensure_future(self.stay_inside(self.win.interruptible)))

    async def suspend(self):
        if isinstance(self.win, Terminal):
            await turns(30)  # keys that have not been fetched would be the child's
            with self.win.suspend():
                self.rng.choice([self.start_read, self.start_borrower, self.resize])()
                await turns(self.rng.choice([0, 2, 20]))

    # Playing

    def check_ending(self, task):
        if task is not None and not task.cancelled():
            task.result()

    def delivered(self):
        """Return each result and draft."""
        return [only_text(text) for text in self.results + [each.text for each in self.editors]]

    def missing(self):
        """Return the keys that no read has been given."""
        return set(self.typed).difference(*self.delivered(), self.overtaken)

    def check_keys(self):
        """Keys have been given out in order, and each to one read."""
        delivered = self.delivered()
        assert all(keys == sorted(keys) for keys in delivered), delivered
        keys = [key for keys in delivered for key in keys]
        assert len(keys) == len(set(keys)), delivered
        self.taken.update(keys, self.overtaken)
        assert self.taken == set(self.typed[: len(self.taken)]), "a key has overtaken another"

    async def play(self, count):
        try:
            with without_clocks():
                for _ in range(count):
                    await self.step()
                await self.wind_up()
        except Exception as error:
            error.add_note(" ".join(self.steps))
            raise

    async def step(self):
        steps = [self.type_text, self.start_read, self.start_borrower, self.press_enter] * 3
        steps += [self.cancel_read, self.cancel_borrower] * 2
        steps += [self.press_binding, self.end_read, self.resize, self.suspend]
        step = self.rng.choice([*steps, self.toggle_interruptible])
        pause = self.rng.choice([0, 0, 1, 2, 3, 40])
        self.steps += [step.__name__, str(pause)]
        if waiting := step():
            await waiting
        await turns(pause)
        self.check_keys()

    async def wind_up(self):
        """Press Enter until every task has ended, and every key has been read."""
        for block in self.blocks:
            block.cancel()
        for _ in range(200):
            await turns(30)
            tasks = [task for task in (self.reading, *self.borrowers) if task is not None]
            if not all(task.done() for task in tasks):
                self.device.type("\r")
            elif self.missing():
                self.start_read()
            else:
                break
        assert not self.missing(), self.delivered()
        assert all(task.done() for task in tasks), "a task hangs"
        for task in tasks:
            self.check_ending(task)
        self.check_keys()
        aiogetstr.flushinp(self.win)
