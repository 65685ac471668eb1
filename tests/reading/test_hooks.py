"""The highlighter, the suggester, `on_change`, the footer and `keep`."""

import asyncio
import random

import pygments.formatters
import pygments.lexers
import pytest
from rich.console import Console
from rich.highlighter import ReprHighlighter

from aiogetstr import OK, Editor, History, lines
from tests.support.harness import END, LEFT, RIGHT, eventually, paste, turns

HOOKS = ["highlighter", "suggester", "on_change", "is_complete"]


def colours(remote, y=0):
    return [remote.screen.buffer[y][x].fg for x in range(len(remote.rows[y]))]


def with_pygments(text):
    lexer, formatter = pygments.lexers.PythonLexer(), pygments.formatters.TerminalFormatter()
    return pygments.highlight(text, lexer, formatter)


def with_rich(text):
    console = Console(force_terminal=True, color_system="standard")
    with console.capture() as captured:
        console.print(ReprHighlighter()(text), soft_wrap=True)
    return captured.get()


@pytest.mark.parametrize(("highlighter", "colour"), [(with_pygments, "blue"), (with_rich, "cyan")])
async def test_real_highlighters_colour_the_draft_and_the_finished_line(
    remote, highlighter, colour
):
    read = await remote.start(editor=Editor(highlighter=highlighter))
    remote.type(paste("x\ry 12;"))
    await remote.shows("x", "y 12;")
    expected = ["default", "default", colour, colour, "default"]
    assert colours(remote, 1) == expected
    remote.type("\r")
    await read
    await remote.read("y 12;\r", editor=Editor(highlighter=highlighter))
    assert colours(remote, 1) == colours(remote, 2) == expected


async def test_colours_stay_in_place_when_pygments_drops_leading_newlines(remote):
    await remote.read(paste("\r\ry 12;") + "\r", editor=Editor(highlighter=with_pygments))
    assert colours(remote, 2) == ["default", "default", "blue", "blue", "default"]


@pytest.mark.parametrize("answer", ["\x1b[31mother", "\x1b[31mab\x1b[2J", "", None])
async def test_other_text_from_the_highlighter_is_not_drawn(remote, answer):
    await remote.read("ab\r", editor=Editor(highlighter=lambda text: answer))
    assert (remote.rows, colours(remote)) == (["ab"], ["default"] * 2)


async def test_a_long_draft_goes_to_no_highlighter_or_suggester(remote):
    sizes = []
    editor = Editor(highlighter=lambda text: sizes.append(len(text)))
    editor.suggester = editor.highlighter
    await remote.start(1 << 20, editor=editor, initial="x" * 16_384)
    remote.type(LEFT)
    await turns()
    remote.type("!")
    await remote.mentions("!x")
    assert sizes == [16_384] * 2


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ("", "git "), (RIGHT, "git log --all"), (END, "git log --all"), ("\x06", "git log --all"),
        ("\x1bf", "git log"), (LEFT + END, "git "), (RIGHT + "\x1f", "git "),
    ],
)  # fmt: skip
@pytest.mark.parametrize("typed_ahead", [False, True])
async def test_taking_a_suggestion(remote, keys, text, typed_ahead):
    history = History()
    for entry in ("git status", "git log --all", "git ", "make"):
        history.append(entry)
    read = await remote.start(editor=Editor(suggester=history.suggest))
    remote.type("git ")
    if not typed_ahead:
        await remote.shows("git log --all", cursor=(0, 4))
        assert b"\x1b[2mlog --all" in remote.output
    remote.type(keys + "\r")
    assert (await read, remote.rows) == ((OK, text), [text.strip()])


async def test_a_suggestion_is_shown_as_text_and_taken_within_the_limit(remote):
    read = await remote.start(4, editor=Editor(suggester=lambda text: "\x1b[2J\nnext"))
    await remote.shows("^[[2J", "next", cursor=(0, 0))
    remote.type(RIGHT + "\r")
    assert ((await read).text, read.result().dropped) == ("\x1b[2J", 5)


async def test_a_slow_suggester_delays_nothing_and_a_stale_answer_is_dropped(remote):
    release = asyncio.Event()

    async def stubborn(text):
        try:
            await release.wait()
        except asyncio.CancelledError:
            return " stale"
        return f" after {text}"

    await remote.start(editor=Editor(suggester=stubborn))
    for text in ("a", "ab", "abc"):
        remote.type(text[-1] + RIGHT)
        await remote.shows(text)
    release.set()
    await remote.shows("abc after abc", cursor=(0, 3))
    assert b"stale" not in remote.output


@pytest.mark.parametrize("seed", range(10))
async def test_a_binding_and_on_change_agree_however_the_keys_are_batched(remote, seed):
    rng, footers = random.Random(seed), []
    editor = Editor(on_change=lambda editor: setattr(editor, "footer", f"typed {editor.text}"))
    editor.keys = {"Enter": lambda editor: footers.append(editor.footer)}
    await remote.start(editor=editor)
    text, expected = "", []
    for key in "a" + "".join(rng.choices("ab\r", k=30)) + "\r":
        remote.type(key)
        text += key.strip()
        expected += [f"typed {text}"] * (key == "\r")
        if rng.random() < 0.3:
            await turns()
    await eventually(lambda: len(footers) == len(expected))
    assert footers == expected


async def test_a_bound_key_goes_to_the_next_read_if_on_change_has_ended_this_one(remote):
    editor = Editor(on_change=Editor.accept, keys={"!": Editor.abort})
    assert await remote.read("a!b\r", editor=editor) == (OK, "a")
    assert await remote.read("") == (OK, "!b")


