"""A line that is there before its read takes a short way, which nobody should be able to tell."""

import asyncio
import random

import pytest

import aiogetstr
from aiogetstr import Editor
from aiogetstr._reading import waiting_line
from aiogetstr._reading.waiting_line import _read_waiting_line
from tests.support.harness import LEFT, UP, Remote, paste

WORDS = ["a", "word ", "日本", "e\u0301", "#", "x" * 30]
KEYS = [LEFT, UP, "\x7f", "\x15", "\x19", "\x1f", "\x0f", "\x12", "\x16", "\x18(", "\x18)", "\x18e"]
KEYS += ["\x18(a\rb\x18)\x18e"]  # a macro that goes on into the next read
KEYS += ["\t", "\x1b2", "\x1b[2~", "\x1b[200~", "\x1b[201~", "\x03", "\x04", paste("1\r2")]
OPTIONS = [
    *[{}] * 8, {"prompt": "> "}, {"prompt": "two\n\x1b[1mrows "}, {"echo": False}, {"keep": False},
    {"initial": "so far"}, {"max_bytes": 9}, {"width": 7}, {"dialect": aiogetstr.dialects.NCURSES},
]  # fmt: skip
CHANGES = [
    ("mask", "*", None), ("mode", "vi", "emacs"), ("prompt", "$ ", ""), ("text", "draft", ""),
    ("multiline", True, False), ("highlighter", "\x1b[1m{}".format, None), ("footer", "foot", ""),
    ("is_complete", lambda text: "#" not in text, None),
    ("keys", {"Enter": Editor.abort}, {}), ("keys", {"C-j": "insert-newline"}, {}),
    ("keys", {"#": Editor.pause}, {}), ("keys", {"a x": "backward-char"}, {}),
    ("keys", {"LF": "insert-newline"}, {}), ("placeholder", "say", ""),
    ("on_insert", str.upper, None), ("menu", "typing", None), ("menu", "tab", None),
]  # fmt: skip


def typed_ahead(seed, count):
    rng = random.Random(seed)
    return "".join(
        "".join(rng.choices(WORDS + KEYS * (rng.random() < 0.25), k=rng.randrange(4)))
        + rng.choice(["\r", "\r", "\n", "\r\n", "\r\0"])
        for _ in range(count)
    )


async def any_reads(win, seed, count, look):
    """All that a program could learn from a run of reads, with `look` for its device."""
    rng, editor, seen, undo = random.Random(seed), Editor(), [], None
    if seed % 2:
        editor.completer = lambda word: [word + "1", (word + "2", "second")]
    for _ in range(count):
        if undo and rng.random() < 0.5:
            setattr(editor, *undo)
            undo = None
        elif not undo and rng.random() < 0.2:
            name, value, usual = rng.choice(CHANGES)
            setattr(editor, name, value)
            undo = name, usual
        options = rng.choice(OPTIONS) | {"editor": rng.choice([editor, editor, None]), "timeout": 0}
        n = rng.choice([-1, -1, -1, 0, 5])
        if rng.random() < 0.1:
            result = await aiogetstr.mvwgetnstr(win, 1, 2, n, **options)
        else:
            result = await aiogetstr.wgetnstr(win, n, **options)
        seen.append([repr(result), result.text, repr(editor), repr(editor.key), look(rng)])
    return [seen, list(editor.history)]


class Way:
    """Stands in for `_read_waiting_line`: it counts the short ways, or allows none."""

    def __init__(self, is_short):
        self._is_short, self.count = is_short, 0

    async def __call__(self, *arguments):
        result = await _read_waiting_line(*arguments) if self._is_short else None
        self.count += result is not None
        return result


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
async def test_any_reads_on_a_terminal_give_and_write_the_same(monkeypatch, seed):
    monkeypatch.setattr("aiogetstr._reading.queue.TURN", 60)  # or what is drawn depends on time
    outcomes = []
    for way in Way(is_short=False), Way(is_short=True):
        monkeypatch.setattr(waiting_line, "_read_waiting_line", way)
        remote = await Remote(6, 20).open()
        remote.type(typed_ahead(seed, 400))

        def look(rng, remote=remote):
            if rng.random() < 0.1:
                remote.term.print("label", end=rng.choice(["", "\n"]))
            return bytes(remote.output)

        outcomes.append(await any_reads(remote.term, seed, 80, look))
        await remote.close()
    assert outcomes[1] == outcomes[0]
    assert way.count > 0


IN_A_WINDOW = """
from tests.reading.test_waiting_line import Way, any_reads, typed_ahead
aiogetstr._reading.queue.TURN = 60
curses.raw()
outcomes, queue = [], aiogetstr._api.targets.port_of(win).queue
for way in Way(is_short=False), Way(is_short=True):
    aiogetstr._reading.waiting_line._read_waiting_line = way
    outcomes.append([])
    for seed in range(20):
        field = curses.newwin(5, 20, 0, 0)
        field.keypad(True), field.scrollok(seed % 2), curses.echo(), flushinp(field)
        queue.feed(("\\x1b[201~" + typed_ahead(seed, 400)).encode())

        def look(rng):
            (curses.echo if rng.random() < 0.9 else curses.noecho)()
            if rng.random() < 0.1:
                curses.ungetch(rng.choice(["p", "\\n", curses.KEY_LEFT, curses.KEY_RESIZE]))
            return contents(field), field.getyx()

        outcomes[-1].append(await any_reads(field, seed, 60, look))
report([*outcomes, way.count])
"""


async def test_any_reads_in_a_window_give_and_draw_the_same(run):
    child = await run(IN_A_WINDOW, "window", emulate=False)
    the_long_way, the_short_way, count = await child.report()
    assert the_short_way == the_long_way
    assert count > 100


async def test_a_line_outlasts_a_cancel_while_its_echo_is_held_up(remote, monkeypatch):
    await remote.read("one\rtwo\rthree\r")
    with monkeypatch.context() as patch:
        patch.setattr(remote.term._port, "backlog", asyncio.Event().wait)
        read = await remote.start()
        read.cancel()
        await asyncio.wait([read])
    assert [(await remote.read("")).text for _ in range(2)] == ["two", "three"]
