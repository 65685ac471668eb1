"""Every Python block in the README and the docs is run, and every link leads somewhere."""

import contextlib
import os
import re
import signal
import socket
import sys

import asyncssh
import pytest

from tests.support.harness import HOST, ROOT, loop_name, paste
from tests.support.servers import ssh_command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = {
    f"{page.stem} {index}": code
    for page in PAGES
    if page.stem != "reference"  # its examples are the docstrings', which tests/api runs
    for index, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.S))
}
SERVERS = {"network 0", "recipes 15", "recipes 16"}
# It needs the tty to edit and end its line.
EDITOR = """#!/bin/sh
printf + >> "$1"; printf "editing %s " "$(cat "$1")"; read -r more; echo "$more" >> "$1"
"""
EDITING = ["one\x18\x05", "editing one+", "twx\x7fo\r", "> one+two"]
EDITING += ["\x18\x05", "editing one+two+", "\x03", "> one+two+", "\r", "got one+two+"]
# What to wait for, what to type then, and so on
SESSIONS = {
    "README 0": [">", "héllo\r", "0 héllo"],
    "README 1": ["name:", "l\x01a\r", "hello, al"],
    "calls 0": ["name:", "al\r", "Password:", "abc\r", "al>", "hi\r", "3 HI", "\x04"],
    "calls 1": ["Name:", "al\r", "NEWLINE al"],
    "curses 0": [">", "hi\r", "got hi"],
    "drafts 0": [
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
    "editor 0": [">", "q\t \x1bOP\r", "got quit help", "\x04"],
    "forms 0": ["Name", "al\tb\t!\r", "Sure", "y", "['al!', 'b']"],
    "history 0": [">", "hi\r", "the last entry is hi"],
    "keys 0": [">", "no\x02\x15hi\x18u\t", "got HI"],
    "menus 0": ["> Type / for", "/", "/quit  leave", "\t\r\r", "got /help", "/q\t\r\r"],
    "menus 1": ["Table:", "o", "order_items", "\x15u\t\r\r", "describing users"],
    "menus 2": ["PIN: four digits", "x" + paste("12-34"), "PIN: ****", "\r", "accepted"],
    "recipes 0": ["Name:", "x" * 40 + "\x15al\r", "hello, al"],
    "recipes 1": ["PIN", "a\th\t123\t\x1b[Z\x1b[Z\x1b[Zl\r", "al@h, with a PIN of 3 digits"],
    "recipes 2": ["Port  22", "\x7f\t22\t!\r", "{'Host': 'example.or!', 'Port': '2222'}"],
    "recipes 3": [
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
    "recipes 4": [">", "hi\x1b", "Quit?", "n!", "> hi!", "\x1b", "Quit?", "y", "INTERRUPT hi!"],
    "recipes 5": [">", *EDITING],
    "recipes 6": ["To:", "al\t", " alice  alan ", "\t\t", "[alan]", "\r\r", "writing to alan"],
    "recipes 7": ["Port:", "80x\x0f\x1b\r\r", "A port is", "\x7f\r", "using 80"],
    "recipes 8": ["File:", "my \t\t\r", "opening my tools/editor"],
    "recipes 9": [">", *EDITING],
    "recipes 10": [">", "no\x03yes\r", "working on yes", "\x03", "stopped", "\x04"],
    "recipes 11": [">", "a ", "still here", "b\r", "['a', 'b']", "\x04"],
    "recipes 12": ["q: stop", "\r", "line 23", " ", "line 45", "q"],
    "recipes 13": [">", "a\r b\rmy password\rc\r", "history has ['a', 'c']", "\x04"],
    "recipes 14": ["passed"],
    "recipes 17": ["Name:", "al\r", ">", "hi\r", "al: hi", "\x04"],
    "recipes 18": ["A semicolon", "sel\t", "select", "\r", "...", "1;\r", "'select\\n1;'"],
    "status 0": [">", "tea\rmore", "no idea about tea", "\x15\x04"],
    "status 1": ["fetch>", "a.txt\rb", "saved a.txt", "\x15\x04"],
    "status 2": [">", "tea\r", "That is all.", "\x04"],
    "status 3": [
        "build>",
        "web\rmy",
        "Deploy web?",
        "y!",
        "build> my!",
        "\x15",
        "deployed",
        "\x04",
    ],
    "testing 0": ["passed"],
    "terminal 1": ["^[[2J is shown, not obeyed"],
    "terminal 0": ["tick", "hi\r", "you said hi"],
}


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


@pytest.mark.parametrize("name", sorted(BLOCKS.keys() - SERVERS))
async def test_block(spawn, tmp_path, name):
    child = start(spawn, BLOCKS[name], tmp_path)
    for index, step in enumerate(SESSIONS[name]):
        if index % 2:
            child.type(step)
        else:
            await child.mentions(step)
        if SESSIONS[name][index + 1 :] == ["\x04"]:  # only a pending read takes it as a key
            await child.until(lambda: child.rows[-1].endswith(">"))
    assert await child.exit_status() == 0


async def test_a_form_outlasts_a_screen_that_is_too_small(spawn, tmp_path):
    child = start(spawn, BLOCKS["recipes 1"], tmp_path)
    await child.mentions("PIN")
    child.type("al\th\t123")
    await child.mentions("PIN   ***")
    child.resize(2, 4)
    await child.shows("User", "Host")
    child.resize(24, 80)
    await child.shows("User  al", "Host  h", "PIN   ***")
    child.type("\r")
    await child.mentions("al@h, with a PIN of 3 digits")


async def test_the_servers(spawn, tmp_path):
    key = asyncssh.generate_private_key("ssh-ed25519")
    key.write_private_key(tmp_path / "host_key")
    key.write_public_key(tmp_path / "authorized_keys")
    (tmp_path / "host_key").chmod(0o600)
    telnet, ssh = free_ports(2)
    ports = {"2323": telnet, "2222": ssh}
    code = re.sub("2323|2222", lambda port: ports[port[0]], BLOCKS["network 0"])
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


async def test_a_password_login(spawn, tmp_path):
    asyncssh.generate_private_key("ssh-ed25519").write_private_key(tmp_path / "host_key")
    (port,) = free_ports(1)
    server = start(spawn, BLOCKS["recipes 15"].replace("2222", port), tmp_path)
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
    server = start(spawn, BLOCKS["recipes 16"].replace("2323", port), tmp_path)
    await server.mentions("listening")
    client = spawn(["telnet", HOST, port])
    await client.mentions(">")
    client.type("hi\rhalf")
    await client.mentions("> half")
    server.process.send_signal(signum)
    await client.mentions("goodbye")
    assert await server.exit_status() == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
        slugs = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
        assert anchor in ("", *slugs), (target, anchor)
