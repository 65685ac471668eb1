"""`borrow`: questions from any task, while a read is pending."""

import asyncio
import time

import pytest

import aiogetstr
from aiogetstr import Editor, Reason, borrow, read_key, wget_wstr
from tests.support.harness import turns


async def ask(term, quiet=0, prompt="sure? "):
    async with borrow(term, quiet):
        return (await wget_wstr(term, prompt=prompt)).text


async def started(coroutine):
    task = asyncio.ensure_future(coroutine)
    await turns(20)
    return task


async def test_a_question_in_mid_draft(run, device):
    child = await run(
        """
        read = await started(wgetstr(win, prompt="> ", editor=Editor()))
        await order()
        async with borrow(win, quiet=0.01):
            report("asking")
            report((await read_key(win)).name)
            report((await wgetstr(win, prompt="why? ", keep=False)).text)
        report((await read).text)
        """,
        device,
    )
    await child.shows(">")
    child.type("half")
    await child.shows("> half")
    child.proceed()
    assert await child.report() == "asking"
    child.type("y")
    await child.shows("why?")
    child.type("so\r a")
    await child.shows("> half a")
    child.type(" line\r")
    assert await child.reports(3) == ["y", "so", "half a line"]


async def test_ctrl_c_is_a_key_in_the_question_if_it_is_one_in_the_draft(run, device):
    child = await run(
        """
        await started(wgetstr(win, editor=Editor(keys={"C-c": Editor.abort})))
        async with borrow(win, quiet=0):
            key = await started(read_key(win))
            report("asking")
            report((await key).name)
        """,
        device,
    )
    assert await child.report() == "asking"
    child.type("\x03")
    assert await child.report() == "C-c"


@pytest.mark.parametrize("has_a_read", [True, False])
async def test_it_waits_until_no_key_has_come_for_a_while(remote, has_a_read):
    editor = Editor()
    if has_a_read:
        await remote.start(editor=editor)

    async def enter():
        async with borrow(remote.term, quiet=0.05):
            return time.monotonic(), editor.text

    remote.type("a")
    borrower = asyncio.ensure_future(enter())
    remote.type("y")
    typed_at = time.monotonic()
    entered_at, text = await borrower
    assert entered_at >= typed_at + 0.05
    assert text == ("ay" if has_a_read else "")


async def test_borrowers_take_turns(remote):
    read = await remote.start(editor=Editor(), prompt="> ")
    remote.type("dr")
    questions = [await started(ask(remote.term, prompt=f"{name}? ")) for name in "abc"]
    questions[1].cancel()
    await remote.shows("a?")
    remote.type("1\r")
    await remote.shows("a? 1", "c?")
    remote.type("3\raft\r")
    assert [await questions[0], await questions[2], (await read).text] == ["1", "3", "draft"]


async def test_a_read_that_starts_during_the_block_waits_for_its_end(remote):
    question = await started(ask(remote.term))
    read = await remote.start(prompt="> ")
    remote.type("yes\rnext\r")
    assert (await question, (await read).text) == ("yes", "next")


async def test_the_question_outlasts_a_cancel_of_the_read(remote):
    editor = Editor()
    read = await remote.start(editor=editor, prompt="> ")
    remote.type("draft")
    question = await started(ask(remote.term))
    remote.type("y")
    await remote.shows("sure? y")
    read.cancel()
    await asyncio.wait([read])
    read = await remote.start(editor=editor, prompt="> ")
    await remote.shows("sure? y")
    remote.type("es\r!\r")
    assert (await question, (await read).text) == ("yes", "draft!")
    await remote.shows("sure? yes", "> draft!")


async def test_the_read_outlasts_a_cancel_of_the_question(remote):
    read = await remote.start(editor=Editor(), prompt="> ")
    remote.type("draft")
    question = await started(ask(remote.term))
    remote.type("ye")
    await remote.shows("sure? ye")
    question.cancel()
    await remote.shows("> draft")
    remote.type("\r")
    assert (await read).text == "draft"


async def test_an_abort_takes_effect_after_the_block(remote):
    editor = Editor()
    read = await remote.start(editor=editor)
    question = await started(ask(remote.term))
    editor.abort()
    await turns(20)
    remote.type("yes\r")
    assert (await question, (await read).reason) == ("yes", Reason.INTERRUPT)


async def test_a_draft_that_is_accepted_and_then_cancelled_answers_no_question(remote):
    async def ask_twice():
        async with borrow(remote.term, 0):
            return [(await wget_wstr(remote.term)).text for _ in range(2)]

    editor = Editor()
    read = await remote.start(editor=editor, initial="draft")
    questions = await started(ask_twice())
    editor.accept()
    read.cancel()
    await asyncio.wait([read])
    remote.type("one\rtwo\r")
    assert (await questions, editor.text) == (["one", "two"], "draft")


async def test_the_answer_to_a_cancelled_question_is_no_line_for_the_next_prompt(remote):
    editor = Editor()
    editor.text = "draft"
    await remote.cancel_once_it_has_taken(ask(remote.term), "yes\r")
    assert (await remote.read("!\r", editor=editor)).text == "draft!"


async def test_a_pop_up_of_the_question_outlasts_a_cancel_of_the_read(remote):
    async def pop_up(editor):
        editor.insert((await wget_wstr(remote.term, prompt="inner? ")).text)

    async def ask_with_a_pop_up():
        async with borrow(remote.term, 0):
            return (await wget_wstr(remote.term, editor=Editor(keys={"?": pop_up}))).text

    read = await remote.start()
    question = await started(ask_with_a_pop_up())
    remote.type("?y")
    await remote.shows("inner? y")
    read.cancel()
    await asyncio.wait([read])
    await remote.shows("inner? y")
    remote.type("e\rs\r")
    assert await question == "yes"


async def test_a_key_read_lends_too(remote):
    key = await started(read_key(remote.term))
    question = await started(ask(remote.term))
    remote.type("yes\rq")
    assert (await question, (await key).name) == ("yes", "q")


async def test_it_nests_and_works_inside_a_binding_while_others_wait(remote):
    answers, may_ask = [], asyncio.Event()

    async def binding(editor):
        await may_ask.wait()
        async with borrow(remote.term, 0):
            answers.append(await ask(remote.term, prompt="inner? "))

    async def nested():
        async with borrow(remote.term, 0):
            answers.append(await ask(remote.term, prompt="outer? "))

    read = await remote.start(editor=Editor(keys={"?": binding}))
    remote.type("a?")
    await turns(20)
    outer = await started(nested())
    may_ask.set()
    await remote.shows("inner?")
    remote.type("1\r")
    await remote.shows("inner? 1", "outer?")
    remote.type("2\rb\r")
    await outer
    assert (answers, (await read).text) == (["1", "2"], "ab")


async def test_an_escape_that_waits_to_be_meta_does_not_spoil_the_answer(remote, monkeypatch):
    monkeypatch.setattr("aiogetstr._reading.read._SILENCE", 0.01)
    await remote.start(editor=Editor())
    remote.type("\x1b")
    question = await started(ask(remote.term))
    await remote.shows("sure?")
    remote.type("yes\r")
    assert await question == "yes"


@pytest.mark.parametrize(
    ("quiet", "error"), [(-1, ValueError), (float("nan"), ValueError), ("1", TypeError)]
)
async def test_a_bad_quiet_is_refused(remote, quiet, error):
    with pytest.raises(error):
        aiogetstr.borrow(remote.term, quiet)
