"""The one place where a thread reads.

A blocked read cannot be cancelled, so its answer waits for whoever asks next. The thread is a
daemon, so that the process can exit without waiting for Enter. An executor's threads are not.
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

_idle_workers: list["_Worker"] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle_workers.clear)  # threads stay with the parent


class _Worker:
    """A daemon thread that runs blocking calls, one at a time.

    A second worker is started only while the first is blocked on another input.
    """

    def __init__(self) -> None:
        # Each item is a function to run, and another that announces its end.
        self.calls: SimpleQueue[tuple[Callable[[], None], Callable[[], None]]] = SimpleQueue()
        threading.Thread(target=self._work, name="aiogetstr", daemon=True).start()

    def _work(self) -> None:
        """Run calls until one ends while another worker is already idle."""
        stays = True
        while stays:
            call, announce = self.calls.get()
            call()
            stays = not _idle_workers
            if stays:  # before the announcement, which may bring the next call
                _idle_workers.append(self)
            announce()
            del call, announce  # so that an idle thread keeps no answer alive


class BlockingCall(Generic[Value]):
    """One call of a blocking function, in a worker thread.

    The call starts at once, in the caller's context. A notebook uses context variables to choose
    the cell in which it asks.
    """

    def __init__(self, function: Callable[[], Value]) -> None:
        self._ended = threading.Event()
        self._thread_lock = threading.Lock()
        # The thread's id while it is in `function`. The lock stops the thread from going on to
        # other work while `interrupt` aims at it.
        self._thread: int | None = None
        self._function = function
        self._error: BaseException | None = None
        self._listener: Callable[[], object] | None = None
        try:
            worker = _idle_workers.pop()
        except IndexError:
            worker = _Worker()
        call_in_context = functools.partial(contextvars.copy_context().run, self._call)
        worker.calls.put((call_in_context, self._end))

    def _call(self) -> None:
        """Run the function, in the worker, and keep its value or its exception."""
        try:
            try:
                self._thread = threading.get_ident()
                self._value = self._function()
            finally:
                with self._thread_lock:
                    self._thread = None
        except BaseException as error:
            self._error = error

    def interrupt(self) -> None:
        """Raise KeyboardInterrupt in the call, and wait up to a second for it to end.

        A function that is blocked in C code does not notice, so this ends only one that polls.
        """
        import ctypes

        with self._thread_lock:
            if self._thread is not None:
                thread = ctypes.c_ulong(self._thread)
                error = ctypes.py_object(KeyboardInterrupt)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
        self._ended.wait(1)

    @property
    def is_done(self) -> bool:
        return self._ended.is_set()

    def _end(self) -> None:
        # This runs in the worker.
        self._ended.set()
        self._tell_listener()

    def _tell_listener(self) -> None:
        """Schedule the callback that `when_done` was given, if any. Any thread may call this."""
        listener = self._listener
        if listener is not None:
            with contextlib.suppress(RuntimeError):  # its loop is closed
                listener()

    def when_done(self, callback: Callable[[], None]) -> None:
        """Run `callback` in the running loop when the call ends, instead of any earlier one."""
        loop = asyncio.get_running_loop()
        self._listener = functools.partial(loop.call_soon_threadsafe, callback)
        if self.is_done:
            self._tell_listener()

    @property
    def has_failed(self) -> bool:
        return self.is_done and self._error is not None

    def result(self) -> Value:
        """Return the value of the finished call, or raise its exception."""
        if self._error is not None:
            raise self._error
        return self._value
