"""Where grapheme clusters start and end, looking at only as much of the text as that takes."""

import re
from typing import Final

from .text import Text, graphemes

FARTHEST: Final = 8192
"""How many characters a command crosses that has to look at each."""
# A cluster that is longer than the last window counts as several.
_WINDOWS: Final = (16, 256, 4096, 16_384, 65_536, 131_072)
_LONGEST_FLAG_RUN: Final = 4096
_FLAG_HALVES: Final = "[\U0001f1e6-\U0001f1ff]*"


def boundary_before(text: Text, position: int) -> int:
    """Where the cluster that ends at `position` starts."""
    return _cluster_start(text, position, position, _WINDOWS)


def boundary_near(text: Text, position: int, known_boundary: int) -> int:
    """`position`, or the start of the short cluster that it is in. `known_boundary` follows it."""
    return _cluster_start(text, position + 1, known_boundary, _WINDOWS[:2])


def boundary_after(text: Text, position: int) -> int:
    """Where the cluster that starts at `position` ends."""
    for size in _WINDOWS:
        if len(cluster := next(graphemes(text[position : position + size]), "")) < size:
            break
    return position + len(cluster)


def step_clusters(text: Text, position: int, count: int) -> int:
    """So many clusters on, or back if the count is negative."""
    if count in (1, -1):
        return boundary_after(text, position) if count == 1 else boundary_before(text, position)
    to = min(max(position + count, 0), len(text))
    if text[max(min(position, to) - 1, 0) : max(position, to) + 1].isascii():
        return to
    reach = min(abs(count) * _WINDOWS[0] * 2, FARTHEST)
    if count >= 0:
        end = position + reach
        end = boundary_near(text, end, end + 1) if end < len(text) else end
        return position + len("".join(list(graphemes(text[position:end]))[:count]))
    start = boundary_near(text, position - reach, position) if position > reach else 0
    return position - len("".join(list(graphemes(text[start:position]))[count:]))


def _cluster_start(text: Text, end: int, known_boundary: int, windows: tuple[int, ...]) -> int:
    if text[max(end - 2, 0) : end].isascii():
        return max(end - 1, 0)
    for size in windows:
        start = _outside_a_flag(text, max(end - size, 0), known_boundary)
        # Forwards, since some versions of wcwidth look back only so far.
        clusters = list(graphemes(text[start:end]))
        # The window may have cut its first cluster, and so misread the second.
        if start == 0 or len(clusters) > 2:
            break
    return end - len(clusters[-1])


def _flag_halves_at_start(text: str) -> int:
    run = re.match(_FLAG_HALVES, text)
    return run.end() if run else 0


def _outside_a_flag(text: Text, position: int, known_boundary: int) -> int:
    """`position`, or the one before it if it is between the halves of a flag."""
    if position == 0 or _flag_halves_at_start(text[position - 1 : position + 1]) < 2:
        return position
    halves = _flag_halves_at_start(text[max(position - _LONGEST_FLAG_RUN, 0) : position][::-1])
    if halves == _LONGEST_FLAG_RUN:  # the run's start is too far away, so pair from the other side
        halves = _flag_halves_at_start(text[position:known_boundary])
    return position - halves % 2