async def test_on_change_is_called_once_for_each_new_text(remote):
    seen = []
    editor = Editor(on_change=lambda editor: seen.append(editor.text))
    reading = asyncio.create_task(drain(lines(remote.term, editor=editor)))
    for step in ["abc", LEFT, "\x7f", lambda: editor.insert("!"), "d\r", "\r"]:
        step() if callable(step) else remote.type(step)
        await turns(20)
    remote.type("\x04")
    assert (await reading, seen) == (["a!dc", ""], ["abc", "ac", "a!c", "a!dc", ""])


async def drain(iterator):
    return [item async for item in iterator]


@pytest.mark.parametrize("hook", [*HOOKS[:3], "async suggester"])
async def test_a_hook_may_set_the_text_and_the_footer_without_looping(remote, hook):
    def meddle(_):
        if editor.text:
            editor.text += "!"
            editor.footer = f"{len(editor.text)} so far"

    async def meddle_later(_):
        await turns()
        meddle(_)

    editor = Editor(**{hook.split()[-1]: meddle_later if "async" in hook else meddle})
    await remote.start(editor=editor)
    for key, text in [("a", "a!"), ("b", "a!b!")]:
        remote.type(key)
        await remote.shows(text, f"{len(text)} so far")
        await turns(50)
        assert editor.text == text


async def test_on_change_may_end_the_read(remote):
    editor = Editor(on_change=lambda editor: len(editor.text) == 3 and editor.accept())
    assert await remote.read("123", editor=editor) == (OK, "123")


@pytest.mark.parametrize("hook", [*HOOKS, "async suggester"])
async def test_an_exception_reaches_the_caller_with_the_terminal_restored(run, device, hook):
    child = await run(
        f"""
        {"async " * ("async" in hook)}def fail(_):
            if editor.text:
                raise LookupError("mine")
        editor = Editor({hook.split()[-1]}=fail, multiline=True, footer="foot", keys={{"C-c": id}})
        before = modes()
        try:
            await getstr(prompt=">", editor=editor)
        except LookupError as error:
            report([str(error), modes() == before])
        await order()
        """,
        "window" if device == "window" else "none",
    )
    await child.shows(">", "foot")
    child.type("a\r" if hook == "is_complete" else "a")
    assert await child.report() == ["mine", True]
    await child.shows()
    for on, off in [(b"?2004h", b"?2004l"), (b">4;1m", b">4m"), (b">5u", b"<u")]:
        assert child.output.count(on) == child.output.count(off) == 1


async def test_an_exception_while_a_binding_waits_reaches_the_caller(remote):
    async def binding(editor):
        editor.text = "x"
        await turns()

    with pytest.raises(ZeroDivisionError):
        await remote.read("\t", editor=Editor(keys={"Tab": binding}, on_change=lambda _: 1 / 0))


@pytest.mark.parametrize("options", [{"term_type": "dumb"}, {"local_echo": True}])
async def test_all_of_it_falls_away_where_there_are_no_rows(connect, options):
    remote = await connect(**options)
    editor = Editor(**dict.fromkeys(HOOKS, lambda _: 1 / 0), footer="foot", continuation="...")
    for text in ("one", "two"):
        read = await remote.start(prompt="> ", editor=editor, keep=False)
        await remote.until(lambda: remote.output.endswith(b"> "))
        remote.output.clear()
        remote.type(text + "\r")
        assert await read == (OK, text)
    assert b"\x1b" not in remote.output and b"foot" not in remote.output


@pytest.mark.parametrize(
    "options",
    [{"footer": None}, {"multiline": "yes"}, {"delimiters": 1}, {"suggester": "a"}]
    + [{hook: asyncio.sleep} for hook in HOOKS if hook != "suggester"],
)
def test_bad_settings(options):
    with pytest.raises(TypeError):
        Editor(**options)
    with pytest.raises(TypeError):
        setattr(Editor(), *next(iter(options.items())))


async def test_a_line_that_is_not_kept_is_erased(run, device):
    child = await run(
        """
        curses.echo() if not isinstance(win, Terminal) else None
        async for line in lines(win, prompt="> ", editor=Editor(footer="foot"), keep=False):
            report(line)
        """,
        device,
    )
    child.type(paste("a\rb"))
    await child.shows("> a", "b", "foot")
    child.type("\rtyped ahead\rnext")
    assert await child.reports(2) == ["a\nb", "typed ahead"]
    await child.shows("> next", "foot")


@pytest.mark.parametrize(
    ("delimiters", "typed", "candidates", "draft", "listed"),
    [
        ("", "git ch", ["git checkout", "git cherry pick"], "git che", "checkout     cherry pick"),
        (None, "a /u", ["/usr/share/doc/a1", "/usr/share/doc/a2"], "a /usr/share/doc/a", "a1  a2"),
        (None, "/", ["/quit", "/who"], "/", "/quit  /who"),
        ("(,", "f(a b,x", ["x" * 20 + "1", "x" * 20 + "2"], "f(a b," + "x" * 20, "...x1  ...x2"),
    ],
)
async def test_a_list_shows_what_differs(remote, delimiters, typed, candidates, draft, listed):
    def complete(word):
        return [candidate for candidate in candidates if candidate.startswith(word)]

    await remote.start(editor=Editor(completer=complete, delimiters=delimiters))
    remote.type(typed + "\t" * (draft != typed) + "\t")
    await remote.shows(listed, draft)
