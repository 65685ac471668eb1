"""What a caller asks of one line read."""

from typing import NamedTuple

from .._core.rules import DEFAULT_RULES, LINE_LIMIT, Rules


class Request(NamedTuple):
    """The arguments of a call, checked. `aiogetstr.Options` explains most of them.

    Give a new field a default. The short cut for a waiting line is off while it has another value.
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
    """The caller reads on after a resize, and has no way to report that piped text was dropped."""

    def in_place_of(self, other: "Request") -> "Request":
        """Return this request for a pop-up that covers the field of `other`.

        If that field has a width, the pop-up keeps to its cells.
        """
        if other.width is None or self.position not in (None, other.position):
            return self
        return self._replace(
            position=other.position,
            width=min(self.width or other.width, other.width),
            keep=self.keep and other.position is None,
        )
