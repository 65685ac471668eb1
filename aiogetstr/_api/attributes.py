"""Type checks for the values that an application gives to an Editor's attributes.

Each check takes the attribute's name, for the error message, and the new value. It returns the
value to store, or raises TypeError. A wrong value thus fails where it is set, and not at some
later key press.
"""

import inspect
from collections.abc import Callable

Check = Callable[[str, object], object]
"""The type of the functions in this module."""


def a_str(name: str, value: object) -> str:
    """Check that the value is a string."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def a_str_or_none(name: str, value: object) -> str | None:
    """Check that the value is a string or None."""
    if value is None:
        return None
    return a_str(name, value)


def a_flag(name: str, value: object) -> bool:
    """Check that the value is a bool or, as curses allows, an int. Return it as a bool."""
    if not isinstance(value, int):
        raise TypeError(f"{name} must be a bool, not {type(value).__name__}")
    return bool(value)


def a_hook(name: str, value: object) -> object:
    """Check that the value is None or callable. A coroutine function will do."""
    if value is not None and not callable(value):
        raise TypeError(f"{name} must be callable, not {type(value).__name__}")
    return value


def a_plain_hook(name: str, value: object) -> object:
    """Check that the value is None or callable, and is not a coroutine function."""
    if value is not None and inspect.iscoroutinefunction(value):
        raise TypeError(f"{name} cannot be a coroutine function, since keys would wait for it")
    return a_hook(name, value)
