"""Commands that insert text at the cursor."""

from collections.abc import Callable

from ...clusters import step_clusters
from ...text import TAB_WIDTH
from ..draft.words import STRIDE
from ..keymap.argument import MOST_REPEATS
from ..session import Session


def insert(session: Session, char: str) -> bool:
    """Insert a character count times. A count below 1 inserts nothing."""
    if session.count > 0:
        text = session.draft.repeated(session.filtered(char), session.count)
        session.draft.insert(text, typed=session.count == 1)
    return True


def _spaces_to_tab_stop(session: Session) -> str:
    """Return the spaces that PDCurses enters for Tab, which reach to the next tab stop.

    With echo off PDCurses's cursor never moves, so hidden text counts from column 0.
    """
    draft = session.draft
    column = 0 if draft.secrecy.is_hidden else draft.buffer.cursor
    return " " * (TAB_WIDTH - column % TAB_WIDTH)


def _char_of_key(session: Session) -> str:
    """Return the character that the pressed key types, or "" if it types none."""
    key = session.key
    char = key.char
    if not char and session.function_keys_are_text:
        char = chr(key.code & 0xFF)
    elif char == "\t" and session.expands_tabs:
        char = _spaces_to_tab_stop(session)
    return "" if key.meta or char == "\0" else char


def insert_key(session: Session) -> bool:
    """Insert the pressed key's character count times, or beep if it has none."""
    char = _char_of_key(session)
    if not char:
        return False
    return insert(session, char)


def type_key(session: Session) -> bool:
    """Do as `insert_key` does or, in overwrite mode, type the key over count characters."""
    draft = session.draft
    count = session.count
    if not session.overwrites or count <= 0:
        return insert_key(session)
    char = session.filtered(_char_of_key(session))
    if not char:
        return False
    start = draft.buffer.cursor
    end = min(step_clusters(draft.buffer, start, count), session.line_end())
    with draft.one_step():
        draft.replace(start, end, draft.repeated(char, count), undo_cursor=start)
    return True


def quote_next_key(session: Session) -> bool:
    """Have the next key inserted as it is, even if it is bound to a command.

    A count repeats that key. A negative count quotes that many keys instead.
    """
    session.keys_to_quote = 1
    if session.count < 0:
        session.keys_to_quote = min(-session.count, MOST_REPEATS)
        session.argument = None
    return True


def switch_overwriting(session: Session) -> bool:
    """Toggle overwrite mode. A positive count turns it on, and any other count turns it off."""
    session.overwrites = session.count > 0 if session.has_count else not session.overwrites
    return True


def insert_newline(session: Session) -> bool:
    """Insert count line breaks, without accepting the text."""
    session.draft.insert(session.draft.repeated(session.filtered("\n"), session.count))
    return True


def recased(convert: Callable[[str], str], text: str) -> str:
    """Return `text` with its case converted, one character for one.

    As with C's towupper, "ß" stays as it is, and "Σ" has no final form.
    """
    if text.isascii():
        return convert(text)
    if len(text) > STRIDE:
        pieces = (text[at : at + STRIDE] for at in range(0, len(text), STRIDE))
        return "".join(recased(convert, piece) for piece in pieces)
    converted = convert(text)
    if len(converted) == len(text) and "Σ" not in text:
        return converted
    table = {}
    for char in set(text):
        new = convert(char)
        if len(new) == 1:
            table[ord(char)] = new
    return text.translate(table)
