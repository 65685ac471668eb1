"""The curses implementations that a read can imitate, for the `dialect=` keyword.

Implementations disagree about what `n` counts, what a missing or negative `n` means, and what
Ctrl-C does. Each constant describes one from the portability notes of the ncurses manual, and says
how it differs from the default, `NCURSES`.

In every dialect but the default, the `n` of the narrow family (`getnstr` and its relatives) counts
bytes, though a character is never cut. A read whose `n` the dialect refuses returns `ERR` at once,
with `Reason.BAD_LIMIT`. "Unlimited" stops at the line limit of 1,048,576 characters.
"""

from dataclasses import dataclass
from typing import Final

from ._core.rules import LINE_LIMIT, LINE_MAX, CtrlC, Pair, Rules

__all__ = [
    "NCURSES",
    "NCURSES_6_1",
    "NCURSES_6_2",
    "NCURSES_6_3",
    "NETBSD",
    "PDCURSES",
    "SVR3",
    "SVR4",
    "XCURSES",
    "XOPEN",
    "Dialect",
]

# Each pair in this file has a value for the narrow family, then one for the wide family.
# `Rules` explains the fields.
_BOTH: Final = (True, True)
_BELOW_LINE_MAX: Final = (LINE_MAX - 1, LINE_MAX - 1)
_UNLIMITED: Final = (LINE_LIMIT, LINE_LIMIT)


@dataclass(frozen=True)
class Dialect(Rules):
    """The type of the constants in this module. It is frozen, and its fields are private."""

    name: str
    counts_bytes: bool = True
    counts_terminator: tuple[bool, bool] = Rules.counts_terminator
    no_n: Pair = Rules.no_n
    minus_one: Pair | None = Rules.minus_one
    negative: Pair = Rules.negative
    zero: Pair = Rules.zero
    ctrl_c: CtrlC = Rules.ctrl_c
    function_keys_are_text: bool = Rules.function_keys_are_text
    largest_n: Pair = Rules.largest_n
    refuses_one: bool = Rules.refuses_one
    has_pdcurses_keys: bool = Rules.has_pdcurses_keys


NCURSES: Final = Dialect("NCURSES", counts_bytes=False)
"""Current ncurses, which is the default.

`n` counts characters, without the terminator. With no `n`, or a negative one, the limit is 2,047.
"""
NCURSES_6_3: Final = Dialect("NCURSES_6_3", ctrl_c="character", largest_n=_BELOW_LINE_MAX)
"""ncurses 6.3: `n` is capped at 2,047, and Ctrl-C is a character."""
NCURSES_6_2: Final = Dialect("NCURSES_6_2", ctrl_c="signal", largest_n=_BELOW_LINE_MAX)
"""ncurses 6.2: `n` is capped at 2,047, and Ctrl-C is a signal, even under `raw()`."""
NCURSES_6_1: Final = Dialect("NCURSES_6_1", no_n=_UNLIMITED, negative=_UNLIMITED, ctrl_c="signal")
"""ncurses 6.1: no `n`, or a negative one, is unlimited. Ctrl-C is a signal, as in 6.2."""
XOPEN: Final = Dialect("XOPEN", counts_terminator=(True, False))
"""X/Open Curses, Issue 7: the narrow family's `n` counts the terminator."""
SVR4: Final = Dialect("SVR4", counts_terminator=_BOTH, no_n=(255, 255), negative=(255, 255))
"""System V Release 4, as on Solaris.

`n` counts the terminator. With no `n`, or a negative one, the limit is 255.
"""
SVR3: Final = Dialect(
    "SVR3",
    counts_terminator=_BOTH,
    no_n=(255, 255),
    negative=(255, 255),
    function_keys_are_text=True,
)
"""System V Release 3.

The limits are those of `SVR4`. A function key that would beep enters the low eight bits of its code
as a character.
"""
XCURSES: Final = Dialect(
    "XCURSES",
    counts_terminator=(False, True),
    no_n=(LINE_MAX, LINE_MAX),
    negative=(LINE_MAX, LINE_MAX),
)
"""Solaris's xcurses.

The wide family's `n` counts the terminator. With no `n`, or a negative one, the limit is 2,048.
"""
PDCURSES: Final = Dialect(
    "PDCURSES",
    no_n=(255, 255),
    negative=(255, None),
    largest_n=(255, None),
    has_pdcurses_keys=True,
)
"""PDCurses, which is the `curses` of Windows.

With no `n` the limit is 255. The narrow family caps `n` at 255, and takes a negative `n` as 255.
The wide family refuses a negative `n`. With no Editor, Tab enters spaces up to the next multiple of
eight, Ctrl-W erases a word, and the left arrow erases nothing.
"""
NETBSD: Final = Dialect(
    "NETBSD",
    counts_terminator=_BOTH,
    no_n=_UNLIMITED,
    minus_one=(None, LINE_LIMIT),
    negative=(None, LINE_MAX - 1),
    zero=(None, None),
    refuses_one=True,
)
"""NetBSD curses.

`n` counts the terminator, and an `n` of 0 or 1 is refused. With no `n` a read is unlimited. The
narrow family refuses a negative `n`. The wide family takes -1 as unlimited, and any other negative
`n` as a limit of 2,047.
"""
