"""The demo and the examples, in a Windows console."""

import asyncio
import re
import subprocess
import sys

import asyncssh

from tests.devices.win32.keyboard import SHIFT, ctrl, press
from tests.support.harness import HOST, PATIENCE, ROOT, environment, eventually


async def curses_shows(console, text):
    await eventually(lambda: text in console.cells(), lambda: (console.cells(), console.rows))


async def quits_at(console, *keys):
    console.send(*keys)
    assert await console.exit_status() == 0, console.rows
    assert console.modes() == console.first_modes


async def test_demo(console):
    console.set_size(12, 80)
    console.start("-m", "aiogetstr", "-n", "5")
    await curses_shows(console, "Left erases")
    console.send("héllo world\r")
    await curses_shows(console, "Result(OK, 'héllo', reason=NEWLINE, dropped=6)")
    console.send(press("F2"), "b", press("Left"), "a\r")
    await curses_shows(console, "Result(OK, 'ab',")
    await quits_at(console, ctrl("d"))


def test_the_demo_names_the_extra_that_it_needs():
    script = "import sys, runpy; sys.modules['_curses'] = None; runpy.run_module('aiogetstr')"
    done = subprocess.run([sys.executable, "-c", script], input=b"", capture_output=True, cwd=ROOT)
    assert b"aiogetstr[curses]" in done.stderr


async def test_login(console):
    console.set_size(12, 80)
    console.start("examples/login.py")
    await curses_shows(console, "Name:")
    console.send("al\rsecret")
    await curses_shows(console, "Name: al Password:")
    await quits_at(console, "\r")
    assert "Hello, al. Your password has 6 characters." in console.cells()


async def test_form(console):
    console.set_size(24, 80)
    console.start("examples/form.py")
    await curses_shows(console, "Sign up")
    console.send("al\tal@example.org\tsecret\r")
    await curses_shows(console, "Send it?")
    await quits_at(console, "y")
    assert "Signed up al <al@example.org>" in console.cells()


async def test_chat(console):
    console.set_size(12, 80)
    console.start("examples/chat.py")
    await curses_shows(console, "--port")
    console.send("b\t hé", press("Enter", "\r"))
    await curses_shows(console, "<bot> you: that was")
    await quits_at(console, ctrl("d"))


async def test_repl(console):
    console.start("examples/repl.py", "--interval", "0.2")
    await console.mentions(">>>")
    console.send("up\t straße")
    await console.until(lambda: "\n".join(console.rows).endswith("finished\n>>> upper straße"))
    console.send("\r")
    await console.mentions("STRASSE")
    await quits_at(console, ctrl("z"))


async def test_console(console):
    console.start("examples/console.py")
    await console.mentions(">>>")
    console.send("print(await asyncio.sleep(0, 6 * 7))\r")
    await console.until(lambda: "42" in console.rows)
    await quits_at(console, ctrl("d"))


async def test_assistant(console):
    console.set_size(24, 80)
    console.start("examples/assistant.py", "--delay", "0")
    await console.mentions(">")
    console.send("one", press("Enter", "\r", SHIFT), "two")
    await console.until(lambda: "> one\n  two" in "\n".join(console.rows))
    console.send("\r")
    await console.mentions("You wrote")
    await quits_at(console, ctrl("d"))


async def test_room():
    command = [sys.executable, "examples/room.py", "--telnet-port", "0", "--ssh-port", "0"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, env=environment(), text=True, **pipes) as server:
        try:
            banner = "".join(server.stdout.readline() for _ in range(3))
            port, password = re.findall(r"(?:-p|password:) (\S+)", banner)
            login = {"username": "al", "password": password, "client_keys": None}
            async with (
                asyncio.timeout(PATIENCE),
                asyncssh.connect(HOST, int(port), known_hosts=None, config=None, **login) as ssh,
            ):
                session = await ssh.create_process(term_type="xterm")
                session.stdin.write("héllo\r")
                assert "al joined" in await session.stdout.readuntil("<al> héllo")
        finally:
            server.kill()
