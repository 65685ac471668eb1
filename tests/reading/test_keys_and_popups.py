"""`read_key`, `flushinp`, `pause`, and reads inside a key binding."""

import asyncio
import random
import signal

import pytest

from aiogetstr import ERR, OK, Editor, Key, Reason, flushinp, lines, read_key, wgetnstr
from tests.support.harness import LEFT, click, eventually, mouse, ok, paste, turns

MOUSE_ON, MOUSE_OFF = b"\x1b[?1000h", b"\x1b[?1000l"


@pytest.mark.parametrize(
    ("keys", "name", "text"),
    [
        ("q", "q", "q"), ("日", "日", "日"), (" ", "Space", " "), ("\x1bq", "M-q", ""),
        ("\x1b[1;5D", "C-Left", ""), ("\x1b[1;3D", "M-Left", ""), ("\r\n", "Enter", ""),
        ("\x1b[13;2u", "S-Enter", ""), ("\x1b", "Esc", ""), ("\x03", "C-c", ""),
        ("\x7f", "Backspace", ""), (paste("q\rr"), "Paste", "q\nr"),
        (paste("q" * 50_000), "Paste", "q" * 50_000), (f"\x1b[99~{click(1, 1)}q", "q", "q"),
    ],
    ids=lambda value: ascii(value[:12]),
)  # fmt: skip
async def test_read_key(remote, keys, name, text):
    remote.type(keys)
    assert await read_key(remote.term) == Key(name, text, None)
    assert await read_key(remote.term, 0) is None
    assert remote.rows == []


async def test_a_resize_and_the_end(remote):
    read = asyncio.create_task(read_key(remote.term))
    await remote.sent(b"\x1b[?2004h")
    remote.resize(5, 20)
    assert (await read).name == "Resize"
    remote.user.hang_up()
    with pytest.raises(EOFError):
        await read_key(remote.term)


async def test_keys_from_a_pipe_are_characters_and_are_never_flushed(run, tmp_path):
    (tmp_path / "input").write_text("ab\nc\n")
    body = """
        report(await read_key(win)); flushinp(win)
        report([await read_key(win), await read_key(win), (await getstr()).text])
    """
    with open(tmp_path / "input") as stdin:
        child = await run(body, stdin=stdin)
    assert await child.reports(2) == [
        ["a", "a", None],
        [["b", "b", None], ["Enter", "", None], "c"],
    ]


# What is typed, and what each kind of read makes of it
TURNS = {
    "key": {"q": "q", "\x1b[1;5D": "C-Left", "\x1bx": "M-x", paste("p q"): "Paste", "\r": "Enter"},
    "wch": {"é": "é", LEFT: 260, "\r": "\n"},
    "plain": {"one\r": "one", "\r": ""},
    "line": {f"ac{LEFT}b\r": "abc", "a\x1bOPpop\rb\r": "a[pop]b", "a\x1bOQ\x1bxb\r": "a[M-x]b"},
}
ALTERNATE = """
async def line_popup(editor):
    editor.insert(f"[{(await wgetn_wstr(popup, 9)).text}]")
async def key_popup(editor):
    editor.insert(f"[{(await asyncio.wait_for(read_key(popup), 99)).name}]")
async def despite_cancels(make):
    while True:
        task = asyncio.ensure_future(make())
        for _ in range(rng.randrange(4)):
            await asyncio.sleep(0)
        if rng.random() < 0.5:
            task.cancel()
        await asyncio.wait([task])
        if not task.cancelled():
            return task.result()
rng = __import__("random").Random(0)
popup = win if isinstance(win, Terminal) else curses.newwin(2, 9)
editor, found = Editor(keys={"F1": line_popup, "F2": key_popup}), []
for kind in KINDS:
    if kind == "key":
        found.append((await despite_cancels(lambda: read_key(win))).name)
    elif kind == "wch":
        found.append(await despite_cancels(lambda: wget_wch(win)))
    else:
        found.append((await wgetnstr(win, 99, editor=editor if kind == "line" else None)).text)
report(found)
"""


@pytest.mark.parametrize("largest_piece", [3, 60, 5000])
async def test_no_key_is_lost_or_reordered_between_kinds_of_read(run, device, largest_piece):
    rng = random.Random(largest_piece)
    kinds = rng.choices(list(TURNS), k=150)
    steps = [rng.choice(list(TURNS[kind].items())) for kind in kinds]
    child = await run(ALTERNATE, device, f"KINDS = {kinds}", env={"ESCDELAY": "5000"})
    data = "".join(keys for keys, _ in steps).encode()
    while data:
        size = rng.randint(1, largest_piece)
        child.type(data[:size])
        data = data[size:]
        await asyncio.sleep(0)
    assert await child.report() == [outcome for _, outcome in steps]


