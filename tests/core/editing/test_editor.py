"""Editing, bindings, completion, paste and hidden text."""

import asyncio
import random

import pytest

from aiogetstr import ERR, KEY_RESIZE, OK, Editor, History, Reason, lines
from tests.support.harness import DOWN, HOME, LEFT, RIGHT, UP, ok, paste, turns

WORDS = ["print", "private", "quit"]


def complete(word):
    return [name for name in WORDS if name.startswith(word)]


def remembering(*entries, **options):
    history = History()
    for entry in entries:
        history.append(entry)
    return Editor(history=history, **options)


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        (f"a🇩🇪👨‍👩‍👧e\u0301{LEFT}{LEFT}\x7f\x04", "ae\u0301"),
        ("e\u0301x\x14", "xe\u0301"),
        ("cafe\u0301s bar\x01\x1bf!", "cafe\u0301s! bar"),
        ("a 👍🏽 ❤️\x1b\x7f", ""),
        ("x" + "🇩🇪" * 41 + "\x7f", "x" + "🇩🇪" * 40),
        ("one two\x17\x1b\x7f\x19", "one two"),
        ("straße\x01\x1bu", "STRAßE"),
        (f"\x16{LEFT}", LEFT),
        ("a\x18zb", "ab"),
        (f"a{paste('one' + chr(13) + 'two')}\x1f", "a"),
        (f"ab\x15{UP}{DOWN}\x1f", "ab"),
    ],
)
async def test_keys(remote, keys, text):
    assert await remote.read(keys + "\r", editor=remembering("old")) == (OK, text)


@pytest.mark.parametrize("text", ["a\r\nb", "a\r\né", "é\r\nb", "é\r\né\r\r\n\né"], ids=ascii)
async def test_cr_and_lf_are_a_step_each_in_both_directions(remote, text):
    for position in range(1, len(text)):
        back = len(text) - position
        by_counts = [f"{HOME}\x1b{position}{RIGHT}", f"\x1b{back}{LEFT}"]
        for keys in [HOME + RIGHT * position, LEFT * back, *by_counts]:
            result = await remote.read(keys + "|\r", editor=Editor(), initial=text)
            assert result.text == text[:position] + "|" + text[position:]


async def test_everything_works_in_one_row_and_on_a_terminal(run, device):
    child = await run(
        """
        w = curses.newwin(1, 12) if not isinstance(win, Terminal) else win
        editor = Editor(completer=lambda word: ["complete"], keys={"F1": lambda e: e.insert("!")})
        async for line in lines(w, prompt="> ", editor=editor):
            report(line)
        report("end")
        """,
        device,
    )
    child.type(f"world{HOME}hello \rc\t\x1bOP\r{UP}{UP}\x17{paste('a' + chr(13) + 'b')}\r\x12mpl\r")
    assert await child.reports(4) == ["hello world", "complete!", "hello a\nb", "complete!"]
    child.type("z")
    await child.until(lambda: child.rows[-1:] == ["> z"])
    child.type("\x7f\x04")
    assert await child.report() == "end"


@pytest.mark.parametrize("way_in", ["\x19", paste("日本語です"), UP, "\t", "\x12日\x05", "\x1bOP"])
@pytest.mark.parametrize(("n", "max_bytes"), [(2, None), (9, 7)])
async def test_limits_hold_for_every_way_in(remote, way_in, n, max_bytes):
    long = "日本語です"
    editor = Editor(completer=lambda word: [long], keys={"F1": lambda e: e.insert(long)})
    await remote.read(f"{long}\x15\x19\r", editor=editor)
    result = await remote.read(way_in + "\r", n, max_bytes=max_bytes, editor=editor)
    assert (result.text, result.dropped) == ("日本", 3)


async def test_bindings(remote):
    async def later(editor):
        await turns()
        editor.insert("<later>")

    keys = {
        "Ctrl+T": "beginning-of-line",
        "alt-x": later,
        "page_up": lambda editor: setattr(editor, "text", editor.text.upper()),
        "?": lambda editor: editor.insert("¿"),
        "C-x s": lambda editor: editor.insert("chord"),
        "C-k": None,
        "Tab": Editor.accept,
        "Esc": Editor.abort,
    }
    editor = Editor(keys=keys)
    result = await remote.read("b\x14\x0ba\x1b[5~\x1bxc?\x18sd\tnext\x1b", editor=editor)
    assert result == (OK, "AB<later>c¿chordd")
    result = await remote.read("", editor=editor)
    assert (*result, result.reason) == (ERR, "next", Reason.INTERRUPT)


