"""No line is accepted that a validator has refused, or that the user has taken back."""

import asyncio
import itertools

import pytest

from aiogetstr import ERR, OK, Editor, Interrupted, Reason, flushinp, read_key, wgetnstr
from aiogetstr._core.editing.commands.table import COMMANDS
from aiogetstr._core.editing.vi.table import VI_COMMANDS
from aiogetstr._reading import playback
from tests.support.harness import paste, turns

F1, F2 = "\x1bOP", "\x1bOQ"


def digits_only(editor):
    assert editor.key.name == "Enter"
    if editor.text.isdecimal():
        editor.accept()


async def digits_only_later(editor):
    await asyncio.sleep(0)
    digits_only(editor)


@pytest.mark.parametrize("validator", [digits_only, digits_only_later, None, "insert-newline"])
@pytest.mark.parametrize(
    ("mode", "keys"),
    [("emacs", "\x0f"), ("emacs", "\x1b#"), ("vi", "\x04"), ("vi", "\x1b[27u#")],
    ids=ascii,
)
async def test_no_default_key_gets_round_a_binding_for_enter(remote, validator, mode, keys):
    editor = Editor(mode=mode, keys={"Enter": validator})
    assert (await remote.read("abc" + keys, editor=editor, timeout=0)).reason is Reason.TIMEOUT


async def test_no_command_that_a_user_can_bind_gets_round_it(remote, tmp_path):
    for name in *COMMANDS, *VI_COMMANDS:
        (tmp_path / "inputrc").write_text(f'"\\eOP": {name}\n')
        editor = Editor(inputrc=tmp_path / "inputrc", keys={"Enter": digits_only})
        assert (await remote.read("abc" + F1, editor=editor, timeout=0)).status == ERR, name


@pytest.mark.parametrize(
    ("enter", "command", "is_accepted"),
    [
        (digits_only, "accept-line", True),
        (digits_only, "operate-and-get-next", False),
        ("insert-newline", "accept-line", True),
        ("insert-newline", "operate-and-get-next", True),
    ],
)
async def test_a_key_that_the_application_accepts_with(remote, enter, command, is_accepted):
    editor = Editor(keys={"Enter": enter, "F1": command})
    assert ((await remote.read("abc" + F1, editor=editor, timeout=0)).status == OK) == is_accepted


async def test_meta_enter_accepts_unless_it_is_bound_too(remote):
    assert await remote.read("abc\x1b\r", editor=Editor(keys={"Enter": digits_only})) == (OK, "abc")


async def test_a_binding_for_enter_may_pass_the_command_on(remote):
    editor = Editor(keys={"Enter": lambda editor: NotImplemented})
    assert await remote.read("abc\x1b#", editor=editor) == (OK, "#abc")


@pytest.mark.parametrize("validator", [digits_only, digits_only_later])
async def test_ctrl_o_gets_the_next_entry_only_if_its_line_is_accepted(remote, validator):
    editor = Editor(keys={"Enter": validator})
    for entry in "1", "x", "2":
        editor.history.append(entry)
    assert await remote.read("\x1b<\x0f", editor=editor) == (OK, "1")
    assert await remote.read("\x0f\x153\r", editor=editor) == (OK, "3")
    assert await remote.read("", editor=editor, timeout=0) == (ERR, "")
    assert await remote.read("\x10\x10\x10\x10\x0f", editor=editor, timeout=0) == (ERR, "x")
    editor.text = ""
    assert await remote.read("", editor=editor, timeout=0) == (ERR, "")


# Pop-ups

ENDINGS = {"accept": Reason.NEWLINE, "abort": Reason.INTERRUPT, "pause": Reason.PAUSED}


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(
    "ask",
    ["read_key(win)", "getstr(prompt='?')", "asyncio.wait_for(getstr(), 99)", "nested()"],
)
async def test_another_task_ends_a_read_under_its_pop_up(run, device, ending, ask):
    child = await run(
        f"""
        def nested():
            editor = Editor(keys={{"Tab": lambda _: read_key(win)}})
            return getstr(editor=editor)
        async def ask(editor):
            report("asking")
            try:
                await {ask}
            except asyncio.CancelledError:
                report("cancelled")
                raise
        async def end():
            await order()
            editor.{ending}()
        editor, before, ending = Editor(keys={{"Tab": ask}}), modes(), asyncio.create_task(end())
        report(await getstr(editor=editor))
        report([asyncio.current_task().cancelling(), modes() == before])
        report(await getstr())
        """,
        device,
    )
    child.type("ab\t" + "\t" * (ask == "nested()"))
    assert await child.report() == "asking"
    child.proceed()
    result = [OK if ending == "accept" else ERR, "ab", ENDINGS[ending].name]
    assert await child.reports(3) == ["cancelled", result, [0, True]]
    child.type("next\r")
    assert await child.report() == [OK, "next", "NEWLINE"]


