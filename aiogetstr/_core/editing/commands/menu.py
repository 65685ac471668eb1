"""Opens and closes the completion menu, and gives it its keys. `draft/completing.py` has its state.

`follow_draft` brings the menu up to date with any edits. It is called before the field is drawn
and before a menu key acts, so keys do the same however they are batched.
"""

from typing import Final

from ...candidates import Completions
from ..draft.completing import Menu, WordSlot
from ..session import Session

_LONGEST_WORD: Final = 65_536
"""How many characters before the cursor are searched for the start of the word."""
_MOVES: Final = {
    "Tab": 1, "Down": 1, "C-n": 1, "S-Tab": -1, "Up": -1, "C-p": -1,
    "PageDown": 1, "PageUp": -1,
}  # fmt: skip
"""The direction in which each key moves the selection."""


def word_before_cursor(session: Session) -> str | None:
    """Return the text from the last delimiter, or white space, to the cursor. None if hidden."""
    cursor = session.draft.buffer.cursor
    before = session.draft.secrecy.disclosed(max(cursor - _LONGEST_WORD, 0), cursor)
    if before is None:
        return None
    delimiters = session.settings.delimiters
    if delimiters is not None:
        last_delimiter = max(map(before.rfind, delimiters), default=-1)
        return before[last_delimiter + 1 :]
    if before == "" or before[-1].isspace():
        return ""
    return before.rsplit(None, 1)[-1]


def slot_for(session: Session, word: str) -> WordSlot:
    """Return the place for completions of `word`, which is just before the cursor."""
    return WordSlot(session.draft, word, session.settings.skip_completed_text)


def menu_of(session: Session) -> Menu | None:
    """Return the session's menu, open or closed, or None if it is to have none.

    This creates or drops `session.menu`, to match the settings and the device.
    """
    host = session.host
    if session.settings.menu is None or host is None or not host.has_rows:
        session.menu = None
    elif session.menu is None:
        session.menu = Menu(session.draft)
    return session.menu


def follow_draft(session: Session) -> None:
    """Bring the menu up to date, if the text, the cursor or the completer has changed.

    In "typing" mode, an edit asks the completer for the candidates of the word before the cursor.
    So does a new completer, if the menu is on offer with nothing selected. Any other change closes
    the menu.

    `menu.has_missed_an_edit` is about the text alone. `menu.is_current` means that neither the text
    nor the cursor has changed, so after a mere move of the cursor both are false.
    """
    menu = menu_of(session)
    if menu is None or session.host is None:
        return
    draft = session.draft
    completer = session.settings.completer
    is_typing_text = not session.search and session.keymap != "vi-command"
    if completer is None or draft.secrecy.is_hidden or not is_typing_text:
        menu.close()
        return
    is_offering = (menu.is_open or menu.is_waiting) and menu.selected is None
    has_new_completer = is_offering and completer is not menu.completer
    if menu.is_current and not has_new_completer:
        return
    # Recalling a line from history must not open the menu, which would then take the next Up.
    is_edited = menu.has_missed_an_edit and not draft.is_just_recalled
    word = word_before_cursor(session)
    # A menu that is current gets here only for a new completer.
    if session.settings.menu == "typing" and word and (is_edited or menu.is_current):
        menu.wait_for(completer)
        session.host.ask_completer(completer, word, lambda found: _take(session, menu, word, found))
    else:
        menu.close()


def _take(session: Session, menu: Menu, word: str, found: Completions) -> None:
    """Show the completer's answer, and carry out the keys that were waiting for it."""
    if not menu.is_waiting or not menu.is_current or session.draft.secrecy.is_hidden:
        return
    moves = menu.moves_owed
    menu.offer(found, slot_for(session, word))
    for name in moves:
        _move(session, menu, name)


def _move(session: Session, menu: Menu, name: str) -> None:
    """Move the selection for a key, as a command of its own. Beep if there are no candidates."""
    session.draft.next_command()
    if not menu.is_open:
        session.draft.beep = True
    elif name.startswith("Page"):
        menu.turn_page(_MOVES[name])
    else:
        menu.move(_MOVES[name])
    if name.endswith("Tab") and menu.count == 1:
        menu.close()  # nothing is left to choose, so the next Enter is for the line
    session.command_is_done("menu-complete")


def open_for_tab(session: Session, word: str, found: Completions, steps: int = 0) -> bool:
    """Open the menu on the candidates that a Tab has `found` for `word`, and move by `steps`.

    Tab calls this when it has several candidates and has added nothing to the word, or whatever it
    has added under `show-all-if-ambiguous`. Return False if there can be no menu: the Editor has
    none, the device has no rows, or vi is in command mode. The caller then lists or cycles.
    """
    menu = menu_of(session)
    if menu is None or session.keymap == "vi-command":
        return False
    menu.completer = session.settings.completer
    menu.offer(found, slot_for(session, word))
    if steps:
        menu.move(steps)
    menu.has_used_the_key = True
    return True


def take_closing_key(session: Session, menu: Menu, name: str) -> bool:
    """Close an open menu for Enter, Esc or C-g. Return False if the key is also to act as usual."""
    if name == "Enter":
        is_used_up = menu.selected is not None
        menu.close()
        return is_used_up
    if name not in ("Esc", "C-g"):
        return False
    follow_draft(session)
    if name == "Esc" and session.keymap != "emacs":
        # The menu may have opened unasked, and a vi user's next key is a command.
        is_used_up = menu.selected is not None
    else:
        is_used_up = menu.is_open
    menu.cancel()
    return is_used_up


def take_moving_key(session: Session, menu: Menu, name: str) -> bool:
    """Move the selection for Tab, an arrow or a page key. Return False if it is not the menu's."""
    if name not in _MOVES or session.host is None:
        return False
    follow_draft(session)
    if name == "Tab" and menu.selected is not None and menu.count == 1:
        menu.close()  # Tab then completes from the selection on, as into a folder
        return False
    if menu.is_waiting and (menu.is_open or name.endswith("Tab")):
        menu.moves_owed.append(name)
        session.host.wait_for_completer()
    elif menu.is_open:
        _move(session, menu, name)
    else:
        return False
    menu.has_used_the_key = True
    return True
