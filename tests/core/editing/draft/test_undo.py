"""Undo steps."""

from aiogetstr._core.editing.draft.draft import Draft
from aiogetstr._core.editing.draft.entries import Entries


def test_typing_after_an_empty_step_can_be_undone():
    draft = Draft(Entries())
    with draft.one_step():
        pass
    draft.insert("a", typed=True)
    draft.undo()
    draft.insert("b", typed=True)
    draft.undo(everything=True)
    assert draft.buffer.text == ""
