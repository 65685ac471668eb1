"""Every Python block in the README and the docs is run, and every link leads somewhere."""

import re
import socket
import sys

import asyncssh
import pytest

from tests.support.harness import HOST, ROOT, loop_name
from tests.support.servers import ssh_command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = {
    f"{page.stem} {index}": code
    for page in PAGES
    for index, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.S))
}
# What to wait for, what to type then, and so on
SESSIONS = {
    "README 0": [">", "héllo\r", "0 héllo"],
    "calls 0": ["Name:", "al\r", "NEWLINE al"],
    "calls 1": ["name:", "al\r", "Password:", "abc\r", "al>", "hi\r", "3 HI", "\x04"],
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
    "keys 0": [">", "no\x02\x15hi\x18u\t", "got HI"],
    "testing 0": ["passed"],
    "terminal 1": ["^[[2J is shown, not obeyed"],
    "terminal 0": ["tick", "hi\r", "you said hi"],
}


def start(spawn, code, folder):
    if loop_name() == "uvloop":
        code = "import uvloop\n" + code.replace("asyncio.run(", "uvloop.run(")
    return spawn([sys.executable, "-c", code], env={"HOME": str(folder)}, cwd=folder)


@pytest.mark.parametrize("name", sorted(BLOCKS.keys() - {"network 0"}))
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


async def test_the_servers(spawn, tmp_path):
    key = asyncssh.generate_private_key("ssh-ed25519")
    key.write_private_key(tmp_path / "host_key")
    key.write_public_key(tmp_path / "authorized_keys")
    (tmp_path / "host_key").chmod(0o600)
    with socket.create_server((HOST, 0)) as first, socket.create_server((HOST, 0)) as second:
        telnet, ssh = (str(free.getsockname()[1]) for free in (first, second))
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
        slugs = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
        assert anchor in ("", *slugs), (target, anchor)
