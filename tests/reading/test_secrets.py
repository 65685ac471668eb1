"""A secret is in the result of its hidden read, and nowhere else."""

import asyncio
import itertools
import random
import types

import pytest

from aiogetstr import ERR, OK, Editor, History, Reason
from tests.support.harness import UP, ok, paste, turns
from tests.support.secret_scenes import Scene, is_marked

SCENES, READS = 40, 8


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("term_type", ["linux", "dumb"])
@pytest.mark.slow
async def test_any_sequence_of_reads_on_a_stream(connect, tmp_path, seed, term_type):
    secret_results = 0
    for number in range(SCENES):
        remote, widths = await connect(term_type=term_type), itertools.count(40)
        device = types.SimpleNamespace(
            win=remote.term,
            type=remote.type,
            resize=lambda remote=remote, widths=widths: remote.resize(24, next(widths)),
            repaint=lambda remote=remote: remote.term.print("news"),
        )
        scene = Scene(device, random.Random(f"{seed} {number}"), tmp_path / str(number))
        assert await scene.play(READS) == [], scene.story
        remote.catch_up()
        assert not is_marked(remote.output.decode()), scene.story
        secret_results += scene.secret_results
    assert secret_results > SCENES


@pytest.mark.parametrize("seed", range(2))
async def test_any_sequence_of_reads_on_the_tty(run, device, tmp_path, seed):
    child = await run(
        f"""
        import pathlib, random, types
        from tests.support.secret_scenes import Scene
        def type(keys):
            report(keys); read_order()
        if not isinstance(win, Terminal):
            win.scrollok(True)
        device = types.SimpleNamespace(
            win=win, type=type, resize=lambda: signal.raise_signal(signal.SIGWINCH),
            repaint=lambda: win.print("news") if isinstance(win, Terminal) else refresh(win),
        )
        leaks, secret_results = [], 0
        for number in range({SCENES}):
            path = pathlib.Path({str(tmp_path)!r}, str(number))
            scene = Scene(device, random.Random(f"{seed} {{number}}"), path)
            leaks += [(leak, scene.story) for leak in await scene.play({READS})]
            secret_results += scene.secret_results
        report([leaks, secret_results > {SCENES}])
        """,
        device,
        emulate=False,
    )
    while isinstance(keys := await child.report(), str):
        child.type(keys)
        child.proceed()
    assert keys == [[], True]
    assert [row for row in child.output.decode(errors="replace").split() if is_marked(row)] == []


async def test_a_hidden_initial(remote, tmp_path):
    asked = []
    editor = Editor(history=History(tmp_path / "history"), completer=asked.append)
    result = await remote.read("\t\x7f\r", editor=editor, echo=False, initial="hunter2")
    assert (result.text, "hunter2" in repr(result)) == ("hunter2", False)
    assert await remote.read(UP + "\r", editor=editor) == (OK, "")
    assert (asked, list(History(tmp_path / "history"))) == ([], [])


async def test_output_repaints_a_draft_that_has_just_been_masked(remote):
    editor = Editor()
    await remote.start(prompt="> ", editor=editor)
    editor.mask, editor.text = "*", "QZ"
    remote.term.print("news")
    await remote.shows("news", "> **")
    assert b"Q" not in remote.output


@pytest.mark.parametrize(
    ("change", "expected"), [(lambda text: text + "!", ""), (lambda text: "name", "name")]
)
async def test_text_set_between_reads_may_go_on_from_a_secret(remote, change, expected):
    editor = Editor()
    assert await remote.read("QZ", editor=editor, echo=False, timeout=0) == (ERR, "QZ")
    editor.text = change(editor.text)
    assert repr(editor) == "<Editor, hidden>"
    assert await remote.read("\r", editor=editor) == (OK, expected)
    assert list(editor.history) == [expected] * bool(expected)


async def test_a_secret_passed_to_a_visible_read_is_shown_but_not_remembered(remote):
    editor = Editor()
    _, text = await remote.read("QZ", editor=editor, echo=False, timeout=0)
    assert await remote.read("\r", editor=editor, initial=text) == (OK, "QZ")
    assert (remote.rows, list(editor.history)) == (["QZ"], [])


