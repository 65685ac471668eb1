"""Keys that are played back: a keyboard macro, or one from an inputrc file."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Final

from ...keys.events import KeyPress, Paste

Macro = tuple[KeyPress | Paste, ...]

_DEEPEST: Final = 16
_MOST_PLAYED: Final = 10_000
"""For each key that is really pressed, however macros nest and repeat."""
_LONGEST: Final = 4096
"""In keys and pasted characters."""


class _Playing:
    def __init__(self, keys: Sequence[KeyPress | Paste], times: int) -> None:
        self.early: list[KeyPress | Paste] = []
        """Keys that were taken too soon, and come first."""
        self._keys = chain.from_iterable(repeat(keys, times if keys else 0))

    def next(self) -> KeyPress | Paste | None:
        return self.early.pop(0) if self.early else next(self._keys, None)


class Macros:
    """The read takes played keys one by one, as it does typed ones, so none holds the loop."""

    def __init__(self) -> None:
        self.last: Macro = ()
        self.is_recording = False
        self.is_playing = False
        """This stays true while the last key is dealt with."""
        self.next_look: float | None = None
        """When the read is to look whether the macro has been taken back."""
        self._recorded: list[KeyPress | Paste] = []
        self._size = 0
        self._whole_commands = 0  # how much of the recording is not half a chord
        self._playing = [_Playing((), 0)]  # the first stands for the keyboard
        self._played = 0

    def play(self, keys: Sequence[KeyPress | Paste], times: int = 1) -> bool:
        if len(self._playing) > _DEEPEST:
            self.stop()
            return False
        self._playing.append(_Playing(keys, times))
        self.is_playing = True
        return True

    def play_next(self, keys: Sequence[KeyPress | Paste]) -> None:
        """Put back keys that were taken too soon."""
        self._playing[-1].early[:0] = keys
        self.is_playing = True

    def next(self) -> KeyPress | Paste | None:
        self._played += 1
        if self._played > _MOST_PLAYED:
            self.stop()
        while (event := self._playing[-1].next()) is None and len(self._playing) > 1:
            self._playing.pop()
        if event is None:
            self.is_playing = False
            self.next_look = None
            self._played = 0
        return event

    def stop(self) -> None:
        del self._playing[1:]

    def forget_typed_keys(self) -> None:
        self._playing[0].early.clear()

    def start_recording(self, after_the_last: bool) -> None:
        self._recorded = list(self.last) if after_the_last else []
        self._size = sum(map(_size, self._recorded))
        self.is_recording = True

    def record(self, event: KeyPress | Paste, starts_a_command: bool) -> bool:
        """False if the macro has grown too long."""
        if starts_a_command:
            self._whole_commands = len(self._recorded)
        self._recorded.append(event)
        self._size += _size(event)
        return self._size <= _LONGEST

    def unrecord_command(self) -> None:
        del self._recorded[self._whole_commands :]

    def end_recording(self, keep: bool) -> None:
        if keep:
            self.unrecord_command()
            self.last = tuple(self._recorded)
        self._recorded, self.is_recording = [], False


def _size(event: KeyPress | Paste) -> int:
    return len(event.text) if isinstance(event, Paste) else 1
