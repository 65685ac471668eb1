"""Each of our waits, begun during a pending read and cancelled at each of its awaits in turn.

Keys keep coming meanwhile. Afterwards the read must have every key that the wait did not take,
once and in order. It must show them, and end at Enter.
"""

import asyncio
import itertools
import random
import string

import aiogetstr
from aiogetstr import Editor
from tests.support.harness import PATIENCE, turns

F2 = "\x1bOQ"
BRIEF = 0.005
WAITS = ["borrow", "borrowed key", "borrowed line", "binding", "bound key", "bound line"]
WAITS += ["completer", "completer with a menu", "suggester"]
TERMINAL_WAITS = ["interruptible", "suspend", "drain", "wait_closed"]


class Watching:
    """Awaits a coroutine, and tells `suspended` of each future that it stops at."""

    def __init__(self, coroutine, suspended):
        self.coroutine, self.suspended = coroutine, suspended

    def __await__(self):
        resume, value = self.coroutine.send, None
        while True:
            try:
                future = resume(value)
            except StopIteration as done:
                return done.value
            self.suspended(future)
            try:
                resume, value = self.coroutine.send, (yield future)
            except BaseException as error:
                resume, value = self.coroutine.throw, error


class Scene:
    """One read, and one wait that is cancelled at its await number `at`.

    With `is_late`, the cancel lands when that await is over but its task has yet to run.
    `device` has `win`, `type(keys)` and `await shows(text)`.
    """

    def __init__(self, device, wait, at, is_late, seed):
        self.device, self.wait, self.at, self.is_late = device, wait, at, is_late
        self.rng = random.Random(f"{seed} {wait} {at} {is_late}")
        self.keys = iter(string.ascii_letters)
        self.typed = self.taken = ""
        self.awaits = 0
        self.is_over = asyncio.Event()
        self.has_begun = False

    def type(self, count):
        keys = "".join(itertools.islice(self.keys, count))
        if keys:
            self.typed += keys
            self.device.type(keys)

    def suspended(self, future):
        task = asyncio.current_task()
        if self.awaits == self.at:
            if self.is_late and future is not None:
                future.add_done_callback(lambda _: task.cancel())
            else:
                task.get_loop().call_soon(task.cancel)
        self.awaits += 1
        if self.awaits < 10:
            self.type(self.rng.choice([0, 0, 1, 2]))

    async def watched(self, *arguments):
        """The wait, as a task or a hook. A hook that is called again does nothing."""
        if self.has_begun:
            return None
        self.has_begun = True
        try:
            return await Watching(self.body(), self.suspended)
        finally:
            self.is_over.set()

    async def body(self):
        win = self.device.win
        if self.wait.startswith("borrow"):
            async with aiogetstr.borrow(win, quiet=self.rng.choice([0, BRIEF])):
                await self.ask()
        elif self.wait in ("interruptible", "suspend"):
            async with getattr(win, self.wait)():
                await turns(3)
        elif self.wait == "drain":
            win.print("news")
            await win.drain()
            await turns(1)
        elif self.wait == "wait_closed":
            await win.wait_closed()
        else:
            await self.ask()
        return None if self.wait == "suggester" else []

    async def ask(self):
        win = self.device.win
        if self.wait.endswith("key"):
            key = await aiogetstr.read_key(win, timeout=BRIEF)
            self.taken += key.name if key else ""
        elif self.wait.endswith("line"):
            popup = Editor()
            try:
                await aiogetstr.wget_wstr(win, prompt="? ", editor=popup, timeout=BRIEF)
            finally:
                self.taken += popup.text
        else:
            await turns(3)

    async def binding(self, editor):
        await asyncio.wait([asyncio.create_task(self.watched())])

    def begin(self, editor):
        if self.wait.startswith(("binding", "bound")):
            editor.keys = {"F2": self.binding}
            self.device.type(F2)
        elif self.wait.startswith("completer"):
            editor.completer = self.watched
            editor.menu = "tab" if "menu" in self.wait else None
            self.device.type("\t")
        elif self.wait == "suggester":
            editor.suggester = self.watched
        else:
            self.task = asyncio.create_task(self.watched())

    async def play(self, prompt):
        """Return whether the wait got as far as the await at which it is cancelled."""
        device, editor = self.device, Editor()
        options = {"prompt": prompt, "editor": editor, "echo": True, "keep": False}
        read = asyncio.create_task(aiogetstr.wget_wstr(device.win, **options))
        try:
            self.type(1)
            await device.shows(prompt + self.typed)
            self.begin(editor)
            await self.is_over.wait()
            await turns(self.rng.randrange(4))
            self.type(2)
            wanted = "".join(key for key in self.typed if key not in self.taken)
            await device.shows(prompt + wanted)
            device.type("\r")
            assert (await read).text == wanted
        finally:
            read.cancel()
        return self.awaits > self.at


async def cancel_everywhere(device, seed):
    """Play every scene, and return the waits that were cancelled at least once."""
    is_terminal = isinstance(device.win, aiogetstr.Terminal)
    prompts = (f"{number}> " for number in itertools.count())
    cancelled = set()
    for wait, is_late in itertools.product(WAITS + TERMINAL_WAITS * is_terminal, (False, True)):
        for at in itertools.count():
            if wait == "wait_closed" and (at or is_late):  # only a cancel ends it
                break
            try:
                async with asyncio.timeout(PATIENCE):
                    if not await Scene(device, wait, at, is_late, seed).play(next(prompts)):
                        break
            except (AssertionError, TimeoutError) as error:
                raise AssertionError(f"{wait}, at await {at}, late: {is_late}") from error
            cancelled.add(wait)
    return sorted(cancelled)
