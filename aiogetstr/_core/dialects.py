"""How each curses implementation reads `n`, as data."""

from dataclasses import dataclass
from typing import Final, Literal

LINE_MAX: Final = 2048
LINE_LIMIT: Final = 1 << 20
"""The most characters in a line that no `n` limits."""

CtrlC = Literal["caller", "character", "signal"]
_Pair = tuple[int | None, int | None]
_BOTH: Final = (True, True)
_UNLIMITED: Final = (LINE_LIMIT, LINE_LIMIT)


@dataclass(frozen=True)
class Dialect:
    """One implementation's rules. A pair is (narrow family, wide family); None refuses that n."""

    name: str
    counts_bytes: bool = True
    counts_terminator: tuple[bool, bool] = (False, False)
    no_n: _Pair = (LINE_MAX - 1, LINE_MAX - 1)
    minus_one: _Pair | None = None
    """The limit for n == -1, where it is not that of any negative n."""
    negative: _Pair = (LINE_MAX - 1, LINE_MAX - 1)
    zero: _Pair = (0, 0)
    ctrl_c: CtrlC = "caller"
    function_keys_are_text: bool = False


def limit_for(dialect: Dialect, n: int | None, wide: bool) -> int | None:
    """The longest text that `n` allows, or None if the dialect refuses it."""
    if n is None:
        return dialect.no_n[wide]
    if n > 0:
        return n - dialect.counts_terminator[wide]
    if n == 0:
        return dialect.zero[wide]
    return (dialect.minus_one if n == -1 and dialect.minus_one else dialect.negative)[wide]


# fmt: off
NCURSES: Final = Dialect("NCURSES", counts_bytes=False)
NCURSES_6_3: Final = Dialect("NCURSES_6_3", ctrl_c="character")
NCURSES_6_2: Final = Dialect("NCURSES_6_2", ctrl_c="signal")
NCURSES_6_1: Final = Dialect("NCURSES_6_1", no_n=_UNLIMITED, negative=_UNLIMITED, ctrl_c="signal")
XOPEN: Final = Dialect("XOPEN", counts_terminator=(True, False))
SVR4: Final = Dialect("SVR4", counts_terminator=_BOTH, no_n=(255, 255), negative=(255, 255))
SVR3: Final = Dialect("SVR3", counts_terminator=_BOTH, no_n=(255, 255), negative=(255, 255), function_keys_are_text=True)  # noqa: E501
XCURSES: Final = Dialect("XCURSES", counts_terminator=(False, True), no_n=(LINE_MAX, LINE_MAX), negative=(LINE_MAX, LINE_MAX))  # noqa: E501
PDCURSES: Final = Dialect("PDCURSES", no_n=(255, LINE_MAX - 1), negative=(255, None))
NETBSD: Final = Dialect("NETBSD", counts_terminator=_BOTH, no_n=_UNLIMITED, minus_one=(None, LINE_LIMIT), negative=(None, LINE_MAX - 1), zero=(None, 0))  # noqa: E501
# fmt: on
