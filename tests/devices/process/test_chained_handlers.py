"""A program's handlers that chain to whatever they replace, which may be ours."""

import pytest

HANDLERS = """
calls = []
def first(signum, frame):
    calls.append("first")
class Chained:
    def __init__(self, name, passes_frame=True):
        self.name, self.passes_frame = name, passes_frame
    def __call__(self, signum, frame):
        calls.append(self.name)
        assert len(calls) < 50
        self.previous(signum, frame if self.passes_frame else None)
    def install(self):
        if signal.getsignal(SIGNAL) is not self:
            self.previous = signal.signal(SIGNAL, self)
a, b = Chained("a"), Chained("b", passes_frame=False)
def heard():
    calls.clear()
    signal.raise_signal(SIGNAL)
    return sorted(calls)
async def during_a_read(*handlers):
    read = await started(get_wstr())
    for handler in handlers:
        handler.install()
    report(heard())
    read.cancel()
    await asyncio.wait([read])
    report(heard())
"""


def setup(name):
    return f"SIGNAL = signal.{name}\n{HANDLERS}"


@pytest.mark.parametrize("device", ["window", "none"])
@pytest.mark.parametrize("name", ["SIGWINCH", "SIGCONT"])
@pytest.mark.parametrize("handlers", ["a", "ab"])
async def test_handlers_that_are_set_again_in_each_read_run_once(run, device, name, handlers):
    body = f"""
    signal.signal(SIGNAL, first)
    for is_set_again in (True, True, False, True, True, False):
        await during_a_read(*[{", ".join(handlers)}] * is_set_again)
    """
    child = await run(body, device, setup(name))
    assert await child.reports(12) == [[*handlers, "first"]] * 12


async def test_a_loop_of_handlers_that_we_cannot_see_into_still_ends(run):
    body = """
    await during_a_read(a)
    await during_a_read(a, b)
    await during_a_read()
    """
    child = await run(body, "none", setup("SIGWINCH"))
    _, _, *later = await child.reports(6)
    assert all(calls.count("b") == 1 and calls.count("a") in (1, 2) for calls in later)


async def test_a_signal_that_lands_in_the_programs_handler_reaches_it_again(run):
    body = """
    def handler(signum, frame):
        calls.append("handler")
        if len(calls) == 1:
            signal.raise_signal(SIGNAL)
    signal.signal(SIGNAL, handler)
    await during_a_read()
    """
    child = await run(body, "none", setup("SIGWINCH"))
    assert await child.report() == ["handler", "handler"]
