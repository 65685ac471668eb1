"""Hearing signals without taking them from their owners.

`loop.add_signal_handler` would evict the application's handler and ncurses's, so a Hook is set with
`signal.signal` and passes each signal on. Two things cover a handler that someone sets later:

- If they drop our Hook, a weak reference tells us, and we hook in again on top of their handler.
- If they keep it but never call it, the interpreter still writes the signal's number to the wakeup
  descriptor, which we hold and forward. That also wakes a loop that the signal did not interrupt.

A program that finds a Hook in place of its handler may set that handler again, and chain it to the
Hook. Each is then the other's previous handler. So a Hook skips a handler that the signal has
already been through, and goes on to the one that it led to before.

A SignalWatch is on from `start` to `stop`, and only in the process that started it. A Hook that
outlives that time just passes its signal on. A handler can run between any two lines of this
module, so the order of the steps matters.

Each signal has two handlers to save and restore: Python's, and the kernel's "action", which is a C
`struct sigaction`. They differ when C code, such as ncurses, has set a handler.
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
from typing import Any, NamedTuple, cast

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

Handler = Callable[[int, Callable[[], None]], None]
"""Called in the signal handler with the signal, and a function that passes it on."""

# These are hooked only while they have their default action: an application that handles one has
# its own plan for the terminal.
_ENDING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
STOPPING = (*_ENDING, signal.SIGTSTP)
"""The signals that end or stop the process by default."""

_STUCK_AFTER = 0.5  # seconds in which a loop that is running would have heard a signal


@functools.cache
def _libc() -> tuple[Callable[..., int], Callable[[], bytes]]:
    """Return C's `sigaction`, and a function that makes an empty struct for it.

    Python cannot see handlers set from C. Without ctypes, this `sigaction` always fails.
    """
    try:
        import ctypes

        # The struct's layout varies by platform, so it is copied as 256 opaque bytes.
        return ctypes.CDLL(None).sigaction, cast("type[bytes]", ctypes.c_char * 256)
    except (ImportError, OSError, AttributeError):
        return lambda *arguments: -1, bytes


def _c_action(signum: int) -> bytes | None:
    """Return the kernel's action for a signal, or None if it cannot be read."""
    sigaction, new_struct = _libc()
    action = new_struct()
    return action if sigaction(int(signum), None, action) == 0 else None


def _c_handler(action: bytes | None) -> bytes:
    """Return the address of the C handler in `action`, as bytes to compare."""
    return bytes(action or b"")[:8]  # the struct starts with this 8-byte pointer


def _set_handlers(signum: int, handler: Any, action: bytes | None) -> None:
    """Set both Python's handler and the kernel's action for a signal.

    The kernel's action changes first. Otherwise Python could catch a signal, then find that its
    handler has become SIG_DFL or SIG_IGN, and print a traceback.
    """
    sigaction = _libc()[0]
    sigaction(int(signum), action, None)
    if handler is not signal.getsignal(signum):
        signal.signal(signum, handler)
        sigaction(int(signum), action, None)


def take_default_action(signum: int) -> None:
    """Stop or end the process as the signal does by default, whoever has a handler for it."""
    handler = signal.getsignal(signum)
    action = _c_action(signum)
    _set_handlers(signum, signal.SIG_DFL, _libc()[1]())  # a struct of zeros is SIG_DFL
    signal.raise_signal(signum)
    _set_handlers(signum, handler, action)


@functools.cache
def _wakeup_pipe() -> tuple[int, int]:
    """Return the read and write ends of our pipe for `signal.set_wakeup_fd`.

    It is never closed: whoever took the wakeup descriptor from us may put it back at any time.
    """
    ends = os.pipe()
    for end in ends:
        os.set_blocking(end, False)
    return ends


class _Chain(NamedTuple):
    """A handler that was set on top of a Hook, and the two that the Hook passed signals on to."""

    handler: object
    previous: Any
    c_previous: bytes | None


_chains: dict[int, _Chain] = {}  # the latest for each signal
_being_called: list[tuple[int, object]] = []  # the handlers that Hooks are inside, with the signal


