"""Commands that put a completer's candidates into a draft, or list them.

The completer may answer late. So each command passes `_ask` a function that does the rest of its
work when the candidates come.
"""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Final

from ...candidates import Completions
from ...clusters import boundary_before
from ...text import visible, width
from ..draft.completing import WordSlot
from ..session import Edit, Session
from .deleting import delete_forward
from .inserting import insert_key, recased
from .menu import menu_of, open_for_tab, slot_for, take_moving_key, word_before_cursor

_LONGEST_SHARED_START: Final = 10
"""If all its candidates share a start longer than this, a list shows "..." in its place."""
_MOST_DESCRIBED: Final = 200
"""A list with descriptions shows this many candidates, and counts the rest."""
_LONGEST_CELL: Final = 200
"""Such a list shows this many characters of each text and each description."""

_Use = Callable[[Session, str, Completions], None]
"""The rest of a command. It gets the word before the cursor, and at least one candidate for it."""


def _ask(session: Session, use: _Use) -> bool:
    """Ask the completer about the word before the cursor, and have `use` act on its answer.

    Return False if there is no completer, or the text is hidden.
    """

    def take(found: Completions) -> None:
        word = word_before_cursor(session)  # again, since the text may be hidden by now
        if word is not None and found:
            use(session, word, found)
        else:
            session.draft.beep = True

    word = word_before_cursor(session)
    completer = session.settings.completer
    if word is None or session.host is None or completer is None:
        return False
    session.host.ask_completer(completer, word, take)
    if menu_of(session) is not None:
        session.host.wait_for_completer()
    return True


# The start that candidates share


def _shared_start(candidates: Sequence[str], word: str = "", ignores_case: bool = False) -> str:
    """Return the start that all candidates share.

    With `ignores_case`, the result takes its case from a candidate that starts with `word` as it
    was typed, or else from the first candidate.
    """
    compared = [recased(str.lower, each) for each in candidates] if ignores_case else candidates
    # What the first and the last in order share, all those between them share too.
    first = min(compared)
    last = max(compared)
    length = next((at for at, char in enumerate(first) if char != last[at]), len(first))
    if not ignores_case:
        return first[:length]
    typed = word[:length]
    model = next((each for each in candidates if each.startswith(typed)), candidates[0])
    return model[:length]


def _has_in_order(text: str, letters: str) -> bool:
    rest = iter(text.lower())
    return all(letter in rest for letter in letters.lower())


def _would_lose_text(word: str, shared: str, found: Completions) -> bool:
    """Say whether `shared`, the start of several candidates, says less than the word does."""
    if len(shared) <= len(word):
        return shared.lower() != word.lower()
    # A completer that matches anywhere needs the word's letters again. One that rewrites the word,
    # as from "~" to a home folder, does not.
    return not _has_in_order(shared, word) and all(_has_in_order(each, word) for each in found)


def _insert_shared_start(session: Session, word: str, found: Completions) -> str:
    """Extend the word with what its candidates share, and return the word as it then is."""
    shared = _shared_start(list(found), word, session.settings.completion_ignore_case)
    if shared == word or (len(found) > 1 and _would_lose_text(word, shared, found)):
        return word
    slot = slot_for(session, word)
    slot.put(shared)
    if len(found) == 1 and session.menu is not None:
        session.menu.close()  # or it would take this edit for typing, and open
    return shared[: session.draft.buffer.cursor - slot.start]  # the limits may have cut it


# Listing


def _as_listed(candidates: Sequence[str]) -> list[str]:
    """Return the candidates without the words that they all start with, as a shell lists files.

    If the candidates still share a long start, it is cut at punctuation too. If it is long even
    then, "..." takes its place.
    """
    shortest = min(map(len, candidates))
    shared = _shared_start(candidates)[: max(shortest - 1, 0)]  # so that none becomes empty
    for separator in (r"\s", r"[\W_]"):
        cut = max((found.end() for found in re.finditer(separator, shared)), default=0)
        if len(shared) - cut <= _LONGEST_SHARED_START or len(candidates) == 1:
            return [candidate[cut:] for candidate in candidates]
    cut = boundary_before(shared, len(shared))
    return ["..." + candidate[cut:] for candidate in candidates]


def _as_cell(text: str) -> str:
    """Return the start of a text on one line, with its control characters spelled out."""
    return visible(text[:_LONGEST_CELL]).replace("\n", "^J").replace("\t", " ")


