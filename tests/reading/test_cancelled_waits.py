"""A cancel at any await of any wait leaves the pending read as it was. `test_links` has sockets."""

from tests.support.cancel_scenes import TERMINAL_WAITS, WAITS

ON_THE_TTY = """
import types
from tests.support.cancel_scenes import cancel_everywhere

def type(keys):
    report({"type": keys})
    read_order()

async def shows(text):
    report({"shows": text})
    await order()

report(await cancel_everywhere(types.SimpleNamespace(win=win, type=type, shows=shows), seed=1))
"""


async def test_on_the_tty(run, device):
    child = await run(ON_THE_TTY, device)
    while isinstance(reported := await child.report(), dict):
        if "type" in reported:
            child.type(reported["type"])
        else:
            await child.mentions(reported["shows"])
        child.proceed()
    assert reported == sorted(WAITS + TERMINAL_WAITS * (device == "terminal"))
