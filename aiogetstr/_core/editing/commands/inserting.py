"""Commands that insert text or rework it."""

from collections.abc import Callable

from ...clusters import FARTHEST, boundary_before, step_clusters
from ...result import Reason
from ..draft.words import FORWARD, STRIDE, blank_before, past_word, word_start
from ..keymap.argument import MOST_REPEATS
from ..session import Session
from .command import Edit
from .motions import next_word, past_words


def insert(session: Session, char: str) -> bool:
    if session.count > 0:
        session.draft.insert(session.draft.repeated(char, session.count), typed=session.count == 1)
    return True


def _char_of_key(session: Session) -> str:
    key = session.key
    char = key.char
    if not char and session.function_keys_are_text:
        char = chr(key.code & 0xFF)
    return "" if key.meta or char == "\0" else char


def insert_key(session: Session) -> bool:
    return (char := _char_of_key(session)) != "" and insert(session, char)


def type_key(session: Session) -> bool:
    """Insert it or, when overwriting, put it in the place of a character."""
    draft, count = session.draft, session.count
    if not (session.overwrites and count > 0 and (char := _char_of_key(session))):
        return insert_key(session)
    start = draft.buffer.cursor
    end = min(step_clusters(draft.buffer, start, count), session.line_end())
    with draft.one_step():
        draft.replace(start, end, draft.repeated(char, count), undo_cursor=start)
    return True


def quote_next_key(session: Session) -> bool:
    """A negative argument quotes that many keys."""
    session.keys_to_quote = 1
    if session.count < 0:
        session.keys_to_quote, session.argument = min(-session.count, MOST_REPEATS), None
    return True


def switch_overwriting(session: Session) -> bool:
    session.overwrites = session.count > 0 if session.has_count else not session.overwrites
    return True


def insert_newline(session: Session) -> bool:
    session.draft.insert(session.draft.repeated("\n", session.count))
    return True


def accept(session: Session) -> bool:
    """Or start another line, indented as this one is, if the text is not complete."""
    draft, is_complete = session.draft, session.settings.is_complete
    if is_complete is None or not session.is_multiline:
        return session.end(Reason.NEWLINE)
    if is_complete(draft.secrecy.disclosed() or ""):
        return session.end(Reason.NEWLINE)
    if session.keymap == "vi-command":
        draft.buffer.cursor = session.line_end()
        session.use_keymap("vi-insert")
    line = draft.buffer[session.line_start() : draft.buffer.cursor]
    indentation = line[: len(line) - len(line.lstrip(" \t"))]
    if indentation and session.host is not None and session.host.has_keys_waiting():
        indentation = ""  # a paste that was not bracketed, which brings its own
    draft.insert("\n" + indentation)
    return True


def insert_comment(session: Session) -> bool:
    """With an argument, it takes away a mark that is there."""
    draft, mark = session.draft, session.settings.comment_begin
    if session.has_count and draft.buffer[0 : len(mark)] == mark:
        draft.replace(0, len(mark), "")
    else:
        draft.replace(0, 0, mark)
    return session.end(Reason.NEWLINE)


def delete_horizontal_space(session: Session) -> bool:
    buffer = session.draft.buffer
    before = buffer[max(buffer.cursor - FARTHEST, 0) : buffer.cursor]
    after = buffer[buffer.cursor : buffer.cursor + FARTHEST]
    start = buffer.cursor - len(before) + len(before.rstrip(" \t"))
    session.draft.replace(start, buffer.cursor + len(after) - len(after.lstrip(" \t")), "")
    return True


def expand_tilde(session: Session) -> bool:
    draft, buffer = session.draft, session.draft.buffer
    is_in_word = buffer[max(buffer.cursor - 1, 0) : buffer.cursor].strip()
    start = blank_before(buffer, buffer.cursor, " \t\n") if is_in_word else buffer.cursor
    rest = draft.secrecy.disclosed(start, start + STRIDE) or ""
    if not rest.startswith("~") or session.host is None:
        return False
    word = rest.split()[0]
    draft.replace(start, start + len(word), session.host.expand_tilde(word))
    return True


def transpose_chars(session: Session) -> bool:
    """Drag the character before the cursor forwards."""
    draft, buffer, count = session.draft, session.draft.buffer, session.count
    middle = buffer.cursor
    if middle == len(buffer) and count:
        middle, count = boundary_before(buffer, middle), 1
    if middle == 0:
        return False
    start, end = boundary_before(buffer, middle), step_clusters(buffer, middle, max(count, 0))
    if count:
        draft.replace(start, end, buffer[middle:end] + buffer[start:middle], undo_cursor=middle)
    return True


def transpose_words(session: Session) -> bool:
    buffer, count = session.draft.buffer, session.count
    second_end = next_word(session)
    second = past_words(buffer, second_end, -1)
    first = past_words(buffer, second, -count)
    first_end = past_words(buffer, first, 1)
    if first == second or second < first_end:
        return False
    swapped = buffer[second:second_end] + buffer[first_end:second] + buffer[first:first_end]
    session.draft.replace(first, second_end, swapped)
    return True


def change_case(first: Callable[[str], str], others: Callable[[str], str]) -> Edit:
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


def recased(convert: Callable[[str], str], text: str) -> str:
    """One character for one, as towupper does: "ß" stays, and "Σ" has no final form."""
    if text.isascii():
        return convert(text)
    if len(text) > STRIDE:
        pieces = (text[at : at + STRIDE] for at in range(0, len(text), STRIDE))
        return "".join(recased(convert, piece) for piece in pieces)
    if len(converted := convert(text)) == len(text) and "Σ" not in text:
        return converted
    return text.translate({ord(c): new for c in set(text) if len(new := convert(c)) == 1})