async def test_an_unbound_escape_waits_for_its_letter(remote):
    editor = Editor()
    assert (await remote.read("one two\x1b", editor=editor, timeout=0.1)).status == ERR
    assert await remote.read("b!\r", editor=editor) == (OK, "one !two")


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"keys": {"Hyper-x": "undo"}}, ValueError),
        ({"keys": {"C-a": "no-such-command"}}, ValueError),
        ({"keys": {"C-a": 5}}, TypeError),
        ({"mask": "**"}, ValueError),
        ({"history": []}, TypeError),
        ({"completer": ["a"]}, TypeError),
    ],
)
def test_bad_arguments(options, error):
    with pytest.raises(error):
        Editor(**options)


@pytest.mark.parametrize("kind", ["def", "async def"])
@pytest.mark.parametrize("option", ["keys={'Tab': fail}", "completer=fail"])
async def test_an_exception_reaches_the_caller_with_the_terminal_restored(run, kind, option):
    child = await run(
        f"""
        {kind} fail(_):
            raise LookupError("mine")
        try:
            await getstr(prompt=">", editor=Editor({option}))
        except LookupError as error:
            report(str(error))
        await order()
        """,
        "none",
    )
    await child.shows(">")
    child.type("a\t")
    assert await child.report() == "mine"
    assert child.modes() == child.first_modes
    assert child.output.rfind(b"\x1b[?2004l") > child.output.rfind(b"\x1b[?2004h")


async def test_up_and_down_keep_the_draft(remote):
    editor = remembering("one", "two")
    assert (await remote.read(f"draft{UP}{UP}{UP}!{DOWN}{DOWN}\r", editor=editor)).text == "draft"
    assert list(editor.history) == ["one", "two", "draft"]


async def test_search(remote):
    editor = remembering("make test", "git log", "make all", "make all")
    read = await remote.start(prompt="> ", editor=editor)
    remote.type("draft\x12make")
    await remote.shows("(reverse-i-search)`make': make all", cursor=(0, 26))
    remote.type("\x12")
    await remote.shows("(reverse-i-search)`make': make test")
    remote.type("x")
    await remote.shows("(failed reverse-i-search)`makex': make test")
    remote.type("\x07")
    await remote.shows("> draft", cursor=(0, 7))
    remote.type("\x12logg\x7f\x1b")
    await remote.shows("> git log", cursor=(0, 6))
    remote.type("b\r")
    assert await read == (OK, "git blog")
    assert await remote.read("\x12\x12\x05!\r", editor=editor) == (OK, "git blog!")


async def test_completion_gives_the_prefix_then_a_list(remote):
    await remote.start(prompt="> ", editor=Editor(completer=complete))
    remote.type("q\t p\t")
    await remote.shows("> quit pri")
    remote.type("\t")
    await remote.shows("print    private", "> quit pri", cursor=(1, 10))


async def test_completion_cycles_in_a_window(run):
    body = f"await getstr(editor=Editor(completer=lambda word: {WORDS[:2]}))"
    child = await run(body, "window")
    for keys, shown in [
        ("p\t", "pri"), ("\t", "print"), ("\t", "private"), ("\t", "pri"), ("\x1b[Z", "private"),
    ]:  # fmt: skip
        child.type(keys)
        await child.shows(shown)


async def test_a_slow_completer_blocks_nothing_and_a_stale_answer_is_dropped(remote):
    release = asyncio.Event()

    async def stubborn(word):
        try:
            await release.wait()
        except asyncio.CancelledError:
            return ["stale"]
        return complete(word)

    await remote.start(editor=Editor(completer=stubborn))
    remote.type("p\t")
    await remote.shows("p")
    remote.type("\x7fq")
    await remote.shows("q")
    await turns()
    remote.type("\t")
    release.set()
    await remote.shows("quit")


async def test_a_paste_never_submits_or_runs_a_binding(remote):
    editor = Editor(keys={"Tab": Editor.abort, "?": Editor.abort})
    read = await remote.start(editor=editor)
    await remote.sent(b"\x1b[?2004h")
    remote.type(paste("a\r\nb\t?\x15\x03\r"))
    await remote.shows("a", "b       ?^U^C", cursor=(2, 0))
    remote.type("\r")
    assert await read == (OK, "a\nb\t?\x15\x03\n")


async def test_a_paste_with_no_end_marker(run, device):
    child = await run("report(await wgetnstr(win, 99, editor=Editor(), timeout=1))\n" * 2, device)
    child.type("\x1b[200~kept")
    assert await child.report() == [-1, "kept", "TIMEOUT"]
    child.type("next\r")
    assert await child.report() == ok("next")


