"""`Editor(newline=)`: no line end gets into the draft, by any way."""

import random

import pytest

from aiogetstr import Editor, History
from tests.support.harness import UP, paste, turns

ENDS = "a\nb\rc\r\nd"


def editor_with_line_ends_everywhere(**options):
    history = History()
    history.append(ENDS)
    keys = {"F1": lambda editor: editor.insert(ENDS), "F2": "insert-newline"}
    keys["F3"] = lambda editor: setattr(editor, "text", ENDS)
    return Editor(history=history, completer=lambda word: [ENDS], keys=keys, **options)


@pytest.mark.parametrize("newline", [" ", "", " ⏎ "])
@pytest.mark.parametrize(
    "keys",
    [paste(ENDS), "a\x16\nb\x16\rc\x1bOQd", UP, "\x12c\x05", "\t", "\x1bOP", "\x1bOR", "\x1b[C"],
)
async def test_each_way_in(stream, newline, keys):
    editor = editor_with_line_ends_everywhere(newline=newline, suggester=lambda text: ENDS)
    result = await stream.read(keys + "\r", editor=editor)
    assert (result.text, b"\a" in stream.output) == (newline.join("abcd"), False)


async def test_initial_is_converted_and_still_resumes_its_draft(remote):
    editor = Editor(newline=" ")
    await remote.read("\x01", editor=editor, initial=ENDS, timeout=0.01)
    assert (editor.text, editor.cursor) == ("a b c d", 0)
    assert (await remote.read("x\r", editor=editor, initial=ENDS)).text == "xa b c d"


async def test_the_limits_count_the_converted_text(remote):
    result = await remote.read(paste("a\nb") + "\r", 4, editor=Editor(newline=" | "))
    assert (result.text, result.dropped) == ("a | ", 1)


async def test_setting_it_converts_the_draft_and_what_was_killed_before(remote):
    editor = Editor()
    read = await remote.start(editor=editor)
    remote.type(paste("x\ny") + "\x15" + paste("a\nb") + "\x02")
    await turns()
    editor.newline = "--"
    await remote.shows("a--b", cursor=(0, 3))
    remote.type("\x1f\x1f\x1f\x19\r")
    assert (await read).text == "a--x--yb"


KEYS = [
    paste(ENDS),
    paste("\r"),
    "\x16\r",
    "\x16\n",
    UP,
    "\t",
    "\x1bOP",
    "\x1bOQ",
    "\x1bOR",
    "\x1b\r",
]
KEYS += [*"\x17\x19\x1f\x14\x01\x02 z", "\x1b.", "\x12a\x07", "\x1b[2~", "\x1b[C", "\x1b3"]
VI_KEYS = ["\x1b[27u" + keys for keys in ("r\rA", "pA", "uA", ".A", "kA", "ddPA", "R\x16\r")]


@pytest.mark.parametrize("seed", range(2))
async def test_no_run_of_keys_and_calls_gets_one_in(remote, seed):
    rng = random.Random(seed)
    for _ in range(40):
        options = {"mode": rng.choice(["emacs", "vi"]), "menu": rng.choice([None, "typing"])}
        options |= {"multiline": rng.random() < 0.5, "suggester": lambda text: ENDS}
        options["on_insert"] = rng.choice([None, lambda text: text + "\r"])
        editor = editor_with_line_ends_everywhere(newline=rng.choice([" ", "", "||"]), **options)
        for _ in range(3):
            editor.mask = rng.choice([None, None, "*"])
            editor.text = rng.choice(["", ENDS])
            read = await remote.start(200, editor=editor, initial=rng.choice(["", ENDS]))
            for keys in rng.choices(KEYS + VI_KEYS * (editor.mode == "vi"), k=12):
                remote.type(keys)
                await turns()
                assert not {"\r", "\n"} & set(editor.text)
                assert 0 <= editor.cursor <= len(editor.text)
                if read.done():
                    break
            read.cancel() or read.result()
            await turns()


async def test_the_default_leaves_text_as_it_comes(remote):
    assert (await remote.read("\r", editor=Editor(), initial=ENDS)).text == ENDS


@pytest.mark.parametrize(("value", "error"), [(None, TypeError), ("\r\n", ValueError)])
def test_a_wrong_value_is_named(value, error):
    with pytest.raises(error, match="newline"):
        Editor(newline=value)


def test_an_older_subclass_keeps_its_own_newline():
    class Older(Editor):
        def newline(self):
            self.insert("\n")

    editor = Older()
    editor.newline()
    assert editor.text == "\n"
