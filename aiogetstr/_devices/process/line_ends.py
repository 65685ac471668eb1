"""Letting others read lines from the tty between our reads.

`input` and its like need Enter to arrive as LF, and our reads need it as it was typed. So between
reads the tty swaps CR and LF. That loses nothing, and what was typed ahead for us is swapped back.

Before we have the tty at all, the user's modes turn Enter into LF. An Enter that was typed then
cannot be told from Ctrl-J. We take each such LF for Enter, so it ends a line even if LF is bound.
"""

import re
import sys
from collections.abc import Callable
from typing import Final

from ..._reading.queue import BULK
from .stdin import Stdin

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

_SWAP: Final = bytes.maketrans(b"\r\n", b"\n\r")


def _as_typed(data: bytes, unswapped: int, surely_swapped: bool) -> bytes:
    """Return `data` with CR and LF swapped back, in all but its first `unswapped` bytes.

    Without `surely_swapped`, the keys came just as the mode changed, and may or may not have
    been swapped. Their last line end is then taken to be Enter, which was typed as CR. Either
    way, a CR beside an LF comes out as CR LF.
    """
    before = data[:unswapped]
    data = data[unswapped:]
    if surely_swapped or data.rfind(b"\n") > data.rfind(b"\r"):
        data = data.translate(_SWAP)
    return before + re.sub(b"\r\n|\n\r", b"\r\n", data)


class LineEnds:
    """Decides when the tty should swap CR and LF, and undoes the swap in what we read.

    `are_for_others` is True from the end of a read until a later one needs more than typed-ahead
    lines. The Tty is told of a change by `update_modes`, and answers with `note_swapping`.
    """

    def __init__(self, stdin: Stdin, update_modes: Callable[[], None]) -> None:
        self.are_for_others = False
        self._stdin = stdin
        self._update_modes = update_modes
        # How many of the waiting bytes came before the swap began. None while there is no swap.
        self._unswapped: int | None = None
        self._more_is_waiting = False  # bulk input was still arriving when the last read ended
        self._cooked = 0  # how many waiting bytes came while the tty turned Enter into LF

    def note_modes_taken(self, enter_was_lf: bool) -> None:
        """Record how many bytes have come in the user's modes, if those turned Enter into LF."""
        self._cooked = self._stdin.reader.count_waiting() if enter_was_lf else 0

    def _with_enter_restored(self, data: bytes) -> bytes:
        """Turn LF back into CR in as much of `data` as came in the user's modes."""
        cooked = data[: self._cooked]
        self._cooked -= len(cooked)
        return cooked.replace(b"\n", b"\r") + data[len(cooked) :]

    def note_swapping(self, is_on: bool) -> None:
        """Record whether the tty swaps from now on, and how many bytes came before it began."""
        if not is_on:
            self._unswapped = None
        elif self._unswapped is None:
            self._unswapped = self._stdin.reader.count_waiting()

    def note_flush(self) -> None:
        """Record that the tty's input has been dropped, so that no unswapped bytes are left."""
        self._cooked = 0
        if self._unswapped is not None:
            self._unswapped = 0

    def leave_to_others(self) -> None:
        """Ask for the swap, now that a read has ended.

        While bulk input is still arriving, the next read is taken to be ours too, and nothing
        changes.
        """
        if self.are_for_others or self._more_is_waiting:
            return
        self._more_is_waiting = (
            self._stdin.queue.last_chunk.was_bulk and self._stdin.reader.is_ready()
        )
        if not self._more_is_waiting:
            self.are_for_others = True
            self._update_modes()

    def pull(self) -> int:
        """Feed the queue what is waiting, as it was typed.

        Returns the count of bytes. After taking a single typed-ahead line it returns BULK instead,
        which tells the read that more may be waiting.
        """
        reader = self._stdin.reader
        unswapped = self._unswapped
        self._more_is_waiting = False
        restore = self._with_enter_restored
        if self._cooked:  # `input` or a child may have taken some
            self._cooked = min(self._cooked, reader.count_waiting())
        if not self.are_for_others:
            return reader.pull(restore if self._cooked else None)
        waiting = reader.count_waiting()
        if unswapped is not None and 0 < waiting < BULK:
            # A person has typed ahead. Later lines may be for a child or the shell, so they stay.
            taken = reader.pull(
                lambda data: restore(_as_typed(data, unswapped, surely_swapped=True)), one_line=True
            )
            self._unswapped = max(unswapped - taken, 0)
            return BULK  # so that a read that goes on pulls again
        self.are_for_others = False
        self._update_modes()
        if unswapped is None:
            return reader.pull(restore)
        return reader.pull(
            lambda data: restore(_as_typed(data, unswapped, surely_swapped=waiting > 0))
        )