@pytest.mark.parametrize("hide", ["mask", "echo"])
async def test_hidden_text_stays_hidden(remote, hide):
    asked = []
    editor = remembering("old", mask="*" if hide == "mask" else None, completer=asked.append)
    options = {"editor": editor, "echo": hide == "mask"}
    read = await remote.start(prompt="> ", **options)
    remote.type(f"QZQ\x17{UP}\x12QZ\x1f\x19\t\x7f")
    await turns()
    await remote.shows("> **" if hide == "mask" else ">")
    assert "QZ" not in repr(editor)
    remote.type("\r")
    assert await read == (OK, "QZ")
    assert "QZ" not in repr(read.result())
    assert (await remote.read("QZ", timeout=0.01, **options)).text == "QZ"
    editor.mask = None
    assert await remote.read("\x1f\x19\r", editor=editor) == (OK, "")
    assert (list(editor.history), asked) == (["old"], [])
    assert b"Q" not in remote.output


async def test_the_mask_can_change_during_a_read(remote):
    editor = Editor()
    read = await remote.start(editor=editor, initial="pw ")
    editor.mask = "*"
    remote.type("QZ")
    await remote.shows("*****")
    assert b"Q" not in remote.output
    editor.mask = None
    await remote.shows("pw QZ")
    remote.type("\r")
    assert (await read, list(editor.history)) == ((OK, "pw QZ"), [])


async def test_a_search_outlasts_a_timeout_but_never_takes_a_password(remote):
    editor = remembering("old line")
    await remote.read("\x12ol", editor=editor, timeout=0.01)
    assert (await remote.read("d l", editor=editor, timeout=0.01)).text == "old line"
    assert (await remote.read("\x0bQZ\r", editor=editor, echo=False)).text == "QZ"
    assert b"Q" not in remote.output


async def test_a_read_resumes_with_text_and_cursor(remote):
    editor = Editor()
    assert await remote.read(f"ad{LEFT}", editor=editor, timeout=0.01) == (ERR, "ad")
    read = await remote.start(editor=editor)
    remote.type("b")
    remote.resize(10, 40)
    assert await read == (KEY_RESIZE, "abd")
    read = await remote.start(editor=editor, initial="abd")
    read.cancel()
    await turns()
    assert (editor.text, editor.cursor) == ("abd", 2)
    assert await remote.read("c\r", editor=editor) == (OK, "abcd")
    assert editor.text == ""


async def test_another_task_changes_the_prompt_and_draft_and_ends_the_read(remote):
    editor = Editor()
    read = await remote.start(prompt="> ", editor=editor)
    editor.prompt, editor.text, editor.cursor = "[3 new] ", "hello", 1
    await remote.shows("[3 new] hello", cursor=(0, 9))
    editor.accept()
    assert await read == (OK, "hello")


async def test_an_editor_serves_one_read_at_a_time(connect):
    editor, first, second = Editor(), await connect(), await connect()
    read = await first.start(editor=editor)
    with pytest.raises(RuntimeError):
        await second.read("", editor=editor)
    first.type("a\r")
    assert await read == (OK, "a")


async def test_lines_rides_out_resizes_and_interrupts_and_drops_half_a_line(stream):
    sizes, found = [], []

    async def on_resize():
        sizes.append(stream.term.getmaxyx())

    async def collect():
        async for line in lines(stream.term, prompt="> ", on_resize=on_resize):
            found.append(line)

    task = asyncio.create_task(collect())
    stream.type(f"no\x03ac{LEFT}")
    await stream.mentions("> ac")
    stream.resize(10, 30)
    await turns()
    stream.type("b\rrm -rf")
    stream.reader.feed_eof()
    await task
    assert (found, sizes) == (["abc"], [(10, 30)])


async def test_ainput_and_agetpass(run):
    child = await run(
        """
        async def chatter():
            await order()
            print("news")
        task = asyncio.create_task(chatter())
        report(await ainput("name: "))
        report(await agetpass())
        report(await ainput("again: "))
        try:
            await ainput("last: ")
        except EOFError:
            report("EOFError")
        """,
        "none",
    )
    await child.shows("name:")
    child.type("al")
    child.proceed()
    await child.shows("news", "name: al")
    child.resize(20, 50)
    child.type(f"\rQZ\r{UP}\r\x04")
    assert await child.reports(4) == ["al", "QZ", "al", "EOFError"]
    assert b"QZ" not in child.output


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("abc\x1b\x15", "abc"),
        ("a\x1b\x0b", "a!"),
        ("\x12123\nX", "X1234"),
        ("\x1b[97;;229:98u", "åb"),
    ],
)
async def test_keys_as_in_readline(remote, keys, text):
    editor = remembering("1234", keys={"M-C-k": lambda editor: editor.insert("!")})
    assert await remote.read(keys + "\r", editor=editor) == (OK, text)


