"""Termios settings for reading keys, worked out from those that the user had."""

import sys
import termios
from typing import Any, Final

from ..._core.keys.events import Specials
from ..._core.rules import CtrlC

if sys.platform == "win32":
    raise ImportError("this module needs POSIX")

Modes = list[Any]

_IFLAG, _OFLAG, _LFLAG, _CC = 0, 1, 3, 6
# Outside Linux, the driver acts on Ctrl-V and Ctrl-O even with ICANON off.
_EXTENSIONS: Final = 0 if sys.platform == "linux" else termios.IEXTEN
_DISABLED: Final = b"\0" if sys.platform in ("linux", "sunos5") else b"\xff"
_LINE_EDITING: Final = termios.ICANON | termios.ECHO | _EXTENSIONS


def for_keys(theirs: Modes, ctrl_c: CtrlC, swap_line_ends: bool, interrupts: bool) -> Modes:
    """`interrupts` is for an `interruptible` block, which has Ctrl-C even if a read binds it."""
    modes = [*theirs[:_CC], theirs[_CC].copy()]
    modes[_IFLAG] &= ~(termios.ICRNL | termios.INLCR | termios.IGNCR)
    if swap_line_ends:
        modes[_IFLAG] |= termios.ICRNL | termios.INLCR
    modes[_LFLAG] &= ~_LINE_EDITING
    if interrupts:  # only the tty knows which keys came before the signal, so it must drop them
        modes[_LFLAG] &= ~termios.NOFLSH
    modes[_CC][termios.VMIN], modes[_CC][termios.VTIME] = 1, 0
    if ctrl_c == "character":
        modes[_IFLAG] &= ~termios.IXON
        modes[_LFLAG] &= ~termios.ISIG
    elif ctrl_c == "signal":
        modes[_LFLAG] |= termios.ISIG
    elif ctrl_c == "key" and not interrupts and special_char(modes, termios.VINTR) == "\x03":
        modes[_CC][termios.VINTR] = _DISABLED
    return modes


def special_char(modes: Modes, index: int) -> str:
    byte: bytes = modes[_CC][index]
    return chr(byte[0]) if 0 < byte[0] < 128 else ""  # 0 and 255 mean undefined


def specials(modes: Modes) -> Specials:
    indexes = termios.VERASE, termios.VKILL, termios.VEOF
    return Specials(*(special_char(modes, index) for index in indexes))


def echoes(modes: Modes) -> bool:
    return bool(modes[_LFLAG] & termios.ECHO)


def makes_signals(modes: Modes) -> bool:
    return bool(modes[_LFLAG] & termios.ISIG)


def turns_enter_into_lf(modes: Modes) -> bool:
    return bool(modes[_IFLAG] & termios.ICRNL)


def adds_cr_to_lf(modes: Modes) -> bool:
    both = termios.OPOST | termios.ONLCR
    return bool(modes[_OFLAG] & both == both)
