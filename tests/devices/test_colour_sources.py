"""Colour from rich, Pygments and terminfo, wherever we take colour."""

import functools
import io
import subprocess

import pygments
import pytest
from pygments import formatters, lexers
from rich.console import Console
from rich.markdown import Markdown
from rich.syntax import Syntax
from rich.text import Text

from aiogetstr import Editor
from tests.support.harness import paste, turns


def by_rich(renderable, colours="truecolor"):
    console = Console(file=io.StringIO(), force_terminal=True, color_system=colours, _environ={})
    console.print(renderable, end="")
    return console.file.getvalue()


def by_pygments(formatter, text):
    return pygments.highlight(text, lexers.PythonLexer(), formatter())


def by_terminfo(term):
    def tput(*arguments):
        return subprocess.check_output(["tput", "-T", term, *arguments], text=True)

    return f"{tput('setaf', '1')}{tput('bold')}if{tput('sgr0')} docs"


SOURCES = {
    **{
        f"rich {colours}": functools.partial(by_rich, "[#ff8700]if[/] docs", colours)
        for colours in ("standard", "256", "truecolor")
    },
    "rich link": lambda: by_rich("[red]if[/] [link=file:///srv/x]docs[/link]"),
    **{
        name: lambda name=name: by_pygments(getattr(formatters, name), "if docs").rstrip("\n")
        for name in ("TerminalFormatter", "Terminal256Formatter", "TerminalTrueColorFormatter")
    },
    **{
        term: functools.partial(by_terminfo, term)
        for term in ("xterm-256color", "linux", "screen", "tmux-256color", "rxvt", "ansi")
    },
}


def looks(watched, y=0):
    """The text of a row, and which of its first seven cells have a colour."""
    coloured = [watched.screen.buffer[y][x].fg != "default" for x in range(7)]
    return watched.rows[y], coloured


EXPECTED = "if docs", [True] * 2 + [False] * 5


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("place", ["prompt", "footer", "highlighter", "print", "file"])
@pytest.mark.outside
async def test_on_a_terminal(remote, source, place):
    coloured = SOURCES[source]()
    if place == "prompt":
        await remote.start(prompt=coloured)
    elif place == "footer":
        await remote.start(editor=Editor(footer=coloured))
    elif place == "highlighter":
        await remote.start(editor=Editor(highlighter=lambda text: coloured), initial="if docs")
    else:
        await remote.start(prompt="> ")
        for char in coloured + "\n":
            if place == "print":
                remote.term.print(char, end="", styled=True)
            else:
                print(char, end="", file=remote.term.file, flush=True)
    assert looks(remote, y=place == "footer") == EXPECTED
    assert b"srv" not in remote.output


@pytest.mark.parametrize("term", ["linux", "xterm-16color", "xterm-256color"])
async def test_in_a_window(run, term):
    sources = [source() for source in SOURCES.values()]
    body = f"""
        curses.start_color()
        def looks(w, y):
            pairs = [curses.pair_number(w.inch(y, x)) for x in range(7)]
            colours = [curses.pair_content(pair) for pair in pairs]
            seen = [pair != 0 and fg != bg for pair, (fg, bg) in zip(pairs, colours)]
            return contents(w)[y], seen
        for coloured in {sources!r}:
            w = curses.newwin(3, 20)
            editor = Editor(footer=coloured, highlighter=lambda text: coloured)
            options = dict(prompt=coloured + "\\n", initial="if docs", echo=True)
            read = await started(wgetstr(w, editor=editor, **options))
            report([looks(w, y) for y in range(3)])
            read.cancel()
            await asyncio.wait([read])
    """
    child = await run(body, "window", env={"TERM": term}, emulate=False)
    for name in SOURCES:
        assert await child.report() == [list(EXPECTED)] * 3, name


# A code, and the foreground and background that it gets of 8, 16 and 256 colours
NEAREST = {
    "90": [(7, 0), (8, 0), (8, 0)],
    "91": [(1, 0), (9, 0), (9, 0)],
    "38;5;196": [(1, 0), (9, 0), (196, 0)],
    "38;05;208": [(3, 0), (11, 0), (208, 0)],
    "38:5:17": [(4, 0), (4, 0), (17, 0)],
    "38;5;236": [(7, 0), (7, 0), (236, 0)],
    "38;5;244": [(7, 0), (8, 0), (244, 0)],
    "38;2;128;128;128": [(7, 0), (8, 0), (244, 0)],
    "38;2;255;135;0": [(3, 0), (11, 0), (208, 0)],
    "38:2::0:175:0": [(2, 0), (2, 0), (34, 0)],
    "38;5;250;47": [(0, 7), (0, 7), (250, 7)],
    "48;5;254": [(0, 7), (0, 7), (7, 254)],
    "30": [(0, 0)] * 3,
    "32": [(2, 0)] * 3,
}


