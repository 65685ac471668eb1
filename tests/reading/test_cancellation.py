"""Nothing is lost, and nothing is left behind."""

import asyncio
import random

import pytest

from aiogetstr import OK, Editor, wget_wch
from tests.support.harness import ok, turns


async def cancel_after(task, count):
    await turns(count)
    task.cancel()
    await asyncio.wait([task])
    return [] if task.cancelled() else [task.result()]


@pytest.mark.parametrize("delay", range(5))
@pytest.mark.parametrize("with_editor", [False, True])
async def test_a_line_comes_once_whichever_turn_the_cancel_lands_in(stream, delay, with_editor):
    editor = Editor() if with_editor else None
    read = await stream.start(editor=editor, initial=">")
    stream.type("one\r")
    results = await cancel_after(read, delay)
    results += [
        await stream.read("two\r", editor=editor, initial=">") for _ in range(2 - len(results))
    ]
    assert results == [(OK, ">one"), (OK, ">two")]
    if editor:
        assert list(editor.history) == [">one", ">two"]


@pytest.mark.parametrize(("chunks", "text"), [(["\rha"], "half"), (["\r", "ha"], "lf")])
async def test_a_cancel_drops_a_typed_draft_but_not_half_a_streamed_line(stream, chunks, text):
    await stream.read(chunks[0])
    read = await stream.start()
    stream.type("".join(chunks[1:]))
    await cancel_after(read, 8)
    assert await stream.read("lf\r") == (OK, text)


@pytest.mark.parametrize("delay", range(5))
async def test_a_key_comes_once(stream, delay):
    read = asyncio.create_task(wget_wch(stream.term))
    await turns()
    stream.type("\x1b[Ab")
    keys = await cancel_after(read, delay)
    assert keys + [await wget_wch(stream.term) for _ in range(2 - len(keys))] == [259, "b"]


@pytest.mark.parametrize("delay", range(4))
@pytest.mark.parametrize("option", ["", "editor=Editor()"])
async def test_a_cancelled_hidden_line_never_reaches_a_visible_read(run, device, delay, option):
    child = await run(
        f"""
        import select
        read = await started(wgetnstr(win, 80, echo=False, {option}))
        report("type")
        select.select([0], [], [])
        for _ in range({delay}):
            await asyncio.sleep(0)
        read.cancel(); await asyncio.wait([read])
        report("type")
        report(await wgetnstr(win, 80))
        """,
        device,
    )
    for keys in ("QZ\r", "seen\r"):
        assert await child.report() == "type"
        child.type(keys)
    assert await child.report() == ok("seen")
    assert b"QZ" not in child.output


@pytest.mark.parametrize("option", ["None", "Editor()"])
async def test_lines_stream_in_under_random_cancels(run, device, option):
    child = await run(
        f"""
        import random
        rng, editor, found, cancels = random.Random(1), {option}, [], 0
        while len(found) < 3000:
            read = asyncio.ensure_future(wgetnstr(win, 80, editor=editor))
            for _ in range(rng.randrange(4)):
                await asyncio.sleep(0)
            read.cancel(); await asyncio.wait([read])
            if read.cancelled():
                cancels += 1
            else:
                found.append(read.result().text)
                if len(found) % 100 == 0:
                    report("more")
        report([found, cancels > 100])
        """,
        device,
        emulate=False,
    )
    rng = random.Random(2)
    sent = [f"{number} " + "é" * rng.randrange(30) for number in range(3000)]
    for start in range(0, 3000, 100):
        child.type("\r".join(sent[start : start + 100]) + "\r")
        assert await child.report() == "more"
    assert await child.report() == [sent, True]


@pytest.mark.parametrize("device", ["window", "none"])
async def test_cancellation_leaves_nothing_behind(run, device):
    child = await run(
        """
        def state():
            wakeup = signal.set_wakeup_fd(-1); signal.set_wakeup_fd(wakeup)
            handlers = [signal.getsignal(number) for number in signal.valid_signals()]
            caught = [line for line in open("/proc/self/status") if line.startswith("SigCgt")]
            fds = sorted(os.listdir("/proc/self/fd"))
            return modes(), handlers, caught, wakeup, fds, len(asyncio.all_tasks())

        await getstr(timeout=0)  # opens the descriptors that last as long as the process
        before = state()
        read = await started(getstr(timeout=0.05, editor=Editor()))
        during = state()
        read.cancel(); await asyncio.wait([read])
        report([read.cancelled(), during != before, state() == before])
        await order()
        calls = []
        sys.setprofile(lambda frame, *_: calls.append(frame.f_code.co_filename))
        await asyncio.sleep(0.1)  # past the read's timeout, with input waiting
        sys.setprofile(None)
        report([[*filter(is_ours, calls)], os.read(0, 9).decode()])
        """,
        device,
    )
    assert await child.report() == [True, True, True]
    assert child.output.rfind(b"\x1b[?2004l") > child.output.rfind(b"\x1b[?2004h") >= 0
    child.type("a\n")
    child.proceed()
    assert await child.report() == [[], "a\n"]


async def test_a_cancelled_stream_read_leaves_the_reader_free(stream):
    await cancel_after(await stream.start(), 0)
    stream.type("mine")
    assert await stream.reader.read(9) == b"mine"
    assert asyncio.all_tasks() == {asyncio.current_task()}
