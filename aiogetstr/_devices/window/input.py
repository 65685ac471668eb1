"""What a curses window needs from the keyboard's side: keys, terminal modes, signals and size.

One input serves all windows, and lasts from one read to the next, so that type-ahead is kept. A
read's `WindowPort` calls it in this order:

1. On opening: `set_encoding`, then it sets `port`, then `catch_up`, and perhaps `echo_is_on`.
2. `hold`, once, before any `pull`, `watch` or `raise_signal_for`. A read whose whole line is
   already in the queue may never call it.
3. On closing: it clears `port`, calls `release` if it called `hold`, then `give_rest_to_curses`.

A read closes its port for a pop-up and opens it again afterwards, so one port is open at a time.
Wherever a method takes `keypad`, that is the keypad mode of the window that is being read.
"""

import curses
from typing import Protocol

from ..._core.keys.events import Specials
from ..._core.rules import CtrlC
from ..._reading.queue import KeyQueue
from .mouse import Mouse


class OpenPort(Protocol):
    """What an input needs from the port of the pending read."""

    keypad: bool
    reports: int
    """The flags of `display.ansi` for the reports that the read wants."""

    @property
    def window(self) -> curses.window:
        """The window that is being read."""

    def repaint(self, from_scratch: bool = False) -> None:
        """Draw the field again. With `from_scratch`, have curses redraw the whole screen."""


class WindowInput(Protocol):
    """The source of keys for reads in curses windows."""

    queue: KeyQueue
    """The keys that have arrived and that no read has taken."""
    mouse: Mouse
    """The state of the mouse buttons, which outlasts a read."""
    port: OpenPort | None
    """The port that is open, or None between reads. The port sets this."""
    wakes_once: bool
    """Whether `watch` wakes the queue only once, and so must be called before each wait."""

    @property
    def specials(self) -> Specials:
        """The terminal's editing characters, such as erase and kill."""

    @property
    def term_type(self) -> str | None:
        """The terminal's name, as in `TERM`, or None if it is not known."""

    def set_encoding(self, window_encoding: str) -> None:
        """Choose how bytes are decoded, for a read in a window that has this encoding."""

    # The terminal's modes and signals

    def hold(self, ctrl_c: CtrlC) -> None:
        """Put the terminal in the modes for reading keys, until `release`."""

    def release(self) -> None:
        """Restore the terminal's modes, turn its reports off, and stop handling signals."""

    def choose_ctrl_c(self, ctrl_c: CtrlC) -> None:
        """Change what Ctrl-C does while the terminal is held."""

    def ask_for_reports(self, reports: int) -> None:
        """Have the terminal send these reports, if it can. They are flags of `display.ansi`."""

    def raise_signal_for(self, char: str) -> bool:
        """Raise the signal that the terminal would for `char`. Return False if there is none."""

    # Getting keys

    def pull(self) -> int:
        """Feed the queue the input that has arrived, without blocking.

        Returns about how many bytes were fed. Callers rely only on 0, which means none, and on
        `queue.BULK` or more, which means that more may be waiting.
        """

    def watch(self) -> None:
        """Wake the queue whenever input arrives, and start handling signals, such as a resize."""

    def unwatch(self) -> None:
        """Stop watching for input. Signals are handled until `release`."""

    def flush(self) -> None:
        """Drop all type-ahead: in the queue, in the operating system and in curses."""

    # Keeping in step with curses

    def catch_up(self, keypad: bool) -> None:
        """Take the keys that were pushed to curses, and bring its screen size up to date.

        The keys go to the front of the queue, and a resize is noted in the queue.
        """

    def give_rest_to_curses(self, keypad: bool) -> None:
        """Push the keys that a read has left over to curses, for the application's own `getch`.

        Curses has room for only 100 key codes (see `pushback.py`). If there are more, none is
        pushed, and they all stay in our queue for our next read.
        """

    def drop_newest_key(self, keypad: bool) -> None:
        """Remove the key that was last pushed to curses.

        This is called after `curses.ungetmouse`, which also pushes a KEY_MOUSE. The read
        returns KEY_MOUSE itself, so the pushed one would report the event a second time.
        """

    def echo_is_on(self, keypad: bool) -> bool:
        """Return whether `curses.echo` is in force. Call it straight after `catch_up`."""
