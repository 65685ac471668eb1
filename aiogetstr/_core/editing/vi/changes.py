"""Vi's edits that take no motion."""

from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST, boundary_after, boundary_before, step_clusters
from ...keys.events import ESC
from ...text import graphemes
from ..commands import completion, history, inserting
from ..commands.command import Edit
from ..commands.motions import Motion, by_chars, repeated
from ..keymap.argument import Argument
from ..session import Session
from .motions import NEED_A_CHAR, target
from .state import vi_of

_PUNCTUATION: Final = frozenset(" \t\n!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~")


def repeatable(edit: Edit) -> Edit:
    def run(session: Session) -> bool:
        vi_of(session).remember(edit)
        return edit(session)

    return run


def redo(session: Session) -> bool:
    vi = vi_of(session)
    change, count = vi.last_change or (lambda session: _insert_again(session, here), 1)
    if not session.has_count:
        session.argument = Argument.of(count)
    elif vi.last_change:
        vi.last_change = change, session.count
    return change(session)


def _step_back(session: Session) -> bool:
    session.draft.buffer.cursor = by_chars(session, -1)
    return True


# Inserting


def here(session: Session) -> int:
    return session.draft.buffer.cursor


def after_cursor(session: Session) -> int:
    return by_chars(session, 1)


def insert_at(place: Motion) -> Edit:
    def run(session: Session) -> bool:
        session.draft.buffer.cursor, session.argument = place(session), None
        vi_of(session).remember(lambda session: _insert_again(session, place))
        return vi_of(session).start_inserting()

    return run


def _insert_again(session: Session, place: Motion) -> bool:
    draft, text = session.draft, vi_of(session).inserted
    if not text:
        return insert_at(place)(session)
    draft.buffer.cursor = place(session)
    with draft.one_step():
        draft.insert(draft.repeated(text, session.count))
    return _step_back(session)


def put(after: bool) -> Edit:
    def run(session: Session) -> bool:
        if after:
            session.draft.buffer.cursor = after_cursor(session)
        return session.draft.yank(session.count) and _step_back(session)

    return run


def put_older(session: Session) -> bool:
    draft = session.draft
    if draft.follows("yank"):
        draft.buffer.cursor = boundary_after(draft.buffer, draft.buffer.cursor)
    return draft.yank_older() and _step_back(session)


def yank_arg(session: Session) -> bool:
    word = history.earlier_word(session, session.count - 1 if session.has_count else None)
    if word:
        session.draft.mark = here(session)
        insert_at(after_cursor)(session)
        session.draft.insert(" " + word)
    return word != ""


def complete(session: Session) -> bool:
    """From the end of the word under the cursor: `=` lists, `*` inserts all, `\\` completes."""
    buffer, key = session.draft.buffer, session.key.char
    rest = buffer[buffer.cursor : buffer.cursor + FARTHEST]
    if rest[:1].strip():
        buffer.cursor += len(rest.split(None, 1)[0])
    if key == "=":
        return completion.list_candidates(session)
    vi_of(session).start_inserting()
    if session.settings.completer is None:
        return False
    return completion.insert_candidates(session) if key == "*" else completion.complete(session)


def expand_tilde(session: Session) -> bool:
    return inserting.expand_tilde(session) & vi_of(session).start_inserting()


# Deleting and replacing


def delete_chars(direction: int) -> Edit:
    def run(session: Session) -> bool:
        to = by_chars(session, direction * session.count)
        is_elsewhere = to != here(session)
        session.kill(to)
        return is_elsewhere

    return run


def _rework(session: Session, new: Callable[[list[str]], str]) -> bool:
    """Replace as many clusters as the count says. As in readline, the last of them is killed."""
    draft, start, end = session.draft, here(session), by_chars(session, session.count)
    old = list(graphemes(draft.buffer[start:end]))
    text = new(old)
    if not old or not draft.buffer.has_room("".join(old), text):
        return False
    draft.copy(end - len(old[-1]), end, joins=False)
    draft.replace(start, end, text, undo_cursor=start + len(old[0]))
    return True


