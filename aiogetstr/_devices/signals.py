"""Hearing signals without taking them from their owners.

`loop.add_signal_handler` would evict the application's handler and ncurses's, so a Hook is set with
`signal.signal` and passes each signal on. Two things cover a handler that someone sets later:

- If they throw our Hook away, its death calls back and we hook in again on top of theirs.
- If they keep it without calling it, the interpreter still writes the signal's number to the wakeup
  descriptor, which we hold and forward. That also wakes a loop that the signal did not interrupt.
"""

import asyncio
import contextlib
import functools
import os
import signal
import threading
import weakref
from collections.abc import Callable, Mapping
from types import FrameType

Handler = Callable[[int, Callable[[], None]], None]
"""Called in the signal handler with the signal, and a function that passes it on."""

# These are hooked only while they have their default action: an application that handles one has
# its own plan for the terminal.
STOPPING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP)


@functools.cache
def _libc() -> tuple[Callable[..., int], Callable[[], bytes]]:
    """`sigaction` and a maker of room for its struct. Python cannot see handlers set from C."""
    try:
        import ctypes

        return ctypes.CDLL(None).sigaction, ctypes.c_char * 256  # type: ignore[return-value]
    except (ImportError, OSError, AttributeError):
        return lambda *arguments: -1, bytes


def _c_action(signum: int) -> bytes | None:
    sigaction, new_struct = _libc()
    action = new_struct()
    return action if sigaction(int(signum), None, action) == 0 else None


@functools.cache
def _wakeup_pipe() -> tuple[int, int]:
    """Never closed: whoever took the wakeup descriptor from us may put it back at any time."""
    ends = os.pipe()
    for end in ends:
        os.set_blocking(end, False)
    return ends


class Hook:
    def __init__(self, signum: int, watch: "SignalWatch") -> None:
        self._signum, self._watch = signum, watch
        self._c_previous = _c_action(signum)
        self._previous = signal.signal(signum, self)
        # The struct starts with the handler. If that has not changed, no C code had its own.
        self._only_python = (
            bytes(self._c_previous or b"")[:8] == bytes(_c_action(signum) or b"")[:8]
        )

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        if self._watch.is_on():
            self._watch.handlers[signum](signum, lambda: self._pass_on(frame))
        else:
            self._pass_on(frame)

    def _pass_on(self, frame: FrameType | None) -> None:
        current = signal.getsignal(self._signum)
        if callable(self._previous) and (self._only_python or current is not self):
            self._previous(self._signum, frame)
            return
        # A C handler, or the default action, can only be reached by the signal itself.
        self.remove()
        try:
            signal.raise_signal(self._signum)
        finally:
            signal.signal(self._signum, current)

    def remove(self) -> None:
        signal.signal(self._signum, signal.SIG_DFL if self._previous is None else self._previous)
        if self._c_previous is not None:
            _libc()[0](int(self._signum), self._c_previous, None)


class SignalWatch:
    """Only the main thread can have signal handlers; on any other, `start` does nothing."""

    def __init__(self, handlers: Mapping[int, Handler], overheard: Callable[[], None]) -> None:
        self.handlers = handlers
        self._overheard = overheard
        self._loop: asyncio.AbstractEventLoop | None = None
        self._pid = 0
        self._hooks: list[tuple[int, weakref.ref[Hook]]] = []
        self._their_wakeup = -1

    def is_on(self) -> bool:
        return self._loop is not None and self._pid == os.getpid()  # a fork inherits handlers

    def start(self) -> None:
        if self._loop is None and threading.current_thread() is threading.main_thread():
            self._loop, self._pid = asyncio.get_running_loop(), os.getpid()
            self._loop.add_reader(_wakeup_pipe()[0], self._read_wakeups)
            self._hook_in()

    def soon(self, callback: Callable[[], None]) -> None:
        """Leave the signal handler, which may have interrupted anything."""
        if self._loop is not None and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(lambda: callback() if self.is_on() else None)

    def _hook_in(self) -> None:
        ours = _wakeup_pipe()[1]
        if (theirs := signal.set_wakeup_fd(ours, warn_on_full_buffer=False)) != ours:
            self._their_wakeup = theirs
        self._hooks = [(signum, hook) for signum, hook in self._hooks if hook() is not None]
        hooked = {signum for signum, _ in self._hooks}
        for signum in self.handlers.keys() - hooked:
            if signum not in STOPPING or signal.getsignal(signum) is signal.SIG_DFL:
                hook = weakref.ref(Hook(signum, self), lambda _: self.soon(self._hook_in_again))
                self._hooks.append((signum, hook))

    def _hook_in_again(self) -> None:
        self._hook_in()
        self._overheard()

    def _forward_wakeups(self) -> bytes:
        numbers = b""
        with contextlib.suppress(OSError):
            numbers = os.read(_wakeup_pipe()[0], 65536)
            if self._their_wakeup >= 0:
                os.write(self._their_wakeup, numbers)
        return numbers

    def _read_wakeups(self) -> None:
        if signal.SIGWINCH in self._forward_wakeups():
            self._overheard()

    def stop(self) -> None:
        loop, self._loop = self._loop, None
        if loop is None:
            return
        hooks, self._hooks = self._hooks, []
        for signum, reference in hooks:
            if isinstance(hook := signal.getsignal(signum), Hook) and hook is reference():
                hook.remove()
        with contextlib.suppress(OSError, ValueError):  # theirs went with a closed loop
            current = signal.set_wakeup_fd(self._their_wakeup, warn_on_full_buffer=False)
            if current != _wakeup_pipe()[1]:
                self._their_wakeup = current
                signal.set_wakeup_fd(current, warn_on_full_buffer=False)
        self._forward_wakeups()
        loop.remove_reader(_wakeup_pipe()[0])
