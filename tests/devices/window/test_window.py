"""Living in the caller's own curses window."""

import curses

import pytest

from tests.support.harness import F6, HOME, LEFT, ok

pytestmark = pytest.mark.window


async def test_the_callers_echo_mode_decides_each_read(run):
    child = await run(
        """
        for on in True, False, True:
            curses.echo(on)
            report(await wgetnstr(win, 9))
        report(contents(win)[:3])
        """,
        "window",
    )
    child.type("a\rb\rc\r")
    assert await child.reports(4) == [ok("a"), ok("b"), ok("c"), ["a", "", "c"]]


async def test_every_way_to_read_a_windows_modes_agrees(run):
    child = await run(
        """
        from aiogetstr._devices.window import modes as m
        w = curses.newwin(6, 10)
        report([m.from_library(w), m.from_dump(w)])
        w.keypad(True); w.timeout(250); w.scrollok(True); w.setscrreg(1, 3)
        report([m.from_library(w), m.from_dump(w)])
        w.nodelay(True)
        del _curses.__file__  # as in a static build
        m._library_reader.cache_clear()
        report(m.window_modes(w))
        """,
        "window",
        "import _curses",
    )
    assert await child.report() == [[False, -1, False, [0, 5]]] * 2
    assert await child.report() == [[True, 250, True, [1, 3]]] * 2
    assert await child.report() == [True, 0, True, [1, 3]]


@pytest.mark.parametrize("mode", ["cbreak()", "nocbreak()", "raw()", "halfdelay(250)"])
async def test_modes_are_as_the_caller_had_them(run, mode):
    child = await run(
        f"""
        curses.{mode}
        before = modes()
        report(await wgetnstr(win, 9, prompt=">"))
        report(modes() == before)
        curses.reset_prog_mode()
        report(modes() == before)
        """,
        "window",
    )
    await child.shows(">")
    child.type("ab")
    await child.shows(">ab")
    child.type("\r")
    assert await child.reports(3) == [ok("ab"), True, True]


async def test_pushed_keys_come_first_even_before_long_type_ahead(run):
    child = await run(
        """
        report(await wgetnstr(win, 9))
        await order()
        for key in reversed([*"éx".encode(), curses.KEY_LEFT]):
            curses.ungetch(key)
        for _ in range(3):
            report(await wgetnstr(win, 999))
        """,
        "window",
    )
    child.type("a\r" + "b" * 300 + "\r" + "c" * 300)
    assert await child.report() == ok("a")
    child.type("d\re\r")
    child.proceed()
    assert await child.reports(3) == [ok("é" + "b" * 300), ok("c" * 300 + "d"), ok("e")]


async def test_a_short_rest_is_there_for_getch(run):
    child = await run(
        """
        report(await wgetnstr(win, 9))
        report([win.getch(), win.get_wch(), win.getch()])
        report(await wgetnstr(win, 9, editor=Editor()))
        win.nodelay(True)
        report(win.getch())
        """,
        "window",
    )
    child.type(f"a\rxé{F6}b c\x1b[1;5DZ\r")
    assert await child.reports(4) == [ok("a"), [120, "é", curses.KEY_F6], ok("b Zc"), -1]


async def test_a_rest_outlives_curses(run):
    child = await run("await wgetnstr(win, 9); curses.endwin(); report(await ainput())", "window")
    child.type("a\rb\r")
    assert await child.report() == "b"


async def test_other_tasks_draw_during_a_read(run):
    child = await run(
        """
        other = curses.newwin(1, 20, 0, 0)
        win.refresh()
        read = await started(mvwgetnstr(win, 2, 4, 20))
        await order()
        other.addstr("clock"); refresh(other)
        await order()
        win.addstr(4, 0, "same"); win.refresh()
        await order()
        win.erase(); refresh(win)
        report(await read)
        """,
        "window",
    )
    child.type("ab")
    await child.shows("", "", "    ab")
    child.proceed()
    await child.shows("clock", "", "    ab", cursor=(2, 6))
    child.proceed()
    await child.mentions("same")
    child.type("c")
    await child.shows("clock", "", "    abc", "", "same", cursor=(2, 7))
    child.proceed()
    await child.shows("", "", "    abc", cursor=(2, 7))
    child.type("\r")
    assert await child.report() == ok("abc")