class Hook:
    """A signal handler that runs a SignalWatch's Handler, and chains to the previous handler.

    Making a Hook installs it. It can be called between any two steps of its own methods.
    """

    def __init__(self, signum: int, watch: "SignalWatch") -> None:
        self._signum = signum
        self._watch = watch
        previous = signal.getsignal(signum)
        self._previous: Any = signal.SIG_DFL if previous is None else previous
        self._c_previous = _c_action(signum)
        self._chain = _chains.get(signum)
        self._is_pending = False
        self._is_handling = False
        self._frame: FrameType | None = None  # that of the signal being handled
        signal.signal(signum, self)

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        """Handle the signal. Any that come meanwhile are handled afterwards, as one."""
        if self._is_handling and frame in (self._frame, None):
            return  # a new signal has a frame of its own, so this is ours, passed back to us
        # Python lets a handler interrupt itself, so a fast stream of signals would fill the stack.
        self._is_pending = True
        while self._is_pending and not self._is_handling:
            try:
                self._is_handling = True
                self._is_pending = False
                self._frame = frame
                if self._watch.is_on():
                    self._watch.handlers[signum](signum, lambda: self._pass_on(frame))
                else:
                    self._pass_on(frame)
            finally:
                self._frame = None
                self._is_handling = False

    def _pass_on(self, frame: FrameType | None) -> None:
        """Give the signal to the previous handler: a Python one, a C one, or the default action."""
        signum = self._signum
        previous = self._previous
        c_previous = self._c_previous
        current = signal.getsignal(signum)
        c_current = _c_action(signum)
        if _has_had(previous, signum):
            if self._chain is None or self._chain.handler != previous:
                return
            _, previous, c_previous = self._chain
            if _has_had(previous, signum):
                return
        if callable(previous):
            # Call it directly if no C handler stood in front of it. Do so too if a later handler
            # has replaced this Hook and is calling it, since that one would get a raised signal.
            if _c_handler(c_current) == _c_handler(c_previous) or current is not self:
                _call(previous, signum, frame)
                return
        elif c_current is not None:
            previous = current  # only the kernel's action has to change
        elif signum not in STOPPING:
            return  # the default action is to ignore it
        # A C handler, or the default action, can only be reached by the signal itself.
        try:
            _set_handlers(signum, previous, c_previous)
            signal.raise_signal(signum)
            # Signals do not queue, so this one has passed on all that were caught so far. The C
            # handler may have called this Hook again, and that call needs no passing on either.
            self._is_pending = False
        finally:
            _set_handlers(signum, current, c_current)

    def remove(self) -> None:
        """Put the previous handlers back, unless someone has set another on top of this Hook."""
        current: object = signal.getsignal(self._signum)
        if current is self:
            _set_handlers(self._signum, self._previous, self._c_previous)
        elif current != self._previous:
            _chains[self._signum] = _Chain(current, self._previous, self._c_previous)


def _has_had(handler: object, signum: int) -> bool:
    """Say whether the signal that a Hook is handling has come to it through `handler`."""
    is_first = callable(handler) and handler == signal.getsignal(signum)
    return is_first or (signum, handler) in _being_called


def _call(handler: Callable[..., object], signum: int, frame: FrameType | None) -> None:
    _being_called.append((signum, handler))
    try:
        handler(signum, frame)
    finally:
        _being_called.pop()


class _Diversion:
    """A handler that takes a signal from its owner, and calls back in the loop.

    If the loop is stuck and has not run the callback, a further signal raises KeyboardInterrupt.
    """

    def __init__(self, signum: int, watch: "SignalWatch", callback: Callable[[], None]) -> None:
        self._signum = signum
        self._watch = watch
        self._callback = callback
        self._previous = signal.getsignal(signum)
        self._c_previous = _c_action(signum)
        self._unheard_since: float | None = None
        signal.signal(signum, self)

    def __call__(self, signum: int, frame: FrameType | None) -> None:
        if not self._watch.is_on():  # in a forked child
            self.remove()
            signal.raise_signal(signum)
        elif self._unheard_since is None:
            self._unheard_since = time.monotonic()
            self._watch.soon(self._hear)
        elif time.monotonic() - self._unheard_since > _STUCK_AFTER:
            raise KeyboardInterrupt  # blocking code has the loop, and nothing else would stop it

    @property
    def is_unheard(self) -> bool:
        """Whether the signal has come, and the callback is yet to run."""
        return self._unheard_since is not None

    def _hear(self) -> None:
        self._unheard_since = None
        self._callback()

    def remove(self) -> None:
        """Put the previous handlers back, unless someone has replaced this one."""
        current: object = signal.getsignal(self._signum)
        if current is self:
            _set_handlers(self._signum, self._previous or signal.SIG_DFL, self._c_previous)


