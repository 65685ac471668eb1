"""Every Python block in the README and the docs is run, and every link leads somewhere.

A program's name is the heading that it stands under, on whichever page. If several have the same
heading, add " / " and a piece of code that only one of them has.
"""

import contextlib
import os
import re
import signal
import socket
import sys

import asyncssh
import pytest

from tests.support.harness import HOST, ROOT, eventually, loop_name, paste
from tests.support.servers import ssh_command
from tests.tools.reference import anchor

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
HEADING_OR_BLOCK = re.compile(r"^#+ ([^\n]*)|```(\w*)\n(.*?)```", re.M | re.S)
SERVERS = {"Telnet and SSH", "A password login over SSH", "Stopping a server", "MUDs"}
# It needs the tty to edit and end its line.
EDITOR = """#!/bin/sh
printf + >> "$1"; printf "editing %s " "$(cat "$1")"; read -r more; echo "$more" >> "$1"
"""
EDITING = ["one\x18\x05", "editing one+", "twx\x7fo\r", "> one+two"]
EDITING += ["\x18\x05", "editing one+two+", "\x03", "> one+two+", "\r", "got one+two+"]
# What to wait for, what to type then, and so on
SESSIONS = {
    "aiogetstr / wgetnstr": [">", "héllo\r", "0 héllo"],
    "aiogetstr / ainput": ["name:", "l\x01a\r", "hello, al"],
    "Whole lines": ["name:", "al\r", "Password:", "abc\r", "al>", "hi\r", "3 HI", "\x04"],
    "Reading a line": ["Name:", "al\r", "NEWLINE al"],
    "Coming from C curses and `win.getstr()`": [">", "hi\r", "got hi"],
    "Drafts: several lines, colour, suggestions and a footer": [
        "0 of 140",
        "a /b\x1b\rc",
        "6 of 140",
        "\r",
        "sent 'a /b\\nc'",
        "a\x06\x05!",
        "7 of",
        "\x03",
        "0 of",
        "/quit\r",
    ],
    "Editor": [">", "q\t \x1bOP\r", "got quit help", "\x04"],
    "Forms: fields, pop-ups, hot keys and the mouse": [
        "Name",
        "al\tb\t!\r",
        "Sure",
        "y",
        "['al!', 'b']",
    ],
    "History": [">", "hi\r", "the last entry is hi"],
    "Binding keys": [">", "no\x02\x15hi\x18u\t", "got HI"],
    "Menus, placeholders and filters": [
        "> Type / for",
        "/",
        "/quit  leave",
        "\t\r\r",
        "got /help",
        "/q\t\r\r",
    ],
    "Slow completers": ["Table:", "o", "order_items", "\x15u\t\r\r", "describing users"],
    "Filtering what is typed": [
        "PIN: four digits",
        "x" + paste("12-34"),
        "PIN: ****",
        "\r",
        "accepted",
    ],
    "A field in a box": ["Name:", "x" * 40 + "\x15al\r", "hello, al"],
    "Tab between fields": [
        "PIN",
        "a\th\t123\t\x1b[Z\x1b[Z\x1b[Zl\r",
        "al@h, with a PIN of 3 digits",
    ],
    "Several fields with initial values": [
        "Port  22",
        "\x7f\t22\t!\r",
        "{'Host': 'example.or!', 'Port': '2222'}",
    ],
    "A chat with a draft for each channel": [
        "#general>",
        "one\x0etwo",
        "#random> two",
        "\x0e",
        "<bot> message 1",
        "!",
        "#general> one!",
        "\x0e\r",
        "<you> two",
        "\x04",
    ],
    "A pop-up": [">", "hi\x1b", "Quit?", "n!", "> hi!", "\x1b", "Quit?", "y", "INTERRUPT hi!"],
    "`$EDITOR` from curses": [">", *EDITING],
    "A menu in a status bar": [
        "To:",
        "al\t",
        " alice  alan ",
        "\t\t",
        "[alan]",
        "\r\r",
        "writing to alan",
    ],
    "Validation": ["Port:", "80x\x0f\x1b\r\r", "A port is", "\x7f\r", "using 80"],
    "A full-width footer": ["Ctrl-D quits", "hi", "> hi", "\x15\x04"],
    "Completing file names": ["File:", "my \t\t\r", "opening my tools/editor"],
    "`$EDITOR` inline": [">", *EDITING],
    "Ctrl-C": [">", "no\x03yes\r", "working on yes", "\x03", "stopped", "\x04"],
    "Rich and logging": [">", "a ", "still here", "b\r", "['a', 'b']", "\x04"],
    "A pager": ["q: stop", "\r", "line 23", " ", "line 45", "q"],
    "Keeping a line out of history": [
        ">",
        "a\r b\rmy password\rc\r",
        "history has ['a', 'c']",
        "\x04",
    ],
    "Testing a prompt": ["passed"],
    "From aioconsole": ["Name:", "al\r", ">", "hi\r", "al: hi", "\x04"],
    "From prompt_toolkit": ["A semicolon", "sel\t", "select", "\r", "...", "1;\r", "'select\\n1;'"],
    "The status, and questions in mid-draft": [">", "tea\rmore", "no idea about tea", "\x15\x04"],
    "Progress bars with rich": ["fetch>", "a.txt\rb", "saved a.txt", "\x15\x04"],
    "Streaming Markdown": [">", "tea\r", "That is all.", "\x04"],
    "Asking a question in mid-draft": [
        "build>",
        "web\rmy",
        "Deploy web?",
        "y!",
        "build> my!",
        "\x15",
        "deployed",
        "\x04",
    ],
    "Testing your prompts": ["passed"],
    "A curses program, or `ainput`": ["passed"],
    "Pads, panels and borders": [
        "│> ",
        "hi",
        "tick 1",
        "\x1bOP",
        "F1 closes this",
        "\x1bOP" + paste("a\nb"),
        "│> hia b",
        "\r",
        "<you> hia b",
        "",
        "│>    ",
        "\x15\x04",
    ],
    "Other output": ["^[[2J is shown, not obeyed"],
    "Terminal": ["tick", "hi\r", "you said hi"],
}


