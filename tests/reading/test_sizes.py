"""Each limit ten times over, under a memory cap; and sequences on a slow link."""

import asyncio
import subprocess

import pytest

from tests.support.harness import LEFT, eventually, ok, paste
from tests.support.keys import REPLIES

LIMIT = 1 << 20
CAP = """
import resource, wcwidth, uvloop
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (60 << 20),) * 2)
"""


@pytest.mark.parametrize("wrap", [str, paste])
async def test_a_typed_line_ten_times_the_limit(run, device, wrap):
    body = """
        r = await getstr(dialect=dialects.NCURSES_6_1, editor=Editor())
        report([len(r.text), r.dropped]); report(await getstr())
        """
    child = await run(body, device, CAP, emulate=False)
    child.type(wrap("x" * 10 * LIMIT) + "\rnext\r")
    assert await child.reports(2) == [[LIMIT, 9 * LIMIT], ok("next")]
    assert b"\a" in child.output


async def test_a_piped_line_ten_times_the_limit(run, tmp_path):
    (tmp_path / "input").write_bytes(b"x" * LIMIT + b"\n" + b"y" * 10 * LIMIT + b"\nnext\n")
    body = """
        report(len(await ainput()))
        try:
            await ainput()
        except ValueError as error:
            report(str(error))
        report(await ainput())
        """
    with open(tmp_path / "input") as file:
        child = await run(body, "none", CAP, stdin=file)
    message = "a line of the input is over the limit of 1,048,576 characters"
    assert await child.reports(3) == [LIMIT, message, "next"]


async def test_an_endless_piped_line_is_refused(run):
    with subprocess.Popen(["sh", "-c", "yes | tr -d '\\n'"], stdout=subprocess.PIPE) as endless:
        child = await run("await ainput()", "none", CAP, stdin=endless.stdout)
        assert await child.exit_status() == 1
    assert b"over the limit" in child.output


async def test_type_ahead_waits_in_the_kernel_and_none_is_dropped(run, device):
    child = await run(
        """
        await getstr(); report("resting"); await order()
        report([(await getstr()).text == f"{number:>63}" for number in range(10_240)].count(True))
        """,
        device,
        CAP,
        emulate=False,
    )
    child.type("\r" + "".join(f"{number:>63}\r" for number in range(10_240)))
    assert await child.report() == "resting"
    await eventually(lambda: child.unread() > 0)
    assert child.untyped() > 400_000
    child.proceed()
    assert await child.report() == 10_240


@pytest.mark.parametrize("sequence", ["\x1b]52;{}\x07", "\x1b[{}m"])
async def test_a_huge_sequence_is_skipped(run, device, sequence):
    child = await run("report(await getstr())", device, CAP)
    child.type("a" + sequence.format("1" * 4_000_000) + "b\r")
    assert await child.report() == ok("ab")


async def test_an_unterminated_sequence_ends_after_a_silence(run, device):
    child = await run("report(await getstr())", device)
    child.type("a\x1b]" + "1" * 40_960)
    await child.sent(b"\a")
    child.type("b\r")
    assert await child.report() == ok("ab")


@pytest.mark.parametrize("editor", ["None", "Editor()"])
async def test_100_000_marks_on_one_letter(run, device, editor):
    body = f"for _ in 0, 1: report(len((await getnstr(200_000, editor={editor})).text))"
    child = await run(body, device, CAP, emulate=False)
    line = "ae" + "\u0301" * 100_000
    child.type(f"{line}\r{line}\x7f\r")
    assert await child.reports(2) == [100_002, 1]


async def test_a_flood_of_edits_on_a_long_draft_is_bounded(run, device):
    body = "report(len((await getnstr(2_000_000, editor=Editor())).text))"
    child = await run(body, device, CAP, emulate=False)
    child.type("x" * LIMIT + "\x15\x19" * 100 + "a\x7f" * 50_000 + "\x7f" * 50_000 + "\r")
    assert await child.report() == LIMIT - 50_000


async def test_replies_split_anywhere_never_reach_the_text(run, device):
    child = await run("while True: report(await getstr())", device, env={"ESCDELAY": "20000"})
    for reply in REPLIES:
        for byte in f"a{reply}b".encode():
            child.type(bytes([byte]))
            await eventually(lambda: child.unread() == 0)
        child.type("\r")
        assert await child.report() == ok("ab"), reply


async def test_a_slow_link_outlasts_the_escape_delay(remote):
    read = await remote.start()
    remote.type("ab" + LEFT[:2])
    asyncio.get_running_loop().call_later(0.12, remote.type, LEFT[2:] + "\r")
    assert (await read).text == "a"


@pytest.mark.slow
async def test_a_lone_escape_comes_after_the_escape_delay(remote, monkeypatch):
    assert (await remote.read("\x1b", timeout=0.3)).text == "\x1b"
    monkeypatch.setenv("ESCDELAY", "20000")
    assert (await remote.read("\x1b", timeout=0.3)).text == ""
