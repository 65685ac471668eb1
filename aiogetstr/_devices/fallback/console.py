"""A person whose lines the platform edits and echoes: a Windows console, a notebook, IDLE.

The platform is asked one question at a time, and none can be taken back. So a read may find the
question of an earlier one still open:

| the open question | a visible read                     | a hidden read                      |
|-------------------|------------------------------------|------------------------------------|
| visible           | takes its answer                   | asks for Enter, and keeps the line |
| hidden            | asks for Enter, and drops the line | takes its answer                   |
"""

import asyncio
import atexit
import contextlib
import functools
import getpass
import os
import signal
import sys
from collections import deque
from collections.abc import Callable
from typing import BinaryIO, Final, NamedTuple

from ..._reading.queue import KeyQueue
from ..platform import has_posix_terminals
from .need import is_a_notebooks, is_input_replaced, is_stand_in
from .worker import BlockingCall

_PRESS_ENTER: Final = "[press Enter to go on] "


class Question(NamedTuple):
    prompt: str
    is_hidden: bool


class Console:
    encoding = "utf-8"

    def __init__(self) -> None:
        self.queue = KeyQueue("utf-8", is_piped=True, is_typed=True)
        self.queue.parser.set_encoding("utf-8", "surrogatepass")
        self.standing: str | None = None
        """The prompt that the cursor stands after, while a question is open."""
        self._wanted: Question | None = None
        self._call: BlockingCall[str] | None = None
        self._call_is_hidden = self._call_is_unwanted = False
        self._typed_ahead: deque[str] = deque()  # visible lines only
        self._restore_modes: Callable[[], None] | None = None

    def decode_as(self, encoding: str, errors: str | None) -> None:
        pass

    @property
    def is_asking(self) -> bool:
        return self._call is not None and not self._call.is_done

    def ask(self, question: Question) -> str:
        """Get a line for the pending read. Returns what to write, if its prompt is not showing."""
        if self._wanted is None and self._call is not None and self._call.has_failed:
            self._call = None  # an end of input, or a Ctrl-C, that was meant for an earlier read
        self._wanted = question
        if self._call is None or self._call.is_done:
            self._go_on()
            return ""
        self._call.when_done(self.queue.wake)
        is_ours = self._call_is_hidden == question.is_hidden
        self._call_is_unwanted |= not is_ours
        prompt = question.prompt if is_ours else _PRESS_ENTER
        standing, self.standing = self.standing, prompt
        return "" if prompt == standing else ("\n" if standing else "") + prompt

    def stop_asking(self) -> None:
        self._wanted = None

    def _go_on(self) -> None:
        """Open the wanted question, unless there is an answer to look at first."""
        assert self._wanted is not None
        prompt, is_hidden = self._wanted
        if self._call is not None or (self._typed_ahead and not is_hidden):
            asyncio.get_running_loop().call_soon(self.queue.wake)
            return
        self._restore_modes = _keep_tty_modes(is_hidden)
        self._call_is_hidden, self._call_is_unwanted, self.standing = is_hidden, False, prompt
        asker = getpass.getpass if is_hidden else _visible_asker()
        if is_a_notebooks(asker):
            _before_each_cell(self._withdraw)
        self._call = BlockingCall(functools.partial(_answer, asker, prompt, is_hidden))
        self._call.when_done(self.queue.wake)

    def _withdraw(self) -> None:
        """A notebook drops a question with its cell. Left open, ours would take the next reply."""
        if self._wanted is None and self._call is not None:
            self._call.interrupt()

    def watch(self) -> None:
        pass

    def unwatch(self) -> None:
        pass

    def pull(self) -> int:
        wanted = self._wanted
        if wanted is None or self.is_asking:
            return 0
        try:
            line = self._take_answer(wanted)
        except EOFError:
            self.queue.feed(b"")
            return 0
        except KeyboardInterrupt:  # Windows's getpass reads Ctrl-C as a key
            asyncio.get_running_loop().call_soon(self.queue.wake)  # if it lives, to ask again
            signal.raise_signal(signal.SIGINT)
            return 0
        if line is None:
            self._go_on()
            return 0
        self._wanted = None
        self.queue.feed(data := f"{line}\n".encode("utf-8", "surrogatepass"))
        return len(data)

    def _take_answer(self, wanted: Question) -> str | None:
        call, self._call = self._call, None
        if call is not None:
            line = call.result()
            if self._call_is_hidden:
                if wanted.is_hidden:
                    return line
            elif line or not self._call_is_unwanted:
                self._typed_ahead.append(line)
        return self._typed_ahead.popleft() if self._typed_ahead and not wanted.is_hidden else None

    def flush(self) -> None:
        self._typed_ahead.clear()
        self.queue.flush()
        if not self.is_asking:
            self._call = None
            _drop_typed_keys()

    def tidy_up(self) -> None:
        if self.is_asking and self._restore_modes is not None:
            self._restore_modes()


def _answer(asker: Callable[..., str], prompt: str, is_hidden: bool) -> str:
    try:
        return asker(prompt) if prompt or is_hidden else asker()
    except StopIteration:  # a mock has run out of answers
        raise EOFError from None


@functools.cache
def _before_each_cell(callback: Callable[[], None]) -> None:
    if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
        shell.events.register("pre_execute", callback)


def _visible_asker() -> Callable[..., str]:
    """Unless it has the console both ways, `input` blocks with `sys.stdin.buffer` locked.

    Python aborts if it exits then.
    """
    raw = getattr(getattr(sys.stdin, "buffer", None), "raw", None)
    if raw is None or is_input_replaced():
        return input
    with contextlib.suppress(AttributeError, OSError, ValueError):
        if (raw.fileno(), sys.stdout.fileno()) == (0, 1) and os.isatty(1):
            return input
    return functools.partial(_input_from, raw, sys.stdin.encoding)


def _input_from(raw: BinaryIO, encoding: str, prompt: str = "") -> str:
    print(prompt, end="", flush=True)
    if not (line := raw.readline()):
        raise EOFError
    return line.decode(encoding, "replace").rstrip("\r\n")


def _drop_typed_keys() -> None:
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()


def _keep_tty_modes(drops_input: bool) -> Callable[[], None] | None:
    """A thread that is in getpass or readline when the process exits leaves echo off.

    Half a password would also be left for the shell.
    """
    if sys.platform == "win32" or not has_posix_terminals():
        return None
    import termios

    try:
        with open("/dev/tty", "rb", buffering=0) as tty:
            modes, pid = termios.tcgetattr(tty), os.getpid()
    except (OSError, termios.error):
        return None

    def restore() -> None:
        with contextlib.suppress(OSError, termios.error), open("/dev/tty", "rb") as tty:
            if pid == os.getpid() and os.tcgetpgrp(tty.fileno()) == os.getpgrp():
                termios.tcsetattr(tty, termios.TCSAFLUSH if drops_input else termios.TCSANOW, modes)

    return restore


@functools.cache
def _real_console() -> Console:
    console = Console()
    atexit.register(console.tidy_up)
    return console


_mock_consoles: dict[tuple[object, ...], Console] = {}


def the_console() -> Console:
    """Stand-ins get one of their own, so that a late answer does not reach the next test."""
    askers = {"builtins": input, "getpass": getpass.getpass}
    stand_ins = tuple(
        asker
        for home, asker in askers.items()
        if is_stand_in(asker, home) and not is_a_notebooks(asker)
    )
    if not stand_ins:
        return _real_console()
    if stand_ins not in _mock_consoles:
        _mock_consoles.clear()
        _mock_consoles[stand_ins] = Console()
    return _mock_consoles[stand_ins]
