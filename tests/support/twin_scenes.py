"""Random keys and calls around hidden reads, to be played twice with two different secrets.

A scene draws its steps from its own random numbers, so both plays take the same steps unless a
secret has an effect. It notes all that can be observed, but for a hidden read's text.

It types a secret only where the manual promises to keep it: never after a key that ends the read,
never for a visible pop-up, and never before the mask is lifted in mid-read.
"""

import asyncio
import collections
import contextlib
import logging
import random
import types
from unittest import mock

import aiogetstr
from aiogetstr import Editor, History
from tests.support.harness import turns

# No keymap binds these letters, and any such count exceeds the line. So the two have one shape.
SECRETS = [
    {"word": "qzJq", "wide": "žq", "char": "z", "count": "482915"},
    {"word": "gvKg", "wide": "řg", "char": "v", "count": "730264"},
]
PUBLIC = {"word": "aba", "wide": "éa", "char": "b", "count": "2"}
LINE = 30
ESC, F1, F2, F3 = "\x1b[27u", "\x1bOP", "\x1bOQ", "\x1bOR"
INPUTRC = '"\\C-xm": "ab\\C-a"\nset keymap vi-insert\n"jk": vi-movement-mode\n'

# The letter before the paste is for a C-v that may be waiting, which would unmark it.
TEXT = ["$word", "$word $wide", "$char", "a\x1b[200~$word\r$wide\r\x1b[201~", "\x16$char"]
EMACS_KEYS = [
    *"\x17\x15\x0b\x19\x1f\x10\x0e\x12\x07\t\x01\x05\x02\x7f\x14\x0c\0",
    *("\x1b" + key for key in "yludbrp.<?~"),
    *("\x18(", "\x18($word\x18)", "\x18)", "\x18e", "\x18m", "\x18", "\x18$char", "\x18\x18"),
    *("\x1d$char", "\x1d", "\x16", "\x1b[2~", "\x12$word", "\x1b$count", "\x1b$count\x1d"),
    *("\t\t", "\t\x0e$char", "\t\t\x07"),
]
VI_KEYS = [
    *(ESC + key for key in ["", *"xXpu.;,~DUkdfr", "0yw", "0dw", "$count", "d$count", "/$word"]),
    *(ESC + key for key in ["0R$word", "0Raaaa", "0cw$word", "r$char", "0f$char", "m$char", "A"]),
    *("\x7f\x7f\x7f", "j", "jk", "\x17", "\x19"),
]
# What the user of a visible read would try, to get at what an earlier one has left
EMACS_PROBES = ["\x19", "\x19\x1by", "\x1f" * 5, "\x10", "\x12\x12", "\x18e", "\x1b.", "\x1bp\r"]
VI_PROBES = [ESC + key for key in (".", "p", "0;", "u", "n", "k")]
PROBES = {"emacs": ["\x7f" * 7, *EMACS_PROBES], "vi": ["\x7f" * 7, *VI_PROBES]}
ACTIONS = [*["text"] * 2, *["keys"] * 3, "binding", "call", "repaint", "borrow", "line feed"]
ENDING_CALLS = ["accept", "abort", "pause"]
# The keys that have each of the application's functions called, and those that a secret reaches
TRIGGERS = {"binding": "\x1bOS", "slow binding": "\x1bOS", "completer": "\t", "is_complete": "\r"}
TRIGGERS |= dict.fromkeys(["on_insert", "on_change", "highlighter", "suggester"], "a")
SEE_SECRETS = ["binding", "slow binding", "on_insert"]


def settings(scene):
    """The values that a scene gives each attribute that takes no text."""
    saw = scene.saw

    def complete(word):
        return saw(word, [word + "a", (word + "b", f"for {word}")])

    async def complete_later(word):
        await turns(2)
        return complete(word)

    line_feed = {"LF": "insert-newline"}
    return {
        "completer": [None, complete, complete_later],
        "continuation": ["", ". "],
        "cursor": [0, 2, 99],
        "delimiters": [None, " "],
        "footer": ["", "foot"],
        "highlighter": [None, lambda text: saw(text, f"\x1b[1m{text}")],
        "is_complete": [None, lambda text: saw(text, True)],
        "keys": [scene.keys, scene.keys | {"Enter": scene.plain_binding}, scene.keys | line_feed],
        "menu": [None, "tab", "typing"],
        "mode": ["emacs", "vi"],
        "multiline": [False, True],
        "newline": ["\n", "\n", " ", ""],
        "on_change": [None, lambda editor: saw(editor.text, None)],
        "on_insert": [None, lambda text: text.replace("!", "")],  # the one hook that sees secrets
        "placeholder": ["", "say"],
        "prompt": ["", "$ "],
        "suggester": [None, lambda text: saw(text, scene.editor.history.suggest(text))],
    }


