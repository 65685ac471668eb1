"""A numeric argument, or in vi a count, as it is typed."""

from typing import Final

LARGEST: Final = 1_000_000
"""The largest count that is accepted, of either sign."""
MOST_REPEATS: Final = 1000
"""The most repeats of a command that has to take its steps one by one."""


class Argument:
    """A numeric argument that is being typed. Its count starts at 1."""

    def __init__(self) -> None:
        self._size = 1
        self._sign = 1
        self._has_digits = False
        self.is_open = True
        """Whether the argument is still being typed, so that a digit would add to it."""

    @classmethod
    def of(cls, count: int) -> "Argument":
        """Return a finished argument with this count, to which no digit can be added."""
        argument = cls()
        argument._size = count
        argument._has_digits = True
        argument.is_open = False
        return argument

    @property
    def count(self) -> int:
        return self._size * self._sign

    @property
    def is_explicit(self) -> bool:
        """Whether a digit or a minus sign was typed, and not only `universal-argument`."""
        return self._has_digits or self._sign < 0

    @property
    def is_too_large(self) -> bool:
        return self._size > LARGEST

    def take(self, char: str) -> bool:
        """Add a digit, or a minus sign before any digit. Return False for any other character."""
        if char.isascii() and char.isdigit():
            if not self._has_digits:
                self._size = 0
            self._size = self._size * 10 + int(char)
            self._has_digits = True
        elif char == "-" and not self._has_digits:
            self._size = 1
            self._sign = -1
        else:
            return False
        return True

    def multiply(self) -> bool:
        """Multiply the count by four, as readline's `universal-argument` does.

        After digits, change nothing and return False: the caller then ends the argument.
        """
        if self._has_digits:
            return False
        self._size *= 4
        return True
