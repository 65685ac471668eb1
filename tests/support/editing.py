"""A line editor with no loop around it, and keys to try on it."""

from hypothesis import strategies as st

from aiogetstr._core.candidates import checked_completions
from aiogetstr._core.display.frame import Grid, Picture
from aiogetstr._core.display.layout import step_row
from aiogetstr._core.editing.draft.buffer import Limits
from aiogetstr._core.editing.draft.entries import Entries
from aiogetstr._core.editing.line_editor import LineEditor
from aiogetstr._core.keys.events import Specials
from aiogetstr._core.keys.parser import KeyParser
from aiogetstr._core.text import terminal_metrics
from tests.support.harness import paste

EDITS = st.sampled_from(
    [
        *"\x01\x05\x02\x06\x7f\x04\x14\x0b\x15\x17\x19\x1f\x10\x0e\x12\x07\t",
        *("\x1b" + letter for letter in "bfd\x7fyulc"),
        *("a", "word ", "a long stretch of text ", "日", "日本語", "é", "e\u0301", "ɐ", "\x16\x01"),
        paste("pasted\r日本"),
    ]
)


class Session:
    """An editor with no loop around it."""

    def __init__(self, limits=None, emacs=True, encoding="utf-8"):
        history = Entries()
        history.append("an old 日本語 line")
        self.editor = LineEditor(history if emacs else None)
        self.editor.begin(self, "", "", limits or Limits(), True, Specials())
        self.buffer = self.editor.draft.buffer
        self.parser = KeyParser(encoding)

    has_rows = True

    def end(self, reason):
        pass

    def ask_completer(self, completer, word, take):
        take(checked_completions(completer(word)))

    def list_candidates(self, candidates):
        return False

    show_lines = list_candidates

    def step_row(self, direction, column):
        grid = Grid(0, 10, 5, terminal_metrics("utf-8"))
        return step_row(self.picture("> ")(), grid, direction, column)

    def repaint(self, cleared):
        pass

    def redraw_soon(self):
        pass

    def expand_tilde(self, word):
        return word

    def type(self, data):
        editor = self.editor
        self.parser.feed(data)
        while event := editor.session.macros.next() or self.parser.next(
            not editor.session.keys_to_quote, not editor.is_curses, editor.key_chars, editor.escape
        ):
            editor.take(event)

    def picture(self, prompt):
        return lambda: Picture(prompt, self.buffer, self.buffer.cursor)