@pytest.mark.parametrize(
    ("pasted", "text"),
    [("s3cret\n", "s3cret"), ("s3cret\r\n", "s3cret"), ("a\rb\r", "a\nb"), ("\r", "")],
)
@pytest.mark.parametrize("options", [{"echo": False}, {"mask": "*"}], ids=str)
async def test_a_hidden_paste_loses_its_final_line_end(remote, pasted, text, options):
    editor, echo = Editor(mask=options.get("mask")), options.get("echo")
    assert await remote.read(paste(pasted) + "\r", editor=editor, echo=echo) == (OK, text)
    read = await remote.start(editor=editor, echo=echo)
    remote.type("\x1b[200~")
    for char in pasted:
        remote.type(char)
        await turns()
    remote.type("\x1b[201~\r")
    assert await read == (OK, text)


async def test_a_long_secret_that_a_cancel_cuts_short(stream):
    read = await stream.start(echo=False)
    stream.type("Q" * 100_000 + "\rseen\r")
    read.cancel()
    await asyncio.wait([read])
    assert await stream.read("") == (OK, "seen")


async def test_the_rest_of_a_paste_that_ended_a_plain_hidden_read(remote):
    assert await remote.read(paste("Q\rZ") + "next\r", echo=False) == (OK, "Q")
    assert await remote.read("") == (OK, "next")


@pytest.mark.parametrize("ending", ["accept", "abort"])
async def test_lifting_the_mask_does_not_show_a_line_that_has_ended(run, device, ending):
    child = await run(
        f"""
        def done(editor):
            editor.{ending}()
            editor.mask = None
        editor = Editor(mask="*", keys={{"Enter": done}})
        report((await wgetnstr(win, 20, prompt="pw: ", editor=editor, echo=True)).text)
        await order()
        """,
        device,
    )
    child.type("hunter2\r")
    assert await child.report() == "hunter2"
    await child.shows("pw: *******")


async def test_a_mask_for_the_next_read_leaves_this_line_as_it_looked(run, device):
    child = await run(
        """
        def done(editor):
            editor.accept()
            editor.mask = "*"
        editor = Editor(keys={"Enter": done})
        for _ in "12":
            report(await wgetnstr(win, 20, editor=editor, echo=True))
        await order()
        """,
        device,
    )
    child.type("al\rpw\r")
    assert await child.reports(2) == [ok("al"), ok("pw")]
    await child.shows("al", "**")


@pytest.mark.parametrize("put_in", [Editor.insert, Editor.text.fset])
async def test_text_put_in_under_a_late_mask_is_masked(remote, put_in):
    editor = Editor()
    read = await remote.start(editor=editor)
    editor.accept()
    editor.mask = "*"
    put_in(editor, "QZ")
    assert (await read, remote.rows) == ((OK, "QZ"), ["**"])


async def test_output_between_a_cancel_and_the_end_of_its_read(remote):
    editor = Editor(mask="*")
    read = await remote.start(editor=editor, initial="QZ")
    read.cancel()
    editor.mask = None
    remote.term.print("news")
    await asyncio.wait([read])
    assert b"Q" not in remote.output


async def test_the_mask_can_be_lifted_in_a_task_that_was_once_cancelled(remote):
    editor = Editor(mask="*", keys={"F1": lambda editor: setattr(editor, "mask", None)})
    asyncio.current_task().cancel()
    with pytest.raises(asyncio.CancelledError):
        await asyncio.sleep(0)
    assert (await remote.read("ab\x1bOP\r", editor=editor), remote.rows) == ((OK, "ab"), ["ab"])
    asyncio.current_task().uncancel()


@pytest.mark.parametrize("ending", [Editor.abort, Editor.pause, Editor.accept])
async def test_what_is_typed_during_a_binding_when_another_task_ends_the_read(remote, ending):
    checked = asyncio.Event()
    editor = Editor(mask="*", keys={"Enter": lambda editor: checked.wait()})
    read = await remote.start(editor=editor)
    for keys in "wrong\r", "hunter2\r":
        remote.type(keys)
        await turns()
    ending(editor)
    checked.set()
    await read
    editor.mask, editor.keys = None, {}
    assert await remote.read("next\r", editor=editor) == (OK, "next")
    assert (b"hunter2" in remote.output, list(editor.history)) == (False, ["next"])


