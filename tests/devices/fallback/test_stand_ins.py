"""A replaced `sys.stdin`, `input` or `getpass`: in tests, and in a real IPython kernel."""

import asyncio
import contextlib
import io
import queue
import random
import sys
import threading
from unittest import mock

import pytest
from jupyter_client.manager import start_new_async_kernel

from aiogetstr import OK, Editor, agetpass, ainput, getnstr, getstr, lines
from tests.support.harness import PATIENCE, environment, eventually, turns


async def test_a_stringio_gives_what_input_would(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO("bob\nmine\n\udc80 \x1b[D\x7f\nabcd\nlast"))
    assert [await ainput("name: "), input(), await ainput()] == ["bob", "mine", "\udc80 \x1b[D\x7f"]
    assert await getnstr(2) == (OK, "ab")
    assert [line async for line in lines(prompt="> ")] == ["last"]
    with pytest.raises(EOFError):
        await ainput()
    assert capsys.readouterr().out == "name: "


async def test_each_new_stdin_is_read_and_no_threads_pile_up(monkeypatch):
    for number in range(200):
        monkeypatch.setattr(sys, "stdin", io.StringIO(f"{number}\nrest\n"))
        assert await ainput() == str(number)
    await eventually(lambda: [t.name for t in threading.enumerate()].count("aiogetstr") == 1)


async def test_the_error_of_a_stdin_that_forbids_reading_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOBase())
    with pytest.raises(io.UnsupportedOperation):
        await ainput()


async def test_mocks_get_their_prompts():
    with mock.patch("builtins.input", side_effect=["al", EOFError]) as asked:
        assert await ainput("name: ") == "al"
        with pytest.raises(EOFError):
            await ainput("again: ")
    with mock.patch("getpass.getpass", return_value="QZ") as asked_for_password:
        assert await agetpass() == "QZ"
    assert asked.call_args_list == [mock.call("name: "), mock.call("again: ")]
    asked_for_password.assert_called_once_with("Password: ")


async def test_under_pytest_any_function_stands_in_even_on_a_terminal(run):
    setup = """
import builtins, getpass, pytest
builtins.input, getpass.getpass = lambda: "al", lambda prompt: prompt.upper()
"""
    child = await run("report([await ainput(), await agetpass('qz')])", "none", setup)
    assert await child.report() == ["al", "QZ"]


async def test_a_mock_with_a_spec_stands_in_and_its_last_answer_ends_the_input():
    with (
        mock.patch("builtins.input", autospec=True, side_effect=["a", "b"]),
        mock.patch("getpass.getpass", autospec=True, return_value="QZ"),
    ):
        assert [await agetpass(), *[line async for line in lines()]] == ["QZ", "a", "b"]


async def test_a_late_answer_does_not_reach_the_next_test():
    late = queue.SimpleQueue()
    with mock.patch("builtins.input", side_effect=late.get):
        assert (await getstr(timeout=0)).text == ""
    late.put("late")
    with mock.patch("builtins.input", return_value="fresh"):
        assert await ainput() == "fresh"


async def test_a_wrapper_of_input_leaves_a_terminal_to_us(run):
    child = await run("report(await ainput('> '))", "none", "import builtins; builtins.input = id")
    await child.shows(">")
    child.type("b\x01a\r")
    assert await child.report() == "ab"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
