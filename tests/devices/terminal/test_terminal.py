"""The inline prompt, and output above it."""

import asyncio
from unittest.mock import Mock

import pytest

from aiogetstr import ERR, KEY_RESIZE, OK, Editor, Reason, Terminal
from tests.support.harness import END, HOME, LEFT, ok, program, turns


async def test_wrapping_and_erasing_across_rows(connect):
    remote = await connect(cols=10)
    remote.term.print("before")
    await remote.start(prompt="\x1b[1m>\x1b[0m ")
    remote.type("abcdefgh")
    await remote.shows("before", "> abcdefgh", cursor=(2, 0))
    remote.type("ij")
    await remote.shows("before", "> abcdefgh", "ij", cursor=(2, 2))
    remote.type("\x7f" * 3)
    await remote.shows("before", "> abcdefg", cursor=(1, 9))
    remote.type("日")
    await remote.shows("before", "> abcdefg", "日", cursor=(2, 2))
    remote.type("\x15")
    await remote.shows("before", ">", cursor=(1, 2))
    assert remote.screen.buffer[1][0].bold
    assert b"\x1b[6n" not in remote.output


@pytest.mark.parametrize("text", ["abcdefgh", "abcdef日"])
@pytest.mark.parametrize("typed_ahead", [False, True])
async def test_a_row_filled_exactly_leaves_no_extra_row(connect, text, typed_ahead):
    remote = await connect(cols=10)
    if typed_ahead:
        await remote.read(text + "\r", prompt="> ")
    else:
        await remote.start(prompt="> ")
        remote.type(text)
        await remote.shows("> " + text)
        remote.type("\r")
        await turns()
    remote.term.print("next")
    await remote.shows("> " + text, "next")


async def test_a_draft_taller_than_the_screen(connect):
    remote = await connect(rows=4, cols=10)
    text = "".join(letter * 10 for letter in "abcdef")
    read = await remote.start(prompt="> ", editor=Editor())
    remote.type(text)
    await remote.shows("> dddddddd", "ddeeeeeeee", "eeffffffff", "ff", cursor=(3, 2))
    remote.type(HOME)
    await remote.shows("> aaaaaaaa", "aabbbbbbbb", "bbcccccccc", "ccddddddd", cursor=(0, 2))
    remote.term.print("news")
    remote.type(END + "\r")
    assert await read == (OK, text)


@pytest.mark.parametrize("size", [(0, 0), (1, 1), (1, 2), (2, 1), (70_000, 70_000)])
async def test_tiny_unknown_and_absurd_sizes(remote, size):
    remote.term.resize(*size)
    read = await remote.start(prompt="a prompt: ", editor=Editor())
    for keys in ("ab日本", LEFT, "\t", HOME, "c"):
        remote.type(keys)
        remote.term.print("x", end="")
        await turns()
    remote.type("\r")
    assert await read == (OK, "cab日\t本")
    assert min(remote.term.getmaxyx()) > 0


@pytest.mark.slow
@pytest.mark.parametrize("filler", ["x", "語", "\t"])
async def test_a_long_finished_line_is_left_whole(connect, filler):
    remote = await connect(cols=79)
    line = "START" + filler * (16_384 - 8) + "END"
    assert await remote.read(line + "\r", len(line)) == (OK, line)
    await remote.sent(b"END")
    assert b"START" in remote.output


async def test_a_prompt_of_several_lines(remote):
    await remote.start(prompt="title\n> ")
    remote.type("a")
    remote.term.print("news")
    await remote.shows("news", "title", "> a", cursor=(2, 3))


async def test_resumed_reads_leave_one_prompt(connect):
    remote = await connect(cols=10)
    remote.term.print("kept")
    assert await remote.read("a" * 15, prompt="> ", timeout=0.01) == (ERR, "a" * 15)
    read = await remote.start(prompt="> ", initial="a" * 15)
    remote.resize(24, 30)
    assert await read == (KEY_RESIZE, "a" * 15)
    (await remote.start(prompt="> ", initial="a" * 15)).cancel()
    await turns()
    await remote.start(prompt="> ", initial="a" * 14)
    await remote.shows("kept", "> " + "a" * 14, cursor=(1, 16))


