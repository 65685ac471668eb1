"""Arguments that people pass out of habit, or mistype."""

import pytest

from aiogetstr import ERR, Editor, testing, wget_wch


@pytest.mark.parametrize("flush", [True, False])
async def test_print_takes_flush_as_the_builtin_does(flush):
    async with testing.terminal() as (term, user):
        term.print("half", end="", flush=flush)
        await user.sees("half")
        assert user.screen[0] == "half"


async def test_wget_wch_takes_its_timeout_by_position_as_read_key_does():
    async with testing.terminal() as (term, user):
        assert await wget_wch(term, 0) == ERR
        user.type("a")
        assert await wget_wch(term, 60) == "a"


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("kill-lien", "did you mean 'kill-line'"),
        ("Beginning_Of_Line", "did you mean 'beginning-of-line'"),
        ("vi-movment-mode", "did you mean 'vi-movement-mode'"),
        ("?", "commands have GNU readline's names"),
    ],
)
def test_a_mistyped_command_gets_the_nearest_names(typed, advice):
    with pytest.raises(ValueError, match="unknown command") as raised:
        Editor(keys={"F1": typed})
    assert f"{typed!r}; {advice}" in str(raised.value)
    assert len(str(raised.value)) < 200
