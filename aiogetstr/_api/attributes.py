"""An Editor's plain attributes: each is checked as it is set, and shows at once."""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, Self, TypeVar, cast, overload

if TYPE_CHECKING:
    from .editor import Editor

Value = TypeVar("Value")
Check = Callable[[str, object], object]
"""Gets an attribute's name and its new value. Returns the value to keep, or raises TypeError."""


def a_str(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def a_str_or_none(name: str, value: object) -> str | None:
    return None if value is None else a_str(name, value)


def a_flag(name: str, value: object) -> bool:
    if not isinstance(value, int):
        raise TypeError(f"{name} must be a bool, not {type(value).__name__}")
    return bool(value)


def a_hook(name: str, value: object) -> object:
    if not (value is None or callable(value)):
        raise TypeError(f"{name} must be callable, not {type(value).__name__}")
    return value


def a_plain_hook(name: str, value: object) -> object:
    if value is not None and inspect.iscoroutinefunction(value):
        raise TypeError(f"{name} cannot be a coroutine function, since keys would wait for it")
    return a_hook(name, value)


class Setting(Generic[Value]):
    def __init__(self, check: Check) -> None:
        self._check = check

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, editor: None, owner: type) -> Self: ...
    @overload
    def __get__(self, editor: "Editor", owner: type) -> Value: ...

    def __get__(self, editor: "Editor | None", owner: type) -> Value | Self:
        if editor is None:
            return self
        return cast(Value, getattr(editor._session.settings, self._name))

    def __set__(self, editor: "Editor", value: Value) -> None:
        settings = editor._session.settings
        if value is not getattr(settings, self._name):
            settings.change(self._name, self._check(self._name, value))
            editor._redraw()