class SignalWatch:
    """Runs `handlers` for their signals, from `start` until `stop`.

    `overheard` is called in the loop when a resize may have bypassed its Hook. `loop_closed` is
    called if the loop is closed while the watch is on.

    Only the main thread can have signal handlers; on any other, `start` does nothing.
    """

    def __init__(
        self,
        handlers: Mapping[int, Handler],
        overheard: Callable[[], None],
        loop_closed: Callable[[], None],
    ) -> None:
        self.handlers = handlers
        self._overheard = overheard
        self._loop_closed = loop_closed
        self._reader: weakref.ref[Callable[[], None]] | None = None
        self._asked_to_end = False
        self._loop: asyncio.AbstractEventLoop | None = None
        self._pid = 0
        self._hooks: list[tuple[int, weakref.ref[Hook]]] = []
        # The wakeup descriptor that ours has replaced, or -1 if there was none.
        self._their_wakeup = -1
        self._diversions: dict[int, _Diversion] = {}

    def is_on(self) -> bool:
        """Say whether the watch is running, and was started by this process."""
        return self._loop is not None and self._pid == os.getpid()  # a fork inherits handlers

    def start(self) -> None:
        """Install the Hooks and the wakeup descriptor, for the running loop."""
        if self._loop is None and threading.current_thread() is threading.main_thread():
            self._loop = asyncio.get_running_loop()
            self._pid = os.getpid()
            # Only the loop refers to `reader`, so `reader` is collected when the loop is closed.
            reader = functools.partial(self._read_wakeups)
            self._reader = weakref.ref(reader, lambda _: self._on_reader_collected())
            self._loop.add_reader(_wakeup_pipe()[0], reader)
            self._install_hooks()

    def _on_reader_collected(self) -> None:
        """Call `loop_closed`, if the loop has dropped our reader because it was closed."""
        if self.is_on() and self._loop is not None and self._loop.is_closed():
            self._loop_closed()

    def was_asked_to_end(self) -> bool:
        """Say whether a signal such as SIGTERM has come since the last call, whoever handles it."""
        self._read_wakeups()
        asked = self._asked_to_end
        self._asked_to_end = False
        return asked

    def soon(self, callback: Callable[[], None]) -> None:
        """Run `callback` in the loop, if the watch is still on by then.

        This is the way out of a signal handler, which may have interrupted anything.
        """
        if self._loop is not None and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(lambda: callback() if self.is_on() else None)

    def divert(self, signum: int, callback: Callable[[], None] | None) -> None:
        """Have a signal run `callback` in the loop instead of its handler. None undoes that."""
        if callback is None and signum in self._diversions:
            self._read_wakeups()
            self._diversions.pop(signum).remove()
        elif callback is not None and signum not in self._diversions and self.is_on():
            self._install_hooks()  # the owner may since have taken the wakeup descriptor
            self._diversions[signum] = _Diversion(signum, self, callback)

    def is_unheard(self, signum: int) -> bool:
        """Whether a diverted signal has come, and its callback is yet to run."""
        return signum in self._diversions and self._diversions[signum].is_unheard

    def _install_hooks(self) -> None:
        """Take the wakeup descriptor, and hook each signal that has no live Hook.

        Hooks are held by weak references, so that we learn when someone throws one away.
        """
        ours = _wakeup_pipe()[1]
        if (theirs := signal.set_wakeup_fd(ours, warn_on_full_buffer=False)) != ours:
            self._their_wakeup = theirs
        self._hooks = [(signum, hook) for signum, hook in self._hooks if hook() is not None]
        hooked = {signum for signum, _ in self._hooks}
        for signum in self.handlers.keys() - hooked:
            if signum not in STOPPING or signal.getsignal(signum) is signal.SIG_DFL:
                hook = weakref.ref(Hook(signum, self), lambda _: self.soon(self._reinstall_hooks))
                self._hooks.append((signum, hook))

    def _reinstall_hooks(self) -> None:
        """Replace a Hook that was thrown away, and check for a resize that it has missed."""
        self._install_hooks()
        self._overheard()

    def _forward_wakeups(self) -> bytes:
        """Empty the wakeup pipe, and return the signal numbers that it held, one in each byte.

        All but those of diverted signals are also written to the previous wakeup descriptor.
        """
        numbers = b""
        with contextlib.suppress(OSError):
            numbers = os.read(_wakeup_pipe()[0], 65536)
            if self._their_wakeup >= 0:
                os.write(self._their_wakeup, numbers.translate(None, bytes(self._diversions)))
        return numbers

    def _read_wakeups(self) -> None:
        """Forward the wakeups, and take note of a resize or a request to end among them."""
        numbers = self._forward_wakeups()
        self._asked_to_end |= any(signum in numbers for signum in _ENDING)
        if signal.SIGWINCH in numbers:
            self._overheard()

    def stop(self) -> None:
        """Restore the handlers and the wakeup descriptor, except any that others have replaced."""
        for signum in list(self._diversions):
            self.divert(signum, None)
        loop = self._loop
        self._loop = None
        if loop is None or self._pid != os.getpid():  # the parent's loop is not ours to change
            return
        self._reader = None
        self._asked_to_end = False
        hooks = self._hooks
        self._hooks = []
        for _, reference in hooks:
            if (hook := reference()) is not None:
                hook.remove()
        with contextlib.suppress(OSError, ValueError):  # their descriptor may have been closed
            current = signal.set_wakeup_fd(self._their_wakeup, warn_on_full_buffer=False)
            if current != _wakeup_pipe()[1]:
                self._their_wakeup = current
                signal.set_wakeup_fd(current, warn_on_full_buffer=False)
        self._forward_wakeups()
        loop.remove_reader(_wakeup_pipe()[0])
