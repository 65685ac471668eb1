"""Vi's commands other than the operators: inserting, putting, replacing, moving and `.`."""

from collections.abc import Callable
from typing import Final

from ...clusters import FARTHEST, boundary_after, erased_from, step_clusters
from ...keys.events import ESC
from ...text import graphemes
from ..commands import completion, history, inserting, reworking
from ..commands.motions import Motion, by_chars, repeated
from ..keymap.argument import Argument
from ..session import Edit, Session
from .motions import NEED_A_CHAR, target
from .state import LastChange, vi_of

# What divides words for C-w: blanks, and ASCII punctuation.
_PUNCTUATION: Final = frozenset(" \t\n!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~")


def repeatable(edit: Edit) -> Edit:
    """Make a command that runs `edit`, and that `.` can then repeat."""

    def run(session: Session) -> bool:
        vi_of(session).remember(edit)
        return edit(session)

    return run


def redo(session: Session) -> bool:
    """Repeat the last change, for `.`. A new count replaces the change's own count."""
    vi = vi_of(session)
    plain_insertion = LastChange(lambda session: _insert_again(session, here), times=1)
    change, count = vi.last_change or plain_insertion
    if not session.has_count:
        session.argument = Argument.of(count)
    elif vi.last_change:
        vi.remember(change)
    return change(session)


def _step_back(session: Session) -> bool:
    """Move back onto the last character that a command has put in. Always return True."""
    session.draft.buffer.cursor = by_chars(session, count=-1)
    return True


# Inserting


def here(session: Session) -> int:
    return session.draft.buffer.cursor


def after_cursor(session: Session) -> int:
    """Return the position after the character under the cursor, where `a` inserts."""
    return by_chars(session, count=1)


def insert_at(place: Motion) -> Edit:
    """Make a command that moves to `place` and enters insert mode. It drops any count."""

    def run(session: Session) -> bool:
        session.draft.buffer.cursor = place(session)
        session.argument = None
        vi_of(session).remember(lambda session: _insert_again(session, place))
        return vi_of(session).start_inserting()

    return run


def _insert_again(session: Session, place: Motion) -> bool:
    """Repeat the last insertion count times at `place`. If there was none, enter insert mode."""
    draft = session.draft
    text = vi_of(session).inserted
    if not text:
        return insert_at(place)(session)
    draft.buffer.cursor = place(session)
    with draft.one_step():
        draft.insert(draft.repeated(text, session.count))
    return _step_back(session)


def put(after: bool) -> Edit:
    """Make `p` or `P`, which inserts the last killed text count times, after or at the cursor."""

    def run(session: Session) -> bool:
        if after:
            session.draft.buffer.cursor = after_cursor(session)
        if not session.draft.yank(session.filtered, session.count):
            return False
        return _step_back(session)

    return run


def put_older(session: Session) -> bool:
    """Replace the text that was just put with the entry before it in the kill ring."""
    draft = session.draft
    if draft.follows("yank"):
        draft.buffer.cursor = boundary_after(draft.buffer, draft.buffer.cursor)
    if not draft.yank_older(session.filtered):
        return False
    return _step_back(session)


def yank_arg(session: Session) -> bool:
    """Append a space and the previous line's last word, and enter insert mode, for `_`.

    A count chooses the word, and counts from 1.
    """
    word = history.earlier_word(session, session.count - 1 if session.has_count else None)
    if word:
        session.draft.mark = here(session)
        insert_at(after_cursor)(session)
        session.draft.insert(session.filtered(" " + word))
    return word != ""


def complete(session: Session) -> bool:
    """Complete the word under the cursor, from its end.

    The key says how: `=` lists the candidates, `*` inserts them all, and a backslash completes.
    """
    buffer = session.draft.buffer
    key = session.key.char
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
    """Expand a `~` that starts the word at the cursor, and enter insert mode in any case."""
    has_expanded = reworking.expand_tilde(session)
    vi_of(session).start_inserting()
    return has_expanded


# Deleting and replacing


def delete_chars(direction: int) -> Edit:
    """Make `x` or `X`, which kills count characters of the line, and beeps if there are none."""

    def run(session: Session) -> bool:
        to = by_chars(session, direction * session.count)
        is_elsewhere = to != here(session)
        session.kill(to)
        return is_elsewhere

    return run


def _replace_clusters(session: Session, new: Callable[[list[str]], str]) -> bool:
    """Replace count characters with what `new` makes of their list of grapheme clusters.

    As in readline, the last cluster that is replaced goes to the kill ring. Return False if there
    is nothing to replace, or if the new text does not fit.
    """
    draft = session.draft
    start = here(session)
    end = by_chars(session, session.count)
    old = list(graphemes(draft.buffer[start:end]))
    text = new(old)
    if not old or not draft.buffer.has_room("".join(old), text):
        return False
    draft.copy(end - len(old[-1]), end, joins=False)
    draft.replace(start, end, text, undo_cursor=start + len(old[0]))
    return True


