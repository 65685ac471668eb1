"""A Terminal in a Windows console."""

import asyncio
import contextlib
import logging
import os
import random
import signal
import subprocess
import sys

import pytest

from aiogetstr import (
    ERR,
    KEY_RESIZE,
    OK,
    Editor,
    Interrupted,
    Reason,
    agetpass,
    ainput,
    borrow,
    dialects,
    flushinp,
    lines,
    open_terminal,
    read_key,
    wget_wch,
    wget_wstr,
    wgetnstr,
)
from aiogetstr._devices.win32.console_input import ConsoleInput
from tests.devices.win32.console import COLS, ROWS
from tests.devices.win32.keyboard import (
    ALT,
    ALT_GR,
    CTRL,
    SHIFT,
    ctrl,
    focus,
    mouse,
    press,
    record,
    resized,
)
from tests.support.harness import eventually, turns

PROCESSED_INPUT, LINE_INPUT, QUICK_EDIT = 1, 2, 0x40
LEFT = press("Left")


@pytest.fixture
async def term(console):
    async with open_terminal() as term:
        yield term


async def started(read):
    task = asyncio.ensure_future(read)
    await turns()
    return task


async def test_a_line_is_edited_and_recalled(console):
    read = await started(ainput("name: "))
    console.send("w😀d", LEFT, press("Q", "@", ALT_GR), ctrl("a"), "日 ")
    await console.shows("name: 日 w😀@d", cursor=(0, 9))
    console.send("\r")
    assert await read == "日 w😀@d"
    console.send(press("Up"), press("Backspace", "\b", ALT), "\r")
    assert await ainput("again: ") == "日 w😀@"
    assert "name: 日" in console.cells()  # the real console has it too


async def test_the_calls_keep_curses_rules(console, term):
    console.send("abcde\bx", LEFT, "y\r")
    result = await wgetnstr(term, 3)
    assert (*result, result.dropped) == (OK, "aby", 2)
    assert term.getmaxyx() == (ROWS, COLS)


async def test_a_timeout_keeps_the_text(console, term):
    console.send("half")
    result = await wgetnstr(term, 9, timeout=0.05)
    assert (*result, result.reason) == (ERR, "half", Reason.TIMEOUT)


@pytest.mark.parametrize("key", ["d", "z"])
async def test_ctrl_d_and_ctrl_z_end_the_input_on_an_empty_line(console, key):
    console.send("a", ctrl(key), "\r", ctrl(key))
    assert [line async for line in lines()] == ["a"]


async def test_a_password_is_not_shown(console):
    console.send("QZ\r")
    assert await agetpass() == "QZ"
    assert console.rows == ["Password:"]
    assert "QZ" not in console.cells()


async def test_output_lands_above_the_draft(console):
    console.take_stdout()
    logger = logging.Logger("news")
    logger.addHandler(logging.StreamHandler(sys.stdout))
    read = await started(ainput("> "))
    console.send("draft")
    await console.shows("> draft")
    print("printed")
    await asyncio.to_thread(logger.error, "logged")
    await console.shows("printed", "logged", "> draft", cursor=(2, 7))
    console.send("\r")
    assert await read == "draft"


async def test_output_to_nul_is_left_alone_though_it_claims_to_be_a_tty(console, term):
    with open(os.devnull, "w") as nul, contextlib.redirect_stdout(nul), term.redirect():
        print("lost")
    term.print("kept")
    assert console.rows == ["kept"]


async def test_long_output_arrives_whole(console, term):
    console.set_size(400, 100)
    term.print("😀" * 3 + "x" * 20_000 + "end")
    assert console.cells().endswith("x" * 20_000 + "end")


async def test_the_status_follows_a_resize_between_reads_and_goes_at_the_end(console):
    async with open_terminal() as term:
        term.status = "working"
        term.print("news")
        read = await started(wgetnstr(term, 9, prompt="> "))
        await console.shows("news", "working", ">")
        console.send("a\r")
        await read
        console.resize(ROWS, 10)
        term.status = "0123456789abc"
        await console.shows("news", "> a", "0123456789", "abc")
    assert console.rows == ["news", "> a"]