def replace_chars(session: Session) -> bool:
    def replace_with(session: Session, char: str) -> bool:
        with session.draft.one_step():
            return _rework(session, lambda old: char * len(old)) and _step_back(session)

    def take(char: str) -> bool:
        char = "\n" if char == "\r" and session.is_multiline else char
        if char in (ESC, "\0"):
            return False
        return repeatable(lambda session: replace_with(session, char))(session)

    return session.ask_for_char(take)


def swap_case(session: Session) -> bool:
    buffer, end = session.draft.buffer, by_chars(session, session.count)
    old = buffer[buffer.cursor : end]
    if (new := inserting.recased(str.swapcase, old)) != old:
        return _rework(session, lambda _: new)
    buffer.cursor = end
    return True


def start_replacing(session: Session) -> bool:
    vi, session.argument = vi_of(session), None
    vi.remember(_replace_again)
    vi.start_inserting()
    vi.overwritten, session.overwrites = [], True
    return True


def _replace_again(session: Session) -> bool:
    draft, text = session.draft, session.draft.repeated(vi_of(session).inserted, session.count)
    if not text:
        return start_replacing(session)
    clusters = len(list(graphemes(text[:FARTHEST])))
    draft.replace(here(session), by_chars(session, clusters), text)
    return _step_back(session)


def overstrike(session: Session) -> bool:
    """Insert the key or, during R, write it over a character."""
    buffer, overwritten = session.draft.buffer, vi_of(session).overwritten
    start = buffer.cursor
    old = buffer[start : min(boundary_after(buffer, start), session.line_end())]
    is_done = inserting.type_key(session)
    if overwritten is not None and buffer.cursor > start:
        overwritten.append(old)
    return is_done


def take_back(session: Session) -> bool:
    """During R, Backspace brings back what was written over."""
    draft, overwritten = session.draft, vi_of(session).overwritten
    if not overwritten:
        return False
    start = boundary_before(draft.buffer, draft.buffer.cursor)
    draft.replace(start, draft.buffer.cursor, overwritten.pop())
    draft.buffer.cursor = start
    return True


def word_before(session: Session) -> int:
    """For C-w: the start of a run of punctuation and blanks, or of anything else."""
    buffer = session.draft.buffer
    first = max(buffer.cursor - FARTHEST, 0)
    text = buffer[first : buffer.cursor + 1]

    def step(at: int) -> int:
        if first + at == len(buffer) and text[at - 1 : at] in (" ", "\t"):
            at = max(len(text.rstrip(" \t")) - 1, 0)
        is_punctuation = text[at : at + 1] in _PUNCTUATION
        if at and not is_punctuation and text[at - 1] in _PUNCTUATION:
            at, is_punctuation = at - 1, True
        while at and (text[at - 1] in _PUNCTUATION) == is_punctuation:
            at -= 1
        return at

    start = first + repeated(step, buffer.cursor - first, max(session.count, 1))
    return (
        step_clusters(buffer, step_clusters(buffer, start, 1), -1)
        if start < buffer.cursor
        else start
    )


# Moving


def move(key: str) -> Edit:
    def go(session: Session, char: str = "") -> bool:
        to, before = target(session, key, char), here(session)
        session.draft.move_near(before if to is None else to)
        return to != before or key in "0$^|"

    def run(session: Session) -> bool:
        return (
            session.ask_for_char(lambda char: go(session, char))
            if key in NEED_A_CHAR
            else go(session)
        )

    return run


def set_mark(session: Session) -> bool:
    def take(name: str) -> bool:
        if is_a_name := len(name) == 1 and "a" <= name <= "z":
            vi_of(session).marks[name] = here(session)
        return is_a_name

    return session.ask_for_char(take)
