"""Other people's output beside a draft."""

import asyncio
import random

import pytest

from aiogetstr import Editor, lines
from tests.support.harness import LEFT, Remote, turns

EARLY_WRITERS = {
    "queue": """
        import logging.handlers, queue
        records = queue.Queue()
        logging.handlers.QueueListener(records, logging.StreamHandler()).start()
        say = lambda: records.put(logging.makeLogRecord({"msg": "news"}))
        """,
    "kept stream": "say = lambda stream=sys.stderr: print('news', file=stream)",
    "kept write": "say = lambda write=sys.stdout.write: write('news\\n')",
    "kept buffer": "say = lambda buffer=sys.stdout.buffer: buffer.write(b'news\\n')",
    "original": "say = lambda: sys.__stdout__.writelines(['ne', 'ws\\n'])",
    "tee": """
        class Tee:
            copy = ""
            def write(self, text):
                self.copy += text
                return sys.__stdout__.write(text)
            def __getattr__(self, name):
                return getattr(sys.__stdout__, name)
        sys.stdout = Tee()
        say = lambda: print("news") or sys.stdout.copy.index("news")
        """,
}


@pytest.mark.parametrize("writer", EARLY_WRITERS)
async def test_a_stream_kept_from_before_the_read_writes_above_it(run, writer):
    body = "read = await started(ainput('> ')); await order(); say(); await read; say()"
    child = await run(body + "; await order()", "none", EARLY_WRITERS[writer])
    await child.shows(">")
    child.type("hel")
    await child.shows("> hel")
    child.proceed()
    await child.shows("news", "> hel")
    child.type("lo\r")
    await child.until(lambda: child.rows[:2] == ["news", "> hello"] and child.cursor[0] >= 2)


async def test_redirections_may_end_in_any_order(run):
    body = """
        before = dict(vars(sys.stdout))
        first, second = win.redirect(), win.redirect()
        first.__enter__(); second.__enter__(); first.__exit__(None, None, None)
        read = await started(getstr(prompt=">"))
        print("news")
        second.__exit__(None, None, None)
        report(vars(sys.stdout) == before); await read
        """
    child = await run(body)
    assert await child.report() is True
    await child.shows("news", ">")


@pytest.mark.parametrize(
    "prompt",
    ["".join(f"row {number}\n" for number in range(30)) + "> ", "-" * 80 * 30 + "> "],
    ids=["lines", "wrapped"],
)
async def test_the_top_of_a_tall_prompt_is_written_once(remote, prompt):
    read = await remote.start(prompt=prompt, editor=Editor())
    remote.type("x" * 100)
    await turns()
    remote.term.print("news")
    remote.type("\r")
    await read
    await remote.until(lambda: remote.rows[-3:] == ["news", "> " + "x" * 78, "x" * 22])
    head = prompt.removesuffix("> ").replace("\n", "").encode()
    assert remote.output.replace(b"\r\n", b"").count(head) == 1


@pytest.mark.parametrize("prompt", ["> ", ""])
@pytest.mark.parametrize(
    ("first", "second", "rows"),
    [
        ("50%\r", "99%\r", ["50%", "99%"]),
        ("wait |\b", "/\b", ["wait |", "wait /"]),
        ("\r" + "#" * 80, "\r" + "=" * 80, ["#" * 80, "=" * 80]),
        ("50%\x1b[G", "\x1b[Kok\n", ["50%", "ok"]),
    ],
)
async def test_progress_shows_above_the_draft_until_overwritten(
    remote, prompt, first, second, rows
):
    await remote.start(prompt=prompt, initial="draft")
    for text, row in zip((first, second), rows, strict=True):
        remote.term.write(text)
        await remote.shows(row, prompt + "draft")


async def test_a_printed_carriage_return_shows_before_blocking_code(run):
    body = "await started(ainput('>')); print('50%', end='\\r'); read_order()"
    await (await run(body, "none")).shows("50%", ">")


@pytest.mark.parametrize("cluster", ["👍🏽", "🇩🇪", "❤️"])
async def test_a_label_that_we_never_saw_stays(run, cluster):
    body = 'print("Name: ", end="", flush=True); await get_wstr(editor=Editor()); await order()'
    child = await run(body, "none")
    await child.sent(b"Name: \x1b[?2004h\x1b[K")
    for keys in (cluster, "y", LEFT, "\x05", "\x7f", "\x7f", "z"):
        seen = len(child.output)
        child.type(keys)
        await child.until(lambda seen=seen: len(child.output) > seen)
    await child.shows("Name: z")
    child.resize(24, 40)
    child.type("!")
    await child.shows("Name: z!")


async def test_what_would_move_other_text_is_left_out_everywhere(remote):
    marks = "\u202e\u2067\u2028\u2029\u202a\u2069"
    editor = Editor(completer=lambda word: [f"a{marks}b", f"c{marks}d"])
    read = await remote.start(prompt=f"{marks}> ", editor=editor)
    remote.term.print(f"one{marks}two")
    remote.term.print(f"\x1b[1m{marks}bold", styled=True)
    remote.type("\t\r")
    await read
    await remote.shows("onetwo", "bold", "ab  cd", ">")
    assert remote.output.isascii()


async def test_a_socket_pair_has_no_peer(stream):
    assert stream.term.peer is None


async def test_a_flood_shows_at_once_and_the_draft_returns_in_a_lull(remote, monkeypatch):
    monkeypatch.setattr("aiogetstr._devices.terminal.terminal_port._BURST_GAP", 60)
    await remote.start(prompt="> ", initial="draft")
    for turn in range(50):
        for number in range(20):
            remote.term.print(turn, number)
            assert f"{turn} {number}" in remote.rows[-2:]
        await asyncio.sleep(0)
    await remote.until(lambda: remote.rows[-2:] == ["49 19", "> draft"])
    assert remote.output.count(b"draft") == 1 + 16 + 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
async def test_a_flood_leaves_the_screen_that_a_trickle_leaves(monkeypatch, seed):
    screens = []
    for gap in 0, 60:
        monkeypatch.setattr("aiogetstr._devices.terminal.terminal_port._BURST_GAP", gap)
        rng, remote, editor = random.Random(seed), await Remote(400, 12).open(), Editor()
        editor.footer, term, seen = rng.choice(["", "foot"]), remote.term, []
        term.write(rng.choice(["", "label "]))
        reading = asyncio.ensure_future(read_all(term, rng.choice(["", "> "]), editor))
        for _ in range(25):
            for _ in range(rng.randrange(12)):
                term.write(rng.choice(["line\n", "line\n", "part", "x" * 12, "\r", "\n"]))
            match rng.randrange(6):
                case 0:
                    remote.type(rng.choice(["a", "long words ", "\r", "\x7f", "\x01"]))
                case 1:
                    term.print("a child starts on a row of its own")
                    with term.suspend():
                        pass
            await turns()
            seen.append((remote.rows, remote.cursor))
        reading.cancel()
        await remote.close()
        screens.append(seen)
    assert screens[0] == screens[1]


async def read_all(term, prompt, editor):
    async for _ in lines(term, prompt=prompt, editor=editor):
        pass
