"""`Terminal.status`, as an application uses it."""

import asyncio
import signal

import pytest

import aiogetstr
from aiogetstr import Editor
from aiogetstr.testing import Style
from tests.support.harness import HOST, program, turns


async def test_it_stays_between_the_output_and_the_prompt(remote):
    term = remote.term
    assert term.status == ""
    term.status = "\x1b[31mbusy\n\x1b[2J"
    await remote.shows("busy", "^[[2J", cursor=(2, 0))
    term.status = "\x1b[31mbusy"
    term.print("half", end="")
    read = await remote.start(prompt="> ", editor=Editor(footer="foot"))
    remote.type("hi")
    await remote.shows("half", "busy", "> hi", "foot", cursor=(2, 4))
    assert [remote.user.style(y, 0) for y in range(3)] == [Style(), Style("red"), Style()]
    term.print(" a line")
    remote.type("\r")
    await read
    await remote.shows("half a line", "> hi", "busy", cursor=(3, 0))
    term.close()
    term.status = "late"
    await turns()
    assert (remote.rows, remote.cursor, term.status) == (["half a line", "> hi"], (2, 0), "late")


async def test_a_colour_that_output_has_left_on_skips_it(remote):
    remote.term.status = "busy"
    remote.term.write("\x1b[32ma")
    remote.term.write("b")
    await remote.shows("ab", "busy")
    assert (remote.user.style(0, 1), remote.user.style(1, 0)) == (Style("green"), Style())


@pytest.mark.parametrize("value", [None, b"busy", 1])
async def test_only_a_string_will_do(remote, value):
    with pytest.raises(TypeError, match=f"status must be a str, not {type(value).__name__}"):
        remote.term.status = value
    assert remote.term.status == ""


async def test_changes_in_one_turn_are_drawn_once_and_only_where_they_differ(remote):
    remote.term.status = "title\nstep"
    await remote.start(prompt="> ", initial="draft")
    remote.output.clear()
    for number in range(100):
        remote.term.status = f"title\nstep {number}"
    await remote.shows("title", "step 99", "> draft")
    assert bytes(filter(lambda byte: byte in b"it8>", remote.output)) == b""


async def test_output_is_never_drawn_beside_the_status_that_it_replaces(remote):
    remote.term.status = "a paragraph"
    await remote.shows("a paragraph")
    remote.term.status = ""
    remote.term.print("a paragraph")
    assert remote.rows == ["a paragraph"]


async def test_a_thread_may_set_it_and_redirected_output_goes_above(remote):
    def work():
        for number in range(50):
            remote.term.status = f"step {number}"
        print("worked")

    with remote.term.redirect():
        await asyncio.to_thread(work)
    await remote.shows("worked", "step 49")


async def test_it_is_back_after_a_flood_of_output(remote):
    remote.term.status = "busy"
    for number in range(500):
        remote.term.print(number)
    await remote.shows(*map(str, range(478, 500)), "busy")


async def test_the_end_of_a_tall_one_takes_half_the_screen(remote):
    remote.term.status = "".join(f"row {number}\n" for number in range(100))
    await remote.shows(*(f"row {number}" for number in range(88, 100)))
    remote.resize(30, 80)
    await remote.shows(*(f"row {number}" for number in range(85, 100)))


async def test_a_tall_prompt_keeps_its_rows(remote):
    remote.resize(6, 20)
    remote.term.status = "1\n2\n3"
    read = await remote.start(prompt="a\nb\nc\n> ")
    await remote.shows("3", "a", "b", "c", ">")
    remote.type("\r")
    await read
    read = await remote.start(prompt="d\ne\nf\ng\nh\ni\n> ")
    await remote.shows("h", "i", "1", "2", "3", ">")
    remote.type("x\r")
    await read
    await remote.shows("i", "> x", "1", "2", "3")


async def test_a_finished_line_joins_its_label(remote):
    remote.term.status = "busy"
    remote.term.write("Name: ")
    read = await remote.start()
    remote.type("al")
    await remote.shows("Name:", "busy", "al")
    remote.type("\r")
    await read
    await remote.shows("Name: al", "busy")