async def test_flushinp_drops_ours_and_the_kernels(run, device):
    child = await run(
        """
        report(await wgetnstr(win, 9))
        await order()
        flushinp(win)
        report("flushed")
        report(await wgetnstr(win, 9, editor=Editor()))
        """,
        device,
    )
    child.type("a\rqueued\r")
    assert await child.report() == ok("a")
    child.type("y\r\x1b[200~long")
    await eventually(lambda: child.unread() >= 12)
    child.proceed()
    assert await child.report() == "flushed"
    child.type("er paste\x1b[201~n\r")
    assert await child.report() == ok("n")


async def test_flushinp_in_a_binding_on_a_stream(stream):
    async def ask(editor):
        stream.type("yes")
        flushinp(stream.term)
        asyncio.get_running_loop().call_soon(stream.type, "n\r")
        editor.insert((await read_key(stream.term)).name)

    assert await stream.read("\tyyy", editor=Editor(keys={"Tab": ask})) == (OK, "n")


@pytest.mark.parametrize("mask", [None, "*"])
async def test_pause_keeps_the_draft_and_the_keys_after_it(remote, mask):
    editor = Editor(keys={"Tab": Editor.pause}, mask=mask)
    result = await remote.read(f"ac{LEFT}\tnext\rb\r", editor=editor)
    assert (*result, result.reason, editor.key.name) == (ERR, "ac", Reason.PAUSED, "Tab")
    assert (remote.rows, list(editor.history)) == ([], [])
    assert await remote.read("") == (OK, "next")
    assert (await remote.read("", editor=editor), editor.key) == ((OK, "abc"), None)


async def test_lines_ends_at_a_pause(remote):
    editor = Editor(keys={"Tab": Editor.pause})
    remote.type("a\rb\tc\r")
    assert ([line async for line in lines(remote.term, editor=editor)], editor.text) == (["a"], "b")


async def test_a_paused_field_shows_its_start_until_it_is_resumed(run):
    child = await run(
        """
        w, editor = curses.newwin(2, 10), Editor(keys={"Tab": Editor.pause})
        await wgetnstr(w, 99, initial="the first\\nb\\nc", editor=editor)
        report([contents(w), w.getyx()])
        await wgetnstr(w, 99, editor=editor)
        """,
        "window",
    )
    await child.shows("b", "c")
    child.type("\t")
    assert await child.report() == [["the first", "b"], [0, 0]]
    await child.shows("b", "c", cursor=(1, 1))


async def test_a_binding_passes_its_key_on(remote):
    def pause(editor):
        editor.pause()
        return NotImplemented

    editor = Editor(keys={"Left": lambda _: NotImplemented, "!": pause})
    assert (await remote.read(f"ac{LEFT}b!", editor=editor)).text == "abc"
    assert (await read_key(remote.term)).name == "!"


async def test_a_line_pops_up_in_the_fields_place(run, device):
    child = await run(
        """
        async def ask(editor):
            editor.insert((await wgetnstr(win, 9, prompt="Sure? ", keep=False)).text)
        editor = Editor(keys={"Tab": ask}, footer="foot")
        report(await wgetnstr(win, 99, prompt="> ", editor=editor))
        """,
        device,
    )
    child.type("a long draft \t")
    await child.shows("Sure?")
    child.type("y\r")
    await child.shows("> a long draft y", "foot", cursor=(0, 16))
    child.type(paste("\r") + "\r")
    assert await child.report() == ok("a long draft y\n")
    assert child.output.count(b"?2004h") == child.output.count(b"?2004l")
    assert child.output.rfind(b"?2004h") > child.output.rfind(b"Sure")


async def test_a_key_pops_up_under_a_live_field(run, device):
    child = await run(
        """
        async def ask(editor):
            editor.footer = "Sure?"
            editor.footer = (await read_key(win)).name
        await wgetnstr(win, 99, prompt="> ", editor=Editor(keys={"Tab": ask}))
        """,
        device,
    )
    child.type("a\t")
    await child.shows("> a", "Sure?", cursor=(0, 3))
    child.type("yb")
    await child.shows("> ab", "y", cursor=(0, 4))


