"""The table of every command but vi's: readline's name for it, its code, and its default keys."""

from collections.abc import Mapping
from typing import Final

from ...result import Reason
from ..draft.words import BACKWARD, FORWARD
from ..session import Edit, Session
from . import accepting, completion, deleting, history, inserting, modes, motions, reworking
from .deleting import kill
from .history import search_again, search_for_a_line, search_for_what_is_typed
from .motions import advance, move
from .reworking import change_case

_DIGITS: Final = [f"M-{char}" for char in "0123456789-"]


class Command:
    """An entry in a table of commands: its code, and its default keys.

    The keys are those of the Emacs keymap or, for a vi command, of vi's command keymap.
    """

    def __init__(self, run: Edit, *keys: str) -> None:
        self.run = run
        self.keys = keys


def default_keys(commands: Mapping[str, Command]) -> dict[str, str]:
    """Map each default key of these commands to the name of its command."""
    return {key: name for name, command in commands.items() for key in command.keys}


COMMANDS: Final = {
    # Ending the line
    "accept-line": Command(accepting.accept, "Enter", "M-Enter"),
    "end-of-file": Command(lambda session: session.end(Reason.EOF)),
    "interrupt": Command(lambda session: session.end(Reason.INTERRUPT)),
    "insert-comment": Command(accepting.insert_comment, "M-#"),
    "operate-and-get-next": Command(history.operate_and_get_next, "C-o"),
    # Moving
    "backward-char": Command(move(motions.previous_char), "C-b", "Left"),
    "forward-char": Command(advance(motions.next_char), "C-f", "Right"),
    # The cursor is never inside a character, so the two commands for bytes move by characters.
    "backward-byte": Command(move(motions.previous_char)),
    "forward-byte": Command(move(motions.next_char)),
    "backward-word": Command(move(motions.previous_word), "M-b", "C-Left", "M-Left"),
    "forward-word": Command(
        advance(motions.next_word, how_much=motions.first_word), "M-f", "C-Right", "M-Right"
    ),
    "beginning-of-line": Command(move(Session.line_start), "C-a", "Home"),
    "end-of-line": Command(advance(Session.line_end), "C-e", "End"),
    "previous-screen-line": Command(lambda session: session.move_by_row(BACKWARD)),
    "next-screen-line": Command(lambda session: session.move_by_row(FORWARD)),
    "character-search": Command(motions.search_for_char(FORWARD), "C-]"),
    "character-search-backward": Command(motions.search_for_char(BACKWARD), "C-M-]"),
    "set-mark": Command(motions.set_mark, "C-@", "M-Space"),
    "exchange-point-and-mark": Command(motions.exchange_point_and_mark, "C-x C-x"),
    # Changing text
    # Printable keys run self-insert without being listed. C-c reaches the keymap only when it is
    # not an interrupt, as in raw mode, and is then text too.
    "self-insert": Command(inserting.type_key, "C-c"),
    "insert-newline": Command(inserting.insert_newline),
    "tab-insert": Command(lambda session: inserting.insert(session, "\t"), "M-Tab"),
    "quoted-insert": Command(inserting.quote_next_key, "C-v", "C-q"),
    "overwrite-mode": Command(inserting.switch_overwriting, "Insert"),
    "backward-delete-char": Command(deleting.delete_backward, "Backspace"),
    "delete-char": Command(deleting.delete_forward, "C-d", "Delete"),
    "forward-backward-delete-char": Command(deleting.delete_either_way),
    "delete-horizontal-space": Command(deleting.delete_horizontal_space, "M-\\"),
    "transpose-chars": Command(reworking.transpose_chars, "C-t"),
    "transpose-words": Command(reworking.transpose_words, "M-t"),
    "upcase-word": Command(change_case(first=str.upper, others=str.upper), "M-u"),
    "downcase-word": Command(change_case(first=str.lower, others=str.lower), "M-l"),
    "capitalize-word": Command(change_case(first=str.upper, others=str.lower), "M-c"),
    "tilde-expand": Command(reworking.expand_tilde, "M-~", "M-&"),
    "undo": Command(reworking.undo, "C-_", "C-x C-u"),
    "revert-line": Command(reworking.revert_line, "M-r", "C-M-r"),
    # Killing and yanking
    "kill-line": Command(kill(motions.rest_of_line), "C-k"),
    "backward-kill-line": Command(kill(motions.start_of_line), "C-x Backspace"),
    "unix-line-discard": Command(kill(motions.line_start_or_newline), "C-u"),
    "kill-whole-line": Command(deleting.kill_whole_line),
    "kill-word": Command(kill(motions.next_word), "M-d", "C-Delete"),
    "backward-kill-word": Command(kill(motions.previous_word), "M-Backspace"),
    "unix-word-rubout": Command(kill(motions.previous_blank), "C-w"),
    "unix-filename-rubout": Command(kill(motions.previous_slash)),
    "kill-region": Command(deleting.kill_region),
    "copy-region-as-kill": Command(deleting.copy_region),
    "copy-backward-word": Command(deleting.copy_words(BACKWARD)),
    "copy-forward-word": Command(deleting.copy_words(FORWARD)),
    "yank": Command(lambda session: session.draft.yank(session.filtered), "C-y"),
    "yank-pop": Command(lambda session: session.draft.yank_older(session.filtered), "M-y"),
    "yank-last-arg": Command(history.yank_last_arg, "M-.", "M-_"),
    "insert-last-argument": Command(history.yank_last_arg),
    "yank-nth-arg": Command(history.yank_nth_arg, "C-M-y"),
    # History
    "previous-history": Command(history.step(BACKWARD), "C-p", "Up"),
    "next-history": Command(history.step(FORWARD), "C-n", "Down"),
    "beginning-of-history": Command(history.go_to_oldest, "M-<"),
    "end-of-history": Command(history.go_to_draft, "M->"),
    "fetch-history": Command(history.fetch),
    "reverse-search-history": Command(history.search_as_typed(BACKWARD), "C-r"),
    "forward-search-history": Command(history.search_as_typed(FORWARD), "C-s"),
    "non-incremental-reverse-search-history": Command(search_for_a_line(BACKWARD), "M-p"),
    "non-incremental-forward-search-history": Command(search_for_a_line(FORWARD), "M-n"),
    "non-incremental-reverse-search-history-again": Command(lambda s: search_again(s, BACKWARD)),
    "non-incremental-forward-search-history-again": Command(lambda s: search_again(s, FORWARD)),
    "history-search-backward": Command(
        search_for_what_is_typed(BACKWARD, is_anchored=True), "PageUp"
    ),
    "history-search-forward": Command(
        search_for_what_is_typed(FORWARD, is_anchored=True), "PageDown"
    ),
    "history-substring-search-backward": Command(
        search_for_what_is_typed(BACKWARD, is_anchored=False)
    ),
    "history-substring-search-forward": Command(
        search_for_what_is_typed(FORWARD, is_anchored=False)
    ),
    # Completion
    "complete": Command(completion.complete, "Tab", "M-Esc"),
    "possible-completions": Command(completion.list_candidates, "M-?", "M-="),
    "insert-completions": Command(completion.insert_candidates, "M-*"),
    "menu-complete": Command(completion.menu_complete(FORWARD)),
    "old-menu-complete": Command(completion.menu_complete(FORWARD)),
    "menu-complete-backward": Command(completion.menu_complete(BACKWARD), "S-Tab"),
    "delete-char-or-list": Command(completion.delete_or_list),
    # Arguments, macros and modes
    "digit-argument": Command(modes.digit_argument, *_DIGITS),
    "universal-argument": Command(modes.universal_argument),
    "start-kbd-macro": Command(modes.start_macro, "C-x ("),
    "end-kbd-macro": Command(modes.end_macro, "C-x )"),
    "call-last-kbd-macro": Command(modes.call_macro, "C-x e"),
    "abort": Command(modes.abort, "C-g", "C-x C-g", "C-M-g"),
    "emacs-editing-mode": Command(modes.use_mode("emacs")),
    "vi-editing-mode": Command(modes.use_mode("vi-insert")),
    "re-read-init-file": Command(modes.reread_init_file, "C-x C-r"),
    # The screen
    "clear-screen": Command(lambda s: s.repaint("field" if s.has_count else "screen"), "C-l"),
    "clear-display": Command(lambda session: session.repaint("scrollback"), "C-M-l"),
    "redraw-current-line": Command(lambda session: session.repaint("field")),
    "dump-functions": Command(modes.dump_functions),
    "dump-macros": Command(modes.dump_macros),
    "dump-variables": Command(modes.dump_variables),
    "print-last-kbd-macro": Command(modes.print_last_macro),
    # This only beeps, as readline's does on Linux. It is here so that an inputrc can name it.
    "tty-status": Command(lambda session: False),
}