async def test_it_leaves_a_form_alone(remote):
    term = remote.term
    term.write("User\nHost\n")
    term.status = "busy"
    await remote.shows("User", "Host", "busy")
    remote.type("al\r")
    await aiogetstr.mvwgetnstr(term, 0, 5, 9, width=9)
    term.status = "still busy"
    await turns()
    assert remote.rows == ["User al", "Host"]
    term.write("\x1b[3Hdone\n")
    await remote.shows("User al", "Host", "done", "still busy")


async def test_a_change_during_suspend_waits_for_its_end(remote):
    term = remote.term
    term.status = "before"
    await remote.shows("before")
    async with term.suspend():
        term.status = "after"
        term.file.flush()
        await turns()
        assert remote.rows == []
    assert remote.rows == ["after"]


@pytest.mark.parametrize("options", [{"term_type": "dumb"}, {"local_echo": True}], ids=str)
async def test_a_peer_with_no_rows_is_sent_the_same_as_without_it(connect, options):
    outputs = []
    for status in ("", "busy"):
        peer = await connect(**options)
        peer.term.status = status
        read = await peer.start(prompt="> ")
        peer.term.status = status * 2
        peer.term.print("news")
        peer.type("hi\n")
        await read
        peer.term.print("end")
        await peer.mentions("end")
        outputs.append(peer.output)
    assert outputs[0] == outputs[1]


async def test_it_follows_a_peer_that_changes_its_mind(connect):
    peer = await connect(term_type="dumb")
    peer.term.status = "busy"
    peer.term._port.renegotiate("xterm", False)
    await peer.shows("busy")
    peer.term._port.renegotiate("dumb", False)
    await peer.shows()


async def test_a_pipe_gets_none_of_it(run):
    body = "win.status = 'busy'; await asyncio.sleep(0); win.print('out')"
    with open("/dev/null") as nothing:
        child = await run(body, stdin=nothing)
    assert (await child.exit_status(), child.output) == (0, b"out\r\n")


async def test_it_is_loaded_only_when_it_is_set(run):
    child = await run("await getstr(timeout=0); win.status = ''; report([*sys.modules])")
    assert [name for name in await child.report() if ".status" in name] == []


async def test_keys_under_it_are_only_appended(run):
    child = await run("win.status = 'busy'; report(await getstr(prompt='> '))")
    await child.shows("busy", ">")
    child.output.clear()
    for typed in ("a", "ab", "abc"):
        child.type(typed[-1])
        await child.shows("busy", f"> {typed}")
    assert child.output == b"abc"


async def test_it_follows_a_resize_between_reads(run):
    child = await run("win.status = 'x' * 30; await order()", cols=40)
    await child.shows("x" * 30)
    child.resize(24, 20)
    await child.shows("x" * 20, "x" * 10)


@pytest.mark.parametrize(
    ("ending", "exit_status"),
    [
        ("pass", 0),
        ("sys.exit(3)", 3),
        ("await getstr(timeout=0)", 0),
        ("signal.raise_signal(signal.SIGTERM)", -signal.SIGTERM),
    ],
)
async def test_it_goes_with_the_program(run, ending, exit_status):
    child = await run(f"win.print('out'); win.status = 'a\\nb'; await order(); {ending}")
    await child.shows("out", "a", "b")
    child.proceed()
    assert (await child.exit_status(), child.rows, child.cursor) == (exit_status, ["out"], (1, 0))


async def test_a_signal_in_mid_paint_waits_for_its_end(run):
    body = """
        win.print("out")
        win.status = "a\\nb"
        await order()
        screen = win._port.view
        send = screen._send
        def interrupted_send(text):
            screen._send = send
            signal.raise_signal(signal.SIGTERM)
            send(text)
        screen._send = interrupted_send
        win.status = "a\\nb\\nc\\nd"
        await order()
    """
    child = await run(body)
    await child.shows("out", "a", "b")
    child.proceed()
    assert (await child.exit_status(), child.rows) == (-signal.SIGTERM, ["out"])


@pytest.mark.parametrize("fails", [False, True])
async def test_it_goes_with_a_loop_that_is_abandoned_but_spares_a_traceback(spawn, fails):
    setup = f"""
        async def abandoned():
            async with open_terminal() as term:
                term.status = "busy"
                await asyncio.Event().wait()
        loop = asyncio.new_event_loop()
        task = loop.run_until_complete(started(abandoned()))
        loop.set_exception_handler(lambda *problem: None)
        raise {"ValueError('the last line')" if fails else "SystemExit"}
    """
    child = spawn(program("pass", setup=setup))
    await child.exit_status()
    assert b"busy" in child.output
    assert child.rows[-1:] == (["ValueError: the last line"] if fails else [])


