"""Reading lines that something else edits and echoes: a notebook, IDLE, an old Windows console.

A question is one call of `input` or `getpass`, in a thread. `_wanted` is the question that the
pending read needs answered. `_call` is the one that was asked, until its answer is taken.

Only one question is open at a time, and none can be taken back. So a read may find the question of
an earlier one still open:

| the open question | a visible read                     | a hidden read                      |
|-------------------|------------------------------------|------------------------------------|
| visible           | takes its answer                   | asks for Enter, and keeps the line |
| hidden            | asks for Enter, and drops the line | takes its answer                   |

"Asks for Enter" means that the read has the user end the open question, and then opens its own.
A line that is kept goes to the next visible read.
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

from ..._core.display.frame import Picture
from ..._core.display.prompt import spans, unstyled
from ..._core.text import visible
from ..._reading.queue import KeyQueue
from ..platform import has_posix_terminals
from ..terminal.local_port import LocalPort
from ..terminal.screens.screen import Screen
from .need import is_a_notebooks, is_input_replaced, is_stand_in
from .worker import BlockingCall

_PRESS_ENTER: Final = "[press Enter to go on] "


class Question(NamedTuple):
    """A request for one line: its prompt, and whether the typing is hidden."""

    prompt: str
    is_hidden: bool


class Console:
    """A `Reader` (see `terminal/local_port.py`) that gets its lines from `input` and `getpass`."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.queue = KeyQueue("utf-8", is_piped=True, is_typed=True)
        self.queue.parser.set_encoding("utf-8", "surrogatepass")
        self.standing: str | None = None
        """The prompt that the cursor stands after, while a question is open."""
        self._wanted: Question | None = None
        self._call: BlockingCall[str] | None = None
        self._call_is_hidden = False
        self._asked_for_enter = False
        self._typed_ahead: deque[str] = deque()  # visible lines only
        self._restore_modes: Callable[[], None] | None = None

    def decode_as(self, encoding: str, errors: str | None) -> None:
        """Do nothing: the lines come as text."""

    @property
    def is_asking(self) -> bool:
        """Whether a question is open, with its thread still waiting for the answer."""
        return self._call is not None and not self._call.is_done

    def ask(self, question: Question) -> str:
        """Start getting a line for the pending read, without waiting. `pull` takes the line.

        Return the text that the caller must write. That is "" unless an earlier question is still
        open, and the cursor is not already after the right prompt.
        """
        if self._wanted is None and self._call is not None and self._call.has_failed:
            self._call = None  # an end of input, or a Ctrl-C, that was meant for an earlier read
        self._wanted = question
        if self._call is None or self._call.is_done:
            self._ask_or_wake()
            return ""
        self._call.when_done(self.queue.wake)
        if self._call_is_hidden == question.is_hidden:
            prompt = question.prompt
        else:
            self._asked_for_enter = True
            prompt = _PRESS_ENTER
        standing = self.standing
        self.standing = prompt
        if prompt == standing:
            return ""
        return "\n" + prompt if standing else prompt

    def stop_asking(self) -> None:
        """Note that no read wants a line any more. An open question stays open."""
        self._wanted = None

    def _ask_or_wake(self) -> None:
        """Open the wanted question, unless there is an answer to look at first."""
        assert self._wanted is not None
        prompt, is_hidden = self._wanted
        if self._call is not None or (self._typed_ahead and not is_hidden):
            asyncio.get_running_loop().call_soon(self.queue.wake)
            return
        self._restore_modes = _save_tty_modes(is_hidden)
        self._call_is_hidden = is_hidden
        self._asked_for_enter = False
        self.standing = prompt
        asker = getpass.getpass if is_hidden else _visible_asker()
        if is_a_notebooks(asker):
            _before_each_cell(self._withdraw)
        self._call = BlockingCall(functools.partial(_answer, asker, prompt, is_hidden))
        self._call.when_done(self.queue.wake)

    def _withdraw(self) -> None:
        """Interrupt a question that no read wants, before a notebook runs its next cell.

        A notebook drops a question with its cell. Left open, ours would take the next reply.
        """
        if self._wanted is None and self._call is not None:
            self._call.interrupt()

    def watch(self) -> None:
        """Do nothing: `ask` has arranged for the queue to be woken."""

    def unwatch(self) -> None:
        """Do nothing: an open question cannot be taken back."""

    def pull(self) -> int:
        """Feed the queue the wanted line, if it has come, and return the count of bytes."""
        wanted = self._wanted
        if wanted is None or self.is_asking:
            return 0
        try:
            line = self._take_answer(wanted)
        except EOFError:
            self.queue.feed(b"")
            return 0
        except KeyboardInterrupt:  # Windows's getpass reads Ctrl-C as a key
            asyncio.get_running_loop().call_soon(self.queue.wake)  # to ask again, if we survive
            signal.raise_signal(signal.SIGINT)
            return 0
        if line is None:
            self._ask_or_wake()
            return 0
        self._wanted = None
        data = f"{line}\n".encode("utf-8", "surrogatepass")
        self.queue.feed(data)
        return len(data)

    def _take_answer(self, wanted: Question) -> str | None:
        """Return a line that suits `wanted`, or None if a new question is needed.

        The table at the top of this module gives the rules. If the call raised, so does this.
        """
        call = self._call
        self._call = None
        if call is not None:
            line = call.result()
            if self._call_is_hidden:
                if wanted.is_hidden:
                    return line
            elif line or not self._asked_for_enter:
                self._typed_ahead.append(line)
        if self._typed_ahead and not wanted.is_hidden:
            return self._typed_ahead.popleft()
        return None

    def flush(self) -> None:
        """Drop all lines and keys that were typed ahead. An open question stays open."""
        self._typed_ahead.clear()
        self.queue.flush()
        if not self.is_asking:
            self._call = None
            _drop_typed_keys()

    def tidy_up(self) -> None:
        """Restore the tty's modes at exit, if a question is still open."""
        if self.is_asking and self._restore_modes is not None:
            self._restore_modes()