async def test_a_resize_ends_a_narrow_read_and_redraws_a_wide_one(console, term):
    read = await started(wgetnstr(term, 80))
    console.send("ab", resized(ROWS, COLS), focus(), "c")  # the size is the same
    await console.shows("abc")
    console.resize(8, 20)
    assert await read == (KEY_RESIZE, "abc")
    assert term.getmaxyx() == (8, 20)

    read = await started(wget_wstr(term, initial="x" * 15))
    console.resize(8, 10)
    await console.shows("x" * 10, "x" * 5)
    console.send("\r")
    assert await read == (OK, "x" * 15)


async def test_single_keys(console, term):
    console.send("q", press("F", "f", ALT), press("Left", state=CTRL), press("F3"), ctrl("s"))
    console.send(press("Esc", "\x1b"))
    names = [(await read_key(term)).name for _ in range(6)]
    assert names == ["q", "M-f", "C-Left", "F3", "C-s", "Esc"]
    console.send("é", LEFT, press("Backspace", "\b"))
    assert [await wget_wch(term) for _ in range(3)] == ["é", 260, 263]
    read = await started(read_key(term))
    console.resize(8, 20)
    assert (await read).name == "Resize"


async def test_the_mouse_gives_keys_and_stops_selecting_only_while_it_is_on(console, term):
    term.mouse(True)
    assert not console.modes()[0] & QUICK_EDIT
    console.send(mouse(2, 5, buttons=1), mouse(2, 5))
    key = await read_key(term)
    assert key.position == (2, 5)
    term.mouse(False)
    assert console.modes()[0] & QUICK_EDIT
    assert b"\x1b[?" not in console.output  # records bring it, so the terminal is not asked


async def test_flushinp_drops_what_was_typed_ahead(console, term):
    console.send("ab\ryes\r")
    await read_key(term)
    flushinp(term)
    console.send("no\r")
    assert await ainput() == "no"


async def test_later_lines_are_left_for_input(console, term):
    console.send("ours\rtheirs\rours again\r")
    assert [await ainput(), input(), await ainput()] == ["ours", "theirs", "ours again"]


async def test_a_cancelled_read_takes_no_later_key(console, term):
    read = await started(ainput())
    read.cancel()
    await asyncio.wait([read])
    console.send("theirs\r")
    await turns()
    assert input() == "theirs"


@pytest.mark.parametrize("seed", range(3))
async def test_through_any_cancels_no_key_is_lost(console, term, seed):
    rng, editor, found = random.Random(seed), Editor(), []
    wanted = [f"line {number} é😀" for number in range(20)]
    keys = list("\r".join(wanted) + "\r")
    while len(found) < len(wanted):
        read = asyncio.ensure_future(wget_wstr(term, editor=editor))
        await turns(rng.randrange(3))
        count = rng.randrange(1, 9)
        console.send("".join(keys[:count]))
        del keys[:count]
        await turns(rng.randrange(4))
        read.cancel()
        await asyncio.wait([read])
        if not read.cancelled():
            found.append(read.result().text)
    assert found == wanted


async def test_a_waiting_read_does_not_poll(console, term, monkeypatch):
    read = await started(wgetnstr(term, 9))
    console.send("a")
    await console.shows("a")
    await eventually(lambda: not console.keyboard.unread())
    pulls = []
    pull = ConsoleInput.pull
    monkeypatch.setattr(ConsoleInput, "pull", lambda self: pulls.append(1) or pull(self))
    await asyncio.wait([read], timeout=0.2)
    assert len(pulls) <= 1  # for a wake that was on its way
    console.send("\r")
    await read


# Drafts of several lines


async def test_shift_enter_starts_a_line_and_enter_sends(console, term):
    console.send("a", press("Enter", "\r", SHIFT), "b", press("Enter", "\r", ALT), "c\r")
    assert await ainput(editor=Editor(multiline=True)) == "a\nb\nc"


async def has_settled(term):
    await eventually(lambda: not term._port._console._pastes.is_in_burst)


