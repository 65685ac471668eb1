"""Ctrl-C and hang-ups while no read is pending."""

import asyncio
import random
import re
import signal

import pytest

from aiogetstr import OK, Editor, Interrupted, Reason, wgetnstr
from tests.support.harness import eventually, ok, paste, turns

UP_TO_CTRL_C = "[^\x03]*\x03"


async def wait_in_block(term):
    async with term.interruptible():
        await asyncio.Event().wait()


async def in_block(term):
    task = asyncio.create_task(wait_in_block(term))
    await turns()
    return task


@pytest.mark.parametrize("seed", range(10))
async def test_each_ctrl_c_is_heard_once_and_drops_only_what_waits_before_it(stream, seed):
    """Blocks and reads in any order, with keys arriving at any turn of the loop."""
    rng, term = random.Random(seed), stream.term
    keys = "".join(rng.choices(["a", "é", "bc", "\r", "\x03"], k=200)) + ".\r"
    story = ""  # a pattern for the keys: what reads took, and what blocks may have dropped

    async def typist():
        data = keys.encode()
        while data:
            size = rng.randint(1, 6)
            stream.type(data[:size])
            data = data[size:]
            await turns(rng.randrange(6))

    typing = asyncio.create_task(typist())
    may_drop = False
    while not story.endswith(re.escape(".\r")):
        if rng.random() < 0.5:
            try:
                async with term.interruptible():
                    await turns(rng.randrange(8))
            except Interrupted:
                story, may_drop = story + UP_TO_CTRL_C, True
            assert asyncio.current_task().cancelling() == 0
            continue
        result = await wgetnstr(term, 999)
        if may_drop and (result.reason, result.text) == (Reason.INTERRUPT, ""):
            story += UP_TO_CTRL_C  # it had arrived too when the block was interrupted
        else:
            story += re.escape(result.text + ("\r" if result.status == OK else "\x03"))
            may_drop = False
    await typing
    assert re.fullmatch(story, keys)


