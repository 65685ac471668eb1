"""Opening the process's own Terminal, on whichever device can read its input.

The first choice is a tty or a pipe that the event loop watches, or on Windows the console. Where
there is none, as in a notebook or with `input` replaced by a mock, a fallback reads whole lines in
a thread.

`for_password` always means that the read is like `getpass`: it prefers the controlling terminal to
a piped stdin.

Uses that overlap, such as an `ainput` inside `open_terminal`, share one port and its one Terminal.
"""

import contextlib
import locale
import os
import sys
import weakref
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from .._devices.fallback import need
from .._devices.platform import can_watch
from .._devices.terminal.local_port import LocalPort, PipePort, open_port_on
from .._reading.queue import KeyQueue
from .terminal import Terminal

_terminals: weakref.WeakValueDictionary[LocalPort, Terminal] = weakref.WeakValueDictionary()
"""The Terminal of each port, for as long as someone holds that Terminal."""
# In these locales, as in UTF-8 mode and on Windows, Python's default is "surrogateescape".
_LENIENT_LOCALES = ("C", "POSIX", "C.UTF-8", "C.utf8", "UTF-8")


class _Input(Protocol):
    """A source of the process's input, such as stdin or a console. It outlives its ports."""

    queue: KeyQueue
    encoding: str

    def decode_as(self, encoding: str, errors: str | None) -> None:
        """Set how later input is decoded. `errors` is for piped input, and None means "strict"."""


class _Device(NamedTuple):
    """An input, and the way to open a port on it."""

    source: _Input
    new_port: Callable[[], LocalPort]


def _watched_device(for_password: bool) -> _Device | None:
    """Return the tty or pipe that the event loop can watch, or None if the fallback is needed."""
    if sys.platform == "win32" or need.is_needed(for_password):
        return None
    from .._devices.process.stdin import process_stdin

    stdin = process_stdin(prefer_tty=for_password)
    if not stdin.is_tty:
        # With no controlling terminal, a password comes from wherever other lines do.
        if for_password and need.is_needed(for_password=False):
            return None
        return _Device(stdin, lambda: PipePort(stdin.reader))
    # `is_alias` means that the tty is known only as /dev/tty, which some loops cannot watch. A
    # pending read shows that this loop can, and `can_watch` would disturb that read.
    if stdin.is_alias and not (stdin.queue.keyboard.is_pending or can_watch(stdin.fd)):
        return None
    from .._devices.terminal.tty_port import TtyPort

    return _Device(stdin, lambda: TtyPort(stdin))


def _console_device(for_password: bool) -> _Device | None:
    """Return the Windows console, or None if there is none that we can edit in."""
    if sys.platform != "win32":
        return None
    from .._devices.win32.win32_port import Win32Port, screen_to_edit_on

    screen_buffer = screen_to_edit_on(for_password)
    if screen_buffer is None:
        return None
    from .._devices.win32.console_input import console_input

    if "_curses" in sys.modules:
        from .._devices.window.pdcurses.pdcurses_input import current_input

        current_input().take_back_from_curses()
    console = console_input()
    return _Device(console, lambda: Win32Port(console, screen_buffer))


def _fallback_device(for_password: bool) -> _Device:
    """Return a device that reads in a thread: by `input` or `getpass`, or from `sys.stdin`."""
    from .._devices.fallback.console import ConsolePort, the_console
    from .._devices.fallback.stream import EchoingPort, current_stream

    if for_password:
        reaches_a_person = need.getpass_reaches_a_person()
    else:
        reaches_a_person = need.input_reaches_a_person()
    if reaches_a_person:
        console = the_console()
        return _Device(console, lambda: ConsolePort(console))
    stream = current_stream()
    port_type = EchoingPort if stream.echoes else LocalPort
    return _Device(stream, lambda: port_type(stream))


@contextlib.contextmanager
def process_terminal(
    encoding: str | None = None, errors: str | None = None, for_password: bool = False
) -> Iterator[Terminal]:
    """Open the process's Terminal for the length of a block, or share the one that is open.

    `encoding` and `errors` are as for `open_terminal`. They are not undone when the block ends:
    blocks share one decoder and may end in any order, perhaps while another's read is pending.
    The last block to end gives the tty back, and the next to begin chooses the encoding afresh.
    """
    if for_password and need.would_show_a_password():
        raise NotImplementedError(need.CANNOT_HIDE)
    device = _watched_device(for_password) or _console_device(for_password)
    source, new_port = device or _fallback_device(for_password)
    port = open_port_on(source.queue)
    if port is None or encoding or errors:
        # The decoder must not change under a read.
        source.queue.keyboard.check_none_is_pending()
        encoding = encoding or source.encoding
        source.decode_as(encoding, errors or _chosen_errors())
        if port is None:
            port = new_port()
        port.encode_as(encoding)
    term = _terminals.setdefault(port, Terminal(port))
    port.add_user()
    try:
        yield term
    finally:
        port.remove_user()


def _chosen_errors() -> str | None:
    """Return the error handler of `sys.stdin`, or None if it is only Python's default.

    In some locales that default is "surrogateescape", which lets bad bytes through in silence. With
    None we decode strictly, so the read of a line with bad bytes raises UnicodeDecodeError.
    """
    errors = getattr(sys.stdin, "errors", None)
    if not isinstance(errors, str) or errors == "strict":
        return None
    if errors == "surrogateescape" and _is_lenient_by_default():
        is_asked_for = os.environ.get("PYTHONIOENCODING", "").endswith(":surrogateescape")
        return errors if is_asked_for else None
    return errors


def _is_lenient_by_default() -> bool:
    """Return whether Python gives stdin "surrogateescape" here without being asked."""
    if sys.platform == "win32" or sys.flags.utf8_mode:
        return True
    return locale.setlocale(locale.LC_CTYPE) in _LENIENT_LOCALES
