"""A person at a console that the loop cannot watch."""

import asyncio
import os
import signal
import subprocess
import termios

import pytest

from tests.support.harness import ok, program

ORDER = """
async def order():
    await asyncio.get_running_loop().run_in_executor(None, read_order)
async def cancelled(read):
    task = await started(read)
    await order()
    task.cancel()
    await asyncio.wait([task])
"""


@pytest.fixture
def console(run):
    return lambda body, **options: run(body, "none", ORDER, "loop_without_readers", **options)


async def test_every_kind_of_line_read_works_in_one_daemon_thread(console):
    child = await console(
        """
        report([await ainput("\\x1b[1mname: "), await agetpass()])
        result = await getnstr(3, prompt="three: ")
        report([*result, result.dropped])
        async with open_terminal() as term:
            report(term.getmaxyx())
            report(await wgetstr(term, prompt="more: ", initial="dr"))
            editor = Editor()
            report([line async for line in lines(term, 4, prompt="> ", editor=editor)])
        report([list(editor.history), [thread.daemon for thread in threading.enumerate()]])
        """,
        cols=60,
    )
    steps = {
        "name:": "x\x7fal",
        "Password:": "QZ",
        "three:": "abcde",
        "more: dr": "aft",
        ">": "long!",
    }
    for prompt, line in steps.items():
        await child.mentions(prompt)
        child.type(line + "\r")
    await child.until(lambda: child.rows[-1] == ">")
    child.type("\x04")
    assert await child.reports(6) == [
        ["al", "QZ"], [0, "abc", 2], [24, 60], ok("draft"), ["long"], [["long"], [False, True]]
    ]  # fmt: skip
    assert child.rows[:5] == ["name: al", "Password:", "three: abcde", "more: draft", "> long!"]
    assert await child.exit_status() == 0


async def test_timeouts_lose_no_line_and_show_one_prompt(console):
    child = await console(
        """
        for _ in range(5):
            result = await getstr(prompt="> ", timeout=0.01)
        report(result)
        await order()
        report(await getstr(prompt="> "))
        """
    )
    assert await child.report() == [-1, "", "TIMEOUT"]
    await child.shows(">")
    child.type("late\r")
    child.proceed()
    assert await child.report() == ok("late")


async def test_output_and_a_new_prompt_get_rows_of_their_own(console):
    child = await console(
        """
        async with open_terminal() as term:
            await cancelled(ainput("old: "))
            read = await started(ainput("new: "))
            term.print("news")
            report(await read)
        """
    )
    await child.shows("old:")
    child.proceed()
    await child.shows("old:", "new:", "news", "new:")
    child.type("x\r")
    assert await child.report() == "x"


@pytest.mark.parametrize(("typed", "later"), [("", "fresh"), ("kept", "kept")])
async def test_no_password_is_asked_for_while_the_platform_echoes(console, typed, later):
    child = await console(
        "await cancelled(ainput('> ')); report(await agetpass()); report(await ainput('then: '))"
    )
    await child.shows(">")
    child.proceed()
    await child.shows(">", "[press Enter to go on]")
    child.type(typed + "\r")
    await child.mentions("Password:")
    child.type("QZ\r")
    assert await child.report() == "QZ"
    child.type("fresh\r")
    assert await child.report() == later
    assert b"QZ" not in child.output


@pytest.mark.parametrize("is_early", [False, True])
async def test_the_answer_to_a_cancelled_hidden_read_reaches_no_visible_one(console, is_early):
    child = await console("await cancelled(agetpass()); await order(); report(await ainput('> '))")
    await child.shows("Password:")
    child.proceed()
    if is_early:
        child.type("QZ\r")
        await child.until(lambda: child.cursor == (1, 0))
        child.proceed()
    else:
        child.proceed()
        await child.mentions("press Enter")
        child.type("QZ\r")
    await child.until(lambda: child.rows[-1] == ">")
    child.type("seen\r")
    assert await child.report() == "seen"
    assert b"QZ" not in child.output


@pytest.mark.parametrize("read", ["ainput('> ')", "agetpass('> ')"])
async def test_the_process_exits_without_enter(run, read):
    child = await run(f"await cancelled({read})", "none", ORDER, "loop_without_readers")
    await child.shows(">")
    child.proceed()
    assert await child.exit_status() == 0
    assert (child.rows, child.modes()) == ([">"], child.first_modes)


