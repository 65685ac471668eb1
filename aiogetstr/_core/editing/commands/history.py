"""Commands that bring back earlier lines, or words from them."""

import re
from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST
from ...result import Reason
from ..draft.history_search import LineSearch, Search, matches_from
from ..draft.words import line_end
from ..session import Session
from .command import Edit

# A word, as a shell divides them
_WORD: Final = r"""(?xs)
    \d*(?: [<>]&\d*-? | <<[-<]? | >> | >\| | [<>](?!\() ) | && | \|\| | ;; | &> | [;&|()]
  | (?: \\. | "(?:\\.|[^"])*+"? | '[^']*+'? | `[^`]*+`? | [$<>!@?+*]\([^)]*+\)? | [^ \t\n;&()|<>] )+
"""


def go_to_entry(session: Session, choose: Callable[[int, int], int]) -> bool:
    """`choose` gets the index of the present entry, and the last index: the draft's."""
    draft, walk = session.draft, session.draft.walk()
    if walk is None:
        return False
    before = walk.index
    if not draft.recall(min(max(choose(before, walk.last), 0), walk.last)):
        return False
    if walk.index < walk.last:
        draft.mark = 0
    if session.keymap == "vi-command" and walk.index < walk.last:
        draft.buffer.cursor = 0
    elif walk.index > before and session.is_multiline:  # Down goes on through its lines
        draft.buffer.cursor = line_end(draft.buffer, 0)
    return True


def step(direction: int) -> Edit:
    return lambda session: go_to_entry(session, lambda at, last: at + direction * session.count)


def go_to_oldest(session: Session) -> bool:
    return go_to_entry(session, lambda at, last: 0)


def go_to_draft(session: Session) -> bool:
    return go_to_entry(session, lambda at, last: last)


def fetch(session: Session) -> bool:
    """Entries are numbered from 1, and a negative number counts back."""
    walk, count = session.draft.walk(), session.count
    if walk is None:
        return False
    index = count - 1 if count >= 0 else walk.index + count
    if session.has_count and 0 <= index < walk.index:
        return go_to_entry(session, lambda at, last: index)
    return not (session.has_count and session.keymap != "emacs") and go_to_oldest(session)


def operate_and_get_next(session: Session) -> bool:
    if walk := session.draft.walk():
        index = session.count - 1 if session.has_count else walk.index + 1
        session.next_entry = walk.first_number + index
    return session.end(Reason.NEWLINE)


def search_as_typed(direction: int) -> Edit:
    def run(session: Session) -> bool:
        way = -direction if session.count < 0 else direction
        session.search = Search.start(session.draft, session.searched, way)
        return session.search is not None

    return run


def search_for_a_line(direction: int, sign: str = ":") -> Edit:
    def run(session: Session) -> bool:
        if session.draft.walk() is None:
            return False
        session.search = LineSearch(sign, lambda query: search_again(session, direction, query))
        return True

    return run


def search_again(session: Session, direction: int, new_query: str = "") -> bool:
    """A query that starts with ^ must start the line."""
    draft, searched, walk = session.draft, session.searched, session.draft.walk()
    if walk is None:
        return False
    if new_query:
        searched.line_query, searched.found_at = new_query, walk.index
    if not (query := searched.line_query):
        return False
    text, is_anchored = query.removeprefix("^"), query.startswith("^")
    lines = walk.lines(draft.secrecy.disclosed() or "")
    index = next(matches_from(lines, searched.found_at, direction, text, is_anchored), None)
    if index is not None:
        searched.found_at = index
        if session.keymap == "emacs":
            draft.set_text(lines[index])
        else:
            draft.recall(index)
    draft.buffer.cursor = 0
    if index is not None and session.keymap == "emacs" and not is_anchored:
        offset = lines[index].rfind(text) if direction < 0 else lines[index].find(text)
        draft.move_near(min(offset, len(draft.buffer)))
        draft.mark = min(offset + len(text), len(draft.buffer)) if offset else len(draft.buffer)
    return index is not None


def search_for_what_is_typed(direction: int, is_anchored: bool) -> Edit:
    """Look for the text before the cursor. Each further press finds another line."""

    def run(session: Session) -> bool:
        draft, searched, walk = session.draft, session.searched, session.draft.walk()
        if walk is None:
            return False
        if not draft.follows("search"):
            searched.typed = draft.secrecy.disclosed(0, draft.buffer.cursor) or ""
            searched.typed_at, searched.typed_line = walk.index, None
        draft.did("search")
        if not searched.typed or not session.count:
            return step(direction)(session)
        lines = walk.lines(draft.secrecy.disclosed() or "")
        way, left = direction if session.count > 0 else -direction, abs(session.count)
        line = None
        for index in matches_from(lines, searched.typed_at, way, searched.typed, is_anchored):
            searched.typed_at = index
            if lines[index] != searched.typed_line:
                line = searched.typed_line = lines[index]
                if not (left := left - 1):
                    break
        cursor = len(searched.typed)
        if line is not None:
            draft.set_text(line)
            if not is_anchored:
                cursor = line.rfind(searched.typed) if way < 0 else line.find(searched.typed)
        draft.buffer.cursor, draft.mark = min(cursor, len(draft.buffer)), len(draft.buffer)
        return line is not None

    return run


def earlier_word(session: Session, number: int | None, lines_back: int = 0) -> str:
    """A word of the line before, counted from 0. None is the last, and -1 the one before that."""
    walk = session.draft.walk()
    if walk is None or (index := walk.index - 1 - lines_back) < 0:
        return ""
    line, number = (
        walk.entry(index),
        -1 if number is None else number if number >= 0 else number - 1,
    )
    words: list[str] = re.findall(_WORD, line[:FARTHEST] if number >= 0 else line[-FARTHEST:])
    return words[number] if -len(words) <= number < len(words) else ""


def _yank_word(session: Session, word: str) -> bool:
    if word:
        session.draft.mark = session.draft.buffer.cursor
        with session.draft.one_step():
            session.draft.insert(word)
    return word != ""


def yank_nth_arg(session: Session) -> bool:
    return _yank_word(session, earlier_word(session, session.count))


def yank_last_arg(session: Session) -> bool:
    """Each further press takes the word from another line. A negative argument turns round."""
    draft, searched = session.draft, session.searched
    if draft.follows("argument"):
        if searched.has_yanked:
            draft.undo()
        searched.way *= -1 if session.count < 0 else 1
        searched.lines_back = max(searched.lines_back + searched.way, 0)
    else:
        searched.word = session.count if session.has_count else None
        searched.lines_back, searched.way = 0, 1
    draft.did("argument")
    searched.has_yanked = _yank_word(
        session, earlier_word(session, searched.word, searched.lines_back)
    )
    return searched.has_yanked
