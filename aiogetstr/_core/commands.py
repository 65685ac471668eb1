"""Readline's editing commands. Each returns False where it has the terminal beep."""

from collections.abc import Callable
from typing import Final

from .buffer import LineBuffer
from .draft import Draft
from .text import boundary_after, boundary_before

Command = Callable[[Draft], bool]
Motion = Callable[[LineBuffer], int]
_STRIDE: Final = 1024


def _in_word(char: str) -> bool:
    if char.isascii() or char.isalnum():
        return char.isalnum()
    import unicodedata

    return unicodedata.category(char) in ("Mn", "Mc")


def _skip(buffer: LineBuffer, at: int, step: int, skips: Callable[[str], bool]) -> int:
    while text := buffer[at : at + _STRIDE] if step > 0 else buffer[max(at - _STRIDE, 0) : at]:
        # Asking once for each distinct character keeps a huge word from stalling the loop.
        if stops := [char for char in set(text) if not skips(char)]:
            return at + step * min(map(text[::step].index, stops))
        at += step * len(text)
    return at


def _past_word(buffer: LineBuffer, step: int, in_word: Callable[[str], bool] = _in_word) -> int:
    # A mark goes with the character before it, so only a letter or a digit starts a word.
    starts = str.isalnum if in_word is _in_word else in_word
    at = _skip(buffer, buffer.cursor, step, lambda char: not starts(char))
    at = _skip(buffer, at, step, in_word)
    if not 0 < at < len(buffer):
        return at
    start = boundary_before(buffer, at + 1)
    return at if start == at else boundary_after(buffer, start)


def _previous_char(buffer: LineBuffer) -> int:
    return boundary_before(buffer, buffer.cursor)


def _next_char(buffer: LineBuffer) -> int:
    return boundary_after(buffer, buffer.cursor)


def _previous_word(buffer: LineBuffer) -> int:
    return min(_past_word(buffer, -1), _previous_char(buffer))


def _next_word(buffer: LineBuffer) -> int:
    return _past_word(buffer, 1)


def _previous_blank(buffer: LineBuffer) -> int:
    return min(_past_word(buffer, -1, lambda char: char not in " \t"), _previous_char(buffer))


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


def _yank(draft: Draft) -> bool:
    if not draft.kills:
        return False
    draft.yank_start = draft.buffer.cursor
    draft.insert(draft.kills[draft.yank_index])
    draft.streak = "yank"
    return True


def _yank_pop(draft: Draft) -> bool:
    if draft.last_streak != "yank":
        return False
    draft.replace(draft.yank_start, draft.buffer.cursor, "")
    draft.yank_index = (draft.yank_index - 1) % len(draft.kills)
    return _yank(draft)


def _transpose(draft: Draft) -> bool:
    buffer = draft.buffer
    middle = buffer.cursor if buffer.cursor < len(buffer) else _previous_char(buffer)
    if middle == 0:
        return False
    start, end = boundary_before(buffer, middle), boundary_after(buffer, middle)
    draft.replace(start, end, buffer[middle:end] + buffer[start:middle], undo_cursor=middle)
    return True


def _each(convert: Callable[[str], str], text: str) -> str:
    """One character for one, as towupper does: "ß" stays."""
    table = {ord(char): new for char in set(text) if len(new := convert(char)) == 1}
    return text.translate(table)


def _change_case(first: Callable[[str], str], others: Callable[[str], str]) -> Command:
    def change_case(draft: Draft) -> bool:
        buffer = draft.buffer
        start, end = buffer.cursor, _next_word(buffer)
        word = _skip(buffer, start, 1, lambda char: not char.isalnum()) - start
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
    "yank": _yank,
    "yank-pop": _yank_pop,
    "transpose-chars": _transpose,
    "upcase-word": _change_case(str.upper, str.upper),
    "downcase-word": _change_case(str.lower, str.lower),
    "capitalize-word": _change_case(str.upper, str.lower),
    "undo": lambda draft: draft.undo is not None and draft.undo.undo(draft.buffer),
    "previous-history": _recall(lambda index, last: index - 1),
    "next-history": _recall(lambda index, last: index + 1),
    "beginning-of-history": _recall(lambda index, last: 0),
    "end-of-history": _recall(lambda index, last: last),
}
