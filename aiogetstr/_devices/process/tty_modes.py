"""Termios settings for reading keys, worked out from those that the user had."""

import sys
import termios
from typing import Any, Final

from ..._core.keys.events import Specials
from ..._core.rules import CtrlC

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

Modes = list[Any]

# Indexes in the list from `tcgetattr`: input, output and local flags, and special characters.
_IFLAG = 0
_OFLAG = 1
_LFLAG = 3
_CC = 6
# Outside Linux, the driver acts on Ctrl-V and Ctrl-O even with ICANON off.
_EXTENSIONS: Final = 0 if sys.platform == "linux" else termios.IEXTEN
# The value that turns a special character off: C's _POSIX_VDISABLE.
_DISABLED: Final = b"\0" if sys.platform in ("linux", "sunos5") else b"\xff"
_LINE_EDITING: Final = termios.ICANON | termios.ECHO | _EXTENSIONS
# The drivers of macOS and the BSDs keep their own state among the flags, and change it themselves.
# Setting PENDIN again would pass the waiting input through the driver a second time.
_DRIVERS_STATE: Final = getattr(termios, "PENDIN", 0) | getattr(termios, "FLUSHO", 0)
_LINE_ENDS: Final = termios.ICRNL | termios.INLCR | termios.IGNCR


def for_keys(theirs: Modes, ctrl_c: CtrlC, swap_line_ends: bool, interrupts: bool) -> Modes:
    """Return a copy of `theirs`, the user's modes, in which keys arrive one by one, with no echo.

    `ctrl_c` says how the read takes Ctrl-C. `swap_line_ends` exchanges CR and LF: see `line_ends`.

    `interrupts` is for an `interruptible` block: Ctrl-C stays a signal even if a read binds it.
    """
    modes = [*theirs[:_CC], theirs[_CC].copy()]
    # Have CR and LF arrive as they were typed.
    modes[_IFLAG] &= ~_LINE_ENDS
    if swap_line_ends:
        modes[_IFLAG] |= termios.ICRNL | termios.INLCR
    modes[_LFLAG] &= ~(_LINE_EDITING | _DRIVERS_STATE)
    if interrupts:  # only the tty knows which keys came before the signal, so it must drop them
        modes[_LFLAG] &= ~termios.NOFLSH
    # A read returns as soon as there is one byte, with no timer.
    modes[_CC][termios.VMIN] = 1
    modes[_CC][termios.VTIME] = 0
    if ctrl_c == "character":
        modes[_IFLAG] &= ~termios.IXON  # Ctrl-S and Ctrl-Q are characters too
        modes[_LFLAG] &= ~termios.ISIG
    elif ctrl_c == "signal":
        modes[_LFLAG] |= termios.ISIG
    elif ctrl_c == "key" and not interrupts and special_char(modes, termios.VINTR) == "\x03":
        modes[_CC][termios.VINTR] = _DISABLED
    return modes


def read_keys_alike(one: Modes, other: Modes) -> bool:
    """Say whether two sets of modes agree on line editing, echo and line ends."""
    input_changes = one[_IFLAG] ^ other[_IFLAG]
    local_changes = one[_LFLAG] ^ other[_LFLAG]
    return not (input_changes & _LINE_ENDS or local_changes & _LINE_EDITING)


def special_char(modes: Modes, index: int) -> str:
    """Return the special character at `index`, such as VINTR, or "" unless it is set and ASCII."""
    byte: bytes = modes[_CC][index]
    return chr(byte[0]) if 0 < byte[0] < 128 else ""  # 0 and 255 mean undefined


def specials(modes: Modes) -> Specials:
    return Specials(
        erase=special_char(modes, termios.VERASE),
        kill=special_char(modes, termios.VKILL),
        eof=special_char(modes, termios.VEOF),
        word_erase=special_char(modes, termios.VWERASE),
        quote=special_char(modes, termios.VLNEXT),
    )


def echoes(modes: Modes) -> bool:
    return bool(modes[_LFLAG] & termios.ECHO)


def makes_signals(modes: Modes) -> bool:
    """Say whether keys such as Ctrl-C raise signals."""
    return bool(modes[_LFLAG] & termios.ISIG)


def turns_enter_into_lf(modes: Modes) -> bool:
    return bool(modes[_IFLAG] & termios.ICRNL)


def adds_cr_to_lf(modes: Modes) -> bool:
    both = termios.OPOST | termios.ONLCR
    return bool(modes[_OFLAG] & both == both)
