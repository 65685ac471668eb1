"""The implementations in the manual's portability notes, as data, for the `dialect=` keyword."""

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

_BOTH: Final = (True, True)
_BELOW_LINE_MAX: Final = (LINE_MAX - 1, LINE_MAX - 1)
_UNLIMITED: Final = (LINE_LIMIT, LINE_LIMIT)


@dataclass(frozen=True)
class Dialect(Rules):
    """The type of the constants below. Its fields are not part of the API."""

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


NCURSES: Final = Dialect("NCURSES", counts_bytes=False)
NCURSES_6_3: Final = Dialect("NCURSES_6_3", ctrl_c="character", largest_n=_BELOW_LINE_MAX)
NCURSES_6_2: Final = Dialect("NCURSES_6_2", ctrl_c="signal", largest_n=_BELOW_LINE_MAX)
NCURSES_6_1: Final = Dialect("NCURSES_6_1", no_n=_UNLIMITED, negative=_UNLIMITED, ctrl_c="signal")
XOPEN: Final = Dialect("XOPEN", counts_terminator=(True, False))
SVR4: Final = Dialect("SVR4", counts_terminator=_BOTH, no_n=(255, 255), negative=(255, 255))
SVR3: Final = Dialect(
    "SVR3",
    counts_terminator=_BOTH,
    no_n=(255, 255),
    negative=(255, 255),
    function_keys_are_text=True,
)
XCURSES: Final = Dialect(
    "XCURSES",
    counts_terminator=(False, True),
    no_n=(LINE_MAX, LINE_MAX),
    negative=(LINE_MAX, LINE_MAX),
)
PDCURSES: Final = Dialect("PDCURSES", no_n=(255, 255), negative=(255, None), largest_n=(255, None))
NETBSD: Final = Dialect(
    "NETBSD",
    counts_terminator=_BOTH,
    no_n=_UNLIMITED,
    minus_one=(None, LINE_LIMIT),
    negative=(None, LINE_MAX - 1),
    zero=(None, None),
    refuses_one=True,
)
