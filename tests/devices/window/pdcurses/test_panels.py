"""A read among panels and pads, with PDCurses."""

import types

import pytest

from tests.devices.window.pdcurses.console import cursor, shown
from tests.support.harness import eventually
from tests.support.panel_scenes import HOMES, Scene


@pytest.mark.parametrize("home", HOMES)
async def test_the_screen_is_the_background_then_the_field_then_the_panels(win, keyboard, home):
    async def shows(rows, place):
        await eventually(lambda: (shown(), cursor()) == (rows, place), lambda: (shown(), cursor()))

    await Scene(types.SimpleNamespace(screen=win, type=keyboard.send, shows=shows), home, 0).play(
        30
    )
