"""Commands that bring back earlier lines, or words from them. BACKWARD is to older entries."""

import re
from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST
from ...result import Reason
from ..draft.history_search import Fold, LineSearch, Search, folded, folded_lines, matches_from
from ..draft.words import line_end
from ..session import Edit, Session
from .inserting import recased

# One word of a shell command: an operator such as `>>` or `&&`, or else text with its quoted parts.
_WORD: Final = r"""(?xs)
    \d*(?: [<>]&\d*-? | <<[-<]? | >> | >\| | [<>](?!\() ) | && | \|\| | ;; | &> | [;&|()]
  | (?: \\. | "(?:\\.|[^"])*+"? | '[^']*+'? | `[^`]*+`? | [$<>!@?+*]\([^)]*+\)? | [^ \t\n;&()|<>] )+
"""


def go_to_entry(session: Session, choose: Callable[[int, int], int]) -> bool:
    """Show another history entry in place of the draft. Return False if there is none to show.

    `choose` returns the entry's index. It gets the index of the present entry, and the last
    index, which is that of the line being typed.
    """
    draft = session.draft
    walk = session.draft.walk()
    if walk is None:
        return False
    before = walk.index
    if not draft.recall(min(max(choose(before, walk.last), 0), walk.last)):
        return False
    if walk.index < walk.last:
        draft.mark = 0
    if session.keymap == "vi-command" and walk.index < walk.last:
        draft.buffer.cursor = 0
    elif walk.index > before and session.is_multiline:  # so Down visits each of its lines
        draft.buffer.cursor = line_end(draft.buffer, 0)
    return True


def step(direction: int) -> Edit:
    """Make a command that moves through history in `direction`, by as many entries as the count."""
    return lambda session: go_to_entry(session, lambda at, last: at + direction * session.count)


def go_to_oldest(session: Session) -> bool:
    return go_to_entry(session, lambda at, last: 0)


def go_to_draft(session: Session) -> bool:
    """Leave history, and show the line that was being typed."""
    return go_to_entry(session, lambda at, last: last)


def fetch(session: Session) -> bool:
    """Show the entry whose number is the count, or the oldest if there is no count.

    Entries are numbered from 1, and a negative number counts back. Only entries older than the one
    shown can be fetched. Any other number gives the oldest in the Emacs keymap, and a beep in vi's.
    """
    walk = session.draft.walk()
    count = session.count
    if walk is None:
        return False
    index = count - 1 if count >= 0 else walk.index + count
    if session.has_count and 0 <= index < walk.index:
        return go_to_entry(session, lambda at, last: index)
    if session.has_count and session.keymap != "emacs":
        return False
    return go_to_oldest(session)


def operate_and_get_next(session: Session) -> bool:
    """Accept the line, and start the next read with the history entry after this one.

    A count is the number of the entry to start with instead.
    """
    if walk := session.draft.walk():
        index = session.count - 1 if session.has_count else walk.index + 1
        session.next_entry = walk.first_number + index
    return session.end(Reason.NEWLINE)


def _fold(session: Session) -> Fold | None:
    """Return what makes a search ignore case, if the user has set `search-ignore-case`."""
    if not session.settings.search_ignore_case:
        return None
    return lambda text: recased(str.lower, text)


def search_as_typed(direction: int) -> Edit:
    """Make a command that starts an incremental search. A negative count reverses it."""

    def run(session: Session) -> bool:
        way = -direction if session.count < 0 else direction
        session.search = Search.start(session.draft, session.searched, way, _fold(session))
        return session.search is not None

    return run


def search_for_a_line(direction: int, sign: str = ":") -> Edit:
    """Make a command that asks for a whole query, with `sign` as its prompt, and then searches."""

    def run(session: Session) -> bool:
        if session.draft.walk() is None:
            return False
        session.search = LineSearch(sign, lambda query: search_again(session, direction, query))
        return True

    return run


