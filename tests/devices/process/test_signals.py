"""Resizes, job control, exits and hang-ups, with real signals."""

import signal

import pytest

from tests.support.harness import LEFT, ok, program

LOOP = "asyncio.get_running_loop()"
HANDLERS = {
    "loop": f"{LOOP}.add_signal_handler(signal.SIGWINCH, heard)",
    "signal": "signal.signal(signal.SIGWINCH, heard)",
    "keeps ours": "old = signal.signal(signal.SIGWINCH, heard)",
    "chains": "old = signal.signal(signal.SIGWINCH, lambda *a: heard() or old and old(*a))",
    "from C": "pythonapi.PyOS_setsig(int(signal.SIGWINCH), c := CFUNCTYPE(None, c_int)(heard))",
}


@pytest.mark.parametrize("device", ["window", "none"])
@pytest.mark.parametrize(
    ("kind", "during"),
    [
        (kind, during)
        for kind in HANDLERS
        for during in (False, True)
        if (kind, during) != ("from C", True)
    ],
)
async def test_everyone_hears_a_resize(run, device, kind, during):
    child = await run(
        f"""
        from ctypes import CFUNCTYPE, c_int, pythonapi
        heard = lambda *_: report("heard")
        {"" if during else HANDLERS[kind]}
        read = await started(getstr(prompt=">"))
        {HANDLERS[kind] if during else ""}
        report("resize")
        result = await read
        await order()
        report(result)
        report(await getstr(timeout=0.05))
        await order()
        """,
        device,
    )
    assert await child.report() == "resize"
    child.resize(10, 40)
    assert await child.report() == "heard"
    child.proceed()
    assert await child.reports(2) == [[410, "", "RESIZE"], [-1, "", "TIMEOUT"]]
    child.resize(11, 41)
    if kind == "from C":  # it runs, but nothing wakes the loop
        child.proceed()
    assert await child.report() == "heard"


async def test_the_loops_other_signals_still_arrive(run, device):
    child = await run(
        f"""
        {LOOP}.add_signal_handler(signal.SIGUSR1, report, "before")
        read = await started(getstr())
        report("send"); await order()
        {LOOP}.add_signal_handler(signal.SIGUSR2, report, "during")
        report("send"); report(await read); await order()
        """,
        device,
    )
    for number, name in (signal.SIGUSR1, "before"), (signal.SIGUSR2, "during"):
        assert await child.report() == "send"
        child.process.send_signal(number)
        assert await child.report() == name
        child.proceed() if name == "before" else child.resize(5, 5)
    assert await child.report() == [410, "", "RESIZE"]
    child.process.send_signal(signal.SIGUSR1)
    assert await child.report() == "before"


async def test_a_loop_in_a_worker_thread(spawn, device):
    setup = """
        on_main = start
        def start(*arguments):
            threading.Thread(target=on_main, args=arguments).start()
            read_order()
            tell()
            read_order()
        """
    body = f"""
        global tell
        loop = {LOOP}
        if isinstance(win, Terminal):
            tell = lambda: win.resize(10, 40)
        else:
            tell = lambda: loop.call_soon_threadsafe(refresh, win)
        for _ in 0, 1:
            read = await started(wgetnstr(win, 9, initial="ab"))
            report("waiting")
            report([*await read, win.getmaxyx()])
        """
    child = spawn(program(body, device, setup))
    assert await child.reports(2) == ["ready", "waiting"]
    child.resize(10, 40)
    child.proceed()
    assert await child.reports(2) == [[410, "ab", [10, 40]], "waiting"]
    child.type("c\r")
    assert await child.report() == [0, "abc", [10, 40]]


async def test_a_storm_of_resizes(run, device):
    child = await run(
        """
        editor = Editor()
        read = await started(wgetnstr(win, 9, editor=editor))
        await order(); report("blocked"); read_order()
        result, resizes = await read, 0
        while result.status == KEY_RESIZE:
            resizes += 1
            read = await started(wgetnstr(win, 9, editor=editor))
            if resizes == 1:
                report("resumed")
            result = await read
        report([result.text, resizes, win.getmaxyx()])
        """,
        device,
        env={"LINES": "24", "COLUMNS": "80"},
    )
    child.type("hel" + LEFT)
    await child.shows("hel", cursor=(0, 2))
    child.proceed()
    assert await child.report() == "blocked"
    for index in range(100):
        child.resize(10 + index % 7, 20 + index)
    child.proceed()
    assert await child.report() == "resumed"
    child.type("X\r")
    assert await child.report() == ["heXl", 1, [11, 119]]


async def test_resizes_racing_a_running_loop(run, device):
    body = "async for line in lines(win, on_resize=lambda: None): report([line, win.getmaxyx()])"
    child = await run(body, device)
    child.type("hel" + LEFT)
    await child.shows("hel", cursor=(0, 2))
    for index in range(100):
        child.resize(10 + index % 7, 20 + index)
    child.type("X\r")
    assert await child.report() == ["heXl", [11, 119]]
    await child.shows("heXl")


