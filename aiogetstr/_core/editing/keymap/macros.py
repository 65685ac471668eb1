"""Recording keys and playing them back: a keyboard macro, or a macro from an inputrc file.

A macro's keys can start another macro, so the macros being played form a stack. `play` pushes one,
and `next` takes keys from the top and pops each macro that has run out. The bottom of the stack
stands for the keyboard: it is never popped, and holds only typed keys that were put back.

Recording is separate from playing. It runs from `start_recording` to `end_recording`.
"""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Final

from ...keys.events import KeyPress, Paste

Macro = tuple[KeyPress | Paste, ...]

_DEEPEST: Final = 16
"""How deeply macros may nest. This ends a macro that plays itself."""
_MOST_PLAYED: Final = 10_000
"""The most keys played for each key that is really pressed, however macros nest and repeat."""
_LONGEST: Final = 4096
"""The size of the longest recording, in keys and pasted characters."""


class _Playing:
    """One macro on the stack, with the keys that it has yet to play."""

    def __init__(self, keys: Sequence[KeyPress | Paste], times: int) -> None:
        self.early: list[KeyPress | Paste] = []
        """The keys that `Macros.play_next` has put back. They come before the macro's own."""
        self._keys = chain.from_iterable(repeat(keys, times if keys else 0))

    def next(self) -> KeyPress | Paste | None:
        return self.early.pop(0) if self.early else next(self._keys, None)


class Macros:
    """The macros that are being played, and the one that is being recorded.

    The read takes played keys one by one, as it does typed ones, so a long macro cannot block the
    event loop.
    """

    def __init__(self) -> None:
        self.last: Macro = ()
        """The keyboard macro that was recorded last."""
        self.is_recording = False
        self.is_playing = False
        """Whether keys are being played. It stays True until `next` has returned None."""
        self.next_look: float | None = None
        """The `thread_time` at which the read next checks for input that stops the macro."""
        self._recorded: list[KeyPress | Paste] = []
        self._size = 0
        self._command_start = 0  # the index in `_recorded` of the latest command's first key
        self._playing = [_Playing(keys=(), times=0)]  # the first stands for the keyboard
        self._played = 0  # keys since playing began

    def play(self, keys: Sequence[KeyPress | Paste], times: int = 1) -> bool:
        """Start playing `keys`, `times` times over.

        If macros are nested too deeply, stop them all and return False.
        """
        if len(self._playing) > _DEEPEST:
            self.stop()
            return False
        self._playing.append(_Playing(keys, times))
        self.is_playing = True
        return True

    def play_next(self, keys: Sequence[KeyPress | Paste]) -> None:
        """Put back keys that were taken too soon, so that `next` returns them first."""
        self._playing[-1].early[:0] = keys
        self.is_playing = True

    def next(self) -> KeyPress | Paste | None:
        """Return the next key to play, or None when playing is over."""
        self._played += 1
        if self._played > _MOST_PLAYED:
            self.stop()
        event = self._playing[-1].next()
        while event is None and len(self._playing) > 1:
            self._playing.pop()
            event = self._playing[-1].next()
        if event is None:
            self.is_playing = False
            self.next_look = None
            self._played = 0
        return event

    def stop(self) -> None:
        """Abandon every macro that is being played. Typed keys that were put back remain."""
        del self._playing[1:]

    def forget_typed_keys(self) -> None:
        """Drop the typed keys that `play_next` has put back."""
        self._playing[0].early.clear()

    def start_recording(self, after_the_last: bool) -> None:
        """Start a recording. With `after_the_last`, it begins with the last macro's keys."""
        self._recorded = list(self.last) if after_the_last else []
        self._size = sum(map(_size, self._recorded))
        self.is_recording = True

    def record(self, event: KeyPress | Paste, starts_a_command: bool) -> bool:
        """Add a key or a paste to the recording. Return False if it has grown too long.

        `starts_a_command` is False for the later keys of a chord.
        """
        if starts_a_command:
            self._command_start = len(self._recorded)
        self._recorded.append(event)
        self._size += _size(event)
        return self._size <= _LONGEST

    def unrecord_command(self) -> None:
        """Remove the keys of the latest command from the recording."""
        del self._recorded[self._command_start :]

    def end_recording(self, keep: bool) -> None:
        """Stop recording. With `keep`, the recording becomes `last`.

        The command that ended the recording is left out.
        """
        if keep:
            self.unrecord_command()
            self.last = tuple(self._recorded)
        self._recorded = []
        self.is_recording = False


def _size(event: KeyPress | Paste) -> int:
    return len(event.text) if isinstance(event, Paste) else 1
