"""What a caller asks of one line read."""

import copy

from .._core.rules import DEFAULT_RULES, LINE_LIMIT, Rules


class Request:
    """The arguments of a call, checked. `aiogetstr.Options` explains most of them.

    A new attribute needs a default. The short cut in `waiting_line.py` is then off for any request
    that does not have that default.

    It is filled in by assignment, since a class call with a dozen keywords is slow enough to show
    in the time of a typed-ahead line. No read changes it.
    """

    max_chars: int = LINE_LIMIT
    max_bytes: int | None = None
    position: tuple[int, int] | None = None
    """The `(y, x)` where the field starts. None means at the cursor."""
    prompt: str = ""
    initial: str = ""
    timeout: float | None = None
    echo: bool | None = None
    dialect: Rules = DEFAULT_RULES
    keep: bool = True
    width: int | None = None
    reports_resize: bool = False
    """Whether a resize ends the read."""
    whole_lines: bool = False
    """Whether the caller returns only finished lines, as `ainput` does.

    Such a caller reads again after a resize. It cannot report that a piped line was cut at the
    limit, so the read raises ValueError for one.
    """

    def in_place_of(self, other: "Request") -> "Request":
        """Return this request, adjusted to be drawn where the read of `other` was.

        This is for a pop-up. If `other` has a width, the pop-up keeps to the same cells, unless it
        names a position elsewhere. If `other` also has a position, the pop-up's line is not kept,
        since `other` will be drawn there again.
        """
        if other.width is None or self.position not in (None, other.position):
            return self
        adjusted = copy.copy(self)
        adjusted.position = other.position
        adjusted.width = other.width
        if self.width is not None and (self.width < 0) == (other.width < 0):
            adjusted.width = min(self.width, other.width)
        adjusted.keep = self.keep and other.position is None
        return adjusted
