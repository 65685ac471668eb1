"""The Terminal of this process in a Windows console.

Keys come from the console's input records, and the screen is drawn with the escape codes that any
other Terminal gets. The port holds both buffers' modes until it is shut, except while it is paused.
"""

import builtins
import contextlib
import os
import signal
import sys
from typing import Final, TextIO

from ..._core.display.ansi import MODIFIED_KEYS, MOUSE, PASTES, switch_reports
from ..._core.keys.events import Specials
from ..._core.rules import CtrlC
from ..fallback.need import has_a_stand_in, is_getpass_replaced, is_input_replaced, stdin_descriptor
from ..terminal.local_port import LocalPort
from .api import ScreenBuffer, has_classic_window, is_console
from .console_input import ConsoleInput
from .console_modes import InputMode, OutputMode

if sys.platform != "win32":
    raise ImportError("this module needs Windows")


_CTRL_C: Final = "\x03"
_SPECIALS: Final = Specials(other_eof="\x1a")
"""Ctrl-Z ends the input too, as it does for `input` on Windows."""
_IN_RECORDS: Final = PASTES | MODIFIED_KEYS | MOUSE
"""The reports that we make from input records, so that the terminal need not be asked for them."""


class _ConsoleWriter:
    """A Writer to a screen buffer. It blocks, as `print` does."""

    def __init__(self, buffer: ScreenBuffer) -> None:
        self._buffer = buffer
        self.mode: Final = OutputMode(buffer)

    def send(self, data: bytes) -> None:
        """Write UTF-8 `data`. Its escape codes are obeyed even after the mode was given back."""
        if self.mode.is_held:
            self._write(data)
        else:
            with self.mode:
                self._write(data)

    def _write(self, data: bytes) -> None:
        with contextlib.suppress(OSError):  # the console is gone, which a read reports
            self._buffer.write(data.decode())

    async def drain(self) -> None:
        """Return at once, since `send` has written everything."""


class Win32Port(LocalPort):
    """A LocalPort on a console that obeys escape codes."""

    _environment = os.environ

    def __init__(self, console: ConsoleInput, screen_buffer: ScreenBuffer) -> None:
        self._console = console
        self._screen_buffer = screen_buffer
        self._writer = _ConsoleWriter(screen_buffer)
        ctrl_c_key = console.ctrl_c_key if has_classic_window() else None
        self._input_mode = InputMode(console.buffer, ctrl_c_key)
        super().__init__(console, self._writer, os.environ.get("TERM"))
        self._own_specials = _SPECIALS
        self._measured: tuple[int, int] | None = None
        self._come_back()

    # Its size

    def _check_size(self) -> None:
        """Measure the console's window, and tell the read if that has changed.

        The console's own records of a resize only wake us. They describe its buffer, which holds
        the scrollback too, and some come when nothing has changed.
        """
        try:
            viewport = self._screen_buffer.viewport()
        except OSError:  # the console is gone, which is no resize
            return
        size = (viewport.rows, viewport.cols)
        if size != self._measured:
            self._measured = size
            self.resize(*size)

    def size(self) -> tuple[int, int]:
        self._check_size()
        return super().size()

    def flush(self) -> None:
        """Write the waiting output, after looking for a resize that no read has seen."""
        if self._outbox and not (self._read_is_watching or self.is_shut):
            self._check_size()
        super().flush()

    def _draw_status(self) -> None:
        """Draw the status, after looking for a resize that no read has seen."""
        if not self.is_shut:
            self._check_size()
        super()._draw_status()

    # A read

    def open(
        self, position: tuple[int, int] | None, ctrl_c: CtrlC, reports: int, echo: bool | None
    ) -> None:
        self._check_size()
        self._writer.mode.renew()  # a child such as cmd.exe may have changed it
        for stream in (sys.stdout, sys.stderr):  # what was printed before belongs above the prompt
            with contextlib.suppress(AttributeError, OSError, ValueError):
                stream.flush()
        super().open(position, ctrl_c, reports, echo)

    def listen(self, ctrl_c: CtrlC, reports: int) -> None:
        self._input_mode.choose(ctrl_c)
        super().listen(ctrl_c, reports)

    def close(self) -> None:
        """End a read, and set the mode that lets `input` and child processes read the console."""
        super().close()
        self._input_mode.choose(None)

    def pull(self) -> int:
        # Unlike a terminal's bytes, records keep their modifiers even if they were typed ahead.
        self._console.reports = self._read_reports | self._reports
        count = super().pull()
        self._check_size()
        return count

    def flush_input(self) -> None:
        if not self.is_shut:
            self._console.flush()

    def raise_signal_for(self, char: str) -> bool:
        if char != _CTRL_C or not self._input_mode.makes_signals():
            return False
        signal.raise_signal(signal.SIGINT)
        return True

    def _switch_reports(self, old: int, new: int) -> None:
        """Have the mouse send records or stop, and set the cursor's shape."""
        self._input_mode.use_mouse(bool(new & MOUSE))
        if codes := switch_reports(old & ~_IN_RECORDS, new & ~_IN_RECORDS):
            self._send(codes)

    # Between reads

    def watch_between_reads(self, for_hang_up: bool, for_ctrl_c: bool) -> None:
        # There is no hang-up to watch for: Windows ends the processes of a console that is closed.
        self._input_mode.make_ctrl_c_interrupt(for_ctrl_c)
        super().watch_between_reads(for_hang_up, for_ctrl_c)

    def drop_type_ahead(self) -> None:
        """Drop the keys that wait, unless a read is taking them. A tty would have, at Ctrl-C."""
        if not self.queue.keyboard.is_taking_keys:
            self._console.flush()

    # Sharing the console

    def is_disturbed_by(self, stream: TextIO) -> bool:
        """Say whether `stream` writes to the console."""
        try:
            return is_console(stream.fileno())
        except (AttributeError, OSError, ValueError):
            pass  # a wrapper with no descriptor may still know
        try:
            return stream.isatty()
        except (AttributeError, ValueError):
            return False

    def _step_away(self) -> None:
        self._input_mode.release()
        self._writer.mode.release()

    def _come_back(self) -> None:
        self._writer.mode.hold()
        self._input_mode.hold()
        self._check_size()

    def shut(self) -> None:
        if not self.is_shut:
            try:
                super().shut()
            finally:
                self._step_away()


def screen_to_edit_on(for_password: bool) -> ScreenBuffer | None:
    """Return the console's screen buffer, or None if the fallback must do the reading."""
    if has_a_stand_in(for_password) or _is_replaced(for_password):
        return None
    if not _reads_the_console(for_password):
        return None
    try:
        buffer = ScreenBuffer()
        return buffer if OutputMode(buffer).is_accepted() else None
    except OSError:  # the process has no console
        return None


def _is_replaced(for_password: bool) -> bool:
    """Say whether the program has replaced `input`, or `getpass`, with a function of its own.

    The replacement that Python's own REPL makes does not count, since it only edits the line.
    """
    if for_password:
        return is_getpass_replaced()
    module = getattr(builtins.input, "__module__", None) or ""
    return is_input_replaced() and not module.startswith("_pyrepl")


def _reads_the_console(for_password: bool) -> bool:
    """Say whether `input`, or `getpass`, would read the console if there is one."""
    if for_password and sys.stdin is sys.__stdin__:  # even a pipe, but not IDLE's replacement
        return True
    fd = stdin_descriptor()
    return fd is not None and is_console(fd)
