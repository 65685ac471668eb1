"""Opening the process's own Terminal. Importing this needs termios."""

import contextlib
import weakref
from collections.abc import Iterator

from ._devices.inline.local import LocalPort, PipePort, open_port_on
from ._devices.inline.local_tty import TtyPort
from ._devices.process.stdin import process_stdin
from ._terminal import Terminal

_terminals: weakref.WeakValueDictionary[LocalPort, Terminal] = weakref.WeakValueDictionary()


@contextlib.contextmanager
def process_terminal(
    encoding: str | None = None, errors: str | None = None, prefer_tty: bool = False
) -> Iterator[Terminal]:
    """Uses that overlap share one Terminal, and the last to leave gives the tty back."""
    stdin = process_stdin(prefer_tty)
    port = open_port_on(stdin)
    if port is None or encoding or errors:
        stdin.queue.check_unclaimed()
        encoding = encoding or stdin.encoding
        stdin.decode_as(encoding, errors)
        if port is None:
            port = TtyPort(stdin, encoding) if stdin.is_tty else PipePort(stdin, None, encoding)
        port.encode_as(encoding)
    term = _terminals.setdefault(port, Terminal(port))
    port.add_user()
    try:
        yield term
    finally:
        port.remove_user()
