"""Sharing the process and its tty with other loops, forks, `input` and Ctrl-S."""

import os
import signal

import pytest

from tests.support.harness import eventually, ok, program

TWO_LOOPS = """
def start(main, device, name):
    editor, streams = Editor(), dict(vars(sys.stdout))
    win = curses.initscr() if device == "window" else None
    first = new_loop(name)
    try:
        first.run_until_complete({first})
    except KeyboardInterrupt:
        {between}
    report([modes(), vars(sys.stdout) == streams])
    with asyncio.Runner(loop_factory=lambda: new_loop(name)) as runner:
        report(runner.run(ainput("2>", editor=editor)))
    if win:
        curses.endwin()
async def in_lines(editor):
    async with open_terminal() as term:
        async for line in lines(term, prompt="1>", editor=editor):
            pass
"""


@pytest.mark.parametrize("device", ["none", "window"])
@pytest.mark.parametrize("between", ["first.close()", "pass"])
@pytest.mark.parametrize("first", ["ainput('1>', editor=editor)", "in_lines(editor)"])
async def test_a_read_that_its_loop_left_behind_gives_way(spawn, device, between, first):
    if device == "window":
        first = first.replace("in_lines(editor)", "wget_wch(win, timeout=win.addstr('1>'))")
    child = spawn(program("pass", device, TWO_LOOPS.format(first=first, between=between)))
    await child.mentions("1>")
    await eventually(lambda: child.state() == "S")
    child.process.send_signal(signal.SIGINT)
    left = await child.report()
    if (device, between) == ("none", "first.close()"):
        assert left == [repr(child.first_modes), True]
    await child.mentions("2>")
    child.type("ab\r")
    assert (await child.report(), await child.exit_status()) == ("ab", 0)
    assert child.modes() == child.first_modes
    assert b"Traceback" not in child.output


@pytest.mark.parametrize(
    "say", ["print('worker')", "term.print('worker')", "logging.error('worker')"]
)
async def test_a_worker_forked_during_a_read_prints_as_usual(run, say):
    child = await run(
        f"""
        logging.basicConfig(format="%(message)s")
        async with open_terminal() as term:
            read = await started(ainput("> "))
            await order()
            if not (pid := os.fork()):
                report("forked"); read_order()
                {say}
                os._exit(0)
            await read
        report("done")
        report(os.waitpid(pid, 0)[1])
        """,
        "none",
    )
    await child.shows(">")
    child.type("old")
    await child.shows("> old")
    child.proceed()
    assert await child.report() == "forked"
    child.type("\r")
    assert await child.report() == "done"
    child.proceed()
    assert await child.report() == 0
    await child.shows("> old", "worker", cursor=(2, 0))


@pytest.mark.parametrize("read", ["ainput('>')", "getstr(prompt='>')", "anext(lines(prompt='>'))"])
@pytest.mark.parametrize("cancel", [False, True])
async def test_the_loop_runs_while_ctrl_s_has_stopped_the_terminal(run, read, cancel):
    child = await run(
        f"""
        async def ask():
            line = await {read}
            print("got", line if isinstance(line, str) else line.text)
        task = await started(ask())
        await order(); await started(asyncio.sleep(0))
        if {cancel}:
            task.cancel(); await asyncio.wait([task])
            task = await started(ask())
        report("running")
        await task
        """,
        "none",
    )
    await child.shows(">")
    child.type("ab")
    await child.shows(">ab")
    child.type("\x13\r")
    await eventually(child.is_stopped)
    child.proceed()
    assert await child.report() == "running"
    child.type("\x11")
    await child.mentions("got ab")


OTHER_READERS = {
    "input": "input('2>')",
    "getpass": "getpass.getpass('2>')",
    "child": """os.popen('printf "2>" >&2; read a; printf %s "$a"').read()""",
}


@pytest.mark.parametrize("reader", OTHER_READERS)
@pytest.mark.parametrize("first", ["await getstr(prompt='1>')", "ok"])
async def test_others_read_between_our_reads(run, reader, first):
    body = f"report({first}); report({OTHER_READERS[reader]}); report(await getstr(prompt='3>'))"
    child = await run(body, setup="import getpass; ok = [0, 'a', 'NEWLINE']")
    if first != "ok":
        await child.mentions("1>")
        child.type("a\r")
    await child.mentions("2>")
    child.type("b\r")
    await child.mentions("3>")
    child.type("c\r")
    assert await child.reports(3) == [ok("a"), "b", ok("c")]


async def test_keys_typed_between_reads_arrive_as_they_were_typed(run):
    body = """
        editor = Editor()
        report(await getstr(editor=editor)); await order()
        report([(await getstr(editor=editor)).text for _ in range(5)])
        """
    child = await run(body)
    child.type("1234\r")
    assert await child.report() == ok("1234")
    child.type("\x1223\nX\r\x1234\rcrlf\r\n\r\nlf\n")
    await eventually(child.unread)
    child.proceed()
    assert await child.report() == ["1X234", "1X234", "crlf", "", "lf"]


async def test_pdb_in_a_plain_suspend(run):
    body = """
        import pdb
        with win.redirect():
            read = await started(getstr(prompt=">", initial="a"))
            with win.suspend():
                win.print("kept back")
                pdb.Pdb(readrc=False, nosigint=True).run("pass")
            report(await read)
        """
    child = await run(body)
    await child.mentions("(Pdb)")
    child.type("p 6 * 7\r")
    await child.until(lambda: child.rows[-3:] == ["(Pdb) p 6 * 7", "42", "(Pdb)"])
    child.type("c\r")
    await child.until(lambda: child.rows[-2:] == ["kept back", ">a"])
    child.type("b\r")
    assert await child.report() == ok("ab")


@pytest.mark.parametrize(("term", "shown"), [("dumb", 0), ("linux", 1)])
async def test_an_emacs_shell_shows_the_line_itself(run, term, shown):
    body = "report(await ainput('> '))"
    child = await run(body, "none", "os.system('stty -echo')", env={"TERM": term})
    await child.shows(">")
    child.type("hello\n")
    assert await child.report() == "hello"
    assert child.output.count(b"hello") == shown


@pytest.mark.parametrize("device", ["terminal", "none"])
async def test_later_lines_typed_ahead_stay_for_whoever_reads_next(run, device):
    body = """
        await order()
        report([await ainput(), os.popen('read a; printf %s "$a"').read(), await ainput()])
        await order()
        """
    child = await run(body, device)
    child.type("ours\rchild's\rours too\rfor the shell\r")
    await eventually(lambda: child.unread() == 36)
    child.proceed()
    assert await child.report() == ["ours", "child's", "ours too"]
    assert os.read(child.slave, 99) == b"for the shell\n"
