"""Every command, under readline's name for it."""

from collections.abc import Callable
from typing import Final

from ..result import Reason
from . import edits
from .edits import Edit, advance, change_case, delete, kill, move, recall
from .search import Search
from .session import Session
from .words import BACKWARD, FORWARD


class Command:
    """`keys` are its keys in the Emacs keymap.

    During a search, a command does what `in_search` says. If it says nothing, the search ends and
    the command runs as usual.
    """

    def __init__(
        self, run: Edit, *keys: str, in_search: Callable[[Session, Search], None] | None = None
    ) -> None:
        self.run, self.keys, self.in_search = run, keys, in_search


COMMANDS: Final = {
    # Ending the line
    "accept-line": Command(edits.accept, "Enter", "M-Enter"),
    "end-of-file": Command(lambda session: session.end(Reason.EOF)),
    "interrupt": Command(lambda session: session.end(Reason.INTERRUPT)),
    # Moving
    "backward-char": Command(move(edits.previous_char), "C-b", "Left"),
    "forward-char": Command(advance(edits.next_char), "C-f", "Right"),
    "backward-word": Command(move(edits.previous_word), "M-b", "C-Left", "M-Left"),
    "forward-word": Command(
        advance(edits.next_word, edits.first_word), "M-f", "C-Right", "M-Right"
    ),
    "beginning-of-line": Command(move(Session.line_start), "C-a", "Home"),
    "end-of-line": Command(advance(Session.line_end), "C-e", "End"),
    # Changing text
    "self-insert": Command(Session.insert_key, "C-c"),
    "insert-newline": Command(edits.insert_newline),
    "quoted-insert": Command(Session.quote_next_key, "C-v", "C-q"),
    "backward-delete-char": Command(
        delete(edits.previous_char), "Backspace", in_search=lambda _, search: search.erase()
    ),
    "delete-char": Command(delete(edits.next_char), "C-d", "Delete"),
    "transpose-chars": Command(edits.transpose, "C-t"),
    "upcase-word": Command(change_case(str.upper, str.upper), "M-u"),
    "downcase-word": Command(change_case(str.lower, str.lower), "M-l"),
    "capitalize-word": Command(change_case(str.upper, str.lower), "M-c"),
    "undo": Command(lambda session: session.draft.undo(), "C-_", "C-x C-u"),
    # Killing and yanking
    "kill-line": Command(kill(edits.line_end_or_newline), "C-k"),
    "unix-line-discard": Command(kill(edits.line_start_or_newline), "C-u"),
    "kill-whole-line": Command(edits.kill_whole_line),
    "kill-word": Command(kill(edits.next_word), "M-d", "C-Delete"),
    "backward-kill-word": Command(kill(edits.previous_word), "M-Backspace"),
    "unix-word-rubout": Command(kill(edits.previous_blank), "C-w"),
    "yank": Command(lambda session: session.draft.yank(), "C-y"),
    "yank-pop": Command(lambda session: session.draft.yank_older(), "M-y"),
    # History
    "previous-history": Command(recall(lambda index, last: index - 1), "C-p", "Up"),
    "next-history": Command(recall(lambda index, last: index + 1), "C-n", "Down"),
    "beginning-of-history": Command(recall(lambda index, last: 0), "M-<"),
    "end-of-history": Command(recall(lambda index, last: last), "M->"),
    "reverse-search-history": Command(
        Session.start_search, "C-r", in_search=lambda _, search: search.find_older()
    ),
    "abort": Command(lambda _: False, "C-g", in_search=lambda session, _: session.abort_search()),
    # Completion
    "complete": Command(lambda session: session.complete(FORWARD) or session.insert_key(), "Tab"),
    "menu-complete-backward": Command(lambda session: session.complete(BACKWARD), "S-Tab"),
    # The screen
    "clear-screen": Command(Session.clear_screen, "C-l"),
}
