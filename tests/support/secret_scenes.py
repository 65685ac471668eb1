"""Random sequences of reads, in which only hidden reads are ever given the marked characters."""

import asyncio
import logging
import re

import aiogetstr
from aiogetstr import Editor, History

MARKS = "QŽž"
SECRETS = ["Q", "QŽQ", "Q QŽ"]
WORDS = ["a", "bé", "ab c"]
# Kills, yanks, undo, history, search, completion and motion
COMMANDS = [*"\x17\x15\x0b\x19\x1f\x10\x0e\x12\x07\t\x01\x02\x7f\x14\x0c", "\x1by", "\x1bl"]
# Macros, the mark, a search for a character, and in vi the registers and repeats
COMMANDS += ["\x18(", "\x18)", "\x18e", "\0", "\x1d", "\x1b2"]
VI_COMMANDS = [
    f"\x1b[27u{keys}A" for keys in ("x", "0yw", "p", ".", "0;", "u", "0cw{}\x1b[27u", "r{}", "0f{}")
]
ENDINGS = ["enter", "timeout", "cancel", "enter and cancel", "resize", "abort", "exception"]


def is_marked(text):
    return any(mark in text for mark in MARKS)


async def turns(count):
    for _ in range(count):
        await asyncio.sleep(0)


class Scene:
    """`device` has `win`, `type(keys)`, `resize()` and `repaint()`."""

    def __init__(self, device, rng, history_path):
        self.device, self.rng, self.history_path = device, rng, history_path
        self.seen = []  # all that was handed out, but for the results of hidden reads
        self.story = []
        self.secret_results = 0
        self.editor = Editor(
            history=History(history_path), completer=self.complete, keys={"F1": lambda _: 1 / 0}
        )
        if rng.random() < 0.5:
            self.add_hooks(self.editor)
        self.is_vi = rng.random() < 0.3
        self.editor.mode = "vi" if self.is_vi else "emacs"

    def add_hooks(self, editor):
        def saw(text, answer):
            self.seen.append(text)
            return answer

        editor.highlighter = lambda text: saw(text, f"\x1b[1m{text}")
        editor.suggester = lambda text: saw(text, editor.history.suggest(text))
        editor.is_complete = lambda text: saw(text, True)
        editor.on_change = lambda editor: setattr(editor, "footer", saw(editor.text, editor.text))

    def complete(self, word):
        self.seen.append(word)
        return [word + "x", word + "y"]

    async def play(self, reads):
        """Returns the leaks."""
        handler = logging.Handler()
        handler.emit = lambda record: self.seen.append(record.getMessage())
        logging.root.addHandler(handler)
        level = logging.root.level
        logging.root.setLevel(logging.DEBUG)
        try:
            for _ in range(reads):
                await self.read(self.rng.choice(["visible", "hidden", "masked", "masked late"]))
            await self.look_everywhere()
        finally:
            logging.root.removeHandler(handler)
            logging.root.setLevel(level)
        self.seen += self.editor.history
        if self.history_path.exists():
            self.seen.append(self.history_path.read_text())
        # A task's repr has the path of the checkout, which may hold a mark by chance.
        return [text for text in self.seen if is_marked(re.sub(r"at /.*?\.py:", "", text))]

    async def look_everywhere(self):
        """Yank every kill, undo everything and recall every entry, each as a line of its own."""
        self.editor.mask = None
        looks = ["", "", *("\x19" + "\x1by" * n for n in range(3)), "\x1f" * 9, "\x12\x12", "\x18e"]
        for keys in [*looks, *(f"ab\x1b[27u{key}" for key in ".p")]:
            self.editor.mode = "emacs" if keys in looks else "vi"
            read = await self.start(editor=self.editor)
            if not read.done():
                self.device.type("\x07" + keys + "\r")
            self.seen.append((await read).text)

    async def start(self, **options):
        read = asyncio.ensure_future(aiogetstr.wgetnstr(self.device.win, 60, **options))
        await turns(12)
        return read

    async def read(self, kind):
        rng, editor = self.rng, self.editor
        uses_editor = "masked" in kind or rng.random() < 0.7
        ending = rng.choice(ENDINGS if uses_editor else ENDINGS[:5])
        texts = SECRETS if kind in ("hidden", "masked") else WORDS
        editor.mask = "*" if kind == "masked" else None
        options = {
            "editor": editor if uses_editor else None,
            "echo": kind != "hidden",
            "initial": rng.choice(["", "", *texts]),
            "timeout": 0.005 if ending == "timeout" else None,
        }
        if uses_editor and rng.random() < 0.2:
            editor.text = rng.choice(texts)
        self.story.append((kind, options["initial"], uses_editor, ending))
        read = await self.start(prompt="> ", **options)
        if kind == "masked late" and not read.done():
            editor.mask, texts = "*", SECRETS
        for _ in range(rng.randrange(6)):
            if not read.done():
                self.act(texts, uses_editor)
                self.seen += repr(editor), repr(read)
                await turns(12)
        rest = "" if read.done() else await self.end(read, ending, texts, uses_editor)
        await asyncio.wait([read])
        self.device.type(rest)
        self.seen += repr(editor), repr(read)
        if not read.cancelled() and not read.exception():
            if texts is SECRETS:
                self.secret_results += is_marked(read.result().text)
            else:
                self.seen.append(read.result().text)

    def act(self, texts, uses_editor):
        rng, text = self.rng, self.rng.choice(texts)
        action = rng.choice(
            ["type", "commands", "paste", "set", "insert"][: 5 if uses_editor else 1]
        )
        self.story.append(action)
        if action == "set":
            self.editor.text = text
        elif action == "insert":
            self.editor.insert(text)
        elif action == "paste":
            self.device.type(f"\x1b[200~{text}\r{text}\x1b[201~")
        else:
            commands = rng.choices(VI_COMMANDS if self.is_vi else COMMANDS, k=3)
            keys = "".join(commands).replace("{}", text[0]) + "a" if action == "commands" else ""
            self.device.type(text + keys)
        if rng.random() < 0.5:
            self.device.repaint()

    async def end(self, read, ending, texts, uses_editor):
        """Returns the rest of a paste that the ending cuts in two."""
        rng, text, rest = self.rng, self.rng.choice(texts), ""
        if ending in ("cancel", "resize") and uses_editor and rng.random() < 0.3:
            text, rest = f"\x1b[200~{text}\r", f"{text}\x1b[201~"
        if ending == "abort":
            self.device.type(text)
            self.editor.abort()
        elif ending == "exception":
            self.device.type("\x07\x1bOP" + text)
        else:
            self.device.type(text + "\r" if "enter" in ending else text)
        if ending == "resize":
            self.device.resize()
        elif "cancel" in ending:
            await turns(rng.randrange(4))
            read.cancel()
        return rest