async def test_print_keeps_the_draft_and_cursor(connect):
    remote = await connect(cols=10)
    await remote.start(prompt="> ", editor=Editor())
    remote.type("abcdefghijkl" + LEFT * 6)
    await remote.shows("> abcdefgh", "ijkl", cursor=(0, 8))
    remote.term.print("one", 2)
    await remote.shows("one 2", "> abcdefgh", "ijkl", cursor=(1, 8))


async def test_partial_lines_are_shown_and_continued(connect):
    remote = await connect(cols=10)
    remote.term.write("wait")
    await remote.start(prompt="> ", initial="x")
    await remote.shows("wait", "> x")
    remote.term.write("ing")
    await remote.shows("waiting", "> x")
    remote.term.write("...")
    await remote.shows("waiting...", "> x")
    remote.term.write("\n10%")
    remote.term.write("\r99%")
    await remote.shows("waiting...", "99%", "> x", cursor=(2, 3))


async def test_bare_text_goes_on_from_a_label(remote):
    remote.term.write("Name: ")
    await remote.start()
    remote.type("ab\x15c")
    await remote.shows("Name: c", cursor=(0, 7))


async def test_print_shows_controls_and_styled_lets_only_colour_through(remote):
    remote.term.print("a\x1b[2J\r\x07\x9b\tb")
    remote.term.print("\x1b[31mred\x1b[2J\x1b]0;t\x07", styled=True)
    remote.term.print("plain")
    await remote.shows("a^[[2J^M^G~[    b", "red^[[2J^[]0;t^G", "plain")
    assert [remote.screen.buffer[y][0].fg for y in (1, 2)] == ["red", "default"]


async def test_a_dumb_terminal_gets_no_escape_codes(connect):
    remote = await connect(cols=12, term_type="dumb")
    read = await remote.start(prompt="\x1b[1m>\x1b[0m ", editor=Editor())
    remote.type("abcdefghijklm")
    await remote.shows("> efghijklm")
    remote.term.print("\x1b[31mnews", styled=True)
    remote.type(HOME + "\x04\x0c")
    await remote.shows("news", "> bcdefghij", cursor=(1, 2))
    remote.type("\r")
    assert await read == (OK, "bcdefghijklm")
    assert b"\x1b" not in remote.output


async def test_a_peer_that_echoes_for_itself(connect):
    remote = await connect(local_echo=True)
    assert (await remote.read("", prompt="> ", timeout=0)).reason is Reason.TIMEOUT
    read = await remote.start(prompt="> ", editor=Editor())
    remote.term.print("news")
    remote.type("hello\n")
    assert await read == (OK, "hello")
    remote.catch_up()
    assert remote.output == b"> \r\nnews\r\n> "


async def test_a_latin_1_terminal_and_a_prompt_it_cannot_encode(connect):
    remote = await connect(encoding="latin-1")
    await remote.start(prompt="日é> ")
    remote.type(b"\xe9")
    await remote.until(lambda: remote.output.endswith(b"\xe9"))
    assert remote.output.endswith(b"?\xe9> \xe9")


async def test_a_remote_ctrl_c_ends_the_read_and_its_draft(remote):
    editor = Editor()
    result = await remote.read("ab\x03cd\r", editor=editor)
    assert (*result, result.reason) == (ERR, "ab", Reason.INTERRUPT)
    assert await remote.read("", editor=editor) == (OK, "cd")


async def test_closing_ends_a_pending_read(remote):
    read = await remote.start()
    remote.term.close()
    assert (await read).reason is Reason.EOF
    with pytest.raises(ConnectionError):
        await remote.term.drain()


async def test_drain_holds_a_writer_back(stream):
    stream.stop_reading()
    stream.term.write("x" * 900_000)
    drained = asyncio.ensure_future(stream.term.drain())
    await turns()
    assert not drained.done()
    received = 0
    while received < 900_000:
        received += len(await asyncio.get_running_loop().sock_recv(stream.socket, 1 << 20))
    await drained


