"""Turning mouse reports into events for `curses.getmouse`, under the caller's `mousemask`.

We read the terminal in curses's stead, so we do what ncurses would with `mouseinterval(0)`. An
event is a set of bits, such as BUTTON1_PRESSED, and curses gets it only if the mask has one of
them. Events that the mask keeps back are joined: a press and a release in one place make a click,
and further clicks a double and a triple click. As in ncurses, those further clicks count however
late they come, and wherever on the screen.

So `Mouse` remembers the buttons that are down (`_held`), and the press and the clicks that the mask
has kept back (`_masked_press`, `_masked_clicks`). That press and those clicks are forgotten
whenever curses is given an event.
"""

import curses
import sys
from typing import Final, NamedTuple

from ..._core.keys.events import CTRL, META, SHIFT
from ..._core.keys.mouse import Report

_MODIFIERS: Final = {SHIFT: "BUTTON_SHIFT", META: "BUTTON_ALT", CTRL: "BUTTON_CTRL"}
_CLICKS: Final = ("CLICKED", "DOUBLE_CLICKED", "TRIPLE_CLICKED")
_HOLDABLE_BUTTONS: Final = (1, 2, 3)
"""Left, middle and right. The wheel has no release."""


class _ButtonPress(NamedTuple):
    """A button that went down, and where on the screen."""

    button: int
    y: int
    x: int


def _bits(button: int, *events: str) -> int:
    """Return curses's bits for these events of a button, leaving out any that it lacks."""
    return sum(getattr(curses, f"BUTTON{button}_{event}", 0) for event in events)


def _modifier_bits(report: Report) -> int:
    return sum(getattr(curses, name) for bit, name in _MODIFIERS.items() if report.modifiers & bit)


class Mouse:
    """The state of the mouse buttons, from one report to the next."""

    def __init__(self) -> None:
        self._mask = 0
        self._held: set[int] = set()
        self._masked_press: _ButtonPress | None = None
        self._masked_clicks = 0
        self._clicked_button = 0  # the button of those clicks

    def is_in_mask(self, report: Report) -> bool:
        """Note a report, and return whether the caller wants any event of its button.

        This is for a read that takes a press as a key.
        """
        self._look_up_mask()
        self._press_or_release(report)
        return bool(self._mask & _bits(report.button, "PRESSED", "RELEASED", *_CLICKS))

    def give_to_curses(self, report: Report) -> bool:
        """Note a report, and push its event if the mask has it. Return True if it was pushed.

        Curses queues a KEY_MOUSE along with the event.
        """
        self._look_up_mask()
        event = self._press_or_release(report)
        event = self._join_into_click(report, event)
        event |= _modifier_bits(report)
        if not event & self._mask:
            return False
        self._masked_press = None
        self._masked_clicks = 0
        if sys.platform == "win32":
            curses.getmouse()  # PDCurses holds one event, and refuses another until that is taken
        curses.ungetmouse(0, report.x, report.y, 0, event)  # the zeros are the device and z
        return True

    def _look_up_mask(self) -> None:
        """Bring our copy of the caller's mask up to date.

        `mousemask` returns the old mask only when it sets a new one. So this sets our copy, which
        is usually right, and puts the caller's mask back if that turns out to differ.
        """
        _, mask = curses.mousemask(self._mask)
        if mask != self._mask:
            self._mask = mask
            curses.mousemask(mask)

    def _press_or_release(self, report: Report) -> int:
        """Update the buttons that are down, and return the event for that change.

        A report that changes no button's state is only a position.
        """
        button = report.button
        event = 0
        if report.is_release:
            # A release in the X10 form names no button, and stands for all of them.
            released = self._held & {button} if button else self._held
            self._held = self._held - released
            event = sum(_bits(each, "RELEASED") for each in released)
        elif button not in self._held:
            event = _bits(button, "PRESSED")
            if button in _HOLDABLE_BUTTONS:
                self._held.add(button)
        return event or curses.REPORT_MOUSE_POSITION

    def _join_into_click(self, report: Report, event: int) -> int:
        """Return the click that `event` completes, or else `event` itself."""
        press = self._masked_press
        self._masked_press = None
        if event == _bits(report.button, "PRESSED"):
            self._masked_press = _ButtonPress(report.button, report.y, report.x)
            if report.button != self._clicked_button:
                self._masked_clicks = 0
            return event
        if press is None or not self._is_wanted_click(press, report, event):
            self._masked_clicks = 0
            return event
        self._clicked_button = press.button
        # After a triple click, the count starts again.
        self._masked_clicks = self._masked_clicks % len(_CLICKS) + 1
        return _bits(press.button, _CLICKS[self._masked_clicks - 1])

    def _is_wanted_click(self, press: _ButtonPress, report: Report, event: int) -> bool:
        """Return whether `event` releases `press` in the same place, and the mask has clicks."""
        is_in_place = (press.y, press.x) == (report.y, report.x)
        is_its_release = event == _bits(press.button, "RELEASED")
        wants_clicks = bool(self._mask & _bits(press.button, *_CLICKS))
        return is_in_place and is_its_release and wants_clicks
