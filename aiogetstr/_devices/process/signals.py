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
import sys
import threading
import time
import weakref
from collections.abc import Callable, Mapping
from types import FrameType
from typing import Any, cast

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

Handler = Callable[[int, Callable[[], None]], None]
"""Called in the signal handler with the signal, and a function that passes it on."""

# These are hooked only while they have their default action: an application that handles one has
# its own plan for the terminal.
_ENDING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
STOPPING = (*_ENDING, signal.SIGTSTP)

_STUCK = 0.5  # seconds in which a loop that is running would have heard a signal


@functools.cache
def _libc() -> tuple[Callable[..., int], Callable[[], bytes]]:
    """`sigaction` and a maker of room for its struct. Python cannot see handlers set from C."""
    try:
        import ctypes

        return ctypes.CDLL(None).sigaction, cast("type[bytes]", ctypes.c_char * 256)
    except (ImportError, OSError, AttributeError):
        return lambda *arguments: -1, bytes


def _c_action(signum: int) -> bytes | None:
    sigaction, new_struct = _libc()
    action = new_struct()
    return action if sigaction(int(signum), None, action) == 0 else None


def _c_handler(action: bytes | None) -> bytes:
    return bytes(action or b"")[:8]  # the struct starts with it


def _set_handlers(signum: int, handler: Any, action: bytes | None) -> None:
    """The kernel's action changes first. Python prints a traceback for a signal that it catches
    just before its own handler becomes SIG_DFL or SIG_IGN."""
    sigaction = _libc()[0]
    sigaction(int(signum), action, None)
    if handler is not signal.getsignal(signum):
        signal.signal(signum, handler)
        sigaction(int(signum), action, None)


def take_default_action(signum: int) -> None:
    """Stop or die, whoever has a handler for the signal."""
    handler, action = signal.getsignal(signum), _c_action(signum)
    _set_handlers(signum, signal.SIG_DFL, _libc()[1]())  # a struct of zeros is SIG_DFL
    signal.raise_signal(signum)
    _set_handlers(signum, handler, action)


@functools.cache
def _wakeup_pipe() -> tuple[int, int]:
    """Never closed: whoever took the wakeup descriptor from us may put it back at any time."""
    ends = os.pipe()
    for end in ends:
        os.set_blocking(end, False)
    return ends


class Hook:
    """It can be called between any two steps of its own methods."""

    def __init__(self, signum: int, watch: "SignalWatch") -> None:
        self._signum, self._watch = signum, watch
        previous = signal.getsignal(signum)
        self._previous: Any = signal.SIG_DFL if previous is None else previous
        self._c_previous = _c_action(signum)
        self._owed = self._busy = False
        signal.signal(signum, self)

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        # Python lets a handler interrupt itself, so a fast stream of signals would fill the stack.
        self._owed = True
        while self._owed and not self._busy:
            try:
                self._busy, self._owed = True, False
                if self._watch.is_on():
                    self._watch.handlers[signum](signum, lambda: self._pass_on(frame))
                else:
                    self._pass_on(frame)
            finally:
                self._busy = False

    def _pass_on(self, frame: FrameType | None) -> None:
        signum, previous, c_previous = self._signum, self._previous, self._c_previous
        current, c_current = signal.getsignal(signum), _c_action(signum)
        if callable(previous):
            if _c_handler(c_current) == _c_handler(c_previous) or current is not self:
                previous(signum, frame)
                return
        elif c_current is not None:
            previous = current  # only the kernel's action has to change
        elif signum not in STOPPING:
            return
        # A C handler, or the default action, can only be reached by the signal itself.
        try:
            _set_handlers(signum, previous, c_previous)
            signal.raise_signal(signum)
            self._owed = False  # this covers any caught so far, and a C handler may lead back to us
        finally:
            _set_handlers(signum, current, c_current)

    def remove(self) -> None:
        _set_handlers(self._signum, self._previous, self._c_previous)