async def test_calls_without_a_window_hold_the_tty_only_while_they_read(run):
    body = 'print("Name: ", end=""); report(await getnstr(9)); print("after"); await order()'
    child = await run(body, "none")
    await child.shows("Name:")
    assert child.modes() != child.first_modes
    child.type("abc\x7f\x7fd\r")
    assert await child.report() == ok("ad")
    await child.shows("Name: ad", "after")
    assert child.modes() == child.first_modes


async def test_an_enter_typed_between_reads_is_a_line(run):
    child = await run("report(await ainput('>')); await order(); report(await ainput())", "none")
    await child.shows(">")
    child.type("a\r")
    assert await child.report() == "a"
    child.type("\r")
    await child.until(lambda: child.cursor == (2, 0))
    child.proceed()
    assert await child.report() == ""


@pytest.mark.parametrize("encoding", ["latin-1", "euc-jp"])
async def test_the_terminals_encoding(run, encoding):
    child = await run("report(await getstr())", env={"PYTHONIOENCODING": encoding})
    child.type("é§\x7f\r".encode(encoding))
    assert await child.report() == ok("é")
    assert "é".encode(encoding) in child.output


async def test_redirect_takes_tasks_threads_and_logging_in_order(run):
    child = await run(
        """
        logging.basicConfig(format="%(message)s")
        streams = sys.stdout, sys.stderr
        with win.redirect():
            read = await started(wgetnstr(win, 80, prompt="> "))
            await order()
            print("one")
            thread = threading.Thread(target=lambda: (print("two"), logging.error("three")))
            thread.start(); thread.join()
            print("four", file=sys.stderr)
            sys.stdout.buffer.write("fünf\\n".encode())
            print("part", end="")
            await read
            print("last", end="")
        report((*streams, sys.stderr) == (sys.stdout, sys.stderr, logging.root.handlers[0].stream))
        """
    )
    child.type("ab")
    await child.shows("> ab")
    child.proceed()
    above = "one", "two", "three", "four", "fünf", "part"
    await child.shows(*above, "> ab", cursor=(6, 4))
    child.type("\r")
    assert await child.report() is True
    await child.shows(*above, "> ab", "last")


async def test_no_output_is_lost_at_exit(run):
    child = await run("for i in range(50_000): win.print('line', i)", emulate=False)
    assert await child.exit_status() == 0
    assert child.output.decode().split("\r\n") == [*(f"line {i}" for i in range(50_000)), ""]


async def test_suspend_hands_the_tty_to_a_child(run):
    child = await run(
        """
        async def edit(editor):
            async with win.suspend():
                win.print("held back")
                shell = await asyncio.create_subprocess_shell(
                    'printf "child: " >&2; read line; printf %s "$line"', stdout=-1
                )
                editor.text += (await shell.communicate())[0].decode()
        report(await wgetnstr(win, 80, prompt="> ", editor=Editor(keys={"C-x C-e": edit})))
        """
    )
    child.type("ab\x18\x05")
    await child.shows("child:")
    assert child.modes() == child.first_modes
    assert child.output.rfind(b"\x1b[?2004l") >= child.output.rfind(b"\x1b[?2004h")
    child.type("cd\r")
    await child.shows("child: cd", "held back", "> abcd")
    child.type("e\r")
    assert await child.report() == ok("abcde")


async def test_suspend_from_another_task_pauses_the_read(remote):
    read = await remote.start(prompt="> ", initial="a")
    async with remote.term.suspend():
        remote.type("b\r")
        await turns()
        await remote.shows()
        assert not read.done()
    assert await read == (OK, "ab")


PROMPTS = """
for number in range(20):
    print("old line", number)
async for line in lines(prompt="> "):
    print(ascii(line))
"""