@pytest.mark.parametrize("in_a_task", [False, True])
async def test_what_is_typed_ahead_stays_when_the_binding_itself_ends_the_read(remote, in_a_task):
    async def check(editor):
        await asyncio.sleep(0)
        editor.accept()

    binding = (lambda editor: asyncio.create_task(check(editor))) if in_a_task else check
    editor = Editor(mask="*", keys={"Enter": binding})
    assert await remote.read("QZ\rnext\r", editor=editor) == (OK, "QZ")
    assert await remote.read("") == (OK, "next")


async def test_a_hidden_read_that_is_cancelled_while_the_terminal_is_suspended(remote):
    async def suspend(editor):
        await asyncio.Event().wait()

    read = await remote.start(echo=False, editor=Editor(keys={"Tab": suspend}))
    remote.type("\tQZ\r")
    await turns()
    async with remote.term.suspend():
        read.cancel()
        await asyncio.wait([read])
    assert await remote.read("next\r") == (OK, "next")


@pytest.mark.parametrize("discards", [False, True])
async def test_an_argument_goes_with_its_hidden_read(remote, discards):
    editor = Editor()
    await remote.read("\x1b482915", editor=editor, echo=False, timeout=0)
    if discards:
        editor.text = ""
    await remote.start(editor=editor, prompt="> ")
    assert remote.rows == [">"]


@pytest.mark.parametrize("way", ["discarded", "shown", "cut short"])
async def test_what_vi_has_overwritten_goes_with_its_hidden_read(remote, way):
    editor = Editor(mode="vi")
    await remote.read("hunter2\x1b[27u0Rxxxxxxx", editor=editor, echo=False, timeout=0)
    if way == "discarded":
        editor.text = ""
    elif way == "cut short":
        editor.text = "x" * 6
    initial = editor.text
    assert await remote.read("\x7f" * 7 + "\r", editor=editor, initial=initial) == (OK, "")
    assert (b"hunter2" in remote.output, list(editor.history)) == (False, [])


async def test_state_that_nobody_knew_of_goes_too(remote):
    editor = Editor()

    def holders():
        core = editor._core
        return [core.session, core.draft, core.bindings, core.dispatch, core.session.macros]

    read = await remote.start(editor=editor, echo=False)
    for holder in holders():
        holder.added_later = "hunter2"
    remote.type("\r")
    await read
    assert [holder for holder in holders() if hasattr(holder, "added_later")] == []


@pytest.mark.parametrize(
    ("mode", "before", "after", "text"),
    [
        ("emacs", "one\x15two\x15", "\x19\x1by", "one"),
        ("emacs", "\x18(ab\x18)", "\x18e", "ab"),
        ("emacs", "\x12ol\n\x05!", "\x12\x12\n", "old!"),
        ("emacs", "\x1bpold\r\x15", "\x1bp\r", "older"),
        ("vi", "ab\x1b[27u0rx", "cd\x1b[27u.", "cx"),
        ("vi", "ab\x1b[27uAcd\x1b[27u", "\x1b[27u.", "cd"),
        ("vi", "ab\x1b[27u0fb", "cbd\x1b[27u0;x", "cd"),
    ],
    ids=ascii,
)
async def test_what_was_done_in_the_open_outlasts_a_secret(remote, mode, before, after, text):
    editor = Editor(mode=mode, keys={"F1": Editor.accept})
    for entry in "older", "old":
        editor.history.append(entry)
    await remote.read(before + "\r", editor=editor)
    hidden = "QZ\x15\x19\x1by" if mode == "emacs" else "QZ\x1b[27u0fZrQ"
    await remote.read(hidden + "\r", editor=editor, echo=False)
    assert await remote.read(after + "\x1bOP", editor=editor) == (OK, text)


async def test_what_the_application_sets_during_a_secret_outlasts_it(remote):
    editor = Editor(mask="*")
    read = await remote.start(editor=editor)
    editor.mode, editor.keys = "vi", {"F1": Editor.abort}
    remote.type("\x1bOP")
    assert (await read).reason is Reason.INTERRUPT
    assert (editor.mode, editor.mask, editor.key.name) == ("vi", "*", "F1")
    assert (await remote.read("\x1bOP", editor=editor)).reason is Reason.INTERRUPT


async def test_a_password_passed_to_another_visible_read_is_ordinary_text(remote):
    editor = Editor()
    _, text = await remote.read("QZ\r", editor=editor, echo=False)
    await remote.read("\r", editor=editor, initial=text)
    assert list(editor.history) == ["QZ"]
