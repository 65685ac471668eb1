"""Opening the process's own Terminal, on whichever device can read its input."""

import contextlib
import functools
import sys
import weakref
from collections.abc import Callable, Iterator
from typing import Protocol

from .._devices.fallback import need
from .._devices.platform import can_watch
from .._devices.terminal.local.port import LocalPort, open_port_on
from .._reading.queue import KeyQueue
from .stdin_errors import chosen_errors
from .terminal import Terminal

_terminals: weakref.WeakValueDictionary[LocalPort, Terminal] = weakref.WeakValueDictionary()


class _Input(Protocol):
    queue: KeyQueue
    encoding: str

    def decode_as(self, encoding: str, errors: str | None) -> None: ...


_Device = tuple[_Input, Callable[[str], LocalPort]]
"""An input, and what makes a port on it, for an encoding."""


def _watched_device(for_password: bool) -> _Device | None:
    if sys.platform == "win32" or need.is_needed(for_password):
        return None
    from .._devices.process.stdin import process_stdin

    stdin = process_stdin(prefer_tty=for_password)
    if not stdin.is_tty:
        from .._devices.terminal.local.pipe_port import PipePort

        is_stdin = not (for_password and need.is_needed(for_password=False))
        return (stdin, lambda encoding: PipePort(stdin.reader)) if is_stdin else None
    if stdin.is_alias and not (stdin.queue.reader.is_pending or can_watch(stdin.fd)):
        return None
    from .._devices.terminal.local.tty_port import TtyPort

    return stdin, functools.partial(TtyPort, stdin)


def _fallback_device(for_password: bool) -> _Device:
    from .._devices.fallback.console import the_console
    from .._devices.fallback.port import ConsolePort, FallbackPort
    from .._devices.fallback.stream import current_stream

    if need.getpass_reaches_a_person() if for_password else need.input_reaches_a_person():
        console = the_console()
        return console, lambda encoding: ConsolePort(console)
    stream = current_stream()
    return stream, lambda encoding: FallbackPort(stream)


@contextlib.contextmanager
def process_terminal(
    encoding: str | None = None, errors: str | None = None, prefer_tty: bool = False
) -> Iterator[Terminal]:
    """Uses that overlap share one Terminal, and the last to leave gives the tty back."""
    source, new_port = _watched_device(prefer_tty) or _fallback_device(prefer_tty)
    port = open_port_on(source.queue)
    if port is None or encoding or errors:
        source.queue.reader.check_none_is_pending()
        encoding = encoding or source.encoding
        source.decode_as(encoding, errors or chosen_errors())
        port = port or new_port(encoding)
        port.encode_as(encoding)
    term = _terminals.setdefault(port, Terminal(port))
    port.add_user()
    try:
        yield term
    finally:
        port.remove_user()