class _Diversion:
    """A handler that takes a signal from its owner, and calls back in the loop."""

    def __init__(self, signum: int, watch: "SignalWatch", callback: Callable[[], None]) -> None:
        self._signum, self._watch, self._callback = signum, watch, callback
        self._previous, self._c_previous = signal.getsignal(signum), _c_action(signum)
        self._unheard_since: float | None = None
        signal.signal(signum, self)

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        if not self._watch.is_on():  # in a forked child
            self.remove()
            signal.raise_signal(signum)
        elif self._unheard_since is None:
            self._unheard_since = time.monotonic()
            self._watch.soon(self._hear)
        elif time.monotonic() - self._unheard_since > _STUCK:
            raise KeyboardInterrupt  # blocking code has the loop, and nothing else would stop it

    @property
    def is_unheard(self) -> bool:
        return self._unheard_since is not None

    def _hear(self) -> None:
        self._unheard_since = None
        self._callback()

    def remove(self) -> None:
        current: object = signal.getsignal(self._signum)
        if current is self:
            _set_handlers(self._signum, self._previous or signal.SIG_DFL, self._c_previous)


class SignalWatch:
    """Only the main thread can have signal handlers; on any other, `start` does nothing."""

    def __init__(
        self,
        handlers: Mapping[int, Handler],
        overheard: Callable[[], None],
        loop_closed: Callable[[], None],
    ) -> None:
        self.handlers = handlers
        self._overheard, self._loop_closed = overheard, loop_closed
        self._reader: weakref.ref[Callable[[], None]] | None = None
        self._asked_to_end = False
        self._loop: asyncio.AbstractEventLoop | None = None
        self._pid = 0
        self._hooks: list[tuple[int, weakref.ref[Hook]]] = []
        self._their_wakeup = -1
        self._diversions: dict[int, _Diversion] = {}

    def is_on(self) -> bool:
        return self._loop is not None and self._pid == os.getpid()  # a fork inherits handlers

    def start(self) -> None:
        if self._loop is None and threading.current_thread() is threading.main_thread():
            self._loop, self._pid = asyncio.get_running_loop(), os.getpid()
            # Only the loop keeps this, so its death tells that the loop has been closed.
            reader = functools.partial(self._read_wakeups)
            self._reader = weakref.ref(reader, lambda _: self._reader_died())
            self._loop.add_reader(_wakeup_pipe()[0], reader)
            self._hook_in()

    def _reader_died(self) -> None:
        if self.is_on() and self._loop is not None and self._loop.is_closed():
            self._loop_closed()

    def was_asked_to_end(self) -> bool:
        """Whether a signal such as SIGTERM has come since the last call, whoever handles it."""
        self._read_wakeups()
        asked, self._asked_to_end = self._asked_to_end, False
        return asked

    def soon(self, callback: Callable[[], None]) -> None:
        """Leave the signal handler, which may have interrupted anything."""
        if self._loop is not None and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(lambda: callback() if self.is_on() else None)

    def divert(self, signum: int, callback: Callable[[], None] | None) -> None:
        """Take a signal from whoever handles it or, with None, give it back."""
        if callback is None and signum in self._diversions:
            self._read_wakeups()
            self._diversions.pop(signum).remove()
        elif callback is not None and signum not in self._diversions and self.is_on():
            self._hook_in()  # the owner may since have taken the wakeup descriptor
            self._diversions[signum] = _Diversion(signum, self, callback)

    def is_unheard(self, signum: int) -> bool:
        """Whether a diverted signal has come, and its callback is yet to run."""
        return signum in self._diversions and self._diversions[signum].is_unheard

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
                os.write(self._their_wakeup, numbers.translate(None, bytes(self._diversions)))
        return numbers

    def _read_wakeups(self) -> None:
        numbers = self._forward_wakeups()
        self._asked_to_end |= any(signum in numbers for signum in _ENDING)
        if signal.SIGWINCH in numbers:
            self._overheard()

    def stop(self) -> None:
        for signum in list(self._diversions):
            self.divert(signum, None)
        loop, self._loop = self._loop, None
        if loop is None or self._pid != os.getpid():  # the parent's loop is not ours to change
            return
        self._reader, self._asked_to_end = None, False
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
