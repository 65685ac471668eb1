"""The marks by which MUD clients find a prompt: RFC 885's EOR, and RFC 858's GA."""

import asyncio
import contextlib
import os
import re
import shutil

import pytest
from telnetlib3.telopt import CMD_EOR, EOR, GA, SGA

import aiogetstr
from tests.support.harness import HOST, PATIENCE, turns
from tests.support.servers import DO, DONT, ECHO, IAC, NAWS, SB, SE, TTYPE, WILL, WONT

MUD = IAC + WILL + TTYPE + IAC + SB + TTYPE + b"\0Mudlet" + IAC + SE + IAC + WONT + NAWS
TERMINAL = IAC + DO + ECHO + IAC + WONT + TTYPE + IAC + WONT + NAWS
DUMB = MUD.replace(b"Mudlet", b"dumb") + IAC + DO + ECHO


def readable(output):
    """The output with its marks spelled out, and without negotiation or escape codes."""
    output = output.replace(IAC + GA, b"<GA>").replace(IAC + CMD_EOR, b"<EOR>")
    return re.sub(rb"\xff[\xfb-\xfe].|\xff\xfa.*?\xff\xf0|\x1b\[[0-9?;]*.", b"", output).decode()


@contextlib.asynccontextmanager
async def talking(serve, handler, greeting, **options):
    """Yields `say(data, until)`, which returns the output up to some text."""
    served = await serve("telnet", **options)
    served.handler = handler
    reader, writer = await asyncio.open_connection(HOST, served.port, limit=1 << 24)

    async def say(data, until):
        writer.write(data)
        return await asyncio.wait_for(reader.readuntil(until), PATIENCE)

    writer.write(greeting)
    with contextlib.closing(writer):
        yield say


async def game(term):
    term.write("Name: ")
    await aiogetstr.wget_wstr(term)
    await aiogetstr.wget_wstr(term, prompt="Password: ", echo=False)
    editor = aiogetstr.Editor()
    read = asyncio.create_task(aiogetstr.wget_wstr(term, prompt="hp 9> ", editor=editor))
    await turns()
    term.print("A rat bites you.")
    editor.prompt = "hp 8> "
    await read
    await aiogetstr.wget_wstr(term, prompt="hp 7> ")
    term.print("bye")


async def transcript(serve, greeting, **options):
    async with talking(serve, game, greeting, **options) as say:
        output = await say(b"", b"Name: ") + await say(b"al\r\n", b"Password: ")
        return output + await say(b"pw\r\n", b"hp 8> ") + await say(b"flee\r\nquit\r\n", b"bye")


@pytest.mark.parametrize(
    ("answers", "mark"),
    [
        (b"", "<GA>"),
        (IAC + DONT + EOR, "<GA>"),
        (IAC + DO + EOR, "<EOR>"),
        (IAC + DO + EOR + IAC + DO + SGA, "<EOR>"),
        (IAC + DO + EOR + IAC + DONT + EOR, "<GA>"),
        (IAC + DO + SGA, ""),
        (IAC + DO + SGA + IAC + DONT + SGA, "<GA>"),
    ],
)
async def test_each_prompt_has_the_mark_that_the_client_has_chosen(serve, answers, mark):
    output = await transcript(serve, answers + MUD, go_ahead=True)
    wanted = "Name: #Password: #hp 9> #\nA rat bites you.\nhp 9> #\nhp 8> #hp 7> #\nbye"
    assert output.startswith(IAC + WILL + EOR)
    assert readable(output) == wanted.replace("#", mark).replace("\n", "\r\n")


@pytest.mark.parametrize("client", [MUD, TERMINAL, DUMB], ids=["MUD", "terminal", "dumb"])
async def test_the_marks_and_their_offer_are_all_that_it_adds(serve, client):
    marked = await transcript(serve, client, go_ahead=True)
    unmarked = marked.removeprefix(IAC + WILL + EOR).replace(IAC + GA, b"")
    assert marked != unmarked == await transcript(serve, client)


@pytest.mark.parametrize("client", [TERMINAL, DUMB], ids=["terminal", "dumb"])
async def test_an_echoed_key_gets_none_but_a_prompt_under_output_does(serve, client):
    async def handler(term):
        editor = aiogetstr.Editor(keys={"!": lambda _: term.print("news")})
        await aiogetstr.wget_wstr(term, prompt="> ", editor=editor)
        term.print("bye")

    async with talking(serve, handler, IAC + DO + EOR + client, go_ahead=True) as say:
        assert readable(await say(b"", IAC + CMD_EOR)).endswith("> <EOR>")
        echo = await say(b"a", b"a") + await say(b"b", b"b") + await say(b"\x7fc", b"c")
        assert IAC not in echo
        assert readable(await say(b"!", IAC + CMD_EOR)).endswith("news\r\n> ac<EOR>")
        assert IAC not in await say(b"\r", b"bye")


@pytest.mark.parametrize("client", [MUD, TERMINAL, DUMB], ids=["MUD", "terminal", "dumb"])
async def test_whole_lines_get_none_in_a_read_with_no_prompt(serve, client):
    """TinTin++ would show a blank line for each."""

    async def handler(term):
        read = asyncio.create_task(aiogetstr.wget_wstr(term))
        await turns()
        for text in "A hall.\n", "A rat.\n", "hp 9> ":
            term.write(text)
        await read

    async with talking(serve, handler, client, go_ahead=True) as say:
        output = readable(await say(b"", IAC + GA)).replace("\r", "")
    assert output == "A hall.\nA rat.\nhp 9> <GA>"


async def test_a_mark_keeps_its_place_behind_output_that_waits(serve):
    async def handler(term):
        term.write("ÿ" * 1_500_000 + "\n")
        read = asyncio.create_task(aiogetstr.wget_wstr(term, prompt="> "))
        await turns()
        term.print("bye")
        await read

    async with talking(serve, handler, MUD, go_ahead=True, encoding="latin-1") as say:
        output = await say(b"", b"bye")
    assert output.endswith(IAC * 3_000_000 + b"\r\n> " + IAC + GA + b"\r\nbye")


async def test_a_wrong_value_is_named():
    with pytest.raises(TypeError, match="go_ahead"):
        await aiogetstr.telnet.start_server(game, port=0, go_ahead="yes")


async def test_tintin_takes_each_prompt_for_one(serve, spawn, tmp_path):
    async def handler(term):
        async for line in aiogetstr.lines(term, prompt="hp 9> "):
            term.print("You", line)

    served = await serve("telnet", go_ahead=True)
    served.handler = handler
    script = tmp_path / "script"
    script.write_text(
        "#event {IAC EOR} {#math marks $marks + 1; #showme {marks: $marks}}\n#variable marks 0\n"
        f"#session game {HOST} {served.port}\n"
    )
    tintin = shutil.which("tt++", path=os.environ["PATH"] + ":/usr/games")
    client = spawn([tintin, "-G", script], env={"HOME": str(tmp_path)})
    await client.mentions("marks: 1")
    client.type("look\r")
    await client.mentions("You look")
    await client.mentions("marks: 2")