OTHER_MEMBERS = {"text", "insert", "mask", "history", "key", "keymap", *ENDING_CALLS}
OTHER_MEMBERS |= {"candidates", "selected"}
"""The members of Editor that a scene uses in code of their own."""


async def settle():
    await turns(25)


@contextlib.contextmanager
def without_clocks():
    """So that what is drawn when does not depend on how fast the machine is."""
    never = {
        "_reading.queue.TURN": 1e6,
        "_reading.read._SILENCE": 1e6,
        "_reading.line_read._CHORD_DELAY": 1e6,
        "_reading.host._WAIT_FOR_COMPLETER": 1e6,
        "_reading.queue._LINE_END_GAP": 1e6,
        "_reading.playback._PATIENCE": 1e6,
        "_devices.terminal.terminal_port._BURST_WRITES": 1e6,
    }
    with contextlib.ExitStack() as stack:
        for name, value in never.items():
            stack.enter_context(mock.patch(f"aiogetstr.{name}", value))
        yield


def reachable_from(editor):
    """Every string and integer that the Editor holds, in whatever object of ours."""
    found, seen, waiting = [], set(), [editor]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str | bytes | bytearray | int):
            found.append(repr(item))
        elif id(item) not in seen:
            seen.add(id(item))
            waiting += _parts_of(item)
    return sorted(found)


def _parts_of(item):
    if isinstance(item, dict):
        return [*item, *item.values()]
    if isinstance(item, list | tuple | set | collections.deque):
        return list(item)
    if not getattr(item, "__module__", "").startswith("aiogetstr"):
        return []
    if isinstance(item, types.FunctionType):
        return [cell.cell_contents for cell in item.__closure__ or ()]
    slots = [getattr(item, name) for name in getattr(item, "__slots__", ())]
    return [*slots, *getattr(item, "__dict__", {}).values()]