def _described_lines(names: list[str], found: Completions) -> list[str]:
    """Return a line for each of the first candidates, with the descriptions in a column."""
    cells = [_as_cell(name) for name in names[:_MOST_DESCRIBED]]
    column = max(map(width, cells)) + 2
    lines = []
    for cell, description in zip(cells, islice(found.values(), len(cells)), strict=True):
        padding = " " * (column - width(cell))
        lines.append((cell + padding + _as_cell(description)).rstrip())
    if len(names) > len(cells):
        lines.append(f"and {len(names) - len(cells)} more")
    return lines


def _list(session: Session, found: Completions) -> bool:
    """List the candidates above the field. Return False where there is no room for a list."""
    if session.host is None:
        return False
    names = _as_listed(list(found))
    if any(found.values()):
        return session.host.show_lines(_described_lines(names, found))
    return session.host.list_candidates(names)


# Cycling


def _start_cycle(session: Session, word: str, found: Completions, steps: int) -> None:
    """Start a cycle, in which each step puts the next candidate in the word's place.

    After the last candidate comes the word as it was typed. The first `steps` steps are taken now.
    Negative steps go backwards.
    """
    choices = [word, *found]
    completer = session.settings.completer
    slot = slot_for(session, word)
    index = 0

    def step(steps: int) -> bool:
        nonlocal index
        if session.settings.completer is not completer:
            return False
        index = (index + steps) % len(choices)
        slot.put(choices[index])
        session.draft.did("cycle")
        return True

    session.cycle = step
    step(steps)


def _continue_cycle(session: Session, steps: int) -> bool:
    """Take more steps in the last command's cycle. Return False if that command began none."""
    return session.cycle is not None and session.draft.follows("cycle") and session.cycle(steps)


# The commands


def complete(session: Session) -> bool:
    """Complete the word before the cursor, for Tab. With no completer, insert the key."""
    return _continue_cycle(session, steps=1) or _ask(session, _complete) or insert_key(session)


def _complete(session: Session, word: str, found: Completions) -> None:
    """Insert what the candidates share. If that adds nothing, offer them in the best way there is.

    That is a menu, if the application wants one. Otherwise it is a list, or a cycle if there is no
    room for a list.
    """
    longer = _insert_shared_start(session, word, found)
    has_added = len(longer) > len(word)
    if len(found) == 1 or (has_added and not session.settings.show_all_if_ambiguous):
        return
    is_offered = open_for_tab(session, longer, found) or _list(session, found)
    if not is_offered and not has_added:
        _start_cycle(session, longer, found, steps=1)


def menu_complete(direction: int) -> Edit:
    """Make readline's `menu-complete`, which cycles through the candidates.

    It moves through the menu instead, if that is open or if the edit would open it.
    """

    def run(session: Session) -> bool:
        steps = direction * session.count
        menu = menu_of(session)
        if menu is not None and take_moving_key(session, menu, "Tab" if steps > 0 else "S-Tab"):
            return True

        def begin(session: Session, word: str, found: Completions) -> None:
            word = _insert_shared_start(session, word, found)
            if len(found) == 1:
                return
            settings = session.settings
            first_steps = 0 if settings.menu_complete_display_prefix else steps
            if settings.menu == "typing" and open_for_tab(session, word, found, first_steps):
                return
            if settings.show_all_if_ambiguous:
                _list(session, found)
            _start_cycle(session, word, found, first_steps)

        return _continue_cycle(session, steps) or _ask(session, begin)

    return run


def list_candidates(session: Session) -> bool:

    def show(session: Session, word: str, found: Completions) -> None:
        session.draft.beep |= not _list(session, found)

    return _ask(session, show)


def insert_candidates(session: Session) -> bool:
    """Replace the word before the cursor with all its candidates, each followed by a space."""

    def insert(session: Session, word: str, found: Completions) -> None:
        text = "".join(name.removesuffix(" ") + " " for name in found)
        WordSlot(session.draft, word, skips_completed_text=False).put(text)

    return _ask(session, insert)


def delete_or_list(session: Session) -> bool:
    """Delete the character at the cursor or, at the end of the text, list the candidates."""
    buffer = session.draft.buffer
    if 0 < len(buffer) == buffer.cursor:
        return list_candidates(session)
    return delete_forward(session)
