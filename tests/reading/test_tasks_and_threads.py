"""An Editor that other tasks and threads use during its read, and functions of it that fail."""

import asyncio
import contextvars
import signal

import pytest

from aiogetstr import Editor, Reason, borrow, wget_wstr
from tests.support.harness import PATIENCE, turns

F2 = "\x1bOQ"
user = contextvars.ContextVar("user")


def as_user(name, coroutine):
    context = contextvars.copy_context()
    context.run(user.set, name)
    return asyncio.create_task(coroutine, context=context)


async def test_hooks_and_bindings_run_in_the_context_of_the_task_that_reads(stream):
    seen = set()

    def hook(name, answer=None):
        return lambda argument: seen.add((name, user.get())) or answer

    async def slowly(editor):
        await gate.wait()

    async def meddle():
        editor.insert("a")
        await turns()
        stream.term.resize(20, 60)
        await turns()
        async with borrow(stream.term, quiet=0):
            editor.insert("b")
            await turns()
        stream.type(f"c\t\x1bOP{F2}")
        await turns()
        editor.insert("d")
        await turns()
        gate.set()
        stream.type("\r")

    gate = asyncio.Event()
    answers = {"on_change": None, "highlighter": "", "suggester": "", "completer": []}
    answers |= {"on_insert": "c", "is_complete": True}
    hooks = {name: hook(name, answer) for name, answer in answers.items()}
    editor = Editor(keys={"F1": hook("binding"), "F2": slowly}, **hooks)
    read = as_user("alice", wget_wstr(stream.term, editor=editor))
    await turns()
    await as_user("bob", meddle())
    assert (await read).text == "abcd"
    assert seen == {(name, "alice") for name in (*answers, "binding")}


@pytest.mark.parametrize("name", ["footer", "placeholder", "prompt"])
async def test_a_setting_from_a_thread_shows_while_the_loop_sleeps(run, device, name):
    body = f"""
    editor = Editor()
    threading.Thread(target=lambda: (read_order(), setattr(editor, {name!r}, "news"))).start()
    await wget_wstr(win, prompt="> ", editor=editor)
    """
    child = await run(body, device)
    await child.mentions(">")
    child.proceed()
    await child.mentions("news")


@pytest.mark.parametrize(
    ("call", "reason"), [("accept", "NEWLINE"), ("abort", "INTERRUPT"), ("pause", "PAUSED")]
)
async def test_a_thread_ends_a_read_and_its_pop_up_while_the_loop_sleeps(run, call, reason):
    body = f"""
    editor = Editor(keys={{"!": lambda editor: ainput("sure? ")}})
    threading.Thread(target=lambda: (read_order(), editor.{call}())).start()
    report(await wget_wstr(win, prompt="> ", editor=editor))
    """
    child = await run(body)
    child.type("a!")
    await child.mentions("sure?")
    child.proceed()
    assert (await child.report())[1:] == ["a", reason]


async def test_a_signal_handler_ends_a_read_while_the_loop_sleeps(run):
    body = """
    editor = Editor()
    signal.signal(signal.SIGUSR1, lambda *_: editor.pause())
    report(await wget_wstr(win, prompt="> ", editor=editor))
    """
    child = await run(body)
    await child.mentions(">")
    child.process.send_signal(signal.SIGUSR1)
    assert (await child.report())[2] == "PAUSED"


EDITS = {
    "text": lambda editor: setattr(editor, "text", "x"),
    "cursor": lambda editor: setattr(editor, "cursor", 0),
    "insert": lambda editor: editor.insert("x"),
    "mask": lambda editor: setattr(editor, "mask", "*"),
    "keys": lambda editor: setattr(editor, "keys", {}),
    "mode": lambda editor: setattr(editor, "mode", "vi"),
}


async def test_a_thread_that_would_edit_under_the_keys_is_told_what_to_use(remote):
    editor = Editor()
    read = await remote.start(editor=editor, initial="a")
    for name, edit in EDITS.items():
        with pytest.raises(RuntimeError, match=rf"Editor\.{name} .*call_soon_threadsafe"):
            await asyncio.to_thread(edit, editor)
    remote.type("b\r")
    assert (await read).text == "ab"
    await asyncio.to_thread(editor.insert, "between reads")
    assert editor.text == "between reads"


