"""Asking for modified keys breaks no key, in real terminals and on other layouts."""

import json
import signal

import pytest

from aiogetstr._core.editing.lookup import EMACS
from tests.support.emulators import Kitty, Xterm
from tests.support.harness import eventually, program

pytestmark = pytest.mark.outside

LAYOUTS = {"us": "Y", "de(nodeadkeys)": "Z", "ru,us": "Н"}  # with the letter on a US Y key
# X's numbers for the places that have letters, digits and signs
MAIN_KEYS = [*range(10, 22), *range(24, 36), *range(38, 50), *range(51, 62), 65, 94]
RIGHT_ALT, RETURN, TAB, BACKSPACE = 108, 36, 23, 22
KEYPAD = [63, *range(79, 92), 104, 106]
NAMED_KEYS = [RETURN, TAB, BACKSPACE, *range(110, 120), *KEYPAD, "Escape", "F1", "F2", "F3", "F4"]
MARK = ["F8", "F9"]  # the first is for a dead key or an Esc that is waiting


def presses(layout):
    modifiers = ["ctrl", "alt", "ctrl+alt", "ctrl+shift", "alt+shift"]
    if layout.startswith("de"):  # where ], \ and ~ need AltGr
        modifiers += [f"ctrl+{RIGHT_ALT}", f"alt+{RIGHT_ALT}", f"ctrl+alt+{RIGHT_ALT}"]
    found = [[f"{modifier}+{key}"] for modifier in modifiers for key in MAIN_KEYS]
    found += [[f"{held}{key}"] for held in ("", "ctrl+", "alt+") for key in NAMED_KEYS]
    found += [[f"shift+{key}"] for key in (RETURN, TAB, BACKSPACE, 65, 29)]
    return found + [["Escape", key] for key in ("56", f"{BACKSPACE}", "ctrl+29", f"{RETURN}")]


def has_a_default(key, commands):
    """False for what a terminal happens to make of a key that has no use, such as Ctrl-Alt-1."""
    if not commands:
        return False
    if "ctrl+alt" in key:
        ours = [f"<{command}>" for name, command in EMACS.commands.items() if "C-M-" in name]
        return commands[0] in ours
    if commands == ["<prefix>"]:  # a second Esc is a key only after a pause, which we do not make
        return key in ("Escape", "ctrl+34")
    is_text = len(commands[0]) <= 1
    return not (is_text and ("ctrl" in key or "alt" in key))


# It notes the command that each key is bound to, and runs none. Each read has its own file.
RECORD = """
import json, pathlib
from aiogetstr._core.editing.line_editor import LineEditor
os.system("stty -isig -ixon -iexten")

def take(core, event):
    if isinstance(event, str):
        commands[-1].append(event)
    elif event.name == "M-F8":
        commands[-1].append("<prefix>")
    elif event.name == "F9":
        commands.append([])
    elif event.name == "F10":
        core.session.host.end(Reason.NEWLINE)
    elif (name := core.bindings.press(event)) is None:
        core.bindings.drop_chord()
        commands[-1].append(f"<{event.name}>")
    elif name in ("F1", "F2", "F3", "F4", "C-z", "C-c"):
        commands[-1].append(f"<{name}>")
    elif command := core.bindings.usual(event, name, line_is_empty=False):
        commands[-1].append(event.char if command == "self-insert" else f"<{command}>")

LineEditor.take = take
"""
READS = """
global commands
for number, options in enumerate([{}, {"multiline": True}, {"keys": {"S-Space": id}}] * 2):
    commands = [[]]
    await get_wstr(prompt=f"read {number}>", editor=Editor(**options))
    pathlib.Path(FOLDER, "next").write_text(json.dumps(commands))
    pathlib.Path(FOLDER, "next").rename(pathlib.Path(FOLDER, str(number)))
"""


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", [Kitty, Xterm])
async def test_every_key_runs_the_command_that_it_runs_in_a_one_line_read(kind, layout, tmp_path):
    keys = presses(layout)

    async def commands_in_read(number):
        await terminal.mentions(f"read {number}>")
        terminal.press_places(*(key for press in keys for key in (*press, *MARK)), "F10")
        await eventually((tmp_path / str(number)).exists)
        *commands, _ = json.loads((tmp_path / str(number)).read_text())
        return dict(zip(map(" ".join, keys), commands, strict=True))

    with kind(layout) as terminal:
        setup = f"FOLDER = {str(tmp_path)!r}\n{RECORD}"
        await terminal.start(["env", "REPORT_FD=2", *program(READS, "none", setup)])
        for first in 0, 3:  # with Num Lock off, and then on
            usual = await commands_in_read(first)
            bound = {key: found for key, found in usual.items() if has_a_default(key, found)}
            assert bound["shift+29"] == [LAYOUTS[layout]]
            assert bound["87"] == (["1"] if first else ["<end-of-line>"])  # the keypad's 1
            assert bound["ctrl+38"] == ["<beginning-of-line>"]
            if layout.startswith("ru"):
                bound.pop("ctrl+shift+12", None)  # kitty sends the low byte of U+2116, which is C-v
            for number in first + 1, first + 2:
                found = await commands_in_read(number)
                wrong = {key: (bound[key], found[key]) for key in bound if found[key] != bound[key]}
                assert wrong == {}, "\n".join(map(str, [number, *wrong.items()]))
            if layout == "us":
                seen = {command for commands in bound.values() for command in commands}
                single_keys = (name for key, name in EMACS.commands.items() if " " not in key)
                assert {f"<{name}>" for name in single_keys} - seen == {"<self-insert>"}
            terminal.press_places("Num_Lock")