async def test_a_binding_asks_nothing_once_another_task_has_ended_the_read(remote):
    go = asyncio.Event()

    async def ask(editor):
        await go.wait()
        await read_key(remote.term)

    editor = Editor(keys={"Tab": ask})
    read = await remote.start(editor=editor)
    remote.type("\t")
    await turns()
    editor.abort()
    go.set()
    assert (await asyncio.wait_for(read, 30)).reason is Reason.INTERRUPT


async def test_a_real_cancel_is_not_taken_for_that_of_the_pop_up(remote):
    editor = Editor(keys={"Tab": lambda _: read_key(remote.term)})
    read = await remote.start(editor=editor)
    remote.type("\t")
    await turns()
    editor.abort()
    read.cancel()
    await asyncio.wait([read])
    assert read.cancelled()


async def test_a_binding_that_ends_the_read_may_still_ask(remote):
    async def ask(editor):
        editor.accept()
        inner = Editor(keys={"F2": lambda _: editor.abort()})
        answers.append((await wgetnstr(remote.term, 9, editor=inner)).text)

    answers = []
    read = await remote.start(editor=Editor(keys={"F1": ask}))
    for keys in "ab" + F1, F2, "yes\r":
        remote.type(keys)
        await turns()
    assert (await read, answers) == ((OK, "ab"), ["yes"])


async def test_the_answer_to_a_cancelled_pop_up_is_for_no_other_read(stream):
    async def ask(editor):
        await stream.cancel_once_it_has_taken(wgetnstr(stream.term, 9), "yes\r")
        editor.accept()

    assert await stream.read("\t", editor=Editor(keys={"Tab": ask})) == (OK, "")
    assert await stream.read("no\r") == (OK, "no")


# Macros

LONG_MACRO = "\x18(x\x18)\x1b9999\x18e"


@pytest.fixture
def slow_keys(monkeypatch):
    """Each key of a macro takes a tenth of a second, by the clock that watches macros."""
    monkeypatch.setattr(playback, "thread_time", itertools.count(0, 0.1).__next__)
    monkeypatch.setattr("aiogetstr._reading.queue.TURN", 0.0001)


@pytest.mark.parametrize("way", ["Ctrl-C", "bound Ctrl-C", "hang-up"])
async def test_a_long_macro_stops(stream, slow_keys, way):
    editor = Editor(keys={"C-c": Editor.abort} if way == "bound Ctrl-C" else {})
    read = await stream.start(20_000, editor=editor)
    stream.type(LONG_MACRO)
    while len(editor.text) < 3:
        await asyncio.sleep(0)
    stream.type("\r")  # it must not accept what the macro has left half done
    stream.reader.feed_eof() if way == "hang-up" else stream.type("\x03next\r")
    result = await read
    assert result.reason is (Reason.EOF if way == "hang-up" else Reason.INTERRUPT)
    assert len(result.text) < 5000
    after = await wgetnstr(stream.term, 9, editor=editor)
    assert after.text == ("" if way == "hang-up" else "next")


async def test_other_keys_wait_for_a_long_macro(stream, slow_keys):
    result = await stream.read(LONG_MACRO + paste("\x03") + "\r", 20_000, editor=Editor())
    assert result == (OK, "x" * 10_000 + "\x03")


@pytest.mark.parametrize("way", ["Ctrl-C", "flushinp", None])
async def test_the_rest_of_a_macro_is_type_ahead(remote, tmp_path, way):
    (tmp_path / "inputrc").write_text('"\\eOP": "slow\\rdrop table orders;\\r"\n')
    editor = Editor(inputrc=tmp_path / "inputrc")
    assert await remote.read(F1, editor=editor) == (OK, "slow")
    if way == "flushinp":
        flushinp(remote.term)
    elif way == "Ctrl-C":
        with pytest.raises(Interrupted):
            async with remote.term.interruptible():
                remote.type("\x03")
                await asyncio.Event().wait()
    text = (await remote.read("next\r", editor=editor)).text
    assert text == ("next" if way else "drop table orders;")


async def test_a_bound_ctrl_c_stops_a_long_macro_on_the_tty(run, device):
    child = await run(
        """
        import itertools
        from aiogetstr._reading import playback
        playback.thread_time = itertools.count(0, 0.1).__next__
        editor = Editor(keys={"C-c": Editor.abort})
        result = await getnstr(20_000, prompt=">", editor=editor, echo=True)
        report([result.reason.name, len(result.text) < 5000])
        """,
        device,
    )
    await child.mentions(">")
    child.type(LONG_MACRO + "\r\x03")
    assert await child.report() == ["INTERRUPT", True]