@pytest.mark.parametrize("line_end", ["\r", "\n", "\r\n"], ids=repr)
async def test_a_paste_sends_nothing_and_is_undone_at_once(console, term, line_end):
    editor = Editor(multiline=True, completer=lambda word: ["never"])
    read = await started(ainput(editor=editor))
    pasted = "def f():\n\treturn 1\n\n" * 1500  # more than one pull takes
    console.send(pasted.replace("\n", line_end))
    await eventually(lambda: editor.text == pasted or read.done())
    await has_settled(term)
    console.send(press("-", "\x1f", CTRL | SHIFT), "x", record("Enter", "\r"))
    assert await read == "x"


async def test_enter_after_a_paste_sends_all_of_it(console, term):
    read = await started(ainput(editor=Editor(multiline=True)))
    console.send("one\rtwo")
    await console.mentions("two")
    await has_settled(term)
    console.send("\r")
    assert await read == "one\ntwo"


# Sharing the console


async def test_another_task_borrows_the_console_from_an_open_menu(console, term):
    editor = Editor(completer=lambda word: [("/help", "list")], menu="typing")
    read = await started(ainput("> ", editor=editor))
    console.send("/h")
    await console.mentions("list")
    async with borrow(term, quiet=0):
        console.send("y")
        assert (await read_key(term)).name == "y"
    console.send(press("Tab", "\t"), "\r")
    assert await read == "/help"


async def test_suspend_gives_the_console_to_a_child(console, term):
    read = await started(ainput("> "))
    console.send("dr")
    await console.shows("> dr")
    async with term.suspend():
        assert (console.rows, console.modes()) == ([], console.first_modes)
        term.print("held")
        console.send("theirs\r")
        command = [sys.executable, "-c", "print(input())"]
        stdin, _ = console.keyboard.descriptors
        answer = await asyncio.to_thread(subprocess.check_output, command, stdin=stdin)
        assert (answer.strip(), console.rows) == (b"theirs", [])
    console.send("aft\r")
    assert await read == "draft"
    assert console.rows == ["held", "> draft"]


async def test_ctrl_c_interrupts_a_block_and_drops_the_keys_before_it(console, term):
    with pytest.raises(Interrupted):
        async with term.interruptible():
            console.send("early")
            signal.raise_signal(signal.SIGINT)
            await asyncio.Event().wait()
    console.send("late\r")
    assert await ainput() == "late"


async def test_ctrl_c_is_a_key_only_for_a_read_that_wants_it(console, term):
    editor = Editor(keys={"C-c": lambda editor: editor.insert("!")})
    for options, text in ({"editor": editor}, "!"), ({"dialect": dialects.NCURSES_6_3}, "\x03"):
        read = await started(wgetnstr(term, 9, **options))
        assert not console.modes()[0] & (PROCESSED_INPUT | LINE_INPUT)
        console.send(ctrl("c"), "\r")
        assert await read == (OK, text)
        assert console.modes()[0] & PROCESSED_INPUT


def fail(editor):
    raise ZeroDivisionError


@pytest.mark.parametrize("way_out", ["Enter", "end of input", "cancel", "exception", "close"])
async def test_the_modes_come_back(console, way_out):
    async def use():
        async with open_terminal() as term:
            term.mouse(True)
            terms.append(term)
            await ainput(editor=Editor(keys={"C-c": fail}))

    terms = []
    task = await started(use())
    assert console.modes() != console.first_modes
    if way_out == "cancel":
        task.cancel()
    elif way_out == "close":
        terms[0].close()
    else:
        console.send({"Enter": "\r", "end of input": ctrl("d"), "exception": ctrl("c")}[way_out])
    await asyncio.gather(task, return_exceptions=True)
    terms[0].print("\x1b[1mlate", styled=True)
    assert (console.rows[-1], console.modes()) == ("late", console.first_modes)


async def test_a_read_sets_its_modes_again_after_a_child_has_changed_them(console, term):
    console.keyboard.set_modes(0x3F7, 3)  # with VT input, and no VT output
    read = await started(ainput("> "))
    assert console.modes() == [0x1F9, 7]
    console.send("\r")
    await read
