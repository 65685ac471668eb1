"""Terminals and a tty driver that cannot be run here, each as a model of what its source does."""

import re
import termios

import pytest

from tests.support.harness import program

# xnu's bsd/kern/tty.c: going back to ICANON sets PENDIN, and the next input or read clears it.
XNU = """
get, put = termios.tcgetattr, termios.tcsetattr
def put_as_xnu(fd, when, modes):
    flags = modes[3]
    if flags & termios.ICANON and not get(fd)[3] & termios.ICANON:
        flags |= termios.PENDIN
    put(fd, when, [*modes[:3], flags, *modes[4:]])
termios.tcsetattr = put_as_xnu
def change_flag(flag, on):
    modes = get(0)
    modes[3] = modes[3] | flag if on else modes[3] & ~flag
    put(0, termios.TCSANOW, modes)
"""


@pytest.mark.parametrize(
    "change", ["PENDIN, False", "FLUSHO, True", "TOSTOP, True"], ids=["input", "Ctrl-O", "stty"]
)
@pytest.mark.parametrize("ending", ["sys.exit()", "loop.close()"])
async def test_a_flag_that_changes_under_an_abandoned_read_is_no_reset(spawn, change, ending):
    script = f"""
loop = asyncio.new_event_loop()
loop.run_until_complete(getstr(timeout=0.001))
assert get(0)[3] & termios.PENDIN
read = loop.run_until_complete(started(ainput()))
assert not get(0)[3] & termios.ICANON
change_flag(termios.{change})
report("raw")
{ending}
sys.exit()
"""
    child = spawn(program("pass", "none", XNU + script))
    assert await child.report() == "raw"
    await child.exit_status()
    modes = child.modes()
    modes[3] &= ~termios.PENDIN
    assert modes == child.first_modes


async def test_waiting_input_is_not_passed_through_the_driver_again(run):
    body = """
    change_flag(termios.PENDIN, True)
    read = await started(ainput())
    report(get(0)[3] & termios.PENDIN)
    """
    child = await run(body, "none", XNU)
    assert await child.report() == 0


STARTED_FROM = [{"VTE_VERSION": "7006"}, {"WT_SESSION": "1"}, {"TERM_PROGRAM": "iTerm.app"}]
JETBRAINS = {"TERMINAL_EMULATOR": "JetBrains-JediTerm"}


@pytest.mark.parametrize(
    "variables",
    [
        *(inherited | {"TERM_PROGRAM": "vscode"} for inherited in STARTED_FROM[:2]),
        STARTED_FROM[2] | JETBRAINS,
        STARTED_FROM[0] | {"NVIM": "/run/nvim"},
        STARTED_FROM[0] | {"VIM_TERMINAL": "900"},
        STARTED_FROM[1] | {"INSIDE_EMACS": "vterm"},
    ],
    ids=lambda variables: "-".join(variables),
)
async def test_narrowing_a_terminal_that_inherits_its_variables_erases_no_output(run, variables):
    """The emulator cuts the cursor's row, as xterm.js does."""
    body = """
    win.print("one\\ntwo\\nthree")
    await get_wstr(prompt="> ", initial="x" * 50)
    """
    child = await run(body, env={"TERM": "xterm-256color"} | variables)
    await child.shows("one", "two", "three", "> " + "x" * 50)
    child.resize(24, 20)
    await child.shows("one", "two", "three", "> " + "x" * 18, "x" * 20, "x" * 12)


def printed_by_jediterm(output):
    """The characters of control sequences that its ControlSequence.java puts back as text."""
    insides = re.findall(r"\x1b\[[?>!]?([^@-~]*)[@-~]", output.decode())
    return re.sub(r"[\d;]", "", "".join(insides))


@pytest.mark.parametrize("device", ["window", "terminal"])
@pytest.mark.parametrize("editor", ["multiline=True", "keys={'C-1': 'undo'}"])
async def test_jetbrains_terminal_gets_no_code_that_it_would_print(run, device, editor):
    body = f"await wgetnstr(win, 9, prompt='>', editor=Editor({editor}))"
    child = await run(body, device, env={"TERM": "xterm-256color"} | JETBRAINS)
    await child.until(lambda: b"\x1b[>4;" in child.output)
    child.type("a\r")
    assert await child.exit_status() == 0
    assert printed_by_jediterm(child.output) == ""
    assert b"\x1b[>5u" not in child.output  # which nothing would undo
