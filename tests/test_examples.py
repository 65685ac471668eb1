"""The demo and the examples, used as a person would."""

import asyncio
import re
import subprocess
import sys

import pytest

from aiogetstr import testing
from tests.support.harness import HOST, PATIENCE, ROOT, click, environment, mouse, paste
from tests.support.servers import Served, ssh_command
from tests.tools.public import QUIET_LIBRARIES


def example(name, *arguments):
    return [sys.executable, str(ROOT / "examples" / name), *map(str, arguments)]


async def test_demo(tmux):
    await tmux.start([sys.executable, "-m", "aiogetstr", "-n", "5"])
    await tmux.mentions(">")
    clock = tmux.text()[:8]
    tmux.type("héllo world\rab")
    await tmux.mentions("Result(OK, 'héllo', reason=NEWLINE, dropped=6)")
    await tmux.until(lambda: tmux.text()[:8] != clock and tmux.cursor == (2, 4))
    tmux.resize(2, 5)
    await tmux.until(lambda: tmux.pty_columns() == 5)
    tmux.resize(12, 60)
    await tmux.mentions("Result(KEY_RESIZE, 'ab', reason=RESIZE, dropped=0)")
    tmux.type("c\r")
    await tmux.mentions("Result(OK, 'abc',")
    tmux.press("C-d")
    await tmux.until(lambda: tmux.text().endswith("$"))
    assert "Traceback" not in tmux.text()


async def test_demo_says_that_left_erases_and_switches_in_mid_line(tmux):
    await tmux.start([sys.executable, "-m", "aiogetstr"])
    await tmux.mentions("Left erases")
    for keys, line in ("abc Left F2 Left x", "axb"), ("de F2 Left Left F2 f", "f"):
        tmux.press(*keys.split(), "Enter")
        await tmux.mentions(f"Result(OK, {line!r},")
    await tmux.mentions("Left moves")
    assert "PAUSED" not in tmux.text()


@pytest.mark.outside
def test_demo_without_a_terminal():
    demo = [sys.executable, "-m", "aiogetstr"]
    assert "--timeout" in subprocess.check_output([*demo, "--help"], text=True)
    refused = subprocess.run(demo, input="", capture_output=True, text=True)
    assert (refused.returncode, "needs a terminal" in refused.stderr) == (1, True)


