"""Commands that put a completer's candidates into a draft, or list them."""

import re
from collections.abc import Callable, Sequence
from typing import Final

from ...clusters import boundary_before
from ..session import Session
from .command import Edit
from .deleting import delete_forward
from .inserting import insert_key, recased

_LONGEST_WORD: Final = 65_536
_LONGEST_SHARED_START: Final = 10

_Use = Callable[[Session, str, Sequence[str]], None]
"""Gets the word before the cursor, and at least one candidate for it."""


def _word(session: Session) -> str | None:
    """The text from the last delimiter, or white space, to the cursor. None if it is hidden."""
    cursor, delimiters = session.draft.buffer.cursor, session.settings.delimiters
    before = session.draft.secrecy.disclosed(max(cursor - _LONGEST_WORD, 0), cursor)
    if before is None:
        return None
    if delimiters is None:
        return before.rsplit(None, 1)[-1] if before[-1:].strip() else ""
    return before[max(map(before.rfind, delimiters), default=-1) + 1 :]


def _ask(session: Session, use: _Use) -> bool:
    def take(candidates: Sequence[str]) -> None:
        if (word := _word(session)) is not None and candidates:
            use(session, word, candidates)
        else:
            session.draft.beep = True

    word, completer = _word(session), session.settings.completer
    if word is None or session.host is None or completer is None:
        return False
    session.host.ask_completer(completer, word, take)
    return True


def _shared_start(candidates: Sequence[str], word: str = "", ignores_case: bool = False) -> str:
    """The start that all candidates share.

    Where case is ignored, it is spelled as a candidate that starts with the word is.
    """
    compared = [recased(str.lower, each) for each in candidates] if ignores_case else candidates
    # What the first and the last in order share, all those between them share too.
    first, last = min(compared), max(compared)
    length = next((at for at, char in enumerate(first) if char != last[at]), len(first))
    if not ignores_case:
        return first[:length]
    typed = word[:length]
    model = next((each for each in candidates if each.startswith(typed)), candidates[0])
    return model[:length]


def _replace_word(session: Session, word: str, text: str) -> None:
    draft = session.draft
    with draft.one_step():
        draft.replace(draft.buffer.cursor - len(word), draft.buffer.cursor, "")
        draft.insert(text)


def _insert_shared_start(session: Session, word: str, candidates: Sequence[str]) -> str:
    """Returns the word as it then is."""
    shared = _shared_start(candidates, word, session.settings.completion_ignore_case)
    if len(candidates) > 1 and len(shared) <= len(word) and shared.lower() != word.lower():
        return word
    start = session.draft.buffer.cursor - len(word)
    if shared != word:
        _replace_word(session, word, shared)
    return shared[: session.draft.buffer.cursor - start]


def _as_listed(candidates: Sequence[str]) -> list[str]:
    """Without the words that they all start with, or a long start within a word."""
    shared = _shared_start(candidates)[: max(min(map(len, candidates)) - 1, 0)]
    for separator in (r"\s", r"[\W_]"):
        cut = max((found.end() for found in re.finditer(separator, shared)), default=0)
        if len(shared) - cut <= _LONGEST_SHARED_START or len(candidates) == 1:
            return [candidate[cut:] for candidate in candidates]
    cut = boundary_before(shared, len(shared))
    return ["..." + candidate[cut:] for candidate in candidates]


def _list(session: Session, candidates: Sequence[str]) -> bool:
    return session.host is not None and session.host.list_candidates(_as_listed(candidates))


def _start_cycle(session: Session, word: str, candidates: Sequence[str], steps: int) -> None:
    """Each candidate in turn takes the word's place, and then the word again."""
    draft, choices, completer = session.draft, [word, *candidates], session.settings.completer
    start, index = draft.buffer.cursor - len(word), 0

    def step(steps: int) -> bool:
        nonlocal index
        if session.settings.completer is not completer:
            return False
        index = (index + steps) % len(choices)
        with draft.one_step():
            draft.replace(start, draft.buffer.cursor, choices[index])
        draft.did("cycle")
        return True

    session.cycle = step
    step(steps)


def _goes_on_cycling(session: Session, steps: int) -> bool:
    return session.cycle is not None and session.draft.follows("cycle") and session.cycle(steps)


def _complete(session: Session, word: str, candidates: Sequence[str]) -> None:
    longer = _insert_shared_start(session, word, candidates)
    if len(candidates) == 1:
        return
    if len(longer) > len(word):
        if session.settings.show_all_if_ambiguous:
            _list(session, candidates)
    elif not _list(session, candidates):
        _start_cycle(session, longer, candidates, 1)


def complete(session: Session) -> bool:
    return _goes_on_cycling(session, 1) or _ask(session, _complete) or insert_key(session)


def menu_complete(direction: int) -> Edit:
    def run(session: Session) -> bool:
        def begin(session: Session, word: str, candidates: Sequence[str]) -> None:
            word, settings = _insert_shared_start(session, word, candidates), session.settings
            if len(candidates) > 1:
                if settings.show_all_if_ambiguous:
                    _list(session, candidates)
                _start_cycle(
                    session, word, candidates, 0 if settings.menu_complete_display_prefix else steps
                )

        steps = direction * session.count
        return _goes_on_cycling(session, steps) or _ask(session, begin)

    return run


def list_candidates(session: Session) -> bool:
    def show(session: Session, word: str, candidates: Sequence[str]) -> None:
        session.draft.beep |= not _list(session, candidates)

    return _ask(session, show)


def insert_candidates(session: Session) -> bool:
    def insert(session: Session, word: str, found: Sequence[str]) -> None:
        _replace_word(session, word, "".join(name.removesuffix(" ") + " " for name in found))

    return _ask(session, insert)


def delete_or_list(session: Session) -> bool:
    buffer = session.draft.buffer
    return list_candidates(session) if 0 < len(buffer) == buffer.cursor else delete_forward(session)
