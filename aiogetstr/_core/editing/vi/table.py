"""Vi's commands, under readline's names for them, and its two keymaps."""

from collections.abc import Mapping
from typing import Final

from ...result import Reason
from ..commands import deleting, history, reworking
from ..commands.modes import digit_argument
from ..commands.table import Command, default_keys
from ..draft.words import BACKWARD, FORWARD
from ..keymap.bindings import Keymap
from ..session import Edit, Session
from . import changes, operators
from .changes import insert_at, move, repeatable
from .motions import move_by_lines
from .state import vi_of


def _by_key(choices: Mapping[str, Edit]) -> Command:
    """Make a command whose action depends on the key that ran it, as some of readline's do.

    The keys of `choices` are its default keys. On any other key, it does the first choice.
    """
    first = next(iter(choices.values()))
    return Command(lambda session: choices.get(session.key.char, first)(session), *choices)


def _moves(keys: str) -> Command:
    return _by_key({key: move(key) for key in keys})


def _operator(operator: str) -> Command:
    """Make an operator's command. Its capital letter acts up to the end of the line."""
    return _by_key(
        {
            operator: lambda session: operators.start(session, operator),
            operator.upper(): lambda session: operators.operate(session, operator, "$"),
        }
    )


def _line_or_entry(direction: int) -> Edit:
    """Make `j` or `k`, which moves by lines in the draft or, if it cannot, through history."""

    def run(session: Session) -> bool:
        if move_by_lines(session, direction * session.count):
            return True
        return history.step(direction)(session)

    return run


VI_COMMANDS: Final = {
    # Modes
    "vi-movement-mode": Command(lambda session: vi_of(session).stop_inserting()),
    "vi-insertion-mode": Command(insert_at(changes.here), "i"),
    "vi-append-mode": Command(insert_at(changes.after_cursor), "a"),
    "vi-insert-beg": Command(insert_at(Session.line_start), "I"),
    "vi-append-eol": Command(insert_at(Session.line_end), "A"),
    "vi-replace": Command(changes.start_replacing, "R"),
    "vi-overstrike": Command(changes.overstrike),
    "vi-overstrike-delete": Command(changes.take_back),
    # C-d accepts the line. On an empty line it is taken as end-of-file, and never gets here.
    "vi-eof-maybe": Command(lambda session: session.end(Reason.NEWLINE), "C-d"),
    "vi-arg-digit": Command(digit_argument, *"123456789"),
    # Moving
    "vi-next-word": _moves("wW"),
    "vi-prev-word": _moves("bB"),
    "vi-end-word": _moves("eE"),
    "vi-char-search": _moves("fFtT;,"),
    "vi-first-print": _moves("^"),
    "vi-column": _moves("|"),
    "vi-match": _moves("%"),
    "vi-goto-mark": _moves("`"),
    "vi-set-mark": Command(changes.set_mark, "m"),
    "vi-back-to-indent": Command(move("^")),
    "vi-forward-word": Command(move("w")),
    "vi-forward-bigword": Command(move("W")),
    "vi-backward-word": Command(move("b")),
    "vi-backward-bigword": Command(move("B")),
    "vi-end-bigword": Command(move("E")),
    # Readline's older names: vi-fword, vi-bword and vi-eword, and the same with "Word".
    **{f"vi-{way}word": Command(move(key)) for way, key in zip("fbe", "wbe", strict=True)},
    **{f"vi-{way}Word": Command(move(key)) for way, key in zip("fbe", "WBE", strict=True)},
    # Changing text
    "vi-delete-to": _operator("d"),
    "vi-change-to": _operator("c"),
    "vi-yank-to": _operator("y"),
    "vi-subst": _by_key(
        {
            "s": lambda session: operators.operate(session, "c", "l"),
            "S": lambda session: operators.operate(session, "c", "c"),
        }
    ),
    "vi-delete": Command(repeatable(changes.delete_chars(FORWARD)), "x"),
    "vi-rubout": Command(repeatable(changes.delete_chars(BACKWARD)), "X"),
    "vi-unix-word-rubout": Command(deleting.kill(changes.word_before), "C-w"),
    "vi-change-char": Command(changes.replace_chars, "r"),
    "vi-change-case": Command(repeatable(changes.swap_case), "~"),
    "vi-put": _by_key(
        {"p": repeatable(changes.put(after=True)), "P": repeatable(changes.put(after=False))}
    ),
    "vi-yank-pop": Command(changes.put_older),
    "vi-yank-arg": Command(changes.yank_arg, "_"),
    "vi-undo": Command(reworking.undo, "u", "C-_"),
    "vi-redo": Command(changes.redo, "."),
    "vi-complete": Command(changes.complete, "\\", "=", "*"),
    "vi-tilde-expand": Command(changes.expand_tilde, "&"),
    # History
    "vi-previous-line": Command(_line_or_entry(BACKWARD), "k", "-"),
    "vi-next-line": Command(_line_or_entry(FORWARD), "j", "+"),
    "vi-fetch-history": Command(history.fetch, "G"),
    "vi-search": _by_key(
        {
            "/": history.search_for_a_line(BACKWARD, "/"),
            "?": history.search_for_a_line(FORWARD, "?"),
        }
    ),
    "vi-search-again": _by_key(
        {
            "n": lambda session: history.search_again(session, BACKWARD),
            "N": lambda session: history.search_again(session, FORWARD),
        }
    ),
}

# The keys that run commands of the main table: in both modes, and then in each mode alone.
_IN_BOTH: Final = {
    "Enter": "accept-line", "Up": "previous-history", "Down": "next-history",
    "Left": "backward-char", "Right": "forward-char", "Home": "beginning-of-line",
    "End": "end-of-line", "C-Left": "backward-word", "C-Right": "forward-word",
    "Delete": "delete-char", "C-Delete": "kill-word", "PageUp": "history-search-backward",
    "PageDown": "history-search-forward", "C-r": "reverse-search-history",
    "C-s": "forward-search-history", "C-t": "transpose-chars", "C-u": "unix-line-discard",
    "C-v": "quoted-insert", "C-y": "yank",
}  # fmt: skip
_INSERT: Final = {
    "Esc": "vi-movement-mode", "Backspace": "backward-delete-char", "Tab": "complete",
    "C-n": "menu-complete", "C-p": "menu-complete-backward", "S-Tab": "menu-complete-backward",
    "C-w": "vi-unix-word-rubout", "C-_": "vi-undo", "C-d": "vi-eof-maybe",
}  # fmt: skip
_COMMAND: Final = {
    "h": "backward-char", "C-h": "backward-char", "l": "forward-char", "Space": "forward-char",
    "0": "beginning-of-line", "$": "end-of-line", "U": "revert-line", "#": "insert-comment",
    "C-e": "emacs-editing-mode", "C-g": "abort", "C-k": "kill-line", "C-l": "clear-screen",
    "C-n": "next-history", "C-p": "previous-history", "C-q": "quoted-insert",
}  # fmt: skip

VI_KEYMAPS: Final = {
    "vi-insert": Keymap(_IN_BOTH | _INSERT, other_keys="self-insert"),
    "vi-command": Keymap(_IN_BOTH | _COMMAND | default_keys(VI_COMMANDS), takes_text=False),
}