async def test_through_any_cancels_lines_keep_their_order_and_secrets_stay_hidden(seed):
    rng, answers, given = random.Random(seed), queue.SimpleQueue(), []

    def answer(kind):
        answers.get()
        given.append(f"{kind}{len(given)}")
        return given[-1]

    reads = {
        "seen": [lambda: ainput("> "), lambda: text_of()],
        "secret": [
            agetpass,
            lambda: text_of(echo=False),
            lambda: text_of(editor=Editor(mask="*")),
        ],
    }

    async def text_of(**options):
        return (await getstr(**options)).text

    async def read(kind, may_cancel):
        task = asyncio.ensure_future(rng.choice(reads[kind])())
        while not task.done():
            if rng.random() < 0.3 and answers.empty():
                answers.put(None)
            await (turns(rng.randrange(3)) if rng.random() < 0.7 else asyncio.sleep(0.0002))
            if may_cancel and rng.random() < 0.2:
                task.cancel()
        return None if task.cancelled() else task.result()

    with (
        mock.patch("builtins.input", side_effect=lambda *_: answer("seen")),
        mock.patch("getpass.getpass", side_effect=lambda prompt: answer("secret")),
    ):
        got = [(kind, await read(kind, True)) for kind in rng.choices(list(reads), k=60)]
        taken = {line for _, line in got}
        while True:  # until nothing is left over, or open
            got.append(("seen", await read("seen", False)))
            if got[-1][1] == given[-1] and got[-1][1] not in taken:
                break
    assert not [line for kind, line in got if kind == "seen" and line and "secret" in line]
    assert [line for _, line in got if line and "seen" in line] == [g for g in given if "seen" in g]


@contextlib.asynccontextmanager
async def kernel(folder):
    env = environment(IPYTHONDIR=str(folder))
    manager, client = await start_new_async_kernel(env=env, startup_timeout=2 * PATIENCE)
    try:
        yield client
    finally:
        client.stop_channels()
        await manager.shutdown_kernel(now=True)


CELLS = [
    "from aiogetstr import *\nprint(await ainput('name: '), len(await agetpass()))",
    "print(await getnstr(3, prompt='three: '))\nasync for line in lines(prompt='> '): print(line)",
]


@pytest.mark.outside
async def test_in_an_ipython_kernel(tmp_path):
    answers, asked, printed = ["bob", "QZ", "abcde", "é", "\x04"], [], []

    def answer(message):
        asked.append((message["content"]["prompt"], message["content"]["password"]))
        client.input(answers.pop(0))

    async with kernel(tmp_path) as client:
        for cell in CELLS:
            reply = await client.execute_interactive(
                cell,
                allow_stdin=True,
                stdin_hook=answer,
                output_hook=lambda message: printed.append(message["content"].get("text", "")),
                timeout=PATIENCE,
            )
            assert reply["content"]["status"] == "ok", reply["content"]
    assert asked == [
        ("name: ", False), ("Password: ", True), ("three: ", False), ("> ", False), ("> ", False)
    ]  # fmt: skip
    assert "".join(printed) == "bob 2\nResult(OK, 'abc', reason=NEWLINE, dropped=2)\né\n"


@pytest.mark.outside
async def test_a_question_that_a_cell_left_open_takes_no_later_reply(tmp_path):
    answers, printed = {"pw: ": "QZ", "new: ": "fresh"}, []

    def answer(message):
        if message["content"]["prompt"] in answers:
            client.input(answers[message["content"]["prompt"]])

    async with kernel(tmp_path) as client:
        for cell in (
            "from aiogetstr import *\n_ = await getstr(prompt='old: ', timeout=0.1)",
            "import getpass\nprint(len(getpass.getpass('pw: ')))",
            "_ = await getstr(prompt='old: ', timeout=0.1)",
            "print(await ainput('new: '))",
        ):
            await client.execute_interactive(
                cell,
                allow_stdin=True,
                stdin_hook=answer,
                output_hook=lambda message: printed.append(message["content"].get("text", "")),
                timeout=PATIENCE,
            )
    assert "".join(printed).split() == ["2", "fresh"]


async def test_importing_pytest_changes_nothing(run):
    setup = """
        import builtins, pytest
        del os.environ["PYTEST_CURRENT_TEST"]
        builtins.input = lambda prompt="": "from somewhere else"
    """
    child = await run("report(await ainput('>'))", "none", setup)
    child.type("typed\r")
    assert await child.report() == "typed"
