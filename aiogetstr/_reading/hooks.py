"""Asking one of the application's functions, which may be a coroutine function."""

import asyncio
import inspect
from collections.abc import Callable


class HookCall:
    """At most one answer is awaited at a time, and one that comes too late is dropped.

    `topic` returns what the answer depends on. An exception from a late hook goes to `failed`.
    """

    def __init__(self, topic: Callable[[], object], failed: Callable[[Exception], None]) -> None:
        self._topic, self._failed = topic, failed
        self._pending: asyncio.Future[object] | None = None
        self._asked_about: object = None

    def ask(self, hook: Callable[[], object], take: Callable[[object], None]) -> None:
        self.drop_if_stale()
        if self._pending is not None:
            return
        self._asked_about = self._topic()
        answer = hook()
        if inspect.isawaitable(answer):
            self._pending = asyncio.ensure_future(answer)
            self._pending.add_done_callback(lambda done: self._answered(done, take))
        else:
            take(answer)

    def _answered(self, done: "asyncio.Future[object]", take: Callable[[object], None]) -> None:
        is_wanted = done is self._pending
        if is_wanted:
            self._pending = None
        if done.cancelled():
            return
        try:
            answer = done.result()
            if is_wanted and self._asked_about == self._topic():
                take(answer)
        except Exception as error:
            if is_wanted:
                self._failed(error)

    def is_being_answered(self) -> bool:
        """Whether the caller is the hook itself, in its task."""
        return self._pending is not None and self._pending is asyncio.current_task()

    def drop_if_stale(self) -> None:
        if self._pending is not None and self._asked_about != self._topic():
            self.drop()

    def drop(self) -> None:
        pending, self._pending = self._pending, None
        if pending is not None and not pending.get_loop().is_closed():
            pending.cancel()
