"""A pad on which to try things out, where nobody sees them."""

import curses
import functools


@functools.cache
def scratch_pad() -> curses.window:
    """Return the one pad that we draw on to learn how curses behaves."""
    return curses.newpad(1, 8)