def search_again(session: Session, direction: int, new_query: str = "") -> bool:
    """Show the next entry that contains `new_query`, or else the last query.

    A query that starts with ^ must start the line. Return whether an entry was found.
    """
    draft = session.draft
    searched = session.searched
    walk = session.draft.walk()
    if walk is None:
        return False
    if new_query:
        searched.line_query = new_query
        searched.found_at = walk.index
    query = searched.line_query
    if not query:
        return False
    fold = _fold(session)
    text = folded(query.removeprefix("^"), fold)
    is_anchored = query.startswith("^")
    lines = walk.lines(draft.secrecy.disclosed() or "")
    compared = folded_lines(lines, fold)
    index = next(matches_from(compared, searched.found_at, direction, text, is_anchored), None)
    if index is None:
        draft.buffer.cursor = 0
        return False
    searched.found_at = index
    if session.keymap == "emacs":
        draft.set_text(lines[index])
    else:
        draft.recall(index)
    draft.buffer.cursor = 0
    if session.keymap == "emacs" and not is_anchored:
        # The cursor goes to the start of the match, and the mark to its end. After a match at the
        # start of the line, the mark goes to the end of the line.
        offset = compared[index].rfind(text) if direction < 0 else compared[index].find(text)
        draft.move_near(min(offset, len(draft.buffer)))
        draft.mark = min(offset + len(text), len(draft.buffer)) if offset else len(draft.buffer)
    return True


def search_for_what_is_typed(direction: int, is_anchored: bool) -> Edit:
    """Make a command that searches history for the text before the cursor.

    Each further press finds another line. The count is how many matches to move by. A negative
    count reverses the search. With `is_anchored`, the text must start the line.
    """

    def run(session: Session) -> bool:
        draft = session.draft
        searched = session.searched
        walk = session.draft.walk()
        if walk is None:
            return False
        if not draft.follows("search"):
            searched.typed = draft.secrecy.disclosed(0, draft.buffer.cursor) or ""
            searched.typed_at = walk.index
            searched.typed_line = None
        draft.did("search")
        if not searched.typed or not session.count:
            return step(direction)(session)
        lines = walk.lines(draft.secrecy.disclosed() or "")
        way = direction if session.count > 0 else -direction
        left = abs(session.count)
        line = None
        fold = _fold(session)
        text = folded(searched.typed, fold)
        compared = folded_lines(lines, fold)
        for index in matches_from(compared, searched.typed_at, way, text, is_anchored):
            searched.typed_at = index
            if lines[index] != searched.typed_line:
                line = lines[index]
                searched.typed_line = line
                left -= 1
                if not left:
                    break
        cursor = len(searched.typed)
        if line is not None:
            draft.set_text(line)
            if not is_anchored:
                line = folded(line, fold)
                cursor = line.rfind(text) if way < 0 else line.find(text)
        draft.buffer.cursor = min(cursor, len(draft.buffer))
        draft.mark = len(draft.buffer)
        return line is not None

    return run


def earlier_word(session: Session, number: int | None, lines_back: int = 0) -> str:
    """Return a word of the previous history entry, or "" if there is no such word.

    `number` counts from 0. None is the last word, and -1 the one before that. `lines_back` is
    how many more entries to go back.
    """
    walk = session.draft.walk()
    if walk is None:
        return ""
    index = walk.index - 1 - lines_back
    if index < 0:
        return ""
    line = walk.entry(index)
    if number is None:
        number = -1
    elif number < 0:
        number -= 1
    # A very long line is not split whole: only its start, or its end for a negative number.
    part = line[:FARTHEST] if number >= 0 else line[-FARTHEST:]
    words: list[str] = re.findall(_WORD, part)
    return words[number] if -len(words) <= number < len(words) else ""


def _yank_word(session: Session, word: str) -> bool:
    """Insert a word as one step to undo, with the mark at its start. False if there is none."""
    word = session.filtered(word)
    if word:
        session.draft.mark = session.draft.buffer.cursor
        with session.draft.one_step():
            session.draft.insert(word)
    return word != ""


def yank_nth_arg(session: Session) -> bool:
    """Insert the previous line's word whose number is the count. Its first word is number 0."""
    return _yank_word(session, earlier_word(session, session.count))


def yank_last_arg(session: Session) -> bool:
    """Insert the previous line's last word or, with a count, the word with that number.

    Each further press replaces it with the word from another line. A negative count then
    reverses the direction through history.
    """
    draft = session.draft
    searched = session.searched
    if draft.follows("argument"):
        if searched.has_yanked:
            draft.undo()
        if session.count < 0:
            searched.way = -searched.way
        searched.lines_back = max(searched.lines_back + searched.way, 0)
    else:
        searched.word = session.count if session.has_count else None
        searched.lines_back = 0
        searched.way = 1
    draft.did("argument")
    word = earlier_word(session, searched.word, searched.lines_back)
    searched.has_yanked = _yank_word(session, word)
    return searched.has_yanked
