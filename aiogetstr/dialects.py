"""The implementations in the manual's portability notes, for the `dialect=` keyword."""

from ._core.dialects import (
    NCURSES,
    NCURSES_6_1,
    NCURSES_6_2,
    NCURSES_6_3,
    NETBSD,
    PDCURSES,
    SVR3,
    SVR4,
    XCURSES,
    XOPEN,
    Dialect,
)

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
