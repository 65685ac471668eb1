"""What curses implementations disagree about. `aiogetstr.dialects` has each one's answers."""

from typing import Final, Literal

LINE_MAX: Final = 2048
LINE_LIMIT: Final = 1 << 20
"""The most characters in a line that no `n` limits."""

CtrlC = Literal["caller", "character", "signal", "key"]
"""As the tty's modes have it; as in raw mode; a signal; or a key, with Ctrl-Z still a signal."""
Pair = tuple[int | None, int | None]
"""A limit for the narrow family and one for the wide. None refuses the read."""


class Rules:
    """The default's answers. Not a dataclass itself: `dataclasses` is slow to import."""

    counts_bytes: bool = False
    counts_terminator: tuple[bool, bool] = (False, False)
    no_n: Pair = (LINE_MAX - 1, LINE_MAX - 1)
    minus_one: Pair | None = None
    """The limit for n == -1, where it is not that of any negative n."""
    negative: Pair = (LINE_MAX - 1, LINE_MAX - 1)
    zero: Pair = (0, 0)
    ctrl_c: CtrlC = "caller"
    function_keys_are_text: bool = False
    largest_n: Pair = (None, None)
    """A larger n counts as this one. Here None means that there is no such cap."""
    refuses_one: bool = False
    """Whether n == 1, which leaves room only for the terminator, is refused."""


DEFAULT_RULES: Final = Rules()


def limit_for(dialect: Rules, n: int | None, wide: bool) -> int | None:
    """The longest text that `n` allows, or None if the dialect refuses it."""
    if n is None:
        return dialect.no_n[wide]
    if n == 1 and dialect.refuses_one:
        return None
    if n > 0:
        return min(n, dialect.largest_n[wide] or n) - dialect.counts_terminator[wide]
    if n == 0:
        return dialect.zero[wide]
    return (dialect.minus_one if n == -1 and dialect.minus_one else dialect.negative)[wide]
