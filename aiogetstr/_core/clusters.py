"""Where grapheme clusters start and end, looking at only as much of the text as that takes.

A cluster is what a user sees as one character, such as a letter with its accents, or a flag. To
find one, these functions split a small slice of the text (a "window"), and try a larger one if the
cluster may reach beyond it.

Two ASCII characters never share a cluster (see `graphemes`), so ASCII text needs no splitting.
"""

import re
from typing import Final

from .text import Text, graphemes

FARTHEST: Final = 8192
"""The most characters that a command crosses, if it has to look at each one."""
# Sizes in characters. A cluster that is longer than the last window counts as several.
_WINDOWS: Final = (16, 256, 4096, 16_384, 65_536, 131_072)
_LONGEST_FLAG_RUN: Final = 4096
"""How many characters back to look for the start of a run of flags."""
_FLAG_HALVES: Final = "[\U0001f1e6-\U0001f1ff]*"
"""A run of regional indicators. Each pair of them is a flag."""
_TYPED_SINGLY: Final = (
    "[\u0900-\u109f\u1700-\u17ff\u1900-\u1aaf\u1b00-\u1c7f\u1cc0-\u1cff\ua800-\ua95f\ua980-\uaaff"
    "\uabc0-\uabff\U00010d00-\U00010d3f\U00011000-\U00011fff\U00016b00-\U00016b8f][\u200c\u200d]?\\Z"
)
"""A last character in a script of India or South-East Asia, or a joiner after one."""


def boundary_before(text: Text, position: int) -> int:
    """Return the start of the cluster that ends at `position`."""
    return _cluster_start(text, position, position, _WINDOWS)


def erased_from(text: Text, position: int) -> int:
    """Return the start of what Backspace erases at `position`.

    That is a cluster, except in the scripts where each letter and mark of one has its own key.
    """
    start = boundary_before(text, position)
    if position - start > 1 and re.search(_TYPED_SINGLY, text[position - 2 : position]):
        return position - 1
    return start


def boundary_near(text: Text, position: int, known_boundary: int) -> int:
    """Return the start of the cluster that holds the character at `position`.

    To stay quick, this looks back only 256 characters. Within a longer cluster it returns about
    the position where it stopped looking, which is no true boundary.

    `known_boundary` is a later position that is between clusters. It is used only to pair the
    halves in a run of flags whose start is too far back to find.
    """
    return _cluster_start(text, position + 1, known_boundary, _WINDOWS[:2])


def boundary_after(text: Text, position: int) -> int:
    """Return the end of the cluster that starts at `position`."""
    for size in _WINDOWS:
        window = text[position : position + size]
        cluster = next(graphemes(window), "")
        if len(cluster) < size:
            break
    return position + len(cluster)


def step_clusters(text: Text, position: int, count: int) -> int:
    """Return the position `count` clusters on, or back if the count is negative.

    In text that is not ASCII, the move may stop short, after about `FARTHEST` characters.
    """
    if count == 1:
        return boundary_after(text, position)
    if count == -1:
        return boundary_before(text, position)
    to = min(max(position + count, 0), len(text))
    # Look one character beyond each end, since a mark there could join a cluster.
    first = max(min(position, to) - 1, 0)
    last = max(position, to) + 1
    if text[first:last].isascii():
        return to
    reach = min(abs(count) * _WINDOWS[0] * 2, FARTHEST)
    if count >= 0:
        end = position + reach
        if end < len(text):
            end = boundary_near(text, end, end + 1)
        crossed = list(graphemes(text[position:end]))[:count]
        return position + len("".join(crossed))
    start = boundary_near(text, position - reach, position) if position > reach else 0
    crossed = list(graphemes(text[start:position]))[count:]
    return position - len("".join(crossed))


def _cluster_start(text: Text, end: int, known_boundary: int, windows: tuple[int, ...]) -> int:
    """Return the start of the last cluster in `text[:end]`, trying each size in `windows`.

    `known_boundary` is as for `boundary_near`.
    """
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
    """Return `position`, or `position - 1` if it would divide the two halves of a flag."""
    if position == 0 or _flag_halves_at_start(text[position - 1 : position + 1]) < 2:
        return position
    halves = _flag_halves_at_start(text[max(position - _LONGEST_FLAG_RUN, 0) : position][::-1])
    if halves == _LONGEST_FLAG_RUN:  # the run's start is too far away, so pair from the other side
        halves = _flag_halves_at_start(text[position:known_boundary])
    return position - halves % 2
