"""Readline's editing commands. Each returns False where it has the terminal beep."""

from collections.abc import Callable
from typing import Final

from .buffer import LineBuffer
from .clusters import boundary_after, boundary_before
from .draft import Draft
from .words import BACKWARD, FORWARD, STRIDE, blank_before, past_word, word_start

Command = Callable[[Draft], bool]
Motion = Callable[[LineBuffer], int]


def _previous_char(buffer: LineBuffer) -> int:
    return boundary_before(buffer, buffer.cursor)


def _next_char(buffer: LineBuffer) -> int:
    return boundary_after(buffer, buffer.cursor)


def _previous_word(buffer: LineBuffer) -> int:
    return past_word(buffer, buffer.cursor, BACKWARD)


def _next_word(buffer: LineBuffer) -> int:
    return past_word(buffer, buffer.cursor, FORWARD)


def _previous_blank(buffer: LineBuffer) -> int:
    return blank_before(buffer, buffer.cursor)


def _move(motion: Motion) -> Command:
    def move(draft: Draft) -> bool:
        draft.buffer.cursor = motion(draft.buffer)
        return True

    return move


def _delete(motion: Motion) -> Command:
    def delete(draft: Draft) -> bool:
        start, end = sorted((draft.buffer.cursor, motion(draft.buffer)))
        draft.replace(start, end, "")
        return True

    return delete


def _kill(motion: Motion) -> Command:
    def kill(draft: Draft) -> bool:
        draft.kill(motion(draft.buffer))
        return True

    return kill


def _kill_whole_line(draft: Draft) -> bool:
    draft.buffer.cursor = 0
    draft.kill(len(draft.buffer))
    return True


def _transpose(draft: Draft) -> bool:
    buffer = draft.buffer
    middle = buffer.cursor if buffer.cursor < len(buffer) else _previous_char(buffer)
    if middle == 0:
        return False
    start, end = boundary_before(buffer, middle), boundary_after(buffer, middle)
    draft.replace(start, end, buffer[middle:end] + buffer[start:middle], undo_cursor=middle)
    return True


def _each(convert: Callable[[str], str], text: str) -> str:
    """One character for one, as towupper does: "ß" stays, and "Σ" has no final form."""
    if text.isascii():
        return convert(text)
    if len(text) > STRIDE:
        pieces = (text[at : at + STRIDE] for at in range(0, len(text), STRIDE))
        return "".join(_each(convert, piece) for piece in pieces)
    if len(converted := convert(text)) == len(text) and "Σ" not in text:
        return converted
    return text.translate({ord(c): new for c in set(text) if len(new := convert(c)) == 1})


def _change_case(first: Callable[[str], str], others: Callable[[str], str]) -> Command:
    def change_case(draft: Draft) -> bool:
        buffer = draft.buffer
        start, end = buffer.cursor, _next_word(buffer)
        word = word_start(buffer, start) - start
        old = buffer[start:end]
        new = old[:word] + _each(first, old[word : word + 1]) + _each(others, old[word + 1 :])
        if not buffer.has_room(old, new):
            return False
        draft.replace(start, end, new)
        return True

    return change_case


def _recall(target: Callable[[int, int], int]) -> Command:
    def recall(draft: Draft) -> bool:
        walk = draft.walk()
        return walk is not None and draft.recall(target(walk.index, walk.last))

    return recall


COMMANDS: Final[dict[str, Command]] = {
    "backward-char": _move(_previous_char),
    "forward-char": _move(_next_char),
    "backward-word": _move(_previous_word),
    "forward-word": _move(_next_word),
    "beginning-of-line": _move(lambda buffer: 0),
    "end-of-line": _move(len),
    "backward-delete-char": _delete(_previous_char),
    "delete-char": _delete(_next_char),
    "backward-kill-word": _kill(_previous_word),
    "kill-word": _kill(_next_word),
    "unix-word-rubout": _kill(_previous_blank),
    "unix-line-discard": _kill(lambda buffer: 0),
    "kill-line": _kill(len),
    "kill-whole-line": _kill_whole_line,
    "yank": Draft.yank,
    "yank-pop": Draft.yank_older,
    "transpose-chars": _transpose,
    "upcase-word": _change_case(str.upper, str.upper),
    "downcase-word": _change_case(str.lower, str.lower),
    "capitalize-word": _change_case(str.upper, str.lower),
    "undo": Draft.undo,
    "previous-history": _recall(lambda index, last: index - 1),
    "next-history": _recall(lambda index, last: index + 1),
    "beginning-of-history": _recall(lambda index, last: 0),
    "end-of-history": _recall(lambda index, last: last),
}
