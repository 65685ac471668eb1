"""Ctrl-C and hang-ups while no read is pending."""

import asyncio
import random
import signal

import pytest

from aiogetstr import OK, Editor, Interrupted, Reason, wgetnstr
from tests.support.harness import eventually, ok, paste, turns


async def wait_in_block(term):
    async with term.interruptible():
        await asyncio.Event().wait()


async def in_block(term):
    task = asyncio.create_task(wait_in_block(term))
    await turns()
    return task


@pytest.mark.parametrize("seed", range(10))
async def test_each_ctrl_c_is_heard_once_and_no_other_key_is_lost(stream, seed):
    """Blocks and reads in any order, with keys arriving at any turn of the loop."""
    rng, term = random.Random(seed), stream.term
    keys = "".join(rng.choices(["a", "é", "bc", "\r", "\x03"], k=200)) + ".\r"
    heard, text = 0, ""

    async def typist():
        data = keys.encode()
        while data:
            size = rng.randint(1, 6)
            stream.type(data[:size])
            data = data[size:]
            await turns(rng.randrange(6))

    typing = asyncio.create_task(typist())
    while not text.endswith(".\r"):
        if rng.random() < 0.5:
            try:
                async with term.interruptible():
                    await turns(rng.randrange(8))
            except Interrupted:
                heard += 1
            assert asyncio.current_task().cancelling() == 0
        else:
            result = await wgetnstr(term, 999)
            heard += result.reason is Reason.INTERRUPT
            text += result.text + ("\r" if result.status == OK else "")
    await typing
    assert (text, heard) == (keys.replace("\x03", ""), keys.count("\x03"))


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

    assert await remote.read("a\x1bOPb\x03\r", editor=Editor(keys={"F1": slow})) == (OK, "a!b")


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
    assert await child.reports(2) == [True, ok("abcd")]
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
