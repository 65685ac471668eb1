"""Calls one of the application's functions, which may be a coroutine function."""

import asyncio
import inspect
from collections.abc import Callable

Take = Callable[[object], None]
"""Receives a hook's answer."""


class HookCall:
    """Calls one hook (a function of the application's), and awaits one answer at a time.

    An answer is "late" if the hook returns an awaitable. `topic` returns all that an answer depends
    on, such as the text's revision. If that changes, the call is cancelled and its answer dropped.
    After a late answer has been taken, `redraw` is called. An exception in place of a late answer
    goes to `fail`.
    """

    def __init__(
        self,
        topic: Callable[[], object],
        redraw: Callable[[], None],
        fail: Callable[[Exception], None],
    ) -> None:
        self._topic = topic
        self._redraw = redraw
        self._fail = fail
        self.pending: asyncio.Future[object] | None = None
        """The answer that is being awaited."""
        self._asked_about: object = None
        self._take: Take | None = None

    def ask(self, hook: Callable[[], object], take: Take) -> None:
        """Pass the hook's answer to `take`, now or when it comes.

        If an answer on this topic is already on its way, `take` gets that one.
        """
        self.drop_if_stale()
        if self.pending is None:
            self._asked_about = self._topic()
            answer = hook()
            if not inspect.isawaitable(answer):
                take(answer)
                return
            self.pending = asyncio.ensure_future(answer)
            self.pending.add_done_callback(self._answered)
        self._take = take

    def _answered(self, done: "asyncio.Future[object]") -> None:
        """Deliver a late answer or exception, if it is still wanted."""
        is_wanted = done is self.pending
        if is_wanted:
            self.pending = None
        if done.cancelled():
            return
        try:
            answer = done.result()
            if is_wanted and self._take and self._asked_about == self._topic():
                self._take(answer)
                self._redraw()
        except Exception as error:
            if is_wanted:
                self._fail(error)

    def is_being_answered(self) -> bool:
        """Say whether the caller is the hook itself, in its task."""
        pending = self.pending
        return pending is not None and pending is asyncio.current_task(pending.get_loop())

    def drop_if_stale(self) -> None:
        """Cancel the call if its topic has changed."""
        if self.pending is not None and self._asked_about != self._topic():
            self.drop()

    def drop(self) -> None:
        """Cancel the call, if there is one."""
        pending = self.pending
        self.pending = None
        if pending is not None and not pending.get_loop().is_closed():
            pending.cancel()
