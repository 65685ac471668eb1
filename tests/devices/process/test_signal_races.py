"""Signals that land while handlers are being set, run or removed."""

import asyncio
import os
import signal

import pytest

from tests.support.harness import ok

OWNERS = {
    "nobody": "",
    "ignored": "signal.signal(signal.SIGWINCH, signal.SIG_IGN)",
    "python": "signal.signal(signal.SIGWINCH, lambda *_: None)",
    "C": "import readline",
    "C over python": "signal.signal(signal.SIGWINCH, lambda *_: None); import readline",
}

HANDLERS_NOW = """
from ctypes import c_void_p, pythonapi
pythonapi.PyOS_getsig.restype = c_void_p
def handlers():
    numbers = signal.SIGWINCH, signal.SIGCONT
    return [(signal.getsignal(n), pythonapi.PyOS_getsig(int(n))) for n in numbers]
"""


@pytest.mark.parametrize("device", ["window", "none"])
@pytest.mark.parametrize("owner", OWNERS)
@pytest.mark.parametrize("name", ["SIGWINCH", "SIGCONT"])
async def test_a_signal_at_each_line_that_handles_signals(run, device, owner, name):
    """One read for each line of signals.py that a read runs, interrupted there."""
    child = await run(
        f"""
        def trace(frame, event, argument):
            nonlocal lines_left
            if frame.f_code.co_filename.endswith("process/signals.py"):
                lines_left -= event == "line"
                if lines_left == 0 and event == "line":
                    signal.raise_signal(signal.{name})
                return trace

        before, line, lines_left = handlers(), 0, 0
        while lines_left <= 0:
            lines_left = line = line + 1
            sys.settrace(trace)
            read = await started(get_wstr())
            signal.raise_signal(signal.{name})
            read.cancel()
            with contextlib.suppress(asyncio.CancelledError):
                await read
            sys.settrace(None)
            assert handlers() == before, line
        report(line)
        """,
        device,
        OWNERS[owner] + HANDLERS_NOW,
        emulate=False,
    )
    assert await child.report() > 50
    assert b"Traceback" not in child.output


@pytest.mark.parametrize("device", ["window", "terminal", "none"])
@pytest.mark.parametrize("owner", OWNERS)
async def test_a_stream_of_signals_while_reads_come_and_go(run, device, owner):
    """Some gaps lie inside C functions, where only chance can put a signal."""
    child = await run(
        """
        before, stop = handlers(), asyncio.ensure_future(order())
        while not stop.done():
            await getstr(timeout=0.001)
        report(handlers() == before)
        report(await get_wstr())
        """,
        device,
        OWNERS[owner] + HANDLERS_NOW,
        emulate=False,
    )
    for count in range(20_000):
        os.kill(child.process.pid, signal.SIGWINCH)
        for _ in range(count // 1000):  # from back to back, to gaps in which a read can finish
            await asyncio.sleep(0)
    child.proceed()
    assert await child.report() is True
    child.type("ab\r")
    assert await child.report() == ok("ab")
    assert b"Traceback" not in child.output, child.output.decode()


async def test_a_c_handler_that_leads_back_to_ours_is_called_once(run):
    """What C code leaves when it saves the handler during one read and restores it after."""
    child = await run(
        """
        read = await started(getstr())
        pythons = c_void_p(pythonapi.PyOS_getsig(int(signal.SIGWINCH)))
        signal.raise_signal(signal.SIGWINCH)
        await read
        pythonapi.PyOS_setsig(int(signal.SIGWINCH), pythons)
        read = await started(getstr())
        signal.raise_signal(signal.SIGWINCH)
        report(await read)
        """,
        "none",
        HANDLERS_NOW,
    )
    assert await child.report() == [410, "", "RESIZE"]


async def test_without_ctypes_a_resize_is_heard_and_sigterm_restores_the_terminal(run):
    body = "while True: report(await getstr(prompt='>'))"
    child = await run(body, "terminal", "sys.modules['ctypes'] = None")
    await child.shows(">")
    child.resize(10, 40)
    assert await child.report() == [410, "", "RESIZE"]
    child.process.terminate()
    assert await child.exit_status() == -signal.SIGTERM
    assert child.modes() == child.first_modes
