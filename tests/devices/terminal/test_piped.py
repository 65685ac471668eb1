"""Pipes, files and /dev/null on standard input."""

import asyncio
import os
import random
import subprocess

import pytest

from tests.support.harness import environment, ok, program

TEXT = "one\n\nzwölf 日本\x7f\x1b[D\t\x04\nlast\n"
EXPECTED = TEXT.split("\n")[:-1]
EACH_LINE = """
while True:
    try:
        async for line in lines(prompt="\\x1b[1m> "):
            report(line)
        return report(None)
    except ValueError as error:
        report(f"{type(error).__name__}: {error}")
"""


@pytest.fixture(params=[None, "loop_without_readers"])
def platform(request):
    return request.param


@pytest.fixture(params=["pipe", "file"])
def feed(request, run, tmp_path, platform):
    async def feed(data, body=EACH_LINE):
        (tmp_path / "input").write_bytes(data)
        with open(tmp_path / "input", "rb") as file:
            if request.param == "file":
                return await run(body, "none", "", platform, stdin=file)
            cats.append(subprocess.Popen(["cat"], stdin=file, stdout=subprocess.PIPE))
            with cats[-1].stdout as pipe:
                return await run(body, "none", "", platform, stdin=pipe)

    cats = []
    yield feed
    for cat in cats:
        cat.kill()
        cat.wait()


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        ("\ufeff" + TEXT).encode("utf-16-be"),
        TEXT.replace("\n", "\r").encode(),
        TEXT.encode()[:-1],
    ],
    ids=["plain", "bom", "utf-16 crlf", "utf-16-be", "cr", "no final newline"],
)
async def test_the_same_lines_however_they_were_saved(feed, data):
    child = await feed(data)
    assert await child.reports(5) == [*EXPECTED, None]
    assert child.output == b""


async def test_a_legacy_code_page_is_named_and_later_lines_are_read(feed):
    child = await feed("one\ncafé\nthree\n".encode("cp1252"))
    first, error, *rest = await child.reports(4)
    assert (first, rest) == ("one", ["three", None])
    assert all(part in error for part in ("UnicodeDecodeError", "utf-8", "line 2", "encoding="))


async def test_utf_16_without_a_mark_is_named(feed):
    child = await feed("one\ntwo\n".encode("utf-16-le"))
    assert "UTF-16" in await child.report()


@pytest.mark.parametrize(
    ("option", "text"), [("encoding='cp1252'", "café"), ("errors='replace'", "caf\ufffd")]
)
async def test_encoding_or_errors_mends_it(feed, option, text):
    child = await feed(b"caf\xe9\n", f"async with open_terminal({option}): report(await getstr())")
    assert await child.report() == ok(text)


async def test_limits_and_endings(feed):
    body = "for _ in range(4): r = await getnstr(3); report([*r, r.reason.name, r.dropped])"
    child = await feed(b"abcde\nxy", body)
    end = [-1, "", "EOF", 0]
    assert await child.reports(4) == [[*ok("abc"), 2], [-1, "xy", "EOF", 0], end, end]


async def test_dev_null(run, platform):
    child = await run("report(await getstr())", "none", "", platform, stdin=subprocess.DEVNULL)
    assert await child.report() == [-1, "", "EOF"]


async def test_a_slow_pipe_keeps_its_flags_and_half_a_line_through_a_cancel(run):
    readable, writable = os.pipe()
    os.write(writable, b"\xef\xbb\xbfha")
    child = await run(
        """
        read = await started(getstr())
        blocking = os.get_blocking(0)
        read.cancel(); await asyncio.wait([read])
        report([blocking, os.get_blocking(0)])
        report(await getstr())
        """,
        "none",
        stdin=readable,
    )
    assert await child.report() == [True, True]
    os.write(writable, b"lf\n")
    assert await child.report() == ok("half")
    os.close(readable)
    os.close(writable)


@pytest.mark.outside
async def test_ainput_prompts_as_input_does_and_agetpass_falls_back_to_stdin(platform):
    body = "print(await ainput('\\x1b[1mname: '), await agetpass('pw: ')); await ainput()"
    setup = "os.environ['REPORT_FD'] = str(os.open(os.devnull, os.O_WRONLY))"
    done = await asyncio.to_thread(
        subprocess.run,
        program(body, "none", setup, platform),
        input=b"al\nsecret",
        capture_output=True,
        env=environment(),
        start_new_session=True,
    )
    assert done.stdout == b"name: al secret\n"
    assert done.stderr.startswith(b"pw: ")
    assert b"EOFError" in done.stderr