async def test_tmux_reflows_without_a_second_prompt(tmux):
    await tmux.start(program(PROMPTS, "none"), rows=12, cols=40)
    await tmux.mentions(">")
    text = "abcdefghi 日本語 " * 3 + "end"
    tmux.type(text)
    for cols in (25, 13, 60, 27, 15, 40):
        await tmux.until(lambda: tmux.text().replace("\n", "").endswith("end"))
        tmux.resize(12, cols)
        # Tmux passes a size on at its own pace, so wait until our layout is the one for this size.
        await tmux.until(lambda: tmux.pty_columns() == cols)  # noqa: B023
        tmux.type("!")
        await tmux.mentions("!")
        tmux.press("BSpace")
    await tmux.until(lambda: "!" not in tmux.text())
    assert tmux.text("-S", "-", "-J").split("\n")[-22:] == [
        *(f"old line {number}" for number in range(20)),
        "> abcdefghi 日本語 abcdefghi 日本語 abcd",
        "efghi 日本語 end",
    ]


async def test_tmux_clusters_leave_no_cells_behind(tmux, device):
    await tmux.start(program("await wgetnstr(win, 80, prompt='> ')", device), cols=12)
    await tmux.shows(">")
    for cluster in ("e\u0301", "🇩🇪", "👨‍👩‍👧", "❤️", "👍🏽", "日"):
        for text in ("a", "abcdefghi"):
            tmux.type(text + cluster)
            await tmux.until(lambda: not tmux.text().isascii())
            tmux.press("BSpace")
            await tmux.shows("> " + text)
            tmux.press("C-u")
            await tmux.shows(">")
    assert tmux.cursor == (0, 2)


async def test_print_takes_none_for_its_defaults_as_the_built_in_does(remote):
    remote.term.print("a", "b", sep=None, end=None)
    remote.term.print("c", "d", sep="", end="")
    await remote.shows("a b", "cd", cursor=(1, 2))


async def test_closing_during_suspend_delivers_the_held_output(stream):
    await stream.start(prompt="> ")
    async with stream.term.suspend():
        stream.term.print("goodbye")
        stream.term.close()
    await stream.shows("goodbye")


async def test_closing_during_suspend_leaves_the_tty_to_the_child_until_the_block_ends(run):
    child = await run(
        """
        async with win.suspend():
            win.print("held back")
            win.close()
            os.write(1, b"child\\n")
        """
    )
    await child.shows("child", "held back")


@pytest.mark.parametrize("answer", [("dumb", False), ("xterm", True)])
async def test_a_late_negotiation_during_suspend_keeps_the_output_held(remote, answer):
    await remote.start(prompt="> ")
    async with remote.term.suspend():
        remote.term.print("before")
        remote.term._port.renegotiate(*answer)
        remote.term.print("after")
        assert remote.rows == []
    await remote.shows("before", "after", ">")


async def test_from_streams_leaves_the_streams_alone_if_the_size_is_bad():
    streams = Mock()
    with pytest.raises(ValueError, match="negative"):
        Terminal.from_streams(streams.reader, streams.writer, rows=-1)
    assert streams.mock_calls == []


@pytest.mark.parametrize(
    ("prompt", "text", "written"),
    [
        ("> ", "abcdefgh\nz", "> abcdefgh\nz"),
        ("> ", "abcdef日\nz", "> abcdef日\nz"),
        ("> ", "abcdefghi日", "> abcdefghi日"),
        ("0123456789\n> ", "é", "0123456789\n> é"),
        ("0123456789\n", "é", "0123456789\né"),
        ("0123456789> ", "é", "0123456789> é"),
        ("0123456789", "é", "0123456789é"),
    ],
)
async def test_a_finished_line_has_its_own_newlines_and_no_others(connect, prompt, text, written):
    remote = await connect(cols=10)
    editor = Editor(multiline=True, continuation="")
    read = await remote.start(prompt=prompt, initial=text, editor=editor)
    remote.catch_up()
    remote.output.clear()
    remote.type("\r")
    await read
    remote.catch_up()
    assert (written + "\n").replace("\n", "\r\n").encode() in remote.output
