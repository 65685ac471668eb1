"""What a caller asks of one line read."""

from typing import NamedTuple

from .._core.rules import Rules


class Request(NamedTuple):
    max_chars: int
    max_bytes: int | None
    position: tuple[int, int] | None
    prompt: str
    initial: str
    timeout: float | None
    echo: bool | None
    dialect: Rules
    keep: bool
    width: int | None
    reports_resize: bool
    whole_lines: bool
    """The caller reads on after a resize, and has no way to report that piped text was dropped."""
