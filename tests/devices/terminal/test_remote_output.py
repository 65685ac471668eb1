"""`term.file`, and `redirect` on remote Terminals."""

import asyncio
import contextlib
import io
import itertools
import logging
import random
import sys

import pytest
import rich.console

from aiogetstr import testing
from tests.support.harness import turns


@pytest.mark.parametrize("size", [1, 2, 3, 99])
async def test_colour_crosses_writes_and_never_stains_the_prompt(remote, size):
    await remote.start(prompt="> ", initial="x")
    text = "a\x1b[31mb\nc\x1b[0md\x1b[2J\r\x1b[32me"
    for at in range(0, len(text), size):
        print(text[at : at + size], end="", file=remote.term.file, flush=True)
    await remote.shows("ab", "cd^[[2J^Me", "> x")
    cells = [(0, 0), (0, 1), (1, 0), (1, 1), (1, 9), (2, 0)]
    colours = [remote.screen.buffer[y][x].fg for y, x in cells]
    assert colours == ["default", "red", "red", "default", "green", "default"]


@pytest.mark.parametrize(("term_type", "colour"), [("xterm", "red"), ("dumb", "default")])
async def test_rich(connect, term_type, colour):
    remote = await connect(term_type=term_type)
    rich.console.Console(file=remote.term.file, _environ={"TERM": "xterm"}).print("[red]hot")
    await remote.shows("hot")
    assert remote.screen.buffer[0][0].fg == colour


def printed_by_a_thread(text):
    return asyncio.to_thread(print, text)


def printed_by_a_task(text):
    async def say():
        print(text, file=sys.stderr)

    return asyncio.create_task(say())


async def written_as_bytes(text):
    sys.stdout.buffer.write(text.encode() + b"\n")


async def logged(text):
    logging.getLogger("chatter").error(text)


@pytest.mark.parametrize("seed", range(10))
async def test_each_client_gets_its_own_output_and_the_server_the_rest(monkeypatch, seed):
    rng, numbers = random.Random(seed), itertools.count()
    log = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", log)
    monkeypatch.setattr(sys, "stderr", log)
    monkeypatch.setattr(logging.getLogger("chatter"), "handlers", [logging.StreamHandler()])
    attributes, for_server = dict(vars(log)), []

    async def say(expected):
        for _ in range(rng.randrange(3)):
            expected.append(text := f"é{next(numbers)}")
            await rng.choice([printed_by_a_thread, printed_by_a_task, written_as_bytes, logged])(
                text
            )
            await turns(rng.randrange(3))

    async def client():
        expected = []
        async with testing.terminal(rows=40) as (term, user):
            for _ in range(3):
                await say(for_server)
                with term.redirect():
                    await say(expected)
                    with term.redirect() if rng.random() < 0.3 else contextlib.nullcontext():
                        await say(expected)
                    await say(expected)
                    late = asyncio.create_task(say(for_server))  # it starts after the block ends
                await late
            assert [row for row in user.screen if row] == expected

    await asyncio.gather(*(client() for _ in range(4)))
    assert (sys.stdout, vars(log), log.write_through) == (log, attributes, False)
    log.flush()
    assert sorted(log.buffer.getvalue().decode().split()) == sorted(for_server)


async def test_blocks_of_one_task_may_end_in_any_order(capsys):
    async with testing.terminal() as (first, one), testing.terminal() as (second, two):
        outer, inner = first.redirect(), second.redirect()
        outer.__enter__()
        inner.__enter__()
        outer.__exit__(None, None, None)
        print("second")
        inner.__exit__(None, None, None)
        print("server")
        assert (one.screen[0], two.screen[0], capsys.readouterr().out) == ("", "second", "server\n")