@pytest.mark.parametrize("stop", ["C-z", "kitty"])
async def test_job_control_under_a_real_shell(tmux, device, stop, tmp_path):
    body = f"""
        async for line in lines(win, prompt="ask> "):
            return open({str(tmp_path / "result")!r}, "w").write(f"{{line}} {{win.getmaxyx()}}")
        """
    await tmux.start(program(body, device), cols=100)
    await tmux.mentions("ask>")
    tmux.type("ab")
    await tmux.mentions("ask> ab")
    tmux.press("C-z") if stop == "C-z" else tmux.type("\x1b[122;5u")
    await tmux.mentions("Stopped")
    tmux.resize(20, 90)
    await tmux.until(lambda: tmux.pty_columns() == 90)
    # A normal terminal: it echoes, and a paste comes without markers.
    tmux.command("set-buffer", "echo $((6 * 7)); printf '\\033[H\\033[2J'; fg\n")
    tmux.command("paste-buffer", "-p")
    await tmux.until(lambda: tmux.text().endswith("ask> ab") and "Stopped" not in tmux.text())
    tmux.type("c\r")
    await tmux.until(lambda: (tmp_path / "result").exists() and (tmp_path / "result").read_text())
    assert (tmp_path / "result").read_text() == "abc (20, 90)"


@pytest.mark.parametrize("device", ["window", "terminal", "none"])
@pytest.mark.parametrize(
    "ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, "\x03", "\x1b[99;5u", "exception"]
)
async def test_exits_restore_the_terminal_and_show_the_signal(run, device, ending):
    body = "read = await started(getstr(prompt='>', editor=Editor())); await order(); 1 / 0"
    child = await run(body, device)
    await child.shows(">")
    if ending == "exception":
        child.proceed()
    elif isinstance(ending, str):
        child.type(ending)
    else:
        child.process.send_signal(ending)
    status = 1 if ending == "exception" else -signal.SIGINT if isinstance(ending, str) else -ending
    assert await child.exit_status() == status
    assert child.modes() == child.first_modes
    assert child.output.rfind(b"\x1b[?2004l") > child.output.rfind(b"\x1b[?2004h") >= 0


async def test_a_loop_that_dies_with_its_read_pending_restores_the_terminal(spawn):
    setup = "start = lambda main, device, loop: new_loop(loop).run_until_complete(main(None))"
    child = spawn(program("await ainput('>')", "none", setup))
    await child.shows(">")
    child.type("\x03")
    assert await child.exit_status() == -signal.SIGINT
    assert child.modes() == child.first_modes
    assert b"Exception ignored" not in child.output


async def test_sigterm_works_while_the_loop_is_blocked(run):
    child = await run("report('blocked'); read_order()")
    assert await child.report() == "blocked"
    child.process.terminate()
    assert await child.exit_status() == -signal.SIGTERM
    assert child.modes() == child.first_modes


@pytest.mark.parametrize("during", [False, True])
async def test_the_applications_own_sigterm_handler_is_respected(run, device, during):
    handler = f"{LOOP}.add_signal_handler(signal.SIGTERM, report, 'mine')"
    child = await run(
        f"""
        {"" if during else handler}
        read = await started(getstr())
        {handler if during else ""}
        report("send"); report(await read); await order()
        """,
        device,
    )
    assert await child.report() == "send"
    for keys in ("ab\r", ""):
        child.process.terminate()
        assert await child.report() == "mine"
        if keys:
            child.type(keys)
            assert await child.report() == ok("ab")


async def test_a_forked_child_leaves_the_parents_terminal_alone(run):
    child = await run(
        """
        before = modes()
        if not (pid := os.fork()):
            signal.raise_signal(signal.SIGTERM)
        report([os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), modes() == before])
        """
    )
    assert await child.report() == [-signal.SIGTERM, True]


@pytest.mark.parametrize("device", ["window", "terminal", "none"])
async def test_a_hang_up_in_mid_line(run, device):
    child = await run(
        """
        for _ in range(3):
            report(await getstr(prompt=">", editor=Editor()))
        report([line async for line in lines()])
        """,
        device,
        "signal.signal(signal.SIGHUP, signal.SIG_IGN)",
    )
    await child.shows(">")
    child.type("half")
    await child.shows(">half")
    child.hang_up()
    assert await child.reports(4) == [[-1, "half", "EOF"], [-1, "", "EOF"], [-1, "", "EOF"], []]
    assert await child.exit_status() == 0


NO_REOPENING = """
def refuse(fd):
    raise PermissionError
os.ttyname = refuse
"""


@pytest.mark.parametrize("setup", ["", NO_REOPENING], ids=["reopened", "as after su"])
@pytest.mark.parametrize("redirected", [False, True])
async def test_a_megabyte_printed_during_a_read_and_then_input(run, setup, redirected):
    child = await run(
        f"""
        flags = lambda: [os.get_blocking(fd) for fd in range(3)]
        read = await started({"ainput()" if redirected else "getstr()"})
        print(("Q" * 999 + "\\n") * 1000)
        report(flags())
        await read
        report(flags())
        report(input())
        """,
        "none",
        setup,
        emulate=False,
    )
    for keys in ("a\r", "b\r"):
        assert await child.report() == [True] * 3
        child.type(keys)
    assert await child.report() == "b"
    assert child.output.count(b"Q") == 999_000


async def test_a_window_on_a_tty_that_cannot_be_reopened(run):
    child = await run(
        "report(await getstr(prompt='>')); report(os.get_blocking(0))", "window", NO_REOPENING
    )
    await child.shows(">")
    child.type("ab\r")
    assert await child.reports(2) == [ok("ab"), True]
