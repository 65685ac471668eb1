"""A numeric argument, or in vi a count, as it is typed."""

from typing import Final

LARGEST: Final = 1_000_000
MOST_REPEATS: Final = 1000
"""For a command that has to take its steps one by one."""


class Argument:
    def __init__(self) -> None:
        self._size, self._sign = 1, 1
        self._has_digits = False
        self.is_open = True
        """Whether a digit would add to it."""

    @classmethod
    def of(cls, count: int) -> "Argument":
        argument = cls()
        argument._size, argument._has_digits, argument.is_open = count, True, False
        return argument

    @property
    def count(self) -> int:
        return self._size * self._sign

    @property
    def is_explicit(self) -> bool:
        """False if it only came from `multiply`."""
        return self._has_digits or self._sign < 0

    @property
    def is_too_large(self) -> bool:
        return self._size > LARGEST

    def take(self, char: str) -> bool:
        if char.isascii() and char.isdigit():
            self._size = int(char) + (self._size * 10 if self._has_digits else 0)
            self._has_digits = True
        elif char == "-" and not self._has_digits:
            self._size, self._sign = 1, -1
        else:
            return False
        return True

    def multiply(self) -> bool:
        """After digits it ends them instead, and returns False."""
        if not self._has_digits:
            self._size *= 4
        return not self._has_digits