async def test_agetpass_prefers_the_terminal_to_a_pipe(feed):
    child = await feed(b"data\n", "report([await agetpass(), await ainput()])")
    await child.shows("Password:")
    child.type("QZ\r")
    assert await child.report() == ["QZ", "data"]
    assert b"QZ" not in child.output


THE_LONG_WAY = """
from aiogetstr._reading.queue import KeyQueue
KeyQueue.take_line = lambda *_: None
"""
ANY_CALLS = """
import random
rng, found, loop = random.Random({seed}), [], lines(n=12)
while True:
    try:
        match rng.choice(["lines", "lines", "ainput", "ainput", "getnstr", "sleep"]):
            case "lines":
                try:
                    found.append(await anext(loop))
                except ValueError:
                    loop = lines(n=12)
                    raise
            case "ainput":
                found.append(await ainput())
            case "getnstr":
                found.append(list(await getnstr(12)))
                if found[-1] == [ERR, ""]:
                    break
            case "sleep":
                await asyncio.sleep(0)
    except ValueError as error:
        found.append(str(error))
    except (EOFError, StopAsyncIteration):
        break
report(found)
"""


@pytest.mark.parametrize("seed", range(3))
async def test_lines_that_are_waiting_come_as_a_whole_read_would_give_them(feed, seed):
    rng = random.Random(seed)
    pieces = [b"a", b"word ", "é日".encode(), b"\0", b"\xff", b"\r", b"\r\n", b"\n", b"\x1b[D"]
    data = b"".join(rng.choices(pieces, [9, 9, 3, 0.2, 0.2, 1, 3, 6, 1], k=3000))
    child = await feed(data, THE_LONG_WAY + ANY_CALLS.format(seed=seed))
    expected = await child.report()
    assert len(expected) > 700
    assert await (await feed(data, ANY_CALLS.format(seed=seed))).report() == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("sys.stdin = __import__('io').StringIO('other')", "other"),
        ("sys.stdin.close()", None),
        ("os.dup2(1, 0)", "typed"),
    ],
)
async def test_ainput_follows_stdin_though_it_has_read_ahead(run, tmp_path, change, expected):
    (tmp_path / "input").write_text("data\n" * 100)
    body = f"""
        import aiogetstr._reading.queue as queue; queue.TURN = 60
        await ainput(), await ainput()
        {change}
        try:
            report(await ainput("? "))
        except EOFError:
            report(None)
        """
    with open(tmp_path / "input") as file:
        child = await run(body, "none", stdin=file)
    await child.mentions("?")
    child.type("typed\r")
    assert await child.report() == expected


async def test_other_tasks_run_while_lines_pour_in(feed):
    body = """
        turns, since = 0, {}
        async def count():
            nonlocal turns
            while True:
                await asyncio.sleep(0)
                turns += 1
        counting = asyncio.ensure_future(count())
        async for line in lines():
            time.sleep(0.001)
            since[turns] = since.get(turns, 0) + 1
        report(max(since.values()))
        """
    assert await (await feed(b"x\n" * 100, body)).report() <= 3


@pytest.mark.parametrize(
    ("setting", "line"),
    [
        ("utf-8:replace", "caf\ufffd"),
        ("utf-8:surrogateescape", "caf\udce9"),
        (":backslashreplace", "caf\\xe9"),
        ("", "UnicodeDecodeError"),  # though Python's default, in this locale, lets it through
    ],
    ids=ascii,
)
async def test_the_users_error_handler_is_followed(run, tmp_path, platform, setting, line):
    (tmp_path / "input").write_bytes(b"caf\xe9\n" * 2)
    body = """
        for _ in "12":
            try:
                report(await ainput())
            except UnicodeDecodeError:
                report("UnicodeDecodeError")
    """
    with open(tmp_path / "input") as file:
        env = {"PYTHONIOENCODING": setting}
        child = await run(body, "none", "", platform, stdin=file, env=env)
    assert await child.reports(2) == [line] * 2


async def test_read_key_gives_a_byte_that_surrogateescape_has_let_through(feed):
    body = """
        async with open_terminal(errors="surrogateescape") as term:
            report((await read_key(term)).text)
    """
    child = await feed(b"\xff\n", body)
    assert await child.report() == "\udcff"


async def test_an_inner_blocks_encoding_lasts_until_the_terminal_is_closed(feed):
    body = """
        async with open_terminal():
            async with open_terminal(encoding="cp1252"):
                pass
            report(await getstr())
    """
    child = await feed(b"caf\xe9\n", body)
    assert await child.report() == ok("café")