async def test_subwindow_attributes_and_a_coloured_prompt(run):
    child = await run(
        r"""
        curses.start_color()
        sub = win.derwin(2, 10, 1, 5)
        sub.attrset(curses.A_UNDERLINE)
        await wgetnstr(sub, 30, prompt="\x1b[1;31m>\x1b[0m ")
        """,
        "window",
        env={"TERM": "screen"},
    )
    child.type("abcdefghij")
    await child.shows("", "     > abcdefgh", "     ij", cursor=(2, 7))
    prompt, text = child.screen.buffer[1][5], child.screen.buffer[1][7]
    assert (prompt.fg, prompt.bold, text.underscore, text.bold) == ("red", True, True, False)


async def test_a_resize_between_reads_is_reported_once_and_curses_hears_later_ones(run):
    child = await run(
        """
        await wgetnstr(win, 9, timeout=0)
        report("idle"); await order()
        report([*await wgetnstr(win, 9), curses.LINES, curses.COLS])
        report(await wgetnstr(win, 9, timeout=0.05))
        await order(); win.nodelay(True)
        report([win.getch(), win.getmaxyx()])
        report(await wgetnstr(win, 9, timeout=0.05))
        """,
        "window",
    )
    assert await child.report() == "idle"
    child.resize(10, 40)
    child.proceed()
    assert await child.reports(2) == [[410, "", 10, 40], [-1, "", "TIMEOUT"]]
    child.resize(12, 50)
    child.proceed()
    assert await child.reports(2) == [[410, [12, 50]], [-1, "", "TIMEOUT"]]


@pytest.mark.parametrize("size", [(1, 1), (1, 2), (2, 1), (1, 10), (3, 4)])
@pytest.mark.parametrize("scrolls", [False, True])
async def test_text_that_does_not_fit_is_kept(run, size, scrolls):
    child = await run(
        f"""
        w = curses.newwin(*{size}, 2, 2); w.scrollok({scrolls}); w.keypad(True)
        for editor in None, Editor():
            report(await wgetnstr(w, 99, prompt="> ", editor=editor))
        """,
        "window",
    )
    text = "abc日本\x01e\u0301\t" * 3 + "xyz"
    child.type(text + "!\x7f\r" + text.replace("\x01", "\x16\x01") + f"{HOME}>\r")
    assert await child.reports(2) == [ok(text), ok(">" + text)]


async def test_one_row_scrolls_sideways(run):
    body = "await wgetnstr(curses.newwin(1, 10), 99, prompt='> ', editor=Editor())"
    child = await run(body, "window")
    child.type("abcdefghijklm")
    await child.shows("> ghijklm", cursor=(0, 9))
    child.type(HOME)
    await child.shows("> abcdefg", cursor=(0, 2))
    child.type("\x0b日本語です")
    await child.shows("> 語です", cursor=(0, 8))


async def test_a_window_shrunk_under_the_field(run):
    child = await run("report(await mvwgetn_wstr(win, 20, 60, 99))", "window")
    child.type("abc")
    await child.mentions("abc")
    child.resize(5, 20)
    child.type(f"def{LEFT}")
    await child.until(lambda: child.cursor[0] == 4)
    child.resize(24, 80)
    child.type("\r")
    assert await child.report() == ok("abcde")


async def test_a_scrolling_region_keeps_what_is_outside_it(run):
    child = await run(
        """
        w = curses.newwin(4, 5); w.addstr(0, 0, "top"); w.addstr(3, 0, "end")
        w.scrollok(True); w.setscrreg(1, 2)
        await mvwgetnstr(w, 2, 0, 99)
        """,
        "window",
    )
    child.type("abcdefg")
    await child.shows("top", "abcde", "fg", "end")