def _answer(asker: Callable[..., str], prompt: str, is_hidden: bool) -> str:
    """Call `asker`, in the worker thread, and return its line."""
    try:
        return asker(prompt) if prompt or is_hidden else asker()
    except StopIteration:  # a mock has run out of answers
        raise EOFError from None


@functools.cache
def _before_each_cell(callback: Callable[[], None]) -> None:
    """Have IPython, if it is running, call `callback` before each cell. Each is added once."""
    if "IPython" not in sys.modules:
        return
    shell = sys.modules["IPython"].get_ipython()
    if shell:
        shell.events.register("pre_execute", callback)


def _visible_asker() -> Callable[..., str]:
    """Return `input`, or a substitute where `input` would be unsafe in a thread.

    Unless both stdin and stdout are the console, `input` blocks with `sys.stdin.buffer` locked.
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
    """Act as `input` does, but read from an unbuffered stream, which has no lock."""
    print(prompt, end="", flush=True)
    line = raw.readline()
    if not line:
        raise EOFError
    return line.decode(encoding, "replace").rstrip("\r\n")


def _drop_typed_keys() -> None:
    """Drop the keys that wait in a Windows console. Elsewhere, do nothing."""
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()


def _save_tty_modes(drops_input: bool) -> Callable[[], None] | None:
    """Return a function that restores the tty's present modes, or None if there is no tty.

    A thread that is in getpass or readline when the process exits leaves echo off. Half a password
    would also be left for the shell, so with `drops_input` the function drops what was typed.
    """
    if sys.platform == "win32" or not has_posix_terminals():
        return None
    import termios

    try:
        with open("/dev/tty", "rb", buffering=0) as tty:
            modes = termios.tcgetattr(tty)
            pid = os.getpid()
    except (OSError, termios.error):
        return None

    def restore() -> None:
        with contextlib.suppress(OSError, termios.error), open("/dev/tty", "rb") as tty:
            if pid == os.getpid() and os.tcgetpgrp(tty.fileno()) == os.getpgrp():
                termios.tcsetattr(tty, termios.TCSAFLUSH if drops_input else termios.TCSANOW, modes)

    return restore


@functools.cache
def _real_console() -> Console:
    """Return the process's one Console for a person."""
    console = Console()
    atexit.register(console.tidy_up)
    return console


_mock_consoles: dict[tuple[object, ...], Console] = {}
"""The Console of the latest mocks of `input` and `getpass`, by those mocks."""


def the_console() -> Console:
    """Return the Console for the current `input` and `getpass`.

    A test's mocks get one of their own, so that a late answer does not reach the next test.
    """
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


class _ConsoleScreen(Screen):
    """A screen that shows a field by having the Console ask for a line with its prompt."""

    def __init__(self, send: Callable[[str], None], console: Console) -> None:
        super().__init__(send, console.encoding)
        self._console = console

    def _paint(self, picture: Picture) -> str:
        """Ask the Console for a line, and return any text that must still be written for it."""
        # The console cannot edit a draft, so it shows as part of the prompt, and typing adds to it.
        draft = visible(picture.text[0 : len(picture.text)])
        prompt = unstyled(spans(picture.prompt)) + draft
        before = "\n" if prompt and self._output.end else ""
        if prompt:
            self._output.restart()
        question = Question(prompt, picture.is_covered)
        if self._console.is_asking:
            return before + self._console.ask(question)
        self._write(before)  # before the thread writes the prompt
        return self._console.ask(question)

    def _before_output(self, text: str) -> str:
        """Start output on a new line if the cursor is after the prompt of an open question."""
        standing = self._console.standing
        self._console.standing = None
        if standing and self._console.is_asking:
            return "\n" + text
        return text


class ConsolePort(LocalPort):
    """A LocalPort on the Console, where a person types whole lines."""

    def __init__(self, console: Console) -> None:
        self._console = console
        super().__init__(console)

    def _new_screen(self) -> Screen:
        return _ConsoleScreen(self._send, self._console)

    def size(self) -> tuple[int, int]:
        try:
            cols, rows = os.get_terminal_size()
        except (OSError, ValueError):
            return super().size()
        self.set_size(rows, cols)
        return super().size()

    def close(self) -> None:
        """End a read. Its question, if still open, is left for the next read."""
        self._console.stop_asking()
        super().close()

    def flush_input(self) -> None:
        self._console.flush()

    def drop_type_ahead(self) -> None:
        if not self.queue.keyboard.is_taking_keys:
            self._console.flush()

    def pause(self) -> None:
        if self._console.is_asking:
            raise NotImplementedError(
                "this console cannot be suspended while it waits for a line, since the platform's"
                " read cannot be taken back; suspend() works once that line has been entered"
            )
        super().pause()
