"""A setting or a mode that the short cuts have never heard of turns them off."""

import importlib.util

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aiogetstr._core.editing import session, settings
from aiogetstr._core.editing.short_cuts import class_defaults
from tests.support.editing import EDITS, Session


def fresh_short_cuts():
    """The module, loaded again for the classes as they now are."""
    spec = importlib.util.find_spec("aiogetstr._core.editing.short_cuts")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize("is_a_setting", [True, False])
def test_a_new_attribute_turns_them_off_while_it_is_in_use(monkeypatch, is_a_setting):
    owner = settings.Settings if is_a_setting else session.Session
    monkeypatch.setattr(owner, "novelty", None, raising=False)
    short_cuts = fresh_short_cuts()
    editor = Session().editor
    editor.finish(None)
    state = editor.session
    for value in None, "on", None:
        (state.settings if is_a_setting else state).novelty = value
        assert short_cuts.passes_plain_lines(state) == (value is None)
        may_skip_draws = short_cuts.only_text_matters(state) and short_cuts.is_in_no_mode(state)
        assert may_skip_draws == (value is None)


@given(st.lists(EDITS | st.sampled_from(["\x1b2", "\x18(", "\x1d", "\x1b[2~", "\x0f"])))
def test_all_state_is_declared_on_the_class_where_the_short_cuts_see_it(keys):
    typing = Session()
    for key in keys:
        typing.type(key.encode())
    state = typing.editor.session
    parts = {"bindings", "draft", "settings", "searched", "_new_vi"}
    assert vars(state).keys() - parts <= class_defaults(session.Session).keys()
    assert vars(state.settings).keys() <= class_defaults(settings.Settings).keys()