@pytest.mark.parametrize(
    ("keys", "lines"),
    [
        ("drop table orders;\r\x03", []),
        ("drop\r\x03later\r", ["later"]),
        ("one\r\x03two\r\x03later\r", ["", "later"]),
        ("half\x1b[99;133ulater\r", ["later"]),
        (paste("a\x03\r") + "\x1b[99;7u\x03later\r", ["later"]),
    ],
    ids=ascii,
)
@pytest.mark.parametrize("size", [1, 99])
async def test_ctrl_c_drops_the_keys_before_it(remote, keys, lines, size):
    block = await in_block(remote.term)
    before, after = keys[: keys.index("\r") // 2], keys[keys.index("\r") // 2 :]
    for piece in *before[:size], before[size:], after:
        remote.type(piece)
        await turns()
    with pytest.raises(Interrupted):
        await asyncio.wait_for(block, 30)
    remote.type("end\r")
    assert [(await remote.read("")).text for _ in (*lines, "end")] == [*lines, "end"]


async def test_ctrl_c_drops_a_line_that_a_cancelled_read_has_left(stream):
    await stream.cancel_once_it_has_taken(wgetnstr(stream.term, -1), "drop\r")
    stream.type("\x03")
    with pytest.raises(Interrupted):
        await wait_in_block(stream.term)
    assert await stream.read("next\r") == (OK, "next")


async def test_a_read_inside_the_block_takes_ctrl_c_itself(remote):
    with pytest.raises(Interrupted):
        async with remote.term.interruptible():
            assert (await remote.read("a\x03")).reason is Reason.INTERRUPT
            remote.type("\x03")
            await asyncio.Event().wait()


async def test_a_read_in_another_task_keeps_its_draft(remote):
    read, block = await remote.start(), await in_block(remote.term)
    remote.type("a\x03b\r")
    assert await read == (OK, "ab")
    with pytest.raises(Interrupted):
        await block


async def test_a_block_in_a_key_binding(remote):
    async def slow(editor):
        try:
            await wait_in_block(remote.term)
        except Interrupted:
            editor.insert("!")

    assert await remote.read("a\x1bOPb\x03\r", editor=Editor(keys={"F1": slow})) == (OK, "a!")


async def test_the_innermost_block_is_interrupted_first(remote):
    remote.type("\x03\x03")
    with pytest.raises(Interrupted):
        async with remote.term.interruptible():
            with pytest.raises(Interrupted):
                await wait_in_block(remote.term)
            await asyncio.Event().wait()


async def test_someone_elses_cancel_stays_a_cancel(remote):
    block = await in_block(remote.term)
    remote.type("\x03")
    await asyncio.sleep(0)
    block.cancel()
    await asyncio.wait([block])
    assert block.cancelled()
    with pytest.raises(TimeoutError):
        async with asyncio.timeout(0):
            await wait_in_block(remote.term)


async def test_a_pasted_ctrl_c_is_text(remote):
    block = await in_block(remote.term)
    remote.type(paste("\x03") + "\r")
    await turns()
    assert not block.done()
    block.cancel()
    assert await remote.read("", editor=Editor()) == (OK, "\x03")


async def test_the_end_of_input_is_no_hang_up(stream):
    block, closed = await in_block(stream.term), asyncio.create_task(stream.term.wait_closed())
    stream.socket.shutdown(1)
    await eventually(stream.reader.at_eof)
    await turns()
    assert not block.done() and not closed.done()
    stream.hang_up()
    await closed
    for waiting in block, wait_in_block(stream.term):
        with pytest.raises(ConnectionError):
            await waiting


async def test_wait_closed_beside_reads(remote):
    closed = asyncio.create_task(remote.term.wait_closed())
    for _ in range(2):
        assert await remote.read("a\r") == (OK, "a")
        await turns()
    assert not closed.done()
    remote.term.close()
    await closed


async def test_keys_past_the_limit_wait_in_the_stream(stream):
    block = await in_block(stream.term)
    stream.type("x" * 3_000_000 + "\r")
    await turns(500)
    assert len(stream.reader._buffer) > 1_900_000
    block.cancel()
    assert (await stream.read("", 1)).dropped == 2_999_999


BLOCK = """
async def block(term):
    try:
        async with term.interruptible():
            report("waiting")
            await asyncio.Event().wait()
    except (Interrupted, ConnectionError) as error:
        report(type(error).__name__)
"""


@pytest.mark.parametrize("handler", ["pass", "loop.add_signal_handler(2, report, 'theirs')"])
async def test_on_the_tty(run, handler):
    child = await run(
        f"""
        loop = asyncio.get_running_loop(); {handler}
        before = signal.getsignal(2), modes()
        for _ in 0, 1:
            await block(win)
        report((signal.getsignal(2), modes()) == before)
        report(await getstr())
        async with win.interruptible():
            await getstr(prompt=">")
        """,
        setup=BLOCK,
    )
    for keys in "ab\x03c", "\x03d\r":
        assert await child.report() == "waiting"
        child.type(keys)
        assert await child.report() == "Interrupted"
    assert await child.reports(2) == [True, ok("d")]
    await child.mentions(">")
    child.type("\x03")
    if handler == "pass":
        assert await child.exit_status() == -signal.SIGINT
        assert child.modes() == child.first_modes
    else:
        assert await child.report() == "theirs"


async def test_with_piped_input(run, tmp_path):
    (tmp_path / "input").write_text("a\x03\n")
    with open(tmp_path / "input") as file:
        child = await run("await block(win); report(await getstr())", setup=BLOCK, stdin=file)
    assert await child.report() == "waiting"
    child.type("\x03")
    assert await child.reports(2) == ["Interrupted", ok("a\x03")]


async def test_more_ctrl_c_stops_code_that_blocks(run):
    child = await run("async with win.interruptible(): report('blocked'); read_order()")
    assert await child.report() == "blocked"
    await eventually(lambda: child.type("\x03") or child.process.poll() is not None)
    assert await child.exit_status() == -signal.SIGINT


async def test_the_tty_hangs_up(run):
    setup = BLOCK + "signal.signal(signal.SIGHUP, signal.SIG_IGN)"
    child = await run("await block(win); report(await win.wait_closed())", setup=setup)
    assert await child.report() == "waiting"
    child.hang_up()
    assert await child.reports(2) == ["ConnectionResetError", None]


async def test_streaming_to_a_peer_that_keeps_up_can_be_interrupted(stream):
    stream.type("\x03")
    with pytest.raises(Interrupted):
        async with stream.term.interruptible():
            for _ in range(100):
                stream.term.print("line")
                await stream.term.drain()


@pytest.mark.parametrize("wait", ["await asyncio.Event().wait()", "read_order()"])
@pytest.mark.parametrize("is_read_ahead", [False, True])
async def test_ctrl_c_on_the_tty_drops_the_keys_before_it(run, wait, is_read_ahead):
    child = await run(
        f"""
        import contextlib
        await getstr(prompt=">")
        with contextlib.suppress(Interrupted):
            async with win.interruptible():
                report("waiting")
                {wait}
        report(await getstr())
        """
    )
    await child.mentions(">")
    child.type("slow\r" + "drop\r" * is_read_ahead)
    assert await child.report() == "waiting"
    child.type("drop table orders;\r")
    await eventually(lambda: child.unread() >= 19)
    child.type("\x03later\r")
    await eventually(lambda: child.unread() <= 6)
    child.proceed()
    assert await child.report() == ok("later")


async def test_ctrl_c_drops_no_piped_line_that_has_been_read_ahead(run, tmp_path):
    (tmp_path / "input").write_text("a\nb\n")
    with open(tmp_path / "input") as file:
        body = "await getstr(); await block(win); report(await getstr())"
        child = await run(body, setup=BLOCK, stdin=file)
    assert await child.report() == "waiting"
    child.type("\x03")
    assert await child.reports(2) == ["Interrupted", ok("b")]