class Scene:
    """`device` has `win`, `type(keys)`, `resize()` and `repaint()`."""

    def __init__(self, device, seed, secret, folder):
        self.device, self.rng, self.secret = device, random.Random(seed), secret
        self.notes = []
        self.secret_results = 0
        self.history_path = folder / "history"
        self.history_path.unlink(missing_ok=True)
        (folder / "inputrc").write_text(INPUTRC)
        self.keys = {"F1": self.plain_binding, "F2": self.slow_binding, "F3": self.popup_binding}
        self.editor = Editor(history=History(self.history_path), inputrc=folder / "inputrc")
        self.settings = settings(self)
        for name, values in self.settings.items():
            setattr(self.editor, name, self.rng.choice(values))
        self.gate = asyncio.Event()
        self.read = None
        self.echo = True
        self.was_concealed = self.is_ending = self.is_in_binding = False
        self.popup_is_hidden = None  # unless there is a pop-up

    def note(self, *what):
        self.notes.append(repr(what))

    def saw(self, text, answer):
        self.note("a hook saw", text)
        return answer

    async def play(self, reads):
        """Returns the notes."""
        handler = logging.Handler()
        handler.emit = lambda record: self.note("logged", record.getMessage())
        logger = logging.getLogger("aiogetstr")
        with mock.patch.object(logger, "handlers", [handler]), without_clocks():
            logger.setLevel(1)
            try:
                for _ in range(reads):
                    await self.one_read()
                await self.probe()
            finally:
                logger.setLevel(logging.NOTSET)
        self.note("file", self.history_path.exists() and self.history_path.read_text())
        return self.notes

    # What is typed, and what is called

    @property
    def is_reading(self):
        return self.read is not None and not self.read.done()

    @property
    def is_concealed(self):
        return self.is_reading and (self.editor.mask is not None or not self.echo)

    def filled(self, template, is_secret):
        for name, value in (self.secret if is_secret else PUBLIC).items():
            template = template.replace(f"${name}", value)
        return template

    def type(self, template):
        is_hidden = self.is_concealed if self.popup_is_hidden is None else self.popup_is_hidden
        self.note("typed", template, is_hidden)
        self.device.type(self.filled(template, is_hidden))

    def call(self, may_end=True):
        """Use one member of the Editor."""
        rng, editor = self.rng, self.editor
        name = rng.choice([*self.settings, *["text", "insert", "mask"] * 3, *ENDING_CALLS])
        self.note("called", name)
        text = self.filled(rng.choice(["", "$word", "$wide $word"]), self.is_concealed)
        if name in self.settings:
            setattr(editor, name, rng.choice(self.settings[name]))
        elif name == "text":
            editor.text = rng.choice([text, editor.text[:-1], editor.text + "!"])
        elif name == "insert":
            editor.insert(text)
        elif name == "mask":
            would_show = self.is_concealed and self.echo and not self.is_ending
            editor.mask = rng.choice(["*", ""] if would_show else ["*", "", None, None])
            self.was_concealed |= self.is_concealed
        elif may_end and self.is_reading:
            self.end_by(getattr(editor, name))
        self.look()

    def end_by(self, ending):
        """A program that is done with a password is likely to reset its Editor at once."""
        self.is_ending = True
        ending()
        if self.rng.random() < 0.5:
            self.editor.mask = None
        if self.rng.random() < 0.5:
            self.repaint()

    def look(self):
        editor = self.editor
        self.note(repr(editor), editor.cursor, editor.key, editor.keymap, list(editor.history))
        self.note("menu", editor.candidates, editor.selected)
        if "hidden" not in repr(editor):
            self.note("text", editor.text)

    # Bindings

    def plain_binding(self, editor):
        for _ in range(self.rng.randrange(3)):
            self.call()
        if self.rng.random() < 0.1:
            raise ZeroDivisionError
        return self.rng.choice([None, NotImplemented])

    async def slow_binding(self, editor):
        """Secrets may be typed while it waits, so it does not end the read itself after that."""
        self.is_in_binding = True
        try:
            if self.rng.random() < 0.3:
                await asyncio.sleep(0)
                self.call()
            else:
                await self.gate.wait()
                self.call(may_end=False)
        finally:
            self.is_in_binding = False

    async def popup_binding(self, editor):
        is_hidden = self.popup_is_hidden = self.rng.random() < 0.5
        own_editor = self.rng.choice([None, Editor(history=editor.history)])
        try:
            options = {"echo": not is_hidden, "editor": own_editor, "prompt": "? "}
            result = await aiogetstr.wgetn_wstr(self.device.win, LINE, **options)
            self.note("pop-up", repr(result))
        finally:
            self.popup_is_hidden = None

    async def borrow(self):
        """Another task asks a question, and the read may be cancelled or changed meanwhile."""
        rng = self.rng

        async def ask():
            async with aiogetstr.borrow(self.device.win, quiet=0):
                await self.popup_binding(self.editor)

        question = asyncio.ensure_future(ask())
        await settle()
        if self.popup_is_hidden is not None:
            self.type(rng.choice(TEXT[:3]))
            await settle()
            rng.choice([self.call, self.repaint, lambda: self.end_by(self.read.cancel)])()
            await settle()
            if rng.random() < 0.5:
                self.type("\r")
                await settle()
        question.cancel()
        await asyncio.wait([question])
        if not question.cancelled():
            question.result()

    # Reads

    def start(self, **options):
        self.is_ending = False
        self.gate.clear()
        read = aiogetstr.wgetnstr(self.device.win, LINE, prompt="> ", echo=self.echo, **options)
        self.read = asyncio.ensure_future(read)
        self.was_concealed = self.is_concealed

    async def one_read(self):
        rng, editor = self.rng, self.editor
        self.echo = rng.random() < 0.7
        editor.mask = rng.choice([None, None, "*"])
        is_concealed = editor.mask is not None or not self.echo
        initial = self.filled(rng.choice(["", "", "", "$word"]), is_concealed)
        self.note("read", self.echo, editor.mask)
        if rng.random() < 0.2:  # it takes what was typed ahead, and its time is then up
            aiogetstr.flushinp(self.device.win)  # a key that is left over might end it sooner
            self.start(editor=editor, initial=initial, timeout=0)
            self.type(rng.choice(TEXT) + rng.choice(self.editing_keys()) + rng.choice(TEXT[:3]))
        else:
            self.start(editor=editor, initial=initial, width=rng.choice([None, None, 12]))
            await settle()
            for _ in range(rng.randrange(8)):
                await self.step()
            if self.is_reading:
                await self.end()
        await self.note_result()
        for _ in range(rng.randrange(3)):
            self.call()
        if rng.random() < 0.3:
            editor.text = ""
            self.note("the Editor holds", reachable_from(editor))
        if rng.random() < 0.3:
            await self.probe()

    def editing_keys(self):
        return VI_KEYS if self.editor.mode == "vi" else EMACS_KEYS

    def repaint(self):
        """Have the device draw again, or change a Terminal's status, which also redraws."""
        win = self.device.win
        if isinstance(win, aiogetstr.Terminal) and self.rng.random() < 0.5:
            win.status = self.rng.choice(["", "busy", "\x1b[1mtwo\nrows"])
        else:
            self.device.repaint()

    async def step(self):
        if not self.is_reading or self.is_ending:
            return
        rng = self.rng
        action = rng.choice(ACTIONS)
        is_waiting = self.is_in_binding or self.popup_is_hidden is not None
        if action == "call":
            self.call()
        elif action == "borrow" and not is_waiting:
            await self.borrow()
        elif action == "repaint":
            self.repaint()
        elif self.is_in_binding and not self.is_concealed:
            self.gate.set()  # a mask that came later would have to hide what waits
        elif is_waiting:
            self.type(rng.choice(TEXT[:3]))
        elif action == "line feed" and "LF" in self.editor.keys:
            self.type("\x07\x07$char\n")  # C-g ends a chord, and a search, where LF is not bound
        elif action == "text":
            self.type(rng.choice(TEXT))
        elif action == "keys":
            self.type(rng.choice(self.editing_keys()))
        else:
            self.type("\x07" + rng.choice([F1, F2, F2, F3]))
        await settle()

    async def end(self):
        rng = self.rng
        if self.is_ending:
            return
        is_waiting = self.is_in_binding or self.popup_is_hidden is not None
        ending = rng.choice(["key", "key", "call", "call", "inside", "inside", "cancel", "resize"])
        self.note("ending", ending)
        if ending == "inside" and not is_waiting:
            await self.end_from_inside()
        if ending == "key" and not is_waiting:
            self.type(rng.choice(["\r", "\r", "\x0f", "\x1b\r"]))
            await settle()
        if not self.is_reading or self.is_ending:
            return
        # Some of the line has arrived, but the read has not taken it.
        self.type(rng.choice(["", "$word", "$word\r" if is_waiting else "$wide"]))
        if ending == "resize" and not is_waiting:
            self.device.resize()
        elif ending == "cancel":
            self.end_by(self.read.cancel)
        else:
            self.end_by(getattr(self.editor, rng.choice(ENDING_CALLS)))

    async def end_from_inside(self):
        """A hook or a binding ends the read in mid-burst. A visible read gets a mask first."""
        rng, editor = self.rng, self.editor
        ending = getattr(editor, rng.choice(ENDING_CALLS))
        name = rng.choice(SEE_SECRETS if self.is_concealed else list(TRIGGERS))
        self.note("from inside", name)

        def hook(argument):
            if not self.is_ending:
                if not self.is_concealed:
                    editor.mask = "*"
                    self.was_concealed = True
                self.type("$word\r")
                self.end_by(ending)
            return {"completer": [], "on_insert": "", "highlighter": "", "suggester": ""}.get(name)

        async def slow_hook(argument):
            await turns(1)
            hook(argument)

        attribute, value = name, hook
        if name.endswith("binding"):
            attribute, value = "keys", {"F4": hook if name == "binding" else slow_hook}
        before = getattr(editor, attribute)
        setattr(editor, attribute, value)
        self.type("\x07\x07" + TRIGGERS[name] + ("$word" if self.is_concealed else ""))
        await settle()
        setattr(editor, attribute, before)

    async def note_result(self):
        self.gate.set()
        read = self.read
        await asyncio.wait([read], timeout=20)
        assert read.done(), "\n".join(self.notes[-20:])
        await settle()
        if read.cancelled():
            self.note("cancelled")
        elif read.exception():
            assert isinstance(read.exception(), ZeroDivisionError), read.exception()
        elif self.was_concealed:
            self.note("hidden result", repr(read.result()))
            self.secret_results += self.secret["char"] in read.result().text
        else:
            self.note("result", tuple(read.result()))
        self.look()

    async def probe(self):
        """Visible reads, which look in every place where text could have been kept."""
        editor = self.editor
        self.echo, editor.mask = True, None
        for keys in self.rng.sample(PROBES[editor.mode], 4):
            self.start(editor=self.rng.choice([editor, editor, editor, None]))
            await settle()
            if self.is_reading:
                self.type(keys)
                await settle()
            self.note("probed", editor.text if "hidden" not in repr(editor) else None)
            self.read.cancel()
            await self.note_result()