def replace_chars(session: Session) -> bool:
    """Wait for a character, and write it over count characters, for `r`. Esc cancels."""

    def replace_with(session: Session, char: str) -> bool:
        text = session.filtered(char)
        if not text:
            return False
        with session.draft.one_step():
            if not _replace_clusters(session, lambda old: text * len(old)):
                return False
            return _step_back(session)

    def take(char: str) -> bool:
        if char == "\r" and session.is_multiline:
            char = "\n"
        if char in (ESC, "\0"):
            return False
        return repeatable(lambda session: replace_with(session, char))(session)

    return session.ask_for_char(take)


def swap_case(session: Session) -> bool:
    """Swap the case of count characters and move past them, for `~`."""
    buffer = session.draft.buffer
    end = by_chars(session, session.count)
    old = buffer[buffer.cursor : end]
    new = inserting.recased(str.swapcase, old)
    if new != old:
        return _replace_clusters(session, lambda _: new)
    buffer.cursor = end
    return True


def start_replacing(session: Session) -> bool:
    """Enter insert mode with typed characters overwriting the text, for `R`."""
    vi = vi_of(session)
    session.argument = None
    vi.remember(_replace_again)
    vi.start_inserting()
    vi.overwritten = []
    session.overwrites = True
    return True


def _replace_again(session: Session) -> bool:
    """Repeat an `R`: write the last inserted text, count times, over the text at the cursor."""
    draft = session.draft
    text = session.draft.repeated(vi_of(session).inserted, session.count)
    if not text:
        return start_replacing(session)
    clusters = len(list(graphemes(text[:FARTHEST])))
    draft.replace(here(session), by_chars(session, clusters), text)
    return _step_back(session)


def overstrike(session: Session) -> bool:
    """Insert the key or, during R, write it over a character."""
    buffer = session.draft.buffer
    overwritten = vi_of(session).overwritten
    start = buffer.cursor
    old = buffer[start : min(boundary_after(buffer, start), session.line_end())]
    is_done = inserting.type_key(session)
    if overwritten is not None and buffer.cursor > start:
        overwritten.append(old)
        # Marks that came with their letter take a Backspace each, and have replaced nothing.
        at = buffer.cursor
        while (at := erased_from(buffer, at)) > start:
            overwritten.append("")
    return is_done


def take_back(session: Session) -> bool:
    """Bring back the last character that `R` wrote over, for Backspace."""
    draft = session.draft
    overwritten = vi_of(session).overwritten
    if not overwritten:
        return False
    start = erased_from(draft.buffer, draft.buffer.cursor)
    draft.replace(start, draft.buffer.cursor, overwritten.pop())
    draft.buffer.cursor = start
    return True


def word_before(session: Session) -> int:
    """Return where C-w stops: the start of a run of punctuation and blanks, or of other text.

    The count is how many runs to go back.
    """
    buffer = session.draft.buffer
    first = max(buffer.cursor - FARTHEST, 0)
    text = buffer[first : buffer.cursor + 1]

    def step(at: int) -> int:
        if first + at == len(buffer) and text[at - 1 : at] in (" ", "\t"):
            at = max(len(text.rstrip(" \t")) - 1, 0)
        is_punctuation = text[at : at + 1] in _PUNCTUATION
        if at and not is_punctuation and text[at - 1] in _PUNCTUATION:
            at = at - 1
            is_punctuation = True
        while at and (text[at - 1] in _PUNCTUATION) == is_punctuation:
            at -= 1
        return at

    start = first + repeated(step, buffer.cursor - first, max(session.count, 1))
    if start >= buffer.cursor:
        return start
    # A step forwards and a step back find the start of the grapheme cluster.
    return step_clusters(buffer, step_clusters(buffer, start, 1), -1)


# Moving


def move(key: str) -> Edit:
    """Make a command that moves the cursor by the motion for `key`.

    It beeps if the cursor stays where it is, unless the motion is `0`, `$`, `^` or `|`.
    """

    def go(session: Session, char: str = "") -> bool:
        to = target(session, key, char)
        before = here(session)
        session.draft.move_near(before if to is None else to)
        return to != before or key in "0$^|"

    def run(session: Session) -> bool:
        if key in NEED_A_CHAR:
            return session.ask_for_char(lambda char: go(session, char))
        return go(session)

    return run


def set_mark(session: Session) -> bool:
    """Wait for a letter from a to z, and save the cursor's position by that name, for `m`."""

    def take(name: str) -> bool:
        is_a_name = len(name) == 1 and "a" <= name <= "z"
        if is_a_name:
            vi_of(session).marks[name] = here(session)
        return is_a_name

    return session.ask_for_char(take)
