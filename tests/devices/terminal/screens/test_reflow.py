"""A resize never erases output, in terminals that wrap their rows again and in one that cuts."""

import sys

import pytest

import aiogetstr
from aiogetstr._devices.terminal.screens.traits import traits_of
from tests.support.emulators import GnuScreen, Tmux, Xterm
from tests.support.harness import HOST, program

OUTPUT = [f"output {number}" for number in range(8)]
DRAFTS = {
    "letters": ("abcdefghij" * 12)[:119],
    "blanks": "a" * 20 + " " * 38 + "b" * 25 + " " * 35 + "c",
}
SHOW_SIZE = f"""
async def show_size(term, draft):
    "The draft ends in the width for which it has been drawn."
    term.print("\\n" * 15)  # screen is unsure about its topmost rows after a resize
    for line in {OUTPUT}:
        term.print(line)
    editor = aiogetstr.Editor()
    while True:
        text = f"{{draft}}[{{term.getmaxyx()[1]}}]"
        result = await aiogetstr.wgetnstr(term, 999, prompt="> ", initial=text, editor=editor)
        if result.status != aiogetstr.KEY_RESIZE:
            return
"""
LOCAL = f"""
import asyncio, sys, aiogetstr
{SHOW_SIZE}
async def main():
    async with aiogetstr.open_terminal() as term:
        await show_size(term, sys.argv[1])
asyncio.run(main())
"""


async def once_it_ends_with(terminal, ending):
    seen = [""]
    await terminal.until(
        lambda: seen.append(terminal.everything()) or seen[-1].replace("\n", "").endswith(ending)
    )
    return seen[-1].split("\n")


@pytest.mark.parametrize("emulator", [Tmux, GnuScreen, Xterm])
@pytest.mark.parametrize(("way", "draft"), [("local", "letters"), *(("telnet", d) for d in DRAFTS)])
@pytest.mark.outside
async def test_output_outlasts_resizes(emulator, way, draft):
    scope = {"aiogetstr": aiogetstr}
    exec(SHOW_SIZE, scope)
    server = await aiogetstr.telnet.start_server(
        lambda term: scope["show_size"](term, DRAFTS[draft]), port=0
    )
    port = server.sockets[0].getsockname()[1]
    local = [sys.executable, "-c", LOCAL, DRAFTS[draft]]
    async with server:
        with emulator() as terminal:
            await terminal.start(local if way == "local" else ["telnet", HOST, port], 40, 60)
            for cols in (60, 35, 80, 22, 47, 60):
                terminal.resize(40, cols)
                rows = await once_it_ends_with(terminal, f"[{cols}]")
                assert [row for row in rows if row.startswith("output")] == OUTPUT, (cols, rows)
                if draft == "letters":  # and these three leave no second prompt
                    assert sum(row.startswith(">") for row in rows) == 1, (cols, rows)


@pytest.mark.parametrize("started_from", [{"VTE_VERSION": "7006"}, {"TERM_PROGRAM": "iTerm.app"}])
def test_an_xterm_cuts_whatever_it_was_started_from(started_from):
    assert traits_of("xterm-256color", started_from).reflows
    assert not traits_of("xterm-256color", started_from | {"XTERM_VERSION": "XTerm(379)"}).reflows


@pytest.mark.parametrize("emulator", [Tmux, Xterm])
@pytest.mark.parametrize(("length", "draft"), [(25, ""), (25, "x"), (20, ""), (20, "x" * 25)])
@pytest.mark.outside
async def test_a_label_outlasts_a_shrink_to_less_than_its_width(emulator, length, draft):
    body = f"""
        win.write("\\n" * 5 + "L" * {length})
        editor = Editor(footer="wide")
        await started(get_wstr(editor=editor, initial={draft!r}))
        while win.getmaxyx()[1] != 20:
            await asyncio.sleep(0.01)
        editor.footer = "narrow"
        await asyncio.Event().wait()
    """
    no_reports = "os.environ['REPORT_FD'] = str(os.open(os.devnull, os.O_WRONLY))"
    with emulator() as terminal:
        await terminal.start(program(body, setup=no_reports), 14, 40)
        await terminal.mentions("wide")
        terminal.resize(14, 20)
        shown = "".join(await once_it_ends_with(terminal, "narrow"))
        assert shown == "L" * (length if emulator is Tmux else 20) + draft + "narrow"
