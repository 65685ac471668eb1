"""When editing is so plain that a read may skip steps.

| short cut                                       | taken by          | asks                  |
|-------------------------------------------------|-------------------|-----------------------|
| no redraw while text and cursor stay            | `field.py`        | `is_in_no_mode`       |
| typed text is appended, and no hook is called   | `field.py`        | `only_text_matters`   |
| a line that is already whole skips the editor   | `waiting_line.py` | `passes_plain_lines`  |

The files in the table are in `_reading/`. A short cut is off unless every attribute of `Settings`
and `Session` is at its default, apart from the attributes that are listed here as harmless. A new
attribute needs no change to this file. If a harmless one is not listed, reads are only slower.
"""

import operator
from collections.abc import Callable, Mapping, Set
from typing import Final

from .session import Session
from .settings import Settings


def class_defaults(cls: type) -> dict[str, object]:
    """Return the class attributes that hold plain values, and not methods or properties."""
    return {
        name: value
        for name, value in vars(cls).items()
        if not name.startswith("__") and not hasattr(value, "__get__")
    }


class DefaultsCheck:
    """Says whether an object's attributes all equal `defaults`, apart from the `harmless` ones."""

    def __init__(self, defaults: Mapping[str, object], harmless: Set[str]) -> None:
        unknown = harmless - defaults.keys()
        assert not unknown, f"no such attributes: {unknown}"
        names = [name for name in defaults if name not in harmless]
        self._get_values: Callable[[object], object] = operator.attrgetter(*names)
        self._defaults: object = operator.itemgetter(*names)(defaults)

    def passes(self, candidate: object) -> bool:
        return self._get_values(candidate) == self._defaults


# These matter only to keys other than text and Enter, or only while another setting is on.
_HARMLESS_SETTINGS: Final = {
    "bell_style",
    "bind_tty_special_chars",
    "comment_begin",
    "completer",
    "completion_ignore_case",
    "continuation",
    "delimiters",
    "emacs_mode_string",
    "enable_bracketed_paste",
    "footer",  # it does not follow the text, and a finished line has none
    "keyseq_timeout",
    "menu_complete_display_prefix",
    "read_inputrc",
    "revision",
    "search_ignore_case",
    "show_all_if_ambiguous",
    "skip_completed_text",
    "user_keymaps",  # `Bindings` knows which characters these bind
    "vi_cmd_mode_string",
    "vi_ins_mode_string",
}
_SETTINGS_FOR_LINES: Final = DefaultsCheck(class_defaults(Settings), _HARMLESS_SETTINGS)
_SETTINGS_FOR_TYPING: Final = DefaultsCheck(
    class_defaults(Settings),
    _HARMLESS_SETTINGS | {"is_complete", "multiline", "show_mode_in_prompt", "wants_lines"},
)

# These attributes of `Session` are not modes. They only hold what earlier keys have left behind.
_HARMLESS_STATE: Final = {
    "_column",
    "_macros",  # whether one is playing or being recorded is asked separately
    "_suggestion",
    "cycle",
    "expands_tabs",
    "flushes_seen",
    "function_keys_are_text",
    "key",
    "vi",
}
_SESSION_FOR_LINES: Final = DefaultsCheck(class_defaults(Session), _HARMLESS_STATE)
_SESSION_FOR_TYPING: Final = DefaultsCheck(
    class_defaults(Session), _HARMLESS_STATE | {"host", "keymap"}
)


def is_in_no_mode(session: Session) -> bool:
    """Say whether no mode, such as a search, is on. What a mode shows may change at any key."""
    return _SESSION_FOR_TYPING.passes(session)


def only_text_matters(session: Session) -> bool:
    """Say whether no setting, such as a highlighter, reacts to a change of the text."""
    return _SETTINGS_FOR_TYPING.passes(session.settings)


def passes_plain_lines(session: Session) -> bool:
    """Say whether a new read would do nothing with a line of plain text but show and return it."""
    if not (_SESSION_FOR_LINES.passes(session) and _SETTINGS_FOR_LINES.passes(session.settings)):
        return False
    if session.draft.buffer or session.draft.secrecy.is_hidden:
        return False
    if session.is_playing or session.looks_at_each_key:
        return False
    return not (session.bindings.chord or session.bindings.has_enter)