def programs():
    """Yield the heading and the code of each Python block."""
    for page in PAGES:
        if page.stem == "reference":  # its examples are the docstrings', which tests/api runs
            continue
        heading = page.name
        for title, language, code in HEADING_OR_BLOCK.findall(page.read_text()):
            heading = title or heading
            if language == "python":
                yield heading, code


def code_of(name):
    wanted, _, piece = name.partition(" / ")
    found = [code for heading, code in programs() if heading == wanted and piece in code]
    assert len(found) == 1, f"{len(found)} programs have the name {name!r}"
    return found[0]


def test_every_program_is_run():
    run = {code_of(name) for name in [*SESSIONS, *SERVERS]}
    assert [heading for heading, code in programs() if code not in run] == []


def start(spawn, code, folder):
    if loop_name() == "uvloop":
        code = "import uvloop\n" + code.replace("asyncio.run(", "uvloop.run(")
    (folder / "my tools").mkdir()
    (editor := folder / "my tools" / "editor").write_text(EDITOR)
    editor.chmod(0o700)
    path = f"{editor.parent}:{os.environ['PATH']}"
    env = {"HOME": str(folder), "PATH": path, "EDITOR": editor.name}
    return spawn([sys.executable, "-c", code], env=env, cwd=folder)


def free_ports(count):
    with contextlib.ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_server((HOST, 0))) for _ in range(count)]
        return [str(free.getsockname()[1]) for free in sockets]


@pytest.mark.parametrize("name", SESSIONS)
async def test_a_program(spawn, tmp_path, name):
    child = start(spawn, code_of(name), tmp_path)
    for index, step in enumerate(SESSIONS[name]):
        if index % 2:
            child.type(step)
        else:
            await child.mentions(step)
        if SESSIONS[name][index + 1 :] == ["\x04"]:  # only a pending read takes it as a key
            await child.until(lambda: child.rows[-1].endswith(">"))
    assert await child.exit_status() == 0