async def test_the_ttys_own_keys_on_a_russian_layout_with_num_lock():
    body = """
        for number in signal.SIGINT, signal.SIGTSTP:
            asyncio.get_running_loop().add_signal_handler(number, win.print, number.name)
        result = await get_wstr(prompt="ready>", editor=Editor(multiline=True))
        print(result.reason.name)
        await asyncio.Event().wait()
    """
    with Kitty("ru,us") as terminal:
        await terminal.start(["env", "REPORT_FD=2", *program(body)])
        await terminal.mentions("ready>")
        terminal.press("Num_Lock")
        for key, outcome in ("ctrl+54", "SIGINT"), ("ctrl+52", "SIGTSTP"), ("ctrl+40", "EOF"):
            terminal.press(key)
            await terminal.mentions(outcome)


async def test_ctrl_c_stops_blocking_code_beside_a_multiline_read_in_xterm():
    body = """
        read = await started(get_wstr(prompt="ready>", editor=Editor(multiline=True)))
        try:
            async with win.interruptible():
                time.sleep(999)
        except KeyboardInterrupt:
            win.print("stopped")
        await read
    """
    with Xterm() as terminal:
        await terminal.start(["env", "REPORT_FD=2", *program(body)])
        await terminal.mentions("ready>")
        await terminal.until(lambda: terminal.press("ctrl+c") or "stopped" in terminal.text())


async def test_ctrl_c_reaches_a_block_in_a_binding_in_kitty():
    body = """
        async def slow(editor):
            try:
                async with win.interruptible():
                    win.print("working")
                    await asyncio.Event().wait()
            except Interrupted:
                editor.insert("stopped")
        editor = Editor(multiline=True, keys={"Tab": slow})
        print(repr((await get_wstr(prompt="ready>", editor=editor)).text))
        await asyncio.Event().wait()
    """
    with Kitty() as terminal:
        await terminal.start(["env", "REPORT_FD=2", *program(body)])
        steps = {"ready>": ["Tab"], "working": ["ctrl+c"], "stopped": ["shift+Return", "Return"]}
        for shown, keys in steps.items():
            await terminal.mentions(shown)
            terminal.press(*keys)
        await terminal.mentions(r"'stopped\n'")


@pytest.mark.parametrize("signals", [[signal.SIGCONT], [signal.SIGSTOP, signal.SIGCONT]], ids=len)
async def test_kittys_flags_are_popped_as_often_as_they_are_pushed(run, device, signals):
    child = await run("await getstr(prompt='>', editor=Editor(multiline=True))", device)
    await child.sent(b"u")
    await child.mentions(">")
    for number in signals:
        child.process.send_signal(number)
        await eventually(lambda number=number: (child.state() == "T") == (number == signal.SIGSTOP))
    await child.until(lambda: child.output.count(b"\x1b[>4;") == 2)
    child.type("\r")
    assert await child.exit_status() == 0
    assert child.output.count(b"\x1b[<u") == 2