async def test_a_window_reads_piped_input_as_data(run, tmp_path):
    (tmp_path / "input").write_bytes(b"a\x7f\r\nb")
    with open(tmp_path / "input") as file:
        child = await run("for _ in 0, 1: report(await getstr())", "window", stdin=file)
    assert await child.reports(2) == [ok("a\x7f"), [-1, "b", "EOF"]]


async def test_a_pad_is_read_but_not_refreshed(run):
    body = "pad = curses.newpad(2, 9); report(await wgetnstr(pad, 9)); report(contents(pad))"
    child = await run(body, "window")
    child.type("ab\r")
    assert await child.reports(2) == [ok("ab"), ["ab", ""]]


async def test_typed_ahead_lines_all_reach_the_screen(run):
    body = "win.scrollok(True)\nfor _ in range(300): await wgetnstr(win, 20)\nawait order()"
    child = await run(body, "window", rows=4)
    child.type("".join(f"line {number}\r" for number in range(300)) + "left over")
    await child.shows("line 297", "line 298", "line 299", cursor=(3, 0))


async def test_set_escdelay_is_obeyed(run):
    body = """
        await order()
        for milliseconds in 20_000, 10:
            curses.set_escdelay(milliseconds)
            report(await wget_wch(win, timeout=0.3))
        """
    child = await run(body, "window")
    child.type("\x1b")
    child.proceed()
    assert await child.reports(2) == [-1, "\x1b"]


async def test_a_window_equals_one_drawn_from_scratch(run):
    keys = [*"\x01\x05\x02\x06\x7f\x14\x0b\x15\x19\x1f\ta日é", "word ", "e\u0301", "long stretch "]
    child = await run(
        f"""
        import random
        rng = random.Random(5)
        keys = {keys!r}
        for _ in range(60):
            size = rng.randint(1, 4), rng.randint(1, 15)
            w, editor = curses.newwin(*size), Editor()
            read = await started(wgetn_wstr(w, 99, prompt="> ", editor=editor))
            for _ in range(rng.randrange(40)):
                if rng.random() < 0.1:
                    size = rng.randint(1, 4), rng.randint(1, 15)
                    w.resize(*size)
                for byte in reversed(rng.choice(keys).encode()):
                    curses.ungetch(byte)
                refresh(w)
                await started(asyncio.sleep(0))
            seen = []
            for _ in 0, 1:
                seen.append((contents(w), w.getyx()))
                read.cancel(); await asyncio.wait([read])
                w = curses.newwin(*size)
                read = await started(wgetn_wstr(w, 99, prompt="> ", editor=editor))
            read.cancel(); await asyncio.wait([read])
            report([editor.text, *seen])
        """,
        "window",
        emulate=False,
    )
    outcomes = await child.reports(60)
    assert sum(len(text) > 15 for text, _, _ in outcomes) > 5
    for text, edited, fresh in outcomes:
        assert edited == fresh, text


async def test_a_paused_field_is_not_wiped_from_a_later_window(run):
    child = await run(
        """
        dialogs = [curses.newwin(3, 30) for _ in range(30)]
        for dialog in dialogs:
            editor = Editor(keys={"Tab": Editor.pause})
            await wgetnstr(dialog, 20, initial="a long draft", editor=editor)
        addresses = {id(dialog) for dialog in dialogs}
        del dialogs, dialog, editor
        gc.collect()
        # If that freed the windows, some of many new ones get their addresses.
        windows = [curses.newwin(3, 30) for _ in range(2000)]
        later = next((each for each in windows if id(each) in addresses), windows[0])
        later.addstr(0, 5, "label")
        await mvwgetnstr(later, 0, 0, 3, echo=True)
        report(contents(later)[0])
        """,
        "window",
        "import gc",
    )
    child.type("\t" * 30 + "x\r")
    assert await child.report() == "x    label"