@pytest.mark.parametrize(
    ("term", "size"), [("linux", 0), ("xterm", 0), ("xterm-16color", 1), ("xterm-256color", 2)]
)
async def test_a_window_gets_the_nearest_colour_that_can_be_seen(run, term, size):
    body = f"""
        curses.start_color()
        prompt = "".join(f"\\x1b[0;{{code}}mx" for code in {[*NEAREST]})
        await wgetstr(win, prompt=prompt, timeout=0)
        pairs = [curses.pair_number(win.inch(0, x)) for x in range({len(NEAREST)})]
        report([curses.pair_content(pair) for pair in pairs])
    """
    child = await run(body, "window", env={"TERM": term}, emulate=False)
    found = dict(zip(NEAREST, map(tuple, await child.report()), strict=True))
    assert found == {code: pairs[size] for code, pairs in NEAREST.items()}


async def test_a_link_in_markdown_is_its_text(remote):
    console = Console(file=remote.term.file, width=40, _environ={"TERM": "xterm"})
    console.print(Markdown("[docs](https://example.org)"))
    await remote.shows("docs")


def as_text(text):
    marked = Text(text)
    marked.highlight_words(["if", "or"], "red")
    return by_rich(marked)


def as_syntax(text):
    return by_rich(Syntax(text, "python", theme="ansi_dark", background_color="default"))


@pytest.mark.parametrize("highlighter", [as_text, as_syntax])
async def test_a_highlighter_from_rich_and_a_tab(remote, highlighter):
    await remote.start(editor=Editor(highlighter=highlighter))
    remote.type(paste("\tif\tx \t or\r\t\ty or z"))
    await turns()
    cells = [cell for y in (0, 1) for _, cell in sorted(remote.screen.buffer[y].items())]
    assert "".join(cell.data for cell in cells if cell.fg != "default") == "iforor"


@pytest.mark.parametrize("text", ["\x0f", "\x1b(0", "\x1b]0;title\x07", "\x1b]8;;never ends"])
async def test_other_codes_are_still_shown(remote, text):
    print(f"a{text}b", file=remote.term.file)
    assert remote.rows[0].startswith("a^") and remote.rows[0].endswith("b")


async def test_other_peoples_colour_is_shown_by_print_and_reaches_no_later_line(remote):
    remote.term.print("hi\x1b[8;30;40m")
    remote.term.print("next")
    assert (remote.rows, b"\x1b" in remote.output) == (["hi^[[8;30;40m", "next"], False)


@pytest.mark.parametrize("term", ["linux", "xterm-256color"])
async def test_a_program_that_sets_every_pair_lends_one_with_the_right_colours(run, term):
    body = """
        curses.start_color()
        async def colours():
            await mvwgetstr(win, 0, 0, prompt="\\x1b[31mr\\x1b[32;44mg", timeout=0)
            report([curses.pair_content(curses.pair_number(win.inch(0, x))) for x in (0, 1)])
        await colours()  # this takes two pairs, which the program then sets
        for shift in 0, 1:
            for number in range(1, min(curses.COLOR_PAIRS, 256)):
                curses.init_pair(number, (number + shift) % 7 + 1, 0)
            await colours()
    """
    child = await run(body, "window", env={"TERM": term}, emulate=False)
    assert await child.reports(3) == [[[1, 0], [2, 4]], [[1, 0], [7, 0]], [[1, 0], [7, 0]]]


@pytest.mark.parametrize("before", ["\x1b[31mabc\x1b[0m", "日本", "e\u0301", "a\x1b[1m\x1b[0m語"])
async def test_a_tab_in_a_prompt_or_a_footer_counts_cells(run, device, before):
    text = f"{before}\tX\n{before}\tX"
    body = f"await wgetstr(win, prompt={text!r}, editor=Editor(footer={text!r}))"
    child = await run(body, device)
    await child.until(lambda: sum("X" in row for row in child.rows) == 4)
    assert [child.screen.buffer[y][8].data for y in range(4)] == ["X"] * 4
