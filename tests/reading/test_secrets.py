"""A secret is in the result of its hidden read, and nowhere else."""

import asyncio
import itertools
import random
import types

import pytest

from aiogetstr import ERR, OK, Editor, History
from tests.support.harness import UP, paste, turns
from tests.support.secret_scenes import Scene, is_marked

SCENES, READS = 40, 8


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("term_type", ["linux", "dumb"])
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
