"""The `WindowInput` for POSIX, which reads the tty at standard input in curses's stead.

There is one instance for as long as standard input is the same file. It keeps what lasts from one
read to the next: the tty, the screen's size, the mouse buttons, and the keys given to curses.

Since ncurses does not read the tty, it has to be told what happens there. The `Tty` calls back on
a resize, a stop and a continue. A stop leaves curses with `endwin`, and `_has_left_curses` is True
from then until the process is in the foreground again and has taken the screen back.
"""

import asyncio
import codecs
import contextlib
import curses
import functools
import os
import sys
from collections.abc import Callable

from ...._core.keys.events import Specials
from ...._core.keys.sequences import terminfo_keys
from ...._core.rules import CtrlC
from ...process.signals import take_default_action
from ...process.stdin import Stdin, stdin_at
from ...process.tty import Tty
from ..input import OpenPort
from ..mouse import Mouse
from . import ncurses_queue

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")


class PosixInput:
    """Keys, modes, signals and size from a tty. It is also the `Owner` of its Tty."""

    wakes_once = False

    def __init__(self, stdin: Stdin) -> None:
        self.queue = stdin.queue
        self.mouse = Mouse()
        self.port: OpenPort | None = None
        self._stdin = stdin
        self._tty = Tty(stdin, self)
        self._pushback = None if self.queue.is_piped else ncurses_queue.NcursesPushback(self.queue)
        self._has_left_curses = False
        self.queue.parser.use_terminal_keys(terminfo_keys(curses.tigetstr))
        # A size of 0 makes the first `catch_up` compare curses with the tty, and so notice a resize
        # since initscr. With these variables, the user has chosen a size that is meant to differ.
        if not ("LINES" in os.environ or "COLUMNS" in os.environ):
            self._tty.size = 0, 0

    @property
    def specials(self) -> Specials:
        return self._tty.specials

    @property
    def term_type(self) -> str | None:
        return os.environ.get("TERM")

    def set_encoding(self, window_encoding: str) -> None:
        self._stdin.decode_as(_input_encoding(window_encoding, self._stdin.encoding))

    # The terminal's modes and signals

    def hold(self, ctrl_c: CtrlC) -> None:
        self._tty.hold(ctrl_c)
        self._tty.start_read()  # a background job stops here until `fg`

    def release(self) -> None:
        self._tty.release()
        if not curses.isendwin():
            ncurses_queue.record_tty_modes()

    def choose_ctrl_c(self, ctrl_c: CtrlC) -> None:
        self._tty.choose(ctrl_c)

    def ask_for_reports(self, reports: int) -> None:
        can_report = self._stdin.is_tty and _has_escape_codes()
        self._tty.ask_for(reports if can_report else 0)

    def raise_signal_for(self, char: str) -> bool:
        return self._tty.raise_signal_for(char)

    # Getting keys

    def pull(self) -> int:
        self._tty.check_size()  # off the main thread, no signal tells us
        return self._tty.pull()

    def watch(self) -> None:
        self._stdin.reader.watch()
        self._tty.signals.start()

    def unwatch(self) -> None:
        self._stdin.reader.unwatch()

    def flush(self) -> None:
        self._tty.flush_input()
        curses.flushinp()

    # Keeping in step with curses

    def catch_up(self, keypad: bool) -> None:
        size = self._tty.measure()
        if size != self._tty.size:
            self._tty.size = size
            if _differs_from_curses(size):
                self.queue.resizes.note()
            self._resize_curses()
        if self._pushback is not None:
            had_resize_key = self._pushback.take(keypad)
            if had_resize_key:
                self.queue.resizes.note()

    def give_rest_to_curses(self, keypad: bool) -> None:
        if self._pushback is not None:
            gave_keys = self._pushback.give(keypad)
            if gave_keys:  # a Terminal may be the next to read, and will want them back
                self._stdin.note_keys_given_to_curses(self._pushback.take)

    def drop_newest_key(self, keypad: bool) -> None:
        ncurses_queue.drop_newest_key(keypad)

    def echo_is_on(self, keypad: bool) -> bool:
        return ncurses_queue.echo_is_on(keypad)

    def _resize_curses(self) -> None:
        """Give curses the tty's size, unless the application has left curses."""
        if curses.isendwin():
            return
        # If ncurses has heard a signal, it acts on it here, by LINES and COLUMNS if they are set.
        # Both that and resizeterm queue a KEY_RESIZE, which `catch_up` merges with our own note.
        curses.doupdate()
        if _differs_from_curses(self._tty.size):
            curses.resizeterm(*self._tty.size)
        curses.update_lines_cols()

    # What the Tty tells its owner

    def resized(self) -> None:
        if self.port is not None:
            self.queue.resizes.note()
            self._resize_curses()
            self.catch_up(self.port.keypad)
            asyncio.get_running_loop().call_soon(self.queue.wake)

    def stop(self, signum: int, on_screen: bool, pass_on: Callable[[], None]) -> None:
        """Leave curses, then stop or end the process by the signal's default action.

        `pass_on` is not called, because it leads to ncurses's own handlers. Those would hide
        SIGTERM from the shell, and touch the tty after `bg`.
        """
        if on_screen and not curses.isendwin():
            self._has_left_curses = True
            with contextlib.suppress(curses.error):
                curses.endwin()
        take_default_action(signum)

    def returning(self) -> None:
        """Go back into curses if `stop` left it, and record the modes that the shell has now."""
        if self._has_left_curses:
            self._has_left_curses = False
            with contextlib.suppress(curses.error):
                curses.def_shell_mode()
                curses.doupdate()

    def redraw(self) -> None:
        if self.port is not None and not curses.isendwin():
            self.port.repaint(from_scratch=True)

    def loop_closed(self) -> None:
        """Give up a read that was still pending when its loop closed."""
        self._tty.forget_if_reset()
        self.queue.keyboard.evict_if_loop_stopped()


def _differs_from_curses(size: tuple[int, int]) -> bool:
    """Return whether the tty's size is known (a 0 means not), and is not what curses has."""
    return all(size) and curses.is_term_resized(*size)


@functools.cache
def _input_encoding(window_encoding: str, stdin_encoding: str) -> str:
    """Return the encoding of keys: the window's, unless that is ASCII, as in the C locale."""
    if codecs.lookup(window_encoding).name == "ascii":
        return stdin_encoding
    return window_encoding


@functools.cache
def _has_escape_codes() -> bool:
    """Return whether the terminal takes ANSI codes: its code to move the cursor starts `ESC [`."""
    move_cursor = curses.tigetstr("cup") or b""
    return move_cursor.startswith(b"\x1b[")


_input_on = functools.cache(PosixInput)


def current_input() -> PosixInput:
    """Return the input for the file that is now at descriptor 0, which is the one curses reads."""
    return _input_on(stdin_at(0))