@pytest.mark.parametrize(
    ("name", "modified", "plain", "text"),
    [
        ("S-Enter", "\x1b[13;2u", "\r", "ab"),
        ("C-Enter", "\x1b[27;5;13~", "\r", "ab"),
        ("C-Tab", "\x1b[9;5u", "\t", "ab\t"),
        ("C-Backspace", "\x1b[127;5u", "\x7f", "a"),
        ("S-Space", "\x1b[32;2;32u", " ", "ab "),
        ("C-S-t", "\x1b[27;6;84~", "\x14", "ba"),
        ("S-1", "\x1b[49;2u", "1", "ab1"),
    ],
)
async def test_a_modified_key_is_bound_apart_from_the_plain_one(
    connect, name, modified, plain, text
):
    async def read(key, **bindings):
        return (await (await connect()).read(f"ab{key}\r", editor=Editor(keys=bindings))).text

    binding = {name: lambda editor: editor.insert("!")}
    assert await read(modified, **binding) == "ab!"
    assert await read(plain, **binding) == await read(modified) == text


async def test_the_completer_and_the_keys_can_be_set_during_a_read(remote):
    editor = Editor()
    read = await remote.start(editor=editor)
    editor.completer, editor.keys = complete, {"?": Editor.accept}
    remote.type("q\t?")
    assert await read == (OK, "quit")
    assert (editor.completer, dict(editor.keys)) == (complete, {"?": Editor.accept})
    with pytest.raises(TypeError):
        editor.completer = WORDS


@pytest.mark.parametrize("seed", range(20))
async def test_each_loop_on_one_editor_keeps_its_prompt_until_the_application_sets_one(
    remote, seed
):
    rng, editor = random.Random(seed), Editor()
    prompts = {"a": "a>", "b": "b>", "c": "c>"}
    loops = {name: lines(remote.term, prompt=prompts[name], editor=editor) for name in prompts}
    begun = set()
    for step in range(15):
        if rng.random() < 0.2:
            editor.prompt = f"{step}>"
            prompts.update(dict.fromkeys(begun, editor.prompt))
        begun.add(name := rng.choice("abc"))
        remote.type("x\r")
        assert (await anext(loops[name]), remote.rows[-1]) == ("x", prompts[name] + "x")


async def test_inserted_completions_have_one_space_each(remote):
    editor = Editor(completer=lambda word: ["a.c ", "a/"])
    assert await remote.read("a\x1b*\r", editor=editor) == (OK, "a.c a/ ")


async def test_a_paste_that_a_limit_has_cut_stays_cut(remote):
    read = await remote.start(editor=Editor(), max_bytes=4)
    for piece in "\x1b[200~日本", "x\x1b[201~":
        remote.type(piece)
        await turns()
    remote.type(paste("y") + "\r")
    assert ((await read).text, (await read).dropped) == ("日y", 2)


async def test_a_cycle_ends_with_its_completer(remote):
    editor = Editor(completer=lambda word: ["a", "b"])
    read = await remote.start(editor=editor, width=20)
    remote.type("\t")
    await remote.shows("a")
    editor.completer = lambda word: [word + "new"]
    remote.type("\t\r")
    assert (await read).text == "anew"


@pytest.mark.parametrize("size", [1, 99])
@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("\x1b[27u", "one twofold!"),
        ("b", "one !two"),
        ("\x1b[127u", "one !"),
        ("\x1b[D", "one !two"),
    ],
    ids=ascii,
)
async def test_an_esc_that_is_spelled_out_starts_a_meta_key(remote, key, text, size):
    editor = Editor(completer=lambda word: ["twofold"])
    read, keys = await remote.start(editor=editor), f"one two\x1b[27u{key}!\r"
    for at in range(0, len(keys), size):
        remote.type(keys[at : at + size])
        await turns()
    assert await read == (OK, text)


@pytest.mark.parametrize(("keys", "text"), [({}, "1,"), ({"C-1": "tab-insert"}, "\t,")])
async def test_ctrl_with_a_key_that_has_no_control_character(remote, keys, text):
    assert await remote.read("\x1b[49;5u\x1b[27;5;44~\r", editor=Editor(keys=keys)) == (OK, text)


async def test_a_binding_for_a_letter_of_another_layout_comes_before_its_place(remote):
    editor = Editor(keys={"M-и": "tab-insert"})
    assert await remote.read("a\x1b[1080::98;3u\r", editor=editor) == (OK, "a\t")


async def test_a_search_keeps_the_upper_rows_of_the_prompt(remote):
    editor = Editor()
    editor.history.append("old")
    await remote.start(editor=editor, prompt="\x1b[31mtop\nmiddle\n> ")
    remote.type("\x12o")
    await remote.shows("top", "middle", "(reverse-i-search)`o': old")
    assert [remote.screen.buffer[y][0].fg for y in range(3)] == ["red", "red", "default"]


@pytest.mark.parametrize("escape", ["\x1b", "\x1b[27u"], ids=ascii)
async def test_a_chord_may_end_in_esc(remote, escape):
    editor = Editor(keys={"C-x Esc": Editor.accept})
    assert await remote.read("a\x18" + escape, editor=editor) == (OK, "a")
