"""Mouse reports as curses's events, for `curses.getmouse`, under the caller's `mousemask`."""

import curses
from typing import Final

from ..._core.keys.events import CTRL, META, SHIFT
from ..._core.keys.mouse import Report
from .pushback import drop_newest_key

_MODIFIERS: Final = {SHIFT: "BUTTON_SHIFT", META: "BUTTON_ALT", CTRL: "BUTTON_CTRL"}
_CLICKS: Final = ("CLICKED", "DOUBLE_CLICKED", "TRIPLE_CLICKED")
_LAST_TO_BE_HELD: Final = 3  # the wheel has no release


def _bits(button: int, *events: str) -> int:
    return sum(getattr(curses, f"BUTTON{button}_{event}", 0) for event in events)


class Mouse:
    def __init__(self) -> None:
        self._mask = 0
        self._held: set[int] = set()
        self._untold_press: tuple[int, int, int] | None = None  # its button and its place
        self._untold_clicks = self._clicked_button = 0

    def _look_up_mask(self) -> None:
        """Curses tells the mask only in exchange for another, so offer the one that it last had."""
        if (mask := curses.mousemask(self._mask)[1]) != self._mask:
            self._mask = mask
            curses.mousemask(mask)

    def is_in_mask(self, report: Report) -> bool:
        """For a read that takes a press as a key: whether the caller wants that button at all."""
        self._look_up_mask()
        self._press_or_release(report)
        return bool(self._mask & _bits(report.button, "PRESSED", "RELEASED", *_CLICKS))

    def give_to_curses(self, report: Report, keypad: bool) -> bool:
        """True if `getmouse` now has an event."""
        self._look_up_mask()
        state = self._as_click(report, self._press_or_release(report))
        state |= sum(
            getattr(curses, name) for bit, name in _MODIFIERS.items() if report.modifiers & bit
        )
        if not state & self._mask:
            return False
        self._untold_press, self._untold_clicks = None, 0
        curses.ungetmouse(0, report.x, report.y, 0, state)
        drop_newest_key(keypad)  # the KEY_MOUSE that came with it
        return True

    def _press_or_release(self, report: Report) -> int:
        """What changes no button's state is only a position."""
        button, state = report.button, 0
        if report.is_release:
            released = self._held & {button} if button else self._held
            self._held = self._held - released
            state = sum(_bits(each, "RELEASED") for each in released)
        elif button not in self._held:
            state = _bits(button, "PRESSED")
            if 0 < button <= _LAST_TO_BE_HELD:
                self._held.add(button)
        return state or curses.REPORT_MOUSE_POSITION

    def _as_click(self, report: Report, state: int) -> int:
        """With no interval, ncurses joins only events that the mask has kept back."""
        press, self._untold_press = self._untold_press, None
        if state == _bits(report.button, "PRESSED"):
            self._untold_press = report.button, report.y, report.x
            if report.button != self._clicked_button:
                self._untold_clicks = 0
            return state
        is_click = (
            press and press[1:] == (report.y, report.x) and state == _bits(press[0], "RELEASED")
        )
        if not (press and is_click and self._mask & _bits(press[0], *_CLICKS)):
            self._untold_clicks = 0
            return state
        self._clicked_button = press[0]
        self._untold_clicks = self._untold_clicks % len(_CLICKS) + 1
        return _bits(press[0], _CLICKS[self._untold_clicks - 1])