async def test_a_window_pops_up_over_the_field_and_a_resize_reaches_both(run):
    child = await run(
        """
        async def ask(editor):
            popup = curses.newwin(1, 6, 0, 1)
            popup.addstr("[?]")
            refresh(popup)
            editor.prompt = "$ "
            report((await read_key(popup)).name)
        for _ in range(2):
            editor = Editor(keys={"Tab": ask})
            report(await mvwgetnstr(win, 0, 0, 99, prompt="> ", editor=editor))
        """,
        "window",
    )
    child.type("abcdefgh\t")
    await child.shows("$[?]   fgh")
    child.type("y")
    await child.shows("$ abcdefgh")
    child.type("\t")
    await child.shows("$[?]   fgh")
    child.resize(20, 60)
    assert await child.reports(3) == ["y", "Resize", [410, "abcdefgh", "RESIZE"]]


async def test_only_the_binding_may_read_and_only_while_it_lasts(remote):
    go, tasks = asyncio.Event(), []

    async def ask(editor):
        tasks.append(asyncio.create_task(wgetnstr(remote.term, 9, prompt="inner")))
        await remote.shows("inner")
        with pytest.raises(RuntimeError):
            await read_key(remote.term)
        await go.wait()

    async def idle(editor):
        await go.wait()

    read = await remote.start(prompt="outer", editor=Editor(keys={"F1": ask, "F2": idle}))
    for key, prompt in [("\x1bOQ", "outer"), ("\x1bOP", "inner")]:
        go.clear()
        remote.type(key)
        await turns(20)
        await remote.shows(prompt)
        with pytest.raises(RuntimeError):
            await read_key(remote.term)
        go.set()
        await turns()
    with pytest.raises(RuntimeError, match="has ended"):
        await tasks[0]
    remote.type("a\r")
    assert (await read, remote.rows) == ((OK, "a"), ["outera"])


@pytest.mark.parametrize("wait", ["{}", "asyncio.shield({})"])
async def test_a_cancel_during_pop_ups_leaves_nothing_behind(run, device, wait):
    child = await run(
        f"""
        async def ask(editor):
            await {wait.format("getstr(prompt=editor.prompt + '>', editor=Editor(keys=keys))")}
        keys, before = {{"Tab": ask, "C-c": id}}, modes()
        read = await started(getstr(prompt=">", editor=Editor(keys=keys)))
        await order()
        read.cancel()
        await asyncio.wait(asyncio.all_tasks() - {{asyncio.current_task()}})
        report(modes() == before)
        report(await getstr())
        """,
        "window" if device == "window" else "none",
    )
    await child.shows(">")
    child.type("\t\t")
    await child.shows(">>>")
    child.proceed()
    assert await child.report()
    child.type("a\r")
    assert await child.report() == ok("a")
    assert child.output.count(b"?2004h") == child.output.count(b"?2004l")


@pytest.mark.parametrize("outer_is_hidden", [False, True])
async def test_a_pop_up_and_its_field_keep_their_own_secrecy(remote, outer_is_hidden):
    async def ask(editor):
        answers.append(await wgetnstr(remote.term, 9, echo=outer_is_hidden))

    answers, (outer, inner) = [], "Qa" if outer_is_hidden else "aQ"
    editor = Editor(keys={"Tab": ask})
    read = await remote.start(editor=editor, echo=not outer_is_hidden)
    for key in f"{outer}\t{inner}{inner}\r{outer}\r":
        remote.type(key)
        await turns(20)
    assert [await read, *answers] == [(OK, outer * 2), (OK, inner * 2)]
    assert b"Q" not in remote.output and "aa" in remote.rows


async def test_the_mouse_on_a_terminal(remote):
    seen = []
    editor = Editor(keys={"WheelUp": lambda editor: seen.append(editor.key)})
    keys = f"ab{click(0, 0)}{mouse(3, 300, 64)}{mouse(0, 0, 65)}c\r"
    assert (await remote.read(keys, editor=editor), seen) == ((OK, "abc"), [])
    remote.term.mouse(True)
    assert (await remote.read(keys, editor=editor)).text == "abc"
    assert seen == [Key("WheelUp", "", (3, 300))] and b"\a" not in remote.output
    async with remote.term.suspend():
        assert remote.output.count(MOUSE_ON) == remote.output.count(MOUSE_OFF) == 1
    remote.term.close()
    assert remote.output.count(MOUSE_ON) == remote.output.count(MOUSE_OFF) == 2


@pytest.mark.parametrize("way_out", [signal.SIGTERM, signal.SIGINT, "x", "\r"])
async def test_the_mouse_is_turned_off_on_every_way_out(run, way_out):
    child = await run("win.mouse(True); 1 / len((await read_key(win)).text)")
    await child.sent(b"?2004h")
    child.type(way_out) if isinstance(way_out, str) else child.process.send_signal(way_out)
    await child.exit_status()
    assert child.output.count(MOUSE_ON) == child.output.count(MOUSE_OFF) == 1