async def test_half_a_password_is_not_left_for_the_shell(spawn):
    command = program("await cancelled(agetpass())", "none", ORDER, "loop_without_readers")
    child = spawn(["sh", "-c", '"$@"; echo next; read -r line; echo "<$line>"', "sh", *command])
    await child.shows("Password:")
    child.type("QZ")
    await child.until(child.has_read_all)  # a flush misses keys that the kernel has yet to deliver
    child.proceed()
    await child.mentions("next")
    child.type("x\r")
    await child.mentions("<x>")


@pytest.mark.parametrize("stdin", ["tty", "pipe"])
async def test_it_exits_too_with_its_output_redirected(console, stdin):
    body = "os.dup2(os.open(os.devnull, os.O_WRONLY), 1); report(await getstr(timeout=0.2))"
    child = await console(body, stdin=subprocess.PIPE if stdin == "pipe" else None)
    assert await child.report() == [-1, "", "TIMEOUT"]
    assert (await child.exit_status(), child.rows) == (0, [])
    if stdin == "pipe":
        child.process.stdin.close()


async def test_a_prompt_follows_output_that_is_redirected(console):
    child = await console(
        """
        import contextlib, io
        with contextlib.redirect_stdout(io.StringIO()) as output:
            found = [line async for line in lines(prompt="> ")]
        report([found, output.getvalue().split()])
        """
    )
    child.type("é\r\r\x04")
    assert await child.report() == [["é", ""], [">"] * 3]


@pytest.mark.parametrize("read", ["ainput('> ')", "agetpass('> ')"])
async def test_ctrl_c_ends_the_program(console, read):
    child = await console(f"await {read}")
    await child.shows(">")
    child.type("\x03")
    assert await child.exit_status() != 0
    assert child.rows[-1] == "KeyboardInterrupt"
    assert child.modes()[3] & termios.ECHO


async def test_ctrl_c_interrupts_a_block(console):
    child = await console(
        """
        before = signal.getsignal(signal.SIGINT)
        async with open_terminal() as term:
            try:
                async with term.interruptible():
                    report("in")
                    await asyncio.Event().wait()
            except Interrupted:
                report(signal.getsignal(signal.SIGINT) is before)
        """
    )
    assert await child.report() == "in"
    os.kill(child.process.pid, signal.SIGINT)
    assert await child.report() is True


async def test_flushinp_drops_a_line_that_was_typed_ahead(console):
    child = await console(
        """
        async with open_terminal() as term:
            await cancelled(ainput("> "))
            await order()
            while term._port._console.is_asking:
                await asyncio.sleep(0.01)
            flushinp(term)
            report(await ainput("sure? "))
        """
    )
    await child.shows(">")
    child.proceed()
    child.type("yes\r")
    child.proceed()
    await child.mentions("sure?")
    child.type("no\r")
    assert await child.report() == "no"


async def test_what_cannot_work_says_what_does(console):
    child = await console(
        """
        async def refused(read):
            try:
                await read
            except NotImplementedError as error:
                report(str(error))
        async with open_terminal() as term:
            await refused(read_key(term))
            await refused(wget_wch(term))
            await getstr(timeout=0)
            await refused(term.suspend().__aenter__())
        await refused(wgetnstr(curses.initscr(), 9))
        await refused(getstr())
        """
    )
    key, wch, suspend, *windows = await child.reports(5)
    assert all("ainput" in message for message in (key, wch, *windows))
    assert all("curses window needs" in message for message in windows)
    assert "once that line has been entered" in suspend


async def test_agetpass_asks_the_console_when_stdin_is_a_pipe(console):
    child = await console("report([await agetpass(), await ainput()])", stdin=subprocess.PIPE)
    await asyncio.to_thread(child.process.stdin.write, b"data\n")
    child.process.stdin.close()
    await child.shows("Password:")
    child.type("QZ\r")
    assert await child.report() == ["QZ", "data"]
    assert b"QZ" not in child.output


async def test_a_borrower_gets_the_next_line_and_the_prompt_then_comes_back(console):
    child = await console(
        """
        async with open_terminal() as term:
            editor = Editor(placeholder="say", menu="typing", keys={"LF": "insert-newline"})
            read = await started(wget_wstr(term, prompt="> ", editor=editor))
            await order()
            async with borrow(term):
                report((await wget_wstr(term, prompt="sure? ")).text)
            report((await read).text)
        """
    )
    await child.shows(">")
    child.proceed()
    await child.shows(">", "sure?")
    child.type("yes\r")
    await child.shows(">", "sure? yes", ">")
    child.type("line\r")
    assert await child.reports(2) == ["yes", "line"]
