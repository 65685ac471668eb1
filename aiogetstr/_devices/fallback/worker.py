"""The one place where a thread reads.

A blocked read cannot be cancelled, so its answer waits for whoever asks next. The thread is a
daemon, which no executor's is, so that the process can exit without waiting for Enter.
"""

import asyncio
import contextlib
import contextvars
import functools
import os
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Generic, TypeVar

Value = TypeVar("Value")

_idle: list["_Worker"] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # threads stay with the parent


class _Worker:
    """There is a second only while the first is blocked on another input."""

    def __init__(self) -> None:
        self.calls: SimpleQueue[tuple[Callable[[], None], Callable[[], None]]] = SimpleQueue()
        threading.Thread(target=self._work, name="aiogetstr", daemon=True).start()

    def _work(self) -> None:
        stays = True
        while stays:
            call, announce = self.calls.get()
            call()
            if stays := not _idle:  # before the announcement, which may bring the next call
                _idle.append(self)
            announce()
            del call, announce


class BlockingCall(Generic[Value]):
    """It starts at once, in the caller's context: a notebook finds its cell there."""

    def __init__(self, function: Callable[[], Value]) -> None:
        self._ended, self._leaving = threading.Event(), threading.Lock()
        self._thread: int | None = None
        self._function = function
        self._error: BaseException | None = None
        self._listener: Callable[[], object] | None = None
        try:
            worker = _idle.pop()
        except IndexError:
            worker = _Worker()
        worker.calls.put((functools.partial(contextvars.copy_context().run, self._call), self._end))

    def _call(self) -> None:
        try:
            try:
                self._thread = threading.get_ident()
                self._value = self._function()
            finally:
                with self._leaving:
                    self._thread = None
        except BaseException as error:
            self._error = error

    def interrupt(self) -> None:
        """Raise KeyboardInterrupt in it, and wait. Only a function that polls will notice."""
        import ctypes

        with self._leaving:
            if self._thread is not None:
                thread, error = ctypes.c_ulong(self._thread), ctypes.py_object(KeyboardInterrupt)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
        self._ended.wait(1)

    @property
    def is_done(self) -> bool:
        return self._ended.is_set()

    def _end(self) -> None:
        self._ended.set()
        self._tell_listener()

    def _tell_listener(self) -> None:
        if (listener := self._listener) is not None:
            with contextlib.suppress(RuntimeError):  # its loop is closed
                listener()

    def when_done(self, callback: Callable[[], None]) -> None:
        """In the running loop, and in place of any earlier callback."""
        loop = asyncio.get_running_loop()
        self._listener = functools.partial(loop.call_soon_threadsafe, callback)
        if self.is_done:
            self._tell_listener()

    @property
    def has_failed(self) -> bool:
        return self.is_done and self._error is not None

    def result(self) -> Value:
        if self._error is not None:
            raise self._error
        return self._value
