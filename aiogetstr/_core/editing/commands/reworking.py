"""Commands that change text where it stands: its order, its case, a tilde, or by undo."""

from collections.abc import Callable

from ...clusters import boundary_before, step_clusters
from ..draft.words import FORWARD, STRIDE, blank_before, past_word, word_start
from ..keymap.argument import MOST_REPEATS
from ..session import Edit, Session
from .inserting import recased
from .motions import next_word, past_words


def transpose_chars(session: Session) -> bool:
    """Drag the character before the cursor forwards over count characters.

    At the end of the text, swap the last two characters.
    """
    draft = session.draft
    buffer = session.draft.buffer
    count = session.count
    middle = buffer.cursor
    if middle == len(buffer) and count:
        middle = boundary_before(buffer, middle)
        count = 1
    if middle == 0:
        return False
    start = boundary_before(buffer, middle)
    end = step_clusters(buffer, middle, max(count, 0))
    if count:
        draft.replace(start, end, buffer[middle:end] + buffer[start:middle], undo_cursor=middle)
    return True


def transpose_words(session: Session) -> bool:
    """Swap the word before the cursor with the word after it, or with the count'th word after."""
    buffer = session.draft.buffer
    count = session.count
    second_end = next_word(session)
    second = past_words(buffer, second_end, count=-1)
    first = past_words(buffer, second, -count)
    first_end = past_words(buffer, first, count=1)
    if first == second or second < first_end:
        return False
    swapped = buffer[second:second_end] + buffer[first_end:second] + buffer[first:first_end]
    session.draft.replace(first, second_end, swapped)
    return True


def change_case(*, first: Callable[[str], str], others: Callable[[str], str]) -> Edit:
    """Make a command that changes the case of the text from the cursor over count words.

    `first` converts each word's first letter, and `others` the rest. A negative count goes back.
    """

    def run(session: Session) -> bool:
        buffer = session.draft.buffer
        start, end = sorted((buffer.cursor, next_word(session)))
        at = start
        pieces: list[str] = []
        while at < end:
            word_end = min(past_word(buffer, at, FORWARD), end)
            word = min(word_start(buffer, at), word_end)
            letters = buffer[word:word_end]
            pieces += buffer[at:word], recased(first, letters[:1]), recased(others, letters[1:])
            at = word_end
        new = "".join(pieces)
        if not buffer.has_room(buffer[start:end], new):
            return False
        session.draft.replace(start, end, new)
        return True

    return run


def expand_tilde(session: Session) -> bool:
    """Replace the `~` or `~user` that starts the word at the cursor with that home directory."""
    draft = session.draft
    buffer = session.draft.buffer
    is_in_word = buffer[max(buffer.cursor - 1, 0) : buffer.cursor].strip()
    start = blank_before(buffer, buffer.cursor, " \t\n") if is_in_word else buffer.cursor
    rest = draft.secrecy.disclosed(start, start + STRIDE) or ""
    if not rest.startswith("~") or session.host is None:
        return False
    word = rest.split()[0]
    draft.replace(start, start + len(word), session.host.expand_tilde(word))
    return True


def undo(session: Session) -> bool:
    """Undo the last count changes, and beep if there are fewer."""
    times = min(session.count, MOST_REPEATS)
    return all(session.draft.undo() for _ in range(times))


def revert_line(session: Session) -> bool:
    """Undo every change to this line, or beep if there is none."""
    if not session.draft.undo(everything=True):
        return False
    if session.keymap != "emacs":
        session.draft.buffer.cursor = 0
        session.draft.mark = 0
    return True