def rows_after(tmux, mark):
    """With the scrollback, and with each row of status as its first word."""
    rows = tmux.everything().partition(mark + "\n")[2].split("\n")
    return [row[:6] if row.startswith("status") else row for row in rows]


async def test_in_tmux_the_scrollback_gets_only_lines_and_output(tmux):
    body = """
        win.print("\\n" * 12 + "above")
        win.status = "status 0\\nstatus " + "-" * 40
        editor = Editor()
        def show_width():
            editor.footer = f"[{win.getmaxyx()[1]}]"
        asyncio.get_running_loop().add_signal_handler(signal.SIGWINCH, show_width)
        async for line in lines(win, prompt="> ", editor=editor):
            for number in range(9):
                win.status = f"status {number}\\nstatus " + "-" * 40 + "\\nstatus" * (number % 4)
                win.print(line, end="\\n" if number % 3 == 2 else " ")
                await asyncio.sleep(0)
    """
    await tmux.start(program(body), rows=10, cols=60)
    kept = []

    async def shows(*field):
        await tmux.until(lambda: rows_after(tmux, "above") == [*kept, *field])

    await shows("status", "status", ">")
    for word, cols, wrapped in ("a", 30, ["-" * 17]), ("b", 70, []), ("c", 25, ["-" * 22]):
        tmux.type(f"{word}\rdraft")
        kept += [f"> {word}", *[f"{word} {word} {word}"] * 3]
        await tmux.mentions(f"{word} {word} {word}\n" * 3 + "status 8")
        await tmux.mentions("> draft")
        tmux.resize(10, cols)
        await shows("status", "status", *wrapped, "> draft", f"[{cols}]")
        tmux.type("\x15")
    tmux.type("x\x0c")
    await tmux.shows("status 8", "status " + "-" * 18, "-" * 22, "> x", "[25]")
    assert tmux.everything().count("status") == 2


@pytest.mark.parametrize("draft", [[], ["> draft"]], ids=["between reads", "in a read"])
async def test_in_tmux_it_goes_for_ctrl_z_and_is_back_after_fg(tmux, draft):
    wait = "getstr(prompt='> ', initial='draft')" if draft else "asyncio.Event().wait()"
    await tmux.start(program(f"win.print('above'); win.status = 'busy\\nnow'; await {wait}"))
    await tmux.shows("above", "busy", "now", *draft)
    tmux.press("C-z")
    await tmux.mentions("Stopped")
    assert tmux.everything().split("\n")[: 1 + len(draft)] == ["above", *draft]
    assert "busy" not in tmux.everything()
    tmux.type("fg\r")
    await tmux.until(lambda: tmux.text().endswith("\n".join(["\nbusy", "now", *draft])))
    assert tmux.everything().count("busy") == 1


async def test_in_tmux_a_job_in_the_background_draws_none(tmux):
    body = """
        for number in range(10_000):
            win.status = f"busy {number}"
            await asyncio.sleep(0.01)
            if os.tcgetpgrp(0) != os.getpgrp() and number % 10 == 0:
                os.write(1, b"!")
    """
    await tmux.start(program(body))
    await tmux.mentions("busy")
    tmux.press("C-z")
    await tmux.mentions("Stopped")
    tmux.type("bg\r")
    await tmux.mentions("!!")
    assert "busy" not in tmux.everything()
    tmux.type("fg\r")
    await tmux.until(lambda: tmux.everything().count("busy") == 1)


async def test_a_telnet_client_sees_it_until_the_handler_returns(spawn):
    async def handler(term):
        term.print("hello")
        term.status = "busy"
        await aiogetstr.wget_wstr(term, prompt="> ")

    async with await aiogetstr.telnet.start_server(handler, host=HOST, port=0) as server:
        client = spawn(["telnet", HOST, str(server.sockets[0].getsockname()[1])])
        await client.until(lambda: client.rows[-3:] == ["hello", "busy", ">"])
        client.type("hi\r")
        await client.exit_status()
    assert client.rows[-3:-1] == ["hello", "> hi"]
    assert "busy" not in "".join(client.rows)