@pytest.mark.outside
@pytest.mark.parametrize(
    ("command", "missing", "advice"),
    [
        (["assistant.py"], "rich", "rich"),
        (["room.py"], "asyncssh", "'aiogetstr[telnet,ssh]'"),
        (["room.py"], "telnetlib3", "'aiogetstr[telnet,ssh]'"),
        (["console.py", "--ssh", "0"], "asyncssh", "'aiogetstr[ssh]'"),
        *(
            ([name], "_curses", "'aiogetstr[curses]'")
            for name in ("chat.py", "form.py", "login.py")
        ),
    ],
)
def test_a_missing_module_gets_one_line_that_says_what_to_install(command, missing, advice):
    script = f"import runpy, sys; sys.modules[{missing!r}] = None; del sys.argv[0]\n"
    script += "runpy.run_path(sys.argv[0], run_name='__main__')"
    done = subprocess.run(
        [sys.executable, *QUIET_LIBRARIES, "-c", script, *example(*command)[1:]],
        env=environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    [line] = done.stderr.splitlines()
    assert (done.returncode, line.partition("pip install ")[2]) == (1, advice)


async def test_login(tmux):
    await tmux.start(example("login.py"))
    await tmux.mentions("Name:")
    tmux.type("al\rsecret")
    await tmux.shows("  Log in", "", "  Name:     al", "  Password:")
    tmux.press("Enter")
    await tmux.mentions("Hello, al. Your password has 6 characters.")


async def test_login_times_out():
    async with testing.program(example("login.py", "--timeout", 0.1), env=environment()) as user:
        await user.sees("No answer.", timeout=PATIENCE)


async def test_repl(tmux, tmp_path):
    await tmux.start(example("repl.py", "--interval", 0.2, "--history", tmp_path / "history"))
    await tmux.mentions(">>>")
    tmux.type("up\t straße")
    await tmux.until(lambda: tmux.text().endswith("finished\n>>> upper straße"))
    tmux.press("Enter", "Up", "C-w")
    tmux.type("again\r")
    await tmux.mentions("AGAIN")
    tmux.press("C-d")
    await tmux.until(lambda: tmux.text().endswith("$"))
    assert tmux.text("-S", "-").count(">>> upper") == 2
    assert (tmp_path / "history").read_text() == "upper straße\nupper again\n"


async def test_chat(tmux, spawn):
    await tmux.start(example("chat.py"), rows=10, cols=70)
    await tmux.mentions("--port")
    tmux.type("b\t 日本語\rdraft")
    await tmux.mentions("<you> bot 日本語\n<bot> you: that was 7 characters, 13 bytes")
    other = spawn(
        example("chat.py", "--nick", "two", "--port", re.search(r"port (\d+)", tmux.text())[1])
    )
    await other.mentions("two>")
    other.type("hello\r")
    await tmux.mentions("<two> hello")
    tmux.press("Left")
    tmux.resize(6, 50)
    await tmux.until(lambda: "<two> hello" in tmux.text() and tmux.cursor == (5, 9))
    tmux.type("X")
    await tmux.until(lambda: tmux.text().endswith("\nyou> drafXt"))
    tmux.press("PageUp")
    await tmux.mentions("Welcome")


async def test_the_chats_help_stays_over_the_draft_while_its_log_scrolls():
    env = environment(TERM="xterm-256color")
    async with testing.program(example("chat.py"), rows=10, cols=40, env=env) as user:
        await user.sees("Welcome", timeout=PATIENCE)
        user.type("line\n" * 4 + "the last\na draft that goes under it")
        await user.sees("that was 8 characters", timeout=PATIENCE)
        user.press("F1")
        await user.sees("you> a draft t└──", timeout=PATIENCE)
        user.press("PageUp", "PageUp", "F1")
        await user.sees("you> a draft that goes under it", timeout=PATIENCE)
        await user.sees("Welcome", timeout=PATIENCE)
        user.press("C-c")
        assert await user.wait() == 130


async def test_room_on_telnet_and_ssh_at_once(spawn):
    command = example("room.py", "--telnet-port", 0, "--ssh-port", 0)
    server = await asyncio.create_subprocess_exec(*command, stdout=-1, env=environment())
    try:
        banner = b"".join([await server.stdout.readline() for _ in range(3)]).decode()
        telnet_port, ssh_port, password = re.findall(r"(?:\.1|-p|password:) (\S+)", banner)
        first = spawn(["telnet", HOST, telnet_port])
        await first.mentions("Name:")
        first.type("bo\r")
        await first.mentions("bo>")
        second = spawn(ssh_command(ssh_port, "-oPreferredAuthentications=password"))
        await second.mentions("password:")
        second.type(password + "\r")
        await second.mentions("al>")
        second.type("draft")
        first.type("héllo \x16\x1b[2J\r")
        await second.until(lambda: second.rows[-2:] == ["<bo> héllo ^[[2J", "al> draft"])
        await first.until(lambda: first.rows[-2:] == ["<bo> héllo ^[[2J", "bo>"])
        assert sum("héllo" in row for row in first.rows) == 1
        second.process.kill()
        await first.mentions("* al left.")
    finally:
        server.kill()
        await server.wait()


async def test_console_on_the_terminal(tmux):
    await tmux.start(example("console.py"))
    await tmux.mentions(">>>")
    tmux.type("print(type(service.ti\t))\rasync def twice(x):\r\treturn 2 * x\r\rawait twice(21)\r")
    await tmux.mentions("<class 'int'>\n>>> async def twice(x):\n...     return 2 * x\n...\n")
    await tmux.mentions("\n42\n")
    tmux.type("print('going'); await asyncio.sleep(999)\r")
    await tmux.mentions("\ngoing")
    tmux.type("dropped\r\x031 / 0\r")
    await tmux.mentions("interrupted\n>>> 1 / 0\nTraceback")
    await tmux.mentions("ZeroDivisionError")
    assert "console.py" not in tmux.text()
    tmux.type("exit()\r")
    await tmux.until(lambda: tmux.text().endswith("$"))


@pytest.mark.parametrize("door", ["key", "password"])
async def test_console_over_ssh(spawn, tmp_path, door):
    Served(tmp_path).key.write_public_key(tmp_path / "authorized")
    keys = ["--authorized-keys", tmp_path / "authorized"] if door == "key" else []
    server = spawn(example("console.py", "--ssh", 0, *keys))
    await server.until(lambda: re.search(rb"(password: \S+|use your key)\r\n", server.output))
    port, password = re.search(r"-p (\d+).*\n.* (\S+)", server.output.decode()).groups()

    async def log_in(*command):
        client = spawn([*ssh_command(port, "-i", tmp_path / "key"), *command])
        if door == "password":
            await client.mentions("assword:")
            client.type(password + "\r")
        return client

    stranger = spawn(ssh_command(port, "-oBatchMode=yes"))
    assert await stranger.exit_status() == 255
    first, second = await log_in(), await log_in()
    await first.mentions(">>>")
    await second.mentions(">>>")
    first.type("service.mark = 'mi' + 'ne'; print('going'); await asyncio.sleep(999)\r")
    await first.until(lambda: "going" in first.rows)
    second.type("print(service.ma\t); 1 / 0\r")
    await second.mentions("ZeroDivisionError")
    first.type("\x03")
    await first.until(lambda: first.rows[-3:] == ["going", "interrupted", ">>>"])
    assert "mine" in second.rows and b"mine" not in first.output + server.output
    for command, status, shown in [
        ("await asyncio.sleep(0, service.mark)", 0, "'mine'"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("exit(3)", 3, ""),
        ("(1 +", 1, "SyntaxError"),
    ]:
        client = await log_in(command)
        assert (await client.exit_status(), shown in client.output.decode()) == (status, True)
    server.type("\x03")
    assert [await child.exit_status() for child in (server, first, second)] == [0, 0, 0]


async def test_the_chat_box_grows_counts_and_colours(tmux):
    await tmux.start(example("chat.py"), rows=10, cols=70)
    await tmux.mentions("504 bytes left")
    tmux.type("/me é\x1b\rtwo")
    await tmux.until(lambda: re.search(r"494 bytes left.*\nyou> /me é\n     two$", tmux.text()))
    assert "\x1b[36m/me" in tmux.text("-e")
    tmux.press("Enter")
    await tmux.mentions("<you> /me é\n<you> two")
    await tmux.until(lambda: "504 bytes left" in tmux.text().split("\n")[8])
    assert tmux.cursor == (9, 5)


PLACEHOLDER = "> Ask anything, or type / for commands and @ for files"
COMMANDS = ["/help     list the keys", "/history  list what you sent", "/quit     leave"]


async def test_the_assistant_streams_above_a_draft_until_it_is_stopped(tmux):
    def spinner():
        return re.findall(r"(\S) Esc to stop", tmux.text())

    await tmux.start(example("assistant.py", "--delay", 0.02))
    await tmux.shows(PLACEHOLDER)
    tmux.type("word " * 900 + "\rone\x1b\rtwo\nthree")
    draft = "> one\n  two\n  three"
    await tmux.until(lambda: re.search(f"▌ word.*\n. Esc to stop\n{draft}$", tmux.text()))
    first_frame = spinner()
    await tmux.until(lambda: spinner() not in ([], first_frame))
    tmux.press("Escape")
    await tmux.until(lambda: tmux.text().endswith(f"[stopped]\n{draft}"))
    assert "\x1b[1mstand-in" in tmux.text("-e", "-S", "-")
    tmux.press("C-c")
    await tmux.until(lambda: tmux.text().endswith(f"[stopped]\n{PLACEHOLDER}"))
    tmux.type("/quit\r")
    await tmux.until(lambda: tmux.text().endswith("[stopped]\nyou: /quit\n$"))
    assert tmux.everything().count("I am a stand-in") == 1
    assert not re.search("Esc to stop|Ask anything|leave", tmux.everything())


async def test_the_assistant_offers_commands(tmux):
    await tmux.start(example("assistant.py"))
    await tmux.shows(PLACEHOLDER)
    tmux.type("/")
    await tmux.shows("> /", *COMMANDS)
    tmux.press("Up")
    await tmux.shows("> /quit", *COMMANDS)
    assert "\x1b[36m/quit" in tmux.text("-e")
    tmux.press("Escape")
    await tmux.shows("> /")
    tmux.type("h\t\r\r")
    await tmux.mentions("you: /help\nEnter sends")
    tmux.type("/hi\t\r")
    await tmux.mentions(f"you: /history\n/help\n/history\n{PLACEHOLDER}")
    tmux.press("C-d")
    await tmux.until(lambda: tmux.text().endswith("/history\n$"))


async def test_the_assistant_offers_paths_and_asks_in_mid_draft(spawn, tmp_path):
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes" / "one").write_text("1")
    (tmp_path / "notes" / "two").write_text("22")
    chat = spawn(example("assistant.py", "--delay", 0), cwd=tmp_path)
    await chat.shows(PLACEHOLDER)
    chat.type("@")
    await chat.shows("> @", "@notes/")
    chat.type("\t\t")
    await chat.shows("> @notes/", "@notes/one", "@notes/two")
    chat.type("\t @notes/t\t\rsay y")
    await chat.mentions("Look up the size of notes/one? [y/n]")
    chat.type("n")
    await chat.mentions("Look up the size of notes/two? [y/n]")
    chat.type("yes")
    await chat.until(lambda: chat.rows[-2:] == ["notes/two has 2 bytes.", "> say yes"])
    assert "Skipped notes/one" in chat.rows
    assert chat.rows.count("That is all I know.") == 1


@pytest.mark.outside
def test_the_assistant_on_a_pipe():
    command = example("assistant.py", "--delay", 0)
    output = subprocess.check_output(command, input=b"@README.md\n", cwd=ROOT, env=environment())
    assert output.count(b"That is all I know.") == 1
    assert output.endswith(b"Skipped README.md\n")
    assert b"\x1b" not in output


async def test_console_has_a_menu(tmux):
    await tmux.start(example("console.py"))
    await tmux.mentions(">>>")
    tmux.type("ab1, ab2 = 10, 20\r-(ab\t")
    await tmux.until(lambda: tmux.text().endswith(">>> -(ab\n-(ab1\n-(ab2\n-(abs("))
    tmux.type("\t\t\r)\r")
    await tmux.shows(">>> ab1, ab2 = 10, 20", ">>> -(ab2)", "-20", ">>>")


async def test_console_takes_a_block_whole(tmux):
    await tmux.start(example("console.py"))
    await tmux.mentions(">>>")
    tmux.type("for n in 1, 2:\r\tm = n\r")
    await tmux.mentions("m = n\n...")
    tmux.type("print(m * 100)\r\r")
    await tmux.mentions("...     print(m * 100)\n...\n100\n200\n>>>")
    assert "\x1b[34mfor" in tmux.text("-e")
    tmux.press("Up", "Up", "End", "Left", "7", "Down", "Enter")
    await tmux.mentions("\n1007\n2014\n")


@pytest.mark.outside
def test_console_takes_a_block_from_a_pipe():
    source = "if 1:\n    x = 2\n    print(x)\n\nx + 1\n"
    assert subprocess.check_output(example("console.py"), input=source, text=True) == "2\n3\n"


async def test_the_wheel_scrolls_the_chat(tmux):
    await tmux.start(example("chat.py"), rows=6, cols=70)
    await tmux.mentions("Welcome")
    tmux.type("one\rtwo\rthree\rdraft")
    await tmux.mentions("that was 5")
    assert "Welcome" not in tmux.text()
    tmux.type(mouse(1, 1, 64) * 3)
    await tmux.mentions("Welcome")
    tmux.type(mouse(1, 1, 65) * 3 + click(5, 7) + "X")
    await tmux.until(lambda: "Welcome" not in tmux.text() and tmux.text().endswith("drXaft"))


async def test_form(tmux):
    def has_its_border():
        rows = [row.strip() for row in tmux.text().split("\n") if row.strip()]
        return len(rows) == 13 and all(row[0] == row[-1] for row in rows[1:-1])

    await tmux.start(example("form.py"), rows=15, cols=50)
    await tmux.mentions("Email     you@example.org")
    assert tmux.command("display", "-p", "#{mouse_any_flag}") == "1\n"
    tmux.type("Ada " + "日本語" * 9 + "\tnowhere\tQZQZQZ\r")
    await tmux.mentions("An address needs an @.")
    await tmux.until(lambda: tmux.cursor == (5, 21) and has_its_border())
    tmux.type(click(5, 16) + "@" + click(3, 17) + "\x0b\x1b[Z\x1b[Z")
    await tmux.until(lambda: "no@where" in tmux.text() and tmux.cursor == (7, 20))
    tmux.resize(4, 10)
    await tmux.until(lambda: tmux.pty_columns() == 10 and "Password" not in tmux.text())
    tmux.resize(17, 60)
    await tmux.until(lambda: "******" in tmux.text() and tmux.cursor == (8, 25))
    tmux.press("Enter")
    await tmux.mentions("Send it?")
    tmux.type("nQ")
    await tmux.until(lambda: "*******" in tmux.text() and "Send it?" not in tmux.text())
    assert has_its_border() and "Q" not in tmux.text()
    tmux.press("Tab")
    await tmux.until(lambda: "digits only" in tmux.text() and tmux.cursor == (10, 19))
    tmux.type("5x5" + paste("(01) 23"))
    await tmux.until(lambda: "550123 " in tmux.text() and "only" not in tmux.text())
    tmux.type("\ry")
    await tmux.mentions("Signed up Ada <no@where>, with a password of 7 characters.\nPhone: 550123")