async def test_a_thread_that_a_binding_waits_for_may_edit(remote):
    def work(editor):
        editor.text = editor.text.upper()
        editor.accept()

    editor = Editor(keys={"F2": lambda editor: asyncio.to_thread(work, editor)})
    assert (await remote.read(f"ab{F2}", editor=editor)).text == "AB"


def fail(*arguments):
    raise ZeroDivisionError


async def fail_later(*arguments):
    await turns(1)
    raise ZeroDivisionError


@pytest.mark.parametrize("binding", [fail, fail_later])
async def test_a_draft_that_outlasts_a_bindings_exception_stays_on_the_screen(remote, binding):
    editor = Editor(footer="foot", keys={"F2": binding})
    with pytest.raises(ZeroDivisionError):
        await remote.read(F2, prompt="> ", initial="abc", editor=editor)
    assert (remote.rows, remote.cursor, editor.text) == (["> abc"], (1, 0), "abc")


async def test_so_it_does_after_a_pop_up_and_under_a_mask(run, device):
    body = """
    async def ask(editor):
        await wget_wstr(win, prompt="sure? ", keep=False)
        raise KeyboardInterrupt

    editor = Editor(keys={"!": ask}, mask="*")
    try:
        await wget_wstr(win, prompt="> ", editor=editor, echo=True)
    except KeyboardInterrupt:
        report(editor.text)
    await order()
    """
    child = await run(body, device)
    await child.mentions(">")
    child.type("abc!\r")
    assert await child.report() == "abc"
    await child.shows("> ***")


@pytest.mark.parametrize("mode", ["emacs", "vi"])
async def test_a_mask_that_is_lifted_before_any_text_leaves_an_ordinary_line(remote, mode):
    editor = Editor(mask="*", mode=mode)
    read = await remote.start(editor=editor)
    editor.mask = None
    remote.type("ls\r")
    async with asyncio.timeout(PATIENCE):
        assert "ls" in repr(await read)
    assert list(editor.history) == ["ls"]


@pytest.mark.parametrize(
    ("keys", "options"), [("x\x7f", {}), ("\x15", {"initial": "x"}), ("", {"echo": False})]
)
async def test_but_not_once_there_has_been_text_or_with_echo_off(remote, keys, options):
    editor = Editor(mask="*")
    read = await remote.start(editor=editor, **options)
    remote.type(keys)
    await turns()
    editor.mask = None
    remote.type("ls\r")
    assert ((await read).reason, list(editor.history)) == (Reason.NEWLINE, [])


async def test_nor_does_a_hidden_key_that_inserted_nothing_outlast_the_mask(remote):
    editor = Editor(mask="*", mode="vi")
    read = await remote.start(editor=editor)
    remote.type("\x1b[27ufz7")
    await turns()
    editor.mask = None
    remote.type("abzc\x1b[27u0;x\r")
    assert (await read).text == "bzc"


@pytest.mark.parametrize("ending", ["accept", "abort", "pause"])
@pytest.mark.parametrize("key", ["!", "\t"])
async def test_a_hook_that_ends_a_hidden_read_drops_the_rest_of_its_burst(stream, ending, key):
    editor = Editor(mask="*")
    editor.on_insert = lambda text: (text == key and getattr(editor, ending)()) or text
    await stream.read(f"a{key}hunter2\r", editor=editor)
    visible = Editor()
    read = await stream.start(editor=visible)
    stream.type("ls\r")
    assert ((await read).text, list(visible.history)) == ("ls", ["ls"])
    stream.catch_up()
    assert b"hunter2" not in stream.output


async def test_its_rest_stays_hidden_when_a_cancel_carries_the_line_to_another_read(stream):
    def accept_and_cancel(text):
        if text == "!":
            editor.accept()
            read.cancel()
        return text

    editor = Editor(mask="*", on_insert=accept_and_cancel)
    read = await stream.start(editor=editor)
    stream.type("a!hunter2\r")
    await asyncio.wait([read])
    assert (await stream.read("", echo=False)).text == "a!"
    assert (await stream.read("ls\r")).text == "ls"