async def test_a_form_outlasts_a_screen_that_is_too_small(spawn, tmp_path):
    child = start(spawn, code_of("Tab between fields"), tmp_path)
    await child.mentions("PIN")
    child.type("al\th\t123")
    await child.mentions("PIN   ***")
    child.resize(2, 4)
    await child.shows("User", "Host")
    child.resize(24, 80)
    await child.shows("User  al", "Host  h", "PIN   ***")
    child.type("\r")
    await child.mentions("al@h, with a PIN of 3 digits")


async def test_pads_and_panels_outlast_any_size(spawn, tmp_path):
    child = start(spawn, code_of("Pads, panels and borders"), tmp_path)
    await child.mentions("│> ")
    child.type("draft\x1bOP")
    for size in (4, 30), (2, 2), (1, 1), (30, 250):
        child.resize(*size)
        await eventually(child.has_read_all)
    await child.mentions("│> draft ")


async def test_a_footer_follows_the_width(spawn, tmp_path):
    child = start(spawn, code_of("A full-width footer"), tmp_path)
    await child.mentions("quits")
    child.type("hi")
    for cols in 80, 20, 8, 60:
        child.resize(24, cols)
        await child.shows("> hi", "Ctrl-D quits".rjust(cols)[:cols])


async def test_the_servers(spawn, tmp_path):
    key = asyncssh.generate_private_key("ssh-ed25519")
    key.write_private_key(tmp_path / "host_key")
    key.write_public_key(tmp_path / "authorized_keys")
    (tmp_path / "host_key").chmod(0o600)
    telnet, ssh = free_ports(2)
    ports = {"2323": telnet, "2222": ssh}
    code = re.sub("2323|2222", lambda port: ports[port[0]], code_of("Telnet and SSH"))
    await start(spawn, code, tmp_path).mentions("listening")
    commands = {HOST: ["telnet", HOST, telnet], "al": ssh_command(ssh, "-i", tmp_path / "host_key")}
    for name, command in commands.items():
        client = spawn(command)
        await client.mentions(f"hello, {name}")
        client.type("slow\r\x03")
        await client.mentions("interrupted")
        client.type("again\r")
        await client.mentions("AGAIN")
    await spawn([*commands["al"], "once"]).mentions("ONCE")


async def test_the_mud(spawn, tmp_path):
    (port,) = free_ports(1)
    await start(spawn, code_of("MUDs").replace("2323", port), tmp_path).mentions("listening")
    client = spawn(["telnet", HOST, port])
    await client.mentions("Name:")
    client.type("Ada\rlook\r")
    await client.mentions("You look.")


async def test_a_password_login(spawn, tmp_path):
    asyncssh.generate_private_key("ssh-ed25519").write_private_key(tmp_path / "host_key")
    (port,) = free_ports(1)
    server = start(spawn, code_of("A password login over SSH").replace("2222", port), tmp_path)
    await server.until(lambda: re.search(r"with the password \S{12}$", "".join(server.rows)))
    password = "".join(server.rows)[-12:]
    client = spawn(ssh_command(port, "-oPreferredAuthentications=password"))
    await client.mentions("password:")
    client.type("wrong\r")
    await client.until(lambda: "".join(client.rows).count("password:") == 2)
    client.type(f"{password}\r")
    await client.mentions("al>")


@pytest.mark.parametrize("signum", [signal.SIGINT, signal.SIGTERM])
async def test_stopping_a_server(spawn, tmp_path, signum):
    (port,) = free_ports(1)
    server = start(spawn, code_of("Stopping a server").replace("2323", port), tmp_path)
    await server.mentions("listening")
    client = spawn(["telnet", HOST, port])
    await client.mentions(">")
    client.type("hi\rhalf")
    await client.mentions("> half")
    server.process.send_signal(signum)
    await client.mentions("goodbye")
    assert await server.exit_status() == 0


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {"", *map(anchor, headings)}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for target, place in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            if not (path.exists() and place in anchors(path)):
                broken.append(f"{page.name}: {target}#{place}")
    assert broken == []
