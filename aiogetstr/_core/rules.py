"""What curses implementations disagree about. `aiogetstr.dialects` has each one's answers."""

from typing import Final, Literal

LINE_MAX: Final = 2048
"""The size of ncurses's own buffer for a line, including the terminator."""
LINE_LIMIT: Final = 1 << 20
"""The most characters in a line that no `n` limits."""

CtrlC = Literal["caller", "character", "signal", "key"]
"""What Ctrl-C is during a read.

- "caller": whatever the tty's modes make it.
- "character": a character, as in raw mode.
- "signal": a signal.
- "key": a key, while Ctrl-Z is still a signal.
"""
Pair = tuple[int | None, int | None]
"""A limit for the narrow family and one for the wide. None refuses the read."""


class Rules:
    """A dialect: how one curses implementation reads a line. This class is the default one.

    `n` is the length argument of `getnstr` and its relatives. Each pair has a value for the narrow
    family (`getstr`) and then one for the wide (`get_wstr`).

    This is not a dataclass, because `dataclasses` is slow to import.
    """

    counts_bytes: bool = False
    """Whether the narrow family's limit is in bytes rather than characters."""
    counts_terminator: tuple[bool, bool] = (False, False)
    """Whether `n` includes the terminating NUL, so that the text is one shorter."""
    no_n: Pair = (LINE_MAX - 1, LINE_MAX - 1)
    """The limit for a call that takes no `n`."""
    minus_one: Pair | None = None
    """The limit for n == -1, or None if `negative` applies to that too."""
    negative: Pair = (LINE_MAX - 1, LINE_MAX - 1)
    """The limit for a negative `n`."""
    zero: Pair = (0, 0)
    """The limit for n == 0."""
    ctrl_c: CtrlC = "caller"
    function_keys_are_text: bool = False
    """Whether a function key is stored in the line rather than refused."""
    has_pdcurses_keys: bool = False
    """Whether, with no Editor, Tab enters spaces, Ctrl-W erases a word and Left erases nothing."""
    largest_n: Pair = (None, None)
    """The cap on `n`: a larger `n` is reduced to it. Here None means that there is no cap."""
    refuses_one: bool = False
    """Whether n == 1, which leaves room only for the terminator, is refused."""


DEFAULT_RULES: Final = Rules()


def limit_for(dialect: Rules, n: int | None, wide: bool) -> int | None:
    """Return the longest text that `n` allows, or None if the dialect refuses the read.

    `n` is None for a call that takes no length. `wide` selects the wide family.
    """
    if n is None:
        return dialect.no_n[wide]
    if n == 1 and dialect.refuses_one:
        return None
    if n > 0:
        largest = dialect.largest_n[wide]
        if largest:
            n = min(n, largest)
        return n - 1 if dialect.counts_terminator[wide] else n
    if n == 0:
        return dialect.zero[wide]
    if n == -1 and dialect.minus_one:
        return dialect.minus_one[wide]
    return dialect.negative[wide]
